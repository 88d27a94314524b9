"""Notebooks that have been opened, but not run."""

import re

import nbformat
import pytest
from course_files import EVERY_NOTEBOOK, NOTEBOOKS, links, read, short_name
from playwright.sync_api import expect

UNFOLD = """for (const cell of panel.content.widgets)
    if (cell.headingCollapsed) cell.headingCollapsed = false"""
MATHS = re.compile(r"\$.+?\$", re.DOTALL)
INSPECT = """async (cell, [pictures, maths]) => {
    const drawn = () => [...cell.querySelectorAll('img')].filter(x => x.naturalWidth > 100).length;
    const shown = () => [...cell.querySelectorAll('.jp-RenderedHTMLCommon')];
    const raw = () => shown().some(x => /\\$|\\\\[a-z]{3}/.test(x.innerText));
    const typeset = () => !raw() && (!maths || cell.querySelector('mjx-container'));
    for (let wait = 0; wait < 750 && (drawn() < pictures || !typeset()); wait++)
        await new Promise(done => setTimeout(done, 20));
    return Object.entries({
        'a picture is missing': drawn() < pictures,
        'mathematics is not typeset': !typeset(),
        'a TeX error': cell.querySelector('mjx-merror, mjx-mtext[style*="red"]'),
        'a widget error': /Error displaying widget|Loading widget/.test(cell.innerText),
        'wider than the page': shown().some(x => x.scrollWidth > x.clientWidth + 3),
    }).filter(([_, found]) => found).map(([fault]) => fault);
}"""


def faults_on_the_page(lab, cells):
    lab.current(UNFOLD)
    faults = []
    for index, cell in enumerate(cells):
        data = [output.get("data", {}) for output in cell.get("outputs", [])]
        texts = [x.get("text/latex", "") + x.get("text/markdown", "") for x in data]
        texts += [cell.source] * (cell.cell_type == "markdown")
        expected = [sum("image/png" in x for x in data), any(map(MATHS.search, texts))]
        if any(expected):
            faults += [(index, x) for x in lab.cell(index).evaluate(INSPECT, expected)]
    return faults


@pytest.mark.parametrize("path", EVERY_NOTEBOOK, ids=short_name)
def test_pictures_and_mathematics_show_without_running(lab, path):
    lab.open(f"{short_name(path)}.ipynb")
    assert faults_on_the_page(lab, read(path).cells) == []


def test_the_inspection_sees_what_is_wrong(lab, course):
    sources = [r"$\frac{1$", r"$\nosuchmacro$", "$$" + "x+" * 200 + "x$$", "$x$"]
    notebook = nbformat.v4.new_notebook(metadata=read(EVERY_NOTEBOOK[0]).metadata)
    notebook.cells = list(map(nbformat.v4.new_markdown_cell, sources))
    nbformat.write(notebook, course / "faulty.ipynb")
    lab.open("faulty.ipynb")
    assert {index for index, _ in faults_on_the_page(lab, notebook.cells)} == {0, 1, 2}


def test_a_folded_solution_opens(lab):
    cells = read(NOTEBOOKS / "1a_tour.ipynb").cells
    index = next(i for i, cell in enumerate(cells) if cell.source == "#### Solution 1")
    lab.open("1a_tour.ipynb")
    button = lab.cell(index).locator(".jp-showHiddenCellsButton")
    answer = lab.notebook.get_by_text("Answer to Exercise 1")
    expect(button).to_be_visible()
    expect(answer).to_be_hidden()
    button.click()
    expect(answer).to_be_visible()


def test_index_links_land_on_their_headings(lab):
    index = NOTEBOOKS / "index.ipynb"
    # One of each label and each sort of punctuation; a quick test follows the rest by their text.
    kinds = {
        (link.partition("#")[2][:4], *sorted(set(re.findall(r"[^\w\-.:/#]", link)))): link
        for link in links(index)
        if "#" in link
    }
    assert len(kinds) > 5
    for link in kinds.values():
        lab.open("index.ipynb")
        place = next(i for i, x in enumerate(read(index).cells) if f"]({link})" in x.source)
        label = re.search(rf"\[([^\]]*)\]\({re.escape(link)}\)", read(index).cells[place].source)[1]
        lab.cell(place).get_by_role("link", name=label, exact=True).first.click()
        named = re.compile(rf"\b{re.escape(label)}\b", re.I)
        heading = lab.notebook.get_by_role("heading", name=named).first
        expect(heading).to_be_in_viewport()
