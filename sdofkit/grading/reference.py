"""The solution's runs, which give each variant's questions, and the checks on them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations
from pathlib import Path

from nbformat import NotebookNode

from sdofkit.coursework.answers import Answer
from sdofkit.coursework.marking import mark
from sdofkit.coursework.question import Question, same_key, to_key
from sdofkit.grading.rerun import Conditions, Run, rerun_variants

UNSEEDED = re.compile(
    r"(default_rng|Random|RandomState|seed)\(\s*\)"
    r"|\A(?!.*seed\().*(random\.(?!default_rng)[a-z]|random import)",
    re.DOTALL,
)


def reference_runs(
    solution: NotebookNode, conditions: Conditions, variants: Sequence[int], cwd: Path | None = None
) -> list[Run]:
    """A run for each variant, which must be clean and must hand in all that it declares."""
    runs = rerun_variants(solution, conditions, variants, cwd)
    for index, variant in enumerate(variants):
        if index and _flaw(runs[index]):  # perhaps only for what an earlier one left in the kernel
            (runs[index],) = rerun_variants(solution, conditions, [variant], cwd)
        if flaw := _flaw(runs[index]):
            picks = ", ".join(f"{name} = {text}" for name, text in runs[index].picks.items())
            raise ValueError(flaw + (f" That is in variant {variant}, with {picks}." * bool(picks)))
    return runs


def _flaw(run: Run) -> str:
    if run.faults:
        return f"The solution does not run: {run.faults[0]}: {run.faults[0].detail.rstrip('.')}."
    if not run.declared:
        return "The solution declares no answers with expect. Is it a student's copy?"
    handed_in = dict(run.answers)
    if missing := [data["id"] for data in run.declared if data["id"] not in handed_in]:
        return f'The solution declares {missing[0]}, but has no answer("{missing[0]}").'
    return ""


def every_variant(
    solution: NotebookNode,
    conditions: Conditions,
    first: Run | None = None,
    cwd: Path | None = None,
) -> list[Run]:
    """Runs variant 0 again too, since data that do not repeat cannot be graded.

    `first` is a run of variant 0 that has been made already.
    """
    first = first or reference_runs(solution, conditions, [0], cwd)[0]
    code = "\n".join(cell.source for cell in solution.cells if cell.cell_type == "code")
    repeats = 12 if UNSEEDED.search(code) else 1  # a draw from two choices may repeat by luck
    wanted = [0] * repeats + list(range(1, first.sheet.variants))
    runs = reference_runs(solution, conditions, wanted, cwd)
    for again in runs[:repeats]:
        if changed := differing(list(first.questions().values()), list(again.questions().values())):
            raise ValueError(
                f"The answer to {changed[0]} changes from one run to the next, so right work would "
                "earn nothing. Choose the data with sheet.pick, or seed the random numbers."
            )
    runs = [first, *runs[repeats:]]
    for run in runs:
        require_same_questions(first, run)
    return runs


def require_same_questions(first: Run, other: Run) -> None:
    points = [[(id, x.max_points) for id, x in run.questions().items()] for run in (first, other)]
    if points[0] != points[1]:
        raise ValueError(
            f"Variant {other.sheet.variant} has other questions or points than variant 0. "
            "Every student must have the same ones, in the same order."
        )


def differing(these: Sequence[Question], those: Sequence[Question]) -> list[str]:
    """The ids of the questions whose reference answers are not the same in both."""

    def essence(question: Question) -> str:
        answers = [
            Answer(x.kind, x.text * (x.kind == "text"), x.values, x.unit, x.tree)
            for x in question.accepted[:1]
        ]
        return to_key([Question(question.id, 0, answers, cases=question.cases)])

    one, other = ({x.id: essence(x) for x in questions} for questions in (these, those))
    return [
        id
        for id in one | other
        if id not in one or id not in other or not same_key(one[id], other[id])
    ]


def nearly_alike(runs: Sequence[Run]) -> list[str]:
    """The questions for which another student's answer is mostly within twice the tolerance.

    A formula or a word that is the same in all variants is taken to be meant so.
    """
    variants = [run.questions() for run in runs[:12]]
    alike = []
    for id, question in variants[0].items():
        references = [x for questions in variants for x in questions[id].accepted[:1]]
        if not references or not (references[0].values or len({x.text for x in references}) > 1):
            continue
        lenient = replace(question, tolerance=2 * question.tolerance, follows=None, slips={})
        passes = [
            mark(id, {id: replace(lenient, accepted=[own])}, {id: other}).status == "right"
            for own, other in permutations(references, 2)
        ]
        if references[0].kind != "text" and 2 * sum(passes) > len(passes):
            alike.append(id)
    return alike
