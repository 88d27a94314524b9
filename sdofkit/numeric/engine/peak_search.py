"""The largest magnitude of a quantity over continuous time, by branch and bound.

Time is cut into cells at the load's corners. A cell is dropped when a bound shows that it cannot
hold the peak, and otherwise split until the quantity is a short Taylor polynomial on it, whose
stationary points Newton's method finds.
"""

import math
from dataclasses import dataclass

import numpy as np

from sdofkit.model.scalars import Array, Scalar, warn
from sdofkit.numeric.engine.motion import Motion
from sdofkit.numeric.engine.stretches import Cells

TIE = 1e-10
"""Maxima this close, relatively, are one peak repeated; the first is reported."""
ROUNDING = 1e-14


@dataclass(frozen=True)
class Peak:
    """The largest magnitude that a quantity reaches, and when it first does.

    Attributes
    ----------
    value
        Never negative, in the quantity's unit. A format such as `.3f` applies to it.
    time
        As in s.

    Examples
    --------
    >>> f"{Peak(0.12345, 2.5):.3f}"
    '0.123'
    """

    value: Scalar
    time: Scalar

    def __repr__(self) -> str:
        return f"Peak(value={self.value:.6g}, time={self.time:.6g})"

    def __format__(self, spec: str) -> str:
        return format(self.value, spec) if spec else repr(self)


def warn_if_one_instant(times: Array) -> None:
    """One time is a fair question of a history; of a peak or a plot it is a slip for a span."""
    if 0 < times[0] == times[-1]:
        end = f"{times[0]:g}"
        warn(
            f"times holds the one instant {end}, so this is only the value there. For the span up "
            f"to it give [0, {end}]; for a history, np.linspace(0, {end}, 500)."
        )


class Contenders:
    """The magnitudes seen so far that tie with the largest."""

    def __init__(self, tie: float) -> None:
        self.tie = tie
        self.values, self.times, self.best = np.empty(0), np.empty(0), 0.0

    def add(self, values: Array, times: Array) -> None:
        values = np.append(self.values, values)
        self.best = float(values.max())
        if not math.isfinite(self.best):
            raise ValueError("The response is too large for floats. Check the load and the units.")
        tied = values >= self.best * (1 - self.tie)
        values, times = values[tied], np.append(self.times, times)[tied]
        # Only a value above all earlier ones can still turn out to be the first peak.
        order = np.argsort(times, kind="stable")
        highest = np.maximum.accumulate(values[order])
        rising = order[np.append(True, highest[1:] > highest[:-1])]
        self.values, self.times = values[rising], times[rising]

    def first(self, resolution: float) -> Peak:
        """The top of the first crest; points on its flank may tie with it too."""
        crest = self.values[self.times <= self.times[0] + resolution]
        top = np.argmax(crest >= crest[-1] * (1 - ROUNDING))
        return Peak(float(crest[-1]), float(self.times[top]))


def find_peak(motion: Motion, row: Array, first: float, last: float) -> Peak:
    """The peak of `row @ state` from just after `first` to just after `last`."""
    model, flow = motion.model, motion.model.flow
    inner = slice(*motion.segment(np.array([first, last])) + 1)
    starts = np.append(first, motion.knots[inner])
    states = np.hstack([motion.after(starts[:1]), motion.states[:, inner]])
    widths = np.maximum(np.diff(starts, append=last), 0)
    # Rounding grows with the number of cycles, and must not promote a later repeat of the peak.
    seen = Contenders(tie=TIE + 1e-15 * model.omega * last * (model.zeta * model.omega * last < 1))
    seen.add(np.abs(row @ states), starts)
    stack = Cells(starts, widths, states, np.zeros(len(starts))).stack(model, row)
    while stack:
        cells = stack.pop()
        left, right, bound = cells.bounds(model, row)
        seen.add(np.append(left, right), np.append(cells.starts, cells.starts + cells.widths))
        noise = 100 * ROUNDING * seen.best + ROUNDING * (np.abs(row) @ np.abs(cells.states))
        earlier = (bound >= seen.best * (1 - seen.tie)) & (cells.starts <= seen.times[0])
        cells = cells[(bound > seen.best + noise) | earlier]
        short = cells.widths <= flow.step
        if short.any():
            seen.add(*cells[short].crests(model, row))
        stack += cells[~short].split(model).batches()
    # A brief pulse makes the flow's step tiny, but leaves the crests of free vibration as wide.
    return seen.first(max(flow.step, 1e-4 / model.omega))
