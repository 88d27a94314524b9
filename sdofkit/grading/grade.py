"""Grading a class: rerun each submission, then mark its answers here, as plain data."""

import os
import threading
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from pathlib import Path

from nbformat import NotebookNode
from tqdm import tqdm

from sdofkit.coursework.marking import mark
from sdofkit.grading import notebook_files, tallies
from sdofkit.grading.feedback import Result, write_feedback
from sdofkit.grading.reference import reference_runs
from sdofkit.grading.rerun import Conditions, Fault, Run, rerun
from sdofkit.grading.student_copy import PLACEHOLDERS, without_solutions
from sdofkit.grading.submissions import Submission, collect


def grade(
    solution_path: Path,
    paths: Sequence[Path],
    folder: Path,
    *,
    conditions: Conditions | None = None,
    jobs: int | None = None,
    force: bool = False,
) -> list[Result]:
    """Write marks.csv, review.csv and a feedback page for each submission into `folder`."""
    conditions = replace(conditions or Conditions(), cancelled=threading.Event())
    if not force:
        tallies.require_no_marks(folder)
    solution = notebook_files.read(solution_path)
    submissions, ignored = collect(paths, folder)
    for name in ignored:
        tqdm.write(f"Passed over {name}: not a notebook.")
    # A short limit is meant for submissions; the solution may take its time.
    patient = replace(conditions, timeout=max(conditions.timeout, 600))
    grader = _Grader(solution, patient, conditions)
    folder.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(jobs or _cores()) as pool:
        try:
            futures = [pool.submit(grader.result, submission) for submission in submissions]
            for _ in tqdm(as_completed(futures), "Grading", len(futures), unit=" notebook"):
                pass
        finally:
            grader.cancelled.set()
            pool.shutdown(cancel_futures=True)
    results = [future.result() for future in futures]
    tallies.set_marks_aside(folder)
    tallies.write_marks(folder, grader.questions, results)
    write_feedback(folder, grader.questions, results)
    return results


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Grader:
    def __init__(self, solution: NotebookNode, patient: Conditions, conditions: Conditions) -> None:
        handed_out = [*solution.cells, *without_solutions(solution).cells]
        self.set_text = {cell.source.strip() for cell in handed_out} | {*PLACEHOLDERS.values(), ""}
        reference = reference_runs(solution, patient, [0])[0]
        self.questions, self.conditions = reference.questions(), conditions
        self.usual_counts = self._counts(reference)
        self.cancelled = conditions.cancelled

    def _counts(self, run: Run) -> Counter[str]:
        """How often each question was answered, in the order of the first answers."""
        return Counter(id for id, _ in run.answers if id in self.questions)

    def result(self, submission: Submission) -> Result:
        try:
            notebook = submission.notebook()
            run = rerun(notebook, self.conditions, {0: self.questions})
            return self._marked(submission.name, run, notebook)
        except notebook_files.NotANotebook as error:
            fault = Fault(error.status, 0, str(error))
        except Exception as error:  # whatever one submission provokes, the rest get their marks
            fault = Fault("not graded", 0, f"{type(error).__name__}: {error}")
        return self._marked(submission.name, Run([fault]), None)

    def _marked(self, name: str, run: Run, notebook: NotebookNode | None) -> Result:
        answers = dict(run.answers)
        first_of_each: dict[str, Fault] = {}
        for fault in run.faults:
            first_of_each.setdefault(fault.cause, fault)
        status = "; ".join(map(str, list(first_of_each.values())[:6])) or "ok"
        if notebook is not None and (remarks := self._remarks(run, notebook)):
            status += f" ({'; '.join(remarks)})"
        prose = [
            cell.source
            for cell in (notebook.cells if notebook is not None else [])
            if cell.cell_type == "markdown" and cell.source.strip() not in self.set_text
        ]
        marks = [mark(id, self.questions, answers) for id in self.questions]
        pictures = [x["value"] for x in run.outputs if x["kind"] == "picture"]
        return Result(name, status, marks, answers, run.faults, pictures, prose)

    def _remarks(self, run: Run, notebook: NotebookNode) -> list[str]:
        """What is unusual about a notebook, though it costs no marks by itself."""
        spec = notebook.metadata.get("kernelspec")
        kernel = spec.get("name", "python3") if isinstance(spec, dict) else "python3"
        remarks = [] if kernel == "python3" else [f"kernel {kernel!s:.30} replaced"]
        counts = self._counts(run)
        if repeated := [id for id in counts if counts[id] > self.usual_counts[id]]:
            remarks.append(f"cells duplicated: {_some(repeated)}")
        if list(counts) != [id for id in self.usual_counts if id in counts]:
            remarks.append("cells moved")
        if not run.faults and (missing := [id for id in self.questions if id not in counts]):
            remarks.append(f"cells deleted: {_some(missing)}")
        return remarks


def _some(ids: list[str]) -> str:
    return " ".join(ids[:4]) + (" ..." if len(ids) > 4 else "")
