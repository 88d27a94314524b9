"""The worksheet: students hand in answers, and solutions declare the right ones."""

import html
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sdofkit.coursework import journal
from sdofkit.coursework.answers import Answer, Unit, read_answer
from sdofkit.coursework.comparison import Comparison
from sdofkit.coursework.formulas import Tree, names_in, to_tree
from sdofkit.coursework.marking import Mark, followed, mark
from sdofkit.coursework.question import EARLIER, Question, from_key
from sdofkit.model.scalars import number
from sdofkit.model.units import registry

CURVE_POINTS = 48

# By title, so that running the cell that makes a worksheet again does not lose its key.
_KEYS: dict[str, list[Question]] = {}


@dataclass(frozen=True)
class Note:
    """Lines of plain text for a notebook to show."""

    lines: tuple[str, ...]

    def __repr__(self) -> str:
        return "\n".join(self.lines)

    def _repr_html_(self) -> str:
        return "".join(f"<div>{html.escape(line)}</div>" for line in self.lines)


class Worksheet:
    """The questions of one notebook.

    >>> sheet = Worksheet("Periods")
    >>> sheet.expect("Q1", 0.5, unit="s")
    Answer to Q1: 0.5 s
    >>> sheet.answer("Q1", 0.501)
    ✓ Q1: right.
    """

    def __init__(self, title: str = "") -> None:
        self.title = title
        self._questions = {question.id: question for question in _KEYS.get(title, [])}
        self._answers: dict[str, Answer] = {}

    def use_key(self, key: str) -> None:
        """Load the reference answers. The cell that calls this is generated."""
        _KEYS[self.title] = from_key(key)
        self._questions = {question.id: question for question in _KEYS[self.title]}

    def answer(self, id: str, value: Any) -> Mark:
        """Hand in `value` for question `id`, and see how it fares. The last answer counts."""
        id, folder = str(id), journal.current_folder()
        points = self._questions[id].curve_points if id in self._questions else []
        for entry in journal.read(folder, "curves"):
            points = entry.get(id, points)
        answer = self._answers[id] = read_answer(value, points)
        journal.write(folder, "answers", {"id": id, "answer": answer.to_data()})
        return self._mark(id)

    def summary(self) -> Note:
        """Every question's state, and the points so far."""
        marks = [self._mark(id) for id in self._questions or self._answers]
        lines = [repr(replace(x, reason="")) for x in marks]
        if self._questions:
            automatic = sum(q.max_points for q in self._questions.values() if q.accepted)
            by_hand = sum(q.max_points for q in self._questions.values()) - automatic
            total = f"{sum(x.points for x in marks):g} of {automatic:g} points checked here"
            lines.append(total + (f"; a person marks {by_hand:g} more." if by_hand else "."))
        return Note(tuple(lines))

    def _mark(self, id: str) -> Mark:
        if id in self._questions:
            return mark(id, self._questions, self._answers)
        if self._answers[id].kind == "blank":
            return Mark(id, "not answered")
        if self.title in _KEYS:
            raise ValueError(
                f"There is no question {id!r}. Use one of {', '.join(self._questions)}."
            )
        return Mark(id, "recorded", reason="No key is loaded, so it is not checked here.")

    def expect(
        self,
        id: str,
        value: Any,
        *,
        points: float = 1,
        also: Iterable[Any] = (),
        tolerance: float = 0.005,
        within: float = 0,
        unit: str | None = None,
        unit_points: float = 0,
        hint: str = "",
        slips: Mapping[str, Any] | None = None,
        follows: Any = None,
        given: Mapping[Any, Any] | None = None,
        where: Mapping[Any, Sequence[Any]] | None = None,
        over: Sequence[float] | None = None,
    ) -> Note | None:
        """Declare, in a solution, the right answer to question `id`. Numbers and words are shown.

        value: a number, a list of them, a quantity (then a unit is required), a SymPy formula or
            equation, a word, or with `over` a curve.
        also: other answers that earn full marks.
        tolerance, within: the relative and the absolute error allowed.
        unit: the unit of plain numbers. Students may then give a plain number or a quantity.
        unit_points: extra points for the unit; the right number without it keeps `points`.
        hint: shown for a wrong answer that is none of the usual slips.
        slips: hints, each with the wrong answer that it is for.
        follows: this answer as a formula in `sheet.earlier(...)`, for credit after a slip.
        given: symbols that an answer may use, with what they stand for.
        where: the ranges of symbols over which a formula must hold.
        over: the range over which a curve is compared.
        """
        curve = [] if over is None else _curve_points(*over)

        def declared(given_value: Any) -> Answer:
            answer = read_answer(given_value, curve)
            if answer.kind in ("blank", "unreadable", "figure"):
                raise ValueError(
                    f"{id}: that cannot be a reference answer: {answer.text or 'blank'}."
                )
            if not unit:
                return answer
            quantity = _in_unit(id, answer, unit)
            return replace(quantity, text=answer.text) if curve else quantity

        reference = declared(value)
        question = Question(
            _checked_id(id),
            number("points", points, "zero or more"),
            [reference, *map(declared, also)],
            number("tolerance", tolerance, "positive"),
            number("within", within, "zero or more"),
            bool(reference.unit and any(reference.unit.powers) and not unit),
            number("unit_points", unit_points, "zero or more"),
            hint,
            {text: declared(slip) for text, slip in (slips or {}).items()},
            None if follows is None else _tree(follows),
            {_tree(name): _tree(meaning) for name, meaning in (given or {}).items()},
            {_tree(name): list(map(_tree, ends)) for name, ends in (where or {}).items()},
            _unknowns(value) if reference.kind == "equation" else [],
            curve,
        )
        try:
            self._require_sound(question)
        except RecursionError:
            raise ValueError(f"{id}: given or where defines a symbol by itself.") from None
        self._declare(question)
        return None if reference.tree or curve else Note((f"Answer to {id}: {reference.text}",))

    def expect_review(self, id: str, *, points: float, guide: str = "") -> None:
        """Declare a comment or a plot, which a person marks. `guide` says what to look for."""
        self._declare(
            Question(_checked_id(id), number("points", points, "zero or more"), hint=guide)
        )

    def earlier(self, id: str) -> Any:
        """A symbol for the student's own answer to `id`, in the unit of its reference answer."""
        import sympy as sp

        if id not in self._questions or not self._questions[id].accepted:
            raise ValueError(f"Declare question {id!r} with expect before another follows from it.")
        return sp.Symbol(EARLIER + id)

    def _declare(self, question: Question) -> None:
        self._questions[question.id] = question
        journal.write(journal.current_folder(), "questions", question.to_data())

    @np.errstate(all="ignore")
    def _require_sound(self, question: Question) -> None:
        """Mark the question's own answers, so that its author is the first to meet a flaw."""
        id, reference = question.id, question.accepted[0]
        questions = self._questions | {id: replace(question, follows=None)}
        if reference.unit and reference.unit.powers == [0, 0, -1] and not reference.unit.counts:
            raise ValueError(f"{id}: 1/s may be rad/s or Hz. Give the reference in one of those.")
        if question.unit_points and not question.needs_unit:
            raise ValueError(f"{id}: unit_points needs a reference answer that is a quantity.")
        for answer in question.accepted:
            if mark(id, questions, {id: answer}).status != "right":
                raise ValueError(
                    f"{id}: {answer.text} cannot be marked. It must be finite and of the same kind "
                    "as the reference; a formula may need ranges for its symbols, in where=."
                )
        for text, slip in question.slips.items():
            if mark(id, questions, {id: slip}).status == "right":
                raise ValueError(f"{id}: the slip {text!r} is within the tolerance of the answer.")
        if question.follows is not None:
            comparison = Comparison(question)
            references = {q.id: q.accepted[0] for q in questions.values() if q.accepted}
            got, wanted = followed(comparison, questions, references), comparison.values(reference)
            if got is None or wanted is None or not comparison.agree(got, wanted, True):
                raise ValueError(f"{id}: follows does not give this answer from the earlier ones.")


def _checked_id(id: str) -> str:
    if not re.fullmatch(r"\w[\w .-]{0,39}", str(id)):
        raise ValueError(f"{id!r} is no question id. Use up to 40 letters, digits, dots or dashes.")
    return str(id)


def _in_unit(id: str, answer: Answer, name: str) -> Answer:
    if answer.kind != "numbers":
        raise ValueError(f"{id}: unit is for numbers and curves, not for {answer.text}.")
    values, unit = np.array(answer.values), Unit.of(registry().Quantity(1.0, name))
    if answer.unit:
        if answer.unit.powers != unit.powers:
            raise ValueError(f"{id}: {answer.text} cannot be given in {name}.")
        values = values * answer.unit.factor_to(unit)
    return read_answer(registry().Quantity(values, name))


def _tree(value: Any) -> Tree:
    import sympy as sp

    expr = sp.sympify(value, strict=True)
    return to_tree(expr.lhs - expr.rhs if isinstance(expr, sp.Eq) else expr)


def _unknowns(equation: Any) -> list[str]:
    """What a factor on the equation may not hold: its functions, else its left side's symbols."""
    from sympy.core.function import AppliedUndef

    functions = {function.name for function in equation.atoms(AppliedUndef)}
    names = names_in(_tree(equation.doit()))
    if not functions:
        return sorted(names_in(_tree(equation.lhs)) or names)
    return sorted({name for name in names if name.rstrip("'") in functions} | {"t"})


def _curve_points(low: float, high: float) -> list[float]:
    """Uneven, so that they neither fall on a corner nor keep step with an oscillation."""
    low, high = number("over", low), number("over", high)
    if not low < high:
        raise ValueError(f"over is ({low:g}, {high:g}); give the lower end first.")
    index = np.arange(CURVE_POINTS)
    shares = (index + 0.55 + 0.4 * np.sin(1 + 2.4 * index)) / CURVE_POINTS
    return (low + (high - low) * shares).round(12).tolist()
