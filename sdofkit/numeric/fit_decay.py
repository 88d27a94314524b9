"""Frequency and damping from a measured free decay."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.fft import dct, idct
from scipy.ndimage import median_filter
from scipy.optimize import least_squares

from sdofkit.model.by_value import ByValue
from sdofkit.model.scalars import Array, instants, require_same_length, series, warn
from sdofkit.model.units import magnitudes, seconds

FEWEST_SAMPLES = 12
POOR_MISFIT = 0.06
SIGNIFICANT = 4
"""Standard errors by which a decay must differ from none."""
MEDIAN_TO_DEVIATION = 1.4826
"""Normal noise's standard deviation over its median magnitude, which stray readings do not move."""


class PoorFitWarning(UserWarning):
    """The readings are not those of one viscously damped oscillator.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():  # to stop at a poor fit
    ...     warnings.simplefilter("error", PoorFitWarning)
    """


@dataclass(frozen=True, eq=False, repr=False)
class DecayFit(ByValue):
    """The viscously damped oscillator that best matches a free decay.

    Attributes
    ----------
    damping_ratio, frequency_hz
        The share of critical damping, and the natural frequency in Hz.
    damping_ratio_error, frequency_hz_error
        Their standard errors, which suppose independent noise and a good fit.
    offset
        The level about which the signal swings, in its own unit.
    start
        The time from which the signal was fitted, in s.
    misfit
        What neither the model nor noise explains, over the motion itself, in root mean square.
    time, values, fitted
        The readings, and the model at the times from `start` on.

    Examples
    --------
    >>> t = np.linspace(0, 6, 600)
    >>> fit = fit_decay(t, np.exp(-0.3 * t) * np.cos(2 * np.pi * t))
    >>> round(fit.frequency_hz, 4)
    1.0011
    """

    damping_ratio: float
    damping_ratio_error: float
    frequency_hz: float
    frequency_hz_error: float
    offset: float
    start: float
    misfit: float
    time: Array
    values: Array
    fitted: Array

    @property
    def damped_frequency_hz(self) -> float:
        """The frequency at which the signal itself oscillates, in Hz.

        Examples
        --------
        >>> t = np.linspace(0, 6, 600)
        >>> fit = fit_decay(t, np.exp(-0.3 * t) * np.cos(2 * np.pi * t))
        >>> round(fit.damped_frequency_hz, 4)
        1.0
        """
        return self.frequency_hz * math.sqrt(1 - self.damping_ratio**2)

    @property
    def fits_well(self) -> bool:
        """Whether the model and noise leave at most 6 % of the motion unexplained.

        Examples
        --------
        >>> t = np.linspace(0, 6, 600)
        >>> fit = fit_decay(t, np.exp(-0.3 * t) * np.cos(2 * np.pi * t))
        >>> fit.fits_well
        True
        """
        return self.misfit <= POOR_MISFIT

    def plot(self, *, label: str = "signal", alt: str | None = None, ax: Any = None) -> Any:
        """The signal and the fit, above what is left over. On `ax`, the first two alone.

        Parameters
        ----------
        label
            The signal's name and unit, for its axis.
        alt
            A description for a reader who cannot see the picture.
        ax
            Matplotlib axes to draw on, in place of a new figure.

        Returns
        -------
        Figure or Axes
            The new figure, which shows itself at the end of a cell; or `ax`.

        Examples
        --------
        >>> t = np.linspace(0, 6, 600)
        >>> fit = fit_decay(t, np.exp(-0.3 * t) * np.cos(2 * np.pi * t))
        >>> fit.plot(label="acceleration (m/s²)")
        <Figure: A decay with its fitted curve, and below them the difference.>
        """
        from sdofkit.display.signal_plots import plot_decay_fit

        return plot_decay_fit(self, label, alt, ax)

    def __repr__(self) -> str:
        verdict = "" if self.fits_well else f"; a poor fit, {100 * self.misfit:.0f} % unexplained"
        return (
            f"<DecayFit: damping ratio {self.damping_ratio:.4g} ± {self.damping_ratio_error:.1g}, "
            f"{self.frequency_hz:.5g} ± {self.frequency_hz_error:.1g} Hz{verdict}>"
        )


def fit_decay(time: Any, values: Any) -> DecayFit:
    """Least-squares fit of an offset plus a decaying sinusoid.

    The fit starts where the signal first swings back through its middle after its largest
    excursion, which leaves out a quiet lead-in, a pull and a blow alike.

    Parameters
    ----------
    time
        The instant of each reading, in s unless it has a unit. Steps may be uneven.
    values
        A displacement, velocity or acceleration, in any unit.

    Returns
    -------
    DecayFit
        `damping_ratio` and `frequency_hz`, with their errors, `fits_well` and `plot()`.

    Warns
    -----
    PoorFitWarning
        If one viscously damped oscillator does not explain the readings.

    Examples
    --------
    >>> t = np.linspace(0, 6, 600)
    >>> fit = fit_decay(t, np.exp(-0.3 * t) * np.cos(2 * np.pi * t))
    >>> round(fit.damping_ratio, 4)
    0.0477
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
    misfit = max(
        _misfit(y[moving], part[moving], motion[moving], part[at_rest], noise)
        for part, noise in [(residual, _white_noise(residual[moving])), _slow(residual, omega)]
    )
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
        misfit,
        time,
        values,
        values[first:] + residual * size,
    )
    if not fit.fits_well and abs(omega) < 5 * math.pi:
        raise _no_decay("it swings only once or twice, and no more regularly than a drift does")
    if not fit.fits_well:
        warn(
            f"Viscous damping fits this decay badly: {100 * fit.misfit:.0f} % of the motion is "
            "unexplained. Look at .plot() for friction, a second blow or mode, or a drifting "
            "frequency.",
            PoorFitWarning,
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


def _slow(residual: Array, omega: float) -> tuple[Array, float]:
    """The residual up to 1.5 times the fitted frequency, and the variance of its noise.

    A mode near the sampling limit passes for noise in `_white_noise`, and would excuse any misfit.
    It does not reach this band, nor move the median of the spectrum.
    """
    cosines = dct(residual, norm="ortho")
    kept = min(math.ceil(1.5 * abs(omega) / math.pi), len(cosines))
    level = (MEDIAN_TO_DEVIATION * np.median(np.abs(cosines))) ** 2
    noise = level * (kept + 6 * math.sqrt(kept)) / len(cosines)
    return idct(cosines[:kept], n=len(cosines), norm="ortho"), float(noise)


def _misfit(y: Array, residual: Array, motion: Array, at_rest: Array, noise: float) -> float:
    if len(at_rest) >= 50:  # a sensor's filter smooths its noise, which then shows only at rest
        index = np.arange(len(at_rest))
        level = np.polynomial.Polynomial.fit(index, at_rest, 1)(index)
        noise = max(noise, float(MEDIAN_TO_DEVIATION * np.median(np.abs(at_rest - level))) ** 2)
    # Rounding adds step**2 / 12 to a large swing, and up to step**2 / 4 to a small one.
    rounding = np.diff(np.unique(y)).min(initial=1) ** 2 / 8
    chance = 1 + 4 / math.sqrt(len(y))
    unexplained = np.mean(residual**2) - chance * max(noise, rounding)
    return math.sqrt(max(unexplained, 0) / np.mean(motion**2))
