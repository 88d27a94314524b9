"""The logarithmic decrement, from two peaks of a decay."""

import math

from sdofkit.model.scalars import Scalar, is_quantity, number
from sdofkit.model.units import magnitudes, mixed


def log_decrement(first_peak: Scalar, later_peak: Scalar, cycles: float = 1) -> float:
    """The logarithmic decrement per cycle, from two peaks of a free decay.

    Parameters
    ----------
    first_peak, later_peak
        Their heights above the position of rest, in one unit or as quantities.
    cycles
        How many cycles apart they are.

    Returns
    -------
    float
        ln(first_peak / later_peak) / cycles.

    Examples
    --------
    >>> round(log_decrement(8, 1, cycles=2), 4)
    1.0397
    """
    if is_quantity(first_peak) != is_quantity(later_peak):
        raise mixed("One peak has a unit and the other has none")
    if is_quantity(first_peak):
        first_peak, later_peak = magnitudes("The pair of peaks", [first_peak, later_peak])
    first = number("first_peak", first_peak, "positive")
    later = number("later_peak", later_peak, "positive")
    if later > first:
        raise ValueError(
            f"later_peak ({later:g}) is above first_peak ({first:g}): that is no decay."
        )
    return math.log(first / later) / number("cycles", cycles, "positive")
