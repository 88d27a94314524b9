"""Even times that keep their last sample."""

import math
from typing import Any

import numpy as np

from sdofkit.model.scalars import Scalar, is_quantity, number
from sdofkit.model.units import stripped

MAX_SAMPLES = 100_000_000


def time_grid(end: Scalar, dt: Scalar) -> Any:
    """0, dt, 2 dt and so on up to `end`, which rounding never drops as it does in `np.arange`.

    Parameters
    ----------
    end
        The last time, as in s. It is kept if it is a multiple of `dt`.
    dt
        The step, in the same unit.

    Returns
    -------
    array
        The times; a quantity in seconds if `end` and `dt` have units.

    Examples
    --------
    >>> len(time_grid(0.3, 0.1))
    4
    """
    has_units = is_quantity(end) or is_quantity(dt)
    last = number("end", stripped("end", end, "time", has_units), "zero or more")
    step = number("dt", stripped("dt", dt, "time", has_units), "positive")
    if last / step > MAX_SAMPLES:
        raise ValueError(f"That is over {MAX_SAMPLES:,} samples. Use a larger dt.")
    times = np.arange(math.floor(last / step * (1 + 1e-12)) + 1) * step
    return type(dt)(times, "s") if has_units else times
