"""What the lines above a table say about its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sdofkit.model.record import MotionUnit
from sdofkit.records.cells import COMMENT, SPACES, Dialect

SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "µs", "μs", "usec", "micros", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minutes"), 60.0),
    **dict.fromkeys(("h", "hours"), 3600.0),
}
OTHER_UNITS = re.compile(
    r"(rad|deg|°|rev)(/s(ec)?(\^?2|²)?)?"
    r"|[mkMµμu]?(V|N|Pa|T|A|Hz|strain|ε)|lbf?|kips?|psi|rpm|counts?|%"
)
PER_SECOND = re.compile(r"/\s*s")
TIME = re.compile(
    r"(?i)(elapsed|relative)?[ _]?"
    r"(t|time(stamp)?|zeit|temps|tempo|tiempo|tijd|tid|czas)(?![^\W\d_])"
)
COUNTER = re.compile(r"(?i)#|i|n|nr|no\.?|id|index|row|sample|step|unnamed: 0")
QUANTITY_WORDS = {
    "acc": "acceleration",
    "vel": "velocity",
    "disp": "displacement",
    "position": "displacement",
}


@dataclass(frozen=True)
class Column:
    title: str = ""
    name: str = ""
    """The title without its unit."""
    unit: str | None = None

    @classmethod
    def titled(cls, title: str, unit_below: str = "") -> "Column":
        if unit_below.strip("()[]- "):
            return cls(title, title, unit_below.strip("()[] "))
        for found in re.finditer(r"[(（]([^()（）]*)[)）]|\[([^\[\]]*)\]", title):
            inside = (found[1] or found[2] or "").strip()
            if is_unit(inside) or PER_SECOND.search(inside) or TIME.match(title):
                return cls(title, " ".join(title.replace(found[0], " ").split()), inside)
        # After a single letter an underscore starts a subscript: u_g is the ground's u.
        for found in re.finditer(r"(?<=\w\w)_| in |\s*[/,]\s*|(?<=\w\w) |(?<=^t)_", title):
            if is_unit(rest := title[found.end() :]):
                return cls(title, title[: found.start()], rest)
        return cls(title, title, title if title.lower() in SECONDS and len(title) > 2 else None)

    @property
    def seconds(self) -> float | None:
        """Seconds in one unit, if the unit is of time."""
        unit = self.unit or ""
        return SECONDS.get(unit if unit == "NS" else unit.lower())

    @property
    def is_time(self) -> bool:
        named = bool(TIME.match(self.name)) and not MotionUnit.named(self.unit)
        return named or self.seconds is not None or self.name == "seconds_elapsed"

    @property
    def is_counter(self) -> bool:
        return bool(COUNTER.fullmatch(self.name))

    @property
    def quantity(self) -> str | None:
        found = {
            x
            for word, x in QUANTITY_WORDS.items()
            if re.search(rf"(?i)(?<![a-z]){word}", self.name)
        }
        return found.pop() if len(found) == 1 else None


def is_unit(text: str) -> bool:
    of_time = text.lower() in SECONDS and text != "NS"  # NS is north-south
    return bool(of_time or MotionUnit.named(text) or OTHER_UNITS.fullmatch(text))


def columns_above(lines: Sequence[str], dialect: Dialect, width: int) -> list[Column] | None:
    """The columns that the last header among `lines` names, if there is one."""
    rows = [_titles(line, dialect, width) for line in lines if re.search(r"[^\W\d_]|%", line)]
    rows = [
        row for row in rows[-4:] if len(row) == width and sum(map(bool, row)) >= min(width - 1, 2)
    ]
    if not rows:
        return None
    last = [cell.strip("()[] ") for cell in rows[-1]]
    named = [cell for cell in last if cell not in ("", "-")]
    if sum(map(is_unit, named)) * 2 > len(named) or (len(rows) > 1 and last[0].lower() in SECONDS):
        titles = rows[-2] if len(rows) > 1 else [""] * width
        return list(map(Column.titled, titles, rows[-1]))
    return list(map(Column.titled, rows[-1]))


def _titles(line: str, dialect: Dialect, width: int) -> list[str]:
    line = line[:5000]
    bare = line.lstrip("#%/! ") if COMMENT.match(line) else line
    splits = [dialect.split(bare), dialect.split(line)]
    if dialect.delimiter == SPACES:
        splits += [re.split(r"\s{2,}|\t", bare.strip()), re.split(r"\s+(?![\s(\[])", bare.strip())]
        splits += [re.split(r"(?<=[)\]])\s+", bare.strip()), [bare.strip(' "')]]
        splits = [cells for cells in splits if not _strands_a_unit(cells)]
    elif width == 1:
        splits.append([bare.strip(' "')])
    for cells in splits:
        if len(cells) >= width and not any(cells[width:]):
            return cells[:width]
    return []


def _strands_a_unit(cells: list[str]) -> bool:
    bracketed = [cell.startswith(("(", "[")) for cell in cells]
    return any(bracketed) and not all(bracketed)
