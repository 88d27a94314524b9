"""grading.json: the automatic marks of a class, and the sheets that follow from them."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from sdofkit.grading.csv_files import as_csv
from sdofkit.grading.results import with_remarks
from sdofkit.grading.senders import Sender, senders

FORMAT = 2
SHEETS = "marks.csv", "review.csv", "totals.csv", "gradebook.csv", "grading.json"
MARKS, REVIEW, TOTALS, GRADEBOOK, LEDGER = SHEETS
FOLDERS = FEEDBACK, REVIEW_PAGES, WORKING = "feedback", "review", "working"
WHOLE = "whole"
"""Stands for a question in review.csv, where a person marks a submission as a whole."""


@dataclass
class Entry:
    status: str
    points: dict[str, float | None]
    """None is for a person to give."""
    stem: str
    """Of its files in feedback/ and working/."""
    sender: Sender
    student_id: str = ""
    student_name: str = ""
    variant: int = 0
    slips: dict[str, str] = field(default_factory=dict)
    is_held: bool = False
    is_replaced: bool = False
    """By a later submission. It stays, for the sake of the marks that were typed for it."""
    digests: dict[str, str] = field(default_factory=dict)
    """Of the work for each question, and of the files under WHOLE."""
    graded_by: str = ""
    """The digest of the solution, if the run was clean."""


@dataclass
class Typed:
    """What review.csv says about one submission."""

    marks: dict[str, float] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    adjustments: list[tuple[float, bool, str]] = field(default_factory=list)
    """The signed amount, whether it is a percentage, and the reason."""


@dataclass(frozen=True)
class Total:
    name: str
    entry: Entry
    typed: Typed
    most: Mapping[str, float]

    @property
    def by_question(self) -> dict[str, float | None]:
        return {id: self.typed.marks.get(id, self.entry.points[id]) for id in self.most}

    @property
    def waiting(self) -> list[str]:
        if WHOLE in self.typed.marks and WHOLE not in self.most:
            return []
        return (
            [WHOLE] if self.entry.is_held else [i for i, x in self.by_question.items() if x is None]
        )

    @property
    def earned(self) -> float:
        whole = None if WHOLE in self.most else self.typed.marks.get(WHOLE)
        return sum(x or 0 for x in self.by_question.values()) if whole is None else whole

    @property
    def to_review(self) -> float:
        if self.entry.is_held and self.waiting:
            return sum(self.most.values()) - self.earned
        return sum(self.most[id] for id in self.waiting)

    @property
    def adjustments(self) -> list[tuple[float, str]]:
        """In points, each with its reason. A percentage is of the points earned."""
        return [
            (amount * self.earned / 100, f"{amount:+g} %: {why}") if is_share else (amount, why)
            for amount, is_share, why in self.typed.adjustments
        ]

    @property
    def points(self) -> float:
        return round(max(self.earned + sum(points for points, _ in self.adjustments), 0), 4)


@dataclass
class Ledger:
    max_points: dict[str, float]
    variants: int = 1
    submissions: dict[str, Entry] = field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path) -> "Ledger":
        try:
            data = json.loads((folder / LEDGER).read_bytes())
            if data["format"] <= FORMAT:
                entries = _from_format_1(data) if data["format"] == 1 else data["submissions"]
                ledger = cls(data["max_points"], data.get("variants", 1))
                for name, entry in entries.items():
                    ledger.submissions[name] = Entry(
                        **entry | {"sender": Sender(**entry["sender"])}
                    )
                ledger.sheet(ledger.totals())  # fails unless all is there
                return ledger
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            raise ValueError(
                f"{folder} holds no readable {LEDGER}. Run sdofkit grade first."
            ) from None
        raise ValueError(f"{folder} was graded by a newer sdofkit. Upgrade it.")

    def to_bytes(self) -> bytes:
        return json.dumps({"format": FORMAT} | asdict(self), indent=1).encode()

    @property
    def current(self) -> dict[str, Entry]:
        return {name: entry for name, entry in self.submissions.items() if not entry.is_replaced}

    def totals(self, typed: Mapping[str, Typed] | None = None) -> list[Total]:
        return [
            Total(name, entry, (typed or {}).get(name, Typed()), self.max_points)
            for name, entry in self.current.items()
        ]

    @property
    def uses_ids(self) -> bool:
        return self.variants > 1 or any(entry.student_id for entry in self.current.values())

    def id_flags(self) -> dict[str, str]:
        """By the name of each submission whose id is blank or is also another's."""
        holders: dict[str, list[str]] = {}
        for name, entry in self.current.items():
            if entry.student_id or (self.uses_ids and not entry.is_held):
                holders.setdefault(entry.student_id.casefold(), []).append(name)
        flags = dict.fromkeys(holders.pop("", []), "no id")
        for names in holders.values():
            for name in names if len(names) > 1 else []:
                others = [other for other in names if other != name]
                flags[name] = f"id shared with {', '.join(others[:3])}{' ...' * (len(others) > 3)}"
        return flags

    def sheet(self, totals: list[Total]) -> bytes:
        """marks.csv or totals.csv. The last three columns are there only if they say something."""
        most, flags = self.max_points, self.id_flags()
        is_adjusted = any(total.adjustments for total in totals)
        header = ["submission", "status", "points", "to_review", "max_points", *map(sheet_id, most)]
        rows: list[list[Any]] = [
            header + ["student_id", "variant"] * self.uses_ids + ["adjustment"] * is_adjusted
        ]
        for x in totals:
            status = with_remarks(x.entry.status, [flags[x.name]] if x.name in flags else [])
            rows.append(
                [sheet_name(x.name), status, x.points, x.to_review, sum(most.values())]
                + [*x.by_question.values(), *[x.entry.student_id, x.entry.variant] * self.uses_ids]
                + [round(x.points - x.earned, 4)] * is_adjusted
            )
        return as_csv(rows)


def _from_format_1(data: dict[str, Any]) -> dict[str, Any]:
    """It had a status and points. Pages and senders follow from the names."""
    named = senders({f"{name}.ipynb": bytes for name in data["submissions"]})
    entries, taken = {}, set[str]()
    for name, entry in data["submissions"].items():
        sender = named.get(f"{name}.ipynb", (Sender(name=name),))[0]
        if not sender.system and (moodle := re.fullmatch(r"(.+ .+)_(\d+)(/.*)?", name)):
            sender = Sender("Moodle", moodle[2], moodle[1], name)
        entries[name] = entry | {"stem": unused_stem(name, taken), "sender": asdict(sender)}
    return entries


def sheet_name(name: str) -> str:
    """A spreadsheet would turn 0042 into 42 and 1-2 into a date."""
    return f"{name}.ipynb" if re.fullmatch(r"\d[\d .,/:eE-]*", name) else name


def sheet_id(id: str) -> str:
    """A spreadsheet would turn 4.10 into 4.1."""
    return f"Q{id}" if id[0].isdigit() else id


def unused_name(name: str, taken: set[str]) -> str:
    """`taken` is in lower case, and gains the result."""
    return _first_unused((f"{name} ({n})" if n > 1 else name for n in count(1)), taken)


def unused_stem(name: str, taken: set[str]) -> str:
    """A file's name that any file system takes."""
    base = re.sub(r"[^\w-]+", "_", name)[:50]
    is_reserved = re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", base)
    return _first_unused(
        (f"{base}_{n}" if n > 1 else base for n in count(2 if is_reserved else 1)), taken
    )


def _first_unused(names: Iterable[str], taken: set[str]) -> str:
    name = next(name for name in names if name.casefold() not in taken)
    taken.add(name.casefold())
    return name
