"""A small assignment that runs in about a second, and the files that a class might hand in."""

import csv
import io
import json
import zipfile
from html.parser import HTMLParser

from PIL import Image

OPENING = 'import sdofkit as sk\n\nsheet = sk.Worksheet("Small")'
SOLUTION = [
    "md: # A spring\nA mass of 2 hangs on a spring of stiffness 50.",
    OPENING,
    "md: Find the frequency.\n### BEGIN SOLUTION\nTake the secret root.\n### END SOLUTION",
    """omega = ...
### BEGIN SOLUTION
omega = (50 / 2) ** 0.5
sheet.expect("Q1", omega, points=2, hint="A secret hint.")
### END SOLUTION
sheet.answer("Q1", omega)""",
    """speed = ...
### BEGIN SOLUTION
speed = 0.1234 * omega
sheet.expect("Q2", speed, points=3)
### END SOLUTION
sheet.answer("Q2", speed)""",
    """comment = ...
### BEGIN SOLUTION
comment = "A secret comment."
sheet.expect_review("Q3", points=5, guide="A secret guide.")
### END SOLUTION
sheet.answer("Q3", comment)""",
]
Q1, Q2 = 'sheet.answer("Q1", 5)', 'sheet.answer("Q2", 0.617)'
Q3 = 'sheet.answer("Q3", "It swings.")'
VARIED = [
    "md: # A tank\n<!-- ### BEGIN SELF CHECK -->\nEach cell tells you at once how you did.\n"
    "<!-- ### END SELF CHECK -->\nGood luck.",
    'import sdofkit as sk\n\nsheet = sk.Worksheet("Tank", student="", variants=3)',
    """from IPython.display import Markdown
mass = sheet.pick("mass", [2, 8, 32])
Markdown(f"The mass is $m = {mass}$ kg, and the stiffness is 50 N/m.")""",
    "md: Find $\\omega_n$.",
    """omega = ...
### BEGIN SOLUTION
omega = (50 / mass) ** 0.5
sheet.expect("Q1", omega, points=2, slips={"Take the root.": 50 / mass})
### END SOLUTION
sheet.answer("Q1", omega)""",
    "md: Write the spring's force as a function.",
    """def force(u):
    ### BEGIN SOLUTION
    return mass * omega**2 * u
    ### END SOLUTION
### BEGIN HIDDEN TESTS
sheet.expect_function("Q2", force, cases=[(1,)], hidden_cases=[(0.4321,)], points=3)
### END HIDDEN TESTS
sheet.answer("Q2", force)""",
    "md: What does the mass do?",
    SOLUTION[-1],
]


def notebook(*sources, kernel="python3"):
    """A notebook file's bytes. A source that starts with "md: " is Markdown."""
    cells = [
        {"cell_type": "markdown", "source": source[4:]}
        if source.startswith("md: ")
        else {"cell_type": "code", "source": source, "outputs": [], "execution_count": None}
        for source in sources
    ]
    whole = {
        "cells": [cell | {"id": f"c{n}", "metadata": {}} for n, cell in enumerate(cells)],
        "metadata": {"kernelspec": {"name": kernel, "display_name": kernel}},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(whole, ensure_ascii=False, indent=1).encode()


def saved(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


def zipped(path, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def rows(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def by_name(path):
    header, *body = rows(path)
    return {row[0]: dict(zip(header, row, strict=True)) for row in body}


def tags(html):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def photograph(size=(60, 40), orientation=1):
    file, exif = io.BytesIO(), Image.Exif()
    exif[0x0112] = orientation
    Image.new("RGB", size, "tan").save(file, "jpeg", exif=exif)
    return file.getvalue()
