"""A student who works as on paper, and gives a number to any symbol's name in any exercise.

Such names are deleted after each exercise here. A cell that runs without a name cannot depend on
what a student left in it, so this one run stands for every number.
"""

import ast
import gc
import re
import warnings

import sympy as sp
from course_files import read, unfolded
from quiet_runs import run_cell
from sympy.core.function import UndefinedFunction

import sdofkit as sk
from sdofkit.coursework.formulas import names_in, spelling
from sdofkit.coursework.question import from_key
from sdofkit.grading.notebook_files import stored_key

SYMBOLIC = sp.Symbol | UndefinedFunction
NOTATION = {name for name, value in vars(sk.symbols).items() if isinstance(value, SYMBOLIC)}


def work_through(path):
    """What goes wrong, and how many explorers had their sliders moved."""
    warnings.simplefilter("error", UserWarning)
    notebook, faults, names, in_fold = read(path), [], {"__name__": "__main__"}, None
    key = stored_key(notebook)
    questions = {question.id: question for question in from_key(key)} if key else {}
    in_view = {cell.id for cell in unfolded(notebook.cells)}
    shown = []
    for index, cell in enumerate(notebook.cells):
        # A reader may skip a folded solution, so nothing outside may see what it defines.
        in_fold = None if cell.id in in_view else in_fold or dict(names)
        if cell.cell_type != "code":
            continue
        try:
            printed, value = run_cell(cell.source, in_fold or names)
        except Exception as error:
            return [*faults, f"cell {index}: {error!r}"], 0
        shown.append(value)
        if cell.execution_count and not _as_stored(cell, printed, value):
            faults.append(f"cell {index} does not give its stored output")
        asked = re.findall(r'sheet\.answer\(\s*"(.*?)"', cell.source)
        for id in asked:
            if missing := _symbols_of(questions[id]) - _symbols_made_by(cell.source, names):
                faults.append(f"cell {index} asks for a formula but does not make {missing}")
        if asked or "Your work here" in cell.source:
            _forget_symbols(names)
    _forget_symbols(names)
    warnings.simplefilter("error")
    explorers = [x for x in gc.get_objects() if type(x) is sk.Explorer]
    faults += [f"slider {name} changes nothing" for x in explorers for name in _idle_sliders(x)]
    return faults, len(explorers)


def _forget_symbols(names):
    for name in [x for x, value in names.items() if x in NOTATION or isinstance(value, SYMBOLIC)]:
        del names[name]


def _as_stored(cell, printed, value):
    results = [x.data["text/plain"] for x in cell.outputs if x.output_type == "execute_result"]
    is_typeset = type(value) is type(sk.show(1))
    return printed == "".join(x.get("text", "") for x in cell.outputs) and (
        not is_typeset or results == [repr(value)]
    )


def _symbols_of(question):
    tree = question.accepted[0].tree if question.accepted else None
    return set() if tree is None else {spelling(name).rstrip("'") for name in names_in(tree)}


def _symbols_made_by(source, names):
    made = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.alias):
            made.add(node.asname or node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            made.add(node.id)
    return {spelling(names[x].name) for x in made if isinstance(names.get(x), SYMBOLIC)}


def _idle_sliders(explorer):
    """Neither nbval nor nbclient sees an error in a slider's callback, so each is moved."""
    for name, slider in explorer.sliders.items():
        start, pictures = slider.value, {bytes(explorer.image.value)}
        for end in slider.min, slider.max:
            slider.value = slider.base**end if hasattr(slider, "base") else end
            pictures.add(bytes(explorer.image.value))
        slider.value = start
        if len(pictures) == 1:
            yield name
