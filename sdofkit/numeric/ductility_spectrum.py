"""`ductility_spectrum`, and the spectrum that it returns."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq
from tqdm import tqdm

from sdofkit.model.by_value import ByValue
from sdofkit.model.excitation import Load
from sdofkit.model.problem import posed
from sdofkit.model.record import Record
from sdofkit.model.scalars import number
from sdofkit.model.units import UnitSystem, restored, seconds, stripped
from sdofkit.numeric.engine.horizon import horizon
from sdofkit.numeric.engine.lasting_push import lasting_push
from sdofkit.numeric.engine.short_steps import ShortSteps
from sdofkit.numeric.engine.state_space import StateSpace
from sdofkit.numeric.engine.yield_events import TRIAL_ERROR, Walk, later
from sdofkit.numeric.response_spectrum import response_spectrum, shaking, unit_mass

MAX_DUCTILITY = 1000
STEEPEST = 2
"""The search steps as if ln(ductility) changed at most this many times as fast as ln(strength).
To hide between two trials, a rise to the target and the fall from it must both be far steeper."""
FINEST, COARSEST = 0.002, 0.25
"""The least and the largest step of that search, in ln(strength)."""
QUIET_SECONDS = 5


@dataclass(frozen=True, eq=False, repr=False)
class DuctilitySpectrum(ByValue):
    """The strength at which each system reaches one ductility under one ground motion.

    Attributes
    ----------
    period
        Each natural period, as in s.
    yield_displacement
        u_y = f_y / k, as in m. The peak displacement is `ductility` times this.
    strength_ratio
        The yield force over the peak force in the linear system.
    ductility
        The peak displacement over the yield displacement.
    damping_ratio
        The share of critical damping.

    Examples
    --------
    >>> from sdofkit import loads
    >>> ductility_spectrum(loads.half_sine(1, 0.5), [0.5, 1], 4)
    <Spectrum at 2 periods, ductility 4, 5 % damping>
    """

    period: Any
    yield_displacement: Any
    strength_ratio: Any
    ductility: float
    damping_ratio: float

    def plot(self, *others: "DuctilitySpectrum", alt: str | None = None, ax: Any = None) -> Any:
        """The strength ratio against the period.

        Parameters
        ----------
        *others
            More spectra for the same axes, such as those for other ductilities.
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
        >>> from sdofkit import loads
        >>> ductility_spectrum(loads.half_sine(1, 0.5), [0.5, 1], 4).plot()
        <Figure: The strength ratio that gives each ductility, against period.>
        """
        from sdofkit.display.spectrum_plots import plot_strengths

        return plot_strengths([self, *others], alt, ax)

    def __repr__(self) -> str:
        return (
            f"<Spectrum at {len(self.period)} periods, ductility {self.ductility:g}, "
            f"{100 * self.damping_ratio:g} % damping>"
        )


def ductility_spectrum(
    record_or_load: Record | Load, periods: Any, ductility: float, damping_ratio: float = 0.05
) -> DuctilitySpectrum:
    """The largest strength at which an elastic-perfectly-plastic system reaches a ductility.

    Ductility does not rise steadily as strength falls, so several strengths may give the same one.
    The search comes down from the linear system's peak force, and stops at the first. Peaks
    include the free vibration after the motion ends. A slow call shows its progress.

    Parameters
    ----------
    record_or_load
        A `Record`, or a load that is taken as the ground's acceleration.
    periods
        Natural periods, in s unless they have a unit. At 0 the strength ratio is 1.
    ductility
        The peak displacement over the yield displacement, from 1 to 1000.
    damping_ratio
        The share of critical damping: 5 % is 0.05.

    Returns
    -------
    DuctilitySpectrum
        `period`, `yield_displacement` and `strength_ratio`, with `plot()`.

    Examples
    --------
    A brief pulse gives every system the same energy, so the ratio is 1 / sqrt(2 ductility - 1):

    >>> from sdofkit import loads
    >>> ductility_spectrum(loads.impulse(1), [1], 2.5, 0).strength_ratio.round(6).tolist()
    [0.5]
    """
    target = number("ductility", ductility)
    if not 1 <= target <= MAX_DUCTILITY:
        raise ValueError(
            f"ductility is {target:g}; it must be from 1 (the spring just reaches yield) to "
            f"{MAX_DUCTILITY}. It is the peak displacement over the yield displacement."
        )
    load = shaking(record_or_load)
    linear = response_spectrum(load, periods, damping_ratio)
    units = UnitSystem.among(linear.displacement)
    peaks = stripped("displacement", linear.displacement, "length", units)
    ratios, load = np.ones(len(peaks)), load.plain
    if load.actions == ["support acceleration"]:  # as a force, it needs no path of the ground
        load = Load(tuple(replace(shape, action="force") for shape in load.shapes))
    for index, period in _with_progress(seconds("periods", linear.period).tolist()):
        if peaks[index] and target > 1:
            model = StateSpace(posed(unit_mass(period, linear.damping_ratio), load))
            ratios[index] = _largest_ratio(model, float(peaks[index]), target)
    ratios.flags.writeable = False
    limits = restored(ratios * peaks, "length", units)
    return DuctilitySpectrum(linear.period, limits, ratios, target, linear.damping_ratio)


def _largest_ratio(model: StateSpace, linear_peak: float, target: float) -> float:
    steps, push = ShortSteps(model, horizon(model)), lasting_push(model)

    @cache
    def shortfall(log_ratio: float) -> float:
        """ln(target / ductility). Far beyond the target, its size matters no more."""
        nonlocal steps
        limit = linear_peak * math.exp(log_ratio)
        if push >= limit * steps.k * (1 - 1e-12):
            return -1.0
        # The peak is at the end of the yield that leaves the largest offset.
        enough = 2 * target * limit
        while not (
            (walk := Walk(steps, limit, enough=enough)).largest_offset > enough or walk.has_settled
        ):
            steps = later(steps)
        gap = math.log(target / (1 + walk.largest_offset / limit))
        return gap if abs(gap) > 2 * TRIAL_ERROR else 0.0

    strong, gap, longest = 0.0, math.log(target), COARSEST
    while True:
        step = max(min(gap / STEEPEST, longest), FINEST)
        if (found := shortfall(strong - step)) > 0:
            strong, gap = strong - step, found
        elif step > 10 * FINEST:  # so wide a bracket might hold three roots
            longest = step / 2
        elif not strong and shortfall(strong) <= 0:
            return 1.0
        else:
            return math.exp(brentq(shortfall, strong - step, strong, xtol=1e-8))


def _with_progress(periods: list[float]) -> Iterator[tuple[int, float]]:
    """Slowness is judged by the processor's time, so a busy machine prints no more than an idle."""
    began, numbered = time.process_time(), enumerate(periods)
    for index, period in numbered:
        yield index, period
        if time.process_time() - began > QUIET_SECONDS and index + 1 < len(periods):
            yield from tqdm(numbered, "Periods", len(periods), initial=index + 1, leave=False)
