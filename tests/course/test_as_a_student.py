"""Every notebook, for a student who skips solutions, sets `k = 80000` and moves every slider."""

import nbformat
import pytest
from course_files import ASSIGNMENTS, LESSONS, PRACTICE, SOLUTIONS, read, short_name
from paper_habits import work_through
from quiet_runs import in_fresh_process


def stored_explorers(path):
    outputs = [output for cell in read(path).cells for output in cell.get("outputs", [])]
    return sum(x.get("data", {}).get("text/plain", "").startswith("<Explorer") for x in outputs)


@pytest.mark.parametrize("path", LESSONS + PRACTICE + ASSIGNMENTS, ids=short_name)
def test_numbers_in_place_of_symbols_harm_no_later_cell_or_slider(path):
    assert in_fresh_process(work_through, path) == ([], stored_explorers(path))


@pytest.mark.parametrize("path", LESSONS, ids=short_name)
def test_every_lesson_has_an_explorer(path):
    assert stored_explorers(path)


@pytest.mark.parametrize("path", SOLUTIONS, ids=short_name)
def test_no_explorer_is_hidden_in_a_solution_where_nothing_moves_its_sliders(path):
    assert stored_explorers(path) == stored_explorers(path.parents[1] / "assignments" / path.name)


def test_a_cell_that_trusts_a_symbol_after_an_exercise_is_caught(tmp_path):
    sources = "from sdofkit.symbols import k", "# Your work here.", "2 * k"
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "a.ipynb")
    (fault,), _ = in_fresh_process(work_through, tmp_path / "a.ipynb")
    assert fault.startswith("cell 2: NameError")
