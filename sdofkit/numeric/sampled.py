"""The fast path of `solve`: one evenly sampled load, reported at its own instants."""

import numpy as np

from sdofkit.model.parts import Polyline
from sdofkit.model.scalars import SAME_INSTANT, Array
from sdofkit.numeric.blocks import BLOCK, Blocks
from sdofkit.numeric.state_space import StateSpace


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
        carried, dt = model.carried, record.corners[1]
        propagators = model.flow.matrices(np.arange(BLOCK + 1) * dt)[None, :, :carried]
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
