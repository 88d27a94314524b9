"""Marking one submission. What cannot be judged from its run goes to a person."""

import base64
import mimetypes
import re
import threading
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import dropwhile

from nbformat import NotebookNode

from sdofkit.coursework.marking import Mark, mark
from sdofkit.coursework.question import variants_in
from sdofkit.coursework.variants import variant_of
from sdofkit.grading import markup
from sdofkit.grading.archives import File
from sdofkit.grading.handout import Handout
from sdofkit.grading.identity import as_typed
from sdofkit.grading.notebook_files import NotANotebook, answered_in, stored_key
from sdofkit.grading.reference import differing, reference_runs, require_same_questions
from sdofkit.grading.rerun import Conditions, Fault, Questions, Run, rerun
from sdofkit.grading.results import Result, is_pending, with_remarks
from sdofkit.grading.submissions import Submission

MAX_NOTEBOOKS, MAX_OTHER_FILES, MAX_KEY_BYTES = 5, 30, 64 * 2**20
OTHER_WORKSHEET, OTHER_DATA = "another worksheet", "other data than the solution"
OTHER_KEY, IN_MARKDOWN = "key differs from the solution", "answer cell is not code"
ID_CHANGED, DEFAULT_NUMBERS = "id changes between cells", "answers fit the default numbers"


class Judge:
    """Holds the solution's run for each variant met so far. Many threads may use one."""

    def __init__(self, solution: NotebookNode, conditions: Conditions) -> None:
        self.solution, self.conditions, self.handout = solution, conditions, Handout(solution)
        # A short limit is meant for submissions; the solution may take its time.
        self.patient = replace(conditions, timeout=max(conditions.timeout, 600))
        (self.first,) = reference_runs(solution, self.patient, [0])
        self.references, self.asked = {0: self.first}, {0: self.first.questions()}
        self.titles = {sheet.title for sheet in self.first.sheets}
        self.variants = self.first.sheet.variants
        self._lock = threading.Lock()
        self._changed_since = cache(self._compare_key)

    def prepare(self, variants: Sequence[int]) -> None:
        runs = reference_runs(self.solution, self.patient, variants) if variants else []
        for variant, run in zip(variants, runs, strict=True):
            require_same_questions(self.first, run)
            self.references[variant], self.asked[variant] = run, run.questions()

    def _questions(self, variant: int) -> Questions:
        with self._lock:
            self.prepare([variant] if variant not in self.asked else [])
        return self.asked[variant]

    def likely_variant(self, submission: Submission) -> int:
        with suppress(NotANotebook):
            return variant_of(as_typed(submission.notebook()).id, self.variants)
        return 0

    def result(self, submission: Submission) -> Result:
        """Of a student's several notebooks, the one that may earn most counts."""
        files = [[x.path.name, _if_picture(x)] for x in submission.others[:MAX_OTHER_FILES]]
        tried = {n: self._tried(submission, n, dict(files)) for n in self._candidates(submission)}
        best = max(tried, key=lambda n: (self._may_earn(tried[n]), tried[n].points, n))
        remarks = list(submission.remarks)
        if (count := len(submission.notebooks)) > 1:
            remarks.append(f"{count} notebooks: {submission.notebooks[best].path} counts")
        return replace(
            tried[best],
            status=with_remarks(tried[best].status, remarks),
            other_files=files,
            sender=submission.sender,
            digest=submission.digest(),
        )

    def _candidates(self, submission: Submission) -> list[int]:
        """A student may zip the whole course; only this worksheet's notebooks are worth a run."""
        every, fitting = list(range(len(submission.notebooks))), []
        for which in every[:200] if len(every) > 1 else []:
            with suppress(NotANotebook):
                fitting += [which] * (as_typed(submission.notebook(which)).title in self.titles)
        return (fitting or every or [0])[:MAX_NOTEBOOKS]

    def _may_earn(self, result: Result) -> float:
        answered = (x for x in result.marks if x.status == "to review" and not result.is_held)
        return result.points + sum(self.asked[0][x.question].max_points for x in answered) / 2

    def _tried(self, submission: Submission, which: int, files: dict[str, str]) -> Result:
        try:
            return self._marked(submission.name, submission.notebook(which), files)
        except NotANotebook as error:
            fault = Fault(error.status, 0, str(error))
        except Exception as error:  # whatever one submission provokes, the rest get their marks
            fault = Fault("not graded", 0, f"{type(error).__name__}: {error}")
        marks = [Mark(id, "not answered") for id in self.asked[0]]
        return Result(submission.name, fault.cause, marks, {}, [fault], is_held=True)

    def _run(self, notebook: NotebookNode) -> tuple[Run, int]:
        """The questions must be known before the run, but only the run tells the variant."""
        likely = variant_of(as_typed(notebook).id, self.variants)
        asked = {0: self.asked[0], likely: self._questions(likely)}
        for _ in range(2):
            run = rerun(notebook, self.conditions, asked)
            run = replace(
                run, sheets=[x for x in run.sheets if x.title in self.titles] or run.sheets
            )
            variant = variant_of(run.sheet.student, self.variants)
            if variant in asked:
                break
            asked[variant] = self._questions(variant)
        return run, variant

    def _marked(self, name: str, notebook: NotebookNode, files: dict[str, str]) -> Result:
        run, variant = self._run(notebook)
        questions = self.asked[variant]
        answers = {id: answer for id, answer in run.answers if id in questions}
        marks = [mark(id, questions, answers) for id in questions]
        cells = self.handout.cells(notebook, run, files)
        faults = list(run.faults)
        for fault, doubtful in self._doubts(notebook, run, variant, marks):
            faults.append(fault)
            marks = [_referred(x, fault) if x.question in doubtful else x for x in marks]
        below_top = dropwhile(lambda cell: not cell.questions, cells)
        worked_on = {id for cell in cells if cell.is_own for id in cell.questions}
        if files or any(cell.is_own and not cell.questions for cell in below_top):
            # A scan, or a cell at the very end, may hold any comment or plot.
            worked_on |= {id for id, question in questions.items() if not question.accepted}
        marks = [_with_unsent_work(x) if x.question in worked_on else x for x in marks]
        first_of_each = {fault.cause: fault for fault in reversed(faults)}
        named = [str(fault) for fault in faults if first_of_each[fault.cause] is fault]
        return Result(
            name,
            with_remarks("; ".join(named[:6]) or "ok", self._remarks(run, notebook, faults)),
            marks,
            answers,
            faults,
            cells,
            student_id=run.sheet.student or as_typed(notebook).id[:100],
            student_name=as_typed(notebook).name,
            variant=variant,
            picks=run.picks,
            guides={x.question: _guide(questions, x.question) for x in marks if is_pending(x)},
            is_held=not answers or OTHER_WORKSHEET in first_of_each,
        )

    def _doubts(
        self, notebook: NotebookNode, run: Run, variant: int, marks: list[Mark]
    ) -> Iterator[tuple[Fault, set[str]]]:
        """Faults that no cell raises, each with the questions whose marks it puts in doubt."""
        if run.sheets and run.sheet.title not in self.titles:
            detail = f"this is {run.sheet.title[:60]!r}, not {self.first.sheet.title!r}"
            yield Fault(OTHER_WORKSHEET, 0, detail), set()
            return
        unsent = {x.question for x in marks} - {id for id, _ in run.answers}
        for number, cell in enumerate(notebook.cells, 1):
            if cell.cell_type != "code" and (ids := unsent & {*answered_in(cell.source)}):
                yield Fault(IN_MARKDOWN, number, f"{_some(sorted(ids))} was never run"), ids
        wrong = {x.question for x in marks if x.status == "not yet"}
        if len({sheet.student.casefold() for sheet in run.sheets}) > 1:
            ids_used = _some([sheet.student or "none" for sheet in run.sheets])
            yield Fault(ID_CHANGED, 0, f"the ids are {ids_used}"), wrong
            return
        if variant:
            answers = dict(run.answers)
            if fit := {id for id in wrong if mark(id, self.asked[0], answers).status == "right"}:
                right = (x.question for x in marks if x.status == "right")
                if all(mark(id, self.asked[0], answers).status == "right" for id in right):
                    yield Fault(DEFAULT_NUMBERS, 0, "was the id typed in after the work?"), fit
        changed = self._changed_since(stored_key(notebook), variant)
        if self._has_other_data(notebook, run, variant, changed):
            detail = "its data are not those of the solution that it was graded against"
            yield Fault(OTHER_DATA, 0, detail), wrong
        elif changed:
            detail = f"the solution has changed for {_some(changed)}; it is marked by the new one"
            yield Fault(OTHER_KEY, 0, detail), set()

    def _compare_key(self, key: str | None, variant: int) -> list[str] | None:
        """The questions that the copy's key answers otherwise; None if it has no key to read."""
        with suppress(ValueError, IndexError, RecursionError, zlib.error):
            unpacker = zlib.decompressobj()
            unpacker.decompress(base64.b64decode((key or "").partition(":")[2]), MAX_KEY_BYTES)
            if key and unpacker.eof and (held := variants_in(key)[variant]):
                return differing(held, list(self.asked[variant].values()))
        return None

    def _has_other_data(
        self, notebook: NotebookNode, run: Run, variant: int, changed: list[str] | None
    ) -> bool:
        """A solution that was only mended has the same givens as the copy."""
        picks = self.references[variant].picks
        both = ((picks[name], text) for name, text in run.picks.items() if name in picks)
        if any(one != other and " at 0x" not in one for one, other in both):
            return True
        if run.sheets and run.sheet.variants != self.variants:
            return True
        if changed is None:
            return self.handout.has_other_numbers(notebook)
        return bool(changed) and self.handout.lacks_givens(notebook)

    def _remarks(self, run: Run, notebook: NotebookNode, faults: list[Fault]) -> list[str]:
        """What is unusual about a notebook, though it costs no marks by itself."""
        spec = notebook.metadata.get("kernelspec")
        kernel = spec.get("name", "python3") if isinstance(spec, dict) else "python3"
        remarks = [] if kernel == "python3" else [f"kernel {kernel!s:.30} replaced"]
        usual, counts = (
            Counter(id for id, _ in x.answers if id in self.asked[0]) for x in (self.first, run)
        )
        if repeated := [id for id in counts if counts[id] > usual[id]]:
            remarks.append(f"cells duplicated: {_some(repeated)}")
        if list(counts) != [id for id in usual if id in counts]:
            remarks.append("cells moved")
        if not faults and (missing := [id for id in self.asked[0] if id not in counts]):
            remarks.append(f"cells deleted: {_some(missing)}")
        return remarks


def _referred(found: Mark, fault: Fault) -> Mark:
    reason = f"{found.reason} A person will look, because of this fault: {fault}."
    return replace(found, points=0, reason=reason.strip(), needs_person=True)


def _with_unsent_work(found: Mark) -> Mark:
    """Such as a plot that was only shown, a # comment, or a cell that failed before its answer."""
    if found.status != "not answered" or found.needs_person:
        return found
    reason = f"{found.reason} No answer was handed in, but there is work, which a person will see."
    return replace(found, reason=reason.strip(), needs_person=True)


def _guide(questions: Questions, id: str) -> str:
    question = questions[id]
    if question.cases:
        case = question.cases[0]
        return f"Given {case.call()}, a right function returns {case.expected}."
    return f"The answer is {question.accepted[0].text}." if question.accepted else question.hint


def _if_picture(file: File) -> str:
    with suppress(NotANotebook):
        if re.match("image/", mimetypes.guess_type(file.path.name)[0] or ""):
            return markup.picture(file.read())
    return ""


def _some(ids: list[str]) -> str:
    return " ".join(ids[:4]) + (" ..." if len(ids) > 4 else "")
