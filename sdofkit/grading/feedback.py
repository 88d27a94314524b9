"""A student's result, and the page that explains it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from jinja2 import Environment

from sdofkit.coursework.answers import Answer
from sdofkit.coursework.marking import STATUSES, Mark
from sdofkit.coursework.question import Question
from sdofkit.grading.rerun import Fault

FOLDER = "feedback"
PAGE = Path(__file__).with_name("feedback.html")


@dataclass(frozen=True)
class Result:
    name: str
    status: str
    marks: list[Mark]
    answers: dict[str, Answer]
    faults: list[Fault]
    pictures: list[str]
    prose: list[str]
    """The Markdown cells that the student wrote."""

    @property
    def points(self) -> float:
        return sum(mark.points for mark in self.marks)


def page_paths(results: Sequence[Result]) -> dict[str, str]:
    """Where each submission's page goes, under a name that any file system takes."""
    taken, paths = set(), {}
    for result in results:
        base = stem = re.sub(r"[^\w-]+", "_", result.name)[:50]
        copy = 1
        while stem.casefold() in taken or re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", stem):
            copy += 1
            stem = f"{base}_{copy}"
        taken.add(stem.casefold())
        paths[result.name] = f"{FOLDER}/{stem}.html"
    return paths


def write_feedback(
    folder: Path, questions: Mapping[str, Question], results: Sequence[Result]
) -> None:
    (folder / FOLDER).mkdir(exist_ok=True)
    template = Environment(autoescape=True).from_string(PAGE.read_text(encoding="utf-8"))
    for result, path in zip(results, page_paths(results).values(), strict=True):
        pending = [mark for mark in result.marks if mark.status == "to review"]
        page = template.render(
            result=result,
            questions=questions,
            symbols=STATUSES,
            to_review=sum(questions[mark.question].max_points for mark in pending),
            max_points=sum(question.max_points for question in questions.values()),
        )
        (folder / path).write_text(page, encoding="utf-8", errors="replace")
