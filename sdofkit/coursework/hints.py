"""A hint for a wrong answer, that names the slip and does not give the answer away."""

import math
import re
from dataclasses import replace

import numpy as np

from sdofkit.coursework.answers import Answer
from sdofkit.coursework.comparison import Comparison
from sdofkit.coursework.formulas import Values, names_in, spelling, with_one_sign_changed
from sdofkit.coursework.question import Question

TWO_PI = "A factor of 2π has crept in or dropped out. Radians per second, or cycles?"
GRAVITY = "It is off by the acceleration of gravity. Is that a weight, or a mass?"
NO_HINT = "Go through the steps again."
CLOSE = "Close. Carry more digits, or check an approximation."
ROUGH = 0.015
"""A tolerance this wide is for a reading or an estimate, which more digits would not mend."""
LONGEST_LIST = 12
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
    "function": "a function, by its name",
}


def wrong_dimension(question: Question, answer: Answer) -> str:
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


def wrong_kind(comparison: Comparison, answer: Answer) -> str:
    """What to hand in instead, if this is not the sort of thing that is asked for."""
    wanted = comparison.reference.kind
    if len(comparison.reference.values) == 1 and _is_parted_by_a_comma(answer):
        return "A comma makes this two numbers. Write 1,5 as 1.5, and 50,000 as 50000."
    if answer.kind == wanted or (wanted != "numbers" and comparison.values(answer) is not None):
        return ""
    cause = ""
    if answer.kind == "text" and answer.text in ("True", "False"):
        cause = f"Python made this {answer.text}, because == only compares two things. "
    elif answer.kind == "text":
        cause = "The quotes make this a piece of text. "
        if found := re.fullmatch(r"([-+]?[\d.]+(?:e[-+]?\d+)?) *([^\d\s.,].{0,20})", answer.text):
            return f'{cause}Write it as {found[1]} * sk.units("{found[2]}").'
    elif answer.tree is not None and wanted == "numbers":
        if comparison.values(answer) is not None and not names_in(answer.solved or answer.tree):
            return ""
        cause = f"This still holds the symbols {', '.join(sorted(names_in(answer.tree)))[:200]}. "
    return f"{cause}Hand in {WANTED[wanted]}."


def _is_parted_by_a_comma(answer: Answer) -> bool:
    is_pair = len(answer.values) == 2 and answer.unit is None
    return is_pair and answer.values[0].is_integer() and answer.values[1] >= 0


def hint_for(comparison: Comparison, answer: Answer) -> str:
    question, reference = comparison.question, comparison.reference
    for hint, slip in question.slips.items():
        if comparison.same(answer, slip):
            return hint
    got, wanted = comparison.values(answer), comparison.values(reference)
    general = question.hint or NO_HINT
    if got is None or wanted is None:
        return general
    if answer.values and reference.values and got.size != wanted.size:
        return f"Hand in {wanted.size} number{'s' * (wanted.size > 1)}, not {got.size}."
    if question.needs_unit and answer.unit is None:
        return "Give the answer with its unit: multiply by one from sk.units."
    slips = (_usual_slip(comparison, got, accepted) for accepted in question.accepted)
    if hint := _stray_symbols(question, answer) or next(filter(None, slips), ""):
        return hint
    if reference.kind != "numbers":
        return general
    if comparison.agree(got, wanted, True, slack=3):
        general = CLOSE if question.tolerance < ROUGH else f"Close. {general}"
    return _which_are_wrong(comparison, got, wanted) + general


def _which_are_wrong(comparison: Comparison, got: Values, wanted: Values) -> str:
    """Of a short list that is partly right."""
    if comparison.question.curve_points or not 1 < got.size == wanted.size <= LONGEST_LIST:
        return ""
    pairs = enumerate(zip(got.reshape(-1, 1), wanted.reshape(-1, 1), strict=True), 1)
    wrong = [str(place) for place, pair in pairs if not comparison.agree(*pair, True)]
    if len(wrong) in (0, got.size):
        return ""
    return f"In your list, check item{'s' * (len(wrong) > 1)} {', '.join(wrong)}. "


def _symbols_used(question: Question, answer: Answer) -> dict[str, str]:
    """Each with its spelling."""
    tree = answer.tree if question.accepted[0].kind == "equation" else answer.solved or answer.tree
    return {} if tree is None else {name: spelling(name).rstrip("'") for name in names_in(tree)}


def may_be_renamed(question: Question, answer: Answer) -> bool:
    """Whether a symbol of the student's own, such as wn or EI, may stand for one that is absent."""
    used, needed = ({*_symbols_used(question, x).values()} for x in (answer, question.accepted[0]))
    return bool(used.difference(question.symbols()) and needed - used)


def _stray_symbols(question: Question, answer: Answer) -> str:
    known = question.symbols()
    stray = sorted(name for name, x in _symbols_used(question, answer).items() if x not in known)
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
