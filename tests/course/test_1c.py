import ast
import builtins
import math
import re

import numpy as np
import pytest
import sympy as sp
from course_files import (
    LESSONS,
    NOTEBOOKS,
    PRACTICE,
    assert_shown,
    output_lines,
    prose,
    read,
    short_name,
)

import sdofkit as sk
from sdofkit.grading.notebook_files import stored_key
from sdofkit.symbols import k, m, omega_n, t, v_0

PRIMER = NOTEBOOKS / "1c_python_primer.ipynb"
CELLS = [cell.source for cell in read(PRIMER).cells if cell.cell_type == "code"]


@pytest.fixture
def sheet():
    sheet = sk.Worksheet(__name__)
    sheet.use_key(stored_key(read(PRIMER)))
    return sheet


@pytest.fixture
def names():
    names = {"np": np}
    exec(next(source for source in CELLS if "def natural_period" in source), names)
    return names


def test_the_traceback_in_the_text_is_that_of_the_function_in_the_lesson(names):
    with pytest.raises(ZeroDivisionError) as error:
        names["natural_period"](800, 0)
    assert f"ZeroDivisionError: {error.value}" in prose(PRIMER)
    listed = re.findall(r"^(?:---->| {5}) \d (.*)", prose(PRIMER), re.MULTILINE)[1:]
    assert len(listed) == 3 and any("\n".join(listed) in source for source in CELLS)


def test_the_lines_to_be_mended_raise_errors_that_the_table_explains(names):
    lines = next(source for source in CELLS if source.startswith("# print(")).splitlines()
    for line, error in zip(lines, [NameError, TypeError, TypeError, SyntaxError], strict=True):
        with pytest.raises(error):
            exec(line.removeprefix("# "), names)
        assert f"| `{error.__name__}` |" in prose(PRIMER)


def test_a_number_in_place_of_a_symbol_changes_new_formulas_only():
    assert repr(sk.show((r"\text{made after}", m / 5))) in output_lines("1c")
    assert repr(sk.show((r"\text{made before}", 2 * sp.pi * sp.sqrt(m / k)))) in output_lines("1c")


def test_the_lamp_has_the_frequency_of_a_cantilever():
    lamp = sk.Oscillator(40, sk.stiffness.column(200e9, 2e-6, 6, "cantilever"))
    assert_shown("1c", "Answer to Exercise 1", f"{lamp.frequency_hz:.5f}")


def test_the_loop_counts_the_swings_that_logarithms_give():
    assert_shown("1c", "swings the amplitude", str(math.ceil(math.log(1 / 20, 0.8))))


def test_functions_and_curves_written_another_way_are_right(sheet):
    def peak_sway(force, column_stiffness, columns=4):
        return force / column_stiffness / columns * 2000

    time = np.linspace(0, 1.5, 100)
    force = sk.solve(sk.Oscillator(1250, 80_000), sk.loads.step(1600), time).spring_force
    nudged = sk.derive(sk.Oscillator(m, m * omega_n**2), v0=v_0).displacement
    answers = {
        2: peak_sway,
        3: lambda springs: sk.stiffness.series(*springs),
        4: (time, force / 1000),
        5: nudged,
    }
    for number, answer in answers.items():
        assert sheet.answer(f"Exercise {number}", answer).status == "right"
    assert sheet.answer("Exercise 3", sum).status != "right"
    assert sheet.answer("Exercise 5", nudged.diff(t)).status != "right"


def visible_nodes(path):
    for cell in read(path).cells:
        if cell.cell_type == "code" and not cell.metadata.get("jupyter", {}).get("source_hidden"):
            yield from ast.walk(ast.parse(cell.source))


def library_names(text):
    return set(re.findall(r"\b(?:sp|np)\.\w+", text))


def moves(path):
    """Kinds of syntax, built-in functions, NumPy's and SymPy's names, and a formula's methods."""
    found = set()
    for node in visible_nodes(path):
        found.add(type(node).__name__.lower())
        if isinstance(node, ast.Name) and hasattr(builtins, node.id):
            found.add(node.id)
        if isinstance(node, ast.Attribute):
            found |= library_names(ast.unparse(node))
            if hasattr(sp.Expr, node.attr) and ast.unparse(node.value) not in ("sp", "np"):
                found.add(f".{node.attr}")
    return found - {"withitem"}


@pytest.mark.parametrize("path", LESSONS + PRACTICE, ids=short_name)
def test_visible_code_uses_only_what_the_primer_teaches(path):
    """A notebook may explain a keyword or a NumPy name of its own, but nothing of SymPy's."""
    new = moves(path) - moves(PRIMER) - library_names(prose(PRIMER))
    new -= set(re.findall(r"\.\w+", prose(PRIMER)))
    page = prose(path)
    explained = {x for x in library_names(page) if x.startswith("np.")}
    assert new - explained - set(re.findall(r"`(\w+)`", page)) == set()


def test_the_table_of_formats_prints_what_it_says():
    rows = re.findall(r"^\| `({x:.*?})` \| `(.*?)` \|", prose(PRIMER), re.MULTILINE)
    assert rows and [code.format(x=1234.5).strip() for code, _ in rows] == [x for _, x in rows]
