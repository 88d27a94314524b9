"""The response to evenly spaced samples, as matrix products.

Within a block of samples the response is a fixed linear function of those samples and of the
state at the block's start, so a whole record is one matrix product. Unlike a recursive filter,
this loses nothing to rounding when the period is long.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sdofkit.model.scalars import Array
from sdofkit.numeric.engine.exponential import scan

BLOCK = 32
BLOCKS_IN_CACHE = 512


class Blocks:
    """Several systems under the same samples; the first axis of each array is the system.

    `powers` are the propagators of the carried state over 0 to BLOCK steps. `drive` holds, as two
    columns, the state that one step of a unit load and of a load that rises by 1 gives.
    """

    def __init__(self, samples: Array, powers: Array, drive: Array, initial: Array) -> None:
        self._powers = powers[:, :BLOCK]
        # x[i+1] = A x[i] + leaving * p[i] + arriving * p[i+1]. Carrying x - arriving * p from
        # block to block leaves each block a function of its own samples alone.
        arriving = drive[:, :, 1]
        leaving = drive[:, :, 0] - arriving
        kick = np.einsum("sij,sj->si", powers[:, 1], arriving) + leaving
        later = np.einsum("snij,sj->sni", self._powers, kick)
        self._unit_response = np.concatenate([arriving[:, None], later[:, :-1]], axis=1)

        whole, rest = divmod(len(samples), BLOCK)
        self._inputs = np.zeros((whole + 1, BLOCK + len(initial)))
        self._inputs[:whole, :BLOCK] = samples[: whole * BLOCK].reshape(whole, BLOCK)
        self._inputs[whole, :rest] = samples[whole * BLOCK :]
        to_end = later[:, ::-1].transpose(2, 0, 1).reshape(-1, BLOCK)
        gains = (to_end @ self._inputs[:whole, :BLOCK].T).reshape(len(initial), len(powers), whole)
        first = (initial - arriving * samples[0]).T
        self._starts = scan(powers[:, BLOCK].transpose(1, 2, 0)[..., None], gains, first)
        self._system = -1
        self.padded = len(self._inputs) * BLOCK

    def weights(self, row: Array, direct: float = 0) -> Array:
        """For each system, the matrix that gives `row @ state + direct * sample` over a block."""
        response = np.zeros((len(self._powers), 2 * BLOCK - 1))
        response[:, BLOCK - 1 :] = self._unit_response @ row
        response[:, BLOCK - 1] += direct
        from_samples = sliding_window_view(response, BLOCK, axis=1)[:, ::-1]
        from_state = np.einsum("snij,i->sjn", self._powers, row)
        return np.concatenate([from_samples, from_state], axis=1)

    def inputs(self, system: int) -> Array:
        """A row for each block: its samples, then the state that it starts from."""
        if system != self._system:
            self._inputs[:, BLOCK:] = self._starts[:, system].T
            self._system = system
        return self._inputs

    def fill(self, values: Array, system: int, weights: Array) -> None:
        """Write one system's history into the first `padded` of `values`."""
        inputs, blocks = self.inputs(system), values[: self.padded].reshape(-1, BLOCK)
        for first in range(0, len(inputs), BLOCKS_IN_CACHE):
            rows = slice(first, first + BLOCKS_IN_CACHE)
            np.matmul(inputs[rows], weights[system], out=blocks[rows])
