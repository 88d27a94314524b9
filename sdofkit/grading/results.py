"""What grading one submission gives: all that its pages show."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from typing import Any

from sdofkit.coursework.answers import Answer
from sdofkit.coursework.marking import Mark
from sdofkit.grading.rerun import Fault
from sdofkit.grading.senders import Sender


@dataclass(frozen=True)
class Cell:
    """One cell of a submission, as a page shows it."""

    kind: str
    """code or markdown."""
    source: str
    is_own: bool
    """Whether the student wrote any of it."""
    questions: list[str]
    outputs: list[list[str]] = field(default_factory=list)
    """Pairs of a kind (text, markdown, picture or saved picture) and a text or data address."""
    pictures: dict[str, str] = field(default_factory=dict)
    """For the names that its Markdown shows."""


@dataclass(frozen=True)
class Result:
    name: str
    status: str
    marks: list[Mark]
    answers: dict[str, Answer]
    faults: list[Fault]
    cells: list[Cell] = field(default_factory=list)
    other_files: list[list[str]] = field(default_factory=list)
    """Pairs of a name and, for a picture, its data address."""
    sender: Sender = Sender()
    student_id: str = ""
    student_name: str = ""
    variant: int = 0
    picks: dict[str, str] = field(default_factory=dict)
    guides: dict[str, str] = field(default_factory=dict)
    """For the marker, by question, with this variant's numbers."""
    is_held: bool = False
    """Whether a person must mark the whole of it."""
    digest: str = ""
    """Of the files handed in."""

    @property
    def points(self) -> float:
        return sum(mark.points for mark in self.marks)

    @property
    def pictures(self) -> list[str]:
        """Every picture from the run, in Base64."""
        outputs = (output for cell in self.cells for output in cell.outputs)
        return [value.partition(",")[2] for kind, value in outputs if kind == "picture"]

    @property
    def prose(self) -> list[str]:
        """The Markdown cells that the student wrote."""
        return [cell.source for cell in self.cells if cell.is_own and cell.kind == "markdown"]

    def work_for(self, id: str) -> list[Cell]:
        return [cell for cell in self.cells if cell.is_own and id in cell.questions]

    def work_digest(self, id: str) -> str:
        """The same for as long as a mark typed for this question still holds."""
        answer = self.answers.get(id, Answer("blank"))
        work = [(cell.source, cell.pictures) for cell in self.work_for(id)]
        text = json.dumps([self.variant, answer.text, answer.png, work])
        return hashlib.sha256(text.encode()).hexdigest()[:12]

    def to_bytes(self) -> bytes:
        answers = {id: [x.kind, x.text, x.png] for id, x in self.answers.items()}
        data = {name: value for name, value in vars(self).items() if name != "answers"}
        return json.dumps(data | {"answers": answers}, default=asdict).encode()

    @classmethod
    def from_bytes(cls, stored: bytes) -> "Result":
        """Its answers keep only what a page shows."""
        data: dict[str, Any] = json.loads(stored)
        for name, kind in ("marks", Mark), ("faults", Fault), ("cells", Cell):
            data[name] = [kind(**fields) for fields in data[name]]
        data["answers"] = {id: Answer(x[0], x[1], png=x[2]) for id, x in data["answers"].items()}
        data["sender"] = Sender(**data["sender"])
        return cls(**data)


def is_pending(mark: Mark) -> bool:
    return mark.needs_person or mark.status == "to review"


def with_remarks(status: str, remarks: list[str]) -> str:
    if not remarks:
        return status
    opened = f"{status[:-1]}; " if status.endswith(")") else f"{status} ("
    return f"{opened}{'; '.join(remarks)})"
