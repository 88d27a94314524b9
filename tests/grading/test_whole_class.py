"""A made-up class of 30, from release through a Canvas download to the gradebook."""

import base64
import csv
import io
import json
import re
from contextlib import redirect_stdout
from types import SimpleNamespace

import pytest
from grading.class_files import VARIED, by_name, notebook, photograph, rows, saved, tags, zipped

from sdofkit.cli import main
from sdofkit.coursework.variants import variant_of

SOLUTION = [*VARIED[:2], "stiffness = 50", *VARIED[2:]]
IDS = [f"00{n}" for n in range(1000, 1030)]
OMEGA, FORCE = ("omega = ...", "omega = (50 / mass) ** 0.5"), "    ...  # Your work here."
WORK = dict([OMEGA, (FORCE, "    return 50 * u"), ("comment = ...", 'comment = "It swings."')])
NOTES = "So $\\sqrt{2}h$ ![](attachment:page.jpg) <script>alert(1)</script>"
PLOT = "import matplotlib.pyplot as plt\nplt.plot([0, 1])\nplt.show()\ncomment = ..."


def sdofkit(*arguments):
    with redirect_stdout(io.StringIO()) as said:
        assert main(list(map(str, arguments))) == 0
    return said.getvalue()


def sat(copy, id, changes=None, then=None):
    """The copy with right work in it, but for `changes` to its text; `then` edits its cells."""
    raw = json.loads(copy)
    for cell in raw["cells"]:
        cell["source"] = "".join(cell["source"])
        for old, new in (WORK | {'student=""': f'student="{id}"'} | (changes or {})).items():
            cell["source"] = cell["source"].replace(old, new)
    if then:
        then(raw["cells"])
    return json.dumps(raw).encode()


def with_notes(cells):
    pasted = {"page.jpg": {"image/jpeg": base64.b64encode(photograph()).decode()}}
    cells.insert(-1, {"cell_type": "markdown", "source": NOTES, "attachments": pasted})


def id_of(variant, start):
    return next(f"x{n}" for n in range(start, 999) if variant_of(f"x{n}", 3) == variant)


def download(copy, old_copy):
    """By each student's number, their files. Those that are left out hand in right work."""
    again = f'sheet = sk.Worksheet("Tank", student="{id_of(1, 0)}", variants=3)\nomega = 9'
    unusual = {
        0: {"hw.ipynb": sat(copy, IDS[0], then=with_notes)},
        1: {"hw.ipynb": sat(copy, IDS[1], {"omega = ...": "omega = 50 / mass"})},
        2: {"hw.ipynb": sat(copy, IDS[2], {"omega = ...": "omega = 50 / mass"})},
        3: {"hw.ipynb": sat(copy, IDS[3], {FORCE: "    return 50"})},
        27: {"hw.ipynb": sat(copy, IDS[27], {FORCE: "    print(50 * u)"})},
        4: {"hw.ipynb": sat(copy, "")},
        5: {"hw.ipynb": sat(copy, "twin")},
        6: {"hw.ipynb": sat(copy, " TWIN")},
        7: {"hw.ipynb": sat(copy, IDS[7], {"omega = ...": again})},
        8: {"hw.ipynb": sat(copy, id_of(2, 0), {"omega = ...": "omega = 5"})},
        9: {"hw.ipynb": sat(copy, IDS[9], {"comment = ...": PLOT})},
        10: {"hw.ipynb": sat(copy, IDS[10], {"comment = ...": "# It sways.\ncomment = ..."})},
        11: {"hw.ipynb": sat(copy, IDS[11], then=lambda x: x[-1].update(cell_type="markdown"))},
        12: {"hw.ipynb": sat(old_copy, IDS[12], {"omega = ...": "omega = (72 / mass) ** 0.5"})},
        13: {"hw.ipynb": notebook('import sdofkit as sk\nsheet = sk.Worksheet("Other")')},
        14: {"hw": sat(copy, IDS[14])},
        15: {"hw.zip": zipped(io.BytesIO(), {"a/hw.ipynb": sat(copy, IDS[15])}).getvalue()},
        16: {"hw.ipynb": sat(copy, IDS[16]), "untouched.ipynb": copy},
        17: {"hw.ipynb": sat(copy, "", {'student=""': f'student="x" + "{id_of(2, 50)[1:]}"'})},
        18: {"hw.ipynb": copy},
        26: {"hw.ipynb": sat(copy, IDS[26], {"comment = ...": "comment = ..."}), "scan.pdf": b""},
        19: {"hw.ipynb": sat(copy, IDS[19], {"omega = ...": "omega = 1"})},
    } | {n: {"Łódź.pdf": b"%PDF"} for n in range(20, 26)}  # these cost no kernel
    return {
        f"student{chr(97 + n % 26)}_{100 + n}_{5000 + 2 * n + extra}_{name}": data
        for n in range(29)
        for extra, (name, data) in enumerate(
            unusual.get(n, {"hw.ipynb": sat(copy, IDS[n])}).items()
        )
    }


def number(name):
    return int(re.search(r"_(1\d\d)", name)[1]) - 100


def sheet(path):
    return {number(name): row for name, row in by_name(path).items()}


def type_marks(folder, marks, *more):
    table = rows(folder / "review.csv")
    for row in table[1:]:
        row[2] = row[2] or marks(number(row[0]), row[1])
    with (folder / "review.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([*table, *more])


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    home = tmp_path_factory.mktemp("term")
    folder, copies = home / "marks", []
    for stiffness in "72", "50":
        sources = (source.replace("50", stiffness) for source in SOLUTION)
        solution = saved(home / "solution.ipynb", notebook(*sources))
        sdofkit("release", solution, "-o", home / "copy.ipynb")
        copies.insert(0, (home / "copy.ipynb").read_bytes())
    files, options = download(*copies), ["-o", folder, "--timeout", 900]
    graded = sdofkit("grade", solution, zipped(home / "download.zip", files), *options)
    first = SimpleNamespace(marks=sheet(folder / "marks.csv"), review=rows(folder / "review.csv"))
    given = {"Q1": "2", "Q2": "3", "Q3": "4", "whole": "6"}
    type_marks(folder, lambda n, id: given[id])

    files["studentd_LATE_129_6000_hw.ipynb"] = sat(copies[0], IDS[29])
    files["studentt_119_5038_hw.ipynb"] = sat(copies[0], IDS[19])
    files["studentu_120_6001_hw.ipynb"] = sat(copies[0], IDS[20])
    files = {name: data for name, data in files.items() if number(name) in (0, 19, 20, 29)}
    late = sdofkit("grade", solution, zipped(home / "late.zip", files), *options, "--add")
    penalty = ["studentd_129", "penalty", "10%", "", "", "", "", "A day late"]
    type_marks(folder, lambda n, id: "5" * (n == 29), penalty)

    export = "Student,ID,SIS User ID,Section,Tank (9)\n    Points Possible,,,,10.00\n" + "".join(
        f'"Student, {n}",{100 + n},00{1000 + n},A,{{}}\n' for n in range(31)
    )
    path = saved(home / "export.csv", export.format(*[""] * 31).encode())
    totalled = sdofkit("total", folder, "--gradebook", path, "--column", "Tank")
    return SimpleNamespace(**locals())


def page(term, path):
    return (term.folder / path).read_text(encoding="utf-8")


def test_every_student_has_one_row_and_is_marked_by_their_own_numbers(term):
    marks = term.first.marks
    assert sorted(marks) == list(range(29))
    assert {marks[n]["variant"] for n in (0, 4, 14, 15, 16, 17, 26, 27, 28)} == {"0", "1", "2"}
    assert {marks[n]["points"] for n in (0, 4, 5, 14, 15, 16, 17, 26, 28)} == {"5"}
    assert (marks[27]["points"], marks[27]["Q2"]) == ("2", "")  # its function only prints
    assert (marks[0]["student_id"], marks[17]["variant"]) == ("001000", "2")
    assert (marks[3]["Q1"], marks[3]["Q2"]) == ("2", "0")  # right in the visible case only
    assert (marks[18]["points"], marks[18]["to_review"]) == ("0", "0")


STATUSES = {
    0: "ok",
    4: "ok (no id)",
    5: "ok (id shared with studentg_106)",
    7: "id changes between cells",
    8: "answers fit the default numbers",
    11: "answer cell is not code in cell 11",
    12: "other data than the solution",
    13: "another worksheet",
    16: "ok (2 notebooks: hw.ipynb counts)",
    20: "not a notebook",
}


def test_the_status_and_the_summary_name_each_fault(term):
    assert {n: term.first.marks[n]["status"] for n in STATUSES} == STATUSES
    for line in "29 graded, 11 with faults", "other data than the solution: 1", "id shared: 2":
        assert line in term.graded


def test_what_cannot_be_judged_gets_a_row(term):
    asked = {(number(row[0]), row[1]) for row in term.first.review[1:]}
    whole = {13, *range(20, 26)}
    assert asked == {(7, "Q1"), (8, "Q1"), (12, "Q1"), (27, "Q2")} | {
        (n, "whole" if n in whole else "Q3") for n in range(29) if n != 18
    }


def test_the_review_page_shows_the_guide_and_all_the_working(term):
    assert "Given (1), a right function returns 50." in page(term, "review/Q2.html")
    html = page(term, "review/Q3.html")
    head, *sections = html.split("<article>")
    work = {number(x.partition("</h2>")[0]): x for x in sections}
    assert "A secret guide." in head and "What does the mass do?" in head
    assert "msqrt" in dict(tags(work[0])) and "data:image/jpeg" in work[0]
    assert "data:image/png" in work[9] and "# It sways." in work[10] and "It swings." in work[11]
    assert "script" not in dict(tags(html))


def test_a_feedback_page_follows_the_picked_values_and_shows_the_final_marks(term):
    html = page(term, "feedback/studentr_117.html")
    mass = {"0": 2, "1": 8, "2": 32}
    shown = [x for x in mass.values() if f"mass = {x}." in html and f"<mn>{x}</mn>" in html]
    assert len(shown) == 1 and shown != [2]
    assert "9 of 10 points" in html and "secret" not in html
    assert "A day late" in page(term, "feedback/studentd_129.html")


def test_late_work_joins_the_class_and_no_typed_mark_is_lost(term):
    assert "3 graded" in term.late and "left as they are: 1" in term.late
    assert "New on the sheet: studentd_129." in term.late
    totals = sheet(term.folder / "totals.csv")
    assert sorted(totals) == list(range(30))
    assert (totals[19]["status"], totals[29]["status"]) == ("ok (resubmitted)", "ok (late)")
    assert ["studentu_120 (earlier)", "whole", "6"] in [
        x[:3] for x in rows(term.folder / "review.csv")
    ]


def test_the_gradebook_is_the_export_with_the_totals_in_it(term):
    points = dict.fromkeys(range(30), 9) | dict.fromkeys([13, *range(21, 26)], 6)
    points |= {1: 7, 2: 7, 3: 6, 18: 0, 20: "", 30: ""}
    assert page(term, "gradebook.csv") == term.export.format(*map(points.get, range(31)))
    for line in (
        "awaits review: studentu_120",
        "No submission, left as exported: Student, 30 (130).",
    ):
        assert line in term.totalled
    assert "Q1  mean  1.75 of 2 (24 marked); commonest slip (2): Take the root." in term.totalled
