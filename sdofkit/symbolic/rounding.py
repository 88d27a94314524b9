"""Exact numbers that have grown too long to read, worked out as decimals."""

from functools import lru_cache

import sympy as sp

WORKING_DIGITS = 60
LONG_INTEGER = 10**10


@lru_cache(maxsize=4096)
def worked_out(number: sp.Expr) -> sp.Expr:
    """From the leaves up, so that shared parts are done once. A sum that cancels is exactly 0."""
    if not isinstance(number, sp.Add | sp.Mul | sp.Pow):
        return number.evalf(WORKING_DIGITS)
    parts = [worked_out(part) for part in number.args]
    value = number.func(*parts).evalf(WORKING_DIGITS)
    noise = 10.0 ** (10 - WORKING_DIGITS) * max(map(abs, parts))
    return sp.S.Zero if number.is_Add and abs(value) < noise else value


def has_long_integers(expr: sp.Expr) -> bool:
    return any(max(abs(q.p), q.q) > LONG_INTEGER for q in expr.atoms(sp.Rational))


@lru_cache(maxsize=4096)
def in_floats(expr: sp.Basic, digits: int) -> sp.Basic:
    """`expr` with each number but a short integer as a float, and otherwise as it stands.

    SymPy's `evalf` leaves the numbers within a function, and its arithmetic would turn
    exp(800.5 - t) into a product with a number that overflows.
    """
    if isinstance(expr, sp.Expr) and expr.is_number:
        is_short = expr.is_Integer and abs(expr) <= LONG_INTEGER
        return expr if is_short else worked_out(expr).evalf(digits)
    if not expr.args:
        return expr
    if expr.is_Pow and expr.exp.is_Rational:
        return sp.Pow(in_floats(expr.base, digits), expr.exp, evaluate=False)
    if expr.is_Add or expr.is_Mul:
        number = in_floats(expr.func(*(x for x in expr.args if x.is_number)), digits)
        rest = [in_floats(x, digits) for x in expr.args if not x.is_number]
        if expr.is_Mul and 0 in (number, *rest):
            return sp.S.Zero
        return expr.func(*(x for x in (number, *rest) if x != expr.identity), evaluate=False)
    parts = [in_floats(x, digits) for x in expr.args]
    return expr.func(*parts, evaluate=False) if expr.is_Function else expr.func(*parts)
