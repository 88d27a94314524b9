"""Formulas as plain data, and their values.

A tree is a number, a symbol's name, or a list of an operation and its operands. The grader only
ever evaluates trees with the NumPy functions below, so no text of a student's is run or parsed.
"""

import operator
import unicodedata
from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

Tree: TypeAlias = Any
Values: TypeAlias = np.ndarray

MAX_NODES, MAX_DEPTH = 20_000, 100


def _real(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *operands: function(*map(np.real, operands))


def _folded(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *operands: reduce(function, operands)


OPERATIONS: dict[str, Callable[..., Any]] = {
    "Add": _folded(operator.add),
    "Mul": _folded(operator.mul),
    "Pow": lambda base, exponent: (base + 0) ** exponent,  # + 0 clears an imaginary part of -0
    "ImaginaryUnit": lambda: 1j,
    "Piecewise": _real(lambda *parts: np.select([c != 0 for c in parts[1::2]], parts[::2], np.nan)),
    "Heaviside": _real(lambda x, at_zero=0.5: np.heaviside(x, at_zero)),
    "Max": _real(_folded(np.maximum)),
    "Min": _real(_folded(np.minimum)),
    "And": _folded(np.logical_and),
    "Or": _folded(np.logical_or),
    "Not": np.logical_not,
    "ITE": lambda condition, then, otherwise: np.where(condition != 0, then, otherwise),
    "StrictLessThan": _real(np.less),
    "LessThan": _real(np.less_equal),
    "StrictGreaterThan": _real(np.greater),
    "GreaterThan": _real(np.greater_equal),
    "Equality": np.equal,
    "Unequality": np.not_equal,
    "atan2": _real(np.arctan2),
    "sign": _real(np.sign),
    "floor": _real(np.floor),
    "Abs": np.abs,
    "re": np.real,
    "im": np.imag,
    "arg": np.angle,
    "conjugate": np.conjugate,
    "acot": lambda x: np.arctan(1 / x),
    "cot": lambda x: 1 / np.tan(x),
    "sec": lambda x: 1 / np.cos(x),
    "csc": lambda x: 1 / np.sin(x),
    "sinc": lambda x: np.sinc(x / np.pi),
    **{
        name: getattr(np, name)
        for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
    **{
        name: getattr(np, "arc" + name[1:])
        for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh")
    },
}


def to_tree(expr: Any) -> Tree:
    """A SymPy expression as a tree. u(t) becomes the name u, and its derivatives u' and u''."""
    import sympy as sp
    from sympy.core.function import AppliedUndef

    if isinstance(expr, sp.Symbol):
        return expr.name
    if isinstance(expr, AppliedUndef):  # u(0) and u(t - t_d) are not u
        return expr.name if all(x.is_Symbol for x in expr.args) else str(expr)
    if isinstance(expr, sp.Derivative) and isinstance(expr.expr, AppliedUndef):
        return expr.expr.name + "'" * expr.derivative_count
    if expr in (sp.true, sp.false):
        return float(bool(expr))
    if expr.is_Number or expr.is_NumberSymbol:
        return float(expr)
    name = type(expr).__name__
    if name == "Quantity":
        raise ValueError("it holds one of SymPy's units; use those of sk.units")
    if name not in OPERATIONS:
        raise ValueError(f"it holds {name}, which cannot be checked; work that part out")
    operands = [x for pair in expr.args for x in pair] if name == "Piecewise" else expr.args
    return [name, *map(to_tree, operands)]


def names_in(tree: Tree) -> set[str]:
    """The symbols of a tree. Raises ValueError for anything that is not a tree of modest size."""
    names, stack, count = set(), [(tree, 0)], 0
    while stack:
        node, depth = stack.pop()
        count += 1
        if count > MAX_NODES or depth > MAX_DEPTH:
            raise ValueError("the formula is too large to check; simplify it")
        if isinstance(node, str):
            names.add(node)
        elif isinstance(node, list) and node and isinstance(node[0], str) and node[0] in OPERATIONS:
            stack += [(operand, depth + 1) for operand in node[1:]]
        elif not isinstance(node, float):
            raise ValueError("it is not a formula")
    return names


def with_one_sign_changed(tree: Tree) -> Iterator[Tree]:
    """The tree with each term of each sum negated in turn."""
    for index in range(1, len(tree) if isinstance(tree, list) else 0):
        negated = [["Mul", -1.0, tree[index]]] if tree[0] == "Add" else []
        for operand in [*negated, *with_one_sign_changed(tree[index])]:
            yield [*tree[:index], operand, *tree[index + 1 :]]


def spelling(name: str) -> str:
    r"""One spelling for p0, p_0 and p_{0}, and for omega, \omega and the Greek letter."""

    def plain(character: str) -> str:
        words = unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split()
        if words[:1] == ["GREEK"]:
            return words[-1].capitalize() if "CAPITAL" in words else words[-1].lower()
        return "" if character in "_{}\\" else character

    return "".join(map(plain, unicodedata.normalize("NFKC", name)))


def evaluate(tree: Tree, value_of: Callable[[str], Values]) -> Values:
    if isinstance(tree, str):
        return np.asarray(value_of(tree), dtype=complex)
    if isinstance(tree, float):
        return np.asarray(tree, dtype=complex)
    operands = [evaluate(operand, value_of) for operand in tree[1:]]
    try:
        with np.errstate(all="ignore"):
            # Copies, because a NumPy function takes a surplus operand as its output array.
            return np.asarray(OPERATIONS[tree[0]](*map(np.copy, operands)), dtype=complex)
    except (TypeError, ValueError):
        return np.asarray(np.nan, dtype=complex)
