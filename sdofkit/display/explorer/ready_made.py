"""`explore`: the ready-made explorer for any system and load."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sdofkit.display.explorer.sliders import Slider
from sdofkit.display.explorer.widget import Explorer
from sdofkit.display.figures import BLUE, GREY, INK, VERMILION
from sdofkit.display.history_plots import AxisUnits, draw_load, draw_loop, draw_peak, drawing_times
from sdofkit.display.schematic import Schematic
from sdofkit.model.excitation import KIND_OF, SIZES, Load, Shape
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.pieces import Action
from sdofkit.model.problem import Problem, posed
from sdofkit.model.scalars import Array, Scalar
from sdofkit.numeric.engine.horizon import horizon, last_corner
from sdofkit.numeric.engine.state_space import StateSpace
from sdofkit.numeric.engine.yielding_motion import settled_end
from sdofkit.numeric.solve import Response, solve

FRAMES = 150
MOST_SHAPES = 6
"""A sum of more shapes than this gets one slider for its scale, not a wall of them."""


def explore(
    system: Oscillator,
    load: Load | None = None,
    *,
    u0: Scalar = None,
    v0: Scalar = 0,
    length_unit: str | None = None,
    force_unit: str | None = None,
) -> Explorer:
    """Sliders for the system and the load, over their histories and the moving structure.

    Parameters
    ----------
    system
        An `Oscillator` in numbers or quantities. One that yields also gets a slider for its
        strength, and its loop of force against displacement.
    load
        From `sdofkit.loads`, or a SymPy expression in t. With none, the mass is released from `u0`.
    u0, v0
        The displacement and velocity at time 0, as in m and m/s. With no load, `u0` is 1.
    length_unit, force_unit
        Names for the axes of a problem without units. Time is then taken as seconds.

    Returns
    -------
    Explorer
        End a cell with it to show it.

    Examples
    --------
    >>> from sdofkit import loads
    >>> explore(Oscillator(1, 4), loads.step(4)).caption
    'natural period 3.142;  peak 2 at t = 1.571'
    """
    problem = posed(system, load, 0 if u0 is None else u0, v0)
    if u0 is None and not problem.load.shapes and problem.v0 == 0:
        problem = replace(problem, u0=1 / AxisUnits(problem.units).scale("length"))
    scene = _Scene(problem, AxisUnits(problem.units, length_unit, force_unit))
    yields = problem.system.yield_force is not None
    return Explorer(
        scene.draw,
        alt="The structure, its load and its displacement against time."
        + " The spring's loop of force against displacement." * yields,
        mosaic=[["structure", "load"], ["loop" if yields else "structure", "response"]],
        width_ratios=[1, 2] if yields else [1, 2.4],
        height_ratios=[1, 1.3 if yields else 1.7],
        height=4.0,
        **scene.sliders,
    )


class _Scene:
    def __init__(self, problem: Problem, units: AxisUnits) -> None:
        self.problem, self.units = problem, units
        model = StateSpace(problem, linear_for=None)
        self.period, self.window = 2 * math.pi / model.omega, horizon(model)
        self.sliders: dict[str, Slider] = {}
        self._scales: dict[str, float] = {}

        self._add("mass", "mass", model.mass, "mass", log=True)
        self._add("stiffness", "stiffness", model.stiffness, "stiffness", log=True)
        if problem.system.yield_force is not None:
            self._add("yield_force", "yield force", problem.system.yield_force, "force", log=True)
        most = max(1.5, 2 * model.zeta)
        self.sliders["damping_ratio"] = Slider("damping ratio", 0, most, model.zeta, most / 300)
        if problem.u0 or problem.v0 or not problem.load.shapes:
            reach = 2 * math.hypot(problem.u0, problem.v0 / model.omega) or 1
            self._add("u0", "start displacement", problem.u0, "length", (-reach, reach))
            speed = reach * model.omega
            self._add("v0", "start velocity", problem.v0, "velocity", (-speed, speed))
        shapes = problem.load.shapes
        self._share_a_period = len({float(x.period) for x in shapes if x.period is not None}) == 1
        if len(shapes) > MOST_SHAPES:
            self._add("scale", "load scale", 1, None, (0, 2))
        else:
            for index, shape in enumerate(shapes):
                self._add_shape(shape, f"_{index + 1}" if len(shapes) > 1 else "")
        self.sliders["progress"] = Slider(
            "time (% of the plot)", 0, 100, 0, 100 / FRAMES, play=True
        )
        self._solved = lru_cache(maxsize=1)(self._solve)

    def _add(
        self,
        key: str,
        label: str,
        value: Scalar,
        kind: str | None,
        ends: tuple[float, float] | None = None,
        log: bool = False,
        suffix: str = "",
    ) -> None:
        value = float(value)
        low, high = ends or (value / 10, value * 10)
        scale = self._scales[key] = self.units.scale(kind) if kind else 1
        unit = self.units.name(kind) + suffix if kind and self.units.name(kind) else ""
        label = f"{label} ({unit})" if unit else label
        self.sliders[key] = Slider(label, low * scale, high * scale, value * scale, log=log)

    def _add_shape(self, shape: Shape, number: str) -> None:
        omega_n = 2 * math.pi / self.period
        timing = [("delay", shape.delay), *[("period", shape.period)] * (shape.period is not None)]
        for name, given in [*(shape.parameters or [("scale", 1)]), *timing]:
            value, key = float(given), name + number
            if name == "period" and self._share_a_period:
                key = name
            label = key.replace("_", " ")
            if name in SIZES:
                ends = min(0, 2 * value), max(0, 2 * value) if value else 1
                suffix = {0: "", 1: "/s", -1: "·s"}[SIZES[name]]
                self._add(key, label, value, KIND_OF[shape.action], ends, suffix=suffix)
            elif name in ("duration", "rise_time", "period"):
                self._add(key, label, value, "time", log=True)
            elif name == "omega":
                self._add(key, label, value, "angular frequency", (0, 2 * max(value, omega_n)))
            elif name == "at" or (name == "delay" and value):
                self._add(key, label, value, "time", (0, 2 * max(value, self.period)))
            elif name == "phase":
                self._add(
                    key, f"{label} (rad)", value, None, (min(value, -np.pi), max(value, np.pi))
                )
            elif name != "delay":
                self._add(key, label, value, None, (min(0, 2 * value), max(2, 2 * value)))

    def _solve(self, **settings: float) -> Response:
        values = {key: value / self._scales.get(key, 1) for key, value in settings.items()}
        system = Oscillator(
            values["mass"],
            values["stiffness"],
            damping_ratio=values["damping_ratio"],
            yield_force=values.get("yield_force"),
        )
        shapes = self.problem.load.shapes
        load = Load(
            tuple(
                _adjusted(shape, values, f"_{index + 1}" if len(shapes) > 1 else "")
                for index, shape in enumerate(shapes)
            )
        )
        initial = {name: values.get(name, 0) for name in ("u0", "v0")}
        problem = posed(system, load, **initial)
        model = StateSpace(problem, linear_for=None)
        # A power of 2 times the first window, so that the time axis seldom moves.
        needed = 0.76 * horizon(model)
        if not load.repeats:
            needed = max(needed, last_corner(model) + 1.5 * system.period)
        if system.yield_force is not None and not load.repeats:
            with suppress(ValueError):  # it never stops yielding, and the caption says so
                needed = max(needed, 0.76 * settled_end(model, system.yield_displacement))
        end = self.window * 2.0 ** math.ceil(math.log2(needed / self.window))
        model = StateSpace(problem, end, linear_for=None) if load.repeats else model
        return solve(system, load, drawing_times(model, 0, end), **initial)

    def draw(self, *panels: Axes, progress: float, **settings: Any) -> str:
        structure, above, below = *panels[:2], panels[-1]
        response, units = self._solved(**settings), self.units
        times, load = response.time, response.problem.load
        now = min(np.searchsorted(times, times[-1] * progress / 100), len(times) - 1)
        displacement = response.displacement * units.scale("length")

        for axes in above, below:
            axes.set_xlim(-0.01 * times[-1], times[-1])
        below.set_ylim(_steady_limits(displacement))
        draw_load(above, load, times, units)
        below.plot(times, displacement, color=BLUE)
        words = draw_peak(below, response, "displacement", units)
        below.plot(times[now], displacement[now], marker="s", ms=5, color=BLUE)
        for axes in above, below:
            upright = axes.get_xaxis_transform()  # axvline would work out the limits anew
            axes.add_artist(Line2D([times[now]] * 2, [0, 1], c=GREY, lw=0.8, transform=upright))
        above.tick_params(labelbottom=False)
        below.set(xlabel=units.label("time", "time"), ylabel=units.label("displacement", "length"))
        _draw_structure(structure, response, int(now))
        period = f"{response.problem.system.period:.4g} {units.name('time')}".strip()
        if response._plastic:
            draw_loop(panels[2], response, units)
            force = response.spring_force[now] * units.scale("force")
            panels[2].plot(displacement[now], force, marker="s", ms=5, color=BLUE)
            runs_away = response._plastic.walk.runs_away
            words += ";  it never stops" if runs_away else f";  ductility {response.ductility:.3g}"
        return f"natural period {period};  {words}"


def _steady_limits(values: Array) -> tuple[float, float]:
    """Powers of 2, so that the axis seldom moves: a new one costs as much as several frames."""
    half = 2.0 ** math.ceil(math.log2(np.abs(values).max() or 1)) / 2
    low = math.floor(min(values.min(), 0) / half + 0.05)
    high = math.ceil(max(values.max(), 0) / half - 0.05)
    return (low - 0.15) * half, (high + 0.15) * half


def _adjusted(shape: Shape, values: dict[str, float], number: str) -> Shape:
    return replace(
        shape,
        parameters=tuple((name, values.get(name + number, x)) for name, x in shape.parameters),
        factor=shape.factor * values.get("scale" + number, values.get("scale", 1)),
        delay=values.get("delay" + number, shape.delay),
        period=shape.period and values.get("period" + number, values.get("period", shape.period)),
    )


def _draw_structure(axes: Axes, response: Response, now: int) -> None:
    """A frame that sways. Where the support wanders far, the view follows it."""
    load = response.problem.load
    u = response.displacement
    base = load.only("support displacement")(response.time)
    base = base if np.abs(base).max() < 5 * np.abs(u).max() else 0 * base
    scale = 0.7 / (max(np.abs(u + base).max(), np.abs(base).max()) or 1)
    foot, top = scale * base[now], scale * (base[now] + u[now])
    axes.set_xlim(-2.2, 2.2)
    axes.set_ylim(-0.9, 4.2)
    drawing = Schematic(axes=axes)
    drawing.line((0, -0.4), (0, 4.1), dashed=True, width=0.8)
    drawing.support((foot - 1.4, 0), (foot + 1.4, 0))
    for side in -1, 1:
        drawing.column((foot + side, 0), (top + side, 2.6))
    if response.problem.system.damping_ratio:
        drawing.dashpot((foot - 1, 0), (top + 0.9, 2.6), "")
    drawing.mass((top, 2.9), "", (2.4, 0.6))
    arrows: dict[Action, tuple[tuple[float, float], str]] = {
        "force": ((top, 3.6), VERMILION),
        "support acceleration": ((foot, -0.6), INK),
    }
    for action in filter(arrows.__contains__, load.actions):
        origin, color = arrows[action]
        values = load.only(action)(response.time)
        if abs(values[now]) > 0.05 * np.abs(values).max():
            length = 1.3 * values[now] / np.abs(values).max()
            drawing.arrow(origin, (origin[0] + length, origin[1]), color=color)
