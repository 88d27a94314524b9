"""Releasing an assignment: checking its solution, and writing the student's copy."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from nbformat import NotebookNode

from sdofkit.coursework.question import same_key, to_key
from sdofkit.grading import identity, notebook_files
from sdofkit.grading.kernels import store_outputs
from sdofkit.grading.reference import every_variant, nearly_alike
from sdofkit.grading.rerun import Conditions, Run, reported, scratch_folder
from sdofkit.grading.student_copy import MARK, without_solutions

PROMISE = re.compile(
    r"(?i)[^.\n]*(tells you (at once|whether|if)|(see|have) (it|them) checked|checked (at once|as "
    r"you)|checks (your|each|the) answer|get a hint)[^.\n]*"
)


def release(
    solution_path: Path,
    student_path: Path,
    *,
    exam: bool = False,
    conditions: Conditions | None = None,
    first_run: Run | None = None,
) -> bool:
    """Write the student's copy, and say whether that changed the file. Warnings are printed.

    Parameters
    ----------
    solution_path, student_path
        The notebook to read, and the one to write.
    exam
        Leave out the key, and the text that is marked as SELF CHECK.
    conditions
        The limits and data files for the runs.
    first_run
        The solution's run for variant 0, if it has just been made.
    """
    conditions = conditions or Conditions()
    solution = notebook_files.read(solution_path)
    if not any(MARK.search(cell.source) for cell in solution.cells):
        raise ValueError(f"{solution_path} has no ### BEGIN SOLUTION. Is it the solution notebook?")
    old_key = _key_of_earlier_copy(student_path)
    student = without_solutions(solution, exam)
    warnings = list(_promises(student)) if exam else []
    if notebook_files.worksheet_cell(solution):
        runs = every_variant(solution, conditions, first_run)
        identity.add_places(student)
        if not exam:
            notebook_files.put_key(student, key_of(runs, old_key))
        warnings += [*about_variants(runs), *_run_copy(student, runs[0], conditions)]
    for warning in warnings:
        print(f"sdofkit: warning: {solution_path.name}: {warning}", file=sys.stderr)
    return notebook_files.write(student, student_path)


def _key_of_earlier_copy(path: Path) -> str | None:
    if path.is_dir():
        raise ValueError(f"{path} is a folder. Name the notebook to write.")
    try:
        old = notebook_files.read(path)
    except (FileNotFoundError, ValueError):
        return None
    if any(MARK.search(cell.source) for cell in old.cells):
        raise ValueError(f"{path} is a solution notebook. Choose another output.")
    return notebook_files.stored_key(old)


def key_of(runs: Sequence[Run], old: str | None) -> str:
    """The key for a run of each variant; the old one if only rounding tells them apart."""
    new = to_key(*(run.questions().values() for run in runs))
    with suppress(ValueError):
        if old and same_key(old, new):
            return old
    return new


def about_variants(runs: Sequence[Run]) -> Iterator[str]:
    if len(runs) == 1 and runs[0].picks:
        yield "sheet.pick gives everyone the first choice, unless the Worksheet has variants=."
    if alike := nearly_alike(runs):
        yield (
            f"The variants leave the answers to {', '.join(alike)} nearly alike, so that a "
            "friend's answer would mostly pass. Spread the choices that they depend on."
        )


def _promises(copy: NotebookNode) -> Iterator[str]:
    for cell in copy.cells:
        if found := PROMISE.search(cell.source):
            yield (
                f"An exam copy checks nothing, but it says {found[0].strip()[:150]!r}. "
                "Put that between ### BEGIN SELF CHECK and ### END SELF CHECK."
            )


def _run_copy(copy: NotebookNode, reference: Run, conditions: Conditions) -> Iterator[str]:
    """Its outputs come from running the copy itself, so that none can be the solution's."""
    with scratch_folder(conditions) as scratch:
        store_outputs(copy, scratch, scratch / "work", conditions.timeout, allow_errors=True)
        run = reported(scratch)
    for number, cell in enumerate(copy.cells, 1):
        for output in list(cell.get("outputs", [])):
            if output.output_type == "error":
                yield (
                    f"Cell {number} of the student's copy fails until it is answered: "
                    f"{output.ename}: {output.evalue[:150]}"
                )
            if output.output_type == "error" or output.get("name") == "stderr":
                cell.outputs.remove(output)  # these hold paths of this machine
    handed_in = {id for id, _ in run.answers}
    handed_in.update(*(notebook_files.answered_in(cell.source) for cell in copy.cells))
    if missing := [id for id in reference.questions() if id not in handed_in]:
        raise ValueError(
            f'The student\'s copy has no answer("{missing[0]}"), so nobody could earn its points. '
            "Move that line below ### END SOLUTION."
        )
    if run.sheet.student:
        yield f"The copy has the id {run.sheet.student!r} filled in. Leave it empty."
