"""From the logarithmic decrement to the damping ratio."""

import math

from sdofkit.model.scalars import number


def damping_from_decrement(decrement: float) -> float:
    """Damping ratio from the logarithmic decrement per cycle, with no small-damping assumption.

    >>> round(damping_from_decrement(math.log(8) / 2), 4)
    0.1633
    """
    decrement = number("decrement", decrement, "zero or more")
    return decrement / math.hypot(2 * math.pi, decrement)
