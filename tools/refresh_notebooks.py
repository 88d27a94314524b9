"""Rerun notebooks (all, or those named) and store their outputs, keys and student copies.

Outputs are those of variant 0; a key holds every variant. A file is rewritten only if it changed.
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from nbclient.exceptions import CellExecutionError

from sdofkit.coursework.question import to_key
from sdofkit.grading import notebook_files
from sdofkit.grading.kernels import store_outputs
from sdofkit.grading.reference import every_variant
from sdofkit.grading.release import about_variants, key_of, release
from sdofkit.grading.rerun import Conditions, reported, scratch_folder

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
    old_key = notebook_files.stored_key(notebook)
    if has_key:
        notebook_files.put_key(notebook, to_key([]))
    with scratch_folder(PATIENT) as scratch:
        store_outputs(notebook, scratch, path.parent, PATIENT.timeout)
        runs = [reported(scratch)]
    if has_key and runs[0].sheet.variants > 1:
        runs = every_variant(notebook, PATIENT, runs[0], path.parent)
        for warning in about_variants(runs):
            print(f"{path.name}: {warning}", file=sys.stderr)
    if has_key:
        notebook_files.put_key(notebook, key_of(runs, old_key))
    outcome = "rewritten" if notebook_files.write(notebook, path) else "unchanged"
    copy = path.parents[1] / "assignments" / path.name
    if is_solution and release(path, copy, conditions=PATIENT, first_run=runs[0]):
        outcome += "; student copy rewritten"
    return outcome


if __name__ == "__main__":
    patterns = "*.ipynb", "practice/*.ipynb", "solutions/*.ipynb"
    everything = sorted(path for pattern in patterns for path in NOTEBOOKS.glob(pattern))
    with ProcessPoolExecutor() as pool:
        for line in pool.map(
            refresh, [Path(name).resolve() for name in sys.argv[1:]] or everything
        ):
            print(line)
