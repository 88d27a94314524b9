"""The catalogue of loads. Each starts at t = 0; add, scale and delay them to make others.

Values are numbers in any consistent units, SymPy symbols, or pint quantities. A load is a force
unless `ground_acceleration` or `ground_displacement` applies it at the support.
"""

from collections.abc import Sequence, Sized
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from sdofkit.model.cycles import cut_off
from sdofkit.model.excitation import Load, applied, as_load, formula_load, split_unit
from sdofkit.model.pieces import MAX_EXACT_POINTS, Part, Polyline, lines
from sdofkit.model.record import Record
from sdofkit.model.scalars import (
    Scalar,
    Sign,
    checked,
    instants,
    is_quantity,
    is_symbolic,
    number,
    require_same_length,
    series,
)
from sdofkit.model.shape import SIZES, Shape
from sdofkit.model.tracing import Sampler, traced
from sdofkit.model.units import gathered, measured, mixed, stripped

__all__ = [
    "Load",
    "falling_triangle",
    "friedlander",
    "from_expression",
    "from_function",
    "ground_acceleration",
    "ground_displacement",
    "half_sine",
    "harmonic",
    "impulse",
    "periodic",
    "polyline",
    "ramp",
    "rectangular",
    "rising_triangle",
    "sampled",
    "step",
    "step_with_rise",
    "triangle",
]

# The dimension and the sign of every parameter that is not among the SIZES.
PARAMETERS: dict[str, tuple[str | None, Sign]] = {
    "duration": ("time", "positive"),
    "rise_time": ("time", "positive"),
    "at": ("time", "zero or more"),
    "omega": ("angular frequency", "zero or more"),
    "phase": (None, "any"),
    "decay": (None, "any"),
}


def step(amplitude: Scalar) -> Load:
    """A load applied at once and held.

    Parameters
    ----------
    amplitude
        The value that is held: a force, or the size of a support's motion.

    Returns
    -------
    Load

    Examples
    --------
    >>> step(3)([0, 10]).tolist()
    [3.0, 3.0]
    """
    return _shape("step", amplitude=amplitude)


def ramp(slope: Scalar) -> Load:
    """`slope * t`, without end.

    Parameters
    ----------
    slope
        The rate of rise: a force, or the size of a support's motion, over a time.

    Returns
    -------
    Load

    Examples
    --------
    >>> ramp(3)(2)
    6.0
    """
    return _shape("ramp", slope=slope)


def step_with_rise(amplitude: Scalar, rise_time: Scalar) -> Load:
    """A load that rises linearly to `amplitude` and is then held.

    Parameters
    ----------
    amplitude
        The value that is held: a force, or the size of a support's motion.
    rise_time
        The time at which it is reached.

    Returns
    -------
    Load

    Examples
    --------
    >>> step_with_rise(4, rise_time=2)([1, 5]).tolist()
    [2.0, 4.0]
    """
    return _shape("step_with_rise", amplitude=amplitude, rise_time=rise_time)


def harmonic(amplitude: Scalar, omega: Scalar, phase: Scalar = 0) -> Load:
    """`amplitude * sin(omega*t + phase)`, without end.

    Parameters
    ----------
    amplitude
        The peak: a force, or the size of a support's motion.
    omega
        In radians per unit of time. As a quantity it may be in rad/s, Hz or rpm.
    phase
        In radians; pi/2 gives a cosine.

    Returns
    -------
    Load

    Examples
    --------
    >>> harmonic(3, omega=2, phase=np.pi / 2)(0)
    3.0
    """
    return _shape("harmonic", amplitude=amplitude, omega=omega, phase=phase)


def impulse(magnitude: Scalar, at: Scalar = 0) -> Load:
    """A blow too short to have a shape.

    Parameters
    ----------
    magnitude
        Its area, a force times a time.
    at
        The time at which it strikes.

    Returns
    -------
    Load

    Examples
    --------
    >>> from sdofkit import Oscillator, solve
    >>> solve(Oscillator(2, 50), impulse(6), [0, 1]).velocity[0].item()
    3.0
    """
    return _shape("impulse", magnitude=magnitude, at=at)


def rectangular(amplitude: Scalar, duration: Scalar) -> Load:
    """A constant load, removed at `duration`.

    Parameters
    ----------
    amplitude
        The value while it acts: a force, or the size of a support's motion.
    duration
        How long the pulse lasts, a time.

    Returns
    -------
    Load

    Examples
    --------
    >>> rectangular(4, duration=2)([0, 1, 3]).tolist()
    [4.0, 4.0, 0.0]
    """
    return _shape("rectangular", amplitude=amplitude, duration=duration)


def rising_triangle(amplitude: Scalar, duration: Scalar) -> Load:
    """A load that rises linearly to `amplitude` at `duration`, and is then gone.

    Parameters
    ----------
    amplitude
        The peak: a force, or the size of a support's motion.
    duration
        How long the pulse lasts, a time.

    Returns
    -------
    Load

    Examples
    --------
    >>> rising_triangle(4, duration=2)([0, 1, 3]).tolist()
    [0.0, 2.0, 0.0]
    """
    return _shape("rising_triangle", amplitude=amplitude, duration=duration)


def falling_triangle(amplitude: Scalar, duration: Scalar) -> Load:
    """A load applied at once, which falls linearly to zero at `duration`.

    Parameters
    ----------
    amplitude
        The peak: a force, or the size of a support's motion.
    duration
        How long the pulse lasts, a time.

    Returns
    -------
    Load

    Examples
    --------
    >>> falling_triangle(4, duration=2)([0, 1, 3]).tolist()
    [4.0, 2.0, 0.0]
    """
    return _shape("falling_triangle", amplitude=amplitude, duration=duration)


def triangle(amplitude: Scalar, duration: Scalar) -> Load:
    """A symmetric triangle, with its apex at half the duration.

    Parameters
    ----------
    amplitude
        The peak: a force, or the size of a support's motion.
    duration
        How long the pulse lasts, a time.

    Returns
    -------
    Load

    Examples
    --------
    >>> triangle(4, duration=2)([0, 1, 3]).tolist()
    [0.0, 4.0, 0.0]
    """
    return _shape("triangle", amplitude=amplitude, duration=duration)


def half_sine(amplitude: Scalar, duration: Scalar) -> Load:
    """`amplitude * sin(pi*t/duration)`, up to `duration`.

    Parameters
    ----------
    amplitude
        The peak: a force, or the size of a support's motion.
    duration
        How long the pulse lasts, a time.

    Returns
    -------
    Load

    Examples
    --------
    >>> half_sine(4, duration=2)([0, 1, 3]).tolist()
    [0.0, 4.0, 0.0]
    """
    return _shape("half_sine", amplitude=amplitude, duration=duration)


def friedlander(amplitude: Scalar, duration: Scalar, decay: Scalar) -> Load:
    """A blast: `amplitude * (1 - t/duration) * exp(-decay*t/duration)`, up to `duration`.

    Parameters
    ----------
    amplitude
        The peak: a force, or the size of a support's motion.
    duration
        How long the pulse lasts, a time.
    decay
        A pure number; 0 gives a falling triangle.

    Returns
    -------
    Load

    Examples
    --------
    >>> friedlander(4, duration=2, decay=1)([0, 1]).round(3).tolist()
    [4.0, 1.213]
    """
    return _shape("friedlander", amplitude=amplitude, duration=duration, decay=decay)


def polyline(times: Any, values: Any) -> Load:
    """Straight lines through the points, and zero outside them.

    Parameters
    ----------
    times
        In increasing order. A repeated time is a jump.
    values
        The force, or the support's motion, at each time.

    Returns
    -------
    Load

    Examples
    --------
    >>> polyline([0, 1, 1, 3], [0, 4, 2, 0])([0.5, 1, 2, 4]).tolist()
    [2.0, 2.0, 1.0, 0.0]
    """
    values, unit = split_unit(gathered("values", values))
    times = stripped("times", times, "time", unit is not None)
    if _needs_algebra(times) or _needs_algebra(values):
        times = [checked("A time", time, "zero or more") for time in times]
        values = [checked("A value", value) for value in values]
        for earlier, later in zip(times, times[1:], strict=False):
            checked(f"The step from {earlier} to {later}", later - earlier, "zero or more")
        parts: Sequence[Part] = lines(times, values)
    else:
        times, values = instants("times", times), series("values", values)
        parts = [Polyline(values, times)]
    require_same_length(times=times, values=values)
    if not len(times) or times[-1] - times[0] == 0:
        raise ValueError("A polyline needs at least two different times.")
    return _fixed("polyline", parts, unit)


def sampled(values: Any, dt: Scalar) -> Load:
    """Evenly spaced values, joined by straight lines, and zero afterwards.

    Parameters
    ----------
    values
        The force, or the support's motion, at 0, dt, 2 dt and so on.
    dt
        The time between samples.

    Returns
    -------
    Load

    Examples
    --------
    >>> sampled([0, 4, 2], dt=0.5)([0.25, 1, 2]).tolist()
    [2.0, 2.0, 0.0]
    """
    plain, unit = split_unit(gathered("values", values))
    spacing = measured("dt", dt, "time", unit is not None, "positive")
    count = len(plain) if isinstance(plain, Sized) else 0
    if count > 1 and (_needs_algebra(plain) or _needs_algebra([spacing], count)):
        return polyline([index * dt for index in range(count)], values)
    plain = series("values", plain)
    if len(plain) < 2:
        raise ValueError("values holds one sample; a sampled load needs at least two.")
    return _fixed("sampled", [Polyline(plain, float(spacing))], unit)


def from_expression(expr: Any) -> Load:
    """A load from a SymPy formula, held exactly. `solve` and `derive` also take the formula itself.

    Parameters
    ----------
    expr
        Sums and products of polynomials, exponentials, sines and cosines in t, switched by
        `Heaviside` or `Piecewise`, and `DiracDelta`. For any other, use `from_function`.
        A unit goes in front, as in `2 * units.kN * sp.exp(-t)`; t is then in seconds.

    Returns
    -------
    Load

    Examples
    --------
    >>> import sympy as sp
    >>> from sdofkit.symbols import t
    >>> from_expression(t**2 * sp.Heaviside(3 - t))([2, 4]).tolist()
    [4.0, 0.0]
    """
    return formula_load(expr)


def from_function(f: Any, end: Scalar, *, tolerance: float = 1e-6) -> Load:
    """Any function of time as a load, jumps included, and zero after `end`.

    Parameters
    ----------
    f
        A Python function of one time or of an array of them, or a SymPy expression in t. For a
        load with units it returns quantities, and gets its time in seconds: as a quantity, or
        as a plain number if it cannot take that.
    end
        The time at which the load stops. A Python function is tried at least every
        `end / 200_000`, and a briefer pulse can be missed. If it returns quantities or SymPy's
        numbers one at a time, that is every `end / 13_000`.
    tolerance
        The largest error, as a share of the load's peak.

    Returns
    -------
    Load
        Straight lines, as short as the tolerance needs. An expression that `from_expression`
        takes stays exact. If `f` cannot be followed, a `ValueError` says why.

    Examples
    --------
    >>> gust = from_function(lambda t: np.exp(-((t - 3) ** 2)), end=10)
    >>> gust([3, 4, 11]).round(5).tolist()
    [1.0, 0.36788, 0.0]
    """
    tolerance = number("tolerance", tolerance, "positive")
    if not 1e-12 <= tolerance < 1:
        raise ValueError(f"tolerance is {tolerance:g}; it must be from 1e-12 to less than 1.")
    second = type(end)(1, "s") if is_quantity(end) else None
    end = measured("end", end, "time", second is not None, "positive")
    formula, unit = split_unit(f)
    if is_symbolic(formula) and not callable(formula):
        shape = _formula_until(formula, end, tolerance)
    elif callable(f) and not isinstance(f, Load):
        sampler = Sampler(f, number("end", end), second)
        shape = Shape("from_function", parts=(traced(sampler, float(end), tolerance),))
        unit = sampler.unit
    else:
        raise ValueError(
            f"f is {f!r:.60}; it must be a function of time, such as lambda t: np.exp(-t**2), or "
            "a SymPy expression in t. For a list of values, use loads.sampled."
        )
    if (unit is None) != (second is None):
        raise mixed("Of f's values and end, one has a unit and the other has none")
    return Load((replace(shape, unit=unit),))


def _formula_until(formula: Any, end: Scalar, tolerance: float) -> Shape:
    from sdofkit.model.expressions import as_function

    with suppress(ValueError):
        (shape,) = formula_load(formula).shapes
        return replace(shape, name="from_function", parts=tuple(cut_off(shape.parts, end)))
    (function, marks), end = as_function(formula), number("end", end)
    line = traced(Sampler(function, end, None), end, tolerance, marks)
    return Shape("from_function", parts=(line,))


def periodic(shape: Any, period: Scalar) -> Load:
    """The first `period` of a load, repeated for ever.

    Parameters
    ----------
    shape
        A load, or a SymPy expression in t. What it does at `period` or later is left out.
    period
        The time after which it repeats.

    Returns
    -------
    Load
        It adds, scales and delays like any other.

    Examples
    --------
    >>> square = periodic(rectangular(2, duration=1) - step(1), period=2)
    >>> square([0.5, 1.5, 1000.5]).tolist()
    [1.0, -1.0, 1.0]
    """
    if not isinstance(load := as_load(shape), Load) or load.repeats:
        raise ValueError(
            f"shape is {shape!r:.80}; it must be a load that does not repeat already, such as "
            "loads.half_sine(1, 0.5). For a Python function, use loads.from_function(f, period)."
        )
    period = measured("period", period, "time", load.has_units, "positive")
    return Load(tuple(replace(x, period=period, offset=x.delay, delay=0) for x in load.shapes))


def ground_acceleration(shape: Any) -> Load:
    """`shape` as the acceleration of a support that starts from rest.

    Parameters
    ----------
    shape
        A load, a SymPy expression in t, or a `Record`, whose values are accelerations.

    Returns
    -------
    Load

    Examples
    --------
    >>> ground_acceleration(half_sine(3, 0.2))
    half_sine(amplitude=3, duration=0.2) as support acceleration
    """
    return applied(_from_record(shape, "acceleration"), "support acceleration")


def ground_displacement(shape: Any) -> Load:
    """`shape` as the displacement of a support that stood at 0, at rest, until t = 0.

    Parameters
    ----------
    shape
        A load, a SymPy expression in t, or a `Record`, whose values are lengths.

    Returns
    -------
    Load

    Examples
    --------
    >>> ground_displacement(step(0.1))
    step(amplitude=0.1) as support displacement
    """
    return applied(_from_record(shape, "displacement"), "support displacement")


def _from_record(shape: Any, quantity: str) -> Load:
    if not isinstance(shape, Record):
        return as_load(shape)
    spacing, values = shape.points_as(quantity)
    return sampled(values, spacing) if shape.evenly_sampled else polyline(spacing, values)


def _shape(name: str, **given: Scalar) -> Load:
    (size_name, size), *others = given.items()
    size, unit = split_unit(size)
    parameters = {size_name: checked(size_name, size)}
    if unit is not None and SIZES[size_name]:
        unit = unit * type(unit)(1, "s") ** SIZES[size_name]
    for key, value in others:
        kind, sign = PARAMETERS[key]
        value = stripped(key, value, kind, unit is not None) if kind else value
        parameters[key] = checked(key, value, sign)
    return Load((Shape(name, tuple(parameters.items()), unit=unit),))


def _fixed(name: str, parts: Sequence[Part], unit: Any) -> Load:
    return Load((Shape(name, parts=tuple(parts), unit=unit),))


def _needs_algebra(values: Any, count: int | None = None) -> bool:
    """Whether a load of `count` points must keep these values as SymPy's, which is far slower."""
    if isinstance(values, np.ndarray) and values.dtype == object:
        values = values.tolist()
    if not isinstance(values, list | tuple):
        return False
    few = (count or len(values)) <= MAX_EXACT_POINTS
    return any(is_symbolic(value) and (few or value.free_symbols) for value in values)
