"""Rerun notebooks (all, or those named) and store their outputs, keys and student copies.

Outputs are those of variant 0; a key holds every variant. A file is rewritten only if it changed.
"""

import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from sdofkit.coursework.question import to_key
from sdofkit.grading import notebook_files
from sdofkit.grading.kernels import store_outputs
from sdofkit.grading.reference import every_variant
from sdofkit.grading.release import about_variants, key_of, release
from sdofkit.grading.rerun import Conditions, Run, reported, scratch_folder

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
PATIENT = Conditions(timeout=900)


def refresh(path: Path) -> str:
    started = time.monotonic()
    try:
        outcome = _refreshed(path)
    except (CellExecutionError, ValueError) as error:
        raise SystemExit(f"{path} was not refreshed.\n{error}") from None
    return f"{path.name}: {outcome} ({time.monotonic() - started:.0f} s)"


def _refreshed(path: Path) -> str:
    notebook = notebook_files.read(path)
    is_solution = path.parent.name == "solutions"
    has_key = not is_solution and notebook_files.worksheet_cell(notebook) is not None
    run = _run_with_key(notebook, path) if has_key else _run(notebook, path)
    outcome = "rewritten" if notebook_files.write(notebook, path) else "unchanged"
    copy = path.parents[1] / "assignments" / path.name
    if is_solution and release(path, copy, conditions=PATIENT, first_run=run):
        outcome += "; student copy rewritten"
    return outcome


def _run(notebook: NotebookNode, path: Path) -> Run:
    with scratch_folder(PATIENT) as scratch:
        store_outputs(notebook, scratch, path.parent, PATIENT.timeout)
        return reported(scratch)


def _run_with_key(notebook: NotebookNode, path: Path) -> Run:
    """The key comes from a run, and the outputs from a run under that key: two, if it changes."""
    used = old = notebook_files.stored_key(notebook) or to_key([])
    notebook_files.put_key(notebook, used)
    try:
        runs = [_run(notebook, path)]
    except CellExecutionError as error:
        if not re.search("[Tt]h(e|is) key|no question", error.evalue):
            raise
        notebook_files.put_key(notebook, used := to_key([]))
        runs = [_run(notebook, path)]
    if runs[0].sheet.variants > 1:
        runs = every_variant(notebook, PATIENT, runs[0], path.parent)
        for warning in about_variants(runs):
            print(f"{path.name}: {warning}", file=sys.stderr)
    key = key_of(runs, old)
    notebook_files.put_key(notebook, key)
    return runs[0] if key == used else _run(notebook, path)


if __name__ == "__main__":
    patterns = "*.ipynb", "practice/*.ipynb", "solutions/*.ipynb"
    everything = sorted(path for pattern in patterns for path in NOTEBOOKS.glob(pattern))
    with ProcessPoolExecutor() as pool:
        for line in pool.map(
            refresh, [Path(name).resolve() for name in sys.argv[1:]] or everything
        ):
            print(line)
