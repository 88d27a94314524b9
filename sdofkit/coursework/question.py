"""What a solution declares about one question, and the key that carries it to a student's copy."""

import base64
import json
import math
import zlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

from sdofkit.coursework.answers import Answer
from sdofkit.coursework.cases import Case
from sdofkit.coursework.formulas import Tree, names_in, spelling

KEY_FORMAT = 2
EARLIER = "answer to "
"""Starts the name of a symbol that stands for an earlier answer."""


@dataclass(frozen=True)
class Question:
    id: str
    points: float
    accepted: list[Answer] = field(default_factory=list)
    """The reference answer first. None at all: a person marks this question."""
    tolerance: float = 0
    within: float = 0
    needs_unit: bool = False
    unit_points: float = 0
    hint: str = ""
    """For a question that a person marks, what to look for."""
    slips: dict[str, Answer] = field(default_factory=dict)
    follows: Tree = None
    given: dict[str, Tree] = field(default_factory=dict)
    ranges: dict[str, list[Tree]] = field(default_factory=dict)
    unknowns: list[str] = field(default_factory=list)
    curve_points: list[float] = field(default_factory=list)
    places: dict[str, dict[str, Any]] = field(default_factory=dict)
    """For a symbol in `follows` that takes an earlier formula somewhere: its id, at and rate."""
    cases: list[Case] = field(default_factory=list)
    """For a function. The hidden ones come last, and are in no key."""
    has_hidden_cases: bool = False
    seconds: float = 0

    @property
    def max_points(self) -> float:
        return self.points + self.unit_points

    def symbols(self) -> list[str]:
        """The spelling of each symbol that a formula for this question may hold."""
        trees = [answer.tree for answer in self.accepted if answer.tree is not None]
        names = {*self.given}.union(*map(names_in, [*trees, *self.given.values()]))
        return sorted({spelling(name).rstrip("'") for name in names}) if trees else []

    def probe(self) -> dict[str, Any]:
        """What a student's kernel must know to take down an answer. It gives no answer away."""
        probe = {
            "points": self.curve_points,
            "calls": [case.arguments for case in self.cases],
            "seconds": self.seconds,
            "symbols": self.symbols(),
        }
        return {name: value for name, value in probe.items() if value}

    def to_data(self) -> dict[str, Any]:
        data = {f.name: getattr(self, f.name) for f in fields(self)}
        data["accepted"] = [answer.to_data() for answer in self.accepted]
        data["slips"] = {hint: answer.to_data() for hint, answer in self.slips.items()}
        data["cases"] = [asdict(case) for case in self.cases]
        return {name: value for name, value in data.items() if value or name == "points"}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Question":
        accepted = [Answer.from_data(answer) for answer in data.get("accepted", [])]
        slips = {hint: Answer.from_data(x) for hint, x in data.get("slips", {}).items()}
        cases = [Case.from_data(case) for case in data.get("cases", [])]
        return replace(cls(**data), accepted=accepted, slips=slips, cases=cases)


def to_key(*variants: Iterable[Question]) -> str:
    """The questions of each variant, packed so that a glance gives nothing away. Not encrypted."""
    tables = [[_for_students(question).to_data() for question in each] for each in variants]
    if any([x["id"] for x in table] != [x["id"] for x in tables[0]] for table in tables):
        raise ValueError("Every variant must declare the same questions, in the same order.")
    # A question's variants stand together, which is where zlib looks for what repeats.
    data = {"variants": len(tables), "questions": list(zip(*tables, strict=True))}
    packed = zlib.compress(json.dumps(data, separators=(",", ":")).encode(), 9)
    return f"{KEY_FORMAT}:{base64.b64encode(packed).decode()}"


def _for_students(question: Question) -> Question:
    if not question.accepted:
        return Question(question.id, question.points)
    return replace(question, cases=[case for case in question.cases if not case.hidden])


def variants_in(key: str) -> list[list[Question]]:
    """The questions of each variant."""
    version, _, packed = key.partition(":")
    if version.isdigit() and int(version) > KEY_FORMAT:
        raise ValueError("This notebook's key needs a newer sdofkit. Upgrade it.")
    try:
        data = json.loads(zlib.decompress(base64.b64decode(packed)))
        if version == "1":
            data = {"variants": 1, "questions": [[question] for question in data]}
        return [
            [Question.from_data(each[variant]) for each in data["questions"]]
            for variant in range(data["variants"])
        ]
    except (ValueError, TypeError, AttributeError, LookupError, zlib.error):
        raise ValueError("The key is damaged. Copy its cell from a fresh notebook.") from None


def from_key(key: str, variant: int = 0) -> list[Question]:
    return variants_in(key)[variant]


def same_key(first: str, second: str) -> bool:
    """Whether two keys differ by no more than the rounding of another machine."""

    def same(a: Any, b: Any, floor: float = 0) -> bool:
        if isinstance(a, dict) and isinstance(b, dict):
            return list(a) == list(b) and all(same(a[name], b[name]) for name in a)
        if isinstance(a, list) and isinstance(b, list):
            floor = 1e-9 * max((abs(x) for x in a if isinstance(x, float)), default=0)
            return len(a) == len(b) and all(same(x, y, floor) for x, y in zip(a, b, strict=True))
        if isinstance(a, float) and isinstance(b, float):
            return math.isclose(a, b, rel_tol=1e-7, abs_tol=floor)
        return bool(a == b)

    one, other = (
        [[x.to_data() for x in questions] for questions in variants_in(key)]
        for key in (first, second)
    )
    return same(one, other)
