"""Adding the marks that a person typed to the automatic ones."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sdofkit.coursework.hints import NO_HINT
from sdofkit.grading import pages
from sdofkit.grading.gradebook import filled
from sdofkit.grading.ledger import GRADEBOOK, TOTALS, Ledger, Total, sheet_id
from sdofkit.grading.review_sheet import ReviewSheet
from sdofkit.grading.whole_files import replace_files, require_closed


@dataclass(frozen=True)
class Report:
    still_to_review: int
    questions: list[str]
    """A line for each, with its mean and its commonest slip."""
    gradebook: list[str]


def write_totals(folder: Path) -> int:
    """Add the marks typed into review.csv to the automatic ones. Returns how many are missing."""
    return add_up(folder).still_to_review


def add_up(folder: Path, export: Path | None = None, column: str = "") -> Report:
    """Write totals.csv and the feedback pages, and with an `export` also gradebook.csv."""
    ledger = Ledger.read(folder)
    totals = ledger.totals(ReviewSheet(ledger, folder).typed())
    files, notes = {TOTALS: ledger.sheet(totals)}, list[str]()
    if export:
        files[GRADEBOOK], notes = filled(export, column, totals, sum(ledger.max_points.values()))
    require_closed(folder / name for name in files)
    replace_files(folder, dict(_changed_pages(folder, totals)) | files)
    waiting = sum(len(total.waiting) for total in totals)
    return Report(waiting, list(_by_question(ledger, totals)), notes)


def _changed_pages(folder: Path, totals: list[Total]) -> Iterator[tuple[str, bytes]]:
    for total in totals:
        path = folder / pages.page_path(total.entry)
        old = path.read_bytes() if path.is_file() else b""
        result = pages.stored_result(folder, total.entry)
        new = pages.feedback_page(total, result) if result else pages.with_final_marks(old, total)
        if new != old:
            yield pages.page_path(total.entry), new


def _by_question(ledger: Ledger, totals: list[Total]) -> Iterator[str]:
    """Of the marks given so far. A submission that is marked as a whole tells nothing here."""
    judged = [(total, total.by_question) for total in totals if not total.entry.is_held]
    width = max(len(sheet_id(id)) for id in ledger.max_points)
    for id, most in ledger.max_points.items():
        given = [x for _, points in judged if (x := points[id]) is not None]
        mean = f"{sum(given) / len(given):.2f}" if given else "-"
        line = f"{sheet_id(id):{width}}  mean {mean:>5} of {most:g} ({len(given)} marked)"
        slips = Counter(total.entry.slips[id] for total, _ in judged if id in total.entry.slips)
        del slips[NO_HINT]  # it names no slip
        for slip, times in slips.most_common(1):
            plain = "".join(c if c.isprintable() else " " for c in slip[:150])
            line += f"; commonest slip ({times}): {plain}"
        yield line
