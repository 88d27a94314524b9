"""Finding the block of numbers in a table's lines, and the header above it."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from sdofkit.records.dialect import (
    COMMENT,
    MISSING,
    SPACES,
    WORD,
    Dialect,
    is_garbled,
    is_value,
    trimmed,
)
from sdofkit.records.headers import Column, columns_above, names_time, starts_with_seconds
from sdofkit.records.instruments import take_settings, with_stated_units

HEAD_LINES = 1000
"""The numbers must start within this many lines."""
MAX_SAMPLE = 5_000_000
"""Characters in the few hundred lines that are studied cell by cell."""
EMPTY_CELL = '""'
"""How pandas writes a missing value in a table of one column."""
TIME_WITH_UNIT = re.compile(r"\s*[-+]?\d[\d.,]* ?[mµun]?s(ec)?(?=[,;\t])")
TALLY = re.compile(r"(?i)\s*\d+ (samples|points|values|rows|lines|records)\b")


class Table:
    def __init__(self, lines: list[str], dialect: Dialect | None = None) -> None:
        self.lines = lines
        self._stated, delimiter = take_settings(lines)
        sample = _sample(lines)
        if sum(map(len, sample)) > MAX_SAMPLE:
            raise ValueError("its lines are too long. Put each sample on a line of its own.")
        with_unit = list(filter(None, map(TIME_WITH_UNIT.match, sample)))
        if 2 * len(with_unit) > len(sample):
            raise ValueError(
                f"line {lines.index(with_unit[0].string) + 1}: its cells hold units, as in "
                f"{with_unit[0][0].strip()[:50]!r}. Leave only numbers in the rows, and put each "
                "unit in its column's title, as in 'time (s)'."
            )
        if 2 * sum(map(_is_quoted_row, sample)) > len(sample):
            self.lines = [x[1:-1].replace('""', '"') if x[:1] == '"' else x for x in lines]
            sample = _sample(self.lines)
        self.dialect = dialect or Dialect.of(sample, delimiter)
        self._lay_out(sample)
        if self.dialect.delimiter == "," and self._splits_decimal_commas(sample):
            self.dialect = Dialect(";")
            self._lay_out(sample)
        self._require_one_meaning_of_commas()
        self._require_whole_header()
        self._take_in_short_runs()

    def _lay_out(self, sample: list[str]) -> None:
        rows = [self.dialect.split(line) for line in sample]
        rows = [row for row in rows if 3 * sum(map(is_value, row)) >= sum(map(bool, row)) > 0]
        if not rows:
            example = f", only lines such as {sample[len(sample) // 2][:50]!r}" if sample else ""
            raise ValueError(f"it holds no rows of numbers{example}.")
        wordless = [row for row in rows if not any(map(WORD.search, row))]
        if len(wordless) >= max(2, 0.4 * len(rows)):  # in a short file, titles could outvote them
            rows = wordless
        widths = Counter(len(trimmed(row)) for row in rows)
        common = [width for width, count in widths.items() if 2 * count >= max(widths.values())]
        self.width = max(common)
        # A spreadsheet pads every row as far as a note that stands beside any one of them.
        self.padded = max(self.width, Counter(map(len, rows)).most_common(1)[0][0])
        counts = [sum(i < len(row) and is_value(row[i]) for row in rows) for i in range(self.width)]
        most = max(counts)
        self.numeric = [i for i, count in enumerate(counts) if count and 4 * count >= most]
        self.first = self._first_row()
        self.last = self._last_row()
        self.first += self._starts_with_labels()
        above = self.lines[: self.first]
        columns = self._stated or self._header(above)
        self.has_header = columns is not None
        self.columns = with_stated_units(columns or [], above, self.dialect)
        self.columns += [Column()] * (self.width - len(self.columns))
        self.width = len(self.columns)

    def _take_in_short_runs(self) -> None:
        """A run with a clock of its own counts, however much longer the run beside it is."""
        rows = map(self.dialect.split, self.head(20))
        started = {i for row in rows for i, x in enumerate(row[: self.width]) if is_value(x)}
        others = {i for i in started.difference(self.numeric) if self.columns[i].title}
        if any(self.columns[i].is_time for i in others):
            self.numeric = sorted(others.union(self.numeric))

    def _header(self, lines: list[str]) -> list[Column] | None:
        return columns_above(lines, self.dialect, self.width, self.padded)

    def cells_of(self, index: int) -> list[str]:
        line = self.lines[index]
        return [] if COMMENT.match(line) else self.dialect.split(line)

    def _kinds(self, index: int) -> list[str]:
        """What a line holds in each numeric column."""
        cells = self.cells_of(index) + [""] * self.width
        return [
            "value" if is_value(x) or MISSING.fullmatch(x) else "text" if x else "empty"
            for x in (cells[i] for i in self.numeric)
        ]

    def _runs_into_words(self, index: int) -> bool:
        """As does "1940 El Centro", which starts with a number but is no row."""
        beyond = self.cells_of(index)[self.width :] if self.dialect.delimiter == SPACES else []
        return any(map(WORD.search, beyond))

    def _is_row(self, index: int) -> bool:
        """A row with a damaged cell is still a row, so that the damage is reported."""
        kinds = self._kinds(index)
        if TALLY.match(self.lines[index]):
            return False
        if self._runs_into_words(index):
            return len(kinds) > 1 and set(kinds) == {"value"}
        if self.dialect.delimiter == SPACES:
            return kinds[0] == "value" and kinds.count("text") <= 1
        return kinds[0] == "value" or (
            kinds[0] == "empty" and "value" in kinds and "text" not in kinds
        )

    def _is_garbled_row(self, index: int) -> bool:
        """Straight above or below the numbers, this must not pass for a title or a trailer."""
        cells = self.cells_of(index)[self.numeric[0] :]
        if self.width == 1 and self.lines[index] == EMPTY_CELL:
            return True
        return bool(cells) and is_garbled(cells[0]) and not any(map(WORD.search, cells))

    def _first_row(self) -> int:
        for index in range(min(len(self.lines), HEAD_LINES)):
            kinds = self._kinds(index)
            whole = kinds.count("value") * 2 > len(kinds) and "text" not in kinds
            if whole and self.dialect.delimiter == SPACES:
                whole = "empty" not in kinds and not self._runs_into_words(index)
            if whole or self._is_row_under_time(index):
                while (
                    index
                    and (self._is_row(index - 1) or self._is_garbled_row(index - 1))
                    and not self._is_preamble(index - 1)
                ):
                    index -= 1
                return index - self._is_damaged_first_row(index - 1)
        raise ValueError(f"no row of numbers starts in its first {HEAD_LINES} lines.")

    def _is_row_under_time(self, index: int) -> bool:
        """Channels that take turns, or start late, may never fill most of a row."""
        return (
            self.dialect.delimiter != SPACES
            and set(self._kinds(index)) == {"value", "empty"}
            and index > 0
            and self._names_time(index - 1)
        )

    def _names_time(self, index: int) -> bool:
        return any(column.is_time for column in self._header([self.lines[index]]) or [])

    def _is_damaged_first_row(self, index: int) -> bool:
        """Numbers and text, straight below a header that names the time: no second header."""
        if index < 1 or "value" not in self._kinds(index):
            return False
        if names_time(cells := self.cells_of(index)) or starts_with_seconds(cells):
            return False
        return self._names_time(index - 1)

    def _is_preamble(self, index: int) -> bool:
        """A count or a step (never 0) on a short line, or "3 May 2024", with no header above."""
        line = self.lines[index]
        short = len(self.cells_of(index)) < self.width and re.search("[1-9]", line)
        title = re.fullmatch(r"[\w ]+", line) and WORD.search(line) and self.width > 1
        return bool(short or title) and not (index and self._header(self.lines[index - 1 : index]))

    def _last_row(self) -> int:
        upwards = range(len(self.lines) - 1, self.first, -1)
        filled = (index for index in upwards if self.lines[index].strip(" \t,;|"))
        last = next(filter(self._is_row, filled), self.first)
        return last + (last + 1 < len(self.lines) and self._is_garbled_row(last + 1))

    def _starts_with_labels(self) -> bool:
        """Whether the first numbers are pandas' column labels, or the count of the rows below."""
        cells, below = self.cells_of(self.first), self.last - self.first
        if self.first == 0 and cells == ["", *map(str, range(self.width - 1))]:
            return below > 0
        if below < 10 or cells[:1] != [str(below)]:
            return False
        firsts = (self.cells_of(self.first + row)[:1] for row in range(1, 11))
        return sum(bool(re.search("[.,]", "".join(first))) for first in firsts) > 5

    def _require_one_meaning_of_commas(self) -> None:
        head = self.head(300)
        if self.dialect.delimiter == "," and not any("." in x or '"' in x for x in head):
            for number, line in enumerate(head, self.first + 1):
                if re.search(r"(^|,)\s*-0,\d", line):
                    raise ValueError(
                        f"line {number}: commas mark both decimals and columns. Save it with "
                        "semicolons or tabs between the columns."
                    )

    def _require_whole_header(self) -> None:
        titles = (
            trimmed(self.cells_of(self.first - 1)) if self.first and not self.has_header else []
        )
        if 1 < len(titles) < self.width and names_time(titles) and not any(map(is_value, titles)):
            raise ValueError(
                f"line {self.first} names {len(titles)} columns, but the rows have {self.width} "
                "cells. Name every column, and look for decimal commas."
            )

    def _splits_decimal_commas(self, sample: list[str]) -> bool:
        """Whether lines such as 0,0063 are one column with decimal commas, not two of integers."""
        rows = [line.strip() for line in sample if is_value(line.strip())]
        pairs = [
            row.split(",") for row in rows if re.fullmatch(r"[-−+]?\d+,\d+([eE][-+]?\d+)?", row)
        ]
        if self.width != 2 or not pairs or 2 * len(rows) < len(sample) - 5:
            return False
        if any("." in row for row in self.head(300) if not COMMENT.match(row)):
            return False
        if any(re.match(r"[-−]0,|.*,0\d", row) for row in rows):  # no integer is written so
            return not self.columns[0].is_time
        if self.has_header:
            return False
        wholes = [int(whole.replace("−", "-")) for whole, _ in pairs]
        rises = [a < b for a, b in pairwise(wholes)]
        return sum(rises) <= 0.8 * len(rises)  # two columns of integers start with a clock

    def head(self, count: int) -> list[str]:
        return self.lines[self.first : min(self.first + count, self.last + 1)]

    def rows(self, span: range) -> Iterator[tuple[int, list[str]]]:
        """The number in the file, and the cells, of each of these lines that holds anything."""
        gap = EMPTY_CELL if self.width == 1 else None
        for number, line in enumerate(self.lines[span.start : span.stop], span.start + 1):
            if (line.strip(' \t,;|"') or line == gap) and not COMMENT.match(line):
                yield number, self.dialect.split(line)


def _sample(lines: list[str]) -> list[str]:
    spread = lines[:100] + lines[100 :: max(1, len(lines) // 200)]
    return [line for line in spread if line.strip() and not COMMENT.match(line)]


def _is_quoted_row(line: str) -> bool:
    """Excel, having opened a file with the wrong separator, saves each line as one cell."""
    return bool(re.fullmatch(r'"[^"]*[,;\t][^"]*"', line)) and not is_value(line[1:-1])
