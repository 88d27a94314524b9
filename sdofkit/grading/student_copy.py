"""Cutting the student's copy from a solution notebook. Nothing is run here."""

import re

import nbformat
from nbformat import NotebookNode

from sdofkit.grading.notebook_files import KEY_ID

# In capitals the words alone are a mark, so that a forgotten # publishes nothing.
MARK = re.compile(
    r"(?:###\s*|(?=[A-Z]+\s+(?:[A-Z]{6}|SELF)))"
    r"(?i:(BEGIN|END)\s+(SOLUTION|HIDDEN TESTS|SELF[ -]CHECK))"
)
PLACEHOLDERS = {"code": "# Your work here.", "markdown": "*Your reasoning here.*"}
TO_FILL_IN = re.compile(r"(\s*)[\w, ()\[\]]+=\s*[(\[]?\.\.\.")
NEW_CELL = {"code": nbformat.v4.new_code_cell, "markdown": nbformat.v4.new_markdown_cell}


def without_solutions(solution: NotebookNode, exam: bool = False) -> NotebookNode:
    student = nbformat.v4.new_notebook()
    offered: set[str] = set()
    for number, cell in enumerate(solution.cells, 1):
        if cell.get("id") == KEY_ID:
            continue
        source = _cut(cell.source, cell.cell_type, number, exam)
        if cell.cell_type == "code" and re.search(r"\.(expect(_\w+)?|use_key)\s*\(", source):
            raise ValueError(
                f"Cell {number} declares an answer outside the solution marks, where students "
                "would see it. Move it above ### END SOLUTION."
            )
        # A run of cells that are all solution leaves one empty cell of each type.
        emptied = source != cell.source and source.strip() in ("", *PLACEHOLDERS.values())
        if emptied and (cell.cell_type in offered or not source.strip()):
            continue
        offered = offered | {cell.cell_type} if emptied else set()
        copy = NEW_CELL.get(cell.cell_type, nbformat.v4.new_raw_cell)(source)
        copy.id = cell.get("id", f"cell-{number}")
        copy.metadata = {
            name: cell.metadata[name] for name in ("jupyter",) if name in cell.metadata
        }
        attached = {n: x for n, x in cell.get("attachments", {}).items() if _shows(source, n)}
        if attached:
            copy.attachments = attached
        student.cells.append(copy)
    return student


def _shows(source: str, attachment: str) -> bool:
    return f"attachment:{attachment}" in source.replace("%20", " ")


def _cut(source: str, cell_type: str, number: int, exam: bool) -> str:
    kept: list[str] = []
    open_region = None
    for line_number, line in enumerate(source.split("\n"), 1):
        found = MARK.search(line)
        if not found:
            if open_region is None or (open_region == "SELF CHECK" and not exam):
                kept.append(line)
            continue
        edge, region = found[1].upper(), found[2].upper().replace("-", " ")
        if (edge == "BEGIN") != (open_region is None) or open_region not in (None, region):
            expected = f"END {open_region}" if open_region else f"BEGIN {region}"
            raise ValueError(
                f"Cell {number}, line {line_number}: ### {edge} {region} needs ### {expected} "
                "before it, in the same cell."
            )
        open_region = region if edge == "BEGIN" else None
        if open_region == "SOLUTION":
            _add_placeholder(kept, line[: len(line) - len(line.lstrip())], cell_type)
    if open_region:
        raise ValueError(f"Cell {number}: ### BEGIN {open_region} has no ### END {open_region}.")
    return "\n".join(kept)


def _add_placeholder(kept: list[str], indent: str, cell_type: str) -> None:
    """Above the `x = ...` lines that the work feeds, which would otherwise run before it."""
    place = len(kept)
    for index in reversed(range(len(kept)) if cell_type == "code" else ()):
        found = TO_FILL_IN.match(kept[index])
        if found and found[1] == indent:
            place = index
        elif kept[index].strip():
            break
    placeholder = PLACEHOLDERS.get(cell_type, "")
    if place < len(kept):
        kept[place:place] = [indent + placeholder, ""]
    else:
        body = "...  " if indent and cell_type == "code" else ""  # a block may not be empty
        kept.append(indent + body + placeholder)
