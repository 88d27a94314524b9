import csv
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbclient
import nbformat
from course_files import NOTEBOOKS

from benchmarks.measuring import Timing, row, timed

SOLUTION, COPIES = NOTEBOOKS / "solutions/assignment_1.ipynb", 40


def run():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copies = [shutil.copy(SOLUTION, folder / f"{index}.ipynb") for index in range(COPIES)]
        command = [sys.executable, "-m", "sdofkit", "grade", SOLUTION, *copies, "--jobs", "2"]
        ours = timed(
            lambda: subprocess.run(
                [*command, "-o", folder / "out"], check=True, capture_output=True
            )
        )
        baseline = timed(lambda: [quietly_run(path) for path in copies])
        with (folder / "out/marks.csv").open(encoding="utf-8-sig") as file:
            marks = list(csv.DictReader(file))
    assert [float(x["points"]) + float(x["to_review"]) for x in marks] == [100] * COPIES
    work = f"Grading {COPIES} full answers to Assignment 1, two jobs; nbclient in turn"
    row(work, Timing(ours.seconds), Timing(baseline.seconds), 0.7)


def quietly_run(path):
    nbclient.NotebookClient(nbformat.read(path, 4)).execute(stderr=subprocess.DEVNULL)
