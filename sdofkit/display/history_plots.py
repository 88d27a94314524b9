"""The pictures behind each result's `.plot()`."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from sdofkit.display.figures import (
    GREEN,
    GREY,
    INK,
    PURPLE,
    VERMILION,
    figure,
    figure_unless,
    finished,
)
from sdofkit.model.excitation import KIND_OF, Load
from sdofkit.model.pieces import Impulse
from sdofkit.model.scalars import Array
from sdofkit.model.units import UnitSystem, magnitudes, restored, unit_symbol
from sdofkit.numeric.engine.horizon import smooth_times
from sdofkit.numeric.engine.state_space import QUANTITIES, StateSpace
from sdofkit.numeric.engine.tabulated import Tabulated
from sdofkit.numeric.solve import Response

LOAD_STYLES = {
    "force": (VERMILION, "-"),
    "support acceleration": (GREEN, "--"),
    "support displacement": (PURPLE, "-."),
}


class AxisUnits:
    """The scale and the unit of each axis. A problem in plain numbers has only names for them."""

    def __init__(
        self, system: UnitSystem | None, length: str | None = None, force: str | None = None
    ) -> None:
        self.system = system
        self.names = {"time": "s" if length or force else None, "length": length, "force": force}
        self.names["stiffness"] = length and force and f"{force}/{length}"
        self.names["mass"] = length and force and f"{force}·s²/{length}".replace("N·s²/m", "kg")
        self.names["angular frequency"] = self.names["time"] and "rad/s"
        self.names["velocity"] = length and f"{length}/s"
        self.names["acceleration"] = length and f"{length}/s²"

    def scale(self, kind: str) -> float:
        return 1.0 if self.system is None else restored(1.0, kind, self.system).magnitude

    def name(self, kind: str) -> str:
        if self.system is None:
            return self.names.get(kind) or ""
        return unit_symbol(restored(1.0, kind, self.system))

    def label(self, text: str, kind: str) -> str:
        return f"{text} ({self.name(kind)})" if self.name(kind) else text


def drawing_times(model: StateSpace, first: float, last: float) -> Array:
    """A smooth grid, with both sides of each corner so that jumps are drawn upright."""
    corners = model.corners
    corners = corners[(corners > first) & (corners <= last)]
    before = np.maximum(corners * (1 - 1e-12), first)
    after = np.minimum(corners * (1 + 1e-12), last)
    return np.sort(np.concatenate([smooth_times(model, first, last), before, after]))


def draw_load(axes: Axes, load: Load, times: Array, units: AxisUnits) -> None:
    """`load` holds plain numbers. Impulses are arrows of one length, labelled with their size."""
    several = len(load.actions) > 1
    axes.axhline(0, color=GREY, lw=0.6, ls="-")  # keeps zero in view under a constant load
    for action in load.actions:
        kind, (color, dashes) = KIND_OF[action], LOAD_STYLES[action]
        values = load.only(action)(times) * units.scale(kind)
        label = units.label(action, kind) if several else None
        axes.plot(times, values, color=color, ls=dashes if several else "-", label=label)
        height = np.abs(values).max() or 1
        for _, part in load.only(action).numeric_parts(times[-1]):
            if isinstance(part, Impulse) and times[0] <= part.start <= times[-1] and part.magnitude:
                tip = part.start, np.sign(part.magnitude) * height
                marker = "^" if part.magnitude > 0 else "v"
                axes.plot(
                    [tip[0]] * 2, [0, tip[1]], color=color, ls="-", marker=marker, markevery=[1]
                )
                text = f"impulse {part.magnitude * units.scale(kind):.4g}"
                axes.annotate(text, (tip[0], tip[1] / 2), (6, 0), textcoords="offset points")
    if len(load.actions) == 1:
        label = units.label(load.actions[0], KIND_OF[load.actions[0]])
        axes.set_ylabel(label if load.actions == ["force"] else label.replace(" ", "\n"))
    else:
        axes.set_ylabel("load")


def draw_peak(axes: Axes, response: Response, quantity: str, units: AxisUnits) -> str:
    """Mark the peak of a response in plain numbers, and return it in words."""
    kind, peak = QUANTITIES[quantity], response._peak(quantity)
    near = getattr(response._at(peak.time * np.array([1 - 1e-12, 1 + 1e-12])), quantity)
    signed = np.copysign(peak.value, near[np.argmin(np.abs(np.abs(near) - peak.value))])
    words = _mark(axes, peak.time, signed * units.scale(kind), kind, units)
    unbounded = kind == "length" and response._plastic and response._plastic.walk.runs_away
    return f"{words} so far; the motion has no bound" if unbounded else words


def _mark(axes: Axes, time: float, value: float, kind: str, units: AxisUnits) -> str:
    axes.plot(time, value, marker="o", ls="", color=INK, mfc="white", zorder=4, clip_on=False)
    words = f"peak {abs(value):.4g} {units.name(kind)} at t = {time:.4g} {units.name('time')}"
    return " ".join(words.split())


def _described(made: Any, axes: Axes, name: str, words: str, alt: str | None) -> Any:
    """The peak goes in the legend, beside the curve that was drawn just before its mark."""
    curve, mark = axes.lines[-2:]
    mark.set_label(words)
    if made is axes:  # it may share them with other responses
        mark.set_markeredgecolor(curve.get_color())
    else:
        made.alt = alt or f"The {name} against time; {words}."
    return finished(made)


def plot_response(
    response: Response,
    quantity: str,
    length: str | None,
    force: str | None,
    alt: str | None,
    ax: Any,
) -> Any:
    problem, name, kind = response.problem, quantity.replace("_", " "), QUANTITIES[quantity]
    units = AxisUnits(problem.units, length, force)
    times = drawing_times(response._model, *response._times[[0, -1]])
    smooth, labels = response._at(times), (units.label("time", "time"), units.label(name, kind))
    if problem.load.shapes and ax is None:
        made, (above, axes) = figure(
            *labels, alt="", rows=2, height=4.2, sharex=True, height_ratios=[1, 2]
        )
        draw_load(above, problem.load, times, units)
    else:
        made, axes = figure_unless(ax, *labels, alt="")
    axes.plot(times, getattr(smooth, quantity) * units.scale(kind))
    return _described(made, axes, name, draw_peak(axes, smooth, quantity, units), alt)


def draw_loop(axes: Axes, response: Response, units: AxisUnits) -> None:
    """The spring's force against the displacement, with a sharp corner at each event."""
    first, last = response._times[[0, -1]]
    times = drawing_times(response._model, first, last)
    if response._plastic:
        times = np.union1d(times, np.clip(response._plastic.starts, first, last))
    smooth = response._at(times)
    axes.axhline(0, color=GREY, lw=0.6, ls="-")
    axes.axvline(0, color=GREY, lw=0.6, ls="-")
    axes.plot(
        smooth.displacement * units.scale("length"), smooth.spring_force * units.scale("force")
    )
    axes.set(
        xlabel=units.label("displacement", "length"), ylabel=units.label("spring force", "force")
    )
    axes.set_xmargin(0.05)


def plot_loop(
    response: Response, length: str | None, force: str | None, alt: str | None, ax: Any
) -> Any:
    words = "the spring is linear"
    if response._plastic:
        words = (
            f"ductility {response._peak('displacement').value / response._plastic.walk.limit:.4g}"
        )
    alt = alt or f"The spring's force against the displacement; {words}."
    made, axes = figure_unless(ax, "", "", alt=alt, height=3.8)
    draw_loop(axes, response, AxisUnits(response.problem.units, length, force))
    axes.lines[-1].set_label(words)
    return finished(made)


def plot_table(
    table: Tabulated, quantity: str, length: str | None, alt: str | None, ax: Any
) -> Any:
    rows, at = table._highest(quantity)
    units, kind = AxisUnits(table._units, length), QUANTITIES[quantity]
    made, axes = figure_unless(ax, units.label("time", "time"), units.label(quantity, kind), alt="")

    def columns(of: Tabulated) -> Array:
        return np.array([magnitudes(name, getattr(of, name)) for name in ("time", quantity)])

    axes.plot(*columns(table), marker="." if len(table.time) <= 100 else "")
    time, value = columns(rows)[:, at]
    return _described(made, axes, quantity, _mark(axes, time, value, kind, units), alt)
