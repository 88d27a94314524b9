"""The fast path: one evenly sampled load, reported at its own instants.

Within a block of samples the response is a fixed linear function of those samples and of the
state at the block's start, so a whole record is one matrix product.
"""

import numpy as np

from sdofkit.model.parts import Polyline
from sdofkit.model.scalars import SAME_INSTANT, Array
from sdofkit.numeric.flow import scan
from sdofkit.numeric.state_space import StateSpace

BLOCK = 32
LAG = np.arange(BLOCK) - np.arange(BLOCK)[:, None]
"""How many steps the output in each column comes after the sample in each row."""


def even_record(model: StateSpace) -> Polyline | None:
    """The load, if it is a single evenly sampled force or support acceleration from t = 0."""
    if len(model.parts) == 1:
        action, part = model.parts[0]
        if isinstance(part, Polyline) and part.dt and not part.start:
            return None if action == "support displacement" else part
    return None


def follows(times: Array, record: Polyline) -> bool:
    """Whether `times` are the record's instants for as long as both last, and later after that."""
    count = min(len(times), len(record.values))
    own, asked = record.corners[:count], times[:count]
    if record.ends_at(times[count : count + 1]).any():
        return False
    return np.array_equal(own, asked) or bool(np.all(np.abs(own - asked) <= SAME_INSTANT * own))


class SampledMotion:
    def __init__(self, model: StateSpace, record: Polyline, times: Array) -> None:
        self.model, self.times = model, times
        self.count = min(len(times), len(record.values))
        samples, carried, dt = record.values[: self.count], model.carried, record.corners[1]
        propagators = model.flow.matrices(np.arange(BLOCK + 1) * dt)[:, :carried]
        self.powers = propagators[:, :, :carried]

        # x[i+1] = A x[i] + leaving * p[i] + arriving * p[i+1]. Carrying x - arriving * p from
        # block to block leaves each block a function of its own samples alone.
        arriving = propagators[1, :, carried + 1] / dt
        leaving = propagators[1, :, carried] - arriving
        later = self.powers[:BLOCK] @ (self.powers[1] @ arriving + leaving)
        self.unit_response = np.vstack([arriving, later])

        whole, rest = divmod(self.count, BLOCK)
        self.blocks = np.zeros((whole + 1, BLOCK + carried))
        self.blocks[:whole, :BLOCK] = samples[: whole * BLOCK].reshape(whole, BLOCK)
        self.blocks[whole, :rest] = samples[whole * BLOCK :]
        gains = later[::-1].T @ self.blocks[:whole, :BLOCK].T
        first = model.initial - arriving * samples[0]
        self.blocks[:, BLOCK:] = scan(self.powers[BLOCK][..., None], gains, first).T

        block, offset = divmod(self.count - 1, BLOCK)
        last = np.zeros((model.size, len(times) - self.count))
        for index, row in enumerate(np.eye(model.size)[:carried]):
            last[index] = self.blocks[block] @ self._weights(row)[:, offset]
        self.free = model.flow.advance(last, times[self.count :] - times[self.count - 1])

    def _weights(self, row: Array) -> Array:
        carried = self.model.carried
        response = self.unit_response @ row[:carried]
        response[0] += row[carried]
        from_samples = np.where(LAG >= 0, response[LAG], 0)
        return np.vstack([from_samples, (row[:carried] @ self.powers[:BLOCK]).T])

    def values(self, row: Array) -> Array:
        padded = len(self.blocks) * BLOCK
        values = np.empty(max(padded, len(self.times)))
        np.matmul(self.blocks, self._weights(row), out=values[:padded].reshape(-1, BLOCK))
        values[self.count : len(self.times)] = row @ self.free
        return values[: len(self.times)]
