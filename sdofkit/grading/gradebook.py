"""Filling one column of a course system's own export. Every other byte stays as it was."""

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from sdofkit.grading.csv_files import DELIMITERS, limited_bytes
from sdofkit.grading.ledger import Entry, Total
from sdofkit.model.text import decoded

# Headings, in lower case and without spaces.
ACCOUNT_COLUMNS = {"Canvas": "id", "Moodle": "identifier", "Blackboard": "username"}
ID_COLUMNS = re.compile(
    r"(sis(user|login)|orgdefined|student|user|integration)?id(number)?|username|studentnumber"
    r"|email(address)?"
)
NAME_COLUMNS = re.compile(r"student|(full|first|last|student|sur|given|family)?name")
# What each system adds to an assignment's title.
DECORATION = re.compile(r"^assignment: | \((\d+|real)\)$| ?\[.*| ?\|\d+$| points grade.*| <.*")


@dataclass(frozen=True)
class _Cell:
    start: int
    end: int
    text: str


def filled(
    export: Path, column: str, totals: Sequence[Total], most: float
) -> tuple[bytes, list[str]]:
    """The export with `column` filled in, and what the lecturer must know before importing it."""
    text, encoding = _reversibly_decoded(limited_bytes(export))
    delimiter, header, rows = _table(text, export)
    place = _place(column, header, export)
    roster = _Roster(header, rows)
    found = [roster.rows_for(total.entry) for total in totals]
    claims = Counter(row for candidates in found if len(candidates) == 1 for row in candidates)
    cells = [cell.text for row in rows for cell in row]
    styles = {x[1] for cell in cells if (x := re.fullmatch(r"\d+([.,])\d\d?", cell))}
    notes = _other_maximum(header, rows, place, most)
    new: dict[int, str] = {}
    for total, candidates in zip(totals, found, strict=True):
        row = min(candidates, default=-1)
        if not candidates:
            notes.append(f"Not in the export: {total.name}.")
        elif len(candidates) > 1:
            either = " or ".join(map(roster.label, sorted(candidates)))
            notes.append(f"Not filled in: {total.name} may be {either}.")
        elif claims[row] > 1:
            notes.append(f"Not filled in: {total.name} is one of several for {roster.label(row)}.")
        elif len(rows[row]) <= place:
            raise ValueError(
                f"{export}: the row of {roster.label(row)} is cut short. Export again."
            )
        elif total.waiting:
            was = rows[row][place].text
            notes.append(f"Left empty, awaits review: {total.name}{f' (was {was})' * bool(was)}.")
            new[row] = ""
        else:
            new[row] = f"{total.points:g}".replace(".", "," if styles == {","} else ".")
    if absent := sorted(set(roster.students).difference(*found)):
        notes.append(f"No submission, left as exported: {'; '.join(map(roster.label, absent))}.")
    for row in sorted(new, reverse=True):
        cell = rows[row][place]
        quote = '"' * (text[cell.start : cell.end].startswith('"') or delimiter in new[row])
        text = text[: cell.start] + quote + new[row] + quote + text[cell.end :]
    count = sum(map(bool, new.values()))
    notes.insert(0, f"Filled in {count} of {len(roster.students)} under {header[place]!r}.")
    return text.encode(encoding, "surrogateescape"), notes


def _reversibly_decoded(data: bytes) -> tuple[str, str]:
    """Its byte-order mark, its line endings and the bytes of a code page all survive."""
    if data.startswith(codecs.BOM_UTF16_BE) or data[:3:2] == b"\0\0":
        encoding = "utf-16-be"
    elif data.startswith(codecs.BOM_UTF16_LE) or data[1:4:2] == b"\0\0":
        encoding = "utf-16-le"
    else:
        encoding = "utf-8"
    try:
        return data.decode(encoding, "surrogateescape"), encoding
    except UnicodeError:
        raise ValueError(
            "The export is cut short, or is no text. Export it again as CSV."
        ) from None


def _rows(text: str, delimiter: str) -> Iterator[list[_Cell]]:
    """The csv module does not tell where in the file a cell stands."""
    stop = re.escape(delimiter)
    field = re.compile(rf'(?: *"((?:[^"]|"")*+)" *|([^{stop}\r\n]*))({stop}|\r*\n|\r|\Z)')
    row: list[_Cell] = []
    for found in field.finditer(text, text.startswith("\ufeff")):
        inside = found[2] if found[1] is None else found[1].replace('""', '"')
        legible = inside if inside.isascii() else decoded(inside.encode(errors="surrogateescape"))
        row.append(_Cell(found.start(), found.start(3), " ".join(legible.split())))
        if found[3] != delimiter:
            yield row
            row = []


def _table(text: str, export: Path) -> tuple[str, list[str], list[list[_Cell]]]:
    for delimiter in DELIMITERS:
        rows = _rows(text, delimiter)
        for _, row in zip(range(20), rows, strict=False):  # a title may stand above the header
            if len(row) > 1 and any(_identifies(cell.text) for cell in row):
                return delimiter, [cell.text for cell in row], list(rows)
    raise ValueError(
        f"{export} has no column of students, such as ID, Username, Identifier or Last Name. "
        "Export the gradebook as CSV, with its headings in English."
    )


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _plain(text: str) -> str:
    return "".join(_words(text))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", _folded(text))


def _identifies(heading: str) -> bool:
    plain = _plain(heading)
    return bool(
        ID_COLUMNS.fullmatch(plain) or NAME_COLUMNS.fullmatch(plain) or plain == "identifier"
    )


def _place(column: str, header: list[str], export: Path) -> int:
    wanted = _folded(" ".join(column.split()))
    offered = {n: _folded(x) for n, x in enumerate(header) if x and not _identifies(x)}
    found = [n for n, x in offered.items() if x == wanted] or [
        n for n, x in offered.items() if DECORATION.sub("", x) == wanted
    ]
    if len(found) != 1:
        listed = "; ".join(header[n] for n in found or offered)
        how_many = "several columns" if found else "no column"
        raise ValueError(f"{export} has {how_many} of marks called {column!r}. Choose: {listed}")
    return found[0]


def _other_maximum(
    header: list[str], rows: list[list[_Cell]], place: int, most: float
) -> list[str]:
    stated = re.findall(r"(?:MaxPoints:|Total Pts: (?:up to )?)([\d.,]+)", header[place])
    for row in rows:
        cells = dict(zip(map(_plain, header), (cell.text for cell in row), strict=False))
        stated += [cells.get("maximumgrade", "")]
        if _states_maxima(row):
            stated += [cell.text for cell in row[place : place + 1]]
    for text in stated:
        if re.fullmatch(r"\d+([.,]\d+)?", text) and float(text.replace(",", ".")) != round(most, 6):
            return [f"The column is out of {text}, but the marks are out of {most:g}: not scaled."]
    return []


def _states_maxima(row: list[_Cell]) -> bool:
    """Canvas has such a row under its header."""
    return any(_plain(cell.text) == "pointspossible" for cell in row)


class _Roster:
    """The export's students, by the index of their rows."""

    def __init__(self, header: list[str], rows: list[list[_Cell]]) -> None:
        self.headings = list(map(_plain, header))
        self.students: dict[int, dict[str, str]] = {}
        self.ids: dict[str, set[int]] = {}
        self.names: dict[str, set[int]] = {}
        for index, row in enumerate(rows):
            pairs = zip(header, row, strict=False)
            cells = {_plain(x): cell.text for x, cell in pairs if cell.text and _identifies(x)}
            is_special = _states_maxima(row) or [x.text for x in row] == header
            if cells and not is_special:
                self.students[index] = cells
                for heading in filter(ID_COLUMNS.fullmatch, cells):
                    for form in {_id(cells[heading]), _id(cells[heading]).partition("@")[0]}:
                        self.ids.setdefault(form, set()).add(index)
                for form in _name_forms(self._name(index)):
                    self.names.setdefault(form, set()).add(index)

    def _name(self, row: int) -> str:
        return " ".join(x for key, x in self.students[row].items() if NAME_COLUMNS.fullmatch(key))

    def label(self, row: int) -> str:
        ids = [x for key, x in self.students[row].items() if not NAME_COLUMNS.fullmatch(key)]
        return " ".join([self._name(row), *(f"({x})" for x in ids[:1])]).strip()

    def rows_for(self, entry: Entry) -> set[int]:
        """Every row that may be this student's."""
        sender = entry.sender
        heading = ACCOUNT_COLUMNS.get(sender.system)
        if sender.account and heading in self.headings and not sender.account.startswith("anon_"):
            # The system itself says who it is. Moodle writes "Participant 123".
            prefix = r"^\D*" if sender.system == "Moodle" else "^"
            return {
                row
                for row, cells in self.students.items()
                if _id(re.sub(prefix, "", cells.get(heading, ""))) == _id(sender.account)
            }
        named = self._named(sender.person or sender.name) | self._with_id(sender.name)
        # What students type only chooses among those rows, if there are any: it may be a friend's.
        typed = self._with_id(entry.student_id) or self._named(entry.student_name)
        return named & typed or named | typed

    def _named(self, name: str) -> set[int]:
        return set().union(*(self.names.get(form, ()) for form in _name_forms(name)))

    def _with_id(self, text: str) -> set[int]:
        return self.ids.get(_id(text), set()) if _id(text) else set()


def _id(text: str) -> str:
    """Brightspace puts # before an id, and a spreadsheet may turn 0042 into 42 or 42.0."""
    bare = _folded(text).strip().removeprefix("#")
    number = re.fullmatch(r"0*(\d+)(\.0)?", bare)
    return number[1] if number else bare


def _name_forms(name: str) -> Iterable[str]:
    """The same for "Lee, Ann", "Ann Lee" and Canvas's "leeann"."""
    words = _words(name)
    turned = ("".join(words[start:] + words[:start]) for start in range(len(words)))
    return set(turned)
