"""How a table's lines split into cells, and its cells turn into numbers."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from sdofkit.model.scalars import Array

NUMBER = re.compile(r"[-+−]?(\d+([.,' \xa0\u202f]\d{3})*([.,]\d+|\.)?|[.,]\d+)([eEdD][-+−]?\d+)?")
CLOCK = re.compile(
    r"(\d{4}-\d\d-\d\d[T ])?(\d+:)?\d+:\d\d([.,]\d+)?(Z|[-+]\d\d:?\d\d)?|\d\d?:\d\d:\d\d:0?\d{3}"
    r"|\d\d?:\d\d:\d\d([.,]\d+)?\s?[AP]M"
)
SHEET_ERROR = r"#(N/[ADB]|NV|[A-Z/0¡¿]+[!?])"
NO_READING = re.compile(rf"(?i)[-+]?nan|n/?a|null|none|err(or|:\d+)?|{SHEET_ERROR}")
MISSING = re.compile(rf"{NO_READING.pattern}|[-+]?(inf|infinity|ovf|overflow|∞)")
WORD = re.compile(r"[^\W\d_]{3}")
DATE = re.compile(r"\d+[-/.]\d+[-/.]\d\d")
DATE_IN_A_STAMP = re.compile(r"^\d{1,4}[-/.]\w{1,9}[-/.]\d{2,4},? \d\d?:\d\d")
COMMENT = re.compile(rf"\s*\"?((?!{SHEET_ERROR}(?![^\s,;|\"]))#|%|//|!)")
# Fixed-width writers leave no space before a minus sign: .1000000E-01-.2000000E-01.
RUN_TOGETHER = re.compile(r"(?<=\d)(?=[-+]\d*\.\d)")
GROUPED = {
    ",": re.compile(r"[-+−]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ".": re.compile(r"[-+−]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
SPELLINGS = str.maketrans("−dD,", "-ee.", "' \xa0\u202f")
SPACES = " "
UNCALCULATED = "=?"
"""Stands for a workbook's formula whose value was never worked out."""


def is_value(cell: str) -> bool:
    return len(cell) < 60 and bool(
        NUMBER.fullmatch(cell) or CLOCK.fullmatch(cell) or cell == UNCALCULATED
    )


def is_garbled(cell: str) -> bool:
    """Whether a cell looks more like a spoilt number, such as 0.1O, than like a title."""
    starts_as_number = re.match(r"[-+−]?[.,]?\d|[-−]$", cell)
    return bool(starts_as_number and not WORD.search(cell) and not DATE.match(cell))


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    thousands: str = ""

    @classmethod
    def of(cls, lines: Sequence[str], stated: str = "") -> "Dialect":
        """The delimiter that is stated, or under which most of these lines are mostly numbers."""
        # A short run leaves a long stretch of empty cells before the next one's numbers.
        lines = [line if len(line) < 2000 else line.lstrip("\t;|,")[:2000] for line in lines]
        rows = {
            mark: [[cell for cell in cls(mark).split(line) if cell] for line in lines]
            for mark in stated or ("\t", ";", "|", SPACES, ",")
        }
        shares = {
            mark: np.array([sum(map(is_value, row)) / max(len(row), 1) for row in rows[mark]])
            for mark in rows
        }
        # Titles hold a number or two, so only the lines that are richest in numbers have a say.
        best = np.max(list(shares.values()), axis=0)
        rich = np.flatnonzero(best >= (np.quantile(best[best > 0], 0.75) if best.any() else 1))

        def score(mark: str) -> tuple[float, bool]:
            # 10,512 and 10 512 are numbers too; on a tie, a delimiter that splits them wins.
            splits = 2 * sum(len(rows[mark][index]) > 1 for index in rich) >= len(rich)
            return shares[mark][rich].sum(), splits

        # Splitting 0,5;0,7 at its commas gives two numbers too, but leaves the cell 5;0.
        dialect = cls(max(rows, key=score))
        return cls(dialect.delimiter, _thousands([dialect.split(line) for line in lines]))

    def split(self, line: str) -> list[str]:
        """The cells of one line, even where a quote is left open."""
        spaced = self.delimiter == SPACES
        if '"' in line:
            line = line.replace("\t", " ").strip() if spaced else line
            with suppress(csv.Error):
                cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
                return [cell.strip() for cell in cells]
        if spaced:
            return RUN_TOGETHER.sub(" ", line).split()
        return [cell.strip() for cell in line.split(self.delimiter)]

    def numbers(self, cells: Sequence[str], lines: Sequence[int], what: str) -> Array:
        """The cells as finite floats, or an error that names the first line at fault."""
        joined = "\n".join(cells)
        grouped = self.thousands and self.thousands in joined
        if not grouped and not re.search(r"[^-+\d.,eE\n]", joined):
            with suppress(ValueError):
                values = np.array(joined.replace(",", ".").split("\n"), dtype=float)
                if np.isfinite(values).all():
                    return values
        return np.array([self._number(c, n, what) for c, n in zip(cells, lines, strict=True)])

    def _number(self, cell: str, line: int, what: str) -> float:
        with suppress(ValueError):
            if what == "the time" and CLOCK.fullmatch(cell):
                return _seconds(cell.replace(",", "."))
            grouped = self.thousands and GROUPED[self.thousands].fullmatch(cell)
            plain = cell.replace(self.thousands, "") if grouped else cell
            if NUMBER.fullmatch(cell):
                value = float(plain.translate(SPELLINGS))
                if np.isfinite(value):
                    return value
        if cell == UNCALCULATED:
            raise ValueError(
                f"line {line} has a formula that was never calculated. Open the workbook in a "
                "spreadsheet program, and save it again."
            )
        if what == "the time" and DATE_IN_A_STAMP.search(cell) and not CLOCK.fullmatch(cell):
            raise ValueError(
                f"line {line}: the time {cell[:40]!r} holds a date, which is read only in the form "
                "2026-10-09. Save the times that way or without the date, or give dt."
            )
        found = f"{cell[:40]!r}, which is not a number" if cell else "a gap"
        raise ValueError(f"line {line}: {what} has {found}. Mend that line.")


def _thousands(rows: list[list[str]]) -> str:
    """The mark that groups digits, if the numbers show one. Alone, 1,234 is a decimal."""
    cells = [(i, cell) for row in rows for i, cell in enumerate(row) if NUMBER.fullmatch(cell)]
    decimal = {x for x in ",." for _, cell in cells if x in cell and not GROUPED[x].fullmatch(cell)}
    if decimal:
        return {",": ".", ".": ","}.get("".join(decimal), "")
    # Whole numbers throughout: 980 and 1,020 in one column.
    hundreds = {i for i, cell in cells if re.fullmatch(r"[-+−]?\d{3}", cell)}
    return next((x for x in ",." for i, cell in cells if x in cell and i in hundreds), "")


def trimmed(row: Sequence[str]) -> list[str]:
    """The row without the empty cells at its end."""
    cells = list(row)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _seconds(clock: str) -> float:
    if "-" in clock[:5]:
        moment = datetime.fromisoformat(clock)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    if clock.endswith("M"):
        hours, rest = clock[:-2].split(":", 1)
        clock = f"{int(hours) % 12 + 12 * clock.endswith('PM')}:{rest}"
    if clock.count(":") == 3:  # a phone's 12:00:59:500
        clock = f"{clock.rpartition(':')[0]}.{clock[-3:]}"
    return sum(float(part) * 60**power for power, part in enumerate(reversed(clock.split(":"))))
