"""Finding the block of numbers in a table's lines, and taking columns out of it."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from sdofkit.records.cells import COMMENT, MISSING, SPACES, Dialect, is_value
from sdofkit.records.headers import Column, columns_above

HEAD_LINES = 1000
"""The numbers must start within this many lines."""
MAX_LINE = 100_000


class Table:
    def __init__(self, lines: list[str], dialect: Dialect | None = None) -> None:
        if max(map(len, lines)) > MAX_LINE:
            raise ValueError(f"a line is over {MAX_LINE:,} characters. Put each sample on its own.")
        self._lines = lines
        spread = lines[:100] + lines[100 :: max(1, len(lines) // 200)]
        sample = [line for line in spread if line.strip() and not COMMENT.match(line)]
        self.dialect = dialect or Dialect.of(sample)
        self._lay_out(sample)
        if self.dialect.delimiter == "," and self._splits_decimal_commas(sample):
            self.dialect = Dialect(";")
            self._lay_out(sample)

    def _lay_out(self, sample: list[str]) -> None:
        rows = [_trimmed(self.dialect.split(line)) for line in sample]
        rows = [row for row in rows if row and 3 * sum(map(is_value, row)) >= sum(map(bool, row))]
        if not rows:
            raise ValueError("it holds no rows of numbers.")
        widths = Counter(map(len, rows))
        common = [width for width, count in widths.items() if 2 * count >= max(widths.values())]
        self.width = max(common)
        counts = [sum(i < len(row) and is_value(row[i]) for row in rows) for i in range(self.width)]
        self.numeric = [i for i, count in enumerate(counts) if count and 4 * count >= max(counts)]
        self.first = self._first_row()
        self.last = self._last_row()
        above = self._lines[: self.first]
        # A column that is mostly empty is still named in the header.
        found = (
            columns_above(above, self.dialect, self.width + more) for more in range(self._spare)
        )
        columns = next(filter(None, found), None)
        self.has_header = columns is not None
        self.columns = columns or [Column()] * self.width
        self.width = len(self.columns)

    @property
    def _spare(self) -> int:
        """How far a header may be wider than the rows."""
        full = len(self.dialect.split(self._lines[self.first]))
        return 1 + max(0, full - self.width)

    def _kinds(self, index: int) -> list[str]:
        """What a line holds in each numeric column."""
        line = self._lines[index]
        cells = ([] if COMMENT.match(line) else self.dialect.split(line)) + [""] * self.width
        return [
            "value"
            if is_value(x) or MISSING.fullmatch(x) and x.strip("-")
            else "text"
            if x
            else "empty"
            for x in (cells[i] for i in self.numeric)
        ]

    def _is_row(self, index: int) -> bool:
        """A row with a damaged cell is still a row, so that the damage is reported."""
        kinds = self._kinds(index)
        if self.dialect.delimiter == SPACES:
            cells = self.dialect.split(self._lines[index])
            return kinds[0] == "value" and len(cells) <= self.width and kinds.count("text") <= 1
        return kinds[0] == "value" or (
            kinds[0] == "empty" and "value" in kinds and "text" not in kinds
        )

    def _first_row(self) -> int:
        for index in range(min(len(self._lines), HEAD_LINES)):
            kinds = self._kinds(index)
            whole = kinds.count("value") * 2 > len(kinds) and "text" not in kinds
            if whole and (self.dialect.delimiter != SPACES or "empty" not in kinds):
                while index and self._is_row(index - 1) and not self._is_preamble(index - 1):
                    index -= 1
                return index - self._is_damaged_first_row(index - 1)
        raise ValueError(f"no row of numbers starts in its first {HEAD_LINES} lines.")

    def _is_damaged_first_row(self, index: int) -> bool:
        """Numbers and text, straight below a header that names the time: no second header."""
        if index < 1 or "value" not in self._kinds(index):
            return False
        above = columns_above(self._lines[index - 1 : index], self.dialect, self.width)
        return any(column.is_time for column in above or [])

    def _is_preamble(self, index: int) -> bool:
        """A count or a step, on a short line of its own above the values."""
        return len(self.dialect.split(self._lines[index])) < self.width and not (
            index and columns_above(self._lines[index - 1 : index], self.dialect, self.width)
        )

    def _last_row(self) -> int:
        for index in range(len(self._lines) - 1, self.first, -1):
            if self._lines[index].strip(" \t,;|") and self._is_row(index):
                return index
        return self.first

    def _splits_decimal_commas(self, sample: list[str]) -> bool:
        """Whether lines such as 0,0063 are one column with decimal commas, not two of integers."""
        rows = [line.strip() for line in sample if is_value(line.strip())]
        pairs = [
            row.split(",") for row in rows if re.fullmatch(r"[-−+]?\d+,\d+([eE][-+]?\d+)?", row)
        ]
        if self.width != 2 or not pairs or 2 * len(rows) < len(sample) - 5:
            return False
        if any("." in row for row in rows):
            return False
        if any(re.match(r"[-−]0,|.*,0\d", row) for row in rows):  # no integer is written so
            return not self.columns[0].is_time
        wholes = [whole for whole, _ in pairs]
        return not self.has_header and len(set(wholes)) < len(wholes)

    def head(self, count: int) -> list[str]:
        return self._lines[self.first : min(self.first + count, self.last + 1)]

    def rows(self) -> list[tuple[int, str]]:
        """Each line of the block that holds anything, with its number in the file."""
        block = enumerate(self._lines[self.first : self.last + 1], self.first + 1)
        return [(n, line) for n, line in block if line.strip(' \t,;|"') and not COMMENT.match(line)]

    def cells(self, *indices: int) -> tuple[list[int], list[list[str]]]:
        """Line numbers, and the cells of each column asked for."""
        rows = self.rows()
        numbers = [number for number, _ in rows]
        columns: list[list[Any]] = [[] for _ in indices]
        spaced = self.dialect.delimiter == SPACES
        for number, row in zip(numbers, self.dialect.rows([line for _, line in rows]), strict=True):
            if len(row) != self.width:
                if spaced or any(map(str.strip, row[self.width :])):
                    raise ValueError(
                        f"line {number} has {len(_trimmed(row))} cells, where the others have "
                        f"{self.width}: a gap, or a stray separator. Mend that line."
                    )
                row += [""] * self.width
            for column, index in zip(columns, indices, strict=True):
                column.append(row[index])
        # Beside a longer run, a shorter one ends in empty cells, its times included.
        while len(indices) > 1 and numbers and not any(column[-1].strip() for column in columns):
            for column in numbers, *columns:
                column.pop()
        return numbers, columns

    def running(self) -> tuple[list[int], list[str]]:
        """Line numbers and cells, read along each row and then down."""
        rows = self.rows()
        numbers, cells = [], []
        for (number, _), row in zip(rows, self.dialect.rows([x for _, x in rows]), strict=True):
            row = _trimmed(row)
            if len(row) != self.width and (number != rows[-1][0] or len(row) > self.width):
                raise ValueError(
                    f"line {number} has {len(row)} values, where the others have {self.width}: a "
                    "gap, or text. Mend that line."
                )
            numbers += [number] * len(row)
            cells += row
        return numbers, cells


def _trimmed(row: Sequence[str]) -> list[str]:
    cells = list(row)
    while cells and not cells[-1].strip():
        cells.pop()
    return cells
