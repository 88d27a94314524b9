"""The peak response to a pulse, against the pulse's duration."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdofkit.model.by_value import ByValue
from sdofkit.model.excitation import Load
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.problem import posed
from sdofkit.model.scalars import Array, series, spectrum_damping
from sdofkit.numeric.engine.horizon import horizon
from sdofkit.numeric.engine.motion import Motion
from sdofkit.numeric.engine.peak_search import find_peak
from sdofkit.numeric.engine.state_space import StateSpace

BRIEFEST = 1e-13
"""Stands in for a ratio of 0, where a pulse does nothing but a rise becomes a step."""


@dataclass(frozen=True, eq=False)
class ShockSpectrum(ByValue):
    """Peak displacement over the static one, against the pulse's duration.

    Attributes
    ----------
    ratios
        Each duration over the natural period.
    forced, free
        The peak while the pulse acts, and after it.

    Examples
    --------
    >>> from sdofkit.loads import rectangular
    >>> shock_spectrum(rectangular, [0.25]).forced.round(4).tolist()
    [1.0]
    """

    ratios: Array
    forced: Array
    free: Array

    @property
    def overall(self) -> Array:
        """The larger of `forced` and `free`: the dynamic load factor.

        Examples
        --------
        >>> from sdofkit.loads import rectangular
        >>> shock_spectrum(rectangular, [0.25]).overall.round(4).tolist()
        [1.4142]
        """
        return np.maximum(self.forced, self.free)

    def plot(self, *, alt: str | None = None, ax: Any = None) -> Any:
        """The peaks during and after the pulse, and the larger of them, against its duration.

        Parameters
        ----------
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
        >>> from sdofkit.loads import rectangular
        >>> shock_spectrum(rectangular, [0.25, 0.5, 1]).plot()
        <Figure: A shock spectrum: the peak response against the pulse's duration.>
        """
        from sdofkit.display.spectrum_plots import plot_shock

        return plot_shock(self, alt, ax)


def shock_spectrum(
    pulse: Callable[[float, float], Load], ratios: Any, damping_ratio: float = 0
) -> ShockSpectrum:
    """The peak response of a linear system to a pulse, for several durations.

    Parameters
    ----------
    pulse
        A function of amplitude and duration that gives a load, such as `loads.half_sine`.
    ratios
        Durations over the natural period.
    damping_ratio
        The share of critical damping: 5 % is 0.05.

    Returns
    -------
    ShockSpectrum
        `forced`, `free` and `overall` peaks over the static displacement, with `plot()`.

    Examples
    --------
    >>> from sdofkit import loads
    >>> shock_spectrum(loads.half_sine, [0.5, 1.5]).overall.round(4).tolist()
    [1.5708, 1.5]
    """
    if isinstance(pulse, Load) or not callable(pulse):
        raise ValueError(
            "pulse must be a function of amplitude and duration, such as loads.half_sine "
            "(without brackets)."
        )
    ratios = series("ratios", ratios, "zero or more")
    # With unit mass and stiffness, a unit force or support motion has a static displacement of 1.
    system = Oscillator(1, 1, damping=2 * spectrum_damping(damping_ratio))
    peaks = np.zeros((2, len(ratios)))
    for index, ratio in enumerate(ratios.tolist()):
        duration = (ratio or BRIEFEST) * system.period
        try:
            load = pulse(1, duration)
        except TypeError as error:
            raise ValueError(
                f"pulse must take amplitude and duration alone ({error}). Fix its other "
                "parameters, as in lambda p, t_d: loads.friedlander(p, t_d, decay=1)."
            ) from error
        problem = posed(system, load)
        if problem.load.repeats:
            raise ValueError("pulse gives a periodic load; a shock spectrum needs one that ends.")
        model = StateSpace(problem)
        end = max(horizon(model), duration + system.period)
        motion, row = Motion(model, end), model.rows["displacement"]
        peaks[0, index] = find_peak(motion, row, 0, duration).value
        peaks[1, index] = find_peak(motion, row, duration, end).value
    peaks[:, ratios == 0] = peaks[:, ratios == 0].round(9)
    peaks.flags.writeable = False
    return ShockSpectrum(ratios, peaks[0], peaks[1])
