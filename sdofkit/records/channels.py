"""Which of a table's columns is the clock, and which the signal."""

import math
import re
from numbers import Integral

import numpy as np

from sdofkit.model.record import MotionUnit, Record
from sdofkit.model.scalars import Array
from sdofkit.records import clock, layouts
from sdofkit.records.headers import COUNTER, NO_CLOCK, Column
from sdofkit.records.samples import samples
from sdofkit.records.table import Table

NO_STEP = "it has no column of times, so the time step is unknown. Give dt, in seconds."


def record_from(
    table: Table, column: str | int | None, dt: float | None, allow_gaps: bool
) -> Record:
    layouts.skip_pandas_labels(table)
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
        if not clocks and dt is None and table.columns[chosen].step is None:
            raise ValueError(NO_STEP)
    except ValueError as error:
        if clocks or counts or not counts_up or leading.step:
            raise
        cure = f"If {leading.title!r:.60} is the time, head it 'time (s)' or 'time (ms)'"
        raise ValueError(f"{error} {cure}.") from None
    heading = table.columns[chosen]
    what = f"the column {heading.title!r}" if heading.title else f"column {chosen}"
    if chosen in clocks:
        raise ValueError(f"{what} is the time; positions count from 0. {_choices(table, channels)}")
    if not clocks:
        _, (values,) = samples(table, {chosen: what}, allow_gaps)
        return even_record(values, dt, heading)

    # Of several clocks, the channel's own is the last one before it.
    own = max((i for i in clocks if i < chosen), default=clocks[0])
    timing = table.columns[own]
    lines, (stamps, values) = samples(table, {own: "the time", chosen: what}, allow_gaps)
    _require_two(values)
    unit = 1.0 if ":" in table.cells_of(lines[0] - 1)[own] else timing.seconds
    if timing.unit and unit is None:
        raise ValueError(f"the time is in {timing.unit!r}, which is not known. Use s or ms.")
    return _record(clock.timed(values, stamps, lines, unit, dt, allow_gaps), heading)


def _clocks(table: Table, counts_up: bool, dt: float | None) -> list[int]:
    named = [i for i in table.numeric if table.columns[i].is_time]
    if named:  # of several, T may be a temperature
        return [i for i in named if table.columns[i].seconds or layouts.rises(table, i)] or named
    first = table.numeric[0]
    if table.columns[first].step:
        return []
    if counts_up and (not table.has_header or _is_unnamed_clock(table, first, dt)):
        return [first]
    # Times that cannot be read are to be reported as such.
    timed = [i for i, heading in enumerate(table.columns) if heading.is_time and dt is None]
    return [i for i in timed if any(table.cells_of(table.first)[i : i + 1])]


def _is_unnamed_clock(table: Table, index: int, dt: float | None) -> bool:
    """A rising column under no title, or under one that says nothing: x, or half of "El Centro"."""
    heading, stamps = table.columns[index], layouts.top_of(table, index)
    if not heading.title:
        return bool((stamps % 1).any())  # whole numbers are pandas' index
    last_word = Column(name=heading.name.rpartition(" ")[2], unit=heading.unit)
    says_time = last_word.is_time and len(last_word.name) > 1
    if says_time and not heading.quantity and not NO_CLOCK.search(heading.title):
        return True  # "Cart time"
    if heading.title == "X" and all(x.title.startswith("CH") for x in table.columns[1:]):
        return True  # an oscilloscope's
    steps = np.diff(stamps)
    step = dt or float(steps.mean())
    silent = heading.title.isalpha() and not heading.quantity and not NO_CLOCK.search(heading.title)
    ticks = len(steps) >= 10 and stamps[0] == 0 and step < 1 and np.allclose(steps, step, rtol=0.05)
    return bool(table.width == 2 and silent and ticks)


def even_record(values: Array, dt: float | None, heading: Column) -> Record:
    """At the step that the file states for this column, or else at `dt`."""
    step = heading.step or dt
    if dt and dt >= 1e-4 and round(dt, 6) == step:  # six decimals make 0.000195 of 1/5120
        step = dt
    if dt and step and not math.isclose(dt, step, rel_tol=1e-3):
        raise ValueError(f"dt is {dt:g}, but its header says {step:g} s. Leave dt out.")
    if step is None:
        raise ValueError(NO_STEP)
    _require_two(values)
    return _record(clock.evenly(values, step), heading)


def _record(timed: clock.Timed, heading: Column) -> Record:
    values, time, dt, even = timed
    unit = heading.unit
    if unit and unit.isupper() and MotionUnit.named(unit):
        unit = unit.lower()
    return Record(values, time, dt, unit, heading.quantity, heading.name, even)


def _require_two(values: Array) -> None:
    if len(values) < 2:
        raise ValueError("it holds fewer than two samples.")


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
    more = f", and more up to {channels[-1]}" if channels[12:] else ""
    return f"Give column, by name or position: {', '.join(named)}{more}."
