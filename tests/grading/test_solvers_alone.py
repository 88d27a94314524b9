"""A student who only calls the package's solvers earns at most a quarter of an assignment.

Each file in course/solvers_alone has `answers(picks)`: by id, all that such calls give from the
data as the text states them, and for a function question a wrapper round a solver.
"""

import nbformat
import pytest
from course_files import NOTEBOOKS, ROOT

from sdofkit.grading.grade import grade
from sdofkit.grading.notebook_files import worksheet_cell
from sdofkit.grading.rerun import Conditions

TESTS = ROOT / "tests"
NAMES = sorted(path.stem for path in TESTS.glob("course/solvers_alone/assignment_*.py"))
NOTE_PICKS = """
picks, pick = {}, sheet.pick
sheet.pick = lambda name, choices: picks.setdefault(name, pick(name, choices))
"""
HAND_IN = """
import sys
sys.path.insert(0, {tests!r})
from course.solvers_alone.{name} import answers
for id, value in answers(picks).items():
    sheet.answer(id, value)
"""


def write_submission(name, path):
    copy = nbformat.read(NOTEBOOKS / "assignments" / f"{name}.ipynb", 4)
    index, _ = worksheet_cell(copy)
    copy.cells.insert(index + 1, nbformat.v4.new_code_cell(NOTE_PICKS))
    copy.cells.append(nbformat.v4.new_code_cell(HAND_IN.format(tests=str(TESTS), name=name)))
    nbformat.write(copy, path)


@pytest.mark.parametrize("name", NAMES)
def test_calls_of_the_solvers_alone_earn_at_most_25_points(name, tmp_path):
    write_submission(name, tmp_path / "solvers.ipynb")
    solution = NOTEBOOKS / "solutions" / f"{name}.ipynb"
    (result,) = grade(solution, [tmp_path], tmp_path / "marks", conditions=Conditions(timeout=900))

    assert result.faults == []
    assert 0 < result.points <= 25
    answered = [x for x in result.marks if x.status != "not answered"]
    assert [x for x in answered if x.needs_person] == [], "A person might give more."
    wrappers = [x for x in answered if result.answers[x.question].kind == "function"]
    refused = [x for x in wrappers if x.status == "not yet"]
    assert refused
    assert [x for x in refused if "hands the work to sk." not in x.reason] == []
