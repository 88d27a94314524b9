"""Distinct pictures that Chromium paints, for the tour's explorer."""

import shutil
import tempfile
import time
from pathlib import Path

import psutil
from course_files import NOTEBOOKS
from lab_pages import Lab, chromium, lab_server
from painting import behind_a_relay, drag_across, paintings, place_of, take_hold

from benchmarks.measuring import NOTES, Timing, row

TOUR = "1a_tour.ipynb"
DRAG_SECONDS = 2


def at_least(work, rate, target):
    row(f"{work}: the target over ours", (target, "a second"), (rate, "a second"), 1)


def measure(lab, setting):
    lab.open(TOUR)
    lab.command("notebook:run-all-cells")
    cell = lab.cell(place_of(TOUR, "sk.explore("))
    cell.locator("img.widget-image").wait_for()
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
    lab.page.close()


def run():
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        course = shutil.copytree(NOTEBOOKS, Path(folder, "course"))
        with lab_server(course, Path(folder, "home")) as server:
            measure(Lab(browser, server), "directly")
            with behind_a_relay(server, 0.15) as distant:
                measure(Lab(browser, distant), "150 ms away")
