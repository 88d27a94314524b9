"""The order in which a textbook writes the factors of a product and the terms of a sum."""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import takewhile
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

OPERATORS = (sp.Integral, sp.Sum, sp.Limit)
"""Each acts on all that stands to its right, so it is written last."""
SYMBOL_ORDER = (
    "m|mbar|barm|c|k",
    "g|mu|beta|gamma|E$",
    "",
    "zeta",
    "r",
    "omega|Omega",
    "[uv]_[0i]",
    "t|T|Delta",
    "s|x",
)
"""As in m g L, E A, 2 zeta r and zeta omega_n u_0. The gap is the place of any other symbol."""


class LocalTime(sp.Symbol):
    """The time since a phase began. Its name is its LaTeX, such as `t - t_{d}`."""


def is_time(expr: sp.Basic) -> bool:
    return isinstance(expr, LocalTime) or (expr.is_Symbol and expr.name in ("t", "tau"))


def varies(expr: sp.Basic) -> bool:
    return any(map(is_time, expr.free_symbols))


def is_number(expr: sp.Basic) -> bool:
    """SymPy counts a definite integral as a number, but one that is shown is meant to be read."""
    return expr.is_number and not expr.has(*OPERATORS, sp.UnevaluatedExpr)


@lru_cache(maxsize=4096, typed=True)
def _spelling(expr: sp.Basic) -> str:
    """For the alphabet to settle ties, with step i - 1 before i before i + 1."""
    name = re.sub(r"[\\{}]", "", str(expr))
    return re.sub(r"i ?\+ ?1", "j", re.sub(r"i ?- ?1", "h", name))


def factor_rank(factor: sp.Expr) -> tuple[Any, ...]:
    base = factor.base if factor.is_Pow else factor
    if is_number(factor):
        return 0, not factor.is_Number, factor == sp.I, factor.sort_key()
    if base.is_Symbol and not is_time(base):
        name = _spelling(base)
        places = (i for i, x in enumerate(SYMBOL_ORDER) if x and re.match(rf"({x})(\b|_)", name))
        return 1, next(places, SYMBOL_ORDER.index("")), name
    kinds = (sp.Symbol, sp.exp, AppliedUndef | sp.Derivative, sp.Add)
    rank = next((index for index, kind in enumerate(kinds) if isinstance(base, kind)), len(kinds))
    of_tau = [x.name for x in factor.free_symbols if is_time(x)] == ["tau"]
    if of_tau and isinstance(base, AppliedUndef | sp.Derivative):
        rank = 0  # the load comes first in Duhamel's integral
    group = 4 if isinstance(base, OPERATORS) else 2 + varies(factor)
    return group, rank, of_tau, factor.sort_key()


def _degree(expr: sp.Expr) -> float:
    """How many symbols a term multiplies or divides. A bracket counts as its simplest term."""
    if expr.is_number:
        return 0
    if expr.is_Pow and expr.exp.is_Number:
        return abs(float(expr.exp)) * _degree(expr.base)
    if expr.is_Add:
        return min(map(_degree, expr.args))
    return sum(map(_degree, expr.args)) if isinstance(expr, sp.Mul | sp.UnevaluatedExpr) else 1


def _has_radical(term: sp.Expr) -> bool:
    return any(f.is_Pow and f.exp == sp.S.Half and f.base.is_Add for f in sp.Mul.make_args(term))


def _unknown(terms: list[sp.Expr]) -> sp.Symbol | None:
    """The symbol in whose falling powers a polynomial is written, as in m s^2 + c s + k."""
    powers = [term.as_powers_dict() for term in terms]
    for symbol in {x for factors in powers for x in factors if x.is_Symbol}:
        if symbol.name in ("s", "lambda", "lamda"):
            return symbol
    for term in terms:
        if term.is_Pow and term.base.is_Symbol and term.exp.is_Integer and not is_time(term.base):
            lower = (x for x in powers if x.get(term.base) in range(1, term.exp))
            if any(f.is_Add for factors in lower for f in factors):
                return term.base
    return None


def _waves(term: sp.Expr) -> list[sp.Expr]:
    return [f for f in term.atoms(sp.Function) if varies(f) and not isinstance(f, AppliedUndef)]


def _amplitude_name(term: sp.Expr) -> str:
    """The C of C sin(omega t), if the term has that form."""
    constants = [f for f in sp.Mul.make_args(term) if not varies(f)]
    is_named = len(constants) == 1 and constants[0].is_Symbol and constants[0].name[0].isupper()
    return constants[0].name if is_named else ""


def ordered_terms(
    terms: list[sp.Expr], is_negative: Callable[[sp.Expr], bool], is_angle: bool
) -> list[sp.Expr]:
    """Highest derivative first; then constants, rising powers, waves and decaying waves.

    In an angle, such as omega t + phi, the time comes first.
    """
    unknown = _unknown(terms)
    by_name = all(_amplitude_name(term) for term in terms if _waves(term) and not term.has(sp.exp))

    def rank(term: sp.Expr) -> tuple[Any, ...]:
        order = max((d.derivative_count for d in term.atoms(sp.Derivative)), default=0)
        power = sp.S(term.as_powers_dict().get(unknown, 0))
        waves = _waves(term)
        angles = [f.args[0].as_coeff_Mul() for f in waves if isinstance(f, sp.sin | sp.cos)]
        return (
            term.is_Order,
            term.has(*OPERATORS),
            not term.has(AppliedUndef),
            -order - (power if power.is_Number else 0),
            bool(waves),
            any(isinstance(f, sp.exp) for f in waves),
            bool(waves and term.atoms(LocalTime)),
            _amplitude_name(term) if waves and by_name else "",
            min(((_degree(x), str(x), abs(size)) for size, x in angles), default=()),
            bool(waves) and not any(isinstance(f, sp.cos | sp.cosh) for f in waves),
            _is_imaginary(term),
            varies(term) != is_angle,
            _has_radical(term),
            _degree(term),
            _spelling(term.as_coeff_Mul()[1]),
        )

    terms = sorted(terms, key=rank)
    negative = list(takewhile(is_negative, terms))
    rest = terms[len(negative) :]
    # The roots keep their minus in front: -zeta omega_n, then the imaginary part or the radical.
    is_decay = any(x.name in ("zeta", "c") for term in negative for x in term.atoms(sp.Symbol))

    def kind(term: sp.Expr) -> tuple[bool, bool]:
        return bool(_waves(term)), term.has(*OPERATORS)

    def may_lead(term: sp.Expr) -> bool:
        is_root = _is_imaginary(term) > _is_imaginary(terms[0]) or (is_decay and _has_radical(term))
        is_later_kind = kind(term) != kind(rest[0])
        return not (is_negative(term) or term.is_Order or is_root or is_later_kind)

    leading = list(takewhile(may_lead, rest))
    return [*leading, *negative, *rest[len(leading) :]]


def _is_imaginary(term: sp.Expr) -> bool:
    return sp.I in sp.Mul.make_args(term)
