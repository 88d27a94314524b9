"""Files that students and graders hold. Never regenerate format_1: add a folder beside it."""

import shutil
from pathlib import Path

import pytest
import sympy as sp
from grading.class_files import rows

import sdofkit as sk
from sdofkit.grading import notebook_files
from sdofkit.grading.totals import write_totals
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
