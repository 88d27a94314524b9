"""Undetermined coefficients for a polynomial times one exponential and one sinusoid."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from sdofkit.model.pieces import Term
from sdofkit.symbolic.named_problem import Setting
from sdofkit.symbolic.typeset import equation, latex, width

SAME_ROOT = 2e-15
"""A forcing exponent this close to a root differs from it by a float's rounding: resonance."""
SHORT = 14
"""A constant no wider than this is written out; a longer one keeps its name."""


@dataclass(frozen=True)
class Match:
    trial: list[Term]
    equations: list[sp.Eq]
    values: list[sp.Eq]
    solution: list[Term]
    note: str


def tidy(value: sp.Expr) -> sp.Expr:
    """The shortest of a few cheap rewritings. `sympy.simplify` would take seconds."""
    if value.is_Atom or sp.count_ops(value) > 80:
        return value
    if value.is_number:
        return min(sp.expand(value), value, key=sp.count_ops)
    together = sp.together(value)
    numerator, denominator = sp.fraction(together)
    expanded = sp.factor_terms(sp.expand(numerator)) / sp.factor_terms(denominator)
    return min(expanded, sp.factor_terms(together), sp.factor_terms(value), key=_clutter)


def _clutter(value: sp.Expr) -> int:
    """The operations in a formula, with a heavy charge for fractions within a fraction."""
    sums = [factor.as_base_exp()[0] for factor in value.args] if value.is_Mul else []
    nested = sum(sp.denom(term) != 1 for base in sums if base.is_Add for term in base.args)
    return sp.count_ops(value) + 10 * nested


def settled(setting: Setting, name: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """What later formulas use for a constant: its value if that is short, or else its name."""
    if value.is_number or width(latex(value, setting.decimals)) <= SHORT:
        return value
    return setting.define(name, value)


def match(setting: Setting, forcing: list[Term], names: Iterator[sp.Symbol]) -> Match:
    """The particular solution for terms that share a rate and a frequency.

    On `Q(s) * exp(z*s)` the equation's left side is `(L(z) Q + L'(z) Q' + Q'') * exp(z*s)`, where
    L is the characteristic polynomial. Matching powers of s from the highest down leaves one
    unknown coefficient of Q at a time. Where z is a root, L(z) vanishes and Q's powers move up.
    """
    rate, omega, repeats = _exponent(setting, forcing[0].rate, forcing[0].omega)
    decay = setting.zeta * setting.omega_n
    # L, L' and L''/2, each as the matrix by which it acts on a (cosine, sine) pair.
    operator = [
        sp.Matrix([[real, imaginary], [-imaginary, real]])
        for real, imaginary in (
            (
                tidy(setting.omega_n**2 + rate**2 - omega**2 + 2 * decay * rate),
                tidy(2 * omega * (rate + decay)),
            ),
            (tidy(2 * (rate + decay)), 2 * omega),
            (1, 0),
        )
    ]
    real, imaginary = operator[repeats][0, :]
    degree, waves = max(term.power for term in forcing), 1 if omega == 0 else 2
    unknown = {
        power + repeats: sp.Matrix([next(names), next(names) if waves == 2 else 0])
        for power in range(degree + 1)
    }
    given = {term.power: sp.Matrix([term.cosine, term.sine]) for term in forcing}
    equations, values = [], []
    known: dict[sp.Symbol, sp.Expr] = {}
    for power in range(degree, -1, -1):
        left = sp.zeros(2, 1)
        for order in range(repeats, 3):
            if power + order in unknown:
                left += math.perm(power + order, order) * operator[order] * unknown[power + order]
        right = given.get(power, sp.zeros(2, 1))
        equations += list(map(equation, left, right))[:waves]

        sought = list(unknown[power + repeats])[:waves]
        rest = (right - left.xreplace(dict.fromkeys(sought, 0) | known)) / math.perm(
            power + repeats, repeats
        )
        if imaginary == 0:
            solved = [tidy(value / real) for value in rest]
        else:
            size = real**2 + imaginary**2
            solved = [tidy(value) / size for value in operator[repeats].T * rest]
        for name, value in zip(sought, solved, strict=False):
            value = _flattened(value) if degree else value
            values.append(equation(name, value))
            known[name] = settled(setting, name, value)

    def terms(replacements: dict[sp.Symbol, sp.Expr]) -> list[Term]:
        return [
            Term(cosine.xreplace(replacements), sine.xreplace(replacements), power, rate, omega)
            for power, (cosine, sine) in unknown.items()
        ]

    note = _note(setting, repeats, real, imaginary)
    return Match(terms({}), equations, values, terms(known), note)


def _flattened(value: sp.Expr) -> sp.Expr:
    """A number without surds in its denominator, if that is shorter.

    Each coefficient is built from those before it, so nested fractions would grow exponentially.
    """
    if not value.is_number:
        return value
    top, bottom = sp.fraction(value)
    if not bottom.is_algebraic:
        return value
    return min(value, sp.expand(top * sp.radsimp(1 / sp.expand(bottom))), key=sp.count_ops)


def _exponent(setting: Setting, rate: sp.Expr, omega: sp.Expr) -> tuple[sp.Expr, sp.Expr, int]:
    """The forcing exponent, written as the root that it equals if it does, and how many times."""

    def equal(root: tuple[sp.Expr, sp.Expr]) -> bool:
        for trial in setting.trials:
            a, w, root_a, root_w = (float(setting.value(x, trial)) for x in (rate, omega, *root))
            if math.hypot(a - root_a, w - root_w) > SAME_ROOT * math.hypot(a, w):
                return False
        return True

    roots = list(filter(equal, setting.roots))
    return (*roots[0], len(roots)) if roots else (rate, omega, 0)


def _note(setting: Setting, repeats: int, real: sp.Expr, imaginary: sp.Expr) -> str:
    if repeats:
        return (
            "The load has the shape of a free vibration (resonance), which alone would give zero "
            f"on the left, so the trial is raised by {('one power', 'two powers')[repeats - 1]} "
            "of time."
        )
    can_vanish = setting.regime != "underdamped" and real.is_nonzero is None
    if imaginary == 0 and can_vanish and not real.is_number and real.has(sp.Add):
        return rf"This assumes ${latex(real, setting.decimals)} \ne 0$: no resonance."
    return ""
