"""Imports point one way, heavy libraries load late, and the lists of dependencies agree."""

import ast
import os
import subprocess
import sys
import tomllib

import pytest
import yaml
from course_files import ROOT

import sdofkit as sk

MODEL = {"model", "loads", "stiffness", "symbols"}
MAY_IMPORT = {
    **dict.fromkeys((*sorted(MODEL), "symbolic", "numeric", "records", "coursework"), MODEL),
    "display": MODEL | {"symbolic", "numeric", "records"},
    "grading": MODEL | {"coursework"},
}


def imported(node):
    """Each module imported at run time, except within a result's own plot method."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        assert not node.level, "a relative import"
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    for child in ast.iter_child_nodes(node):
        plots = isinstance(child, ast.FunctionDef) and child.name.split("_")[0] == "plot"
        for_types = isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"
        for name in imported(child):
            if not ((plots or for_types) and name.startswith("sdofkit.display")):
                yield name


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_point_one_way(layer):
    package = ROOT / "sdofkit"
    paths = [*package.glob(f"{layer}/**/*.py"), *package.glob(f"{layer}.py")]
    assert paths
    for path in paths:
        names = imported(ast.parse(path.read_text(encoding="utf-8")))
        layers = {name.split(".")[1] for name in names if name.startswith("sdofkit.")}
        assert layers <= MAY_IMPORT[layer] | {layer}, path.name


def test_solving_with_numbers_loads_no_heavy_library():
    program = (
        "import sys, sdofkit as sk\n"
        "sk.solve(sk.Oscillator(1, 1), sk.loads.half_sine(1, 1)).peak()\n"
        "print({'sympy', 'matplotlib', 'ipywidgets', 'pint', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"


@pytest.mark.parametrize("name", sk.__all__)
def test_every_public_name_is_in_the_reference(name):
    assert getattr(sk, name)
    assert name in (ROOT / "docs/reference.md").read_text(encoding="utf-8")


def test_conda_binder_and_pip_list_the_same_packages():
    text = (ROOT / "environment.yml").read_text()
    assert (ROOT / "binder/environment.yml").read_text() == text
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = [requirement.replace("==", "=") for requirement in project["dependencies"]]
    assert yaml.safe_load(text)["dependencies"] == ["python=3.11", "pip", *wanted]
    assert os.access(ROOT / "binder/postBuild", os.X_OK)
    assert project["version"] == sk.__version__
