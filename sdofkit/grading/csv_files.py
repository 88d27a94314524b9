"""CSV files that a spreadsheet opens as they are meant, and reading them after it saved them."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from sdofkit.model.text import decoded

MAX_BYTES = 50 * 2**20
CODE_PAGES = [f"cp{n}" for n in (*range(1250, 1259), 437, 850, 874, 932, 936, 949, 950)]


def write_csv(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    # The byte-order mark tells Excel that this is UTF-8.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(map(cell, row) for row in rows)


def cell(value: Any) -> str:
    """Text stays text, on one line, and never becomes a formula."""
    if not isinstance(value, str):
        return "" if value is None else f"{value:g}"
    line = " ".join("".join(c if c.isprintable() else " " for c in value).split())
    # Where the list separator is a semicolon, Excel starts a new cell after one.
    return re.sub(r"(^|;)(?=[\s\"]*[=+\-@])", r"\1'", line)


def read_csv(path: Path, columns: Sequence[str]) -> Iterator[tuple[int, list[str]]]:
    """Each row's line and its cells in `columns`, whatever the encoding and the separator."""
    if path.stat().st_size > MAX_BYTES:
        raise ValueError(f"{path} is over {MAX_BYTES >> 20} MiB.")
    lines = decoded(path.read_bytes())
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(lines), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [text.strip() for text in row]) for row in reader]
        except csv.Error:
            continue
        for index, (_, row) in enumerate(rows):
            header = [text.casefold() for text in row]
            if set(columns) <= set(header):
                while not header[-1]:
                    header.pop()
                yield from _body(path, rows[index + 1 :], header, columns)
                return
    raise ValueError(f"{path} needs the columns {', '.join(columns)}. Save it as CSV UTF-8.")


def _body(
    path: Path, rows: list[tuple[int, list[str]]], header: list[str], columns: Sequence[str]
) -> Iterator[tuple[int, list[str]]]:
    for line, row in rows:
        if any(row[len(header) :]):
            raise ValueError(
                f"{path}, line {line}: more cells than the header has. Write 1.5 for 1,5, "
                "and give a column of your own a heading."
            )
        padded = row + [""] * len(header)
        cells = [padded[header.index(column)] for column in columns]
        if [text.casefold() for text in cells] != list(columns):  # not the header again
            yield line, cells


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
