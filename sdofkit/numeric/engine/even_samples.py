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
    within = np.arange(min(count, CHUNK), dtype=float)
    for first in range(0, count, CHUNK):  # in pieces that stay in the processor's cache
        asked = times[first : min(first + CHUNK, count)]
        own = (within[: len(asked)] + first) * record.spacing
        if (own != asked).any() and (np.abs(own - asked) > SAME_INSTANT * own).any():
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

        last = np.zeros((model.size, len(times) - self.count))
        last[:carried] = self.blocks.last_states()
        self.free = model.flow.advance(last, times[self.count :] - times[self.count - 1])
        self._spare: list[Array] = []

    def values(self, row: Array) -> Array:
        if not self._spare:
            # Each large allocation costs hundreds of page faults, and a row that is never written
            # costs none: so u, v and a share one.
            self._spare = list(np.empty((3, max(self.blocks.padded, len(self.times)))))
        carried, values = self.model.carried, self._spare.pop(0)
        self.blocks.fill(values, 0, self.blocks.weights(row[:carried], row[carried]))
        values[self.count : len(self.times)] = row @ self.free
        return values[: len(self.times)]
