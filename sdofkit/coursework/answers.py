"""Whatever a student hands in, as plain data."""

import base64
import inspect
import io
import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from sdofkit.coursework.cases import NOTHING, Outcome, tried
from sdofkit.coursework.curves import heights
from sdofkit.coursework.formulas import Tree, names_in, to_tree
from sdofkit.model.scalars import is_quantity, is_symbolic
from sdofkit.model.units import counts_cycles, counts_radians, gathered, si_magnitude, unit_symbol

MAX_TEXT, MAX_VALUES = 5000, 10_000
KINDS = ("blank", "numbers", "formula", "equation", "text", "figure", "function", "unreadable")
UNFINISHED = "Replace the dots in the function."
EMPTY_FIGURE = (
    "The figure is empty. Draw on its own axes with ax.plot(...), not plt.plot(...), "
    "and hand it in before any plt.show()."
)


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
    """How it reads; for a blank or unreadable answer, why it is."""
    values: list[float] = field(default_factory=list)
    unit: Unit | None = None
    tree: Tree = None
    """A formula, or an equation's left side minus its right."""
    solved: Tree = None
    """What an equation such as u(t) = ... says that its lone symbol is."""
    has_decimals: bool = False
    png: str = ""
    between: list[list[float]] = field(default_factory=list)
    """For a curve given by samples, other fair values than those of straight lines."""
    outcomes: list[Outcome] = field(default_factory=list)
    """What a function gave for each case."""
    held: dict[str, Tree] = field(default_factory=dict)
    """The question's symbols whose names held something else in the notebook."""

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
            for tree in answer.tree, answer.solved, *answer.held.values():
                names_in(0.0 if tree is None else tree)
            values = [float(value) for value in answer.values[:MAX_VALUES]]
            between = [[float(value) for value in row] for row in answer.between[:3]]
            if (
                answer.kind not in KINDS
                or any(len(row) != len(values) for row in between)
                or None in answer.held.values()
                or (answer.kind in ("formula", "equation")) != (answer.tree is not None)
                or (answer.kind == "numbers") != bool(values)
            ):
                raise ValueError
            base64.b64decode(answer.png, validate=True)
            return replace(
                answer,
                text=str(answer.text)[:MAX_TEXT],
                values=values,
                unit=unit,
                between=between,
                outcomes=[Outcome.from_data(outcome) for outcome in answer.outcomes],
            )
        except (AttributeError, TypeError, ValueError, KeyError, OverflowError):
            return cls("unreadable", "it did not arrive as a worksheet sends it")


def read_answer(value: Any, points: Sequence[float] = ()) -> Answer:
    """`value` as an Answer. With `points`, it is a curve, and is taken by its values there."""
    try:
        if _is_blank(value):
            return Answer("blank")
        if points:
            first, *others = map(_numbers, heights(value, np.array(points)))
            text = str(value)[:MAX_TEXT] if is_symbolic(value) else "a curve"
            return replace(first, text=text, between=[x.values for x in others if x.values])
        return _read(value)
    except Exception as error:  # a student's own function may raise anything
        reason = str(error) if type(error) is ValueError else f"{type(error).__name__}: {error}"
        return Answer("unreadable", reason[:300])


def read_function(function: Any, calls: Sequence[Any], seconds: float) -> Answer:
    """`function` as an Answer: its source, and what it gives for each list of arguments."""
    if _is_blank(function):
        return Answer("blank")
    if not callable(function) or is_symbolic(function):
        return Answer("unreadable", "hand in the function itself, by its name and without brackets")
    outcomes = tried(function, calls, seconds)
    failure = outcomes[0].failure if outcomes else ""
    if failure and _has_dots(function):
        return Answer("blank", UNFINISHED)
    if failure == NOTHING:
        return Answer("blank", f"The function {NOTHING}")
    return Answer("function", _source(function)[:MAX_TEXT], outcomes=outcomes)


def _has_dots(function: Callable[..., Any]) -> bool:
    constants = getattr(getattr(function, "__code__", None), "co_consts", ())
    return any(x is ... or (isinstance(x, tuple) and set(x) == {...}) for x in constants)


def _source(function: Callable[..., Any]) -> str:
    try:
        return inspect.getsource(function)
    except (OSError, TypeError):
        return "a function"


def _is_blank(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip(". \t\n…")
    if isinstance(value, list | tuple):
        is_half_a_curve = len(value) == 2 and value[1] is ... and isinstance(value[0], np.ndarray)
        return is_half_a_curve or all(map(_is_blank, value))
    return value is None or value is Ellipsis


def _read(value: Any) -> Answer:
    is_set = is_symbolic(value) and getattr(value, "is_FiniteSet", False)
    if (is_set or isinstance(value, list | tuple | dict)) and len(value) == 1:
        (only,) = value.values() if isinstance(value, dict) else value  # as SymPy's solvers return
        return Answer("blank") if _is_blank(only) else _read(only)
    if isinstance(value, list | tuple) and any(part is ... for part in value):
        raise ValueError("some of its dots are still to be replaced")
    if isinstance(value, str | bool | np.bool_):
        return Answer("text", str(value).strip()[:MAX_TEXT])
    if hasattr(value, "verify"):
        return _read(value.displacement)
    if is_symbolic(value):
        return _formula(value.doit())
    figure = getattr(getattr(value, "axes", value), "figure", getattr(value, "figure", None))
    if hasattr(figure, "savefig"):
        return _figure(figure)
    if inspect.isfunction(value):
        if _has_dots(value):
            return Answer("blank", UNFINISHED)
        return Answer("function", _source(value)[:MAX_TEXT])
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


def _figure(figure: Any) -> Answer:
    if not any(axes.has_data() for axes in figure.axes):
        return Answer("blank", EMPTY_FIGURE)
    picture = io.BytesIO()
    if hasattr(figure, "png"):
        picture.write(figure.png())
    else:
        figure.savefig(picture, format="png", dpi=90, bbox_inches="tight")
    return Answer("figure", "a figure", png=base64.b64encode(picture.getvalue()).decode())
