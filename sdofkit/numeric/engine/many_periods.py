"""The peak response of many oscillators to one evenly sampled record.

With time in radians of each oscillator's own cycle, all of them obey the one equation
`U'' + 2 zeta U' + U = f`, where U is the pseudo-acceleration. Only the step differs. So one
search refines the peaks of every period together.
"""

import math

import numpy as np

from sdofkit import loads
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.problem import posed
from sdofkit.model.scalars import Array
from sdofkit.numeric.engine.block_products import BLOCK, Blocks
from sdofkit.numeric.engine.state_space import StateSpace
from sdofkit.numeric.engine.stretches import BATCH, Cells

STATES_AT_ONCE = 200_000
"""Periods are taken in groups, so that memory does not grow with periods times samples."""
MOST_PERIODS_AT_ONCE = 256
COARSE_STEP = 1.5
"""Beyond this many radians a step, the samples alone say little about what lies between them."""


def record_peaks(samples: Array, steps: Array, zeta: float, continuous: bool) -> Array:
    """The peak pseudo-acceleration for each of `steps`, which are omega_n * dt."""
    model = StateSpace(posed(Oscillator(1, 1, damping=2 * zeta), loads.ramp(1)))
    size = int(np.clip(STATES_AT_ONCE * BLOCK // len(samples), 1, MOST_PERIODS_AT_ONCE))
    groups = (steps[first : first + size] for first in range(0, len(steps), size))
    return np.concatenate([[], *(_group(model, samples, group, continuous) for group in groups)])


def _group(model: StateSpace, samples: Array, steps: Array, continuous: bool) -> Array:
    blocks, count = _blocks(model, samples, steps), len(samples)
    weights = [blocks.weights(row) for row in np.eye(2)[: 1 + continuous]]
    buffers = np.empty((2, blocks.padded))
    u, v = buffers[:, :count]
    peaks = np.empty(len(steps))
    search = _Search(model, samples, steps, peaks) if continuous else None
    for system in range(len(steps)):
        blocks.fill(buffers[0], system, weights[0])
        peaks[system] = max(u.max(), -u.min())
        if search:
            blocks.fill(buffers[1], system, weights[1])
            search.consider(system, u, v)
    if search:
        search.refine()
    return peaks


def _blocks(model: StateSpace, samples: Array, steps: Array) -> Blocks:
    one_step = model.flow.matrices(steps)[:, :2]
    powers = np.empty((2, 2, BLOCK + 1, len(steps)))
    powers[:, :, 0], powers[:, :, 1] = np.eye(2)[..., None], one_step[:, :, :2].transpose(1, 2, 0)
    for known in 2 ** np.arange(int(math.log2(BLOCK))):
        powers[:, :, known + 1 : 2 * known + 1] = np.einsum(
            "ijs,jkns->ikns", powers[:, :, known], powers[:, :, 1 : known + 1]
        )
    drive = one_step[:, :, 2:] / np.column_stack([np.ones(len(steps)), steps])[:, None]
    return Blocks(samples, powers.transpose(3, 2, 0, 1), drive, np.zeros(2))


class _Search:
    """Gathers the steps that may hold a higher peak than the samples do, and raises `peaks`."""

    def __init__(self, model: StateSpace, samples: Array, steps: Array, peaks: Array) -> None:
        self.model, self.steps, self.peaks = model, steps, peaks
        # After the last sample comes one more cell, of free vibration.
        self.load, self.rise = np.append(samples[:-1], 0), np.append(np.diff(samples), 0)
        self.reach = np.maximum(np.abs(self.load), np.abs(self.load + self.rise))
        self.ground_peak = self.reach.max()
        self.found: list[tuple[int, np.ndarray, Array, Array]] = []
        self.waiting = 0

    def consider(self, system: int, u: Array, v: Array) -> None:
        step, sampled = self.steps[system], self.peaks[system]
        if step < COARSE_STEP:
            # At a crest v = 0, and |u''| <= peak + ground peak, so the nearest sample is this high.
            high = np.abs(u) >= sampled - step**2 / 8 * (sampled + self.ground_peak)
            high[:-1] |= high[1:]
        else:
            # The motion is the load, a lag behind it, and a free vibration that only loses energy.
            slope = self.rise / step
            lag = 2 * self.model.zeta * slope
            swing = np.sqrt((u - self.load + lag) ** 2 + (v - slope) ** 2)
            high = swing + self.reach + np.abs(lag) > sampled
        high[-1] = u[-1] ** 2 + v[-1] ** 2 > sampled**2
        index = high.nonzero()[0]
        self.found.append((system, index, u[index], v[index]))
        self.waiting += len(index)
        if self.waiting > BATCH:
            self.refine()

    def refine(self) -> None:
        if not self.waiting:
            return
        systems, indices, u, v = zip(*self.found, strict=True)
        self.found, self.waiting = [], 0
        owners, index = np.repeat(systems, list(map(len, indices))), np.concatenate(indices)
        steps = self.steps[owners]
        states = np.array(
            [np.concatenate(u), np.concatenate(v), self.load[index], self.rise[index] / steps]
        )
        widths = np.where(index == len(self.load) - 1, 2 * math.pi, steps)
        model, row = self.model, self.model.rows["displacement"]
        stack = Cells(np.zeros(len(index)), widths, states, owners).stack(model, row)
        while stack:
            cells = stack.pop()
            left, right, bound = cells.bounds(model, row)
            np.maximum.at(self.peaks, cells.owners, np.maximum(left, right))
            cells = cells[bound > self.peaks[cells.owners] * (1 + 1e-12)]
            short = cells.widths <= model.flow.step
            values, _ = cells[short].crests(model, row)
            np.maximum.at(self.peaks, cells.owners[short], values.max(axis=0))
            stack += cells[~short].split(model).batches()
