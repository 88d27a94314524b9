"""Files that students and graders hold. Never regenerate a format_N: add a folder beside it."""

import shutil
from pathlib import Path

import pytest
import sympy as sp
from grading.class_files import by_name, rows, saved

import sdofkit as sk
from sdofkit.coursework.answers import Answer
from sdofkit.coursework.marking import Mark
from sdofkit.grading import notebook_files
from sdofkit.grading.marks_folder import add_marks
from sdofkit.grading.results import Result
from sdofkit.grading.totals import add_up, write_totals
from sdofkit.symbols import k, m, t, u

FROZEN = Path(__file__).with_name("format_1")


@pytest.fixture
def sheet():
    names = {}
    for cell in notebook_files.read(FROZEN / "student_notebook.json").cells:
        exec(cell.source, names)
    return names["sheet"]


def test_a_released_notebook_still_accepts_right_answers(sheet):
    answers = {
        "mass": 2000 * sk.units.gram,
        "omega": 0.7958 * sk.units.Hz,
        "list": [0.005, -1],
        "formula": t * sp.sqrt(k / m),
        "equation": sp.Eq(u(t).diff(t, 2) + k / m * u(t), 0),
        "curve": sp.cos(t - sp.pi / 2),
        "word": "Stable",
    }
    assert [sheet.answer(id, x).status for id, x in answers.items()] == ["right"] * 7
    assert sheet.answer("comment", "It swings.").status == "to review"
    assert repr(sheet.summary()).endswith("9 of 9 points checked here; a person marks 4 more.")


def test_a_released_notebook_still_hints_and_follows(sheet):
    assert sheet.answer("mass", 2).points == 2
    assert sheet.answer("mass", 4 * sk.units.kg).reason == "Halve it."
    assert sheet.answer("mass", 50 * sk.units.kg).reason == "Weigh it."
    assert sheet.answer("omega", 1).status == "follows"


def test_a_graded_folder_still_adds_up(tmp_path):
    shutil.copytree(FROZEN, tmp_path, dirs_exist_ok=True)
    assert write_totals(tmp_path) == 1
    assert rows(tmp_path / "totals.csv") == [
        ["submission", "status", "points", "to_review", "max_points", "Q1", "Q2", "Q3"],
        ["0042.ipynb", "error in cell 3", "5.5", "0", "10", "2", "0", "3.5"],
        ["Bo", "ok (cells deleted: Q1)", "3", "5", "10", "0", "3", ""],
        ["Zoë", "ok", "10", "0", "10", "2", "3", "5"],
    ]


def test_a_format_1_folder_takes_late_work_and_fills_a_gradebook(tmp_path):
    shutil.copytree(FROZEN, tmp_path, dirs_exist_ok=True)
    page = saved(tmp_path / "feedback/0042.html", b"<h1>0042</h1><p>As it was.</p>")
    marks = [Mark("Q1", "right", 2), Mark("Q2", "right", 3), Mark("Q3", "to review")]
    answers = {"Q3": Answer("text", "It swings.")}
    add_marks(tmp_path, [Result(name, "ok", marks, answers, []) for name in ("Zoë", "Cy")])
    export = saved(tmp_path / "export.csv", "Name,ID,HW\nAl,0042,\nZoë,7,\nCy,8,\n".encode())
    for _ in range(2):
        assert add_up(tmp_path, export, "HW").still_to_review == 2
    assert [row[2] for row in rows(tmp_path / "gradebook.csv")] == ["HW", "5.5", "10", ""]
    html = page.read_text(encoding="utf-8")
    assert html.count("Q3: 3.5 / 5") == 1 and html.endswith("<p>As it was.</p>")
    assert "../feedback/Bo.html" in (tmp_path / "review/Q3.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("student", "omega"), [("", 5), ("AB1", 1.25), ("ab2", 2.5)])
def test_a_format_2_notebook_still_checks_each_variant_and_a_function(student, omega):
    names = {}
    for cell in notebook_files.read(FROZEN.with_name("format_2") / "student_notebook.json").cells:
        if cell.cell_type == "code":
            exec(cell.source.replace('student=""', f'student="{student}"'), names)
    sheet = names["sheet"]
    assert (50 / names["mass"]) ** 0.5 == omega
    assert sheet.answer("Q1", omega).status == "right"
    assert sheet.answer("Q1", omega**2).reason == "Take the root."
    assert sheet.answer("Q2", lambda u: 50 * u).status == "right"
    assert sheet.answer("Q2", lambda u: 5 * u).status == "not yet"


def test_a_format_2_folder_still_adds_up_and_makes_its_pages(tmp_path):
    shutil.copytree(FROZEN.with_name("format_2"), tmp_path, dirs_exist_ok=True)
    assert write_totals(tmp_path) == 2
    assert [list(row.values()) for row in by_name(tmp_path / "totals.csv").values()] == [
        ["bo_102", "ok (resubmitted)", "3", "5", "10", "0", "3", "", "ab1", "1", "0"],
        ["cy_103", "not a notebook", "0", "10", "10", "0", "0", "0", "", "0", "0"],
        ["zoë_101", "ok", "10", "0", "10", "2", "3", "4", "0042", "0", "1"],
    ]
    html = (tmp_path / "feedback/zoë_101.html").read_text(encoding="utf-8")
    assert all(x in html for x in ("mass = 2.", "<msqrt>", "data:image/jpeg", "Found a misprint"))
