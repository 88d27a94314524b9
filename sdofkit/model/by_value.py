"""Equality for results that hold arrays, which a dataclass's own `==` cannot compare."""

from dataclasses import fields
from typing import Any

import numpy as np

from sdofkit.model.scalars import is_quantity


class ByValue:
    """A base for frozen dataclasses with `eq=False`: equal if their fields are."""

    def __eq__(self: Any, other: Any) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        names = (field.name for field in fields(self) if field.compare)
        return all(_same(getattr(self, name), getattr(other, name)) for name in names)

    def __hash__(self) -> int:
        return hash(type(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in state.values():
            if isinstance(value, np.ndarray):  # pickle forgets that it was read-only
                value.flags.writeable = False
        vars(self).update(state)


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray) or is_quantity(one):
        return np.shape(one) == np.shape(other) and bool(np.all(one == other))
    return bool(one == other)
