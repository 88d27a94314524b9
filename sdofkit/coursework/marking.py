"""The mark for an answer, and a hint that does not give the answer away."""

import html
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from sdofkit.coursework.answers import Answer
from sdofkit.coursework.comparison import Comparison
from sdofkit.coursework.formulas import Values, names_in, spelling, with_one_sign_changed
from sdofkit.coursework.question import EARLIER, Question

STATUSES = {
    "right": ("✓", "success"),
    "follows": ("↳", "warn"),
    "not yet": ("✗", "error"),
    "not answered": ("○", "border"),
    "to review": ("✎", "info"),
    "recorded": ("✎", "info"),
}
TWO_PI = "A factor of 2π has crept in or dropped out. Radians per second, or cycles?"
GRAVITY = "It is off by the acceleration of gravity. Is that a weight, or a mass?"
FORMULA_FACTORS = [(-1, "Check the sign."), (math.tau, TWO_PI), (math.tau**2, TWO_PI)]
NUMBER_FACTORS = [
    *FORMULA_FACTORS,
    (100, "It is off by a factor of 100. Is that a percentage, or a ratio?"),
    *((g**power, GRAVITY) for g in (9.81, 386.0, 32.2) for power in (1, 0.5)),
    (1000, "It is off by a factor of 1000. Check the unit's prefix: kN or N, kip or lb, mm or m."),
    (12, "It is off by a factor of 12. Check feet against inches."),
    (60, "It is off by a factor of 60. Check minutes against seconds."),
    (180 / math.pi, "Check degrees against radians."),
]
WANTED = {
    "numbers": "a number",
    "formula": "a SymPy formula",
    "equation": "an equation, sp.Eq(left, right)",
    "text": "one of the words offered, in quotes",
}


@dataclass(frozen=True)
class Mark:
    question: str
    status: str
    points: float = 0
    reason: str = ""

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
        return Mark(id, "not answered")
    if not question.accepted:
        return Mark(id, "to review", reason="A person marks this one.")
    if answer.kind == "unreadable":
        return Mark(id, "not yet", reason=f"This cannot be checked: {answer.text}.")
    comparison = Comparison(question)
    if problem := _wrong_dimension(question, answer):
        return Mark(id, "not yet", reason=problem)

    status, reason = "right", ""
    if not _is_accepted(comparison, answer):
        if not _follows(comparison, answer, questions, answers):
            return Mark(id, "not yet", reason=_hint(comparison, answer))
        # Earlier answers that are right, but rounded, may carry this one past its tolerance.
        if not all(_is_accepted(Comparison(questions[x]), answers[x]) for x in _sources(question)):
            status = "follows"
            reason = "This step is right, but it starts from an earlier answer that is not."
    if question.needs_unit and answer.unit is None:
        earned = question.points if question.unit_points else 0
        return Mark(id, "not yet", earned, "The unit is missing: multiply by one from sk.units.")
    return Mark(id, status, question.max_points, reason)


def _is_accepted(comparison: Comparison, answer: Answer) -> bool:
    return any(_same(comparison, answer, accepted) for accepted in comparison.question.accepted)


def _same(comparison: Comparison, answer: Answer, other: Answer) -> bool:
    if "text" in (answer.kind, other.kind):
        return _words(answer.text) == _words(other.text) and answer.kind == other.kind
    got, wanted = comparison.values(answer), comparison.values(other)
    if got is None or wanted is None:
        return False
    return comparison.agree(
        got, wanted, answer.has_decimals or other.has_decimals or bool(answer.values)
    )


def _words(text: str) -> list[str]:
    return text.casefold().strip(".() ").replace("-", " ").split()


def _wrong_dimension(question: Question, answer: Answer) -> str:
    wanted = question.accepted[0].unit
    if answer.unit is None:
        return ""
    excess = np.subtract(answer.unit.powers, wanted.powers if wanted else 0)
    if np.allclose(excess, 0):
        return ""
    if wanted is None:
        return "This answer takes no unit."
    if any(np.allclose(excess, np.multiply([0, 1, -2], power)) for power in (1, -1, 0.5, -0.5)):
        return "The unit is off by an acceleration. Is that a weight, or a mass? (lb is a mass.)"
    return "The unit is of the wrong kind for this quantity."


def _follows(
    comparison: Comparison,
    answer: Answer,
    questions: Mapping[str, Question],
    answers: Mapping[str, Answer],
) -> bool:
    got = comparison.values(answer)
    wanted = followed(comparison, questions, answers)
    if got is None or wanted is None:
        return False
    used = [answer, comparison.reference, *(answers[id] for id in _sources(comparison.question))]
    return comparison.agree(got, wanted, any(x.has_decimals or x.values for x in used))


def _sources(question: Question) -> list[str]:
    names = set() if question.follows is None else names_in(question.follows)
    return [name.removeprefix(EARLIER) for name in names if name.startswith(EARLIER)]


def followed(
    comparison: Comparison, questions: Mapping[str, Question], answers: Mapping[str, Answer]
) -> Values | None:
    """What the question's rule makes of the earlier answers, if they are fit to carry on from."""
    rule, earlier = comparison.question.follows, {}
    if rule is None:
        return None
    for id in _sources(comparison.question):
        answer = answers.get(id, Answer("blank"))
        values = comparison.values(answer, questions[id].accepted[0])
        if values is None or not values.any() or len(answer.values) > 1:
            return None
        earlier[EARLIER + id] = values
    return comparison.tree(rule, earlier)


def _hint(comparison: Comparison, answer: Answer) -> str:
    question, reference = comparison.question, comparison.reference
    for hint, slip in question.slips.items():
        if _same(comparison, answer, slip):
            return hint
    got, wanted = comparison.values(answer), comparison.values(reference)
    if answer.kind != reference.kind and (got is None or reference.kind == "numbers"):
        return f"Hand in {WANTED[reference.kind]}."
    general = question.hint or "Go through the steps again."
    if got is None or wanted is None:
        return general
    if answer.values and reference.values and got.size != wanted.size:
        return f"Hand in {wanted.size} number{'s' * (wanted.size > 1)}, not {got.size}."
    if question.needs_unit and answer.unit is None:
        return "Give the answer with its unit: multiply by one from sk.units."
    slips = (_usual_slip(comparison, got, accepted) for accepted in question.accepted)
    if hint := _stray_symbols(question, answer) or next(filter(None, slips), ""):
        return hint
    close = reference.kind == "numbers" and comparison.agree(got, wanted, True, slack=3)
    return "Close. Carry more digits, or check an approximation." if close else general


def _stray_symbols(question: Question, answer: Answer) -> str:
    tree = answer.tree if question.accepted[0].kind == "equation" else answer.solved or answer.tree
    if tree is None:
        return ""
    trees = [x.tree for x in question.accepted if x.tree is not None] + [*question.given.values()]
    known = {spelling(name).rstrip("'") for name in {*question.given}.union(*map(names_in, trees))}
    stray = sorted(name for name in names_in(tree) if spelling(name).rstrip("'") not in known)
    return f"The answer should not depend on {', '.join(stray)[:200]}." if stray else ""


def _usual_slip(comparison: Comparison, got: Values, accepted: Answer) -> str:
    question, kind = comparison.question, comparison.reference.kind
    wanted = comparison.values(accepted)
    if wanted is None:
        return ""
    if kind != "equation":
        if comparison.agree(1 / got, wanted, True):
            return "That is the reciprocal of what is asked for."
        for factor, hint in NUMBER_FACTORS if kind == "numbers" else FORMULA_FACTORS:
            if any(comparison.agree(x, wanted, True) for x in (got * factor, got / factor)):
                return hint
    if accepted.tree is None:
        return ""
    weightless = Comparison(replace(question, given=question.given | {"g": 1.0}))
    gravity = comparison.symbol("g")
    for slip in weightless.tree(accepted.tree), wanted * gravity, wanted / gravity:
        if comparison.agree(got, slip, True) and not comparison.agree(slip, wanted, True):
            return GRAVITY
    for tree in with_one_sign_changed(accepted.tree):
        if comparison.agree(got, comparison.tree(tree), True):
            question_to_ask = ": which way does each force act?" if kind == "equation" else "."
            return f"Check the sign of each term{question_to_ask}"
    return ""
