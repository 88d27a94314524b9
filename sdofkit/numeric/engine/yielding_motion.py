"""The histories and peaks of a system whose spring yields."""

import math

import numpy as np

from sdofkit.model.pieces import Polyline, just_after
from sdofkit.model.scalars import SAME_INSTANT, Array
from sdofkit.numeric.engine.horizon import horizon
from sdofkit.numeric.engine.peak_search import TIE, Contenders, Peak
from sdofkit.numeric.engine.polynomials import (
    derivative,
    motion_series,
    part_of,
    sign_changes,
    value_at,
)
from sdofkit.numeric.engine.short_steps import ShortSteps
from sdofkit.numeric.engine.state_space import StateSpace
from sdofkit.numeric.engine.stretches import BATCH
from sdofkit.numeric.engine.yield_events import Walk, later

NO_BOUND = (
    "The load that lasts is too much for the yield force, so the spring never stops flowing and "
    "the motion has no bound."
)


def settled_end(model: StateSpace, limit: float) -> float:
    """A time by which a spring with the yield displacement `limit` has done with yielding."""
    steps = ShortSteps(model, horizon(model))
    while not (walk := Walk(steps, limit)).runs_away:
        if walk.has_settled:
            return steps.end
        steps = later(steps)
    raise ValueError(f"{NO_BOUND} End the load, raise yield_force, or give times to follow it.")


class YieldingMotion:
    """The motion from 0 to `end`, as one power series for each span between steps and events."""

    def __init__(self, model: StateSpace, limit: float, end: float) -> None:
        self.model, self.steps = model, ShortSteps(model, end)
        self.walk = Walk(self.steps, limit, keep=True)
        self._trail = np.array(self.walk.trail).reshape(-1, 6).T
        self.starts = np.maximum.accumulate(self._trail[1])

    def histories(self, times: Array) -> dict[str, Array]:
        """Every quantity, and the plastic offset, just after each time."""
        spans = self._spans(times)
        for action, part in self.model.parts:
            if isinstance(part, Polyline) and action == "support displacement":
                ends = part.ends_at(times)  # its last point is still part of it
                spans[ends] = np.searchsorted(self.starts, part.end * (1 - SAME_INSTANT)) - 1
        states, offset = self.steps.linear.reported(times), np.empty(len(times))
        for first in range(0, len(times), BATCH):
            some = slice(first, first + BATCH)
            states[0, some], states[1, some], offset[some] = self._series(
                spans[some], times[some]
            ).sum(axis=1)
        found = {name: row @ states for name, row in self.model.rows.items()}
        for name in "displacement", "absolute_displacement":
            found[name] += offset
        return found | {"plastic_offset": offset}

    def peak(self, quantity: str, first: float, last: float) -> Peak:
        row = self.model.rows[quantity]
        weights = np.array([row[0], row[1], quantity.endswith("displacement")])
        of_load = self.steps.load_series(row)
        earliest, latest = self._spans(np.array([first, last]))
        ends = np.append(self.starts[1:], np.inf)
        seen = Contenders(TIE + 1e-15 * self.model.omega * last)
        for batch in range(earliest, latest + 1, BATCH):
            spans = np.arange(batch, min(batch + BATCH, latest + 1))
            starts, stops = self.starts[spans], np.clip(ends[spans], self.starts[spans], last)
            series = np.tensordot(weights, self._series(spans, stops), 1)
            series[: len(of_load)] += self._part(of_load, spans, stops)
            if starts[0] < first < stops[0]:
                share = (first - starts[0]) / (stops[0] - starts[0])
                series[:, 0], starts[0] = part_of(list(series[:, 0]), share, 1 - share), first
            elif starts[0] < first:
                series[0, 0], series[1:, 0], starts[0] = series[:, 0].sum(), 0, first
            sides = np.abs([series[0], series.sum(axis=0)])
            seen.add(sides.ravel(), np.append(starts, stops))
            orders = np.arange(len(series))
            bulges = orders * (orders - 1) / 8 @ np.abs(series)
            near = (sides.max(axis=0) + bulges >= seen.best * (1 - seen.tie)) & (bulges > 0)
            crests = [
                (abs(value_at(one, s)), start + s * (stop - start))
                for one, start, stop in zip(
                    series.T[near].tolist(), starts[near], stops[near], strict=True
                )
                for s in sign_changes(derivative(one))
            ]
            seen.add(*np.reshape(crests, (-1, 2)).T)
        return seen.first(math.pi / 100 / self.model.omega)

    def _spans(self, times: Array) -> np.ndarray:
        return np.searchsorted(self.starts, just_after(times), side="right") - 1

    def _part(self, by_step: Array, spans: np.ndarray, stops: Array) -> list[Array]:
        """Series over whole steps, cut down to run from the start of each span to its stop."""
        step, starts = self._trail[0, spans].astype(int), self.starts[spans]
        widths = np.where(self.steps.widths[step] > 0, self.steps.widths[step], np.inf)
        first = (starts - self.steps.starts[step]) / widths
        return part_of(list(by_step[:, step]), first, np.maximum(stops - starts, 0) / widths)

    def _series(self, spans: np.ndarray, stops: Array) -> Array:
        """The stretch, the velocity and the offset, each as a series from each span's start."""
        steps, (r, v, offset, way) = self.steps, self._trail[2:, spans]
        flows, h = way != 0, np.maximum(stops - self.starts[spans], 0)
        forcing = self._part(steps.forcing, spans, stops)
        forcing[0] = forcing[0] - steps.k * r * flows
        us, vs = motion_series(r, v, forcing, h, steps.c, steps.k * ~flows, steps.terms)
        moves = np.array(us[1:])
        return np.array([[r, *(moves * ~flows)], vs, [offset, *(moves * flows)]])
