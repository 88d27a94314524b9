"""The catalogue of loads. Each starts at t = 0; add, scale and delay them to make others."""

from collections.abc import Callable, Sequence, Sized
from functools import partial
from typing import Any

import numpy as np

from sdofkit.model.excitation import SIZES, Load, Shape, applied
from sdofkit.model.pieces import MAX_EXACT_POINTS, Impulse, Part, Piece, Polyline, Term, lines
from sdofkit.model.record import Record
from sdofkit.model.scalars import (
    Scalar,
    Sign,
    checked,
    instants,
    is_quantity,
    is_symbolic,
    maths,
    require_same_length,
    series,
)
from sdofkit.model.units import gathered, si_magnitude, stripped

__all__ = [
    "Load",
    "falling_triangle",
    "friedlander",
    "from_expression",
    "ground_acceleration",
    "ground_displacement",
    "half_sine",
    "harmonic",
    "impulse",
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
    """A load applied at once and held."""
    return _shape("step", lambda amplitude: [Piece((Term(amplitude),))], amplitude=amplitude)


def ramp(slope: Scalar) -> Load:
    """`slope * t`, without end."""
    return _shape("ramp", lambda slope: [Piece((Term(slope, power=1),))], slope=slope)


def step_with_rise(amplitude: Scalar, rise_time: Scalar) -> Load:
    """A load that rises linearly to `amplitude` and is then held."""

    def build(amplitude: Scalar, rise_time: Scalar) -> list[Part]:
        return [Piece.line(0, rise_time, 0, amplitude), Piece((Term(amplitude),), rise_time)]

    return _shape("step_with_rise", build, amplitude=amplitude, rise_time=rise_time)


def harmonic(amplitude: Scalar, omega: Scalar, phase: Scalar = 0) -> Load:
    """`amplitude * sin(omega*t + phase)`. With units, `omega` may be in rad/s, Hz or rpm."""

    def build(amplitude: Scalar, omega: Scalar, phase: Scalar) -> list[Part]:
        lib = maths(phase)
        return [Piece((Term(lib.sin(phase), lib.cos(phase), omega=omega).scaled(amplitude),))]

    return _shape("harmonic", build, amplitude=amplitude, omega=omega, phase=phase)


def impulse(magnitude: Scalar, at: Scalar = 0) -> Load:
    """A blow too short to have a shape. `magnitude` is its area, force times time."""
    return _shape(
        "impulse", lambda magnitude, at: [Impulse(magnitude, at)], magnitude=magnitude, at=at
    )


def rectangular(amplitude: Scalar, duration: Scalar) -> Load:
    """A constant load, removed at `duration`."""
    return _straight_pulse("rectangular", (1, 1), amplitude, duration)


def rising_triangle(amplitude: Scalar, duration: Scalar) -> Load:
    """A load that rises linearly to `amplitude` at `duration`, and is then gone."""
    return _straight_pulse("rising_triangle", (0, 1), amplitude, duration)


def falling_triangle(amplitude: Scalar, duration: Scalar) -> Load:
    """A load applied at once, which falls linearly to zero at `duration`."""
    return _straight_pulse("falling_triangle", (1, 0), amplitude, duration)


def triangle(amplitude: Scalar, duration: Scalar) -> Load:
    """A symmetric triangle, with its apex at half the duration."""
    return _straight_pulse("triangle", (0, 1, 0), amplitude, duration)


def half_sine(amplitude: Scalar, duration: Scalar) -> Load:
    """`amplitude * sin(pi*t/duration)`, up to `duration`."""

    def build(amplitude: Scalar, duration: Scalar) -> list[Part]:
        return [Piece((Term(0, amplitude, omega=maths(duration).pi / duration),), 0, duration)]

    return _shape("half_sine", build, amplitude=amplitude, duration=duration)


def friedlander(amplitude: Scalar, duration: Scalar, decay: Scalar) -> Load:
    """A blast: `amplitude * (1 - t/duration) * exp(-decay*t/duration)`, up to `duration`."""

    def build(amplitude: Scalar, duration: Scalar, decay: Scalar) -> list[Part]:
        rate = -decay / duration
        terms = Term(amplitude, rate=rate), Term(-amplitude / duration, power=1, rate=rate)
        return [Piece(terms, 0, duration)]

    return _shape("friedlander", build, amplitude=amplitude, duration=duration, decay=decay)


def polyline(times: Any, values: Any) -> Load:
    """Straight lines through the points, and zero outside them. A repeated time is a jump.

    >>> polyline([0, 1, 1, 3], [0, 4, 2, 0])([0.5, 1, 2, 4]).tolist()
    [2.0, 2.0, 1.0, 0.0]
    """
    values, unit = _split_unit(gathered("values", values))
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
    """Values at 0, dt, 2 dt and so on, joined by straight lines, and zero afterwards."""
    plain, unit = _split_unit(gathered("values", values))
    spacing = checked("dt", stripped("dt", dt, "time", unit is not None), "positive")
    count = len(plain) if isinstance(plain, Sized) else 0
    if count > 1 and (_needs_algebra(plain) or _needs_algebra([spacing], count)):
        return polyline([index * dt for index in range(count)], values)
    plain = series("values", plain)
    if len(plain) < 2:
        raise ValueError("values holds one sample; a sampled load needs at least two.")
    return _fixed("sampled", [Polyline(plain, float(spacing))], unit)


def from_expression(expr: Any) -> Load:
    """A load from a SymPy formula in `sk.symbols.t`.

    It may hold sums and products of polynomials, exponentials, sines and cosines, switched by
    `Heaviside` or `Piecewise`, and `DiracDelta`.
    """
    from sdofkit.model.expressions import to_parts

    return _fixed("from_expression", to_parts(expr), None)


def ground_acceleration(shape: Load | Record) -> Load:
    """`shape` as the acceleration of a support that starts from rest."""
    return applied(_as_load(shape, "acceleration"), "support acceleration")


def ground_displacement(shape: Load | Record) -> Load:
    """`shape` as the displacement of a support that stood at 0, at rest, until t = 0."""
    return applied(_as_load(shape, "displacement"), "support displacement")


def _as_load(shape: Load | Record, quantity: str) -> Load:
    if not isinstance(shape, Record):
        return shape
    spacing, values = shape.points_as(quantity)
    return sampled(values, spacing) if shape.evenly_sampled else polyline(spacing, values)


def _straight_pulse(
    name: str, heights: tuple[int, ...], amplitude: Scalar, duration: Scalar
) -> Load:
    def build(amplitude: Scalar, duration: Scalar) -> list[Piece]:
        times = [duration * index / (len(heights) - 1) for index in range(len(heights))]
        return lines(times, [amplitude * height for height in heights])

    return _shape(name, build, amplitude=amplitude, duration=duration)


def _shape(name: str, build: Callable[..., Sequence[Part]], **given: Scalar) -> Load:
    (size_name, size), *others = given.items()
    size, unit = _split_unit(size)
    parameters = {size_name: checked(size_name, size)}
    if unit is not None and SIZES[size_name]:
        unit = unit * type(unit)(1, "s") ** SIZES[size_name]
    for key, value in others:
        kind, sign = PARAMETERS[key]
        value = stripped(key, value, kind, unit is not None) if kind else value
        parameters[key] = checked(key, value, sign)
    return Load((Shape(name, build, tuple(parameters.items()), unit),))


def _fixed(name: str, parts: Sequence[Part], unit: Any) -> Load:
    return Load((Shape(name, partial(list, parts), unit=unit),))


def _split_unit(value: Any) -> tuple[Any, Any]:
    if not is_quantity(value):
        return value, None
    return si_magnitude(value), type(value)(1, value.units)


def _needs_algebra(values: Any, count: int | None = None) -> bool:
    """Whether a load of `count` points must keep these values as SymPy's, which is far slower."""
    if isinstance(values, np.ndarray) and values.dtype == object:
        values = values.tolist()
    if not isinstance(values, list | tuple):
        return False
    few = (count or len(values)) <= MAX_EXACT_POINTS
    return any(is_symbolic(value) and (few or value.free_symbols) for value in values)
