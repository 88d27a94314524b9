"""CSV files that a spreadsheet opens as they are meant, and reading them after it saved them."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

from sdofkit.model.text import decoded

MAX_BYTES = 50 * 2**20
DELIMITERS = ",;\t|"
CODE_PAGES = [f"cp{n}" for n in (*range(1250, 1259), 437, 850, 874, 932, 936, 949, 950)]


def as_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    return Table([list(map(cell, row)) for row in rows]).to_bytes()


def cell(value: Any) -> str:
    """Text stays text, on one line, and never becomes a formula."""
    if not isinstance(value, str):
        return "" if value is None else f"{value:g}"
    line = " ".join("".join(c if c.isprintable() else " " for c in value).split())
    # Where the list separator is a semicolon, Excel starts a new cell after one.
    return re.sub(r"(^|;)(?=[\s\"]*[=+\-@])", r"\1'", line)


def limited_bytes(path: Path) -> bytes:
    if path.stat().st_size > MAX_BYTES:
        raise ValueError(f"{path} is over {MAX_BYTES >> 20} MiB.")
    return path.read_bytes()


@dataclass
class Table:
    rows: list[list[str]]
    delimiter: str = ","
    header_row: int = 0
    lines: list[int] = field(default_factory=list)
    """Where in the file each row ends."""

    @classmethod
    def read(cls, path: Path, columns: Sequence[str]) -> "Table":
        """Whatever its encoding and its separator. The header is the first row with `columns`."""
        text = decoded(limited_bytes(path))
        for delimiter in DELIMITERS:
            reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
            table = cls([], delimiter)
            with suppress(csv.Error):
                for row in reader:
                    table.rows.append(row)
                    table.lines.append(reader.line_num)
                for index in range(len(table.rows)):
                    table.header_row = index
                    if set(columns) <= set(table.header):
                        return table
        raise ValueError(f"{path} needs the columns {', '.join(columns)}. Save it as CSV UTF-8.")

    @property
    def header(self) -> list[str]:
        return [text.strip().casefold() for text in self.rows[self.header_row]]

    def body(self) -> Iterator[tuple[int, dict[str, str]]]:
        """Each row's index, and its cells by their headings; those without one are under ""."""
        header = self.header
        for index, row in enumerate(self.rows[self.header_row + 1 :], self.header_row + 1):
            cells = dict.fromkeys(["", *header], "")
            for heading, text in zip_longest(header, row, fillvalue=""):
                cells[heading] = cells[heading] or text.strip()
            if [text.strip().casefold() for text in row] != header:
                yield index, cells

    def to_bytes(self) -> bytes:
        text = io.StringIO()
        csv.writer(text, delimiter=self.delimiter).writerows(self.rows)
        return text.getvalue().encode("utf-8-sig", "replace")  # its mark tells Excel the encoding


def recogniser(shown: Mapping[str, str]) -> Callable[[str], list[str]]:
    """Finds the names that a cell may stand for, given what was written for each name.

    A spreadsheet drops the apostrophe that guards a formula, and its plain "CSV" is in a code page
    that the file does not name. The closest kind of match decides.
    """
    tiers: list[dict[str, list[str]]] = [{}, {}, {}]
    for name, text in shown.items():
        exact = {cell(text), text, name}
        loose = set(map(_loose, exact))
        recoded = {_loose(form) for form in _recoded(text)}
        for tier, forms in zip(tiers, (exact, loose, recoded), strict=True):
            for form in forms:
                tier.setdefault(form, []).append(name)
    exact_tier, loose_tier, recoded_tier = tiers
    return lambda text: (
        exact_tier.get(text) or loose_tier.get(_loose(text)) or recoded_tier.get(_loose(text), [])
    )


def _loose(text: str) -> str:
    unguarded = re.sub(r"(^|;)'", r"\1", unicodedata.normalize("NFC", text))
    return " ".join(unguarded.casefold().split())


def _recoded(text: str) -> Iterator[str]:
    """How it reads once saved in a code page. A letter that it lacks loses its accent, or is ?."""
    if text.isascii():
        return
    yield text.encode().decode("cp1252", "replace")
    for page in *CODE_PAGES, "mac_roman":
        bare = (c if c.encode(page, "ignore") else unicodedata.normalize("NFD", c)[0] for c in text)
        for form in text, "".join(bare):
            yield form.encode(page, "replace").decode("cp1252", "replace")
