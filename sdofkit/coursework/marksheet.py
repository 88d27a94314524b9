"""The spreadsheets of a grading: marks.csv, review.csv and totals.csv."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from sdofkit.coursework.feedback import Result
from sdofkit.coursework.question import Question
from sdofkit.model.text import decoded

FORMAT = 1
MARKS, REVIEW, TOTALS, RECORD = "marks.csv", "review.csv", "totals.csv", "grading.json"
REVIEW_COLUMNS = ["submission", "question", "mark", "max_points", "answer", "guide"]
MAX_REVIEW_BYTES = 50 * 2**20


def require_no_marks(folder: Path) -> None:
    for name in MARKS, REVIEW, TOTALS:
        if (folder / name).exists():
            raise ValueError(f"{folder / name} exists. Use another folder, or --force to regrade.")


def write_marks(folder: Path, questions: Mapping[str, Question], results: Sequence[Result]) -> None:
    for name in REVIEW, TOTALS:  # they may hold hours of someone's work
        if (path := folder / name).exists():
            older = (path.with_suffix(f".{n}.csv") for n in count(1))
            path.rename(next(other for other in older if not other.exists()))
    record = {
        "format": FORMAT,
        "max_points": {id: question.max_points for id, question in questions.items()},
        "submissions": {
            result.name: {
                "status": result.status,
                "points": {
                    x.question: None if x.status == "to review" else x.points for x in result.marks
                },
            }
            for result in results
        },
    }
    (folder / RECORD).write_text(json.dumps(record, indent=1), encoding="ascii")
    _write_sheet(folder / MARKS, record)
    pending = [
        [_name(result.name), _column(x.question), None, questions[x.question].max_points]
        + [result.answers[x.question].text, questions[x.question].hint]
        for result in results
        for x in result.marks
        if x.status == "to review"
    ]
    _write_csv(folder / REVIEW, [REVIEW_COLUMNS, *sorted(pending, key=lambda row: str(row[1]))])


def write_totals(folder: Path) -> int:
    """Add the marks typed into review.csv to the automatic ones. Returns how many are missing."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        version, most, submissions = record["format"], record["max_points"], record["submissions"]
    except (OSError, ValueError, KeyError, TypeError):
        raise ValueError(f"{folder} holds no readable {RECORD}. Run sdofkit grade first.") from None
    if version > FORMAT:
        raise ValueError(f"{folder} was graded by a newer sdofkit. Upgrade it.")
    names = {_key(form): name for name in submissions for form in (_name(name), name)}
    ids = {_key(form): id for id in most for form in (_column(id), id)}
    entered: dict[tuple[str, str], float] = {}
    for line, name, id, text in _review_rows(folder / REVIEW):
        where = f"{folder / REVIEW}, line {line}"
        if _key(name) not in names or _key(id) not in ids:
            raise ValueError(f"{where}: {MARKS} has no submission {name!r} with a question {id!r}.")
        name, id = names[_key(name)], ids[_key(id)]
        points = float(text.replace(",", ".")) if re.fullmatch(r"\+?\d*[.,]?\d+", text) else -1
        if not 0 <= points <= most[id]:
            raise ValueError(
                f"{where}: the mark is {text!r}; give a number from 0 to {most[id]:g}."
            )
        if entered.setdefault((name, id), points) != points:
            raise ValueError(f"{where}: {name} has another mark for {id} above. Keep one.")
        submissions[name]["points"][id] = points
    _write_sheet(folder / TOTALS, record)
    return sum(x is None for entry in submissions.values() for x in entry["points"].values())


def _review_rows(path: Path) -> Iterator[tuple[int, str, str, str]]:
    """The rows that hold a mark, however a spreadsheet saved the file."""
    if path.stat().st_size > MAX_REVIEW_BYTES:
        raise ValueError(f"{path} is over {MAX_REVIEW_BYTES >> 20} MiB.")
    text = decoded(path.read_bytes())
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error:
            continue
        for index, (_, row) in enumerate(rows):
            header = [cell.casefold() for cell in row]
            if set(REVIEW_COLUMNS[:3]) <= set(header):
                for line, cells in rows[index + 1 :]:
                    if any(cells[len(header) :]):
                        raise ValueError(f"{path}, line {line}: more cells than the header has.")
                    cells += [""] * len(header)
                    name, id, mark = (cells[header.index(x)] for x in REVIEW_COLUMNS[:3])
                    if mark and cells[: len(row)] != row:
                        yield line, name, id, mark
                return
    raise ValueError(f"{path} needs the columns submission, question and mark. Save it as CSV.")


def _write_sheet(path: Path, record: dict[str, Any]) -> None:
    most = record["max_points"]
    rows: list[list[Any]] = [
        ["submission", "status", "points", "to_review", "max_points", *map(_column, most)]
    ]
    for name, entry in record["submissions"].items():
        points = entry["points"]
        earned = sum(x for x in points.values() if x is not None)
        pending = sum(most[id] for id, x in points.items() if x is None)
        rows.append(
            [_name(name), entry["status"], earned, pending, sum(most.values()), *points.values()]
        )
    _write_csv(path, rows)


def _write_csv(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    # The byte-order mark tells Excel that this is UTF-8.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(map(_cell, row) for row in rows)


def _cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else f"{value:g}"
    # Where the list separator is a semicolon, Excel starts a new cell after one, and at a newline.
    return re.sub(r"(^|[;\t\n\r])(?=[\s\"]*[=+\-@])", r"\1'", value)


def _name(name: str) -> str:
    """A spreadsheet would turn 0042 into 42 and 1-2 into a date."""
    return f"{name}.ipynb" if re.fullmatch(r"\d[\d .,/:eE-]*", name) else name


def _column(id: str) -> str:
    """A spreadsheet would turn 4.10 into 4.1."""
    return f"Q{id}" if id[0].isdigit() else id


def _key(text: str) -> str:
    return unicodedata.normalize("NFC", text).replace("'", "").casefold()
