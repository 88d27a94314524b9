"""Whatever a student hands in, as plain data."""

import base64
import io
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from sdofkit.coursework.formulas import Tree, names_in, to_tree
from sdofkit.model.scalars import is_quantity, is_symbolic
from sdofkit.model.units import counts_cycles, counts_radians, gathered, si_magnitude, unit_symbol

MAX_TEXT, MAX_VALUES = 5000, 10_000
KINDS = ("blank", "numbers", "formula", "equation", "text", "figure", "unreadable")


@dataclass(frozen=True)
class Unit:
    """A unit by its meaning, so that the grader never parses a student's spelling of it."""

    size: float
    """One of it, in kg, m and s."""
    powers: list[float]
    """Of mass, length and time."""
    counts: str
    """"cycles" for Hz, "radians" for rad/s and rpm, otherwise empty."""

    @classmethod
    def of(cls, quantity: Any) -> "Unit":
        one = type(quantity)(1.0, quantity.units)
        powers = [float(one.dimensionality[name]) for name in ("[mass]", "[length]", "[time]")]
        counts = "cycles" if counts_cycles(one) else "radians" if counts_radians(one) else ""
        return cls(float(si_magnitude(one)), powers, counts if powers == [0, 0, -1] else "")

    def factor_to(self, other: "Unit") -> float:
        """A bare 1/s counts whatever the other unit does."""
        turn = {("cycles", "radians"): math.tau, ("radians", "cycles"): 1 / math.tau}
        return self.size / other.size * turn.get((self.counts, other.counts), 1)


@dataclass(frozen=True)
class Answer:
    kind: str
    text: str = ""
    """How it reads; for an unreadable answer, why it is."""
    values: list[float] = field(default_factory=list)
    unit: Unit | None = None
    tree: Tree = None
    """A formula, or an equation's left side minus its right."""
    solved: Tree = None
    """What an equation such as u(t) = ... says that its lone symbol is."""
    has_decimals: bool = False
    png: str = ""

    def to_data(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value or value == 0.0}

    @classmethod
    def from_data(cls, data: Any) -> "Answer":
        """Trusts nothing: the data may come from a submission."""
        try:
            answer = cls(**data)
            unit = data.get("unit")
            if unit is not None:
                mass, length, time = map(float, unit["powers"])
                unit = Unit(float(unit["size"]), [mass, length, time], str(unit["counts"]))
            for tree in answer.tree, answer.solved:
                names_in(0.0 if tree is None else tree)
            values = [float(value) for value in answer.values[:MAX_VALUES]]
            if (
                answer.kind not in KINDS
                or (answer.kind in ("formula", "equation")) != (answer.tree is not None)
                or (answer.kind == "numbers") != bool(values)
            ):
                raise ValueError
            base64.b64decode(answer.png, validate=True)
            return replace(answer, text=str(answer.text)[:MAX_TEXT], values=values, unit=unit)
        except (TypeError, ValueError, KeyError, OverflowError):
            return cls("unreadable", "it did not arrive as a worksheet sends it")


def read_answer(value: Any, points: Sequence[float] = ()) -> Answer:
    """`value` as an Answer. With `points`, it is a curve, and is taken by its values there."""
    try:
        if _is_blank(value):
            return Answer("blank")
        if points:
            return replace(_numbers(_curve(value, np.array(points))), text=_curve_text(value))
        return _read(value)
    except Exception as error:  # a student's own function may raise anything
        reason = str(error) if type(error) is ValueError else f"{type(error).__name__}: {error}"
        return Answer("unreadable", reason[:300])


def _is_blank(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip(". \t\n…")
    if isinstance(value, list | tuple):
        return all(map(_is_blank, value))
    return value is None or value is Ellipsis


def _read(value: Any) -> Answer:
    is_set = is_symbolic(value) and getattr(value, "is_FiniteSet", False)
    if (is_set or isinstance(value, list | tuple | dict)) and len(value) == 1:
        (only,) = value.values() if isinstance(value, dict) else value  # as SymPy's solvers return
        return Answer("blank") if _is_blank(only) else _read(only)
    if isinstance(value, str | bool | np.bool_):
        return Answer("text", str(value).strip()[:MAX_TEXT])
    if hasattr(value, "verify"):
        return _read(value.displacement)
    if is_symbolic(value):
        return _formula(value.doit())
    figure = getattr(getattr(value, "axes", value), "figure", getattr(value, "figure", None))
    if hasattr(figure, "savefig"):
        return _figure(figure)
    return _numbers(value)


def _formula(expr: Any) -> Answer:
    import sympy as sp

    if isinstance(expr, sp.Expr) and expr.is_number and (expr.is_extended_real or expr is sp.nan):
        return _numbers(float(expr))
    if isinstance(expr, sp.Eq):
        tree, sides = to_tree(expr.lhs - expr.rhs), [to_tree(side) for side in expr.args]
        solved = next((sides[1 - i] for i in (0, 1) if isinstance(sides[i], str)), None)
        answer = Answer("equation", f"{expr.lhs} = {expr.rhs}", tree=tree, solved=solved)
    elif isinstance(expr, sp.Expr):
        answer = Answer("formula", str(expr), tree=to_tree(expr))
    else:
        raise ValueError(f"SymPy reduced it to {expr}; write an equation as sp.Eq(left, right)")
    names_in(answer.tree)
    return replace(answer, text=answer.text[:MAX_TEXT], has_decimals=expr.has(sp.Float))


def _numbers(value: Any) -> Answer:
    value = gathered("the list", value)
    if is_quantity(value) and not value.unit_items():  # a ratio whose units have cancelled
        value = value.magnitude
    unit, name = (Unit.of(value), f" {unit_symbol(value)}") if is_quantity(value) else (None, "")
    magnitude = value if unit is None else value.magnitude
    try:
        array = np.real_if_close(np.asarray(magnitude, dtype=complex)).squeeze()
    except (TypeError, ValueError):
        advice = "; hand in its .value" if hasattr(value, "value") else ""
        raise ValueError(
            f"it is a {type(value).__name__}, not a number or formula{advice}"
        ) from None
    if np.isnan(array).all():
        return Answer("blank")
    if np.iscomplexobj(array) or array.ndim > 1 or array.size > MAX_VALUES:
        raise ValueError(f"it must be one real number, or a flat list of at most {MAX_VALUES:,}")
    values = np.atleast_1d(array).tolist()
    text = ", ".join(f"{x + 0.0:.6g}" for x in values[:12]) + (", ..." if len(values) > 12 else "")
    return Answer("numbers", text + name, values, unit)


def _curve(value: Any, points: np.ndarray) -> Any:
    if hasattr(value, "verify"):
        value = value.displacement
    elif hasattr(value, "displacement"):
        value = value.time, value.displacement
    if is_symbolic(value):
        value = value.rhs if value.is_Equality else value
        if len(value.free_symbols) > 1:
            names = ", ".join(sorted(map(str, value.free_symbols)))
            raise ValueError(f"a curve has one variable, but this holds {names}; put in numbers")
        return [complex(value.subs(dict.fromkeys(value.free_symbols, x))) for x in points]
    if callable(value):
        try:
            heights = value(points.copy())
        except Exception:  # written for one number at a time
            heights = None
        if np.shape(heights) != points.shape:
            heights = [value(float(x)) for x in points]
        return heights
    is_pair = isinstance(value, list | tuple | np.ndarray) and len(value) == 2
    if not (is_pair and np.ndim(value[0]) == 1):
        raise ValueError("a curve is a formula, a function or a pair of arrays (x, y)")
    x, y = value
    x = np.asarray(si_magnitude(x) if is_quantity(x) else x, dtype=float)
    if np.shape(y) != x.shape:
        raise ValueError("its two arrays differ in length")
    if x.min() > points[0] or x.max() < points[-1]:
        raise ValueError("it does not cover the whole range that the question asks for")
    order = np.argsort(x)
    return np.interp(points, x[order], (y if is_quantity(y) else np.asarray(y, float))[order])


def _curve_text(value: Any) -> str:
    return str(value)[:MAX_TEXT] if is_symbolic(value) else "a curve"


def _figure(figure: Any) -> Answer:
    if not any(axes.has_data() for axes in figure.axes):
        return Answer("blank")
    picture = io.BytesIO()
    if hasattr(figure, "png"):
        picture.write(figure.png())
    else:
        figure.savefig(picture, format="png", dpi=90, bbox_inches="tight")
    return Answer("figure", "a figure", png=base64.b64encode(picture.getvalue()).decode())
