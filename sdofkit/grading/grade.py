"""Grading a class: rerun each submission, then mark its answers here, as plain data."""

import hashlib
import json
import os
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from sdofkit.grading import marks_folder, notebook_files
from sdofkit.grading.judging import Judge
from sdofkit.grading.ledger import SHEETS, WHOLE, Ledger
from sdofkit.grading.rerun import Conditions
from sdofkit.grading.results import Result
from sdofkit.grading.review_sheet import ReviewSheet
from sdofkit.grading.submissions import Submission, collect
from sdofkit.grading.whole_files import require_closed


def grade(
    solution_path: Path,
    paths: Sequence[Path],
    folder: Path,
    *,
    conditions: Conditions | None = None,
    jobs: int | None = None,
    force: bool = False,
    add: bool = False,
) -> list[Result]:
    """Write marks.csv, review.csv and the pages into `folder`, and return what was graded.

    Parameters
    ----------
    solution_path, paths, folder
        The solution notebook; the class's notebooks, folders and zips; where the marks go.
    conditions
        The limits and data files for each run.
    jobs
        How many notebooks run at once; by default one for each core.
    force
        Grade afresh, and move the marks that exist into a folder `earlier-N`.
    add
        Grade late or resubmitted work into the marks that exist.
    """
    conditions = replace(conditions or Conditions(), cancelled=threading.Event())
    ledger = _earlier_marks(folder, force, add)
    solution = notebook_files.read(solution_path)
    sources = json.dumps([cell.source for cell in solution.cells])
    digest = hashlib.sha256(sources.encode()).hexdigest()[:16]
    submissions, ignored = collect(paths, folder)
    for name in ignored:
        tqdm.write(f"Passed over {name}: not a notebook.")
    if ledger:
        fresh = [x for x in submissions if _is_news(x, ledger, digest)]
        if len(fresh) < len(submissions):
            tqdm.write(f"Graded before, and left as they are: {len(submissions) - len(fresh)}.")
        if not (submissions := fresh):
            return []
    folder.mkdir(parents=True, exist_ok=True)
    with tqdm(desc="Running the solution", total=len(submissions), unit=" student") as progress:
        judge = Judge(solution, conditions)
        if ledger and ledger.max_points != {id: x.max_points for id, x in judge.asked[0].items()}:
            raise ValueError(
                f"{solution_path} has other questions or points than those graded in {folder}. "
                "Name the same solution, or grade everyone again with --force."
            )
        results = _judged(judge, submissions, jobs or _cores(), progress)
    if ledger:
        marks_folder.add_marks(folder, results, digest)
        if joined := [name for name in Ledger.read(folder).current if name not in ledger.current]:
            tqdm.write(f"New on the sheet: {'; '.join(joined)}.")
    else:
        marks_folder.write_marks(folder, judge.asked[0], results, judge.variants, digest)
    return results


def _earlier_marks(folder: Path, force: bool, add: bool) -> Ledger | None:
    """Whatever would stop the marks from being written is said before the run."""
    if force and add:
        raise ValueError("Choose one of --force and --add.")
    if marks_folder.has_marks(folder) and not (force or add):
        raise ValueError(
            f"{folder} holds marks. Use --add for late work, --force to regrade, or another folder."
        )
    require_closed(folder / name for name in SHEETS)
    if not add:
        return None
    ledger = Ledger.read(folder)
    ReviewSheet(ledger, folder)
    return ledger


def _is_news(submission: Submission, ledger: Ledger, solution_digest: str) -> bool:
    name = marks_folder.earlier_name(ledger, submission.name, submission.sender)
    if name is None:
        return True
    entry = ledger.submissions[name]
    if "" < submission.sender.sent < entry.sender.sent:
        return False
    return (entry.digests.get(WHOLE), entry.graded_by) != (submission.digest(), solution_digest)


def _judged(judge: Judge, submissions: list[Submission], jobs: int, progress: tqdm) -> list[Result]:
    variants = sorted(set(map(judge.likely_variant, submissions)) - {0})
    with ThreadPoolExecutor(jobs) as pool:
        try:
            list(pool.map(judge.prepare, [variants[start::jobs] for start in range(jobs)]))
            progress.set_description("Grading")
            futures = [pool.submit(judge.result, submission) for submission in submissions]
            for _ in as_completed(futures):
                progress.update()
        finally:
            judge.conditions.cancelled.set()
            pool.shutdown(cancel_futures=True)
    return [future.result() for future in futures]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
