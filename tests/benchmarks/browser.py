"""Distinct pictures that Chromium paints for the tour's explorer, and the time of Run All."""

import shutil
import tempfile
import time
from pathlib import Path
from statistics import median

import nbformat
import psutil
from course_files import NOTEBOOKS, read
from lab_pages import Lab, chromium, lab_server
from painting import behind_a_relay, drag_across, paintings, place_of, take_hold

from benchmarks.measuring import NOTES, Timing, row

TOUR = "1a_tour.ipynb"
DRAG_SECONDS = 2
LESSON = "2d_harmonic_loads.ipynb"
STILLS = """
from IPython.display import Image
sk.Explorer._ipython_display_ = lambda self: display(Image(self.image.value))
"""


def at_least(work, rate, target):
    row(f"{work}: the target over ours", (target, "a second"), (rate, "a second"), 1)


def measure(lab, setting):
    lab.open(TOUR)
    lab.command("notebook:run-all-cells")
    cell = lab.cell(place_of(TOUR, "sk.explore("))
    cell.locator("img.widget-image").scroll_into_view_if_needed()
    lab.page.wait_for_timeout(2000)
    button = cell.locator(".widget-play button").first

    def play():
        button.click()
        lab.page.wait_for_timeout(4000)

    times, end = paintings(cell, play)
    button.click()
    # Its first picture may be the one that it starts from.
    row(f"Play starts, {setting}, against the limit", Timing(times[1]), Timing(1.0), 1)
    at_least(f"Play, {setting}", (len(times) - 2) / (end - times[1]), 30)

    slider = cell.locator(".widget-slider").nth(1)
    lab.page.wait_for_timeout(3000)
    take_hold(slider)
    lab.page.wait_for_timeout(1000)
    times, end = paintings(cell, lambda: drag_across(slider, DRAG_SECONDS))
    at_least(f"A drag of {end:.1f} s, {setting}", len(times) / end, 20)
    time.sleep(3)
    kernels = [x for x in psutil.Process().children(True) if "ipykernel_launcher" in x.cmdline()]
    NOTES.append(
        f"- Browser, {setting}: the kernel holds {kernels[0].memory_info().rss >> 20} MiB."
    )
    lab.close()


def with_stills(course):
    """The lesson with a plain picture for each explorer, so that no frame is made ahead."""
    notebook = nbformat.from_dict(read(NOTEBOOKS / LESSON))
    next(x for x in notebook.cells if "import sdofkit as" in x.source).source += STILLS
    nbformat.write(notebook, course / "stills.ipynb")
    return "stills.ipynb"


def run_all(lab, name):
    lab.open(name)
    lab.current("await panel.sessionContext.session.kernel.info")
    start = time.perf_counter()
    lab.command("notebook:run-all-cells")
    seconds = time.perf_counter() - start
    cells = lab.current("return panel.model.toJSON().cells")
    assert all(x["execution_count"] for x in cells if x["cell_type"] == "code")
    lab.close()
    return seconds


def race_run_all(lab, stills, setting):
    laps = [[run_all(lab, name) for name in (LESSON, stills)] for _ in range(3)]
    ours, baseline = (Timing(median(x)) for x in zip(*laps, strict=True))
    row(f"Run All of 2d, {setting}; the same with still pictures", ours, baseline, 1.2)


def run():
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        course = shutil.copytree(NOTEBOOKS, Path(folder, "course"))
        with (
            lab_server(course, Path(folder, "home")) as server,
            behind_a_relay(server, 0.15) as distant,
        ):
            for setting, address in ("directly", server), ("150 ms away", distant):
                lab = Lab(browser, address)
                measure(lab, setting)
                race_run_all(lab, with_stills(course), setting)
                lab.page.close()
