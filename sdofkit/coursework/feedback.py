"""A student's result, and the page that explains it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from jinja2 import Environment

from sdofkit.coursework.answers import Answer
from sdofkit.coursework.marking import STATUSES, Mark
from sdofkit.coursework.question import Question
from sdofkit.coursework.rerun import Fault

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


def write_feedback(
    folder: Path, questions: Mapping[str, Question], results: Sequence[Result]
) -> None:
    folder.mkdir(exist_ok=True)
    template = Environment(autoescape=True).from_string(PAGE.read_text(encoding="utf-8"))
    taken: set[str] = set()
    for result in results:
        stem = re.sub(r"[^\w-]+", "_", result.name)[:60]
        while stem.casefold() in taken or re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", stem):
            stem += "_"
        taken.add(stem.casefold())
        pending = [mark for mark in result.marks if mark.status == "to review"]
        page = template.render(
            result=result,
            questions=questions,
            symbols=STATUSES,
            to_review=sum(questions[mark.question].max_points for mark in pending),
            max_points=sum(question.max_points for question in questions.values()),
        )
        (folder / f"{stem}.html").write_text(page, encoding="utf-8", errors="replace")
