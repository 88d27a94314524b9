"""The fast path of `solve`: one evenly sampled load, reported at its own instants."""

import numpy as np

from sdofkit.model.pieces import Polyline
from sdofkit.model.scalars import SAME_INSTANT, Array
from sdofkit.numeric.engine.block_products import BLOCK, Blocks
from sdofkit.numeric.engine.exponential import CHUNK
from sdofkit.numeric.engine.state_space import StateSpace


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
    for first in range(0, count, CHUNK):  # in pieces that stay in the processor's cache
        asked = times[first : min(first + CHUNK, count)]
        own = np.arange(first, first + len(asked), dtype=float) * record.spacing
        if not np.array_equal(own, asked) and (np.abs(own - asked) > SAME_INSTANT * own).any():
            return False
    return not record.ends_at(times[count : count + 1]).any()


class SampledMotion:
    def __init__(self, model: StateSpace, record: Polyline, times: Array) -> None:
        self.model, self.times = model, times
        self.count = min(len(times), len(record.values))
        carried, dt = model.carried, float(record.spacing)
        propagators = model.flow.matrices(np.arange(BLOCK + 1.0) * dt)[None, :, :carried]
        powers, drive = propagators[..., :carried], propagators[:, 1, :, carried:] / [1, dt]
        self.blocks = Blocks(record.values[: self.count], powers, drive, model.initial)

        block, offset = divmod(self.count - 1, BLOCK)
        last = np.zeros((model.size, len(times) - self.count))
        for index, row in enumerate(np.eye(carried)):
            last[index] = self.blocks.inputs(0)[block] @ self.blocks.weights(row)[0, :, offset]
        self.free = model.flow.advance(last, times[self.count :] - times[self.count - 1])

    def values(self, row: Array) -> Array:
        carried = self.model.carried
        values = np.empty(max(self.blocks.padded, len(self.times)))
        self.blocks.fill(values, 0, self.blocks.weights(row[:carried], row[carried]))
        values[self.count : len(self.times)] = row @ self.free
        return values[: len(self.times)]
