"""Oscilloscopes and LabVIEW, which give units and the time step in settings of their own.

Each layout has its settings taken out of the lines, which leaves a plain table with every row on
the line where it was. What the settings said comes back as that table's columns.
"""

import re
from dataclasses import replace

from sdofkit.records.dialect import NUMBER, Dialect, is_value, trimmed
from sdofkit.records.headers import Column

SETTINGS_LINES = 100
"""Settings lie within this many lines of the top."""
END_OF_HEADER = "***End_of_Header***"
SIGNS = re.compile("X_Value|Increment|tInc|Record Length|x-axis")
INCREMENT = re.compile(rf"tInc\s*=\s*({NUMBER.pattern})\s*s?")


def take_settings(lines: list[str]) -> tuple[list[Column] | None, str]:
    """Changes `lines`. Gives the columns, unless the lines still hold their header.

    It also gives LabVIEW's delimiter, which rows of one number with a decimal comma do not show.
    """
    for top, line in enumerate(lines[:SETTINGS_LINES]):
        if len(line) > 5000 or not SIGNS.search(line):
            continue
        dialect = Dialect(next((mark for mark in "\t;" if mark in line), ","))
        cells = trimmed(dialect.split(line))
        if cells[0] == "X_Value" and any(END_OF_HEADER in x for x in lines[:top]):
            return _labview(lines, top, dialect), dialect.delimiter
        if cells[-2:] == ["Start", "Increment"] and cells[0].startswith(("X", "CH", "MATH")):
            return _increment_below(lines, top, dialect), ""
        if step := INCREMENT.fullmatch(cells[-1]):  # Rigol's newer models
            lines[top] = ""
            titles = [re.sub(r"(?<=\d)([VA])$", r" (\1)", x) for x in cells if "=" not in x]
            return [replace(Column.titled(x), step=_step(step[1])) for x in titles], ""
        beside = cells[4:] and (cells[3] == "Source" or is_value(cells[3]))
        if cells[0] == "Record Length" and beside:
            return _settings_beside(lines, top, dialect), ""
        if cells[0] == "x-axis" and any(map(is_value, cells)):  # Keysight numbers its channels
            lines[top] = line.replace("x-axis", "time", 1)
    return None, ""


def with_stated_units(columns: list[Column], above: list[str], dialect: Dialect) -> list[Column]:
    """Tektronix and Siglent put a row such as "Vertical Units,V,A" among the settings above."""
    for row in (dialect.split(line) for line in above if "Vertical Unit" in line):
        for index, (column, cell) in enumerate(zip(columns[1:], row[1:], strict=False), 1):
            if cell and column.unit in (None, "Value") and not column.is_time:
                columns[index] = replace(column, unit=cell.rpartition(":")[2])
    return columns


def _step(cell: str) -> float | None:
    step = (
        float(cell.replace(",", "."))
        if re.fullmatch(r"\+?\d*[.,]?\d+([eE][-+]?\d\d?)?", cell)
        else 0
    )
    return step if step > 0 else None


def _labview(lines: list[str], top: int, dialect: Dialect) -> list[Column]:
    again = next((i for i in range(top, len(lines)) if END_OF_HEADER in lines[i]), None)
    if again:
        raise ValueError(
            f"line {again + 1}: this LabVIEW file holds several segments, each under a header. "
            "Keep one of them, or save it with 'One header only'."
        )
    titles = trimmed(dialect.split(lines[top]))
    settings = {row[0]: row + [""] * len(titles) for row in map(dialect.split, lines[:top]) if row}
    labels, steps, axes = (
        settings.get(key, [""] * len(titles)) for key in ("Y_Unit_Label", "Delta_X", "X_Dimension")
    )
    if other := {*axes[1:]} - {"", "Time"}:
        raise ValueError(f"this LabVIEW file runs over {other.pop()}. Save a signal over time.")
    lines[: top + 1] = [""] * (top + 1)
    if len({*steps[1:]} - {""}) == 1:  # it may be stated once for all channels
        steps = [max(steps[1:])] * len(titles)
    columns = []
    for title, label, step in zip(titles, labels, steps, strict=False):
        column = Column.titled(title)
        # LabVIEW writes a step of 1 for plain numbers, whose step it does not know.
        known = None if _step(step) == 1 else _step(step)
        own = replace(column, unit=label or column.unit, step=known)
        columns.append(column if title == "X_Value" else own)
    return columns


def _increment_below(lines: list[str], top: int, dialect: Dialect) -> list[Column]:
    """Rigol: the titles end in Start and Increment, and the row of units ends in their values."""
    *titles, _, _ = trimmed(dialect.split(lines[top]))
    end = next((i for i in range(top + 1, len(lines)) if lines[i].strip()), top)
    below = dialect.split(lines[end]) + [""] * (len(titles) + 2)
    step = _step(below[len(titles) + 1])
    if step is None:
        raise ValueError(f"line {end + 1} gives no Increment. Save it from the oscilloscope again.")
    lines[: end + 1] = [""] * (end + 1)
    return [
        # As a clock that ticks in steps, the count shows any lost rows.
        Column(title, title, f"{step!r} s")
        if unit == "Sequence"
        else replace(Column.titled(title, unit), step=step)
        for title, unit in zip(titles, below, strict=False)
    ]


def _settings_beside(lines: list[str], top: int, dialect: Dialect) -> list[Column] | None:
    """Tektronix and Siglent: the first rows carry a setting each, to the left of their numbers."""
    rows = [dialect.split(line) for line in lines[top : top + SETTINGS_LINES]]
    has_titles = not NUMBER.fullmatch(rows[0][3])
    starts = [i for i, cell in enumerate(rows[0]) if cell == "Record Length"]
    if not has_titles and len(trimmed(rows[0])) != starts[-1] + 5:
        return None
    columns = [Column()] * (starts[-1] + 5)
    for start in starts:
        said = {row[start]: row[start + 1] for row in rows if len(row) > start + 1}
        name = said.get("Source", "value")
        columns[start + 3] = Column("time", "time", said.get("Horizontal Units", "s"))
        columns[start + 4] = Column(name, name, said.get("Vertical Units"))
    for index, row in enumerate(rows, top):
        kept = ("" if any(0 <= i - x < 3 for x in starts) else cell for i, cell in enumerate(row))
        lines[index] = dialect.delimiter.join(kept)
    return None if has_titles else columns
