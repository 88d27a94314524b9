"""Neither nbval nor nbclient sees an error in a slider's callback, so every slider is moved."""

import copy
import json

import nbformat
import pytest
from course_files import LESSONS, SOLUTIONS, read, short_name, unfolded
from nbclient import NotebookClient

from sdofkit.grading.kernels import kernel_environment, kernel_manager

MOVE_EVERY_SLIDER = """
def _move_every_slider():
    import gc, json, warnings, sdofkit
    warnings.simplefilter("error")
    explorers = [x for x in gc.get_objects() if type(x) is sdofkit.Explorer]
    idle = []
    for explorer in explorers:
        for name, slider in explorer.sliders.items():
            start, pictures = slider.value, {bytes(explorer.image.value)}
            for end in slider.min, slider.max:
                slider.value = slider.base**end if hasattr(slider, "base") else end
                pictures.add(bytes(explorer.image.value))
            slider.value = start
            if len(pictures) == 1:
                idle.append(name)
    print(json.dumps({"explorers": len(explorers), "idle": idle}))
_move_every_slider()
"""


def stored_explorers(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return sum(x.get("data", {}).get("text/plain", "").startswith("<Explorer") for x in outputs)


@pytest.mark.parametrize(
    "path", [x for x in LESSONS + SOLUTIONS if stored_explorers(read(x))], ids=short_name
)
def test_every_slider_goes_to_both_ends_and_changes_the_picture(path, tmp_path):
    notebook = copy.deepcopy(read(path))
    # A reader who steps through a lesson never runs its folded solutions.
    notebook.cells = unfolded(notebook.cells)
    notebook.cells.append(nbformat.v4.new_code_cell(MOVE_EVERY_SLIDER))
    client = NotebookClient(notebook, kernel_manager(tmp_path), timeout=300)
    client.store_widget_state = False
    client.execute(cwd=str(tmp_path), env=kernel_environment(tmp_path), cleanup_kc=True)
    (output,) = notebook.cells[-1].outputs
    assert json.loads(output.text) == {"explorers": stored_explorers(read(path)), "idle": []}


@pytest.mark.parametrize("path", LESSONS, ids=short_name)
def test_every_lesson_has_an_explorer(path):
    assert stored_explorers(read(path))
