"""The largest magnitude of a quantity over continuous time, by branch and bound.

Time is cut into cells at the load's corners. A cell is dropped when a bound shows that it cannot
hold the peak, and otherwise split until the quantity is a short Taylor polynomial on it, whose
stationary points Newton's method finds.
"""

import math
from dataclasses import dataclass

import numpy as np

from sdofkit.model.scalars import Array, Scalar
from sdofkit.numeric.motion import MAX_GROWTH, Motion
from sdofkit.numeric.state_space import StateSpace

TIE = 1e-10
"""Maxima this close, relatively, are one peak repeated; the first is reported."""
ROUNDING = 1e-14
MAX_CYCLES = 200_000
SPLIT = 16
BATCH = 16_384
NEWTON_STEPS = 12


@dataclass(frozen=True)
class Peak:
    """The largest magnitude that a quantity reaches, and when it first does."""

    value: Scalar
    time: Scalar

    def __repr__(self) -> str:
        return f"Peak(value={self.value:.6g}, time={self.time:.6g})"


@dataclass(frozen=True)
class Cells:
    """Stretches of time that hold no corner, each with the state at its start."""

    starts: Array
    widths: Array
    states: Array

    def __getitem__(self, which: np.ndarray | slice) -> "Cells":
        return Cells(self.starts[which], self.widths[which], self.states[:, which])

    def __len__(self) -> int:
        return len(self.starts)

    def batches(self) -> list["Cells"]:
        """Latest first, so that a stack hands them out in order of time."""
        return [self[first : first + BATCH] for first in range(0, len(self), BATCH)][::-1]


class Contenders:
    """The magnitudes seen so far that tie with the largest."""

    def __init__(self) -> None:
        self.values, self.times, self.best = np.empty(0), np.empty(0), 0.0

    def add(self, values: Array, times: Array) -> None:
        values = np.append(self.values, np.abs(values))
        self.best = float(values.max())
        if not math.isfinite(self.best):
            raise ValueError("The response is too large for floats. Check the load and the units.")
        tied = values >= self.best * (1 - TIE)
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
        return Peak(self.best, float(self.times[top]))


def find_peak(motion: Motion, row: Array, first: float, last: float) -> Peak:
    """The peak of `row @ state` from just after `first` to just after `last`."""
    model, flow = motion.model, motion.model.flow
    inner = slice(*motion.segment(np.array([first, last])) + 1)
    starts = np.append(first, motion.knots[inner])
    states = np.hstack([motion.after(starts[:1]), motion.states[:, inner]])
    cells = Cells(starts, np.maximum(np.diff(starts, append=last), 0), states)
    seen = Contenders()
    seen.add(row @ states, starts)
    stack = _without_middles(model, row, cells).batches()
    while stack:
        cells = stack.pop()
        left, right = row @ cells.states, row @ flow.advance(cells.states, cells.widths)
        seen.add(np.append(left, right), np.append(cells.starts, cells.starts + cells.widths))
        bulge = _curvature_bound(model, row, cells) * cells.widths**2 / 8
        bound = np.maximum(np.abs(left), np.abs(right)) + bulge
        noise = 100 * ROUNDING * seen.best + ROUNDING * (np.abs(row) @ np.abs(cells.states))
        earlier = (bound >= seen.best * (1 - TIE)) & (cells.starts <= seen.times[0])
        cells = cells[(bound > seen.best + noise) | earlier]
        short = cells.widths <= flow.step
        if short.any():
            fine = cells[short]
            coefficients = (row @ flow.series) @ fine.states
            values, at = stationary_points(coefficients, fine.widths / flow.step, 2 * flow.depth)
            seen.add(values.ravel(), (fine.starts + at * flow.step).ravel())
        if not short.all():
            stack += _split(model, cells[~short]).batches()
    return seen.first(flow.step)


def stationary_points(coefficients: Array, widths: Array, guesses: int) -> tuple[Array, Array]:
    """Values and places of the extremes of polynomials (columns, lowest power first) on [0, width].

    Newton's method starts from several points in each, so two close extremes are both found. Every
    value returned is one that the polynomial takes, so none can overstate the peak.
    """
    orders = np.arange(len(coefficients))[:, None]
    slopes = (coefficients * orders)[1:]
    curvatures = (slopes * orders[:-1])[1:]
    at = np.linspace(0, 1, guesses)[:, None] * widths
    powers = np.ones((len(coefficients), *at.shape))
    for remaining in range(NEWTON_STEPS, -1, -1):
        powers[1:] = at
        np.multiply.accumulate(powers, out=powers)
        slope = np.einsum("pgc,pc->gc", powers[:-1], slopes)
        curvature = np.einsum("pgc,pc->gc", powers[:-2], curvatures)
        moved = np.clip(at - slope / np.where(curvature == 0, np.inf, curvature), 0, widths)
        if not remaining or np.all(np.abs(moved - at) <= 1e-10 * widths):
            break
        at = moved
    return np.einsum("pgc,pc->gc", powers, coefficients), at


def _split(model: StateSpace, cells: Cells) -> Cells:
    pieces = int(min(SPLIT, np.ceil(cells.widths.max() / model.flow.step)))
    cells = cells[np.repeat(np.arange(len(cells)), pieces)]
    widths = cells.widths / pieces
    offsets = np.arange(len(cells)) % pieces * widths
    return Cells(cells.starts + offsets, widths, model.flow.advance(cells.states, offsets))


def _without_middles(model: StateSpace, row: Array, cells: Cells) -> Cells:
    """Under a straight load, only a cell's first and last cycle can hold its peak.

    There a quantity is a line plus a decaying sinusoid. Its envelope is convex, and it touches the
    envelope once in every cycle.
    """
    damped = model.omega * math.sqrt(max(1 - model.zeta**2, 0))
    curved = (model.exponents != 0) | (model.orders > 1)
    if model.carried == 4 and row[2]:  # the support's own path is bent by any acceleration
        curved[model.carried :] = True
    straight = ~cells.states[curved].any(axis=0)
    fastest = np.max(np.abs(model.exponents.imag)[:, None] * (cells.states != 0), axis=0)
    cycles = (np.maximum(fastest, damped) * cells.widths / (2 * math.pi))[~straight]
    if cycles.max(initial=0) > MAX_CYCLES:
        raise ValueError(
            f"The times span {cycles.max():.3g} cycles of vibration under one load; a peak is "
            f"sought over at most {MAX_CYCLES:,}. Ask for a shorter stretch."
        )
    long = straight & (cells.widths * damped > 4 * math.pi)
    if not long.any():
        return cells
    period, ends = 2 * math.pi / damped, cells[long]
    skipped = ends.widths - period
    return Cells(
        np.append(cells.starts, ends.starts + skipped),
        np.append(np.where(long, period, cells.widths), np.full(len(ends), period)),
        np.hstack([cells.states, model.flow.advance(ends.states, skipped)]),
    )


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
