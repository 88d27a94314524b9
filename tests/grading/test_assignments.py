"""What holds for every bundled assignment, in every variant. A small class sits Assignment 1.

Each has a file in course/second_methods with `answers(picks)`. The stored outputs that are read
here are those that nbval proves to be computed.
"""

import re
from importlib import import_module

import nbformat
import pytest
from course_files import NOTEBOOKS, SOLUTIONS, read
from every_variant import variants_of
from grading.class_files import by_name

from sdofkit.coursework.question import from_key, same_key, to_key
from sdofkit.grading.grade import grade
from sdofkit.grading.identity import add_places
from sdofkit.grading.notebook_files import KEY_ID, stored_key
from sdofkit.grading.release import PROMISE
from sdofkit.grading.rerun import Conditions
from sdofkit.grading.student_copy import PLACEHOLDERS, without_solutions

each_assignment = pytest.mark.parametrize("path", SOLUTIONS, ids=lambda path: path.stem)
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
    "Q3f": ('""', None),  # no answer, but its cell has work, so it waits for a person
    "Q4g": ("2 * sp.pi * x", 0),
    "Q4i": ("114.3", 1),
}


def copy_of(path):
    return read(NOTEBOOKS / "assignments" / path.name)


def sources(notebook):
    return [cell.source for cell in notebook.cells if cell.id != KEY_ID]


def summary(notebook):
    return notebook.cells[-1].outputs[-1].data["text/plain"].splitlines()


@each_assignment
def test_a_second_method_confirms_every_answer_in_every_variant(path):
    answers = import_module(f"course.second_methods.{path.stem}").answers
    variants = variants_of(path)
    assert [x.disagreements(answers(x.picks)) for x in variants] == [{}] * len(variants)


@each_assignment
def test_eight_variants_have_numbers_of_their_own(path):
    first, *others = variants = variants_of(path)
    assert len({str(x.picks) for x in variants}) == len(variants) == 8
    for name, value in first.picks.items():
        assert any(str(x.picks[name]) != str(value) for x in others), name


@each_assignment
def test_the_students_copy_is_up_to_date(path):
    advice = f"Run: make notebooks ONLY=notebooks/solutions/{path.name}"
    cut = without_solutions(read(path))
    add_places(cut)
    assert sources(copy_of(path)) == sources(cut), advice
    declared = to_key(*(variant.questions.values() for variant in variants_of(path)))
    assert same_key(stored_key(copy_of(path)), declared), advice


@each_assignment
def test_the_solution_earns_all_but_the_review_points_and_the_untouched_copy_none(path):
    questions = from_key(stored_key(copy_of(path)))
    by_hand = sum(x.points for x in questions if not x.accepted)
    total = f"of {100 - by_hand:g} points checked here; a person marks {by_hand:g} more."
    solved, untouched = summary(read(path)), summary(copy_of(path))
    assert f"{100 - by_hand:g} {total}" in solved
    assert sum(": to review" in x for x in solved) == sum(not x.accepted for x in questions)
    assert f"0 {total}" in untouched
    assert sum(": not answered" in x for x in untouched) == len(questions)


@each_assignment
def test_a_person_has_a_guide_and_a_function_has_hidden_cases(path):
    for question in variants_of(path)[0].questions.values():
        assert question.accepted or len(question.hint) > 40, question.id
        assert question.has_hidden_cases == bool(question.cases), question.id


@each_assignment
def test_it_names_the_tools_and_promises_a_check_save_in_an_exam(path):
    opening, exam = copy_of(path).cells[0].source, without_solutions(read(path), exam=True)
    assert "**Tools allowed.**" in exam.cells[0].source
    assert PROMISE.search(opening)
    assert not any(map(PROMISE.search, sources(exam)))


@each_assignment
def test_the_copy_has_its_drawings_and_room_for_work_above_the_line_that_it_feeds(path):
    for cell in copy_of(path).cells:
        above, found, _ = cell.source.partition(PLACEHOLDERS["code"])
        assert not (found and re.search(r"^[\w, ]+= \.\.\.", above, re.MULTILINE)), cell.source
        if cell.source.startswith("# Drawing") and "def " not in cell.source:
            assert "image/png" in cell.outputs[-1].data, cell.source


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
    folder = tmp_path_factory.mktemp("class")
    sit(folder / "right.ipynb", RIGHT)
    sit(folder / "slips.ipynb", RIGHT | {id: slip for id, (slip, _) in SLIPS.items()})
    solution = NOTEBOOKS / "solutions" / FIRST
    grade(solution, [folder], folder / "marks", conditions=Conditions(timeout=900))
    return folder / "marks"


def test_right_answers_written_otherwise_earn_every_automatic_point(graded):
    row = by_name(graded / "marks.csv")["right"]
    assert (row["points"], row["to_review"], row["max_points"]) == ("90", "6", "100")


def test_each_slip_costs_its_own_step_only(graded):
    marks = by_name(graded / "marks.csv")
    costs = {id: "" if points is None else f"{points:g}" for id, (_, points) in SLIPS.items()}
    expected = {id: marks["right"][id] for id in RIGHT} | costs | {"points": "49.25"}
    assert {name: marks["slips"][name] for name in expected} == expected


def test_the_page_shows_the_plots_and_the_reason_for_each_mark(graded):
    page = (graded / "feedback" / "slips.html").read_text(encoding="utf-8")
    assert 'alt="Your figure for Q4c" src="data:image/png;base64,iVBOR' in page
    for reason in "sign", "hoop", "starts from an earlier answer", "unit is missing", "percentage":
        assert reason in page
