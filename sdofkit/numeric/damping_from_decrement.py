"""From the logarithmic decrement to the damping ratio."""

import math

from sdofkit.model.scalars import number


def damping_from_decrement(decrement: float) -> float:
    """Damping ratio from the logarithmic decrement per cycle, with no small-damping assumption.

    Parameters
    ----------
    decrement
        The natural logarithm of one peak over the next.

    Returns
    -------
    float
        The share of critical damping, from 0 to 1.

    Examples
    --------
    >>> round(damping_from_decrement(math.log(8) / 2), 4)
    0.1633
    """
    decrement = number("decrement", decrement, "zero or more")
    return decrement / math.hypot(2 * math.pi, decrement)
