"""The book, from a static server with no kernel. SDOFKIT_BOOK names one that is built already."""

import html
import os
import re
import subprocess
import sys
import threading
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote

import pytest
from course_files import (
    ASSIGNMENTS,
    EVERY_NOTEBOOK,
    LESSONS,
    NOTEBOOKS,
    ROOT,
    SOLUTIONS,
    links,
    read,
    short_name,
)
from playwright.sync_api import expect

pytestmark = pytest.mark.xdist_group("book")  # so that one worker builds it

PAGES = [path for path in EVERY_NOTEBOOK if path not in SOLUTIONS]
PHONE, LAPTOP = {"width": 360, "height": 740}, {"width": 1366, "height": 768}
PREFIX = "/course/"  # as on a project's own pages, where the book is not at the root
TYPESET = """async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
}"""
INSPECT = r"""() => {
    const all = (selector) => [...document.querySelectorAll(`article :is(${selector})`)];
    all('details').forEach(x => x.open = true);
    const article = document.querySelector('article');
    const prose = article.cloneNode(true);
    prose.querySelectorAll('pre, code, mjx-container').forEach(x => x.remove());
    const raw = prose.textContent.match(/.{0,30}(\$|\\[a-zA-Z([]|\*\*|\]\().{0,30}/g) ?? [];
    return [
        ...raw.map(x => `raw text: ${x}`),
        ...all('mjx-merror, mjx-mtext[style*="red"]').map(x => `TeX error: ${x.textContent}`),
        ...all('img').filter(x => !x.naturalWidth).map(x => `missing picture: ${x.src}`),
        ...all('img').filter(x => !x.alt).map(x => `no alt text: ${x.src}`),
        ...all('.solution :is(h1, h2, h3)').map(x => `folded away: ${x.textContent}`),
        ...article.getBoundingClientRect().left + article.scrollWidth > innerWidth
            ? ['wider than the screen'] : [],
    ];
}"""


def build(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "book", *arguments],
        env=os.environ | {"PYTHONPATH": str(ROOT / "tools")},
        capture_output=True,
        text=True,
    )


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if "SDOFKIT_BOOK" in os.environ:
        return Path(os.environ["SDOFKIT_BOOK"]).resolve()
    folder = tmp_path_factory.mktemp("book") / "site"
    done = build("--output", folder)
    assert done.returncode == 0, done.stderr
    return folder


class Files(SimpleHTTPRequestHandler):
    def translate_path(self, path):
        inside = path.startswith(PREFIX)
        return super().translate_path(path.removeprefix(PREFIX) if inside else "outside")

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    request_queue_size = 128


@pytest.fixture(scope="module")
def address(site):
    with Server(("127.0.0.1", 0), partial(Files, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{PREFIX}"
        server.shutdown()


@pytest.fixture
def visit(browser, address):
    """Opens a page, and afterwards fails for any error or any request to another host."""
    page, faults = browser.new_page(), []

    def refuse(route):
        faults.append(f"another host: {route.request.url}")
        route.abort()

    def note_failure(response):
        if response.status >= 400 and not response.url.endswith("favicon.ico"):
            faults.append(f"{response.status}: {response.url}")

    page.route(re.compile(f"^(?!{re.escape(address.removesuffix(PREFIX))}/)"), refuse)
    page.on("response", note_failure)
    page.on("pageerror", lambda error: faults.append(error.message))

    def visit(name, size=LAPTOP):
        page.set_viewport_size(size)
        page.goto(f"{address}{name}.html")
        page.evaluate(TYPESET)
        return page

    yield visit
    page.close()
    assert faults == []


@cache
def text_of(file):
    return file.read_text(encoding="utf-8")


def attributes(file, names):
    return [html.unescape(x) for x in re.findall(rf'\s(?:{names})="([^"]*)"', text_of(file))]


def texts_in(page, selector):
    """Quicker than a locator, among the many thousand elements of typeset formulas."""
    return page.evaluate("x => [...document.querySelectorAll(x)].map(y => y.textContent)", selector)


def outputs(path):
    return [x.get("data", {}) for cell in read(path).cells for x in cell.get("outputs", [])]


@pytest.mark.parametrize("path", PAGES, ids=short_name)
def test_a_page_is_whole_on_a_phone(visit, path):
    page, cells = visit(short_name(path), PHONE), read(path).cells
    folds = sum("jp-MarkdownHeadingCollapsed" in cell.metadata for cell in cells)
    assert len(texts_in(page, "details.solution")) == folds
    assert not texts_in(page, "article details[open]")
    assert page.evaluate(INSPECT) == []

    shown = outputs(path)
    explorers = sum(x.get("text/plain", "").startswith("<Explorer") for x in shown)
    assert len(texts_in(page, ".cell_output img")) == sum("image/png" in x for x in shown)
    assert len(texts_in(page, ".explorer:has(input)")) == explorers
    texts = [x.get("text/latex", "") + x.get("text/markdown", "") for x in shown]
    texts += [cell.source for cell in cells if cell.cell_type == "markdown"]
    numbers = texts_in(page, "mjx-assistive-mml mlabeledtr > mtd:first-child")
    tags = re.findall(r"\\tag\{(.*?)\}", "".join(texts))
    assert sorted(numbers) == sorted(f"({tag})" for tag in tags)


def test_the_inspection_sees_what_is_wrong(visit):
    page = visit("2b_free_vibration", PHONE)
    page.evaluate(r"""async () => {
        document.querySelector('article').innerHTML = String.raw`<p>$x$</p> <img src="data:,">
            <p class="math">\(\nosuchmacro\)</p> <div style="width: 900px">wide</div>`;
        await MathJax.typesetPromise();
    }""")
    assert [fault.partition(":")[0] for fault in page.evaluate(INSPECT)] == [
        "raw text",
        "TeX error",
        "missing picture",
        "no alt text",
        "wider than the screen",
    ]


def test_every_link_anchor_and_frame_exists(site):
    for file in site.rglob("*.html"):
        frames = re.findall(r"\w+\.webp", text_of(file))
        wanted = attributes(file, "href|src") + [f"{file.stem}_files/{x}" for x in frames]
        for link in {unquote(x) for x in wanted if not re.match(r"https?:|data:", x)}:
            name, _, anchor = link.partition("#")
            target = (file.parent / name.partition("?")[0]).resolve() if name else file
            assert target.is_file(), f"{file.name}: {link}"
            assert not anchor or f'id="{anchor}"' in text_of(target), f"{file.name}: {link}"


def test_an_index_link_lands_on_its_heading(visit):
    assert any("#Example-4.3" in link for link in links(NOTEBOOKS / "index.ipynb"))
    page = visit("index")
    page.get_by_role("link", name="Example 4.3", exact=True).click()
    page.wait_for_url("**/4b_exact_recurrence.html#*")
    page.evaluate(TYPESET)
    expect(page.get_by_role("heading", name="Example 4.3")).to_be_in_viewport()


def test_the_contents_list_every_page_and_each_has_its_notebook(visit, site):
    listed = visit("index").locator(".sidebar-tree a").evaluate_all("x => x.map(a => a.pathname)")
    others = [path for path in PAGES if path.stem != "index"]
    assert sorted(listed) == sorted(f"{PREFIX}{short_name(path)}.html" for path in others)
    for path in PAGES:
        assert f'href="{path.name}" download' in text_of(site / f"{short_name(path)}.html")
        assert (site / path.relative_to(NOTEBOOKS)).read_bytes() == path.read_bytes()


def test_search_finds_a_lesson(visit):
    page = visit("index")
    page.get_by_placeholder("Search").fill("half-power bandwidth")
    page.keyboard.press("Enter")
    result = page.locator("ul.search li:has(.context)", has_text="2d. Harmonic loads").first
    expect(result).to_be_visible()
    assert "\\" not in result.inner_text()


def test_a_solution_and_a_cells_source_unfold(visit):
    page = visit("2b_free_vibration")
    for selector in "details.solution", "details.hide":
        fold = page.locator(selector).first
        inside = fold.locator("> :not(summary)").first
        expect(inside).to_be_hidden()
        fold.locator("summary").first.click()
        expect(inside).to_be_visible()


def test_frames_come_when_wanted_and_every_slider_moves_the_picture(visit):
    page = visit("1a_tour")
    fetched = "performance.getEntriesByType('resource').filter(x => /webp/.test(x.name)).length"
    assert page.evaluate(fetched) == 0
    explorer = page.locator(".explorer").first
    picture, sliders = explorer.locator("img"), explorer.get_by_role("slider").all()
    assert len(sliders) > 3
    for slider in sliders:
        before = picture.get_attribute("src")
        slider.press("End")
        expect(picture).not_to_have_attribute("src", before)
    assert picture.evaluate("x => x.naturalWidth") == int(picture.get_attribute("width"))

    # The slider spans a hundredfold in mass, so tenfold in period.
    mass, periods = explorer.get_by_role("slider", name="mass"), []
    assert mass.input_value() == mass.get_attribute("value")
    for key in "Home", "End":
        before = picture.get_attribute("src")
        mass.press(key)
        expect(picture).not_to_have_attribute("src", before)
        periods.append(float(re.search(r"period ([\d.]+)", picture.get_attribute("alt"))[1]))
    assert periods[1] / periods[0] == pytest.approx(10, rel=1e-3)


def test_a_film_plays_to_its_end(visit):
    explorer = visit("1a_tour").locator(".explorer").first
    explorer.locator("img").evaluate(
        "x => { x.seen = new Set; x.onload = () => x.seen.add(x.src) }"
    )
    explorer.get_by_role("button", name="Play").click()
    time = explorer.get_by_role("slider", name="time")
    expect(time).to_have_value(time.get_attribute("max"))
    expect(explorer.get_by_role("button", name="Play")).to_be_visible()
    assert explorer.locator("img").evaluate("x => x.seen.size") > 15


def test_a_pages_frames_stay_within_three_megabytes(site):
    for path in LESSONS:
        frames = list((site / f"{path.stem}_files").glob("*.webp"))
        assert 0 < sum(frame.stat().st_size for frame in frames) <= 3e6, path.name


def test_an_assignment_prints_as_a_handout(visit):
    page = visit(short_name(ASSIGNMENTS[0]))
    page.emulate_media(media="print")
    printed = page.locator("body").inner_text()
    assert "Question 4" in printed
    for word in 'answer("', "use_key", "Your reasoning", "Download", "Drawing:", "Lessons":
        assert word not in printed
    assert page.locator("article img").first.is_visible()


def test_solutions_are_left_out_unless_asked_for(site, tmp_path):
    def leaks(folder):
        """Every solution declares its answers, which no student copy does."""
        files = [x for x in folder.rglob("*assignment_*") if x.is_file()]
        return {
            x.name for x in files if re.search(r'\.(</span><span class="n">)?expect', text_of(x))
        }

    assert not leaks(site) and not list(site.rglob("solutions*"))
    assert "solutions/" not in text_of(site / "searchindex.js")

    solution, folder = SOLUTIONS[0], tmp_path / "with"
    assert "needs --solutions" in build(solution, "--output", folder).stderr
    assert build(solution, "--solutions", "--output", folder).returncode == 0
    assert leaks(folder) == {solution.name, f"{solution.stem}.html"}
    assert "BEGIN SOLUTION" not in text_of(folder / f"solutions/{solution.stem}.html")
    assert "exists already" in build("--output", folder).stderr
