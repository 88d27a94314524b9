"""Explorers under a real mouse and keyboard. How quickly they move is for the benchmark."""

import hashlib
import io

import nbformat
import pytest
from course_files import NOTEBOOKS, read
from lab_pages import Lab
from painting import drag_across, paintings, take_hold
from PIL import Image
from playwright.sync_api import expect

SOURCE = """import hashlib
import sdofkit as sk

def draw(ax, x, size, n):
    if n == 5:
        raise ValueError("five is too many")
    ax.plot([0, x, 1], [0, size, n])

explorer = sk.Explorer(
    draw,
    alt="A bent line.",
    x=sk.Slider("x", 0, 1, step=0.025, play=True),
    size=sk.Slider("size", 0.1, 10, 1, log=True),
    n=sk.Slider("count", 1, 5, 3, 1),
)
explorer"""


def started(lab, course, name):
    notebook = nbformat.v4.new_notebook(metadata=read(NOTEBOOKS / "index.ipynb").metadata)
    notebook.cells = [nbformat.v4.new_code_cell(source) for source in (SOURCE, "pass")]
    notebook.cells[0].metadata["jupyter"] = {"source_hidden": True}
    nbformat.write(notebook, course / name)
    lab.open(name)
    lab.command("notebook:run-all-cells")
    cell = lab.cell(0)
    expect(cell.get_by_alt_text("A bent line.")).to_be_visible()
    return cell


@pytest.fixture
def cell(lab, course, request):
    return started(lab, course, f"{request.node.name}.ipynb")


def png_at_rest(cell):
    image = cell.locator("img.widget-image[data-exact]")
    read_back = "async x => [...new Uint8Array(await (await fetch(x.src)).arrayBuffer())]"
    return bytes(image.evaluate(read_back))


def assert_exact(lab, cell):
    digest = hashlib.sha256(png_at_rest(cell)).hexdigest()
    shown = lab.run_cell(1, "print(hashlib.sha256(explorer.frame()).hexdigest())")
    expect(shown).to_contain_text(digest, timeout=20_000)


def test_a_drag_shows_frames_and_rests_on_the_exact_picture(lab, cell):
    slider, before = cell.locator(".widget-slider").nth(1), png_at_rest(cell)
    take_hold(slider)
    times, _ = paintings(cell, lambda: drag_across(slider, 3))
    assert len(times) > 5
    assert png_at_rest(cell) != before
    assert_exact(lab, cell)


def test_play_runs_to_the_end_and_stop_goes_back(lab, cell):
    readout, before = cell.locator(".widget-readout").first, png_at_rest(cell)

    def play():
        cell.locator(".widget-play button").first.click()
        expect(readout).to_have_text("1.000")

    assert len(paintings(cell, play)[0]) > 20
    assert_exact(lab, cell)
    lab.cell(0).locator(".widget-play button").nth(1).click()
    expect(readout).to_have_text("0.000")
    assert png_at_rest(cell) == before


def test_the_kernel_hears_only_where_a_film_ends(lab, cell):
    listen = "heard = []; explorer.sliders['x'].observe(heard.append, 'value'); 'listening'"
    expect(lab.run_cell(1, listen)).to_contain_text("listening")
    lab.cell(0).locator(".widget-play button").first.click()
    expect(cell.locator(".widget-readout").first).to_have_text("1.000")
    png_at_rest(cell)
    expect(lab.run_cell(1, "[x.new for x in heard]")).to_contain_text("[1.0]", timeout=20_000)


def test_the_keyboard_moves_a_slider_and_an_error_shows_until_it_is_past(lab, cell):
    handle = cell.locator(".noUi-handle").last
    handle.focus()
    expect(handle).to_have_attribute("aria-label", "count")
    for _ in range(2):
        lab.page.keyboard.press("ArrowRight")
    expect(cell.get_by_text("five is too many")).to_be_visible()
    lab.page.keyboard.press("ArrowDown")
    expect(cell.locator(".widget-readout").last).to_have_text("4")
    expect(cell.get_by_text("five is too many")).to_be_hidden()
    assert_exact(lab, cell)


def test_a_slider_set_in_python_moves_the_picture(lab, cell):
    before = png_at_rest(cell)
    expect(lab.run_cell(1, "explorer.sliders['x'].value = 0.5; 'set'")).to_contain_text("set")
    expect(cell.locator(".widget-readout").first).to_have_text("0.500")
    assert png_at_rest(cell) != before
    assert_exact(lab, cell)


def test_a_saved_and_reopened_notebook_shows_the_picture(lab, course):
    started(lab, course, "saved.ipynb")
    lab.current("await panel.context.save()")
    lab.close()
    lab.open("saved.ipynb")
    expect(lab.cell(0).locator(".jp-RenderedImage img")).to_be_visible()
    expect(lab.cell(0)).not_to_contain_text("widget")


def test_the_picture_is_sharp_on_a_dense_screen(browser, server, course):
    lab = Lab(browser, server, density=2)
    cell = started(lab, course, "dense.ipynb")
    expect(cell.locator("img.widget-image")).to_have_js_property("naturalWidth", 1520)
    cell.locator(".noUi-handle").first.press("ArrowRight")
    assert Image.open(io.BytesIO(png_at_rest(cell))).width == 1520
    lab.close()
    lab.page.close()
