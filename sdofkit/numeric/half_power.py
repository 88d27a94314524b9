"""Damping from the width of a measured resonance."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.ndimage import median_filter

from sdofkit.model.scalars import Array, require_same_length, series, warn
from sdofkit.model.units import magnitudes
from sdofkit.numeric.fit_decay import MEDIAN_TO_DEVIATION, POOR_MISFIT, PoorFitWarning

HARMLESS_NOISE, MOST_NOISE = 0.03, 0.17
TO_AMPLITUDE: dict[str, Callable[[Array], Array]] = {
    "amplitude": lambda readings: readings,
    "power": lambda readings: np.sqrt(np.maximum(readings, 0)),
    "decibels": lambda readings: 10 ** (np.clip(readings, -3000, 3000) / 20),
}


@dataclass(frozen=True)
class HalfPower:
    """A resonance and its half-power band. Frequencies are numbers in the sweep's own unit.

    Attributes
    ----------
    damping_ratio
        (upper - lower) / (upper + lower), which is right for light damping.
    peak_frequency, peak_amplitude
        The top of the fitted curve: an amplitude, even if the readings were powers or decibels.
    lower, upper
        The frequencies at which the amplitude is 1/sqrt(2) of that.

    Examples
    --------
    >>> f = np.linspace(4, 6, 41)
    >>> round(half_power(f, 1 / np.hypot(1 - (f / 5) ** 2, 0.06 * f / 5)).lower, 3)
    4.843
    """

    damping_ratio: float
    peak_frequency: float
    peak_amplitude: float
    lower: float
    upper: float


def half_power(frequencies: Any, amplitudes: Any, *, scale: str = "amplitude") -> HalfPower:
    """Damping from a measured sweep, by the width of its highest resonance.

    Near a resonance 1/amplitude² is a parabola in frequency². One is fitted to the readings
    around the peak, so neither noise nor a top that falls between readings misleads the estimate.

    Parameters
    ----------
    frequencies
        The forcing frequencies, in any order and any one unit.
    amplitudes
        The steady response at each, in any one unit.
    scale
        What those readings are: "amplitude", "power" (its square, as in a power spectrum) or
        "decibels" (20 log10 of it).

    Returns
    -------
    HalfPower
        `damping_ratio`, `peak_frequency`, `peak_amplitude`, `lower` and `upper`.

    Warns
    -----
    PoorFitWarning
        If the readings look like noise, like more than one mode, or like those of another `scale`.

    Examples
    --------
    >>> f = np.linspace(4, 6, 41)
    >>> power = 1 / ((1 - (f / 5) ** 2) ** 2 + (0.06 * f / 5) ** 2)
    >>> round(half_power(f, power, scale="power").damping_ratio, 3)
    0.03
    """
    if scale not in TO_AMPLITUDE:
        raise ValueError(f"scale is {scale!r}; choose from {', '.join(map(repr, TO_AMPLITUDE))}.")
    f = series("frequencies", magnitudes("frequencies", frequencies), "zero or more")
    readings = TO_AMPLITUDE[scale](series("amplitudes", magnitudes("amplitudes", amplitudes)))
    require_same_length(frequencies=f, amplitudes=readings)
    if readings.max() <= 0 or readings.min() < -0.25 * readings.max():
        fault = (
            "No amplitude is positive" if readings.max() <= 0 else "Some amplitudes are negative"
        )
        raise ValueError(f"{fault}. If the readings are in decibels, give scale='decibels'.")
    order = np.argsort(f)
    f, readings = f[order], readings[order]
    a, noise = _smoothed(readings)
    top = int(np.argmax(a))
    level = a[top] / math.sqrt(2)
    if noise > MOST_NOISE:
        raise ValueError("No resonance stands out from the noise. Average several sweeps.")
    for side, flank in (("below", a[: top + 1]), ("above", a[top:])):
        if flank.min() >= level:
            raise ValueError(
                f"The sweep never falls to 1/sqrt(2) of its peak {side} {f[top]:g}. Extend it; "
                "above a damping ratio of about 0.38 there is no lower half-power point. If the "
                "readings are in decibels, give scale='decibels'."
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
    if _is_jagged(readings):
        doubt = "This sweep looks like noise, not a resonance. Plot it, and average several sweeps."
    elif scale == "amplitude" and (likely := _other_scale(f, a)):
        doubt = (
            f"These readings have the shape of a resonance in {likely}, not in amplitude. If they "
            f"are, the damping ratio is wrong: give scale={likely!r}."
        )
    elif scatter > math.hypot(POOR_MISFIT, 1.5 * noise):
        doubt = (
            f"One resonance fits this sweep badly: the readings near {f[top]:g} are "
            f"{100 * scatter:.0f} % off. Plot it, and look for a second mode, clipping or noise."
        )
    else:
        return band
    warn(doubt, PoorFitWarning)
    return band


def _is_jagged(a: Array) -> bool:
    """Whether neighbours differ as much as any two readings do, in more than one rise and fall."""
    steps = np.diff(a)
    return bool(np.mean(steps**2) > 0.9 * np.var(a) and np.abs(steps).sum() > 2.5 * np.ptp(a))


def _other_scale(f: Array, a: Array) -> str | None:
    """The scale on which the peak, flanks included, is far more like one resonance, if any is."""
    wide = _around_top(a, 0.15)
    used = (a[wide] > 0) & (f[wide] > 0)
    f, a = f[wide][used], a[wide][used]
    top, scatters = np.argmax(a), {}
    for scale, convert in TO_AMPLITUDE.items():
        y = convert(a)
        if y.min() > 1e-6 * y[top]:
            # Each is judged by the readings themselves, whatever it does to their noise.
            stretch = 1e-6 * y[top] / np.maximum(convert(a + 1e-6 * a[top]) - y, 1e-300)
            scatters[scale] = min(_fitted(f, y, f[top], y[top], p, stretch)[1] for p in (2, -2))
    best = min(scatters, key=scatters.__getitem__, default="amplitude")
    # Few readings can favour another shape by chance, and so must favour it by more.
    factor = 1.5 + 30 / max(len(a) - 4, 1) ** 1.5
    better = len(a) > 5 and scatters.get("amplitude", 0) > max(factor * scatters.get(best, 0), 2e-3)
    return best if better else None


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
    f: Array, a: Array, near: float, height: float, power: int, stretch: Any = 1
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
    scatter = math.sqrt(np.mean((stretch * (y - fitted)) ** 2))
    return HalfPower(ratio, peak, float(height / least**0.5), lower, upper), scatter
