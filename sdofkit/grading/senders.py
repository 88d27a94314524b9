"""Who sent a file, from the name that Canvas, Moodle, Blackboard or Brightspace gave it."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from sdofkit.model.text import decoded

MOODLE = re.compile(
    r"(?P<name>(?P<person>.*?)(?:_(?P<account>\d+))?)_assignsubmission_[a-z]+_?(?P<file>.*)"
)
CANVAS = re.compile(
    r"(?:(?P<person>[^\WA-Z]*?)_)??(?P<late>(?:LATE|late)_)?(?P<account>\d+|anon_[a-zA-Z\d]+)"
    r"_(?:(?P<upload>\d+)_(?P<file>.+)|(?:text|link)\.html)"
)
BLACKBOARD = re.compile(
    r"(?P<head>.+?_.+?)_attempt_(?P<day>\d{4}-\d\d-\d\d)-(?P<time>\d\d-\d\d-\d\d)"
    r"(?:_(?P<file>.+)|\.txt)?"
)
BRIGHTSPACE = re.compile(
    r"(?P<account>\d+)-\d+ - (?P<person>.+?) ?- "
    r"(?P<date>(?:[^\W\d]+\.? \d|\d\d?\.? [^\W\d]|\d{4}-\d\d-\d\d).*?)(?: - (?P<file>.+))?"
)
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


@dataclass(frozen=True)
class Sender:
    system: str = ""
    """Empty for a file that a person named."""
    account: str = ""
    """The system's own id of the student."""
    person: str = ""
    name: str = ""
    """For the mark sheet."""
    sent: str = ""
    """The time of this attempt, in a form that sorts, where the name gives it."""
    late: bool = False

    @property
    def key(self) -> tuple[str, str]:
        return self.system, self.account or self.name


Named = dict[str, tuple[Sender, str]]
"""For each name that a system made: the sender, and the student's own name for the file."""


def senders(names: Mapping[str, Callable[[], bytes]]) -> Named:
    """`names` are all of one download's files and folders, each with a way to read it."""
    return _canvas(names) | dict(_brightspace(names)) | dict(_blackboard(names)) | _moodle(names)


def _matches(pattern: re.Pattern[str], names: Mapping[str, object]) -> list[re.Match[str]]:
    return [found for name in names if (found := pattern.fullmatch(name))]


def _moodle(names: Mapping[str, object]) -> Named:
    return {
        x[0]: (Sender("Moodle", x["account"] or "", x["person"], x["name"]), x["file"])
        for x in _matches(MOODLE, names)
    }


def _canvas(names: Mapping[str, object]) -> Named:
    found = [x for x in _matches(CANVAS, names) if x["person"] or x["account"].startswith("anon")]
    # me_301_2026_ann and me_301_2026_bo, or hw_1_4711_ann and hw_1_4712_bo, are not one student.
    uploads = Counter((x["account"], x["upload"]) for x in found if x["upload"])
    if max(uploads.values(), default=0) > 1 or all(len(x["account"]) < 2 for x in found):
        return {}
    named: Named = {}
    for x in found:
        name = "_".join(filter(None, [x["person"], x["account"]]))
        sender = Sender("Canvas", x["account"], x["person"] or "", name, late=bool(x["late"]))
        named[x[0]] = sender, x["file"] or x[0]
    return named


def _blackboard(
    names: Mapping[str, Callable[[], bytes]],
) -> Iterator[tuple[str, tuple[Sender, str]]]:
    """The assignment's title and the username may both hold underscores; a receipt tells."""
    found = _matches(BLACKBOARD, names)
    title = os.path.commonprefix([x["head"] for x in found]).rpartition("_")[0]
    receipts = {}
    for x in found:
        with suppress(ValueError):
            said = None if x["file"] else re.match(r".*?: (.*) \((.+)\)", decoded(names[x[0]]()))
            if said and x["head"].endswith(f"_{said[2]}"):
                receipts[x["head"]], title = said.groups(), x["head"][: -len(said[2]) - 1]
    for x in found:
        head = x["head"]
        rest = head[len(title) + 1 :] if head.startswith(f"{title}_") else head.rpartition("_")[2]
        person, account = receipts.get(head, ("", rest))
        sent = f"{x['day']} {x['time'].replace('-', ':')}"
        yield x[0], (Sender("Blackboard", account, person, account, sent), x["file"] or x[0])


def _brightspace(names: Mapping[str, object]) -> Iterator[tuple[str, tuple[Sender, str]]]:
    for x in _matches(BRIGHTSPACE, names):
        name = f"{x['person']}_{x['account']}"
        sender = Sender("Brightspace", x["account"], x["person"], name, _sortable(x["date"]))
        yield x[0], (sender, x["file"] or "")


def _sortable(date: str) -> str:
    """From "Oct 9, 2026 905 PM", "9 October 2026 2105" or "2026-10-09 2105"; else empty."""
    found = re.fullmatch(r"(.*\d{4}.*?),? (\d\d?)[:_.]?(\d\d)(?:\s?([ap])\.?m\.?)?", date.lower())
    if not found:
        return ""
    day, hour = found[1], int(found[2])
    if found[4]:
        hour = hour % 12 + 12 * (found[4] == "p")
    months = [number for number, name in enumerate(MONTHS, 1) if re.search(rf"\b{name}", day)]
    numbers = sorted(map(int, re.findall(r"\d+", day)))
    if len(months) == 1 and len(numbers) == 2:
        day = f"{numbers[1]}-{months[0]:02}-{numbers[0]:02}"
    return f"{day} {hour:02}:{found[3]}" if re.fullmatch(r"\d{4}-\d\d-\d\d", day) else ""
