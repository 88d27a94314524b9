"""Which of a table's columns is the clock, and which the signal."""

import re
from numbers import Integral

import numpy as np

from sdofkit.model.record import Record
from sdofkit.model.scalars import Array
from sdofkit.records import clock
from sdofkit.records.cells import is_value
from sdofkit.records.headers import Column
from sdofkit.records.table import Table

NO_STEP = "it has no column of times, so the time step is unknown. Give dt, in seconds."


def record_from(
    table: Table, column: str | int | None, dt: float | None, allow_gaps: bool
) -> Record:
    clocks = [i for i in table.numeric if table.columns[i].is_time]
    if not clocks and dt is None:  # so that times which cannot be read are reported as such
        clocks = [i for i, heading in enumerate(table.columns) if heading.is_time]
    first = table.numeric[0]
    counts_up = len(table.numeric) > 1 and _rises(table, first)
    if not table.has_header and counts_up:
        clocks = [first]
    if not table.has_header and not clocks and column is None and table.width > 1:
        return _several_to_a_row(table, dt)
    counters = [
        i for i in table.numeric if table.columns[i].is_counter or not table.columns[i].title
    ]
    counters = [first] if counts_up and first in counters else []
    channels = [i for i in table.numeric if i not in clocks + counters]
    chosen = _chosen(table, channels, column)
    heading = table.columns[chosen]
    what = f"the column {heading.title!r}" if heading.title else f"column {chosen}"
    if chosen in clocks:
        raise ValueError(f"{what} is the time; positions count from 0. {_choices(table, channels)}")
    if not clocks:
        if dt is None:
            raise ValueError(NO_STEP)
        lines, (cells,) = table.cells(chosen)
        return even_record(table.dialect.numbers(cells, lines, what), dt, heading)

    # Of several clocks, the channel's own is the last one before it.
    own = max((i for i in clocks if i < chosen), default=clocks[0])
    timing = table.columns[own]
    lines, (stamp_cells, cells) = table.cells(own, chosen)
    values = _enough(table.dialect.numbers(cells, lines, what))
    stamps = table.dialect.numbers(stamp_cells, lines, "the time")
    clock.require_forwards(stamps, lines)
    if timing.unit and timing.seconds is None and ":" not in stamp_cells[0]:
        raise ValueError(f"the time is in {timing.unit!r}, which is not known. Use s or ms.")
    time, step, even = clock.settled(stamps * (timing.seconds or 1), lines, allow_gaps)
    if timing.seconds is None and step >= 1 and even and step % 1 == 0 and dt is not None:
        return even_record(values, dt, heading)  # whole numbers without a unit: a count, or ms
    if dt is not None and abs(dt - step) > 0.01 * step:
        raise ValueError(f"dt is {dt:g}, but its times step by {step:g} s. Leave dt out.")
    return Record(values, time, step, heading.unit, heading.quantity, heading.name, even)


def even_record(values: Array, dt: float, heading: Column) -> Record:
    time = np.arange(len(_enough(values)), dtype=float) * dt
    return Record(values, time, dt, heading.unit, heading.quantity, heading.name)


def _enough(values: Array) -> Array:
    if len(values) < 2:
        raise ValueError("it holds fewer than two samples.")
    return values


def _rises(table: Table, index: int) -> bool:
    """Whether a column climbs as a clock does. One fault in it is reported later, not here."""
    lines = table.head(300)
    cells = [row[index] for row in map(table.dialect.split, lines) if len(row) > index]
    cells = list(filter(is_value, cells))
    steps = np.diff(table.dialect.numbers(cells, [table.first + 1] * len(cells), "the time"))
    if not len(steps) or (usual := np.median(steps)) <= 0:
        return False
    # Over a few wide rows, a signal that runs along them can climb by chance.
    leeway = 0.05 if len(steps) < 12 and table.width > 3 else 0.9
    return bool(np.mean(np.abs(steps - usual) < leeway * usual) >= 0.75)


def _several_to_a_row(table: Table, dt: float | None) -> Record:
    if dt is None:
        raise ValueError(NO_STEP)
    lines, cells = table.running()
    values = table.dialect.numbers(cells, lines, "the record")
    if len(values) % table.width == 0 and len(values) >= 10 * table.width:
        down = np.abs(np.diff(values.reshape(-1, table.width), axis=0)).mean()
        if np.abs(np.diff(values)).mean() > 2 * down:
            raise ValueError(
                f"its {table.width} columns look like separate channels, not one signal that runs "
                f"along the rows. Give column, from 0 to {table.width - 1}."
            )
    return even_record(values, dt, Column())


def _chosen(table: Table, channels: list[int], column: str | int | None) -> int:
    if column is None:
        if len(channels) == 1:
            return channels[0]
        if not channels:
            raise ValueError("it holds times, but no column of values.")
        raise ValueError(f"it has {len(channels)} channels. {_choices(table, channels)}")
    if isinstance(column, Integral) and not isinstance(column, bool):
        if not -table.width <= int(column) < table.width:
            raise ValueError(f"there is no column {column}. {_choices(table, channels)}")
        return int(column) % table.width
    wanted = " ".join(str(column).split())
    for matches in (
        lambda x: wanted == x.title,
        lambda x: wanted.casefold() in (x.title.casefold(), x.name.casefold()),
        lambda x: re.search(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])", x.name, re.IGNORECASE),
    ):
        found = [
            index for index, heading in enumerate(table.columns) if wanted and matches(heading)
        ]
        if len(found) == 1:
            return found[0]
        if found:
            raise ValueError(f"{len(found)} columns match {column!r}. {_choices(table, found)}")
    raise ValueError(f"there is no column {column!r}. {_choices(table, channels)}")


def _choices(table: Table, channels: list[int]) -> str:
    named = (
        f"{i} {table.columns[i].title!r:.60}" if table.has_header else str(i) for i in channels[:12]
    )
    return f"Give column, by name or position: {', '.join(named)}."
