"""The one form in which every load is held: pieces, impulses and polylines."""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from sdofkit.model.by_value import ByValue
from sdofkit.model.scalars import SAME_INSTANT, Array, Scalar, maths

Action: TypeAlias = Literal["force", "support acceleration", "support displacement"]
Convert: TypeAlias = Callable[[Scalar], Scalar]

MAX_EXACT_POINTS = 40
"""The most points of a load that `derive` takes. Past it, only their float values matter."""


@dataclass(frozen=True)
class Term:
    """`s**power * exp(rate*s) * (cosine*cos(omega*s) + sine*sin(omega*s))` in local time `s`."""

    cosine: Scalar
    sine: Scalar = 0
    power: int = 0
    rate: Scalar = 0
    omega: Scalar = 0

    def scaled(self, factor: Scalar) -> "Term":
        return replace(self, cosine=self.cosine * factor, sine=self.sine * factor)

    def converted(self, convert: Convert) -> "Term":
        cosine, sine, rate, omega = map(convert, (self.cosine, self.sine, self.rate, self.omega))
        return Term(cosine, sine, self.power, rate, omega)

    def from_later_origin(self, shift: Scalar) -> Iterator["Term"]:
        """The same function, as terms in a local time that starts `shift` later."""
        lib = maths(shift, self.rate, self.omega)
        cos, sin = lib.cos(self.omega * shift), lib.sin(self.omega * shift)
        turned = replace(
            self,
            cosine=self.cosine * cos + self.sine * sin,
            sine=self.sine * cos - self.cosine * sin,
        )
        for power in range(self.power + 1):
            binomial = math.comb(self.power, power) * shift ** (self.power - power)
            yield replace(turned.scaled(binomial * lib.exp(self.rate * shift)), power=power)


@dataclass(frozen=True)
class Piece:
    """A sum of terms in `t - start`, from `start` up to but not at `end` (None: for ever)."""

    terms: tuple[Term, ...]
    start: Scalar = 0
    end: Scalar = None

    @classmethod
    def line(cls, start: Scalar, end: Scalar, first: Scalar, last: Scalar) -> "Piece":
        return cls((Term(first), Term((last - first) / (end - start), power=1)), start, end)

    @property
    def corners(self) -> list[Scalar]:
        return [self.start] if self.end is None else [self.start, self.end]

    @property
    def scalars(self) -> list[Scalar]:
        return self.corners + [value for term in self.terms for value in vars(term).values()]

    def placed(self, factor: Scalar, delay: Scalar, convert: Convert) -> "Piece":
        terms = tuple(term.converted(convert).scaled(factor) for term in self.terms)
        return Piece(terms, *(convert(corner) + delay for corner in self.corners))

    def acts_after(self, passed: Collection[Scalar]) -> bool:
        """Whether it is at work once these corners, and no others, are past."""
        return self.start in passed and self.end not in passed

    def covers(self, times: Array) -> np.ndarray:
        nudged = just_after(times)
        return (nudged >= self.start) & (nudged < (np.inf if self.end is None else self.end))

    def __call__(self, times: Array) -> Array:
        values, inside = np.zeros(len(times)), self.covers(times)
        s = times[inside] - self.start
        for term in self.terms:
            wave = term.cosine * np.cos(term.omega * s) + term.sine * np.sin(term.omega * s)
            values[inside] += s**term.power * np.exp(term.rate * s) * wave
        return values


@dataclass(frozen=True)
class Impulse:
    magnitude: Scalar
    start: Scalar = 0

    @property
    def corners(self) -> list[Scalar]:
        return [self.start]

    @property
    def scalars(self) -> list[Scalar]:
        return [self.magnitude, self.start]

    def placed(self, factor: Scalar, delay: Scalar, convert: Convert) -> "Impulse":
        return Impulse(convert(self.magnitude) * factor, convert(self.start) + delay)

    def __call__(self, times: Array) -> Array:
        """Zero: an impulse has an area, but no value."""
        return np.zeros(len(times))


@dataclass(frozen=True, eq=False)
class Polyline(ByValue):
    """Straight pieces held as arrays, so that a million of them cost no more than the arrays.

    `spacing` is the constant step from `start`, or each point's time after `start`.
    """

    values: Array
    spacing: float | Array
    start: float = 0.0

    @property
    def dt(self) -> float | None:
        return None if isinstance(self.spacing, np.ndarray) else self.spacing

    @cached_property
    def corners(self) -> Array:
        times = self.spacing
        if not isinstance(times, np.ndarray):
            times = np.arange(len(self.values), dtype=float) * times
        return times + self.start if self.start else times

    @property
    def end(self) -> float:
        """The last corner, without making an array of them all."""
        return (
            self.corners[-1] if self.dt is None else (len(self.values) - 1) * self.dt + self.start
        )

    @property
    def scalars(self) -> list[Scalar]:
        return []

    def placed(self, factor: float, delay: float, convert: Convert) -> "Polyline":
        values = self.values if factor == 1 else self.values * factor
        return Polyline(values, self.spacing, self.start + delay)

    def pieces(self, convert: Convert) -> list[Piece]:
        return lines(list(map(convert, self.corners)), list(map(convert, self.values)))

    def line_after(self, times: Array) -> tuple[Array, Array]:
        """The value and the slope just after each time."""
        index = np.searchsorted(self.corners, just_after(times), side="right") - 1
        inside = (index >= 0) & (index < len(self.values) - 1)
        index = index[inside]
        value, slope = np.zeros(len(times)), np.zeros(len(times))
        slope[inside] = (self.values[index + 1] - self.values[index]) / (
            self.corners[index + 1] - self.corners[index]
        )
        value[inside] = self.values[index] + slope[inside] * (times[inside] - self.corners[index])
        return value, slope

    def ends_at(self, times: Array) -> np.ndarray:
        return np.abs(times - self.end) <= SAME_INSTANT * times

    def __call__(self, times: Array) -> Array:
        return np.where(self.ends_at(times), self.values[-1], self.line_after(times)[0])


Part: TypeAlias = Piece | Impulse | Polyline


def lines(times: list[Scalar], values: list[Scalar]) -> list[Piece]:
    """The straight pieces through points. A repeated time is a jump, and makes no piece."""
    steps = zip(times, times[1:], values, values[1:], strict=False)
    return [Piece.line(*step) for step in steps if step[1] - step[0] != 0]


def just_after(times: Array) -> Array:
    """Times moved past any corner from which they differ by rounding alone."""
    return times * (1 + SAME_INSTANT)
