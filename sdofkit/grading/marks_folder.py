"""Putting results into the folder of marks: afresh, or beside those that are there."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from sdofkit.coursework.question import Question
from sdofkit.grading import pages
from sdofkit.grading.csv_files import cell
from sdofkit.grading.ledger import (
    FOLDERS,
    LEDGER,
    MARKS,
    REVIEW,
    SHEETS,
    TOTALS,
    WHOLE,
    Entry,
    Ledger,
    unused_name,
    unused_stem,
)
from sdofkit.grading.results import Result, is_pending, with_remarks
from sdofkit.grading.review_sheet import Resubmission, ReviewSheet, requests
from sdofkit.grading.senders import Sender
from sdofkit.grading.whole_files import replace_files, require_closed


def has_marks(folder: Path) -> bool:
    return any((folder / name).exists() for name in (MARKS, REVIEW, TOTALS))


def write_marks(
    folder: Path,
    questions: Mapping[str, Question],
    results: Sequence[Result],
    variants: int = 1,
    solution_digest: str = "",
) -> None:
    """An earlier grading moves into a folder of its own: it may hold hours of someone's work."""
    ledger = Ledger({id: question.max_points for id, question in questions.items()}, variants)
    earlier = next(name for n in count(1) if not (folder / (name := f"earlier-{n}")).exists())
    there = [name for name in (*SHEETS, *FOLDERS) if has_marks(folder) and (folder / name).exists()]
    files = _entered(folder, ledger, ReviewSheet(ledger), results, solution_digest)
    replace_files(folder, files, {name: f"{earlier}/{name}" for name in there})


def add_marks(folder: Path, results: Sequence[Result], solution_digest: str = "") -> None:
    require_closed(folder / name for name in (MARKS, REVIEW))
    ledger = Ledger.read(folder)
    files = _entered(folder, ledger, ReviewSheet(ledger, folder), results, solution_digest)
    replace_files(folder, files)


def earlier_name(ledger: Ledger, name: str, sender: Sender) -> str | None:
    """The student's name on the mark sheet, if they are on it."""
    entries = ledger.current.items()
    same = [x for x, entry in entries if sender.system and entry.sender.key == sender.key]
    return next(iter(same or [x for x in ledger.current if x.casefold() == name.casefold()]), None)


def _entered(
    folder: Path,
    ledger: Ledger,
    sheet: ReviewSheet,
    results: Sequence[Result],
    solution_digest: str,
) -> dict[str, bytes]:
    """Enters the results in `ledger`, and gives the contents of each file that changes."""
    files: dict[str, bytes] = {}
    new: dict[str, Result] = {}
    resubmitted: dict[str, Resubmission] = {}
    names = {name.casefold() for name in ledger.submissions}
    stems = {entry.stem.casefold() for entry in ledger.submissions.values()}
    before = replace(ledger, submissions=dict(ledger.submissions))
    for result in results:
        name = earlier_name(before, result.name, result.sender)
        if name is None or name in new or _is_another_student(before.submissions[name], result):
            name = unused_name(result.name, names)
            stem = unused_stem(name, stems)
        else:
            old = before.submissions[name]
            stem, changed = old.stem, _changed(old, result, name, sheet)
            if old.sender.system and not result.sender.system:
                result = replace(result, sender=old.sender)
            if changed:
                earlier = unused_name(f"{name} (earlier)", names)
                kept = replace(old, stem=unused_stem(earlier, stems), is_replaced=True)
                ledger.submissions[earlier] = kept
                resubmitted[name] = Resubmission(earlier, pages.page_path(kept), changed)
                for path in pages.page_path, pages.working_path:
                    if (folder / path(old)).is_file():
                        files[path(kept)] = (folder / path(old)).read_bytes()
            if old.digests.get(WHOLE, result.digest) != result.digest:
                result = replace(result, status=with_remarks(result.status, ["resubmitted"]))
        new[name] = replace(result, name=name)
        ledger.submissions[name] = _entry(new[name], stem, solution_digest)
    totals, wanted = ledger.totals(), []
    for total in (total for total in totals if total.name in new):
        result = new[total.name]
        files[pages.working_path(total.entry)] = result.to_bytes()
        files[pages.page_path(total.entry)] = pages.feedback_page(total, result)
        wanted += [(total.name, id, row) for id, row in requests(total, result)]
    order = [WHOLE, *ledger.max_points]
    wanted.sort(key=lambda request: order.index(request[1]))
    whole_class = {
        x: new.get(x) or pages.stored_result(folder, e) for x, e in ledger.current.items()
    }
    return files | {
        **dict(pages.review_pages(ledger, whole_class)),
        LEDGER: ledger.to_bytes(),
        REVIEW: sheet.extended(wanted, resubmitted),
        MARKS: ledger.sheet(totals),
    }


def _is_another_student(old: Entry, result: Result) -> bool:
    """Two late students may both send assignment_1.ipynb."""
    if old.sender.system and result.sender.system:
        return old.sender.key != result.sender.key
    ids = {old.student_id.casefold(), result.student_id.casefold()}
    return not old.sender.system and len(ids) == 2 and "" not in ids


def _changed(old: Entry, result: Result, name: str, sheet: ReviewSheet) -> set[str]:
    """The questions for which a mark typed before says nothing about the new work."""
    new = _entry(result, old.stem, "")
    if old.digests:
        changed = {id for id, digest in new.digests.items() if old.digests.get(id) != digest}
    else:  # format 1 has only the points, and the answers in review.csv
        texts = {id: cell(answer.text) for id, answer in result.answers.items()}
        changed = {
            id for id in old.points if sheet.answer_shown(name, id) not in (None, "", texts.get(id))
        }
    changed |= {id for id, points in new.points.items() if old.points[id] != points}
    return changed | {WHOLE} if old.is_held != new.is_held else changed


def _entry(result: Result, stem: str, solution_digest: str) -> Entry:
    return Entry(
        result.status,
        {x.question: None if is_pending(x) else x.points for x in result.marks},
        stem,
        result.sender if result.sender.name else Sender(name=result.name),
        result.student_id,
        result.student_name,
        result.variant,
        {x.question: x.reason for x in result.marks if x.status == "not yet" and not is_pending(x)},
        result.is_held,
        digests={WHOLE: result.digest}
        | {x.question: result.work_digest(x.question) for x in result.marks},
        graded_by="" if result.faults else solution_digest,
    )
