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
    one_step, peaks = model.flow.matrices(steps)[:, :2], np.empty(len(steps))
    blocks = _blocks(one_step, samples, steps)
    weights, buffers = blocks.weights(np.array([1.0, 0.0])), np.empty((2, blocks.padded))
    u, sizes = buffers[:, : len(samples)]
    search = _Search(model, blocks, one_step, samples, steps, peaks) if continuous else None
    for system in range(len(steps)):
        blocks.fill(buffers[0], system, weights)
        peaks[system] = sizes[np.abs(u, out=sizes).argmax()]
        if search:
            search.consider(system, u, sizes)
    if search:
        search.finish()
    return peaks


def _blocks(one_step: Array, samples: Array, steps: Array) -> Blocks:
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

    def __init__(
        self,
        model: StateSpace,
        blocks: Blocks,
        one_step: Array,
        samples: Array,
        steps: Array,
        peaks: Array,
    ) -> None:
        self.model, self.blocks, self.steps, self.peaks = model, blocks, steps, peaks
        self.one_step = np.ascontiguousarray(one_step.transpose(1, 2, 0))
        self.load, self.rise = samples[:-1], np.diff(samples)
        self.reach = np.maximum(np.abs(self.load), np.abs(samples[1:]))
        self.ground_peak = self.reach.max()
        self.for_velocity = blocks.weights(np.array([0.0, 1.0]))
        self.found: list[tuple[int, np.ndarray, Array, Array]] = []
        """A system, its steps in question, u at their starts, and u at their ends (v at their
        starts, if they are coarse)."""
        self.waiting = 0

    def consider(self, system: int, u: Array, sizes: Array) -> None:
        step, sampled = self.steps[system], self.peaks[system]
        if step < COARSE_STEP:
            # At a crest v = 0, and |u''| <= peak + ground peak, so the nearest sample is this high.
            high = sizes > sampled - step**2 / 8 * (sampled + self.ground_peak)
            high, other = high[:-1] | high[1:], u[1:]
        else:
            self.blocks.fill(other := np.empty(self.blocks.padded), system, self.for_velocity)
            # The motion is the load, a lag behind it, and a free vibration that only loses energy.
            slope = self.rise / step
            lag = 2 * self.model.zeta * slope
            swing = np.sqrt((u[:-1] - self.load + lag) ** 2 + (other[: len(slope)] - slope) ** 2)
            high = swing + self.reach + np.abs(lag) > sampled
        index = high.nonzero()[0]
        self.found.append((system, index, u[index], other[index]))
        self.waiting += len(index)
        if self.waiting > BATCH:
            self._refine(*self._sifted())

    def finish(self) -> None:
        """After the last sample comes one more cell, of free vibration."""
        last = self.blocks.last_states()
        lively = np.flatnonzero(np.hypot(*last) > self.peaks)
        free = np.vstack([last, 0 * last])[:, lively]
        cells = [(np.full(len(lively), 2 * math.pi), free, lively)]
        cells += [self._sifted()] if self.found else []
        self._refine(*map(np.hstack, zip(*cells, strict=True)))

    def _sifted(self) -> tuple[Array, Array, np.ndarray]:
        """The widths, states and systems of the steps found, less those that a cubic rules out."""
        systems, *columns = zip(*self.found, strict=True)
        self.found, self.waiting = [], 0
        owners = np.repeat(systems, list(map(len, columns[0])))
        index, u, other = map(np.concatenate, columns)
        h, (to_u, to_v) = self.steps[owners], self.one_step.take(owners, axis=2)
        states = np.array([u, 0 * u, self.load[index], self.rise[index] / h])
        # Over less than half a cycle, u at both ends fixes the motion. So v needs no history.
        coasted, fine = (to_u * states).sum(axis=0), h < COARSE_STEP
        states[1] = np.divide(other - coasted, to_u[1], out=other, where=fine)
        u_end, v_end = coasted + to_u[1] * states[1], (to_v * states).sum(axis=0)
        # The cubic with the same ends and slopes lies among its Bezier points, and errs by
        # h**4 / 384 of the fourth derivative at most, which is a free vibration.
        inner = np.maximum(np.abs(u + h / 3 * states[1]), np.abs(u_end - h / 3 * v_end))
        cubic = np.maximum(inner, np.maximum(np.abs(u), np.abs(u_end)))
        fourth = np.hypot(*np.linalg.matrix_power(self.model.generator, 4)[:2] @ states)
        kept = cubic + (h * h) ** 2 / 384 * fourth > self.peaks[owners]
        return h[kept], states[:, kept], owners[kept]

    def _refine(self, widths: Array, states: Array, owners: np.ndarray) -> None:
        model, row = self.model, self.model.rows["displacement"]
        stack = Cells(np.zeros(len(owners)), widths, states, owners).stack(model, row)
        while stack:
            cells = stack.pop()
            left, right, bound = cells.bounds(model, row)
            np.maximum.at(self.peaks, cells.owners, np.maximum(left, right))
            cells = cells[bound > self.peaks[cells.owners] * (1 + 1e-12)]
            short = cells.widths <= model.flow.step
            values, _ = cells[short].crests(model, row)
            np.maximum.at(self.peaks, cells.owners[short], values.max(axis=0))
            stack += cells[~short].split(model).batches()
