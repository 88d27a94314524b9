"""review.csv: asking a person for marks, and reading what they typed."""

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sdofkit.grading.csv_files import Table, cell, recogniser
from sdofkit.grading.ledger import (
    FEEDBACK,
    MARKS,
    REVIEW,
    WHOLE,
    Ledger,
    Total,
    Typed,
    sheet_id,
    sheet_name,
)
from sdofkit.grading.results import Result

COLUMNS = ["submission", "question", "mark", "max_points", "answer", "guide", "page", "comment"]
BONUS, PENALTY = "bonus", "penalty"


@dataclass(frozen=True)
class Resubmission:
    earlier_name: str
    earlier_page: str
    changed: set[str]
    """The questions whose typed marks go with the earlier submission."""


def requests(total: Total, result: Result) -> Iterator[tuple[str, list[str]]]:
    """For each answer that waits for a person, its question and its row."""
    reasons = {mark.question: mark.reason for mark in result.marks if mark.status != "to review"}
    for id in total.waiting:
        if total.entry.is_held:
            most, text = sum(total.most.values()), result.status
            guide = f"Give the points for the whole submission. The checks gave {result.points:g}."
        else:
            answer = result.answers.get(id)
            most, text = total.most[id], answer.text if answer and answer.kind != "blank" else ""
            guide = f"{result.guides.get(id, '')} {reasons.get(id, '')}"
        page = f"{FEEDBACK}/{total.entry.stem}.html"
        row = [sheet_name(total.name), sheet_id(id), None, most, text, guide, page, None]
        yield id, list(map(cell, row))


class ReviewSheet:
    """The file as the marker saved it, read against the ledger that it was written for."""

    def __init__(self, ledger: Ledger, folder: Path | None = None) -> None:
        self.path = (folder or Path()) / REVIEW
        self.table = Table.read(self.path, COLUMNS[:3]) if folder else Table([list(COLUMNS)])
        self.most = {WHOLE: sum(ledger.max_points.values())} | ledger.max_points
        self._names = recogniser({name: sheet_name(name) for name in ledger.submissions})
        self._ids = recogniser({id: sheet_id(id) for id in [*self.most, BONUS, PENALTY]})

    def _identified(self) -> Iterator[tuple[int, dict[str, str], list[str], list[str]]]:
        for index, cells in self.table.body():
            yield index, cells, self._names(cells["submission"]), self._ids(cells["question"])

    def answer_shown(self, name: str, id: str) -> str | None:
        rows = (
            cells for _, cells, names, ids in self._identified() if (names, ids) == ([name], [id])
        )
        return next((cells.get("answer") for cells in rows), None)

    def typed(self) -> dict[str, Typed]:
        found: dict[str, Typed] = {}
        for index, cells, names, ids in self._identified():
            where = f"{self.path}, line {self.table.lines[index]}"
            # A comma in a mark pushes the page into the comments.
            if cells[""] or re.fullmatch(rf"{FEEDBACK}/.*\.html", cells.get("comment", "")):
                raise ValueError(
                    f"{where}: more cells than the header has. Write 1.5 for 1,5, "
                    "and give a column of your own a heading."
                )
            text, comment = cells["mark"], cells.get("comment", "")
            if not (text or comment) or not (names or cells["question"]):  # or the marker's own sum
                continue
            if len(names) != 1:
                raise ValueError(
                    f"{where}: {cells['submission']!r} is not the name of one submission in "
                    f"{MARKS}. Copy the name from there, and save as CSV UTF-8."
                )
            if len(ids) != 1:
                raise ValueError(
                    f"{where}: {MARKS} has no question {cells['question']!r}. Other rows may say "
                    f"{BONUS}, {PENALTY} or {WHOLE}."
                )
            typed, (id,) = found.setdefault(names[0], Typed()), ids
            if id not in self.most:
                typed.adjustments.append(_adjustment(id, text, comment, where))
                continue
            if comment:
                typed.comments[id] = f"{typed.comments.get(id, '')} {comment}".strip()
            if text and not 0 <= _number(text) <= self.most[id]:
                raise ValueError(
                    f"{where}: the mark is {text!r}; give a number from 0 to {self.most[id]:g}."
                )
            if text and typed.marks.setdefault(id, _number(text)) != _number(text):
                raise ValueError(f"{where}: {names[0]} has another mark for {id} above. Keep one.")
        return found

    def extended(
        self,
        wanted: Sequence[tuple[str, str, list[str]]],
        resubmitted: Mapping[str, Resubmission],
    ) -> bytes:
        """With a row for each name and question that has none. No typed cell is lost."""
        table, present, spent = self.table, set(), set()
        rows = [list(row) for row in table.rows]
        for index, cells, names, ids in self._identified():
            if len(names) != 1 or len(ids) != 1:
                continue
            again = resubmitted.get(names[0])
            if again is None or ids[0] not in again.changed:
                present.add((names[0], ids[0]))
            elif cells["mark"] or any(x for key, x in cells.items() if key not in COLUMNS[:7]):
                rows[index][table.header.index("submission")] = cell(again.earlier_name)
                if cells.get("page"):
                    rows[index][table.header.index("page")] = again.earlier_page
            else:
                spent.add(index)
        header = table.header
        if "comment" not in header:
            header.append("comment")
            rows[table.header_row].append("comment")
        rows = [row for index, row in enumerate(rows) if index not in spent]
        for name, id, row in wanted:
            if (name, id) not in present:
                by_heading = dict(zip(COLUMNS, row, strict=True))
                rows.append([by_heading.get(heading, "") for heading in header])
        return Table(rows, table.delimiter).to_bytes()


def _adjustment(kind: str, text: str, reason: str, where: str) -> tuple[float, bool, str]:
    amount = _number(text.rstrip("%％"))
    if not math.isfinite(amount) or (kind == BONUS and amount < 0):
        raise ValueError(
            f"{where}: the {kind} is {text!r}; give points, as in 2, or a share, as in 10%."
        )
    if not reason:
        raise ValueError(f"{where}: give the reason for this {kind}, in a column headed comment.")
    return amount if kind == BONUS else -abs(amount), text.endswith(("%", "％")), reason


def _number(text: str) -> float:
    plain = unicodedata.normalize("NFKC", text).lstrip("'").replace("−", "-").replace(",", ".")
    try:
        return float(re.sub(r"^([-+])\s+", r"\1", plain))
    except ValueError:
        return math.nan
