"""The course's notebooks and their stored outputs, which nbval proves to be computed."""

import re
from decimal import Decimal
from functools import cache
from pathlib import Path

import nbformat

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = ROOT / "notebooks"
LESSONS = sorted(NOTEBOOKS.glob("[1-9]*.ipynb"))
PRACTICE = sorted(NOTEBOOKS.glob("practice/*.ipynb"))
ASSIGNMENTS = sorted(NOTEBOOKS.glob("assignments/*.ipynb"))
SOLUTIONS = sorted(NOTEBOOKS.glob("solutions/*.ipynb"))
EVERY_NOTEBOOK = sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("[!.]*/*.ipynb")])
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?")


def short_name(path):
    return path.relative_to(NOTEBOOKS).with_suffix("").as_posix()


@cache
def read(path):
    return nbformat.read(path, as_version=4)


def prose(path):
    return "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")


def headings(path):
    return re.findall(r"^#+ (.*)", prose(path), re.MULTILINE)


def anchor(heading):
    """As JupyterLab names it."""
    return heading.replace(" ", "-")


def links(path):
    without_maths = re.sub(r"\$\$.*?\$\$|\$.*?\$|`.*?`", "", prose(path), flags=re.DOTALL)
    return re.findall(r"\]\((?!https?:)(\S+?)\)", without_maths)


def unfolded(cells):
    kept, folded = [], False
    for cell in cells:
        if cell.cell_type == "markdown" and re.match(r"#{1,4} ", cell.source):
            folded = cell.metadata.get("jp-MarkdownHeadingCollapsed", False)
        if not folded:
            kept.append(cell)
    return kept


def output_lines(name):
    (path,) = (path for path in LESSONS + PRACTICE + SOLUTIONS if path.name.startswith(name))
    outputs = [output for cell in read(path).cells for output in cell.get("outputs", [])]
    texts = [x.get("text") or x.get("data", {}).get("text/plain", "") for x in outputs]
    return "\n".join(texts).splitlines()


def assert_shown(name, label, *expected):
    """A line of output holds `label` and, in order, each value to within its last digit."""

    def holds(line):
        numbers = (Decimal(text.replace(",", "")) for text in NUMBER.findall(line))
        return all(
            any(abs(x - wanted) <= Decimal(1).scaleb(wanted.as_tuple().exponent) for x in numbers)
            for wanted in (Decimal(text.replace(",", "")) for text in expected)
        )

    lines = [line for line in output_lines(name) if label in line]
    assert any(map(holds, lines)), f"{name}: no {expected} in the lines with {label!r}: {lines}"
