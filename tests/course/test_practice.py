"""Every practice answer in every variant, against its set's file in second_methods."""

import re
from importlib import import_module

import pytest
from course_files import PRACTICE, headings, read, short_name
from every_variant import variants_of

from sdofkit.coursework.question import same_key, to_key
from sdofkit.grading.notebook_files import stored_key

each_set = pytest.mark.parametrize("path", PRACTICE, ids=short_name)


@each_set
def test_a_second_method_confirms_every_answer_in_every_variant(path):
    answers = import_module(f"course.second_methods.{path.stem}").answers
    variants = variants_of(path)
    assert [x.disagreements(answers(x.picks)) for x in variants] == [{}] * len(variants)


@each_set
def test_the_stored_key_is_that_of_every_variant(path):
    declared = to_key(*(variant.questions.values() for variant in variants_of(path)))
    assert same_key(stored_key(read(path)), declared)


@each_set
def test_another_id_gives_other_numbers(path):
    first, *others = variants_of(path)
    assert len({str(x.picks) for x in others}) == len(others) >= 5
    for name, value in first.picks.items():
        assert any(str(x.picks[name]) != str(value) for x in others), name


@each_set
def test_problems_are_numbered_in_order_and_each_has_a_folded_solution(path):
    chapter, titles = path.stem[-1], "\n".join(headings(path))
    labels = re.findall(r"^Problem (\S+):", titles, re.MULTILINE)
    assert labels == [f"{chapter}.{101 + n}" for n in range(len(labels))]
    folded = [x.source for x in read(path).cells if x.metadata.get("jp-MarkdownHeadingCollapsed")]
    assert folded == [f"#### Solution {label}" for label in labels]


@pytest.mark.parametrize("kinds", ["equation", "design", "function plot"])
def test_chapters_2_to_5_have_ten_problems_of_each_kind(kinds):
    cells = [cell for path in PRACTICE[:4] for cell in read(path).cells]
    tags = [set(cell.metadata.get("tags", [])) for cell in cells]
    assert sum(bool(x.intersection(kinds.split())) for x in tags) >= 10
