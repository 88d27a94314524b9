"""What a solution declares about one question, and the key that carries it to a student's copy."""

import base64
import json
import math
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Any

from sdofkit.coursework.answers import Answer
from sdofkit.coursework.formulas import Tree

KEY_FORMAT = 1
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

    @property
    def max_points(self) -> float:
        return self.points + self.unit_points

    def to_data(self) -> dict[str, Any]:
        data = {f.name: getattr(self, f.name) for f in fields(self)}
        data["accepted"] = [answer.to_data() for answer in self.accepted]
        data["slips"] = {hint: answer.to_data() for hint, answer in self.slips.items()}
        return {name: value for name, value in data.items() if value or name == "points"}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Question":
        accepted = [Answer.from_data(answer) for answer in data.get("accepted", [])]
        slips = {hint: Answer.from_data(x) for hint, x in data.get("slips", {}).items()}
        return replace(cls(**data), accepted=accepted, slips=slips)


def to_key(questions: Iterable[Question]) -> str:
    """Packed, so that a glance gives nothing away. It is not encrypted."""
    data = [
        (question if question.accepted else Question(question.id, question.points)).to_data()
        for question in questions
    ]
    packed = zlib.compress(json.dumps(data, separators=(",", ":")).encode(), 9)
    return f"{KEY_FORMAT}:{base64.b64encode(packed).decode()}"


def from_key(key: str) -> list[Question]:
    version, _, packed = key.partition(":")
    if version.isdigit() and int(version) > KEY_FORMAT:
        raise ValueError("This notebook's key needs a newer sdofkit. Upgrade it.")
    try:
        return list(map(Question.from_data, json.loads(zlib.decompress(base64.b64decode(packed)))))
    except (ValueError, TypeError, AttributeError, zlib.error):
        raise ValueError("The key is damaged. Copy its cell from a fresh notebook.") from None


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

    one, other = ([x.to_data() for x in from_key(key)] for key in (first, second))
    return same(one, other)
