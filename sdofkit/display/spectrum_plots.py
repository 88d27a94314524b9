"""Pictures of response spectra."""

import math
from collections.abc import Sequence
from dataclasses import astuple

import numpy as np
from matplotlib.axes import Axes

from sdofkit.display.figures import GREY, CourseFigure, figure
from sdofkit.model.record import STANDARD_GRAVITY
from sdofkit.model.scalars import Array, is_quantity
from sdofkit.numeric.response_spectrum import ResponseSpectrum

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
        if has_units == {True}:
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


def _damping(spectrum: ResponseSpectrum) -> str:
    return f"{100 * spectrum.damping_ratio:g} % damping"


def plot_spectra(
    spectra: Sequence[ResponseSpectrum], length: str | None, alt: str | None
) -> CourseFigure:
    scales = _Scales(spectra, length)
    made, panels = figure(
        "natural period $T_n$ (s)",
        alt=alt or "Displacement, pseudo-velocity and pseudo-acceleration spectra against period.",
        rows=3,
        height=6,
        sharex=True,
    )
    for order, axes in enumerate(panels):
        for spectrum in spectra:
            curves = scales.curves(spectrum)
            marker = "o" if curves.shape[1] < 15 else ""
            label = None if order else _damping(spectrum)
            axes.plot(curves[0], curves[order + 1], marker=marker, label=label)
        axes.set_ylabel(scales.label(order, "\n"))
        axes.set_ylim(bottom=0)
    return made


def plot_four_way(
    spectra: Sequence[ResponseSpectrum], length: str | None, alt: str | None
) -> CourseFigure:
    scales = _Scales(spectra, length)
    made, axes = figure(
        "natural period $T_n$ (s)",
        scales.label(1),
        alt=alt or "A four-way logarithmic chart of the response spectrum.",
        height=5.6,
    )
    for spectrum in spectra:
        period, _, velocity, _ = scales.curves(spectrum)
        if np.count_nonzero(velocity) < 2:
            raise ValueError("A four-way chart needs a response at two or more periods above 0.")
        axes.loglog(period[velocity > 0], velocity[velocity > 0], label=_damping(spectrum))
    low, high = axes.get_ylim()
    axes.set(xlim=axes.get_xlim(), ylim=(low / 1.5, high * 2.5))
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter("{x:g}")
    _diagonals(axes, "D", scales.names[0], 2 * math.pi, -1)
    _diagonals(axes, "A", scales.names[2], scales.acceleration / (2 * math.pi), 1)
    return made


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
            at = 10 ** (last - 0.3) if power < 0 else 10 ** (first + 0.3)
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
