import csv
import re
import subprocess
import sys
import tempfile
from itertools import count
from pathlib import Path

import nbclient
import nbformat
from course_files import NOTEBOOKS

from benchmarks.measuring import Timing, row, timed
from sdofkit.coursework.variants import variant_of


def answered_by(student, variants, path):
    notebook = nbformat.read(NOTEBOOKS / "solutions/assignment_1.ipynb", 4)
    sheet = f'Worksheet("Assignment 1", student="{student}", variants={variants})'
    for cell in notebook.cells:
        cell.source = re.sub(r'Worksheet\("Assignment 1".*?\)', sheet, cell.source)
    nbformat.write(notebook, path)
    return path


def run(copies=40, variants=8):
    candidates = (f"s{number}" for number in count())
    ids = [
        next(id for id in candidates if variant_of(id, variants) == index % variants)
        for index in range(copies)
    ]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        solution = answered_by("", variants, folder / "solution.ipynb")
        paths = [answered_by(id, variants, folder / f"{id}.ipynb") for id in ids]
        command = [sys.executable, "-m", "sdofkit", "grade", solution, *paths, "--jobs", "2"]
        ours = timed(
            lambda: subprocess.run(
                [*command, "-o", folder / "out"], check=True, capture_output=True
            )
        )
        baseline = timed(lambda: [quietly_run(path) for path in paths])
        with (folder / "out/marks.csv").open(encoding="utf-8-sig") as file:
            marks = list(csv.DictReader(file))
    assert [x["status"] for x in marks] == ["ok"] * copies
    assert all(float(x["points"]) + float(x["to_review"]) == float(x["max_points"]) for x in marks)
    assert len({x["variant"] for x in marks}) == variants
    work = f"Grading {copies} answers to Assignment 1 in {variants} variants, two jobs"
    row(f"{work}; nbclient in turn", Timing(ours.seconds), Timing(baseline.seconds), 0.8)


def quietly_run(path):
    nbclient.NotebookClient(nbformat.read(path, 4)).execute(stderr=subprocess.DEVNULL)
