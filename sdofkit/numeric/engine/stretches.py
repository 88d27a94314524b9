"""Stretches of time that hold no corner of the load, and what a quantity can do within them."""

import math
from dataclasses import dataclass

import numpy as np

from sdofkit.model.scalars import Array
from sdofkit.numeric.engine.motion import MAX_GROWTH
from sdofkit.numeric.engine.state_space import StateSpace

MAX_CYCLES = 200_000
SPLIT = 16
BATCH = 16_384
NEWTON_STEPS = 12


@dataclass(frozen=True)
class Cells:
    starts: Array
    widths: Array
    states: Array
    """The state at each start, one to a column."""
    owners: np.ndarray
    """Which of several searches each cell belongs to."""

    def __getitem__(self, which: np.ndarray | slice) -> "Cells":
        return Cells(
            self.starts[which], self.widths[which], self.states[:, which], self.owners[which]
        )

    def __len__(self) -> int:
        return len(self.starts)

    def batches(self) -> list["Cells"]:
        """Latest first, so that a stack hands them out in order of time."""
        return [self[first : first + BATCH] for first in range(0, len(self), BATCH)][::-1]

    def bounds(self, model: StateSpace, row: Array) -> tuple[Array, Array, Array]:
        """The magnitude of `row @ state` at each end, and a bound on it in between."""
        left = np.abs(row @ self.states)
        right = np.abs(row @ model.flow.advance(self.states, self.widths))
        bulge = _curvature_bound(model, row, self) * self.widths**2 / 8
        return left, right, np.maximum(left, right) + bulge

    def crests(self, model: StateSpace, row: Array) -> tuple[Array, Array]:
        """Magnitudes and times that include the highest, in cells no wider than the flow's step."""
        flow = model.flow
        coefficients = (row @ flow.series) @ self.states
        values, at = _stationary_points(coefficients, self.widths / flow.step, 2 * flow.depth - 3)
        return np.abs(values), self.starts + at * flow.step

    def split(self, model: StateSpace) -> "Cells":
        counts = np.minimum(SPLIT, np.ceil(self.widths / model.flow.step)).astype(int)
        whole = np.repeat(np.arange(len(self)), counts)
        widths = (self.widths / counts)[whole]
        offsets = (np.arange(len(whole)) - (np.cumsum(counts) - counts)[whole]) * widths
        states = model.flow.advance(self.states[:, whole], offsets)
        return Cells(self.starts[whole] + offsets, widths, states, self.owners[whole])

    def stack(self, model: StateSpace, row: Array) -> list["Cells"]:
        """Where a search for the peak of `row @ state` starts."""
        return self._without_middles(model, row).batches()

    def _without_middles(self, model: StateSpace, row: Array) -> "Cells":
        """Under a straight load, only a cell's first and last cycle can hold its peak.

        There a quantity is a line plus a decaying sinusoid. Its envelope is convex, and it touches
        the envelope once in every cycle.
        """
        damped = model.omega * math.sqrt(max(1 - model.zeta**2, 0))
        curved = (model.exponents != 0) | (model.orders > 1)
        if model.carried == 4 and row[2]:  # the support's own path is bent by any acceleration
            curved[model.carried :] = True
        straight = ~self.states[curved].any(axis=0)
        fastest = np.max(np.abs(model.exponents.imag)[:, None] * (self.states != 0), axis=0)
        cycles = (np.maximum(fastest, damped) * self.widths / (2 * math.pi))[~straight]
        if cycles.max(initial=0) > MAX_CYCLES:
            raise ValueError(
                f"The times span {cycles.max():.3g} cycles of vibration under one load; a peak is "
                f"sought over at most {MAX_CYCLES:,}. Ask for a shorter stretch."
            )
        long = straight & (self.widths * damped > 4 * math.pi)
        if not long.any():
            return self
        period, ends = 2 * math.pi / damped, self[long]
        skipped = ends.widths - period
        return Cells(
            np.append(self.starts, ends.starts + skipped),
            np.append(np.where(long, period, self.widths), np.full(len(ends), period)),
            np.hstack([self.states, model.flow.advance(ends.states, skipped)]),
            np.append(self.owners, ends.owners),
        )


def _stationary_points(coefficients: Array, widths: Array, guesses: int) -> tuple[Array, Array]:
    """Values and places of the extremes of polynomials (columns, lowest power first) on [0, width].

    Newton's method starts from several points in each, so two close extremes are both found. Every
    value returned is one that the polynomial takes, so none can overstate the peak.
    """
    orders = np.arange(len(coefficients))[:, None]
    slopes = (coefficients * orders)[1:]
    curvatures = (slopes * orders[:-1])[1:]
    at = np.linspace(0, 1, max(guesses, 3))[:, None] * widths
    powers = np.ones((len(coefficients), *at.shape))
    for remaining in range(NEWTON_STEPS, -1, -1):
        for order in range(1, len(powers)):
            np.multiply(powers[order - 1], at, out=powers[order])
        slope = np.einsum("pgc,pc->gc", powers[:-1], slopes)
        curvature = np.einsum("pgc,pc->gc", powers[:-2], curvatures)
        moved = np.clip(at - slope / np.where(curvature == 0, np.inf, curvature), 0, widths)
        if not remaining or np.all(np.abs(moved - at) <= 1e-10 * widths):
            break
        at = moved
    return np.einsum("pgc,pc->gc", powers, coefficients), at


def _curvature_bound(model: StateSpace, row: Array, cells: Cells) -> Array:
    """A bound on the magnitude of the second derivative of `row @ state` over each cell."""
    G, carried = model.generator, model.carried
    second = G @ (G @ cells.states)
    # The load's states evolve no faster than under the magnitudes of their own equations.
    own = np.abs(G[carried:, carried:])
    orders = model.orders[carried:]
    chain = own * (orders[:, None] < orders)
    turning = np.eye(len(own)) + (own != 0) * (orders[:, None] == orders) * (1 - np.eye(len(own)))
    growth = np.maximum(model.exponents.real[carried:, None], 0) * cells.widths
    growth = np.exp(np.minimum(growth, MAX_GROWTH))

    def load_bound(weights: Array, states: Array) -> Array:
        term = turning @ np.abs(states[carried:]) * growth
        total = np.abs(weights[carried:]) @ term
        for order in range(1, orders.max(initial=0) + 1):
            term = chain @ term * (cells.widths / order)
            total += np.abs(weights[carried:]) @ term
        return total

    # u'' obeys the equation of motion under the load's second derivative. Damping only removes
    # energy, so a unit velocity never grows, and moves the mass by `reach` at most.
    reach = np.minimum(cells.widths, 1 / (model.omega * max(1, 2 * model.zeta)))
    kick = np.abs(second[1]) + cells.widths * load_bound(G[1], second)
    bound = abs(row[0]) * (np.abs(second[0]) + reach * kick)
    bound += abs(row[1]) * (model.omega**2 * reach * np.abs(second[0]) + kick)
    bound += load_bound(row, second)
    if carried == 4 and row[2]:
        bound += load_bound(G[3], cells.states)
    return bound
