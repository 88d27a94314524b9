"""Floats made exact, and symbolic times put in order."""

import math
from collections.abc import Iterable
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, pairwise

import sympy as sp

from sdofkit.model.scalars import Scalar


def exact(value: Scalar) -> sp.Expr:
    """`value` with each float replaced by the simplest number that rounds to it.

    >>> exact(0.1 + 0.2), exact(5000 / 386), exact(2 * math.pi)
    (3/10, 2500/193, 2*pi)
    """
    value = sp.sympify(value, strict=True)
    return value.xreplace({f: _simplest(float(f)) for f in value.atoms(sp.Float)})


def _simplest(value: float) -> sp.Expr:
    rounding = 2 * math.ulp(value)
    short = f"{value:.11e}"
    if abs(float(short) - value) <= rounding:
        return sp.Rational(short)
    for power in (0, 1, 2, -1):
        fraction = Fraction(value / math.pi**power).limit_denominator(10_000)
        if abs(fraction * math.pi**power - value) <= rounding and abs(fraction) < 1e6:
            return sp.Rational(fraction) * sp.pi**power
    return sp.Rational(repr(value))


def positive_form(value: sp.Expr) -> sp.Expr:
    """`value` as it simplifies when its symbols are positive, as masses and stiffnesses are."""
    positive = {s: sp.Dummy(positive=True) for s in value.free_symbols}
    return value.xreplace(positive).xreplace({dummy: s for s, dummy in positive.items()})


def positive_root(value: sp.Expr) -> sp.Expr:
    """The square root, where the symbols are positive: sqrt(T**2) is T, but sqrt(k/m) stays."""
    root = sp.sqrt(value)
    return min(root, positive_form(root), key=sp.count_ops)


def sign_of(value: sp.Expr) -> int | None:
    """-1, 0 or 1, taking a symbol of unstated sign as positive; None if that does not settle it."""
    positive = {s: sp.Dummy(positive=True) for s in value.free_symbols if not s.is_nonpositive}
    value = value.xreplace(positive)
    for form in (sp.expand, sp.factor):
        written = form(value)
        for sign, holds in ((0, "is_zero"), (1, "is_positive"), (-1, "is_negative")):
            if getattr(written, holds):
                return sign
    return None


def _size(time: sp.Expr) -> float:
    value = time.xreplace(dict.fromkeys(time.free_symbols, sp.S.One))
    return float(value) if value.is_comparable else 0


def in_order(
    times: Iterable[sp.Expr], known: Iterable[tuple[sp.Expr, sp.Expr]] = ()
) -> list[sp.Expr] | None:
    """The distinct times, earliest first, or None if their order depends on the symbols' values.

    `known` lists pairs (earlier, later) that hold whatever the symbols are.
    """
    distinct = list(dict.fromkeys(times))
    if all(time.is_Rational for time in distinct):
        return sorted(distinct)
    # Comparing every pair is slow, so first try the order that they have when each symbol is 1.
    known, guess = set(known), sorted(distinct, key=_size)
    if all(pair in known or sign_of(pair[1] - pair[0]) == 1 for pair in pairwise(guess)) and all(
        guess.index(first) < guess.index(second) for first, second in known
    ):
        return guess
    earlier: dict[sp.Expr, set[sp.Expr]] = {time: set() for time in distinct}
    for first, second in known:
        earlier[second].add(first)
    for first, second in combinations(distinct, 2):
        sign = sign_of(second - first)
        if sign:
            earlier[second if sign > 0 else first].add(first if sign > 0 else second)
    try:
        order = list(TopologicalSorter(earlier).static_order())
    except CycleError:
        return None
    return order if all(a in earlier[b] for a, b in pairwise(order)) else None
