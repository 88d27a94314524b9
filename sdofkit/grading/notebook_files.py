"""Reading and writing notebook files."""

import json
import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from sdofkit.grading.whole_files import replace_files
from sdofkit.model.text import decoded

MAX_NOTEBOOK_BYTES = 25 * 2**20
KERNEL_METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
KEY_ID = "answer-key"


class NotANotebook(ValueError):
    status = "not a notebook"


class TooLarge(NotANotebook):
    status = "too large"

    def __init__(self) -> None:
        super().__init__(f"it is over {MAX_NOTEBOOK_BYTES // 2**20} MiB; clear its outputs")


def parse(data: bytes) -> NotebookNode:
    """A notebook with sound cells. Its outputs and ids are not checked."""
    if len(data) > MAX_NOTEBOOK_BYTES:
        raise TooLarge
    try:
        raw: Any = json.loads(decoded(data))
    except json.JSONDecodeError as error:
        found = f"its JSON breaks at line {error.lineno}" if data.strip() else "it is empty"
        raise NotANotebook(f"{found}; save it from Jupyter as .ipynb") from None
    except (RecursionError, ValueError):
        raise NotANotebook("its JSON cannot be read") from None
    try:
        notebook = nbformat.v4.new_notebook()
        notebook.metadata = nbformat.from_dict(dict(raw.get("metadata") or {}))
        for cell in raw["cells"]:
            sound: dict[str, Any] = {
                "source": "".join(cell.get("source") or ""),
                "cell_type": str(cell["cell_type"]),
            }
            sound["metadata"] = dict(cell.get("metadata") or {})
            notebook.cells.append(nbformat.from_dict(cell | sound))
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        raise NotANotebook("it is JSON, but does not hold a notebook's cells") from None
    return notebook


def read(path: Path) -> NotebookNode:
    try:
        with path.open("rb") as file:
            return parse(file.read(MAX_NOTEBOOK_BYTES + 1))
    except NotANotebook as error:
        raise ValueError(f"{path} cannot be read as a notebook: {error}.") from None


def write(notebook: NotebookNode, path: Path) -> bool:
    """Write the notebook if that changes the file, and say whether it did."""
    notebook.metadata = nbformat.from_dict(KERNEL_METADATA)
    taken: set[str] = set()
    for index, cell in enumerate(notebook.cells):
        while cell.setdefault("id", f"cell-{index}") in taken:
            cell.id = f"{cell.id[:50]}-{index}"
        taken.add(cell.id)
    data = (nbformat.writes(notebook) + "\n").encode()
    if path.is_file() and path.read_bytes() == data:
        return False
    replace_files(path.parent, {path.name: data})
    return True


def stored_key(notebook: NotebookNode) -> str | None:
    for cell in notebook.cells:
        if found := re.search(r'use_key\("(\d+:.*?)"\)', cell.source):
            return found[1]
    return None


def answered_in(source: str) -> list[str]:
    """The ids of the questions that a cell hands in."""
    return re.findall(r"""\.answer\(\s*(?:id\s*=\s*)?["']([\w .-]+)["']""", source)


def worksheet_cell(notebook: NotebookNode) -> tuple[int, str] | None:
    """Which cell makes the worksheet, and under what name."""
    for index, cell in enumerate(notebook.cells):
        found = re.search(r"^(\w+)\s*=\s*(?:\w+\.)*Worksheet\(", cell.source, re.MULTILINE)
        if found and cell.cell_type == "code":
            return index, found[1]
    return None


def put_key(notebook: NotebookNode, key: str) -> None:
    """Give the notebook's worksheet its key, in a folded cell just after it."""
    place = worksheet_cell(notebook)
    if place is None:
        raise ValueError("No cell outside the solution marks says `sheet = sk.Worksheet(...)`.")
    index, name = place
    if notebook.cells[index + 1 : index + 2] and notebook.cells[index + 1].get("id") == KEY_ID:
        cell = notebook.cells[index + 1]
    else:
        cell = nbformat.v4.new_code_cell(id=KEY_ID, metadata={"jupyter": {"source_hidden": True}})
    cell.source = (
        "# Run this cell too: it holds the key that checks your answers.\n"
        f'{name}.use_key("{key}")  # noqa: E501  # fmt: skip'
    )
    others = [(position, x) for position, x in enumerate(notebook.cells) if x.get("id") != KEY_ID]
    notebook.cells = [x for position, x in others if position <= index] + [cell]
    notebook.cells += [x for position, x in others if position > index]
