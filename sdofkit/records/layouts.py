"""What the numbers themselves say of a table's layout, where no header says it."""

import math
import re
import warnings

import numpy as np

from sdofkit.model.scalars import Array
from sdofkit.records.dialect import is_value, trimmed
from sdofkit.records.table import Table


def top_of(table: Table, index: int) -> Array:
    """The first few hundred numbers of a column, passing over any damage."""
    rows = enumerate(map(table.dialect.split, table.head(300)), table.first + 1)
    cells = {line: row[index] for line, row in rows if len(row) > index and is_value(row[index])}
    return table.dialect.numbers(list(cells.values()), list(cells), "the time")


def rises(table: Table, index: int) -> bool:
    """Whether a column climbs as a clock does. One fault in it is reported later, not here."""
    numbers = top_of(table, index)
    steps = np.diff(numbers)
    # However uneven or coarsely rounded, a clock never falls.
    if len(steps) >= 20 and table.width <= 4 and steps.min() >= 0 and np.mean(steps > 0) > 0.15:
        return True
    # Over a few wide rows, a signal that runs along them can climb by chance.
    return _climbs(numbers, 0.05 if len(numbers) <= 12 and table.width > 3 else 0.9)


def rises_by_chance(table: Table, dt: float | None) -> bool:
    """Two or three rows make a clock only if it agrees with `dt`."""
    if dt is None or table.width < 3:
        return False
    steps = np.diff(top_of(table, table.numeric[0]))
    return len(steps) < 3 and not math.isclose(steps[0], dt, rel_tol=0.01)


def _climbs(numbers: Array, leeway: float) -> bool:
    steps = np.diff(numbers)
    if not len(steps) or (usual := np.median(steps)) <= 0:
        return False
    return bool(np.mean(np.abs(steps - usual) < leeway * usual) >= 0.75)


def skip_pandas_labels(table: Table) -> None:
    """pandas heads unnamed columns 0, 1, 2 and so on, and a record may start that way too."""
    labels = [str(index) for index in range(table.width)]
    if table.first or not table.last or table.cells_of(0) != labels:
        return
    firsts = [line.partition(table.dialect.delimiter)[0].strip() for line in table.lines[1:]]
    cells = [cell for cell in firsts if is_value(cell)]
    if not cells or (table.width > 1 and len(cells) < 10 and cells[0] != "0.0"):
        return
    whole = [int(cell) for cell in cells if re.fullmatch(r"-?\d+", cell)]
    if whole:  # so its writer does spell zero as 0; but counts may lie far from zero
        far = min(map(abs, whole)) > max(whole) - min(whole)
        if not (far and len(whole) == len(cells) >= 10):
            return
    elif re.fullmatch(r"-?0[.,]0+", cells[0]):
        table.first = 1
        return
    # A writer that keeps a last zero, or all of a float's digits, would have written 0.0.
    elif len(cells) >= 10 and any(re.search(r"[.,]\d*0$|\d{16}", cell) for cell in cells):
        table.first = 1
    warnings.warn(
        f"Line 1, {table.lines[0][:30]!r}, may be pandas' header or the first sample; it was "
        f"read as {'a header' if table.first else 'a sample'}. Delete it if it is a header, or "
        "write its 0 as 0.0 if it is a sample.",
        stacklevel=5,
    )


def refuse_times_along_rows(table: Table) -> None:
    """Either layout would give a record, and a wrong one."""
    rows = [trimmed(table.dialect.split(line)) for line in table.head(3)]
    if table.width < 4 or len(rows) < 2 or any(len(row) != table.width for row in rows):
        return
    try:
        grid = np.array([table.dialect.numbers(row, [0] * len(row), "") for row in rows])
    except ValueError:
        return  # reported later, with its line
    line = table.first + 1
    if table.width > 10 and _climbs(grid[0], 0.05) and not _climbs(grid[1], 0.05):
        raise ValueError(f"line {line}: the times run along a row. Save them as a column.")
    pairs = table.width % 2 == 0 and len(rows) > 2
    if pairs and _climbs(grid[:, ::2].ravel(), 0.05) and not _climbs(grid.ravel(), 0.9):
        raise ValueError(
            f"line {line}: each row holds several pairs of a time and a value. Save one to a row."
        )


def running_values(table: Table) -> Array:
    """One signal, read along each row and then down."""
    lines, cells = [], []
    for number, padded in table.rows(range(table.first, table.last + 1)):
        row = trimmed(padded)
        if len(row) > table.width or (len(row) < table.width and number <= table.last):
            raise ValueError(
                f"line {number} has {len(row)} values, where the others have {table.width}: a "
                "gap, or text. Mend that line."
            )
        lines += [number] * len(row)
        cells += row
    values = table.dialect.numbers(cells, lines, "the record")
    if len(values) % table.width == 0 and len(values) >= 10 * table.width:
        down = np.abs(np.diff(values.reshape(-1, table.width), axis=0)).mean()
        if np.abs(np.diff(values)).mean() > 2 * down:
            raise ValueError(
                f"its {table.width} columns look like separate channels, not one signal that runs "
                f"along the rows. Give column, from 0 to {table.width - 1}."
            )
    return values
