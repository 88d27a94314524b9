"""Telling a student's own work from what was handed out, and which question it belongs to."""

import base64
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from nbformat import NotebookNode

from sdofkit.coursework.marking import STATUSES
from sdofkit.grading import markup
from sdofkit.grading.notebook_files import answered_in, worksheet_cell
from sdofkit.grading.rerun import Run
from sdofkit.grading.results import Cell
from sdofkit.grading.student_copy import PLACEHOLDERS, without_solutions

MAX_CELLS, MAX_SOURCE = 2000, 20_000
MEANT_TO_CHANGE = re.compile(r"""\.\.\.|\.answer\(|Worksheet\(|student|=(""|'')|^#[^#]""")
NUMBER = re.compile(r"\d[\d_.,]*(e[-+]?\d+)?")
# The copy's own verdicts, which need not be the grader's.
VERDICT = re.compile(f"[{''.join(symbol for symbol, _ in STATUSES.values())}] ")


def _lines(*cells: NotebookNode) -> set[str]:
    """Lines, not cells, are compared: editors split cells and tidy spaces."""
    return {"".join(line.split()) for cell in cells for line in cell.source.split("\n")} - {""}


class Handout:
    def __init__(self, solution: NotebookNode) -> None:
        copy = without_solutions(solution)
        prompts = {"".join(text.split()) for text in PLACEHOLDERS.values()}
        self.lines = _lines(*copy.cells) | prompts | {f"...{text}" for text in prompts}
        in_every_copy = _lines(*without_solutions(solution, exam=True).cells) - prompts
        self.givens = {line for line in in_every_copy if not MEANT_TO_CHANGE.search(line)}
        self.leads_to: dict[str, list[str]] = {}
        """By a cell's id, and by its text if no other has it: the next questions handed in."""
        sources = [cell.source for cell in copy.cells]
        following: list[str] = []
        for cell in reversed(copy.cells):
            following = answered_in(cell.source) if _hands_in(cell) else following
            self.leads_to[cell.id] = following
            if sources.count(cell.source) == 1:
                self.leads_to[cell.source] = following

    def lacks_givens(self, notebook: NotebookNode) -> bool:
        return bool(self.givens - _lines(*notebook.cells))

    def has_other_numbers(self, notebook: NotebookNode) -> bool:
        """Whether a line that was handed out stands in the notebook with other numbers."""
        present = _lines(*notebook.cells)
        shapes = {NUMBER.sub("0", line) for line in present - self.lines}
        return any(NUMBER.sub("0", line) in shapes for line in self.givens - present)

    def cells(self, notebook: NotebookNode, run: Run, files: Mapping[str, str]) -> list[Cell]:
        """`files` has the address of each picture that was handed in beside the notebook."""
        outputs: dict[Any, list[list[str]]] = {}
        for entry in run.outputs:
            outputs.setdefault(entry.get("cell"), []).extend(_output(entry))
        shown = []
        cells = notebook.cells[:MAX_CELLS]
        for number, (cell, ids) in enumerate(
            zip(cells, self._questions(notebook), strict=False), 1
        ):
            is_key = ".use_key(" in cell.source and not _hands_in(cell)
            if is_key or cell.source.strip() in ("", *PLACEHOLDERS.values()):
                continue
            source, is_own = cell.source[:MAX_SOURCE], not _lines(cell) <= self.lines
            if cell.cell_type != "code":
                whole = cell.source if "data:image" in cell.source else source
                shown.append(Cell("markdown", whole, is_own, ids, [], _attached(cell, files)))
                continue
            own = outputs.get(number, [])
            if is_own and not any(kind == "picture" for kind, _ in own):
                own = own + [["saved picture", address] for address in _saved_pictures(cell)]
            shown.append(Cell("code", source, is_own, ids, own))
        return shown

    def _questions(self, notebook: NotebookNode) -> Iterator[list[str]]:
        """A cell that the student added goes with the cell above it."""
        top, _ = worksheet_cell(notebook) or (-1, "")
        anchors = [
            answered_in(cell.source)
            if _hands_in(cell)
            else self.leads_to.get(cell.source, self.leads_to.get(str(cell.get("id"))))
            for cell in notebook.cells[:MAX_CELLS]
        ]
        above, is_answered = [], True
        for index, (cell, anchor) in enumerate(zip(notebook.cells, anchors, strict=False)):
            if index <= top and not _hands_in(cell):
                yield []
            elif anchor is not None:
                above, is_answered = anchor, _hands_in(cell)
                yield anchor
            else:  # between two answers with no question's text to part them, it may serve either
                below = next((n for n in range(index, len(anchors)) if anchors[n] is not None), top)
                either = is_answered and below > index and _hands_in(notebook.cells[below])
                yield above + (anchors[below] or [] if either else [])


def _hands_in(cell: NotebookNode) -> bool:
    """Also a code cell that has become Markdown, but not prose that quotes such a line."""
    lines = (
        cell.source if cell.cell_type == "code" else re.sub(r"(?s)```.*?```|`.*?`", "", cell.source)
    )
    return bool(answered_in(lines))


def _output(entry: dict[str, Any]) -> Iterator[list[str]]:
    kind, value = str(entry.get("kind")), str(entry.get("value"))
    value = _address(value) if kind == "picture" else value
    if value and not (kind == "text" and VERDICT.match(value)):
        yield [kind, value]


def _address(encoded: Any) -> str:
    with suppress(TypeError, ValueError):
        return markup.picture(base64.b64decode("".join(encoded)))
    return ""


def _pictures_in(bundles: Any) -> Iterator[str]:
    """From part of a notebook that has not been checked."""
    with suppress(AttributeError, TypeError):
        for bundle in bundles:
            forms = (_address(x) for kind, x in bundle.items() if kind.startswith("image/"))
            yield next(filter(None, forms), "")


def _saved_pictures(cell: NotebookNode) -> list[str]:
    """A photograph that the student loaded from their own disk is only in the saved outputs."""
    outputs = cell["outputs"] if isinstance(cell.get("outputs"), list) else []
    bundles = (output.get("data", {}) for output in outputs[:20])
    return list(filter(None, _pictures_in(bundles)))


def _attached(cell: NotebookNode, files: Mapping[str, str]) -> dict[str, str]:
    attachments = cell["attachments"] if isinstance(cell.get("attachments"), dict) else {}
    beside = {name: x for name, x in files.items() if name in cell.source.replace("%20", " ")}
    return beside | dict(zip(attachments, _pictures_in(attachments.values()), strict=False))
