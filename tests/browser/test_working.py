"""A lesson after Run All."""

import pytest
from painting import place_of
from playwright.sync_api import expect


@pytest.fixture
def tour(lab):
    lab.open("1a_tour.ipynb")
    lab.command("notebook:run-all-cells")
    return lab


def test_a_wrong_answer_gets_a_hint_and_a_right_one_a_pass(tour):
    place = place_of("1a_tour.ipynb", 'sheet.answer("Exercise 1"')
    wrong = tour.run_cell(place, 'sheet.answer("Exercise 1", 0.6283)')
    expect(wrong).to_contain_text("not yet")
    expect(wrong).to_contain_text("without the snow")
    right = tour.run_cell(place, 'sheet.answer("Exercise 1", np.pi / 4)')
    expect(right).to_contain_text("Exercise 1: right")
