"""From a column of time stamps to a record's times."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from sdofkit.model.scalars import Array

JITTER = 0.25
"""Stamps within this share of a step from an even clock are that clock."""
FEW_SAMPLES, JITTER_OF_FEW = 20, 0.03
GAP = 1.75
"""A step this many times the usual one means that samples were lost."""
TYPED_SPAN = 10
"""Whole steps without a unit are seconds only in a table that spans no more than this."""
LIKELY_STEP = 0.01
"""In seconds. It only orders the advice on stamps that have no unit."""
ALLOW_GAPS = "(allow_gaps=True, or --allow-gaps)"

Timed = tuple[Array, Array, float, bool]
"""The values, their times in seconds from the first, the step, and whether the sampling is even."""


def timed(
    values: Array,
    stamps: Array,
    lines: Sequence[int],
    unit: float | None,
    dt: float | None,
    allow_gaps: bool,
) -> Timed:
    """`unit` is the stamps' unit in seconds, if the file gives it."""
    steps = np.diff(stamps)
    if steps.min() < 0:
        raise _fault_at(stamps, lines, steps < 0, "goes backwards", "Keep one run, in order")
    if not steps.any():
        raise _fault_at(stamps, lines, steps == 0, "never moves", "Remove that column, and give dt")
    unknown = unit is None and np.median(steps[steps > 0][:1000]) >= 1
    if unknown and dt is None and stamps[-1] - stamps[0] > TYPED_SPAN:
        raise ValueError(f"line {lines[1]}: {_choice_of_units(stamps)}")
    if unknown and dt is not None:
        if steps[0] % 1 == 0 and not np.ptp(steps):  # it may be a count
            return evenly(values, dt)
        unit = min(1.0, 1000.0 ** round(np.log10(dt / steps.mean()) / 3))
    seconds = stamps * (unit or 1)

    rounded = None if steps.all() else _step_before_rounding(seconds, dt)
    if rounded and dt is None:
        cure = f"The times are rounded: give dt={rounded:.6g}, or save them with more digits"
        raise _fault_at(stamps, lines, steps == 0, "repeats", cure)
    if not (rounded or steps.all()):
        if not allow_gaps:
            cure = f"Remove one of the rows, or keep only the last row of each time {ALLOW_GAPS}"
            raise _fault_at(stamps, lines, steps == 0, "repeats", cure)
        kept = np.flatnonzero(np.append(steps, 1))
        values, seconds, lines = values[kept], seconds[kept], [lines[i] for i in kept.tolist()]
    result = evenly(values, rounded) if rounded else _settled(values, seconds, lines, allow_gaps)
    if dt is not None and abs(dt - result[2]) > 0.01 * result[2]:
        if unknown:
            raise ValueError(f"dt is {dt:g}, but {_choice_of_units(stamps)}")
        unless = "" if unit else ", and if they are not seconds, head the column 'time (ms)'"
        raise ValueError(
            f"dt is {dt:g}, but its times step by {result[2]:g} s. Leave dt out{unless}."
        )
    return result


def evenly(values: Array, dt: float) -> Timed:
    return values, np.arange(len(values), dtype=float) * dt, dt, True


def _fault_at(
    stamps: Array, lines: Sequence[int], bad: NDArray[np.bool_], fault: str, cure: str
) -> ValueError:
    at = int(np.argmax(bad))
    return ValueError(
        f"line {lines[at + 1]}: the time {fault}, from {stamps[at]:.12g} to "
        f"{stamps[at + 1]:.12g}. {cure}."
    )


def _choice_of_units(stamps: Array) -> str:
    """Each dt that it offers is one that these stamps accept."""
    distinct = np.unique(stamps)
    step = _step_before_rounding(stamps) or _settled(distinct, distinct, [], True)[2]
    units = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
    likely = sorted(units, key=lambda name: abs(np.log(step * units[name] / LIKELY_STEP)))[:3]
    offers = ", ".join(f"dt={step * units[name]:.6g} if it is in {name}" for name in likely)
    count = ", or the time between samples if it only counts them" if step == 1 else ""
    return (
        f"the time has no unit and steps by {step:g}. Give dt, in seconds: {offers}{count}. Or put "
        f"the unit in its title, as in 'time ({likely[0]})'."
    )


def _step_before_rounding(stamps: Array, dt: float | None = None) -> float | None:
    """The even step, if there is one, of stamps saved with so few digits that some repeat."""
    steps = np.diff(stamps)
    repeats = np.pad(steps == 0, 1)
    if not repeats.any():
        return None
    # With a fixed number of significant digits, only the late stamps are coarse.
    beside = steps[(repeats[:-2] | repeats[2:]) & (steps > 0)]
    digit = np.quantile(beside, 0.5, method="lower") if len(beside) > 3 else steps[steps > 0].min()
    for step in *([dt] if dt else []), *_roundings(_fitted_step(stamps)[0]):
        if digit >= 1.2 * step and np.ptp(stamps - step * np.arange(len(stamps))) <= 1.001 * digit:
            return step
    return None


def _fitted_step(stamps: Array) -> tuple[float, Array]:
    """The step of the even clock that fits best, and how far each stamp lies from that clock."""
    time, index = stamps - stamps[0], np.arange(len(stamps)) - (len(stamps) - 1) / 2
    step = float(index @ time / (index @ index))
    time -= time.mean()
    index *= step
    return step, np.subtract(time, index, out=time)


def _settled(values: Array, stamps: Array, lines: Sequence[int], allow_gaps: bool) -> Timed:
    count = len(stamps)
    dt, scatter = _fitted_step(stamps)
    if np.abs(scatter).max() <= dt * (JITTER if count >= FEW_SAMPLES else JITTER_OF_FEW):
        standard_error = float(12 * (scatter @ scatter) / (count**4 - count**2)) ** 0.5
        # As seconds since 1970, stamps keep only six decimals.
        doubt = max(4 * standard_error, 1e-13 * dt, float(np.spacing(stamps[-1])) / (count - 1))
        return evenly(values, next((x for x in _roundings(dt) if abs(x - dt) <= doubt), dt))
    time = stamps - stamps[0]
    steps = np.diff(time)
    usual = np.quantile(steps, 0.9, method="lower")
    if not allow_gaps and steps.max() > GAP * usual:
        at = int(np.argmax(steps > GAP * usual))
        raise ValueError(
            f"line {lines[at + 1]}: a gap in time of {steps[at]:.4g} s, where the usual step is "
            f"{np.median(steps):.4g} s. Restore the missing rows, or allow gaps to keep the times "
            f"as they are {ALLOW_GAPS}."
        )
    return values, time, float(time[-1] / (count - 1)), False


def _roundings(dt: float) -> Iterator[float]:
    """The step, with itself or its rate rounded to one digit, then to two, and so on."""
    for digits in range(15):
        yield float(f"{dt:.{digits}e}")
        yield 1 / float(f"{1 / dt:.{digits}e}")
