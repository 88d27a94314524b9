"""What the lines above a table say about its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from sdofkit.model.record import MotionUnit
from sdofkit.records.dialect import COMMENT, DATE, SPACES, Dialect, is_value, trimmed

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
    r"|[mkMµμu]?(V|N|Pa|T|A|Hz|strain|ε)|[Vv]olts?|[Aa]mp(ere)?s?|lbf?|kips?|psi|rpm|counts?|%"
)
PER_SECOND = re.compile(r"/\s*s")
TIME = re.compile(
    r"(?i)((elapsed|relative)?[ _]?t|x_value"
    # A word for time may follow the label of its run: "1 Time", "Run 2 time", "Latest: Time".
    r"|([^\W\d_]{0,12}[ _#]{0,2}\d{1,4}[-.:_) ]{0,3}|[\w #]{1,30}: ?)?(elapsed|relative)?[ _]?"
    r"(time(stamp)?|zeit|temps|tempo|tiempo|tijd|tid|czas))(?![^\W\d_])"
)
NO_CLOCK = re.compile(r"(?i)period|freq|^dt\b|delta|interval|time[ _]?(step|history|series|zone)")
SETTING = re.compile(r"(?i):$|^\*\*\*|\b(npts|dt|sep)\s*=")
# Where titles part when spaces separate them.
GAPS = r"\s{2,}|\t", r"\s+(?![\s(\[])", r"(?<=[)\]])\s+"
SAYS_UNIT = re.compile(r"(?i)force|load|volt| in $")
"""After these a single letter, such as N or V, is a unit and not a component."""
COUNTER = re.compile(r"(?i)#|i|n|nr|no\.?|id|index|row|sample|step|unnamed: 0")
QUANTITIES = {
    "acc": "acceleration",
    "vel": "velocity",
    "disp": "displacement",
    "position": "displacement",
}
QUANTITY_STEM = re.compile(f"(?ai)(?<![a-z])(?:{'|'.join(QUANTITIES)})")


@dataclass(frozen=True)
class Column:
    title: str = ""
    name: str = ""
    """The title without its unit."""
    unit: str | None = None
    step: float | None = None
    """The time step in seconds, where an instrument's settings state it."""

    @classmethod
    def titled(cls, title: str, unit_below: str = "") -> "Column":
        if unit_below.strip("()[]- "):
            return cls(title, title, unit_below.strip("()[] "))
        for found in re.finditer(r"[(（]([^()（）]*)[)）]|\[([^\[\]]*)\]", title):
            inside = (found[1] or found[2] or "").strip()
            name = " ".join(title.replace(found[0], " ").split())
            # "0.001 g" is kept as it stands, so that it is refused and not taken for g.
            words = re.split(r"[\s*×·/]+", inside)
            scaled = re.search(r"10|0\.|\de", inside) and any(map(MotionUnit.named, words))
            unknown = scaled or PER_SECOND.search(inside) or TIME.match(title)
            if unknown or _is_unit_of(name, inside):
                return cls(title, name, inside)
        # After a single letter an underscore starts a subscript: u_g is the ground's u.
        joints = r"(?<=\w\w)_| in |\s*[/,]\s*|(?<=\w\w) |(?<=^t)_|(?<=^[tT]ime)(?=[A-Z])"
        for found in re.finditer(joints, title[:200]):
            name, rest = title[: found.start()], title[found.end() :]
            measure = re.search(r"[\s=(][\d.,]+$", name) and found[0] == " "  # "acc at 10 m"
            letter = rest in ("N", "V", "T", "A") and not SAYS_UNIT.search(name + found[0])
            if not measure and not letter and _is_unit_of(name, rest):
                return cls(title, name, rest)
        return cls(title, title, title if title.lower() in SECONDS and len(title) > 2 else None)

    @property
    def seconds(self) -> float | None:
        """Seconds in one unit, if the unit is of time."""
        unit = self.unit or ""
        if scaled := re.fullmatch(r"(\d+\.?\d*(?:e[-+]?\d\d?)?) ([mun]?s)", unit):
            return float(scaled[1]) * SECONDS[scaled[2]] or None
        north_south = unit == "NS" and not TIME.match(self.name)
        return None if north_south else SECONDS.get(unit.lower())

    @property
    def is_time(self) -> bool:
        named = bool(TIME.match(self.name)) and not MotionUnit.named(self.unit)
        elapsed = self.name.lower().replace("_", " ") == "seconds elapsed"
        timed = named or self.seconds is not None or elapsed
        return timed and not NO_CLOCK.search(self.name)

    @property
    def quantity(self) -> str | None:
        found = {QUANTITIES[stem.lower()] for stem in QUANTITY_STEM.findall(self.name)}
        return found.pop() if len(found) == 1 else None


def is_unit(text: str) -> bool:
    of_time = text.lower() in SECONDS and text != "NS"  # NS is north-south
    return bool(of_time or MotionUnit.named(text) or OTHER_UNITS.fullmatch(text))


def _is_unit_of(name: str, text: str) -> bool:
    """A component is easily taken for a unit: acc_ns is in no nanoseconds, acc_N in no newtons."""
    if not is_unit(text):
        return False
    moves = Column(name=name).quantity is not None
    if text.lower() in SECONDS:
        return bool(TIME.match(name)) or not (moves or text.lower() in ("ns", "h", "min"))
    return not (text in ("N", "T") and moves)


def names_time(titles: Sequence[str]) -> bool:
    return any(Column.titled(title).is_time for title in titles if title)


def columns_above(
    lines: Sequence[str], dialect: Dialect, width: int, padded: int
) -> list[Column] | None:
    """The columns that the last header among `lines` names, if there is one.

    The rows below hold `width` cells, and empty ones as far as `padded`.
    """
    longest = 5000 + 500 * padded  # any longer line is prose
    worded = [x for x in lines if len(x) < longest and re.search(r"[^\W\d_]|%", x)][-4:]
    found = [(_titles(line, dialect, width, padded), line) for line in worded]
    found = [(row, line) for row, line in found if row and sum(map(bool, row)) >= min(width - 1, 2)]
    while found and COMMENT.match(found[-1][1]) and not _informs(found[-1][0]):
        if not any(_informs(row) for row, _ in found):
            break
        found.pop()  # a remark between the header and the numbers
    rows = [row for row, _ in found]
    if len(rows) > 2 and starts_with_seconds(rows[-2]) and not names_time(rows[-1]):
        rows.pop()  # a row of remarks below the units
    if not rows:
        return None
    named = [cell for cell in (x.strip("()[] ") for x in rows[-1]) if cell not in ("", "-")]
    if sum(map(is_unit, named)) * 2 > len(named) or (rows[:-1] and starts_with_seconds(rows[-1])):
        titles = rows[-2] if len(rows) > 1 else []
        return [Column.titled(*pair) for pair in zip_longest(titles, rows[-1], fillvalue="")]
    return list(map(Column.titled, rows[-1]))


def starts_with_seconds(row: list[str]) -> bool:
    return bool(row) and row[0].strip("()[] ").lower() in SECONDS


def _informs(row: list[str]) -> bool:
    return any(x.is_time or x.unit or is_unit(x.title) for x in map(Column.titled, row))


def _titles(line: str, dialect: Dialect, width: int, padded: int) -> list[str]:
    """A title for each column, or none if the line is no header."""
    bare = line.lstrip("#%/! ") if COMMENT.match(line) else line
    spaced = dialect.delimiter == SPACES
    by_spaces = [re.split(gap, bare.strip()) for gap in GAPS]
    splits = [dialect.split(bare), dialect.split(line), *(by_spaces if spaced else [])]
    if width == 1:
        splits.append([bare.strip(' "')])
    for cells in splits:
        fits = len(cells) >= width and len(trimmed(cells)) <= padded
        if not fits or (spaced and _strands_a_unit(cells)):
            continue
        if width == 1 or names_time(cells) or not any(map(_is_setting, cells[:width])):
            return cells[: max(width, len(trimmed(cells)))]
    # A line that names the time is the header, even if it has spare titles or its own separator.
    own = trimmed(dialect.split(bare))
    others = [*(Dialect(mark).split(bare) for mark in ",;\t"), *by_spaces]
    loose = [own] if len(own) > width and not spaced and names_time(own[:width]) else []
    loose += [x for x in others if len(x) == width and names_time(x[:1]) and not _strands_a_unit(x)]
    for cells in loose:
        if width > 1 and not any(map(_is_setting, cells)):
            return cells
    return []


def _is_setting(cell: str) -> bool:
    """Part of a line such as "Rate,100" or "Station: A", which names no column."""
    return bool(is_value(cell) or DATE.match(cell) or SETTING.search(cell))


def _strands_a_unit(cells: list[str]) -> bool:
    bracketed = [cell.startswith(("(", "[")) for cell in cells]
    return any(bracketed) and not all(bracketed)
