"""The lines of a notebook that say whose it is: adding them, and reading them without a run."""

import ast
import re
from dataclasses import dataclass

from nbformat import NotebookNode

from sdofkit.grading.notebook_files import worksheet_cell

NAME_LINE = 'student_name = ""  # your name, between the quotes'
ID_LINE = 'student_id = ""  # your student id, between the quotes'
NAME_VARIABLE = r"(?i:(?:student_?|your_|full_|my_)?name)"


@dataclass(frozen=True)
class Identity:
    title: str = ""
    name: str = ""
    id: str = ""


def add_places(copy: NotebookNode) -> None:
    """Give the cell that makes the worksheet a line for the name and the id, where it has none."""
    index, call = _worksheet_call(copy)
    if call is None:
        return
    above = "\n".join(cell.source for cell in copy.cells[: index + 1])
    lines = copy.cells[index].source.split("\n")
    has_name = re.search(rf"^{NAME_VARIABLE}\s*=|^\W*Name\W*:", above, re.MULTILINE)
    added = [] if has_name else [NAME_LINE]
    if _argument(call, "student") is None:
        added += [] if re.search(r"^student_id\s*=", above, re.MULTILINE) else [ID_LINE]
        given: list[ast.expr | ast.keyword] = [*call.args, *call.keywords]
        ends = [(x.end_lineno or 0, x.end_col_offset or 0) for x in given]
        row, column = max(ends, default=(call.end_lineno or 0, (call.end_col_offset or 0) - 1))
        line = lines[row - 1].encode()  # ast counts bytes
        argument = b", " * bool(ends) + b"student=student_id"
        lines[row - 1] = (line[:column] + argument + line[column:]).decode()
    place = call.lineno - 1
    while place and lines[place - 1].startswith("#"):
        place -= 1
    copy.cells[index].source = "\n".join(lines[:place] + added + lines[place:])


def as_typed(notebook: NotebookNode) -> Identity:
    """What can be read off the source. Only a run tells the id for certain."""
    index, call = _worksheet_call(notebook)
    code = "\n".join(x.source for x in notebook.cells[: index + 1] if x.cell_type == "code")

    def assigned(variable: str) -> str:
        found = re.findall(rf"""^{variable}\s*=\s*(?:"(.*?)"|'(.*?)'|(\d+))""", code, re.MULTILINE)
        return "".join(found[-1]) if found else ""

    def text(node: ast.expr | None) -> str:
        if isinstance(node, ast.Name):
            return assigned(node.id)
        return str(node.value) if isinstance(node, ast.Constant) and node.value else ""

    if call is None:
        return Identity(name=assigned(NAME_VARIABLE)[:100])
    title = call.args[0] if call.args else _argument(call, "title")
    return Identity(text(title), assigned(NAME_VARIABLE)[:100], text(_argument(call, "student")))


def _argument(call: ast.Call, name: str) -> ast.expr | None:
    return next((keyword.value for keyword in call.keywords if keyword.arg == name), None)


def _worksheet_call(notebook: NotebookNode) -> tuple[int, ast.Call | None]:
    index, _ = worksheet_cell(notebook) or (-1, "")
    source = notebook.cells[index].source if index >= 0 else ""
    try:
        statements = ast.parse(re.sub(r"(?m)^[%!].*", "", source)).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return index, None
    for value in (x.value for x in statements if isinstance(x, ast.Assign)):
        if isinstance(value, ast.Call) and ast.unparse(value.func).endswith("Worksheet"):
            return index, value
    return index, None
