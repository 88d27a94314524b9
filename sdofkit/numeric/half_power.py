"""Damping from the width of a measured resonance."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.ndimage import median_filter

from sdofkit.model.scalars import Array, require_same_length, series
from sdofkit.model.units import magnitudes
from sdofkit.numeric.fit_decay import MEDIAN_TO_DEVIATION, POOR_MISFIT, PoorFitWarning

HARMLESS_NOISE, MOST_NOISE = 0.03, 0.17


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
    f = series("frequencies", magnitudes("frequencies", frequencies), "zero or more")
    readings = series("amplitudes", magnitudes("amplitudes", amplitudes))
    require_same_length(frequencies=f, amplitudes=readings)
    if readings.max() <= 0 or readings.min() < -0.25 * readings.max():
        fault = (
            "No amplitude is positive" if readings.max() <= 0 else "Some amplitudes are negative"
        )
        raise ValueError(f"{fault}. Give amplitudes themselves, not decibels.")
    order = np.argsort(f)
    f, (a, noise) = f[order], _smoothed(readings[order])
    top = int(np.argmax(a))
    level = a[top] / math.sqrt(2)
    if noise > MOST_NOISE:
        raise ValueError("No resonance stands out from the noise. Average several sweeps.")
    for side, flank in (("below", a[: top + 1]), ("above", a[top:])):
        if flank.min() >= level:
            raise ValueError(
                f"The sweep never falls to 1/sqrt(2) of its peak {side} {f[top]:g}. Extend it; "
                "above a damping ratio of about 0.38 there is no lower half-power point."
            )
    near = _around_top(a, 0.55)
    if len(set(f[near][a[near] >= level])) < 2:
        raise ValueError(
            f"Only one reading is above the half-power level. Take finer steps near {f[top]:g}."
        )
    used = (a[near] > 0) & (f[near] > 0)
    fits = [_fitted(f[near][used], a[near][used], f[top], a[top], power) for power in (2, -2)]
    # An acceleration's curve is a displacement's mirrored: a parabola in 1/frequency**2.
    band, scatter = fits[bool(used.sum() > 5 and 2 * fits[1][1] < fits[0][1])]
    if band is None:
        raise ValueError(f"The readings near {f[top]:g} do not have the shape of one resonance.")
    if scatter > math.hypot(POOR_MISFIT, 1.5 * noise):
        warnings.warn(
            f"One resonance fits this sweep badly: the readings near {f[top]:g} are "
            f"{100 * scatter:.0f} % off. Plot it, and look for a second mode, clipping or noise.",
            PoorFitWarning,
            stacklevel=2,
        )
    return band


def _around_top(a: Array, share: float) -> slice:
    """From the highest reading as far as the first on each side that is below `share` of it."""
    top = int(np.argmax(a))
    low = np.flatnonzero(a < share * a[top])
    return slice(low[low < top].max(initial=0), low[low > top].min(initial=len(a) - 1) + 1)


def _smoothed(a: Array) -> tuple[Array, float]:
    """A running median, lest a stray high or low reading pass for a narrow peak, and its noise.

    It is no wider than the noise needs, nor than a third of the peak. Noise is relative.
    """
    high = a[1:-1] >= 0.5 * a.max()
    if high.sum() < 12:
        return a, 0.0
    kinks = np.abs(np.diff(a, 2)[high] / a[1:-1][high])
    noise = float(MEDIAN_TO_DEVIATION * np.median(kinks) / math.sqrt(6))
    count = int((noise / HARMLESS_NOISE) ** 2) | 1
    while count > 1:
        smooth = median_filter(a, count, mode="mirror")
        if 3 * count <= len(smooth[_around_top(smooth, 0.7)]) < 0.9 * len(a):
            return smooth, 1.25 * noise / math.sqrt(count)
        count = count * 2 // 3 - 1 | 1
    return a, noise


def _fitted(
    f: Array, a: Array, near: float, height: float, power: int
) -> tuple[HalfPower | None, float]:
    """The band from a parabola in frequency**power, and the readings' scatter about it."""
    if len(set(f)) < 3:
        return None, math.inf
    x, y = (f / near) ** power - 1, a / height
    fitted = y
    for _ in range(3):  # an error in y is one of 2/y**3 in 1/y**2; weigh by the fit, not the noise
        weighted = np.vander(x / np.ptp(x), 3, increasing=True) * fitted[:, None] ** 3
        found = np.linalg.lstsq(weighted, fitted**3 / y**2)[0]
        constant, slope, curvature = found / np.ptp(x) ** np.arange(3)
        inverse = constant + slope * x + curvature * x**2
        fitted = np.where(inverse > 0, inverse, y**-2) ** -0.5
    if curvature <= 0:
        return None, math.inf
    centre = -slope / (2 * curvature)
    least = constant + slope * centre / 2
    if least <= 0 or 1 + centre <= (half := math.sqrt(least / curvature)):
        return None, math.inf
    lower, peak, upper = sorted(
        float(near * (1 + centre + side) ** (1 / power)) for side in (-half, 0, half)
    )
    ratio = (upper - lower) / (upper + lower)
    scatter = math.sqrt(np.mean((y - fitted) ** 2))
    return HalfPower(ratio, peak, float(height / least**0.5), lower, upper), scatter
