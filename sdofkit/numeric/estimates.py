"""The two classical estimates of damping: from a decay's peaks, and from a resonance's width."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdofkit.model.scalars import Array, number, require_same_length, series


def log_decrement(first_peak: float, later_peak: float, cycles: float = 1) -> float:
    """The logarithmic decrement per cycle, from two peaks that are `cycles` apart."""
    first = number("first_peak", first_peak, "positive")
    later = number("later_peak", later_peak, "positive")
    if later > first:
        raise ValueError(
            f"later_peak ({later:g}) is above first_peak ({first:g}): that is no decay."
        )
    return math.log(first / later) / number("cycles", cycles, "positive")


def damping_from_decrement(decrement: float) -> float:
    """Damping ratio from the logarithmic decrement per cycle, with no small-damping assumption.

    >>> round(damping_from_decrement(log_decrement(8, 1, cycles=2)), 4)
    0.1633
    """
    decrement = number("decrement", decrement, "zero or more")
    return decrement / math.hypot(2 * math.pi, decrement)


@dataclass(frozen=True)
class HalfPower:
    """Frequencies are in the unit that the sweep's were."""

    damping_ratio: float
    """(upper - lower) / (upper + lower), which is right for light damping."""
    peak_frequency: float
    peak_amplitude: float
    lower: float
    upper: float


def half_power(frequencies: Any, amplitudes: Any) -> HalfPower:
    """Damping from a measured sweep, in any order, by the width of its highest resonance.

    Near a resonance 1/amplitude**2 is a parabola in frequency**2. One is fitted to the readings
    around the peak, so neither noise nor a top that falls between readings misleads the estimate.
    """
    f, a = series("frequencies", frequencies, "zero or more"), series("amplitudes", amplitudes)
    require_same_length(frequencies=f, amplitudes=a)
    order = np.argsort(f)
    f, a = f[order], a[order]
    top = int(np.argmax(a))
    if a[top] <= 0:
        raise ValueError("No amplitude is positive. Give amplitudes themselves, not decibels.")
    level = a[top] / math.sqrt(2)
    for side, readings in (("below", a[: top + 1]), ("above", a[top:])):
        if readings.min() >= level:
            raise ValueError(
                f"The sweep never falls to 1/sqrt(2) of its peak {side} {f[top]:g}. Extend it; "
                "above a damping ratio of about 0.38 there is no lower half-power point."
            )
    low = np.flatnonzero(a < 0.55 * a[top])
    near = slice(low[low < top].max(initial=0), low[low > top].min(initial=len(a) - 1) + 1)
    if len(set(f[a >= level])) < 2:
        raise ValueError(
            f"Only one reading is above the half-power level. Take finer steps near {f[top]:g}."
        )
    return _fitted(f[near], a[near], f[top], a[top])


def _fitted(f: Array, a: Array, near: float, height: float) -> HalfPower:
    x, y = (f[a > 0] / near) ** 2 - 1, a[a > 0] / height
    fitted = y
    for _ in range(3):  # an error in y is one of 2/y**3 in 1/y**2; weigh by the fit, not the noise
        constant, slope, curvature = np.polynomial.polynomial.polyfit(x, y**-2, 2, w=fitted**3)
        inverse = constant + slope * x + curvature * x**2
        fitted = np.where(inverse > 0, inverse, y**-2) ** -0.5
    centre = -slope / (2 * curvature)
    least = constant + slope * centre / 2
    if curvature <= 0 or least <= 0 or 1 + centre <= math.sqrt(least / curvature):
        raise ValueError(f"The readings near {near:g} do not have the shape of one resonance.")
    half = math.sqrt(least / curvature)
    lower, peak, upper = (float(near) * math.sqrt(1 + centre + d) for d in (-half, 0, half))
    return HalfPower(
        (upper - lower) / (upper + lower), peak, float(height / least**0.5), lower, upper
    )
