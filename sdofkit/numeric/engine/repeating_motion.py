"""The motion that one period of a load maps onto itself."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from sdofkit.model.excitation import Load
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.pieces import Piece
from sdofkit.model.problem import Problem
from sdofkit.model.scalars import SAME_INSTANT, Array
from sdofkit.model.shape import Shape
from sdofkit.numeric.engine.exponential import Flow
from sdofkit.numeric.engine.motion import Motion
from sdofkit.numeric.engine.state_space import StateSpace

MOST_REPEATS = 10_000
"""A common period that holds more of the shortest than this is treated as none."""
NEARLY_TUNED, TUNED = 1e-6, 1e-12
"""Relative distances of the oscillator's root from a harmonic of the load."""
NOISE, TRACING_NOISE = 1e-10, 1e-5
"""A gain per period below this share of the motion is none. `from_function` is less exact."""


@dataclass(frozen=True)
class Rhythm:
    """Shapes that share a period. Each repeats, or is a single endless wave from time 0."""

    shapes: tuple[Shape, ...]
    period: float

    def seen_from(self, origin: float) -> "Rhythm":
        """With time counted from `origin`. Every shape is under way within its first period."""
        origin = math.fmod(origin, self.period)
        return Rhythm(tuple(_seen_from(shape, origin) for shape in self.shapes), self.period)


def rhythms_of(load: Load) -> list[Rhythm]:
    """The load's lasting parts, in as few groups as have a period each."""
    groups: list[list[tuple[Shape, float]]] = []
    periods: list[float] = []
    members = [member for shape in load.shapes for member in _members(shape)]
    constants = tuple(shape for shape, period in members if period == math.inf)
    for shape, period in sorted(members, key=lambda member: member[1]):
        if period == math.inf:
            break
        for index, group in enumerate(groups):
            if (common := _common_period(periods[index], period)) <= MOST_REPEATS * group[0][1]:
                group.append((shape, period))
                periods[index] = common
                break
        else:
            groups.append([(shape, period)])
            periods.append(period)
    if not groups:
        raise ValueError(
            f"The load ({load!r:.80}) neither repeats nor is harmonic, so it has no steady "
            "vibration. Use solve for its response, or repeat it with loads.periodic(load, period)."
        )
    shapes = [tuple(shape for shape, _ in group) for group in groups]
    shapes[0] += constants
    return [Rhythm(*pair).seen_from(0) for pair in zip(shapes, periods, strict=True)]


def _members(shape: Shape) -> list[tuple[Shape, float]]:
    if shape.period is not None:
        return [(shape, float(shape.period))]
    members = []
    for part in shape.numeric_parts(math.inf):
        if not isinstance(part, Piece) or part.end or any(x.rate or x.power for x in part.terms):
            raise ValueError(
                f"{shape!r:.80} neither repeats nor is harmonic, so it has no steady state. Use "
                "solve for its response, or repeat it with loads.periodic(load, period)."
            )
        for term in part.terms:
            piece = Piece(tuple(term.from_later_origin(-part.start)))
            period = math.tau / abs(term.omega) if term.omega else math.inf
            members.append((Shape("wave", parts=(piece,), action=shape.action), period))
    return members


def _common_period(one: float, other: float) -> float:
    ratio = Fraction(other / one).limit_denominator(MOST_REPEATS)
    is_exact = math.isclose(ratio, other / one, rel_tol=2 * SAME_INSTANT)
    return other * ratio.denominator if is_exact else math.inf


def _seen_from(shape: Shape, origin: float) -> Shape:
    if shape.period is not None:
        return replace(shape, delay=(float(shape.delay) - origin) % float(shape.period))
    (piece,) = shape.parts
    assert isinstance(piece, Piece)
    return replace(shape, parts=(Piece(tuple(piece.terms[0].from_later_origin(origin))),))


class RepeatingMotion:
    """The steady motion under one rhythm, held for one period and read at any time."""

    def __init__(self, system: Oscillator, rhythm: Rhythm) -> None:
        self.period = period = rhythm.period
        is_traced = any(shape.name == "from_function" for shape in rhythm.shapes)
        self._noise = TRACING_NOISE if is_traced else NOISE
        self._motion = _one_period(system, rhythm)
        self.model = model = self._motion.model
        self._start = self._motion.knots[0]
        gain = _gain(self._motion, period)

        count = max(round(model.omega * period / math.tau), 1)
        harmonic = count * math.tau / period
        distance = math.hypot(model.omega / harmonic - 1, model.zeta)
        if distance * count < NEARLY_TUNED and self._lacks(harmonic, rhythm):
            # Any free vibration repeats too. The least damping leaves none at this frequency.
            for _ in range(3):
                found = self._coefficient(0, harmonic)
                self._add([-2 * found.real, 2 * harmonic * found.imag])
        elif distance < TUNED:
            raise ValueError(
                f"Harmonic {count} of the load is at the natural frequency, {model.omega:.6g} "
                "radians per unit of time, and nothing damps it: the motion grows for ever, and "
                "has no steady state. Add damping, change a period, or follow it with solve."
            )
        else:
            free = model.flow.matrices(np.array([period]))[0, :2, :2]
            self._add(np.linalg.solve(np.eye(2) - free, gain[:2]).tolist())

        self.support_drifts = False
        """Whether the support's acceleration has a mean, so that no path of it repeats."""
        if model.carried == 4:
            speeds = _sampled(self._motion, period)[3]
            self.support_drifts = abs(gain[3]) > self._noise * np.ptp(speeds)
            self._add([0, 0, 0, -gain[2] / period])
            self._add([0, 0, -self._coefficient(2, 0).real, 0])

    def after(self, times: Array) -> Array:
        """The state just after each time, one to a column."""
        nudge = SAME_INSTANT * (times + self._start + self.period)
        within = (np.fmod(times, self.period) + nudge - self._start) % self.period
        return self._motion.after(self._start + within)

    def _add(self, start: list[float]) -> None:
        """Add the free motion that has this state at the start of the period."""
        motion, states = self._motion, np.zeros(self._motion.states.shape)
        states[: len(start)] = np.array(start)[:, None]
        motion.states += self.model.flow.advance(states, motion.knots - self._start)

    def _lacks(self, harmonic: float, rhythm: Rhythm) -> bool:
        """Whether the load leaves an undamped oscillator of that frequency as it found it."""
        tuned = _one_period(Oscillator(1, harmonic**2), rhythm)
        u, v = _sampled(tuned, self.period)[:2]
        gain = _gain(tuned, self.period)
        size = np.hypot(u, v / harmonic).max()
        return bool(math.hypot(gain[0], gain[1] / harmonic) <= self._noise * size)

    def _coefficient(self, state: int, omega: float) -> complex:
        """The mean of one state times exp(-i omega s), with s from the start of the period."""
        model, motion = self.model, self._motion
        # Two more states, w' = i omega w + x, do the integral exactly between the knots.
        generator = np.pad(model.generator, (0, 2))
        generator[-2:, -2:], generator[-2, state] = [[0, -omega], [omega, 0]], 1
        rate = max(model.omega * max(1, 2 * model.zeta), np.abs(model.exponents).max())
        since = np.append(motion.knots - self._start, self.period)
        flow = Flow(generator, rate, depth=model.flow.depth + 1)
        real, imaginary = flow.advance(np.pad(motion.states, ((0, 2), (0, 0))), np.diff(since))[-2:]
        return (real + 1j * imaginary) @ np.exp(-1j * omega * since[1:]) / self.period


def _one_period(system: Oscillator, rhythm: Rhythm) -> Motion:
    """Some motion over one period, which starts when every shape is under way.

    It starts midway between two corners, so that rounding cannot count a jump at both ends.
    """
    problem, period = Problem(system, Load(rhythm.shapes), 0, 0, None), rhythm.period
    first = max(float(shape.delay) for shape in rhythm.shapes)
    longest = max(float(shape.period or 0) for shape in rhythm.shapes)
    model = StateSpace(problem, first + longest + period)
    corners = np.unique(np.clip([*model.corners, math.inf], first, first + longest))
    widest = int(np.argmax(np.diff(corners, append=corners[-1])))
    start = corners[widest : widest + 2].mean()

    motion = Motion(model, start + period)
    later = motion.knots > start
    motion.states = np.hstack([motion.after(np.array([start])), motion.states[:, later]])
    motion.knots = np.append(start, motion.knots[later])
    return motion


def _gain(motion: Motion, period: float) -> Array:
    return motion.after(motion.knots[:1] + period)[:, 0] - motion.states[:, 0]


def _sampled(motion: Motion, period: float) -> Array:
    """Enough states to tell the size of the motion."""
    return np.hstack([motion.states, motion.after(motion.knots[0] + np.linspace(0, period, 62))])
