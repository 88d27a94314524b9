"""`response_spectrum`, and the spectrum that it returns."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdofkit import loads
from sdofkit.model.by_value import ByValue
from sdofkit.model.excitation import Load, as_load
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.pieces import Impulse, Polyline
from sdofkit.model.problem import posed
from sdofkit.model.record import Record
from sdofkit.model.scalars import series, spectrum_damping
from sdofkit.model.units import UnitSystem, restored, seconds
from sdofkit.numeric.engine.horizon import horizon
from sdofkit.numeric.engine.many_periods import record_peaks
from sdofkit.numeric.engine.motion import Motion
from sdofkit.numeric.engine.peak_search import find_peak
from sdofkit.numeric.engine.state_space import StateSpace, lasting_terms

PERIOD_RANGE = 1e-9, 1e9


@dataclass(frozen=True, eq=False, repr=False)
class ResponseSpectrum(ByValue):
    """The peak response of linear systems to one ground motion.

    Attributes
    ----------
    period
        Each natural period, as in s.
    displacement
        D, the peak displacement relative to the ground, as in m.
    pseudo_velocity
        V = omega_n D, as in m/s.
    pseudo_acceleration
        A = omega_n² D, in the record's own unit.
    damping_ratio
        The share of critical damping.

    Examples
    --------
    >>> response_spectrum(loads.half_sine(1, 0.5), [0.5, 1])
    <Spectrum at 2 periods, 5 % damping>
    """

    period: Any
    displacement: Any
    pseudo_velocity: Any
    pseudo_acceleration: Any
    damping_ratio: float

    def plot(
        self,
        *others: "ResponseSpectrum",
        length_unit: str | None = None,
        quantity: str | None = None,
        alt: str | None = None,
        ax: Any = None,
    ) -> Any:
        """D, V and A against the period.

        Parameters
        ----------
        *others
            More spectra for the same axes, such as those at other damping ratios.
        length_unit
            The unit of D and V, such as "mm". For spectra without units, only its name.
        quantity
            "displacement", "pseudo_velocity" or "pseudo_acceleration", for that panel alone. By
            default all three are drawn; on a single `ax`, the last.
        alt
            A description for a reader who cannot see the picture.
        ax
            Matplotlib axes to draw on, or three of them, in place of a new figure.

        Returns
        -------
        Figure or Axes
            The new figure, which shows itself at the end of a cell; or `ax`.

        Examples
        --------
        >>> response_spectrum(loads.half_sine(1, 0.5), [0.5, 1, 2]).plot(quantity="displacement")
        <Figure: The spectrum of displacement against period.>
        """
        from sdofkit.display.spectrum_plots import plot_spectra

        return plot_spectra([self, *others], length_unit, quantity, alt, ax)

    def plot_four_way(
        self,
        *others: "ResponseSpectrum",
        length_unit: str | None = None,
        peak_ground: Any = None,
        alt: str | None = None,
        ax: Any = None,
    ) -> Any:
        """The one logarithmic chart from which D, V and A can all be read.

        Parameters
        ----------
        *others
            More spectra for the same axes, such as those at other damping ratios.
        length_unit
            The unit of D and V, such as "mm". For spectra without units, only its name.
        peak_ground
            The ground's own peak displacement, velocity and acceleration, in that order, to draw
            as lines: quantities, or plain numbers in the chart's units.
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
        >>> response_spectrum(loads.half_sine(1, 0.5), [0.2, 0.5, 1, 2]).plot_four_way()
        <Figure: A four-way logarithmic chart of the response spectrum.>
        """
        from sdofkit.display.spectrum_plots import plot_four_way

        return plot_four_way([self, *others], length_unit, peak_ground, alt, ax)

    def __repr__(self) -> str:
        return f"<Spectrum at {len(self.period)} periods, {100 * self.damping_ratio:g} % damping>"


def response_spectrum(
    record_or_load: Record | Load,
    periods: Any,
    damping_ratio: float = 0.05,
    *,
    peaks: str = "continuous",
) -> ResponseSpectrum:
    """The spectrum of a ground acceleration. A record with units gives quantities.

    Parameters
    ----------
    record_or_load
        A `Record`, or a load that is taken as the ground's acceleration.
    periods
        Natural periods, in s unless they have a unit. 0 gives the peak ground acceleration.
    damping_ratio
        The share of critical damping: 5 % is 0.05.
    peaks
        "continuous" peaks are the true ones, including the free vibration after the motion ends.
        "sampled" peaks are taken at the record's own instants, as most programs do.

    Returns
    -------
    ResponseSpectrum
        `displacement`, `pseudo_velocity` and `pseudo_acceleration`, with `plot()`.

    Examples
    --------
    >>> response_spectrum(loads.sampled([1, 1, 1], 1), [0, 1], 0).pseudo_acceleration.round(9)
    array([1., 2.])
    """
    if peaks not in ("continuous", "sampled"):
        raise ValueError(f"peaks is {peaks!r}; choose from 'continuous', 'sampled'.")
    zeta = spectrum_damping(damping_ratio)
    periods = series("periods", seconds("periods", periods), "zero or more")
    flexible = periods > 0
    if ((periods[flexible] < PERIOD_RANGE[0]) | (periods[flexible] > PERIOD_RANGE[1])).any():
        raise ValueError("Each period must be 0, or from {:g} to {:g}.".format(*PERIOD_RANGE))
    load = shaking(record_or_load)
    parts = [part for _, part in load.numeric_parts()]
    omegas, pseudo = 2 * math.pi / periods[flexible], np.empty(len(periods))

    record = parts[0] if len(parts) == 1 and isinstance(parts[0], Polyline) else None
    with np.errstate(over="ignore", invalid="ignore"):
        if record and record.dt and load.actions == ["support acceleration"]:
            pseudo[flexible] = record_peaks(
                record.values, omegas * record.dt, zeta, peaks == "continuous"
            )
            pseudo[~flexible] = np.abs(record.values).max()
        else:
            pseudo[:] = [_one_period(load.plain, period, zeta, peaks) for period in periods]
    if not np.isfinite(pseudo).all():
        raise ValueError("The response is too large for floats. Check the record and its units.")

    inverse = periods / (2 * math.pi)
    given = load.shapes[0].unit
    units = None if given is None else UnitSystem.like(given)
    acceleration = restored(pseudo, "acceleration", units)
    if given is not None and given.is_compatible_with(acceleration):
        acceleration = acceleration.to(given.units)
    return ResponseSpectrum(
        restored(periods, "time", units),
        restored(pseudo * inverse**2, "length", units),
        restored(pseudo * inverse, "velocity", units),
        acceleration,
        zeta,
    )


def shaking(given: Record | Load) -> Load:
    """What a spectrum was asked of, as a motion of the support that dies down."""
    given = as_load(given)
    if not isinstance(given, Record | Load) or (isinstance(given, Load) and not given.shapes):
        raise ValueError(
            f"A spectrum needs a Record or a load, not a {type(given).__name__}. For an array, "
            "pass loads.sampled(values, dt)."
        )
    load = given if isinstance(given, Load) and "force" not in given.actions else None
    load = load or loads.ground_acceleration(given)
    lasting = lasting_terms(load.numeric_parts())
    if any(x.rate > 0 or (x.rate == 0 and (x.power or x.omega)) for x in lasting):
        raise ValueError("This motion never dies down, so it has no spectrum. Give it an end.")
    return load


def unit_mass(period: float, zeta: float) -> Oscillator:
    """One system of a spectrum, whose damping ratio has been checked already."""
    omega = 2 * math.pi / period
    return Oscillator(1, omega**2, damping=2 * zeta * omega)


def _one_period(load: Load, period: float, zeta: float, peaks: str) -> float:
    """The pseudo-acceleration under any load, by the general solver."""
    model = StateSpace(posed(unit_mass(period or 1, zeta), load))
    parts = [part for _, part in model.parts]
    row = model.omega**2 * model.rows["displacement"]
    if not period:
        if "support displacement" in load.actions or any(isinstance(x, Impulse) for x in parts):
            raise ValueError("A period of 0 needs a support acceleration that has no impulses.")
        row = model.rows["absolute_acceleration"] - model.rows["acceleration"]
    end = horizon(model)
    if peaks == "continuous":
        return find_peak(Motion(model, end), row, 0, end).value
    if not all(isinstance(part, Polyline) for part in parts):
        raise ValueError("This load has no samples. Leave peaks as 'continuous'.")
    return float(np.abs(row @ Motion(model, end).reported(model.corners)).max())
