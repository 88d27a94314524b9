"""The mark for an answer."""

import html
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from sdofkit.coursework import held_names, hints
from sdofkit.coursework.answers import Answer
from sdofkit.coursework.cases import first_failure
from sdofkit.coursework.comparison import Comparison
from sdofkit.coursework.formulas import Values, names_in
from sdofkit.coursework.question import EARLIER, Question
from sdofkit.coursework.readings import readings

STATUSES = {
    "right": ("✓", "success"),
    "follows": ("↳", "warn"),
    "not yet": ("✗", "error"),
    "not checked": ("?", "warn"),
    "not answered": ("○", "border"),
    "to review": ("✎", "info"),
    "recorded": ("✎", "info"),
}
NOT_HANDED_IN = "Hand in your words in quotes, or your figure. A # comment is not an answer."
NO_UNIT = "The unit is missing. Give the answer with its unit: multiply by one from sk.units."
SLOPE_STEP = 1e-5


@dataclass(frozen=True)
class Mark:
    """How an answer fared: its `status`, the `points` that it earned, and the `reason`."""

    question: str
    status: str
    points: float = 0
    reason: str = ""
    needs_person: bool = False
    """Whether the answer could not be judged here, so that its 0 is not final."""

    def __repr__(self) -> str:
        return f"{STATUSES[self.status][0]} {self.question}: {self.status}. {self.reason}".strip()

    def _repr_html_(self) -> str:
        colour = f"var(--jp-{STATUSES[self.status][1]}-color1, grey)"
        style = f"border-left: 4px solid {colour}; padding: 4px 10px"
        return f'<div style="{style}">{html.escape(repr(self))}</div>'


@np.errstate(all="ignore")  # an answer may be zero, infinite or huge
def mark(id: str, questions: Mapping[str, Question], answers: Mapping[str, Answer]) -> Mark:
    question, answer = questions[id], answers.get(id, Answer("blank"))
    if answer.kind == "blank":
        unsent = NOT_HANDED_IN if id in answers and not question.accepted else ""
        return Mark(id, "not answered", reason=answer.text or unsent)
    if not question.accepted:
        return Mark(id, "to review", reason="A person marks this one.", needs_person=True)
    if question.cases and answer.kind == "function":
        return _for_function(question, answer)
    found = _for_value(question, answer, questions, answers)
    held = held_names.in_play(question, answer) if found.status == "not yet" else {}
    return _with_held_names(question, answer, held) if held else found


def _for_function(question: Question, answer: Answer) -> Mark:
    cases = question.cases
    if failure := first_failure(cases, answer.outcomes, question.tolerance, question.within):
        untried = len(answer.outcomes) < len(cases) and not any(x.failure for x in answer.outcomes)
        reason = f"{failure} {question.hint}".strip()
        return Mark(question.id, "not yet", reason=reason, needs_person=untried)
    more = question.has_hidden_cases and not cases[-1].hidden
    return Mark(question.id, "right", question.points, "The grader tries other cases too." * more)


def _for_value(
    question: Question,
    answer: Answer,
    questions: Mapping[str, Question],
    answers: Mapping[str, Answer],
) -> Mark:
    id, comparison = question.id, Comparison(question)
    if answer.kind == "unreadable":
        return Mark(id, "not yet", 0, f"This cannot be checked: {answer.text}.", True)
    if problem := hints.wrong_dimension(question, answer):
        return Mark(id, "not yet", reason=problem)

    status, reason, meanings = "right", "", list(readings(question, answer))
    if not any(map(comparison.accepts, meanings)):
        if not _follows(comparison, meanings, questions, answers):
            return _for_wrong(comparison, meanings[0])
        # Earlier answers that are right, but rounded, may carry this one past its tolerance.
        if not all(_as_meant(questions[x], answers[x])[1] for x in _sources(question).values()):
            status = "follows"
            reason = "This step is right, but it starts from an earlier answer that is not."
    if question.needs_unit and answer.unit is None:
        return Mark(id, "not yet", question.points if question.unit_points else 0, NO_UNIT)
    return Mark(id, status, question.max_points, reason)


def _for_wrong(comparison: Comparison, answer: Answer) -> Mark:
    id, tolerance = comparison.question.id, comparison.question.tolerance
    if problem := hints.wrong_kind(comparison, answer):
        return Mark(id, "not yet", 0, problem, True)
    hint = hints.hint_for(comparison, answer)
    if answer.between:
        doubt = np.abs(np.subtract(answer.values, answer.between[0])).max()
        if doubt > 10 * tolerance * np.abs(answer.values).max():
            return Mark(id, "not yet", 0, f"{hint} Or are its points too far apart?", True)
    return Mark(id, "not yet", 0, hint, hints.may_be_renamed(comparison.question, answer))


def _with_held_names(question: Question, answer: Answer, held: dict[str, object]) -> Mark:
    """A formula that may be right, but for the values that its symbols' names were holding."""
    special = held_names.with_values(question, answer, held)
    try:
        is_right = special and Comparison(special).accepts(replace(answer, has_decimals=True))
    except RecursionError:  # what a name holds may be given in terms of that name
        is_right = False
    if is_right:
        return Mark(question.id, "right", question.max_points, held_names.advice(held))
    return Mark(question.id, "not checked", 0, held_names.advice(held), True)


def _as_meant(question: Question, answer: Answer) -> tuple[Answer, bool]:
    """The reading of an answer that is right, if one is; else the plainest."""
    right = next(filter(Comparison(question).accepts, readings(question, answer)), None)
    return right or answer, right is not None


def _follows(
    comparison: Comparison,
    meanings: list[Answer],
    questions: Mapping[str, Question],
    answers: Mapping[str, Answer],
) -> bool:
    wanted = followed(comparison, questions, answers)
    if wanted is None:
        return False
    earlier = [answers[id] for id in _sources(comparison.question).values()]
    rounded = any(x.has_decimals or x.values for x in (meanings[0], comparison.reference, *earlier))
    candidates = map(comparison.values, meanings)
    return any(got is not None and comparison.agree(got, wanted, rounded) for got in candidates)


def _sources(question: Question) -> dict[str, str]:
    """The id of the earlier question behind each symbol of the rule."""
    names = set() if question.follows is None else names_in(question.follows)
    return {
        name: question.places.get(name, {}).get("id", name.removeprefix(EARLIER))
        for name in names
        if name.startswith(EARLIER)
    }


def followed(
    comparison: Comparison, questions: Mapping[str, Question], answers: Mapping[str, Answer]
) -> Values | None:
    """What the question's rule makes of the earlier answers, if they are fit to carry on from."""
    question, earlier = comparison.question, {}
    if question.follows is None:
        return None
    for name, id in _sources(question).items():
        answer = answers.get(id, Answer("blank"))
        if len(answer.values) > 1:
            return None
        answer = _as_meant(questions[id], answer)[0]
        values = _taken_at(comparison, name, answer, questions[id].accepted[0])
        if values is None or not (values.any() or name in question.places):
            return None
        earlier[name] = values
    result = comparison.tree(question.follows, earlier)
    if comparison.reference.kind == "numbers" and result.ndim > 1:  # a formula with numbers put in
        return result.flat[:1] if np.allclose(result, result.flat[0], 1e-6, 0) else None
    return result if result.any() else None


def _taken_at(comparison: Comparison, name: str, answer: Answer, like: Answer) -> Values | None:
    place = comparison.question.places.get(name, {})
    at = {symbol: comparison.tree(tree) for symbol, tree in place.get("at", {}).items()}
    if not place.get("rate"):
        return comparison.at(at).values(answer, like)
    time = at.get("t", comparison.symbol("t"))
    before, after = (
        comparison.at(at | {"t": time + step}).values(answer, like)
        for step in (-SLOPE_STEP, SLOPE_STEP)
    )
    return None if before is None or after is None else (after - before) / (2 * SLOPE_STEP)
