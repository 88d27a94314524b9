"""From a column of time stamps to a record's times."""

from collections.abc import Sequence

import numpy as np

from sdofkit.model.scalars import Array

JITTER = 0.25
"""Stamps within this share of a step from an even clock are that clock."""
FEW_SAMPLES, JITTER_OF_FEW = 20, 0.03
GAP = 1.75
"""A step this many times the usual one means that samples were lost."""
TYPED_SPAN = 10
"""Whole steps without a unit are seconds only in a table that spans no more than this."""


def times(
    stamps: Array, unit: float | None, dt: float | None, lines: Sequence[int], allow_gaps: bool
) -> tuple[Array, float, bool]:
    """The times in seconds from the first sample, the step, and whether the sampling is even.

    `unit` is the stamps' unit in seconds, if the file gives it.
    """
    if dt is not None and _rounded_from(stamps * (unit or 1), dt):
        return np.arange(len(stamps), dtype=float) * dt, dt, True
    _require_forwards(stamps, lines)
    usual = float(np.median(np.diff(stamps[:1000])))
    if unit is None and usual >= 1:
        if dt is None and stamps[-1] - stamps[0] > TYPED_SPAN:
            raise ValueError(
                f"line {lines[1]}: the time has no unit and steps by {usual:g}, which may be ms or "
                "a count. Give dt, in seconds, or head the column 'time (ms)' or 'time (s)'."
            )
        if dt is not None:
            unit = 1000.0 ** round(np.log10(dt / usual) / 3)
            if usual % 1 == 0 and not np.ptp(np.diff(stamps)):
                return np.arange(len(stamps), dtype=float) * dt, dt, True
    time, step, even = _settled(stamps * (unit or 1), lines, allow_gaps)
    if dt is not None and abs(dt - step) > 0.01 * step:
        raise ValueError(f"dt is {dt:g}, but its times step by {step:g} s. Leave dt out.")
    return time, step, even


def _rounded_from(stamps: Array, dt: float) -> bool:
    """Whether these are steps of `dt`, saved with so few digits that some repeat."""
    steps = np.diff(stamps)
    if steps.min() != 0 or not steps.any() or (digit := steps[steps > 0].min()) < 1.2 * dt:
        return False
    return bool(np.ptp(stamps - dt * np.arange(len(stamps))) <= 1.001 * digit)


def _require_forwards(stamps: Array, lines: Sequence[int]) -> None:
    steps = np.diff(stamps)
    if (steps <= 0).any():
        index = int(np.argmax(steps <= 0))
        fault = "goes backwards" if steps[index] else "repeats"
        rounded = "Save the times with more digits, or give dt"
        repeats = rounded if np.count_nonzero(steps == 0) > 1 else "Remove one of the two rows"
        cure = "Keep one run, in order" if steps[index] else repeats
        raise ValueError(
            f"line {lines[index + 1]}: the time {fault}, from {stamps[index]:.12g} to "
            f"{stamps[index + 1]:.12g}. {cure}."
        )


def _settled(stamps: Array, lines: Sequence[int], allow_gaps: bool) -> tuple[Array, float, bool]:
    count = len(stamps)
    time, index = stamps - stamps[0], np.arange(count) - (count - 1) / 2
    dt = float(index @ time / (index @ index))
    scatter = time - time.mean() - index * dt
    if np.abs(scatter).max() <= dt * (JITTER if count >= FEW_SAMPLES else JITTER_OF_FEW):
        doubt = max(4 * scatter.std() / np.sqrt(index @ index), 1e-13 * dt)
        dt = _roundest(dt, doubt)
        return np.arange(count, dtype=float) * dt, dt, True
    steps = np.diff(time)
    usual = np.quantile(steps, 0.9, method="lower")
    if not allow_gaps and steps.max() > GAP * usual:
        at = int(np.argmax(steps > GAP * usual))
        raise ValueError(
            f"line {lines[at + 1]}: a gap in time of {steps[at]:.4g} s, where the usual step is "
            f"{np.median(steps):.4g} s. Restore the missing rows, or allow gaps to keep the times "
            "as they are (allow_gaps=True, or --allow-gaps)."
        )
    return time, float(time[-1] / (count - 1)), False


def _roundest(dt: float, doubt: float) -> float:
    """The step or the rate with the fewest digits that the stamps cannot tell from `dt`."""
    for digits in range(15):
        for candidate in float(f"{dt:.{digits}e}"), 1 / float(f"{1 / dt:.{digits}e}"):
            if abs(candidate - dt) <= doubt:
                return candidate
    return dt
