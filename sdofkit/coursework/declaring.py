"""From what a solution declares to a Question, checked so that its author meets any flaw first."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sdofkit.coursework.answers import Answer, Unit, read_answer
from sdofkit.coursework.cases import Case, Outcome, packed, unpacked
from sdofkit.coursework.comparison import Comparison
from sdofkit.coursework.formulas import Tree, names_in, to_tree
from sdofkit.coursework.marking import followed, mark
from sdofkit.coursework.question import Question
from sdofkit.model.units import registry


def checked_id(id: str) -> str:
    if not re.fullmatch(r"\w[\w .-]{0,39}", str(id)):
        raise ValueError(f"{id!r} is no question id. Use up to 40 letters, digits, dots or dashes.")
    return str(id)


def declared(id: str, value: Any, unit: str | None, curve: Sequence[float]) -> Answer:
    answer = replace(read_answer(value, curve), between=[])
    if answer.kind == "function":
        raise ValueError(f"{id}: declare a function with expect_function, or a curve with over=.")
    if answer.kind in ("blank", "unreadable", "figure"):
        raise ValueError(f"{id}: that cannot be a reference answer: {answer.text or 'blank'}.")
    if not unit:
        return answer
    quantity = _in_unit(id, answer, unit)
    return replace(quantity, text=answer.text) if curve else quantity


def _in_unit(id: str, answer: Answer, name: str) -> Answer:
    if answer.kind != "numbers":
        raise ValueError(f"{id}: unit is for numbers and curves, not for {answer.text}.")
    values, unit = np.array(answer.values), Unit.of(registry().Quantity(1.0, name))
    if answer.unit:
        if answer.unit.powers != unit.powers:
            raise ValueError(f"{id}: {answer.text} cannot be given in {name}.")
        values = values * answer.unit.factor_to(unit)
    return read_answer(registry().Quantity(values, name))


def tree_of(value: Any) -> Tree:
    import sympy as sp

    expr = sp.sympify(value, strict=True)
    return to_tree(expr.lhs - expr.rhs if isinstance(expr, sp.Eq) else expr)


def unknowns_of(equation: Any) -> list[str]:
    """What a factor on the equation may not hold: its functions, else its left side's symbols."""
    from sympy.core.function import AppliedUndef

    functions = {function.name for function in equation.atoms(AppliedUndef)}
    names = names_in(tree_of(equation.doit()))
    if not functions:
        return sorted(names_in(tree_of(equation.lhs)) or names)
    return sorted({name for name in names if name.rstrip("'") in functions} | {"t"})


def cases_for(
    id: str, reference: Callable[..., Any], calls: Iterable[Any], *, hidden: bool
) -> list[Case]:
    cases: list[Case] = []
    for call in calls:
        if not isinstance(call, tuple):
            raise ValueError(f"{id}: a case is a tuple of arguments. Write one alone as (x,).")
        try:
            arguments = packed(list(call))
        except ValueError as error:
            raise ValueError(f"{id}: {error}.") from None
        expected = Outcome.of(reference(*unpacked(arguments)))
        if expected.failure or not all(np.isfinite(row).all() for row in expected.arrays()):
            finding = expected.failure or "returns a value that is not finite"
            raise ValueError(f"{id}: for case {len(cases) + 1} the reference {finding}")
        cases.append(Case(arguments, expected, hidden))
    return cases


@np.errstate(all="ignore")
def sound(question: Question, earlier: Mapping[str, Question], *, varies: bool) -> Question:
    """The question, once its own answers are seen to be right and its slips wrong.

    Where the data vary, a slip may give the right answer for some of them, and is then left out.
    """
    id, reference = question.id, question.accepted[0]
    questions = {**earlier, id: replace(question, follows=None)}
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
    slips = dict(question.slips)
    for text, slip in question.slips.items():
        if mark(id, questions, {id: slip}).status == "right":
            if not varies:
                raise ValueError(f"{id}: the slip {text!r} is within the tolerance of the answer.")
            del slips[text]
    if question.follows is not None:
        comparison = Comparison(question)
        references = {q.id: q.accepted[0] for q in questions.values() if q.accepted}
        got, wanted = followed(comparison, questions, references), comparison.values(reference)
        if got is None or wanted is None or not comparison.agree(got, wanted, True):
            raise ValueError(f"{id}: follows does not give this answer from the earlier ones.")
    return replace(question, slips=slips)
