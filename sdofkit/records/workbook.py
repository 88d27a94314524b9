"""An .xlsx workbook's one sheet of numbers, as the lines of a tab-separated table."""

import io
import warnings
import zipfile
from typing import Any

MOST_PADDING = 100


def sheet_lines(data: bytes, max_bytes: int) -> list[str]:
    """Line n is the sheet's row n, so that messages point to the right place."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        sheets = {}
        if unpacked <= max_bytes:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles, which do not matter here
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
                for sheet in book.worksheets:
                    sheet.reset_dimensions()  # some writers state them wrongly
                    sheets[sheet.title] = ["\t".join(map(_text, row)) for row in sheet.values]
    except Exception:  # openpyxl passes on whatever a damaged part raises
        raise ValueError(
            "it is a zip or a damaged workbook. Unpack it, or save as .xlsx."
        ) from None
    if unpacked > max_bytes:
        raise ValueError(f"unpacked, it is over {max_bytes >> 20} MiB. Save the sheet as CSV.")
    sizes = {
        name: sum(line.lstrip("\t-")[:1].isdigit() for line in lines)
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


def _text(value: Any) -> str:
    return "" if value is None else " ".join(str(value).replace('"', "").split())
