"""The bundled assignments, released and graded. A small class sits Assignment 1."""

import re
import shutil
from functools import cache

import nbformat
import pytest
from course_files import NOTEBOOKS, SOLUTIONS
from grading.class_files import by_name

from sdofkit.grading.grade import grade
from sdofkit.grading.release import release
from sdofkit.grading.rerun import Conditions

PATIENT = Conditions(timeout=900)
NAMES = [path.name for path in SOLUTIONS]
FIRST = "assignment_1.ipynb"

OWN_SYMBOLS = """
import math
from matplotlib import pyplot as plt
m, k, R, L, d, G, I_0, J, T, w, g, E, A, h = sp.symbols("m k R L d G I0 J T w g E A h")
t, x, p_0, u_st, omega_n, t_d = sp.symbols("t x p0 u_st ω_n t_d")
angle, along, across = (sp.Function(name)(t) for name in ("theta", "u_x", "u_y"))
ramp = lambda t: (t - sp.sin(omega_n * t) / omega_n) / t_d
loaded = 1 - sp.sin(2 * sp.pi * x) / (2 * sp.pi * x)
Q = sk.units.Quantity
"""
RIGHT = {
    "Q1a": "sp.Eq(-T, I_0 * angle.diff(t, t))",
    "Q1b": "0.5 * R**2 * m",
    "Q1c": "sp.Eq(T, sp.pi * (d / 2) ** 4 / 2 * G / L * angle)",
    "Q1d": "sp.Eq(angle.diff(t, 2), -G * J / (I_0 * L) * angle)",
    "Q1e": "16 * m * R**2 * L * angle.diff(t, 2) + math.pi * d**4 * G * angle",
    "Q2a": "0.3536 * E * A / h",
    "Q2b": "2 * E * A / (sp.sqrt(2) * h)",
    "Q2c": "sp.solve(m * g - w, m)",
    "Q2d": "sp.Eq(along.diff(t, 2) + sp.sqrt(2) * E * A * g / (w * h) * along, 0)",
    "Q2e": "sp.Eq(w / g * across.diff(t, 2), -(2**0.5) * E * A / h * across)",
    "Q3a": 'Q(224.7, "lb")',
    "Q3b": 'Q(np.float32(50), "N/mm")',
    "Q3c": 'Q(211.5, "rpm")',
    "Q3d": "sp.log(8) / (4 * sp.pi)",
    "Q3e": 'Q(3.476, "Hz")',
    "Q3f": '"The frequency hardly falls."',
    "Q4a": "p_0 / k * ramp(t)",
    "Q4b": "u_st * (ramp(t) - ramp(t - t_d) - 1 + sp.cos(omega_n * (t - t_d)))",
    "Q4c": "plt.subplots()[1].plot([0, 1])",
    "Q4d": "1 - sp.sinc(2 * sp.pi * x)",
    "Q4e": "sp.sqrt(loaded**2 + ((1 - sp.cos(2 * sp.pi * x)) / (2 * sp.pi * x)) ** 2)",
    "Q4g": "omega_n * t_d / 2",
    "Q4i": "7.09",
}
# Each with the points that it deserves.
SLIPS = {
    "Q1a": ("sp.Eq(I_0 * angle.diff(t, 2), T)", 0),
    "Q1b": ("m * R**2", 0),
    "Q1e": ("sp.Eq(32 * m * R**2 * L * angle.diff(t, 2), -sp.pi * d**4 * G * angle)", 5),
    "Q2b": ("E * A / (sp.sqrt(2) * h)", 0),
    "Q2d": ("sp.Eq(w / g * along.diff(t, 2) + E * A / (sp.sqrt(2) * h) * along, 0)", 5),
    "Q2e": ("sp.Eq(w * across.diff(t, 2) + E * A / (sp.sqrt(2) * h) * across, 0)", 0),
    "Q3a": ('Q(1000, "kg")', 0),
    "Q3b": ("50_000", 2),
    "Q3c": ('Q(7.071, "rad/s")', 3.25),
    "Q3d": ("16.33", 0),
    "Q3e": ('Q(21.85, "Hz")', 0),
    "Q3f": ('""', 0),
    "Q4g": ("2 * sp.pi * x", 0),
    "Q4i": ("114.3", 1),
}


def sit(path, answers):
    """The student's copy of Assignment 1, with these answers handed in."""
    copy = nbformat.read(NOTEBOOKS / "assignments" / FIRST, 4)
    for cell in copy.cells:
        found = re.search(r'sheet\.answer\("(\w+)", .*\)', cell.source)
        if found and cell.cell_type == "code" and found[1] in answers:
            cell.source = f'{OWN_SYMBOLS}\nsheet.answer("{found[1]}", {answers[found[1]]})'
    nbformat.write(copy, path)


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    @cache
    def marks_folder(name):
        folder = tmp_path_factory.mktemp("class")
        shutil.copy(NOTEBOOKS / "solutions" / name, folder / "solution.ipynb")
        shutil.copy(NOTEBOOKS / "assignments" / name, folder / "blank.ipynb")
        if name == FIRST:
            sit(folder / "right.ipynb", RIGHT)
            sit(folder / "slips.ipynb", RIGHT | {id: slip for id, (slip, _) in SLIPS.items()})
        grade(NOTEBOOKS / "solutions" / name, [folder], folder / "marks", conditions=PATIENT)
        return folder / "marks"

    return marks_folder


@pytest.mark.parametrize("name", NAMES)
def test_the_students_copy_is_up_to_date(name, tmp_path):
    copy = tmp_path / name
    shutil.copy(NOTEBOOKS / "assignments" / name, copy)
    release(NOTEBOOKS / "solutions" / name, copy, conditions=PATIENT)
    # Pictures differ from machine to machine; nbval compares the other outputs.
    new, stored = (nbformat.read(x, 4).cells for x in (copy, NOTEBOOKS / "assignments" / name))
    assert [x.source for x in new] == [x.source for x in stored], (
        f"Run: make notebooks ONLY=notebooks/solutions/{name}"
    )


@pytest.mark.parametrize("name", NAMES)
def test_the_solution_earns_every_automatic_point(name, graded):
    row = by_name(graded(name) / "marks.csv")["solution"]
    assert row["status"] == "ok"
    assert float(row["points"]) + float(row["to_review"]) == float(row["max_points"]) == 100


@pytest.mark.parametrize("name", NAMES)
def test_the_untouched_copy_runs_and_earns_nothing(name, graded):
    row = by_name(graded(name) / "marks.csv")["blank"]
    assert (row["status"], row["points"], row["to_review"]) == ("ok", "0", "0")


def test_right_answers_written_otherwise_earn_what_the_solution_does(graded):
    marks = by_name(graded(FIRST) / "marks.csv")
    differences = {"submission": "right", "to_review": "6", "Q4f": "0", "Q4h": "0"}
    assert marks["right"] == marks["solution"] | differences
    assert marks["right"]["points"] == "90"


def test_each_slip_costs_its_own_step_only(graded):
    marks = by_name(graded(FIRST) / "marks.csv")
    costs = {id: f"{points:g}" for id, (_, points) in SLIPS.items()}
    # Q3f has work but no answer, so a person looks at it.
    totals = {"submission": "slips", "points": "49.25", "to_review": "6", "Q3f": ""}
    assert marks["slips"] == marks["right"] | costs | totals


def test_the_page_shows_the_plots_and_the_reason_for_each_mark(graded):
    page = (graded(FIRST) / "feedback" / "slips.html").read_text(encoding="utf-8")
    assert 'alt="Your figure for Q4c" src="data:image/png;base64,iVBOR' in page
    for reason in "sign", "hoop", "starts from an earlier answer", "unit is missing", "percentage":
        assert reason in page
