"""The rules of docs/authoring.md that a program can check."""

import re

import pytest
from course_files import LESSONS, PRACTICE, prose, read, short_name, unfolded

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=short_name)
each_with_solutions = pytest.mark.parametrize("path", LESSONS + PRACTICE, ids=short_name)


def is_hidden(cell):
    return cell.metadata.get("jupyter", {}).get("source_hidden", False)


def has_picture(cell):
    return any("image/png" in output.get("data", {}) for output in cell.get("outputs", []))


def in_order(path, count):
    return [f"{path.name[:2]}.{n + 1}" for n in range(count)]


@each_lesson
def test_equations_are_numbered_in_order_and_cited_only_at_home(path):
    sources = "\n".join(cell.source for cell in read(path).cells)
    numbers = re.findall(r'(?:number="|\\tag{)([\w.]+)', sources)
    cited = set(re.findall(r"\((\d[a-z]\.\d+)\)", prose(path)))
    assert numbers == in_order(path, len(numbers))
    assert cited and cited <= set(numbers)


@each_lesson
def test_every_picture_has_a_numbered_caption_that_the_text_may_cite(path):
    cells = read(path).cells
    below = [
        after.source for cell, after in zip(cells, cells[1:], strict=False) if has_picture(cell)
    ]
    numbers = in_order(path, len(below))
    assert [text.split("**")[1:2] for text in below] == [[f"Figure {n}."] for n in numbers]
    assert set(re.findall(r"Figure (\d[a-z]\.\d+)", prose(path))) <= set(numbers)


@each_lesson
def test_every_prediction_has_a_folded_answer(path):
    predictions = prose(path).split("**Predict")[1:]
    assert predictions
    for text in predictions:
        assert "<details>" in re.split(r"^#+ ", text, flags=re.MULTILINE)[0], text[:80]


@each_with_solutions
def test_checks_and_drawings_are_folded_under_a_comment(path):
    for cell in read(path).cells:
        if cell.cell_type == "code" and re.search(r"sheet\.expect|sk\.Schematic\(", cell.source):
            assert is_hidden(cell), cell.source
        if is_hidden(cell):
            assert cell.source.startswith("# "), cell.source


@each_with_solutions
def test_the_last_solution_does_not_fold_the_ending_away(path):
    assert unfolded(read(path).cells)[-1] == read(path).cells[-1]


@each_with_solutions
def test_no_cell_is_longer_than_a_screen(path):
    for cell in read(path).cells:
        assert cell.cell_type != "code" or len(cell.source.splitlines()) <= 30, cell.source
