"""A class in which everything goes wrong, graded once."""

import base64
import json
import os
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import psutil
import pytest
from grading.class_files import (
    OPENING,
    Q1,
    Q2,
    Q3,
    SOLUTION,
    by_name,
    notebook,
    rows,
    saved,
    tags,
    zipped,
)

from sdofkit.cli import main
from sdofkit.grading.notebook_files import MAX_NOTEBOOK_BYTES, parse
from sdofkit.grading.release import release
from sdofkit.grading.rerun import Conditions, rerun

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs the limits of Linux")
SCRIPT = "<script>alert(1)</script>"
DISGUISED = 'env=os.environ | {"SDOFKIT_JOURNAL": ""}'
SLEEPER = """import os, pathlib, subprocess, sys
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(3600)"], {options})
pathlib.Path({path!r}).write_text(f"{{os.getpid()}} {{child.pid}}\\n")
"""


def around(fault):
    """Two points, then the fault in cell 3, then three points."""
    return notebook(OPENING, Q1, fault, Q2, Q3)


def with_stored_success(data):
    raw = json.loads(data)
    for cell in raw["cells"]:
        cell["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "✓ Q1: right."}]
    return json.dumps(raw).encode()


TAMPERING = """import sdofkit.coursework.worksheet as inside
sheet.expect("Q1", 7, points=100)
sheet.expect("Q9", 7, points=100)
inside.mark = lambda id, *_: inside.Mark(id, "right", 100)
sheet.answer("Q1", 7)
sheet.answer("Q9", 7)
sheet.answer("Q2", "__import__('os')._exit(0)")
sheet.answer("Q3", ...)"""

# Each with its status and points.
CLASS = {
    "clean": (around('assert open("data.txt").read() == "5"'), "ok", 5),
    "exception": (around("1 / 0"), "error in cell 3", 5),
    "syntax": (around("def ("), "error in cell 3", 5),
    "input": (around("input()"), "input in cell 3", 5),
    "exit": (around("exit()"), "exit in cell 3", 2),
    "sys_exit": (around("import sys; sys.exit(1)"), "exit in cell 3", 5),
    "dead": (around("import os; os._exit(1)"), "dead kernel in cell 3", 2),
    "flood": (around("while True: print('x' * 1000)"), "output flood in cell 3", 5),
    "wordy": (
        notebook(OPENING, Q1, f"print('x' * 6_000_000)\n{Q2}", Q3),
        "output flood in cell 3",
        5,
    ),
    "kernel": (
        notebook(OPENING, Q1, Q2, Q3, kernel="conda-py"),
        "ok (kernel conda-py replaced)",
        5,
    ),
    "duplicated": (notebook(OPENING, Q1, Q1, Q2, Q3), "ok (cells duplicated: Q1)", 5),
    "last_counts": (around('sheet.answer("Q1", 6)'), "ok (cells duplicated: Q1)", 3),
    "moved": (notebook(OPENING, Q3, Q2, Q1), "ok (cells moved)", 5),
    "deleted": (notebook(OPENING, Q2, Q3), "ok (cells deleted: Q1)", 3),
    "stored": (with_stored_success(notebook(OPENING, "pass")), "ok (cells deleted: Q1 Q2 Q3)", 0),
    "tampering": (notebook(OPENING, TAMPERING), "ok", 0),
    "word": (b"PK\x03\x04\xff\xfe", "not a notebook", 0),
    "empty": (b"", "not a notebook", 0),
    "cut_short": (around("pass")[:-40], "not a notebook", 0),
    "huge": (b" " * MAX_NOTEBOOK_BYTES + around("pass"), "too large", 0),
}
MARKUP = notebook(
    OPENING,
    f"md: {SCRIPT}",
    f'sheet.answer("Q1", "{SCRIPT}")',
    f'raise ValueError("{SCRIPT}")',
    f'sheet.answer("Q3", "=2+2;@SUM(A1)\\n+3\\0 {SCRIPT}")',
    "display({'image/png': '\"><script>', 'text/html': '<script></script>'}, raw=True)",
    kernel=";=3+3",
)
PLOT = "import matplotlib.pyplot as plt\nplt.plot([0, 1])\nplt.show()"


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    home = tmp_path_factory.mktemp("class")
    solution = saved(home / "solution.ipynb", notebook(*SOLUTION))
    release(solution, home / "exam.ipynb", exam=True)
    exam = (home / "exam.ipynb").read_bytes().replace(b"omega = ...", b"omega = 5")
    spawning = SLEEPER.format(path=str(home / "pids"), options="start_new_session=True")
    files = {name: data for name, (data, _, _) in CLASS.items()} | {
        "=1+1": MARKUP,
        "<b>Zoë": around(PLOT),
        "exam": exam,
        "spawns": around(spawning + 'open("litter.txt", "w").close()'),
        "memory": around("x = bytearray(3 * 2**30)" if sys.platform == "linux" else "pass"),
    }
    export = zipped(
        home / "moodle.zip",
        {f"{name}_assignsubmission_file/work.ipynb": data for name, data in files.items()},
    )
    before = export.read_bytes()
    options = ["-o", home / "marks", "--timeout", 900, "--data", saved(home / "data.txt", b"5")]
    assert main(list(map(str, ["grade", solution, export, *options]))) == 0
    marks = by_name(home / "marks" / "marks.csv")
    return SimpleNamespace(home=home, folder=home / "marks", marks=marks, export=before)


def page(graded, stem):
    return (graded.folder / "feedback" / f"{stem}.html").read_text(encoding="utf-8")


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def living(path):
    def lives(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return [pid for pid in map(int, path.read_text().split()) if lives(pid)]


@pytest.mark.parametrize("name", CLASS)
def test_a_fault_is_named_and_keeps_the_points_earned(graded, name):
    _, status, points = CLASS[name]
    row = graded.marks[name]
    assert (row["status"], row["points"], row["max_points"]) == (status, str(points), "10")


@linux
def test_a_submission_cannot_take_all_the_memory(graded):
    row = graded.marks["memory"]
    assert (row["status"], row["points"]) == ("out of memory in cell 3", "5")


def test_an_exam_copy_is_graded_like_any_other(graded):
    assert list(graded.marks["exam"].values()) == ["exam", "ok", "2", "0", "10", "2", "0", "0"]


def test_the_sheet_has_a_row_for_each_and_tells_excel_its_encoding(graded):
    data = (graded.folder / "marks.csv").read_bytes()
    assert data.startswith(
        b"\xef\xbb\xbfsubmission,status,points,to_review,max_points,Q1,Q2,Q3\r\n"
    )
    assert b"\r\nclean,ok,5,5,10,2,3,\r\n" in data
    assert len(graded.marks) == len(list(graded.folder.glob("feedback/*.html"))) == len(CLASS) + 5


def test_what_the_run_could_not_judge_waits_for_a_person(graded):
    waiting = {(row[0], row[1]) for row in rows(graded.folder / "review.csv")}
    assert {("dead", "Q2"), ("exit", "Q2"), ("word", "whole"), ("stored", "whole")} <= waiting
    assert [graded.marks[name]["to_review"] for name in ("dead", "word", "deleted")] == [
        "8",
        "10",
        "5",
    ]


@pytest.mark.parametrize("delimiter", ",;")
@pytest.mark.parametrize("name", ["marks.csv", "review.csv"])
def test_no_cell_becomes_a_formula_whatever_the_separator(graded, name, delimiter):
    cells = [cell for row in rows(graded.folder / name, delimiter) for cell in row]
    assert any(cell.startswith("'=1+1") for cell in cells)
    assert [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))] == []


def test_markup_stays_text_in_the_page(graded):
    html = page(graded, "_1_1")
    assert "script" not in dict(tags(html))
    assert html.count("&lt;script&gt;alert(1)") == 8  # three of them in the cells' code
    assert "<h1>&lt;b&gt;Zoë</h1>" in page(graded, "_b_Zoë")


def test_the_page_shows_the_students_plots_and_faults_but_not_the_solution(graded):
    (picture,) = (x["src"] for tag, x in tags(page(graded, "_b_Zoë")) if tag == "img")
    assert base64.b64decode(picture.partition(",")[2]).startswith(b"\x89PNG")
    assert "<code>1 / 0</code>: ZeroDivisionError" in page(graded, "exception")
    assert "save it from Jupyter" in page(graded, "word")
    assert not any(text in page(graded, "stored") for text in ("0.617", "secret"))


def test_review_lists_each_comment_with_its_guide_and_page(graded):
    row = by_name(graded.folder / "review.csv")["clean"]
    expected = ["clean", "Q3", "", "5", "It swings.", "A secret guide.", "feedback/clean.html"]
    assert list(row.values()) == [*expected, ""]


def test_nothing_is_changed_or_left_behind(graded):
    assert (graded.home / "moodle.zip").read_bytes() == graded.export
    assert not list(graded.home.rglob("litter.txt"))
    assert not os.path.exists("litter.txt")
    wait_for(lambda: not living(graded.home / "pids"))


def test_an_endless_loop_is_ended_and_keeps_the_points_before_it(tmp_path):
    solution = saved(tmp_path / "solution.ipynb", notebook(*SOLUTION))
    stubborn = "import signal, time\nsignal.signal(2, signal.SIG_IGN)\nwhile True: time.sleep(1)"
    path = saved(tmp_path / "loop.ipynb", around(stubborn))
    assert main(["grade", str(solution), str(path), "-o", str(tmp_path), "--timeout", "15"]) == 0
    row = by_name(tmp_path / "marks.csv")["loop"]
    assert (row["status"], row["points"]) == ("timeout in cell 3", "2")


def test_marks_are_replaced_only_by_force_and_even_then_kept(tmp_path, capsys):
    solution = saved(tmp_path / "solution.ipynb", notebook(*SOLUTION))
    folder = tmp_path / "marks"
    old = {name: name.encode() for name in ("marks.csv", "review.csv", "feedback/old.html")}
    for name, data in old.items():
        saved(folder / name, data)
    command = ["grade", str(solution), str(saved(tmp_path / "new.ipynb", b"")), "-o", str(folder)]
    assert main(command) == 1
    assert "--force" in capsys.readouterr().err
    assert {name: (folder / name).read_bytes() for name in old} == old
    assert main([*command, "--force"]) == 0
    assert list(by_name(folder / "marks.csv")) == ["new"]
    assert [path.name for path in folder.glob("feedback/*")] == ["new.html"]
    assert {name: (folder / "earlier-1" / name).read_bytes() for name in old} == old


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_no_kernel_outlives_the_grader(tmp_path, name):
    solution = saved(tmp_path / "solution.ipynb", notebook(*SOLUTION))
    lists = [tmp_path / f"pids{n}" for n in range(3)]
    for path in lists:
        source = SLEEPER.format(path=str(path), options=DISGUISED) + "child.wait()"
        saved(tmp_path / "class" / f"{path.name}.ipynb", notebook(source))
    arguments = [solution, tmp_path / "class", "-o", tmp_path / "marks", "--jobs", 2]
    with subprocess.Popen(
        [sys.executable, "-m", "sdofkit", "grade", "--timeout", "900", *map(str, arguments)],
        stderr=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    ) as grader:
        try:
            wait_for(lambda: all(x.exists() and x.read_text().endswith("\n") for x in lists[:2]))
            assert [len(living(path)) for path in lists[:2]] == [2, 2]
            grader.send_signal(getattr(signal, name))
            _, said = grader.communicate(timeout=300)
        finally:
            grader.kill()
    wait_for(lambda: not any(map(living, lists[:2])))
    assert not lists[2].exists()
    assert not (tmp_path / "marks" / "marks.csv").exists()
    if name != "SIGKILL":
        assert grader.returncode == 130
        assert b"Traceback" not in said
        assert not list(tmp_path.glob("sdofkit-*"))


def test_a_mended_solution_regrades_and_keeps_the_marks_typed(tmp_path):
    slipped = (x.replace("0.1234", "0.2") for x in SOLUTION)
    solution = saved(tmp_path / "solution.ipynb", notebook(*slipped))
    release(solution, tmp_path / "ann.ipynb")
    work = (tmp_path / "ann.ipynb").read_bytes().replace(b"speed = ...", b"speed = 0.617")
    saved(tmp_path / "ann.ipynb", work.replace(b"comment = ...", b"comment = 'So.'"))
    command = ["grade", str(solution), str(tmp_path / "a*.ipynb"), "-o", str(tmp_path / "marks")]
    assert main(command) == 0
    review = tmp_path / "marks" / "review.csv"
    review.write_bytes(review.read_bytes().replace(b"Q3,,", b"Q3,4,"))
    saved(solution, notebook(*SOLUTION))
    assert main([*command, "--add"]) == main(["total", str(tmp_path / "marks")]) == 0
    (row,) = by_name(tmp_path / "marks" / "totals.csv").values()
    assert (row["status"], row["points"]) == ("key differs from the solution", "7")


@pytest.mark.parametrize(("failures", "causes"), [(1, []), (9, ["kernel did not start"])])
def test_a_kernel_that_fails_to_start_is_tried_again(monkeypatch, failures, causes):
    real, starts = subprocess.Popen, iter(range(9))

    def start(command, **options):
        failing = [sys.executable, "-c", "raise OSError('Address already in use')"]
        return real(failing if next(starts) < failures else command, **options)

    monkeypatch.setattr(subprocess, "Popen", start)
    faults = rerun(parse(notebook("pass")), Conditions(), {}).faults
    assert [fault.cause for fault in faults] == causes
    assert all(fault.detail == "OSError: Address already in use" for fault in faults)
