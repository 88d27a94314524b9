"""Cutting the student's copy from a solution."""

import json

import nbformat
import pytest
from grading.class_files import OPENING, SOLUTION, VARIED, notebook, saved

from sdofkit.cli import main
from sdofkit.coursework.question import from_key, variants_in
from sdofkit.grading.identity import add_places, as_typed
from sdofkit.grading.notebook_files import parse, stored_key
from sdofkit.grading.release import release


def cut(tmp_path, *sources, exam=True):
    release(saved(tmp_path / "s.ipynb", notebook(*sources)), tmp_path / "out.ipynb", exam=exam)
    return [cell.source for cell in nbformat.read(tmp_path / "out.ipynb", 4).cells]


@pytest.fixture
def solution(tmp_path):
    """With answers in every place where Jupyter stores anything."""
    raw = json.loads(notebook(*SOLUTION))
    raw["metadata"]["widgets"] = {"state": "secret"}
    picture = {"image/png": "c2VjcmV0"}
    raw["cells"][2]["source"] = "![](attachment:figure.png)\n" + raw["cells"][2]["source"].replace(
        "root.", "root. ![](attachment:secret.png)"
    )
    raw["cells"][2]["attachments"] = {"figure.png": picture, "secret.png": picture}
    raw["cells"][3] |= {
        "execution_count": 2,
        "metadata": {"note": "secret"},
        "outputs": [{"output_type": "stream", "name": "stdout", "text": "secret"}],
    }
    return saved(tmp_path / "solution.ipynb", json.dumps(raw).encode())


def test_a_copy_has_the_questions_and_a_key_but_only_its_own_outputs(solution, tmp_path):
    before, path = solution.read_bytes(), tmp_path / "new" / "student.ipynb"
    assert main(["release", str(solution), "-o", str(path)]) == 0
    student = nbformat.read(path, 4)
    nbformat.validate(student)
    assert student.cells[4].source == '# Your work here.\n\nomega = ...\nsheet.answer("Q1", omega)'
    assert student.cells[3].source.endswith("Find the frequency.\n*Your reasoning here.*")
    assert list(student.cells[3].attachments) == ["figure.png"]
    shown = [x.data["text/plain"] for cell in student.cells for x in cell.get("outputs", [])]
    assert [text[:18] for text in shown] == [f"○ Q{n}: not answered" for n in (1, 2, 3)]
    assert "secret" not in path.read_text()
    key = from_key(stored_key(student))
    assert [(x.id, x.points) for x in key] == [("Q1", 2), ("Q2", 3), ("Q3", 5)]
    assert solution.read_bytes() == before
    assert release(solution, path) is False


def test_an_exam_copy_has_no_trace_of_the_answers(solution, tmp_path):
    path = tmp_path / "student.ipynb"
    release(solution, path)
    assert main(["release", str(solution), "-o", str(path), "--exam"]) == 0
    text = path.read_text()
    assert [
        x for x in ("secret", "use_key", "check", "expect", "0.1234", "SOLUTION") if x in text
    ] == []
    assert text.count("sheet.answer") == 3


def test_an_exam_copy_does_not_depend_on_the_answers(tmp_path):
    cut(tmp_path, *SOLUTION)
    first = (tmp_path / "out.ipynb").read_bytes()
    cut(tmp_path, *(x.replace("0.1234", "9").replace("secret", "other") for x in SOLUTION))
    assert (tmp_path / "out.ipynb").read_bytes() == first


@pytest.mark.parametrize(
    "form", ["### {}", "###{}", "# {}", "## {} ##", "<!-- ### {} -->", "=== {} ===", "\t### {}"]
)
def test_a_mark_is_known_however_it_is_dressed(tmp_path, form):
    source = "\n".join(["a", form.format("BEGIN SOLUTION"), "secret", form.format("END SOLUTION")])
    for prefix in "", "md: ":
        (kept,) = cut(tmp_path, prefix + source + "\nb")
        assert kept.split("\n")[::2] == ["a", "b"]
        assert "secret" not in kept


def test_small_letters_are_a_mark_only_after_three_hashes(tmp_path):
    prose = "Compare the end solution with yours."
    sources = cut(tmp_path, "md: " + prose, "### Begin solution\nx = 1\n### end solution")
    assert sources == [prose, "# Your work here."]


def test_a_function_whose_body_is_cut_still_compiles(tmp_path):
    (kept,) = cut(tmp_path, "def f():\n    ### BEGIN SOLUTION\n    return 1\n    ### END SOLUTION")
    assert kept == "def f():\n    ...  # Your work here."


def test_hidden_tests_leave_nothing_and_solved_cells_leave_one(tmp_path):
    solved = "### BEGIN SOLUTION\nx = 1\n### END SOLUTION"
    hidden = "### BEGIN HIDDEN TESTS\nassert x\n### END HIDDEN TESTS"
    assert cut(tmp_path, solved, solved, hidden, "y") == ["# Your work here.", "y"]


@pytest.mark.parametrize(
    ("sources", "message"),
    [
        (["a", "### BEGIN SOLUTION\nx"], "Cell 2: ### BEGIN SOLUTION has no ### END"),
        (["md: x\n### END SOLUTION"], "Cell 1, line 2: ### END SOLUTION needs ### BEGIN"),
        (["### BEGIN SOLUTION", "### END SOLUTION"], "Cell 1"),
        (["### BEGIN SOLUTION\n### BEGIN SOLUTION\n### END SOLUTION"], "Cell 1, line 2"),
        (["### BEGIN SOLUTION\n### END HIDDEN TESTS"], "needs ### END SOLUTION"),
        ([*SOLUTION, 'sheet.expect("Q4", 1)'], "Cell 7 declares an answer outside"),
        ([*SOLUTION, 'sheet.use_key("1:...")'], "Cell 7 declares an answer outside"),
        ([OPENING, "x = 1"], "has no ### BEGIN SOLUTION"),
    ],
)
def test_unbalanced_or_missing_marks_are_an_error(tmp_path, sources, message):
    with pytest.raises(ValueError, match=message):
        cut(tmp_path, *sources)
    assert not (tmp_path / "out.ipynb").exists()


@pytest.mark.parametrize(
    ("solved", "message"),
    [
        ("1 / 0", "does not run: error in cell 2: ZeroDivisionError"),
        ("x = 1", "declares no answers"),
        ('sheet.expect("Q1", 1)', r'has no answer\("Q1"\)'),
    ],
)
def test_a_flawed_solution_is_not_released(tmp_path, solved, message):
    with pytest.raises(ValueError, match=message):
        cut(tmp_path, OPENING, f"### BEGIN SOLUTION\n{solved}\n### END SOLUTION", exam=False)


def test_no_solution_is_ever_overwritten(solution, tmp_path):
    before = solution.read_bytes()
    for target in solution, saved(tmp_path / "other.ipynb", before):
        with pytest.raises(ValueError, match="is a solution notebook"):
            release(solution, target)
        assert target.read_bytes() == before
    with pytest.raises(ValueError, match="is a folder"):
        release(solution, tmp_path)


def test_one_copy_serves_every_variant_and_shows_the_first(tmp_path, capsys):
    cut(tmp_path, *VARIED, exam=False)
    copy = nbformat.read(tmp_path / "out.ipynb", 4)
    keys = variants_in(stored_key(copy))
    assert keys[0][0].accepted[0].values == [5]
    assert sorted(key[0].accepted[0].values[0] for key in keys) == [1.25, 2.5, 5]
    assert [[case.arguments for case in key[1].cases] for key in keys] == [[[1]]] * 3
    assert "0.4321" not in (tmp_path / "out.ipynb").read_text()
    assert copy.cells[0].source == "# A tank\nEach cell tells you at once how you did.\nGood luck."
    assert 'student_name = ""' in copy.cells[1].source and "student_id" not in copy.cells[1].source
    assert "$m = 2$ kg" in copy.cells[3].outputs[0].data["text/markdown"]
    assert "warning" not in capsys.readouterr().err


def test_an_exam_copy_drops_marked_promises_and_warns_of_the_rest(tmp_path, capsys):
    unmarked = "md: Run the cell to see it checked.\n### BEGIN SOLUTION\n### END SOLUTION"
    assert cut(tmp_path, VARIED[0], unmarked)[0] == "# A tank\nGood luck."
    (warning,) = capsys.readouterr().err.splitlines()
    assert "'Run the cell to see it checked'" in warning


def varied(old, new):
    assert any(old in source for source in VARIED)
    return [source.replace(old, new) for source in VARIED]


@pytest.mark.parametrize(
    ("sources", "message"),
    [
        (
            varied("8, 32", "8, 0"),
            r"error in cell 5: ZeroDivisionError.* variant \d, with mass = 0",
        ),
        (varied("points=2", "points=mass"), "Variant 1 has other questions or points"),
        (
            varied('mass = sheet.pick("mass", ', "import random\nmass = random.choice("),
            "Q1 changes from one run to the next.*sheet.pick",
        ),
        (
            varied(
                '### END SOLUTION\nsheet.answer("Q1", omega)',
                'sheet.answer("Q1", omega)\n# END SOLUTION',
            ),
            r'no answer\("Q1"\).*below ### END SOLUTION',
        ),
        ([*VARIED, "sheet.expect_function()"], "Cell 10 declares"),
    ],
)
def test_a_solution_that_would_fail_some_students_is_refused(tmp_path, sources, message):
    with pytest.raises(ValueError, match=message):
        cut(tmp_path, *sources)
    assert not (tmp_path / "out.ipynb").exists()


def test_answers_that_the_variants_leave_alike_get_a_warning(tmp_path, capsys):
    cut(tmp_path, *varied("8, 32", "2.01, 2.02"))
    assert "the answers to Q1 nearly alike" in capsys.readouterr().err


@pytest.mark.parametrize(
    "call",
    ['sk.Worksheet("Zoë")', "Worksheet()", 'sk.Worksheet(\n    "A",\n    variants=4,  # why\n)'],
)
def test_a_copy_gets_places_for_name_and_id_that_can_be_read_back(call):
    copy = parse(notebook(f"%matplotlib inline\n# The sheet\nsheet = {call}"))
    add_places(copy)
    first = copy.cells[0].source
    add_places(copy)
    assert copy.cells[0].source == first
    copy.cells[0].source = first.replace('name = ""', 'name = "Bo"').replace(
        'id = ""', "id = '007'"
    )
    assert (as_typed(copy).name, as_typed(copy).id) == ("Bo", "007")
