"""The exact solution of x' = G x, for many states and many spans of time at once.

`scipy.linalg.expm` works through a stack one matrix at a time, and is accurate only relative to
the largest entry. A Taylor series over a short step is accurate in every entry, whatever the
units, and doubling that step reaches any span in a few products shared by all states.
"""

import math

import numpy as np

from sdofkit.model.scalars import Array

# With rate * step <= 1/2, the first term left out is below 1e-17.
TAYLOR_TERMS = 15
CHUNK = 8192
# A load's growing exponential has a state of exactly 0 once it ends; 0 * inf would spoil that.
CEILING = 1e150


class Flow:
    """`rate` bounds G's eigenvalues, and `depth` is its longest chain of integrations."""

    def __init__(self, generator: Array, rate: float, depth: int) -> None:
        self.generator = generator
        self.step = 2.0 ** math.floor(math.log2(0.5 / rate))
        self.depth = depth
        terms = [np.eye(len(generator))]
        for order in range(1, TAYLOR_TERMS + depth):
            terms.append(terms[-1] @ generator * (self.step / order))
        self.series = np.array(terms)
        """Coefficients of exp(G * step * s) as a polynomial in s."""
        change = self.series[:0:-1].sum(axis=0)
        self._doublings = [terms[0] + change]
        self._diagonal_change = change.diagonal()

    def advance(self, states: Array, spans: Array) -> Array:
        """Each column of `states`, its own span later."""
        result = np.empty(states.shape)
        for first in range(0, len(spans), CHUNK):
            chunk = slice(first, first + CHUNK)
            result[:, chunk] = self._advance(states[:, chunk], spans[chunk])
        return result

    def matrices(self, spans: Array) -> Array:
        """exp(G * span) for each span, stacked along the first axis."""
        size = len(self.generator)
        columns = self.advance(np.tile(np.eye(size), len(spans)), np.repeat(spans, size))
        return columns.reshape(size, len(spans), size).swapaxes(0, 1)

    def _advance(self, states: Array, spans: Array) -> Array:
        steps, rest = np.divmod(spans, self.step)
        result = states
        if rest.any():
            for order in range(len(self.series) - 1, 0, -1):
                result = self.generator @ result
                result *= rest / order
                result += states
        for level in range(int(steps.max()).bit_length()):
            steps, odd = np.divmod(steps, 2)
            result = np.where(odd, self._doubling(level) @ result, result)
        return result

    def _doubling(self, level: int) -> Array:
        """exp(G * step * 2**level)."""
        while len(self._doublings) <= level:
            matrix, change = self._doublings[-1], self._diagonal_change
            squared = np.clip(matrix @ matrix, -CEILING, CEILING)
            # A diagonal entry near 1 is tracked by its distance from 1, or a slow decay beside a
            # fast one would be lost to rounding.
            off_diagonal = matrix - np.diag(matrix.diagonal())
            change = change * (2 + change) + (off_diagonal * off_diagonal.T).sum(axis=1)
            near_one = np.abs(change) < 0.5
            np.fill_diagonal(squared, np.where(near_one, 1 + change, squared.diagonal()))
            self._diagonal_change = np.where(near_one, change, squared.diagonal() - 1)
            self._doublings.append(squared)
        return self._doublings[level]


def scan(transitions: Array, gains: Array, first: Array) -> Array:
    """All of x[0] = first, x[i + 1] = transitions[i] @ x[i] + gains[i], with i as the last axis.

    Pairs of steps merge into one, so the work is linear and none of it is a Python loop over
    steps. A `transitions` of length 1 stands for every step. Axes between those of the state and
    the last one hold independent systems.
    """
    states = np.empty((*gains.shape[:-1], gains.shape[-1] + 1))
    states[..., 0], states[..., 1:] = first, gains
    accumulate(transitions, states)
    return states


def accumulate(transitions: Array, states: Array) -> None:
    """`scan` in place, where `states` holds the first state and then the gains."""
    count = states.shape[-1] - 1
    if count == 0:
        return
    paired = count - count % 2
    if transitions.shape[-1] == 1:
        leading = early = late = transitions
    else:
        leading = transitions[..., ::2]
        early, late = transitions[..., :paired:2], transitions[..., 1::2]
    states[..., 2::2] += _times(late, states[..., 1:paired:2])
    accumulate(np.einsum("ij...,jk...->ik...", late, early), states[..., ::2])
    states[..., 1::2] += _times(leading, states[..., :count:2])


def _times(matrices: Array, vectors: Array) -> Array:
    return np.einsum("ij...,j...->i...", matrices, vectors)
