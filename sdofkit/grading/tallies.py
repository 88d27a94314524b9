"""The spreadsheets of a grading: marks.csv, review.csv and totals.csv."""

import json
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from sdofkit.coursework.question import Question
from sdofkit.grading import feedback
from sdofkit.grading.csv_files import read_csv, recogniser, write_csv
from sdofkit.grading.feedback import Result

FORMAT = 1
MARKS, REVIEW, TOTALS, RECORD = "marks.csv", "review.csv", "totals.csv", "grading.json"
REVIEW_COLUMNS = ["submission", "question", "mark", "max_points", "answer", "guide", "page"]


def require_no_marks(folder: Path) -> None:
    for name in MARKS, REVIEW, TOTALS:
        if (folder / name).exists():
            raise ValueError(f"{folder / name} exists. Use another folder, or --force to regrade.")


def set_marks_aside(folder: Path) -> None:
    """Move an earlier grading into a folder of its own: it may hold hours of someone's work."""
    if any((folder / name).exists() for name in (MARKS, REVIEW, TOTALS)):
        earlier = next(x for n in count(1) if not (x := folder / f"earlier-{n}").exists())
        earlier.mkdir()
        for name in MARKS, REVIEW, TOTALS, RECORD, feedback.FOLDER:
            if (folder / name).exists():
                (folder / name).rename(earlier / name)


def write_marks(folder: Path, questions: Mapping[str, Question], results: Sequence[Result]) -> None:
    record: dict[str, Any] = {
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
    write_csv(folder / MARKS, _sheet_rows(record))
    pages = feedback.page_paths(results)
    pending = [
        [_name(result.name), _column(id), None, question.max_points]
        + [result.answers[id].text, question.hint, pages[result.name]]
        for id, question in questions.items()
        for result in results
        if record["submissions"][result.name]["points"][id] is None
    ]
    write_csv(folder / REVIEW, [REVIEW_COLUMNS, *pending])


def write_totals(folder: Path) -> int:
    """Add the marks typed into review.csv to the automatic ones. Returns how many are missing."""
    record = _read_record(folder)
    most, submissions = record["max_points"], record["submissions"]
    names_like = recogniser({name: _name(name) for name in submissions})
    ids_like = recogniser({id: _column(id) for id in most})
    entered: dict[tuple[str, str], float] = {}
    for line, (name, id, text) in read_csv(folder / REVIEW, REVIEW_COLUMNS[:3]):
        where = f"{folder / REVIEW}, line {line}"
        names, ids = names_like(name), ids_like(id)
        if not text or not (names or id):  # no mark yet, or the grader's own sum of the column
            continue
        if len(names) != 1:
            raise ValueError(
                f"{where}: {name!r} is not the name of one submission in {MARKS}. "
                "Copy the name from there, and save as CSV UTF-8."
            )
        if len(ids) != 1:
            raise ValueError(f"{where}: {MARKS} has no question {id!r}.")
        name, id = names[0], ids[0]
        points = _number(text)
        if not 0 <= points <= most[id]:
            raise ValueError(
                f"{where}: the mark is {text!r}; give a number from 0 to {most[id]:g}."
            )
        if entered.setdefault((name, id), points) != points:
            raise ValueError(f"{where}: {name} has another mark for {id} above. Keep one.")
        submissions[name]["points"][id] = points
    write_csv(folder / TOTALS, _sheet_rows(record))
    return sum(x is None for entry in submissions.values() for x in entry["points"].values())


def _number(text: str) -> float:
    try:
        return float(unicodedata.normalize("NFKC", text).replace(",", "."))
    except ValueError:
        return math.nan


def _read_record(folder: Path) -> dict[str, Any]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
        if record["format"] <= FORMAT:
            _sheet_rows(record)  # fails unless all is there
            return dict(record)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{folder} holds no readable {RECORD}. Run sdofkit grade first.") from None
    raise ValueError(f"{folder} was graded by a newer sdofkit. Upgrade it.")


def _sheet_rows(record: dict[str, Any]) -> list[list[Any]]:
    most = record["max_points"]
    rows: list[list[Any]] = [
        ["submission", "status", "points", "to_review", "max_points", *map(_column, most)]
    ]
    for name, entry in record["submissions"].items():
        points = {id: entry["points"][id] for id in most}
        earned = sum(x for x in points.values() if x is not None)
        pending = sum(most[id] for id, x in points.items() if x is None)
        rows.append(
            [_name(name), entry["status"], earned, pending, sum(most.values()), *points.values()]
        )
    return rows


def _name(name: str) -> str:
    """A spreadsheet would turn 0042 into 42 and 1-2 into a date."""
    return f"{name}.ipynb" if re.fullmatch(r"\d[\d .,/:eE-]*", name) else name


def _column(id: str) -> str:
    """A spreadsheet would turn 4.10 into 4.1."""
    return f"Q{id}" if id[0].isdigit() else id
