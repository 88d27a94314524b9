"""Pictures of response spectra."""

import math
from collections.abc import Sequence
from dataclasses import astuple
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from sdofkit.display.figures import GREY, INK, figure, figure_unless, finished
from sdofkit.model.record import STANDARD_GRAVITY
from sdofkit.model.scalars import Array, is_quantity, number
from sdofkit.model.units import seconds, stripped
from sdofkit.numeric.response_spectrum import ResponseSpectrum
from sdofkit.numeric.shock_spectrum import ShockSpectrum

if TYPE_CHECKING:
    from sdofkit.numeric.ductility_spectrum import DuctilitySpectrum

PERIOD = "natural period $T_n$ (s)"
FIELDS = "displacement", "pseudo_velocity", "pseudo_acceleration"
NAMES = "displacement $D$", "pseudo-velocity $V$", "pseudo-acceleration $A$"


class _Scales:
    """The units of D, V and A on a chart. With units A is in g, as engineers read it."""

    def __init__(self, spectra: Sequence[ResponseSpectrum], length: str | None) -> None:
        if not all(isinstance(spectrum, ResponseSpectrum) for spectrum in spectra):
            raise ValueError("Pass the other spectra one by one: first.plot(second, third).")
        has_units = {is_quantity(spectrum.displacement) for spectrum in spectra}
        if len(has_units) > 1:
            raise ValueError("Some of these spectra have units and some have none.")
        self.length, self.acceleration = length, 1.0
        self.names = [length, f"{length}/s", f"{length}/s²"] if length else [None] * 3
        self.has_units = has_units == {True}
        if self.has_units:
            first = spectra[0].displacement
            self.length = length or f"{first.units:~P}"
            try:
                self.acceleration = type(first)(STANDARD_GRAVITY, "m").m_as(self.length)
            except (AttributeError, TypeError):  # pint's errors: no such unit, or not a length
                raise ValueError(f"length_unit is {length!r}; give one such as 'mm'.") from None
            self.names = [self.length, f"{self.length}/s", "g"]

    def label(self, order: int, separator: str = " ") -> str:
        unit = self.names[order]
        return NAMES[order].replace(" ", separator) + (f" ({unit})" if unit else "")

    def curves(self, spectrum: ResponseSpectrum) -> Array:
        """The period, D, V and A, in order of period."""
        units = "s", self.length, f"{self.length}/s", f"{self.length}/s**2"
        fields = zip(astuple(spectrum), units, strict=False)
        rows = np.array([x.m_as(unit) if is_quantity(x) else x for x, unit in fields])
        rows[3] /= self.acceleration
        return rows[:, np.argsort(rows[0])]


def _damping(spectrum: "ResponseSpectrum | DuctilitySpectrum") -> str:
    return f"{100 * spectrum.damping_ratio:g} % damping"


def plot_spectra(
    spectra: Sequence[ResponseSpectrum],
    length: str | None,
    quantity: str | None,
    alt: str | None,
    ax: Any,
) -> Any:
    scales = _Scales(spectra, length)
    if quantity not in (None, *FIELDS):
        raise ValueError(f"quantity is {quantity!r}; choose from {', '.join(FIELDS)}.")
    if quantity or (ax is not None and np.size(ax) != 3):
        order = FIELDS.index(quantity or FIELDS[-1])
        alt = alt or f"The spectrum of {FIELDS[order].replace('_', '-')} against period."
        made, axes = figure_unless(ax, PERIOD, "", alt=alt)
        panels = {order: axes}
    elif ax is None:
        alt = alt or "Displacement, pseudo-velocity and pseudo-acceleration spectra against period."
        made, three = figure(PERIOD, alt=alt, rows=3, height=6, sharex=True)
        panels = dict(enumerate(three))
    else:
        made, panels = ax, {i: figure_unless(x, PERIOD, "")[1] for i, x in enumerate(np.ravel(ax))}
    for order, axes in panels.items():
        for spectrum in spectra:
            curves = scales.curves(spectrum)
            label = _damping(spectrum) if order == min(panels) else None
            _from_zero(axes, curves[0], curves[order + 1], label=label)
        axes.set_ylabel(scales.label(order, "\n" if len(panels) > 1 else " "))
        finished(axes)
    return made


def _from_zero(axes: Axes, x: Array, y: Array, **style: Any) -> None:
    """A curve over an axis that starts at 0, and still grows to hold later curves."""
    (line,) = axes.plot(x, y, marker="o" if len(x) < 15 else "", **style)
    line.sticky_edges.y[:] = [0]
    axes.update_datalim([(x[0], 0)])


def plot_shock(spectrum: ShockSpectrum, alt: str | None, ax: Any) -> Any:
    alt = alt or "A shock spectrum: the peak response against the pulse's duration."
    made, axes = figure_unless(ax, "duration over period, $t_d / T_n$", "peak over static", alt=alt)
    order = np.argsort(spectrum.ratios)
    ratios = spectrum.ratios[order]
    _from_zero(axes, ratios, spectrum.overall[order], label="overall", lw=4, alpha=0.4)
    _from_zero(axes, ratios, spectrum.forced[order], label="during the pulse")
    _from_zero(axes, ratios, spectrum.free[order], label="after it")
    return finished(made)


def plot_strengths(spectra: Sequence["DuctilitySpectrum"], alt: str | None, ax: Any) -> Any:
    if any(type(spectrum) is not type(spectra[0]) for spectrum in spectra):
        raise ValueError("Pass the other ductility spectra one by one: first.plot(second, third).")
    alt = alt or "The strength ratio that gives each ductility, against period."
    made, axes = figure_unless(ax, PERIOD, "strength ratio $f_y / f_0$", alt=alt, height=3.8)
    for spectrum in spectra:
        periods = seconds("period", spectrum.period)
        order, label = (
            np.argsort(periods),
            f"ductility {spectrum.ductility:g}, {_damping(spectrum)}",
        )
        _from_zero(axes, periods[order], spectrum.strength_ratio[order], label=label)
    return finished(made)


def plot_four_way(
    spectra: Sequence[ResponseSpectrum], length: str | None, ground: Any, alt: str | None, ax: Any
) -> Any:
    scales = _Scales(spectra, length)
    alt = alt or "A four-way logarithmic chart of the response spectrum."
    made, axes = figure_unless(ax, PERIOD, scales.label(1), alt=alt, height=5.6)
    for spectrum in spectra:
        period, _, velocity, _ = scales.curves(spectrum)
        if np.count_nonzero(velocity) < 2:
            raise ValueError("A four-way chart needs a response at two or more periods above 0.")
        axes.loglog(period[velocity > 0], velocity[velocity > 0], label=_damping(spectrum))
    if ground is not None:
        _ground_lines(axes, scales, ground)
    low, high = axes.get_ylim()
    axes.set(xlim=axes.get_xlim(), ylim=(low / 1.5, high * 2.5))
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter("{x:g}")
    _diagonals(axes, "D", scales.names[0], 2 * math.pi, -1)
    _diagonals(axes, "A", scales.names[2], scales.acceleration / (2 * math.pi), 1)
    return finished(made)


def _ground_lines(axes: Axes, scales: _Scales, ground: Any) -> None:
    """The ground's peak acceleration, velocity and displacement, as one trapezoid."""
    if not isinstance(ground, tuple | list | np.ndarray) or len(ground) != 3:
        raise ValueError("Give peak_ground as (displacement, velocity, acceleration).")
    peaks: list[float] = []
    kinds = "length", "velocity", "acceleration"
    for given, kind, size in zip(ground, kinds, (1, 1, scales.acceleration), strict=True):
        name = f"peak_ground's {kind.replace('length', 'displacement')}"
        if is_quantity(given):
            given = stripped(name, given, kind, scales.has_units)
            given = given / type(ground[len(peaks)])(size, scales.length).m_as("m")
        peaks.append(number(name, given, "positive"))
    d, v, a = peaks[0], peaks[1], peaks[2] * scales.acceleration
    first, last = axes.get_xlim()
    corners = 2 * math.pi * np.array([v / a, math.sqrt(d / a), d / v])
    periods = np.sort(np.clip([first, *corners, last], first, last))
    omega = 2 * math.pi / periods
    words = ", ".join(
        f"{x:.3g} {unit or ''}".strip() for x, unit in zip(peaks, scales.names, strict=True)
    )
    line = np.minimum(np.minimum(a / omega, v), d * omega)
    axes.plot(periods, line, color=INK, ls=(0, (5, 2)), lw=1.2, label=f"peak ground: {words}")
    axes.set_xlim(first, last)


def _diagonals(axes: Axes, symbol: str, unit: str | None, factor: float, power: int) -> None:
    """Lines of constant D or A, along which V = value * factor * period**power."""
    periods, velocities = np.array(axes.get_xlim()), np.array(axes.get_ylim())
    extremes = np.log10(np.outer(velocities, periods**-power) / factor)
    for decade in range(math.floor(extremes.min()), math.ceil(extremes.max())):
        for multiple in (1, 2, 5):
            line = multiple * 10.0**decade * factor * periods**power
            axes.plot(periods, line, "-", color=GREY, lw=0.7 if multiple == 1 else 0.25, zorder=1)
        crossings = np.sort((velocities / (10.0**decade * factor)) ** power)
        first, last = np.log10([max(periods[0], crossings[0]), min(periods[1], crossings[1])])
        if last - first > 0.25 * np.ptp(np.log10(periods)):
            # At different heights, since both kinds of line cross the foot of the chart.
            at = 10 ** (last - 0.25 if power < 0 else min(first + 0.7, last - 0.25))
            axes.text(
                at,
                10.0**decade * factor * at**power,
                f"{symbol} = {10.0**decade:g} {unit or ''}".strip(),
                fontsize=8.5,
                ha="center",
                va="center",
                rotation=math.degrees(math.atan(power * 10.0**decade * factor * at ** (power - 1))),
                rotation_mode="anchor",
                transform_rotates_text=True,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
                zorder=1.5,
            )
