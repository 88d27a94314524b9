"""Which of a table's columns is the clock, and which the signal."""

import re
from numbers import Integral

import numpy as np

from sdofkit.model.record import Record
from sdofkit.model.scalars import Array
from sdofkit.records import clock, layouts
from sdofkit.records.headers import COUNTER, NO_CLOCK, Column
from sdofkit.records.table import Table

NO_STEP = "it has no column of times, so the time step is unknown. Give dt, in seconds."


def record_from(
    table: Table, column: str | int | None, dt: float | None, allow_gaps: bool
) -> Record:
    first = table.numeric[0]
    counts_up = len(table.numeric) > 1 and layouts.rises(table, first)
    if not table.has_header:
        layouts.refuse_times_along_rows(table)
        wraps = not counts_up or layouts.rises_by_chance(table, dt)
        if wraps and column is None and table.width > 1:
            if dt is None:
                raise ValueError(NO_STEP)
            return even_record(layouts.running_values(table), dt, Column())
    clocks = _clocks(table, counts_up, dt)
    leading = table.columns[first]
    counts = counts_up and (COUNTER.fullmatch(leading.name) or not leading.title)
    channels = [i for i in table.numeric if i not in clocks and not (counts and i == first)]
    if not channels:  # values that cannot be read are to be reported as such
        channels = [i for i, x in enumerate(table.columns) if x.title and i not in table.numeric]
    try:
        chosen = _chosen(table, channels, column)
        if not clocks and dt is None:
            raise ValueError(NO_STEP)
    except ValueError as error:
        if clocks or counts or not counts_up:
            raise
        cure = f"If {leading.title!r:.60} is the time, head it 'time (s)' or 'time (ms)'"
        raise ValueError(f"{error} {cure}.") from None
    heading = table.columns[chosen]
    what = f"the column {heading.title!r}" if heading.title else f"column {chosen}"
    if chosen in clocks:
        raise ValueError(f"{what} is the time; positions count from 0. {_choices(table, channels)}")
    if dt is not None and not clocks:
        lines, (cells,) = table.cells(chosen)
        return even_record(table.dialect.numbers(cells, lines, what), dt, heading)

    # Of several clocks, the channel's own is the last one before it.
    own = max((i for i in clocks if i < chosen), default=clocks[0])
    timing = table.columns[own]
    lines, (stamp_cells, cells) = table.cells(own, chosen)
    values = _enough(table.dialect.numbers(cells, lines, what))
    stamps = table.dialect.numbers(stamp_cells, lines, "the time")
    unit = 1.0 if ":" in stamp_cells[0] else timing.seconds
    if timing.unit and unit is None:
        raise ValueError(f"the time is in {timing.unit!r}, which is not known. Use s or ms.")
    time, step, even = clock.times(stamps, unit, dt, lines, allow_gaps)
    return Record(values, time, step, heading.unit, heading.quantity, heading.name, even)


def _clocks(table: Table, counts_up: bool, dt: float | None) -> list[int]:
    named = [i for i in table.numeric if table.columns[i].is_time]
    if named:  # of several, T may be a temperature
        return [i for i in named if table.columns[i].seconds or layouts.rises(table, i)] or named
    first = table.numeric[0]
    if counts_up and (not table.has_header or _is_unnamed_clock(table, first, dt)):
        return [first]
    # Times that cannot be read are to be reported as such.
    return [i for i, heading in enumerate(table.columns) if heading.is_time and dt is None]


def _is_unnamed_clock(table: Table, index: int, dt: float | None) -> bool:
    """A rising column under no title, or under one that says nothing: x, or half of "El Centro"."""
    heading, stamps = table.columns[index], layouts.top_of(table, index)
    if not heading.title:
        return bool((stamps % 1).any())  # whole numbers are pandas' index
    steps = np.diff(stamps)
    step = dt or float(steps.mean())
    silent = heading.title.isalpha() and not heading.quantity and not NO_CLOCK.search(heading.title)
    ticks = len(steps) >= 10 and stamps[0] == 0 and step < 1 and np.allclose(steps, step, rtol=0.05)
    return bool(table.width == 2 and silent and ticks)


def even_record(values: Array, dt: float, heading: Column) -> Record:
    time = np.arange(len(_enough(values)), dtype=float) * dt
    return Record(values, time, dt, heading.unit, heading.quantity, heading.name)


def _enough(values: Array) -> Array:
    if len(values) < 2:
        raise ValueError("it holds fewer than two samples.")
    return values


def _chosen(table: Table, channels: list[int], column: str | int | None) -> int:
    if column is None:
        if len(channels) == 1:
            return channels[0]
        if not channels:
            raise ValueError("it holds times, but no column of values.")
        raise ValueError(f"it has {len(channels)} channels. {_choices(table, channels)}")
    is_position = isinstance(column, Integral) and not isinstance(column, bool)
    if is_position and -table.width <= int(column) < table.width:
        return int(column) % table.width
    wanted = " ".join(str(column).split())
    for matches in (
        lambda x: wanted == x.title,
        lambda x: wanted.casefold() in (x.title.casefold(), x.name.casefold()),
        lambda x: re.search(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])", x.name, re.IGNORECASE),
    ):
        found = [i for i, heading in enumerate(table.columns) if wanted and matches(heading)]
        if len(found) == 1:
            return found[0]
        if found:
            raise ValueError(f"{len(found)} columns match {column!r}. {_choices(table, found)}")
    if isinstance(column, str) and re.fullmatch(r"-?\d{1,9}", wanted):
        return _chosen(table, channels, int(wanted))
    raise ValueError(f"there is no column {column!r}. {_choices(table, channels)}")


def _choices(table: Table, channels: list[int]) -> str:
    named = (
        f"{i} {table.columns[i].title!r:.60}" if table.has_header else str(i) for i in channels[:12]
    )
    return f"Give column, by name or position: {', '.join(named)}."
