"""Time cut into steps so short that a power series is exact over each, elastic or flowing.

Nothing here depends on the spring's strength, so one set of steps serves every trial of it.
"""

import math
from functools import cached_property
from typing import TypeAlias

import numpy as np

from sdofkit.model.pieces import Piece
from sdofkit.model.scalars import Array
from sdofkit.numeric.engine.motion import Motion
from sdofkit.numeric.engine.polynomials import motion_series
from sdofkit.numeric.engine.state_space import StateSpace

Rows: TypeAlias = list[list[float]]

MAX_STEPS = 1_000_000
RUN = 16
"""The most steps in a run, which is passed over whole if the spring cannot yield within it."""


class ShortSteps:
    """No step holds a corner of the load, or more than a radian of anything that is at work.

    Forces are per unit of mass: the equation is u'' + c u' + k r = f, where r is the stretch.
    """

    def __init__(self, model: StateSpace, end: float) -> None:
        self.model, self.end, self.linear = model, end, Motion(model, end)
        self.c, self.k = 2 * model.zeta * model.omega, model.omega**2
        self._cut()
        self.jumps = np.zeros((2, len(self.starts)))
        self.jumps[:, np.searchsorted(self.starts, self.linear.knots)] = self.linear.jumps[:2]
        count = len(self.starts)
        self._firsts = np.flatnonzero(self.jumps.any(axis=0) | (np.arange(count) % RUN == 0))
        firsts, (dr, dv) = self._firsts.tolist(), self.jumps[:, self._firsts].tolist()
        self.runs = list(zip(firsts, [*firsts[1:], count], dr, dv, strict=True))
        """Each run's first step, the one after its last, and the jumps of r and v that begin it."""
        self.forcing = self.load_series(model.generator[1])
        self._tabulate()
        self._rows: dict[tuple[int, bool], Rows] = {}

    def _cut(self) -> None:
        model = self.model
        # A fast decay needs short steps only until it has died.
        deaths = [
            part.start + (50 + 5 * term.power) / -term.rate
            for _, part in model.parts
            if isinstance(part, Piece)
            for term in part.terms
            if term.rate < 0
        ]
        cuts = np.union1d(self.linear.knots, [time for time in deaths if time < self.end])
        sizes = np.abs(self.linear.after(cuts) if deaths else self.linear.states)
        spent = 1e-18 * sizes.max(axis=1) * (model.exponents.real < 0)
        live = (model.exponents[:, None] == model.exponents) @ (sizes > spent[:, None])
        rates = (np.abs(model.exponents)[:, None] * live).max(axis=0)
        lengths = np.maximum(np.diff(cuts, append=self.end), 0)
        radians = lengths * np.maximum(rates, max(model.omega, self.c))
        if radians.sum() + len(cuts) > MAX_STEPS:
            raise ValueError(
                f"Following a yielding spring to t = {self.end:.4g} takes over {MAX_STEPS:,} "
                "steps: six to a cycle, and more with heavy damping. Ask for earlier times."
            )
        counts = np.maximum(np.ceil(radians), 1).astype(int)
        whole = np.repeat(np.arange(len(cuts)), counts)
        place = np.arange(len(whole)) - (np.cumsum(counts) - counts)[whole]
        self.starts = cuts[whole] + place * (lengths / counts)[whole]
        self.widths = np.maximum(np.diff(self.starts, append=self.end), 0)
        divided = len(whole) > len(self.linear.knots)
        self.states = self.linear.after(self.starts) if divided else self.linear.states.copy()
        """The state of the linear system just after each start."""
        self.states[model.carried :] *= live[model.carried :, whole]
        self._widest = (radians / counts).max()
        self.terms = self.terms_for(1e-16)

    def terms_for(self, error: float) -> int:
        """How many terms after the first a series needs, for this relative error over a step."""
        needed = next(n for n in range(2, 20) if self._widest**n < error * math.factorial(n))
        return needed + int(self.model.orders.max())

    def load_series(self, row: Array) -> Array:
        """For each step, as a column, the series of `row @ state` without its u and v."""
        term, generator, series = self.states[2:], self.model.generator[2:, 2:], []
        for order in range(1, self.terms + 1):
            series.append(row[2:] @ term)
            term = generator @ term * (self.widths / order)
            if not term.any():
                break
        return np.array(series)

    def _tabulate(self) -> None:
        """What each whole step does, and bounds that show whether it can hold an event."""
        h, c, k, forcing = self.widths, self.c, self.k, self.forcing
        # Even a long record has few distinct widths. For each, follow a unit r, a unit v and each
        # power of the forcing.
        widths, which = np.unique(h, return_inverse=True)
        causes = np.eye(2 + len(forcing))[:, :, None] + 0 * widths
        effects = []
        for stiffness in k, 0:
            series = motion_series(
                causes[0], causes[1], list(causes[2:]), widths, c, stiffness, self.terms
            )
            if stiffness:
                # The cubic with a curve's ends and slopes errs by 1/384 of its fourth derivative.
                fourth = [math.perm(order, 4) / 384 for order in range(len(series[0]))]
                errs = np.tensordot(fourth, np.abs(series[0]), 1)[:, which]
                self._cubics = np.array([h / 3, *errs[:2], (errs[2:] * abs(forcing)).sum(axis=0)])
            for made in np.sum(series, axis=1)[..., which]:
                from_r = made[0] if stiffness else -k * made[2]
                effects += [from_r, made[1], (made[2:] * forcing).sum(axis=0)]
        most = np.abs(forcing).sum(axis=0)
        change = np.arange(len(forcing)) @ np.abs(forcing)
        # A curve rises above its chord by h**2 / 8 of its second derivative at most.
        bulge, damped = h**2 / 8, 1 + c * h
        elastic = [1 - bulge * damped * k, bulge * c, bulge * damped * most]
        flowing = [bulge * c * k, bulge * c * c, h / 8 * change * damped + bulge * c * most]
        self._tables = np.array(effects[:6] + elastic), np.array(effects[6:] + flowing)

    def most_stretch(self, step: int, r: float, v: float, r1: float, v1: float) -> float:
        """A close bound on |r| over an elastic step: a cubic lies among its Bezier points."""
        third, by_r, by_v, by_load = self._cubics[:, step].tolist()
        cubic = max(abs(r), abs(r + third * v), abs(r1 - third * v1), abs(r1))
        return cubic + by_r * abs(r) + by_v * abs(v) + by_load

    def rows(self, run: int, flowing: bool) -> Rows:
        """One table's rows for one run of steps, as Python's floats."""
        if (rows := self._rows.get((run, flowing))) is None:
            first, stop, _, _ = self.runs[run]
            rows = self._tables[flowing][:, first:stop].T.tolist()
            if run < 2000:  # a longer table would fill memory
                self._rows[run, flowing] = rows
        return rows

    @cached_property
    def summaries(self) -> Rows:
        """For each run: the linear system's u and v before and after it, bounds on its |u| within
        the run and from there on, and the matrix that carries a free vibration across it."""
        rr, rv, r1, vr, vv, v1, room, by_v, by_load = self._tables[False]
        u, v = self.states[:2]
        after = np.array([rr * u + rv * v + r1, vr * u + vv * v + v1])
        bounds = (np.maximum(np.abs(u), np.abs(after[0])) + by_v * np.abs(v) + by_load) / room
        firsts = self._firsts
        within = np.maximum.reduceat(bounds, firsts)
        onward = np.maximum.accumulate(within[::-1])[::-1]
        spans, which = np.unique(np.add.reduceat(self.widths, firsts), return_inverse=True)
        free = self.model.flow.matrices(spans)[which, :2, :2]
        before = (self.states[:2] - self.jumps)[:, firsts]
        lasts = np.append(firsts[1:], len(u)) - 1
        return np.column_stack(
            [*before, *after[:, lasts], within, onward, free.reshape(-1, 4)]
        ).tolist()
