"""An .xlsx workbook's one sheet of numbers, as the lines of a tab-separated table."""

import io
import re
import warnings
import zipfile
from typing import Any

from sdofkit.records.dialect import UNCALCULATED

MOST_PADDING = 100


def sheet_lines(data: bytes, max_bytes: int) -> list[str]:
    """Line n is the sheet's row n, so that messages point to the right place."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            sheets = _sheets(data, archive) if unpacked <= max_bytes else {}
    except Exception:  # openpyxl passes on whatever a damaged part raises
        raise ValueError(
            "it is a zip or a damaged workbook. Unpack it, or save as .xlsx."
        ) from None
    if unpacked > max_bytes:
        raise ValueError(f"unpacked, it is over {max_bytes >> 20} MiB. Save the sheet as CSV.")
    sizes = {
        name: sum(line.lstrip("\t-")[:1] in set("0123456789=") for line in lines)
        for name, lines in sheets.items()
    }
    filled = [name for name, size in sizes.items() if size and 10 * size >= max(sizes.values())]
    if not filled:
        raise ValueError("no sheet holds rows of numbers.")
    if len(filled) > 1:
        raise ValueError(
            f"the sheets {', '.join(filled)} all hold data. Save the one you want as CSV."
        )
    # Rows of one length, as in a CSV file that Excel saves.
    lines = [line.rstrip("\t") for line in sheets[filled[0]]]
    tabs = min(max(line.count("\t") for line in lines), MOST_PADDING)
    return [line + "\t" * (tabs - line.count("\t")) for line in lines]


def _sheets(data: bytes, archive: zipfile.ZipFile) -> dict[str, list[str]]:
    written = _cells(data, formulas=True)
    formulas = [
        (name, i, j)
        for name, rows in written.items()
        for i, row in enumerate(rows)
        for j, (_, kind) in enumerate(row)
        if kind == "f"
    ]
    sheets = _cells(data, formulas=False) if formulas else written
    results = [sheets[name][i][j] for name, i, j in formulas]
    # A program that cannot calculate stores no result, or else a 0 and a request to calculate.
    unworked = all(value in (0, None) for value, _ in results) and any(
        re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(part))
        for part in archive.namelist()
        if part.endswith("workbook.xml")
    )
    for (name, i, j), (value, kind) in zip(formulas, results, strict=True):
        if unworked or (value is None and kind != "str"):
            sheets[name][i][j] = UNCALCULATED, kind
    return {
        name: ["\t".join(_text(value) for value, _ in row) for row in rows]
        for name, rows in sheets.items()
    }


def _cells(data: bytes, formulas: bool) -> dict[str, list[list[tuple[Any, str]]]]:
    """Each sheet's rows of values and their types: formulas as such, or as their stored results."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some writers state them wrongly
        return {
            sheet.title: [[(cell.value, cell.data_type) for cell in row] for row in sheet.rows]
            for sheet in book.worksheets
        }


def _text(value: Any) -> str:
    return "" if value is None else " ".join(str(value).replace('"', "").split())
