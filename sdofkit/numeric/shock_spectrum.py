"""The peak response to a pulse, against the pulse's duration."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdofkit.model.excitation import Load
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.problem import posed
from sdofkit.model.scalars import Array, series
from sdofkit.numeric.engine.horizon import horizon
from sdofkit.numeric.engine.motion import Motion
from sdofkit.numeric.engine.peak_search import find_peak
from sdofkit.numeric.engine.state_space import StateSpace

BRIEFEST = 1e-13
"""Stands in for a ratio of 0, where a pulse does nothing but a rise becomes a step."""


@dataclass(frozen=True, eq=False)
class ShockSpectrum:
    """Peak displacement over the static one: while the pulse acts, after it, and overall."""

    ratios: Array
    forced: Array
    free: Array

    @property
    def overall(self) -> Array:
        return np.maximum(self.forced, self.free)


def shock_spectrum(
    pulse: Callable[[float, float], Load], ratios: Any, damping_ratio: float = 0
) -> ShockSpectrum:
    """The spectrum of `pulse(amplitude, duration)` at `ratios` of duration to natural period.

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
    system = Oscillator(1, 1, damping_ratio=damping_ratio)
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
        model = StateSpace(posed(system, load))
        end = max(horizon(model), duration + system.period)
        motion, row = Motion(model, end), model.rows["displacement"]
        peaks[0, index] = find_peak(motion, row, 0, duration).value
        peaks[1, index] = find_peak(motion, row, duration, end).value
    peaks[:, ratios == 0] = peaks[:, ratios == 0].round(9)
    peaks.flags.writeable = False
    return ShockSpectrum(ratios, peaks[0], peaks[1])
