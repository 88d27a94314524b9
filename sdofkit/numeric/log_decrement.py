"""The logarithmic decrement, from two peaks of a decay."""

import math

from sdofkit.model.scalars import number


def log_decrement(first_peak: float, later_peak: float, cycles: float = 1) -> float:
    """The logarithmic decrement per cycle, from two peaks that are `cycles` apart."""
    first = number("first_peak", first_peak, "positive")
    later = number("later_peak", later_peak, "positive")
    if later > first:
        raise ValueError(
            f"later_peak ({later:g}) is above first_peak ({first:g}): that is no decay."
        )
    return math.log(first / later) / number("cycles", cycles, "positive")
