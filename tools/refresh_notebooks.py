"""Rerun notebooks (all, or those named) and store their outputs, keys and student copies.

A file is rewritten only if something in it changed.
"""

import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from sdofkit.coursework import journal
from sdofkit.coursework.question import Question, to_key
from sdofkit.grading import notebook_files
from sdofkit.grading.kernels import kernel_environment, kernel_manager
from sdofkit.grading.release import kept_if_same, release

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
# Without its kernel a stored widget shows an error in place of the still picture beside it.
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> str:
    started = time.monotonic()
    notebook = notebook_files.read(path)
    is_solution = path.parent.name == "solutions"
    has_key = not is_solution and notebook_files.worksheet_cell(notebook) is not None
    old_key = notebook_files.stored_key(notebook)
    if has_key:
        notebook_files.put_key(notebook, to_key([]))
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        client = NotebookClient(
            notebook,
            kernel_manager(scratch),
            timeout=300,
            record_timing=False,
            coalesce_streams=True,
        )
        try:
            client.execute(cwd=str(path.parent), env=kernel_environment(scratch), cleanup_kc=True)
        except CellExecutionError as error:
            raise SystemExit(f"{path} was not rewritten.\n{error}") from None
        questions = {x["id"]: Question.from_data(x) for x in journal.read(scratch, "questions")}
    if has_key:
        notebook_files.put_key(notebook, kept_if_same(old_key, to_key(questions.values())))
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
    outcome = "rewritten" if notebook_files.write(notebook, path) else "unchanged"
    report = f"{path.name}: {outcome} ({time.monotonic() - started:.0f} s)"
    if is_solution and release(path, path.parents[1] / "assignments" / path.name):
        report += "; student copy rewritten"
    return report


if __name__ == "__main__":
    everything = sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("solutions/*.ipynb")])
    with ProcessPoolExecutor() as pool:
        for line in pool.map(
            refresh, [Path(name).resolve() for name in sys.argv[1:]] or everything
        ):
            print(line)
