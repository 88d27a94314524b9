"""Frequency and damping from a measured free decay."""

import math
import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.ndimage import median_filter
from scipy.optimize import least_squares

from sdofkit.model.scalars import Array, instants, require_same_length, series
from sdofkit.model.units import magnitudes, seconds

if TYPE_CHECKING:
    from sdofkit.display.figures import CourseFigure

FEWEST_SAMPLES = 12
POOR_MISFIT = 0.06
SIGNIFICANT = 4
"""Standard errors by which a decay must differ from none."""
MEDIAN_TO_DEVIATION = 1.4826
"""Normal noise's standard deviation over its median magnitude, which stray readings do not move."""


class PoorFitWarning(UserWarning):
    """The readings are not those of one viscously damped oscillator."""


@dataclass(frozen=True, eq=False, repr=False)
class DecayFit:
    """Each `..._error` is a standard error, which supposes independent noise and a good fit."""

    damping_ratio: float
    damping_ratio_error: float
    frequency_hz: float
    """The natural frequency. The signal itself oscillates at `damped_frequency_hz`."""
    frequency_hz_error: float
    offset: float
    start: float
    """The time from which the signal was fitted."""
    misfit: float
    """What neither the model nor noise explains, over the motion itself, in root mean square."""
    time: Array = field(repr=False)
    values: Array = field(repr=False)
    fitted: Array = field(repr=False)
    """The model at the times from `start` on."""

    @property
    def damped_frequency_hz(self) -> float:
        return self.frequency_hz * math.sqrt(1 - self.damping_ratio**2)

    @property
    def fits_well(self) -> bool:
        return self.misfit <= POOR_MISFIT

    def plot(self, *, label: str = "signal", alt: str | None = None) -> "CourseFigure":
        """The signal, the fit, and what is left over. `label` names the signal and its unit."""
        from sdofkit.display.signal_plots import plot_decay_fit

        return plot_decay_fit(self, label, alt)

    def __repr__(self) -> str:
        verdict = "" if self.fits_well else f"; a poor fit, {100 * self.misfit:.0f} % unexplained"
        return (
            f"<DecayFit: damping ratio {self.damping_ratio:.4g} ± {self.damping_ratio_error:.1g}, "
            f"{self.frequency_hz:.5g} ± {self.frequency_hz_error:.1g} Hz{verdict}>"
        )


def fit_decay(time: Any, values: Any) -> DecayFit:
    """Least-squares fit of an offset plus a decaying sinusoid. Time is in seconds.

    The fit starts where the signal first swings back through its middle after its largest
    excursion, which leaves out a quiet lead-in, a pull and a blow alike.
    """
    time = instants("times", seconds("time", time), "any")
    values = series("values", magnitudes("values", values))
    require_same_length(time=time, values=values)
    first = _release(values)
    if (
        len(values) - first < FEWEST_SAMPLES
        or time[-1] == time[first]
        or not np.ptp(values[first:])
    ):
        raise _no_decay(f"fewer than {FEWEST_SAMPLES} samples of motion follow its largest swing")
    span, size = time[-1] - time[first], np.ptp(values[first:])
    s, y = (time[first:] - time[first]) / span, (values[first:] - values[first:].mean()) / size

    result = least_squares(lambda p: _model(p, s) - y, _guess(s, y), x_scale="jac")
    rate, omega, _, _, level = result.x
    residual, motion = result.fun, _model(result.x, s) - level
    variance = residual @ residual / (len(y) - len(result.x))
    covariance = variance * np.linalg.pinv(result.jac.T @ result.jac)[:2, :2]
    moving = rate * s < 3
    rest = residual[moving] @ residual[moving]
    patterned = rest - moving.sum() * _white_noise(residual[moving])  # mere noise averages out
    chance = 50 * max(variance, np.average(residual**2, weights=motion**2 + 1e-300))
    if motion[moving] @ motion[moving] < max(min(rest, 4 * patterned), chance):
        raise _no_decay("no single oscillation stands out from the rest")
    if abs(omega) < max(2 * math.pi, rate):
        raise _no_decay("it does not complete a cycle")
    if rate < max(SIGNIFICANT * math.sqrt(covariance[0, 0]), 1e-6):
        raise _no_decay("its amplitude does not fall")

    # Smooth noise can mimic a few swings, so it excuses a misfit only after many.
    at_rest = (rate * s > 4) & (abs(omega) > 10 * rate)
    omega_n = math.hypot(rate, omega)
    slopes = np.array([[omega**2, -rate * omega], [rate, omega]]) / [[omega_n**3], [omega_n]]
    ratio_error, omega_error = np.sqrt(np.einsum("ij,jk,ik->i", slopes, covariance, slopes))
    fit = DecayFit(
        float(rate / omega_n),
        float(ratio_error),
        float(omega_n / (2 * math.pi * span)),
        float(omega_error / (2 * math.pi * span)),
        float(level * size + values[first:].mean()),
        float(time[first]),
        _misfit(y[moving], residual[moving], motion[moving], residual[at_rest]),
        time,
        values,
        values[first:] + residual * size,
    )
    if not fit.fits_well and abs(omega) < 5 * math.pi:
        raise _no_decay("it swings only once or twice, and no more regularly than a drift does")
    if not fit.fits_well:
        warnings.warn(
            f"Viscous damping fits this decay badly: {100 * fit.misfit:.0f} % of the motion is "
            "unexplained. Look at .plot() for friction, a second mode or a drifting frequency.",
            PoorFitWarning,
            stacklevel=2,
        )
    return fit


def _no_decay(reason: str) -> ValueError:
    return ValueError(
        f"The signal is no free decay: {reason}. Plot it, and cut out one clean decay."
    )


def _release(values: Array) -> int:
    middle = np.median(values[len(values) // 2 :])
    # A sensor's stray spike is far shorter than a swing, and must not pass for the largest one.
    cycles = max(int(np.argmax(np.abs(np.fft.rfft(values - values.mean())))), 1)
    swing = median_filter(values - middle, min(len(values) // cycles // 6, 11) | 1)
    largest = int(np.argmax(np.abs(swing) >= 0.9 * np.abs(swing).max()))
    crossed = np.flatnonzero(swing[largest:] * swing[largest] <= 0)
    return largest + int(crossed[0]) if len(crossed) else len(values)


def _basis(rate: float, omega: float, s: Array) -> Array:
    envelope = np.exp(np.minimum(-rate * s, 50))
    return np.column_stack(
        [envelope * np.cos(omega * s), envelope * np.sin(omega * s), np.ones(len(s))]
    )


def _model(parameters: Array, s: Array) -> Array:
    return _basis(parameters[0], parameters[1], s) @ parameters[2:]


def _guess(s: Array, y: Array) -> Array:
    """The best of a few decay rates, each with its strongest frequency."""
    even = np.linspace(0, 1, len(s))
    resampled = np.interp(even, s, y - np.median(y))
    best, padded = (math.inf, np.zeros(5)), 1 << (4 * len(s)).bit_length()
    for rate in np.geomspace(0.3, len(s) / 4, 12):
        strength = np.abs(np.fft.rfft(resampled * np.exp(-rate * even), padded))
        omega = 2 * math.pi * max(int(np.argmax(strength)), 1) * (len(s) - 1) / padded
        basis = _basis(rate, omega, s)
        amounts = np.linalg.lstsq(basis, y)[0]
        if (error := np.sum((basis @ amounts - y) ** 2)) < best[0]:
            best = error, np.array([rate, omega, *amounts])
    return best[1]


def _white_noise(residual: Array) -> float:
    """The variance of what changes from sample to sample."""
    return float(np.mean(np.diff(residual, 2) ** 2) / 6) if len(residual) > 2 else 0.0


def _misfit(y: Array, residual: Array, motion: Array, at_rest: Array) -> float:
    noise = _white_noise(residual)
    if len(at_rest) >= 50:  # a sensor's filter smooths its noise, which then shows only at rest
        index = np.arange(len(at_rest))
        level = np.polynomial.Polynomial.fit(index, at_rest, 1)(index)
        noise = max(noise, float(MEDIAN_TO_DEVIATION * np.median(np.abs(at_rest - level))) ** 2)
    # Rounding adds step**2 / 12 to a large swing, and up to step**2 / 4 to a small one.
    rounding = np.diff(np.unique(y)).min(initial=1) ** 2 / 8
    chance = 1 + 4 / math.sqrt(len(y))
    unexplained = np.mean(residual**2) - chance * max(noise, rounding)
    return math.sqrt(max(unexplained, 0) / np.mean(motion**2))
