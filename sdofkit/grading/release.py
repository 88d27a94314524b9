"""The student's copy, cut from a solution notebook."""

import re
from contextlib import suppress
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from sdofkit.coursework.question import same_key, to_key
from sdofkit.grading import notebook_files
from sdofkit.grading.rerun import Conditions, reference_run

# In capitals the words alone are a mark, so that a forgotten # publishes nothing.
MARK = re.compile(r"(?:###\s*|(?=[A-Z]+\s+[A-Z]{6}))(?i:(BEGIN|END)\s+(SOLUTION|HIDDEN TESTS))")
PLACEHOLDERS = {"code": "# Your work here.", "markdown": "*Your reasoning here.*"}
NEW_CELL = {"code": nbformat.v4.new_code_cell, "markdown": nbformat.v4.new_markdown_cell}


def release(
    solution_path: Path,
    student_path: Path,
    *,
    exam: bool = False,
    conditions: Conditions | None = None,
) -> bool:
    """Write the student's copy, and say whether that changed the file."""
    solution = notebook_files.read(solution_path)
    old_key = None
    if not any(MARK.search(cell.source) for cell in solution.cells):
        raise ValueError(f"{solution_path} has no ### BEGIN SOLUTION. Is it the solution notebook?")
    if student_path.is_dir():
        raise ValueError(f"{student_path} is a folder. Name the notebook to write.")
    if student_path.is_file():
        old_cells = []
        with suppress(ValueError):
            old = notebook_files.read(student_path)
            old_cells, old_key = old.cells, notebook_files.stored_key(old)
        if any(MARK.search(cell.source) for cell in old_cells):
            raise ValueError(f"{student_path} is a solution notebook. Choose another output.")
    student = without_solutions(solution)
    if not exam and notebook_files.worksheet_cell(solution):
        key = to_key(reference_run(solution, conditions or Conditions()).questions().values())
        notebook_files.put_key(student, kept_if_same(old_key, key))
    return notebook_files.write(student, student_path)


def kept_if_same(old: str | None, new: str) -> str:
    with suppress(ValueError):
        if old and same_key(old, new):
            return old
    return new


def without_solutions(solution: NotebookNode) -> NotebookNode:
    student = nbformat.v4.new_notebook()
    offered: set[str] = set()
    for number, cell in enumerate(solution.cells, 1):
        if cell.get("id") == notebook_files.KEY_ID:
            continue
        source = _cut(cell.source, cell.cell_type, number)
        if cell.cell_type == "code" and re.search(r"\.(expect(_review)?|use_key)\s*\(", source):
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


def _cut(source: str, cell_type: str, number: int) -> str:
    kept, open_region = [], None
    for line_number, line in enumerate(source.split("\n"), 1):
        found = MARK.search(line)
        if not found:
            kept += [] if open_region else [line]
            continue
        edge, region = found[1].upper(), found[2].upper()
        if (edge == "BEGIN") != (open_region is None) or open_region not in (None, region):
            expected = f"END {open_region}" if open_region else f"BEGIN {region}"
            raise ValueError(
                f"Cell {number}, line {line_number}: ### {edge} {region} needs ### {expected} "
                "before it, in the same cell."
            )
        open_region = region if edge == "BEGIN" else None
        if open_region == "SOLUTION":
            indent = line[: len(line) - len(line.lstrip())]
            body = "...  " if indent and cell_type == "code" else ""  # a block may not be empty
            kept.append(indent + body + PLACEHOLDERS.get(cell_type, ""))
    if open_region:
        raise ValueError(f"Cell {number}: ### BEGIN {open_region} has no ### END {open_region}.")
    return "\n".join(kept)
