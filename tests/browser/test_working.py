"""A lesson after Run All."""

import io

import numpy as np
import pytest
from course_files import NOTEBOOKS, read
from PIL import Image
from playwright.sync_api import expect


def place_of(name, code):
    cells = read(NOTEBOOKS / name).cells
    return next(i for i, x in enumerate(cells) if x.cell_type == "code" and code in x.source)


@pytest.fixture
def tour(lab):
    lab.open("1a_tour.ipynb")
    lab.command("notebook:run-all-cells")
    return lab


def picture(image):
    encoded = image.evaluate(
        "async x => [...new Uint8Array(await (await fetch(x.src)).arrayBuffer())]"
    )
    return np.array(Image.open(io.BytesIO(bytes(encoded))))


def drag(page, slider):
    slider.locator(".noUi-handle").hover()
    track = slider.locator(".noUi-target").bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + 0.9 * track["width"], track["y"], steps=20)
    page.mouse.up()


@pytest.mark.parametrize(
    ("name", "code"),
    [("1a_tour.ipynb", "sk.explore("), ("2c_damped_free_vibration.ipynb", "sk.Explorer(")],
)
def test_dragging_a_slider_changes_the_picture(lab, name, code):
    lab.open(name)
    lab.command("notebook:run-all-cells")
    cell = lab.cell(place_of(name, code))
    image = cell.locator("img.widget-image")
    source, before = image.get_attribute("src"), picture(image)
    drag(lab.page, cell.locator(".widget-slider").first)
    expect(image).not_to_have_attribute("src", source)
    lab.page.wait_for_function(
        "jupyterapp.shell.currentWidget.sessionContext.session.kernel.status == 'idle'"
    )
    assert (picture(image) != before).any()


def test_play_moves_the_structure(tour):
    cell = tour.cell(place_of("1a_tour.ipynb", "sk.explore("))
    image, structures = cell.locator("img.widget-image"), set()
    cell.locator(".widget-play button").first.click()
    for _ in range(5):
        expect(image).not_to_have_attribute("src", image.get_attribute("src"))
        pixels = picture(image)
        structures.add(pixels[50:, : pixels.shape[1] // 4].tobytes())
    assert len(structures) > 2


def test_a_wrong_answer_gets_a_hint_and_a_right_one_a_pass(tour):
    place = place_of("1a_tour.ipynb", 'sheet.answer("Exercise 1"')
    wrong = tour.run_cell(place, 'sheet.answer("Exercise 1", 0.6283)')
    expect(wrong).to_contain_text("not yet")
    expect(wrong).to_contain_text("without the snow")
    right = tour.run_cell(place, 'sheet.answer("Exercise 1", np.pi / 4)')
    expect(right).to_contain_text("Exercise 1: right")
