"""How a table's lines split into cells, and its cells turn into numbers."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from sdofkit.model.scalars import Array

NUMBER = re.compile(r"[-+−]?(\d+([.,' \xa0\u202f]\d{3})*([.,]\d+|\.)?|[.,]\d+)([eEdD][-+−]?\d+)?")
CLOCK = re.compile(r"(\d{4}-\d\d-\d\d[T ])?(\d+:)?\d+:\d\d([.,]\d+)?(Z|[-+]\d\d:?\d\d)?")
MISSING = re.compile(r"(?i)[-+]?(nan|inf|infinity)|n/?a|null|none|-+|#[A-Z/0]+[!?A]")
COMMENT = re.compile(r"\s*\"?(#(?!N/A|[A-Z/0]+[!?])|%|//|!)")
# Fixed-width writers leave no space before a minus sign: .1000000E-01-.2000000E-01.
RUN_TOGETHER = re.compile(r"(?<=\d)(?=[-+]\d*\.\d)")
GROUPED = {
    ",": re.compile(r"[-+−]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ".": re.compile(r"[-+−]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
SPELLINGS = str.maketrans(
    {"−": "-", "d": "e", "D": "e", "'": "", " ": "", "\xa0": "", "\u202f": ""}
)
SPACES = " "


def is_value(cell: str) -> bool:
    return len(cell) < 60 and bool(NUMBER.fullmatch(cell) or CLOCK.fullmatch(cell))


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    thousands: str = ""

    @classmethod
    def of(cls, lines: Sequence[str]) -> "Dialect":
        """The delimiter under which most of these lines are mostly numbers."""

        def score(delimiter: str) -> tuple[float, bool]:
            rows = [[cell for cell in cls(delimiter).split(line) if cell] for line in lines]
            shares = [sum(map(is_value, row)) / len(row) for row in rows if row]
            # 10,512 and 10 512 are numbers too; on a tie, a delimiter that splits them wins.
            splits = 2 * sum(len(row) > 1 and all(map(is_value, row)) for row in rows) >= len(rows)
            return sum(share >= 0.3 for share in shares) + sum(shares) / 100, splits

        # Splitting 0,5;0,7 at its commas gives two numbers too, but leaves the cell 5;0.
        dialect = cls(max(("\t", ";", "|", SPACES, ","), key=score))
        cells = [cell for line in lines for cell in dialect.split(line) if NUMBER.fullmatch(cell)]
        decimal = {
            x for x in ",." for cell in cells if x in cell and not GROUPED[x].fullmatch(cell)
        }
        return cls(dialect.delimiter, {",": ".", ".": ","}.get("".join(decimal), ""))

    def split(self, line: str) -> list[str]:
        try:
            return [cell.strip() for cell in next(self.rows([line]), [])]
        except csv.Error:
            return [line]

    def rows(self, lines: Sequence[str]) -> Iterator[list[str]]:
        """One row for each line, even where a quote is left open."""
        spaced = self.delimiter == SPACES
        for line in lines:
            if '"' in line:
                line = line.replace("\t", " ").strip() if spaced else line
                yield next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True), [])
            elif spaced:
                yield RUN_TOGETHER.sub(" ", line).split()
            else:
                yield line.split(self.delimiter)

    def numbers(self, cells: Sequence[str], lines: Sequence[int], what: str) -> Array:
        """The cells as finite floats, or an error that names the first line at fault."""
        joined = "\n".join(cells)
        if not re.search(r"[^-+\d.,eE\n ]", joined) and not (
            self.thousands and self.thousands in joined
        ):
            try:
                values = np.array(joined.replace(",", ".").split("\n"), dtype=float)
                if np.isfinite(values).all():
                    return values
            except ValueError:
                pass
        return np.array(
            [self._number(c.strip(), n, what) for c, n in zip(cells, lines, strict=True)]
        )

    def _number(self, cell: str, line: int, what: str) -> float:
        try:
            if what == "the time" and CLOCK.fullmatch(cell):
                return _seconds(cell.replace(",", "."))
            grouped = self.thousands and GROUPED[self.thousands].fullmatch(cell)
            plain = cell.replace(self.thousands, "") if grouped else cell
            if NUMBER.fullmatch(cell):
                value = float(plain.replace(",", ".").translate(SPELLINGS))
                if np.isfinite(value):
                    return value
        except ValueError:
            pass
        found = f"{cell[:40]!r}, which is not a number" if cell else "a gap"
        raise ValueError(f"line {line}: {what} has {found}. Mend that line.")


def _seconds(clock: str) -> float:
    if "-" in clock[:5]:
        moment = datetime.fromisoformat(clock)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    return sum(float(part) * 60**power for power, part in enumerate(reversed(clock.split(":"))))
