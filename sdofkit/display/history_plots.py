"""The pictures behind each result's `.plot()`."""

import numpy as np
from matplotlib.axes import Axes

from sdofkit.display.figures import BLUE, GREEN, GREY, INK, PURPLE, VERMILION, CourseFigure, figure
from sdofkit.model.excitation import KIND_OF, Load
from sdofkit.model.pieces import Impulse
from sdofkit.model.scalars import Array
from sdofkit.model.units import UnitSystem, restored
from sdofkit.numeric.engine.horizon import smooth_times
from sdofkit.numeric.engine.state_space import QUANTITIES, StateSpace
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
        return f"{restored(1.0, kind, self.system).units:~P}"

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
        for _, part in load.only(action).numeric_parts():
            if isinstance(part, Impulse) and times[0] <= part.start <= times[-1] and part.magnitude:
                tip = part.start, np.sign(part.magnitude) * height
                marker = "^" if part.magnitude > 0 else "v"
                axes.plot(
                    [tip[0]] * 2, [0, tip[1]], color=color, ls="-", marker=marker, markevery=[1]
                )
                text = f"impulse {part.magnitude * units.scale(kind):.4g}"
                axes.annotate(text, (tip[0], tip[1] / 2), (6, 0), textcoords="offset points")
    if len(load.actions) == 1:
        name = load.actions[0].replace(" ", "\n")
        axes.set_ylabel(units.label(name, KIND_OF[load.actions[0]]))
    else:
        axes.set_ylabel("load")


def draw_peak(axes: Axes, response: Response, quantity: str, units: AxisUnits) -> str:
    """Mark the peak of a response in plain numbers, and return it in words."""
    kind, peak = QUANTITIES[quantity], response.peak(quantity)
    sides = peak.time * np.array([1 - 1e-12, 1 + 1e-12])
    near = getattr(response._at(sides), quantity)
    value = peak.value * units.scale(kind)
    signed = np.copysign(value, near[np.argmin(np.abs(np.abs(near) - peak.value))])
    axes.plot(peak.time, signed, marker="o", ls="", color=INK, mfc="white", zorder=4, clip_on=False)
    words = f"peak {value:.4g} {units.name(kind)} at t = {peak.time:.4g} {units.name('time')}"
    return " ".join(words.split())


def plot_response(
    response: Response, quantity: str, length: str | None, force: str | None, alt: str | None
) -> CourseFigure:
    problem, name, kind = response.problem, quantity.replace("_", " "), QUANTITIES[quantity]
    units = AxisUnits(problem.units, length, force)
    times = drawing_times(response._model, *response._times[[0, -1]])
    smooth = response._at(times)
    time_label = units.label("time", "time")
    if problem.load.shapes:
        made, (above, axes) = figure(
            time_label, alt="", rows=2, height=4.2, sharex=True, height_ratios=[1, 2]
        )
        draw_load(above, problem.load, times, units)
    else:
        made, axes = figure(time_label, alt="")
    axes.plot(times, getattr(smooth, quantity) * units.scale(kind), color=BLUE)
    axes.set_ylabel(units.label(name, kind))
    words = draw_peak(axes, smooth, quantity, units)
    axes.lines[-1].set_label(words)
    made.alt = alt or f"The {name} against time; {words}."
    return made
