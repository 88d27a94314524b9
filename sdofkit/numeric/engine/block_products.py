"""The response to evenly spaced samples, as matrix products.

Within a block of samples the response is a fixed linear function of those samples and of the
state at the block's start, so a whole record is one matrix product. Unlike a recursive filter,
this loses nothing to rounding when the period is long.
"""

import numpy as np

from sdofkit.model.scalars import Array
from sdofkit.numeric.engine.exponential import accumulate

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
        later = np.einsum("snij,sj->isn", self._powers, kick)
        self._unit_response = np.concatenate([arriving.T[..., None], later[..., :-1]], axis=2)
        # Where each entry of a block's matrix stands among the weights. The last weight is 0.
        lags = np.arange(BLOCK) - np.arange(BLOCK)[:, None]
        from_state = BLOCK + np.arange(len(initial) * BLOCK).reshape(-1, BLOCK)
        self._layout = np.vstack([np.where(lags < 0, -1, lags), from_state])

        whole = len(samples) // BLOCK
        self._samples, self.padded = samples, (whole + 1) * BLOCK
        to_end = later[..., ::-1].swapaxes(1, 2).copy()
        starts = np.empty((len(initial), whole + 1, len(powers)))
        starts[:, 0] = (initial - arriving * samples[0]).T
        np.matmul(samples[: whole * BLOCK].reshape(whole, BLOCK), to_end, out=starts[:, 1:])
        self._starts = starts.swapaxes(1, 2)
        accumulate(powers[:, BLOCK].transpose(1, 2, 0).copy()[..., None], self._starts)
        self._inputs = np.zeros((min(whole + 1, BLOCKS_IN_CACHE), BLOCK + len(initial)))
        """A row for each block from `_held` on: its samples, then the state that it starts from."""
        self._held = -1

    def weights(self, row: Array, direct: float = 0) -> Array:
        """For each system, what `fill` needs to give `row @ state + direct * sample`."""
        response = np.einsum("i,isn->sn", row, self._unit_response)
        response[:, 0] += direct
        from_state = np.einsum("snij,i->jsn", self._powers, row)
        return np.hstack([response, *from_state, np.zeros((len(response), 1))])

    def fill(self, values: Array, system: int, weights: Array) -> None:
        """Write one system's history into the first `padded` of `values`."""
        blocks, matrix = values[: self.padded].reshape(-1, BLOCK), weights[system][self._layout]
        for first in range(0, len(blocks), BLOCKS_IN_CACHE):
            some = blocks[first : first + BLOCKS_IN_CACHE]
            if first != self._held:
                self._hold(first)
            inputs = self._inputs[: len(some)]
            inputs[:, BLOCK:].T[:] = self._starts[:, system, first : first + len(some)]
            np.matmul(inputs, matrix, out=some)

    def _hold(self, first: int) -> None:
        samples = self._samples[first * BLOCK : (first + BLOCKS_IN_CACHE) * BLOCK]
        if len(samples) < BLOCKS_IN_CACHE * BLOCK:
            samples = np.append(samples, np.zeros(BLOCK - len(samples) % BLOCK))
        self._inputs[: len(samples) // BLOCK, :BLOCK] = samples.reshape(-1, BLOCK)
        self._held = first

    def last_states(self) -> Array:
        """Each system's state at the last sample, one to a column."""
        block, offset = divmod(len(self._samples) - 1, BLOCK)
        forced = self._unit_response[..., offset::-1] @ self._samples[block * BLOCK :]
        return forced + np.einsum("sij,js->is", self._powers[:, offset], self._starts[..., block])
