"""The parts of each named load, from its parameters: floats, or SymPy's exact values."""

from collections.abc import Callable, Sequence
from functools import partial

from sdofkit.model.pieces import Impulse, Part, Piece, Term, lines
from sdofkit.model.scalars import Scalar, maths


def _straight_pulse(heights: tuple[int, ...], amplitude: Scalar, duration: Scalar) -> list[Piece]:
    times = [duration * index / (len(heights) - 1) for index in range(len(heights))]
    return lines(times, [amplitude * height for height in heights])


def _step_with_rise(amplitude: Scalar, rise_time: Scalar) -> list[Piece]:
    return [Piece.line(0, rise_time, 0, amplitude), Piece((Term(amplitude),), rise_time)]


def _harmonic(amplitude: Scalar, omega: Scalar, phase: Scalar) -> list[Piece]:
    lib = maths(phase)
    return [Piece((Term(lib.sin(phase), lib.cos(phase), omega=omega).scaled(amplitude),))]


def _half_sine(amplitude: Scalar, duration: Scalar) -> list[Piece]:
    return [Piece((Term(0, amplitude, omega=maths(duration).pi / duration),), 0, duration)]


def _friedlander(amplitude: Scalar, duration: Scalar, decay: Scalar) -> list[Piece]:
    rate = -decay / duration
    terms = Term(amplitude, rate=rate), Term(-amplitude / duration, power=1, rate=rate)
    return [Piece(terms, 0, duration)]


BUILDERS: dict[str, Callable[..., Sequence[Part]]] = {
    "step": lambda amplitude: [Piece((Term(amplitude),))],
    "ramp": lambda slope: [Piece((Term(slope, power=1),))],
    "impulse": lambda magnitude, at: [Impulse(magnitude, at)],
    "rectangular": partial(_straight_pulse, (1, 1)),
    "rising_triangle": partial(_straight_pulse, (0, 1)),
    "falling_triangle": partial(_straight_pulse, (1, 0)),
    "triangle": partial(_straight_pulse, (0, 1, 0)),
    "step_with_rise": _step_with_rise,
    "harmonic": _harmonic,
    "half_sine": _half_sine,
    "friedlander": _friedlander,
}
