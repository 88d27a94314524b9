"""Taking one channel's numbers, and its clock's, out of a table."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from sdofkit.model.scalars import Array
from sdofkit.records.clock import ALLOW_GAPS
from sdofkit.records.dialect import NO_READING, SPACES, trimmed
from sdofkit.records.table import Table

Samples = tuple[Sequence[int], list[Array]]
"""Each sample's line in the file, and the numbers of each column."""


def samples(table: Table, names: dict[int, str], allow_gaps: bool) -> Samples:
    """`names` says what messages call the columns wanted: the clock, if any, then the channel."""
    *_, channel = names
    span = _filled_span(table, channel, names[channel], len(names) > 1)
    return _all_at_once(table, span, list(names)) or _cell_by_cell(table, span, names, allow_gaps)


def _filled_span(table: Table, index: int, name: str, has_clock: bool) -> range:
    """The lines from a column's first cell to its last.

    A derived column is blank at its ends, and a short run ends before the one beside it. But
    one blank in a file's only channel is a lost value, wherever it stands.
    """

    def counts(at: int) -> bool:
        cells = table.cells_of(at)
        cut_short = any(cells) and (len(cells) == 1 or table.dialect.delimiter == SPACES)
        return table.width == 1 or cut_short or any(cells[index : index + 1])

    block = range(table.first, table.last + 1)
    first = next(filter(counts, block), None)
    if first is None:
        raise ValueError(f"{name} is empty. Choose another.")
    span = range(first, next(filter(counts, reversed(block))) + 1)
    lone_blank = len(block) - len(span) == 1 and len(table.numeric) <= 2
    return block if lone_blank and has_clock else span


def _all_at_once(table: Table, span: range, indices: list[int]) -> Samples | None:
    """By NumPy's own parser, if each line has the same cells and those wanted are plain numbers."""
    lines, dialect = table.lines[span.start : span.stop], table.dialect
    width, text = len(table.cells_of(span.start)), "\n".join(lines)
    spaced = dialect.delimiter == SPACES
    if not max(indices) < width <= table.padded or (spaced and width != table.width):
        return None
    if any(mark in text for mark in "#%!") or ("/" in text and "//" in text):  # comments
        return None
    if dialect.thousands not in ("", dialect.delimiter) and dialect.thousands in text:
        return None
    if dialect.delimiter != "," and "," in text:
        lines = text.replace(",", ".").split("\n")
    cells = [(str(i), "f8" if i in indices else "U1") for i in range(width)]
    delimiter = None if spaced else dialect.delimiter
    with suppress(ValueError):
        rows = np.loadtxt(lines, cells, comments=None, delimiter=delimiter, quotechar='"', ndmin=1)
        columns = [rows[str(i)] for i in indices]
        if len(rows) == len(span) and all(np.isfinite(x).all() for x in columns):
            return range(span.start + 1, span.stop + 1), columns
    return None


def _cell_by_cell(table: Table, span: range, names: dict[int, str], allow_gaps: bool) -> Samples:
    """Slower, but it takes every spelling of a number, and names the line of any fault."""
    spaced, has_clock, picked = table.dialect.delimiter == SPACES, len(names) > 1, []
    *_, name = names.values()
    for number, row in table.rows(span):
        spills = len(row) > table.padded and any(row[table.width :])
        if spills or (spaced and len(row) != table.width):
            raise ValueError(
                f"line {number} has {len(trimmed(row))} cells, where the others have "
                f"{table.width}: a gap, or a stray separator. Mend that line."
            )
        cells = [row[i] if i < len(row) else "" for i in names]
        if not has_clock or (cells[-1] and not NO_READING.fullmatch(cells[-1])):
            picked.append((number, *cells))
            continue
        if cells[0]:  # text among the times is a fault of its own
            table.dialect.numbers(cells[:1], [number], "the time")
        if not allow_gaps:
            found = f"{cells[-1]!r}, which is not a number" if cells[-1] else "a gap"
            raise ValueError(
                f"line {number}: {name} has {found}. Mend that line, or leave out the rows where "
                f"it has no value {ALLOW_GAPS}."
            )
    lines, *columns = zip(*picked, strict=True) if picked else [()] * (len(names) + 1)
    return lines, [
        table.dialect.numbers(x, lines, what)
        for x, what in zip(columns, names.values(), strict=True)
    ]
