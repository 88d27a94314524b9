"""Finding each student's notebook in files, folders and zips."""

import io
import json
import zipfile

import pytest
from grading.class_files import notebook, saved, zipped

from sdofkit.cli import main
from sdofkit.grading import archives
from sdofkit.grading.notebook_files import MAX_NOTEBOOK_BYTES, NotANotebook, TooLarge, parse
from sdofkit.grading.submissions import collect

ANN, BO = "Ann Lee_11_assignsubmission_file", "Bø Dahl_12_assignsubmission_file_"


def found(*paths):
    """Each submission's first cell, or what is wrong with it."""

    def content(submission):
        try:
            return submission.notebook().cells[0].source
        except NotANotebook as error:
            return str(error)

    return {x.name: content(x) for x in collect(paths, paths[0].parent / "marks")[0]}


def as_files(layout):
    return {name: notebook(source) for name, source in layout.items()}


def unpacked(folder, layout):
    return [saved(folder / name, data) for name, data in as_files(layout).items()]


MOODLE = {f"{ANN}/a.ipynb": "ann", f"{BO}/a.ipynb": "bo"}
NAMED = {"Ann Lee_11": "ann", "Bø Dahl_12": "bo"}
LAYOUTS = {
    "moodle": (MOODLE, NAMED),
    "wrapped": ({f"Course/Week 1/{name}": x for name, x in MOODLE.items()}, NAMED),
    "wrapped alone": ({f"Course/{ANN}/a.ipynb": "ann"}, {"Ann Lee_11": "ann"}),
    "flat moodle": ({f"{ANN}_a.ipynb": "ann", f"{ANN}_b.png": "", f"{BO}a.ipynb": "bo"}, NAMED),
    "online text": (MOODLE | {"Ann Lee_11_assignsubmission_onlinetext/text.html": ""}, NAMED),
    "clutter": (
        MOODLE
        | {f"{ANN}/.ipynb_checkpoints/a.ipynb": "", f"__MACOSX/{BO}/a.ipynb": "", ".DS_Store": ""},
        NAMED,
    ),
    "loose": ({"ann.IPYNB": "1", "bo.ipynb.txt": "2", "notes.txt": ""}, {"ann": "1", "bo": "2"}),
    "two versions": (
        {"ann/a.ipynb": "1", "ann/b.ipynb": "2", "bo/deep/a.ipynb": "3"},
        {"ann/a": "1", "ann/b": "2", "bo": "3"},
    ),
    "no notebook": (
        {"ann/a.pdf": "", "bo/a.ipynb": "bo"},
        {"ann": "only a.pdf was handed in", "bo": "bo"},
    ),
    "one name twice": ({"Ann/a.ipynb": "1", "ann.ipynb": "2"}, {"Ann": "1", "ann (2)": "2"}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_class_reads_the_same_from_a_folder_and_a_zip(tmp_path, layout):
    files, expected = LAYOUTS[layout]
    unpacked(tmp_path / "class", files)
    assert found(tmp_path / "class") == expected
    assert found(zipped(tmp_path / "class.zip", as_files(files))) == expected


def test_students_keep_their_names_when_a_shell_lists_their_files_or_folders(tmp_path):
    paths = unpacked(tmp_path, MOODLE)
    assert found(*paths) == found(*(path.parent for path in paths)) == NAMED
    paths = unpacked(tmp_path, {"ann/a.ipynb": "1", "bo/a.ipynb": "2"})
    expected = {"ann/a": "1", "bo/a": "2"}
    assert found(*paths, paths[0]) == found(*(path.parent for path in paths)) == expected


def test_what_is_passed_over_is_reported_and_earlier_feedback_is_no_student(tmp_path):
    unpacked(tmp_path / "class", {"ann.ipynb": "1", "bo.pdf": "", "marks/feedback/ann.html": ""})
    listed, ignored = collect([tmp_path / "class"], tmp_path / "class" / "marks")
    assert ([x.name for x in listed], ignored) == (["ann"], ["class/bo.pdf"])


def test_a_path_that_climbs_out_of_a_zip_is_only_a_name(tmp_path):
    files = as_files({"../../ann.ipynb": "1", "/bo/a.ipynb": "2", "cy\\a.ipynb": "3"})
    path = zipped(saved(tmp_path / "a" / "b" / "class.zip", b""), files)
    assert found(path) == {"ann": "1", "bo": "2", "cy": "3"}
    assert [x for x in tmp_path.rglob("*") if x.is_file()] == [path]


def test_a_damaged_or_oversized_member_costs_only_its_owner(tmp_path):
    files = as_files({"ann.ipynb": "fine", "bo.ipynb": "spoilt"})
    path = zipped(tmp_path / "class.zip", files, zipfile.ZIP_STORED)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("cy.ipynb", b" " * (MAX_NOTEBOOK_BYTES + 1), zipfile.ZIP_DEFLATED)
        archive.writestr("di.ipynb", notebook("x"), zipfile.ZIP_BZIP2)
    path.write_bytes(path.read_bytes().replace(b"spoilt", b"SPOILT"))
    assert found(path) == {
        "ann": "fine",
        "bo": "it cannot be read (BadZipFile)",
        "cy": "it is over 25 MiB; clear its outputs",
        "di": "it is compressed in an unusual way; unpack the zip first",
    }


def test_a_zip_past_its_limits_is_refused_unread(tmp_path, monkeypatch):
    many = zipped(tmp_path / "many.zip", {f"{n}.ipynb": b"" for n in range(10_001)})
    with pytest.raises(ValueError, match="10,000 files"):
        found(many)
    small = zipped(tmp_path / "small.zip", as_files(MOODLE))
    for limit in "MAX_ZIP_BYTES", "MAX_UNPACKED_BYTES":
        with monkeypatch.context() as patch:
            patch.setattr(archives, limit, 100)
            with pytest.raises(ValueError, match="past a zip's limits"):
                found(small)


def test_a_notebook_may_reach_the_limit_but_not_pass_it():
    largest = notebook("x").ljust(MAX_NOTEBOOK_BYTES)
    assert parse(largest).cells[0].source == "x"
    with pytest.raises(TooLarge):
        parse(largest + b" ")


def test_a_missing_empty_or_broken_class_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="does not exist"):
        found(tmp_path / "absent")
    with pytest.raises(ValueError, match="No notebook was found"):
        found(tmp_path)
    whole = zipped(tmp_path / "class.zip", as_files(MOODLE)).read_bytes()
    with pytest.raises(ValueError, match="not a whole zip"):
        found(saved(tmp_path / "class.zip", whole[:-30]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_notebook_reads_the_same_however_an_editor_saved_it(encoding):
    text = notebook("# Zoë\nx = 1").decode().replace("\n", "\r\n")
    assert parse(text.encode(encoding)).cells[0].source == "# Zoë\nx = 1"


@pytest.mark.parametrize(
    "content", [None, 3, "cells", [], {}, {"cells": [1]}, {"cells": [{"source": [1]}]}]
)
def test_other_json_is_no_notebook(content):
    with pytest.raises(NotANotebook, match="does not hold a notebook's cells"):
        parse(json.dumps(content).encode())


def test_endless_nesting_is_no_notebook():
    with pytest.raises(NotANotebook):
        parse(b"[" * 100_000)


def download(tmp_path, files):
    """Each student's name, notebook and remarks. A text stands for a notebook that holds it."""
    files = {name: notebook(x) if isinstance(x, str) else x for name, x in files.items()}
    path = zipped(tmp_path / "download.zip", files)
    remarks = {x.name: list(x.remarks) for x in collect([path], tmp_path / "marks")[0]}
    return {name: (content, *remarks[name]) for name, content in found(path).items()}


def inner_zip(files):
    return zipped(io.BytesIO(), as_files(files)).getvalue()


def test_every_student_of_a_canvas_download_is_one_submission(tmp_path):
    files = {
        "leeann_1001_5001_hw.ipynb": "ann",
        "leeann_1001_5002_scan_1_2_3.png": b"",
        "dahlbø_LATE_1002_5003_hw-1.ipynb": "bo",
        "cy_1003_5004_hw.pdf": b"%PDF",
        "di_1004_5005_hw.zip": inner_zip({"hw/work.ipynb": "di", "__MACOSX/hw/._work.ipynb": ""}),
        "ed_1005_5006_hw": "ed",
        "flo_1006_text.html": b"<p>",
        "gil_1007_5007_hw.zip": b"PK broken",
        "anon_aB3xZ_5008_hw.ipynb": "anon",
    }
    assert download(tmp_path, files) == {
        "leeann_1001": ("ann",),
        "dahlbø_1002": ("bo", "late"),
        "cy_1003": ("only hw.pdf was handed in",),
        "di_1004": ("di",),
        "ed_1005": ("ed",),
        "flo_1006": ("only flo_1006_text.html was handed in",),
        "gil_1007": ("only hw.zip was handed in",),
        "anon_aB3xZ": ("anon",),
    }
    with zipfile.ZipFile(tmp_path / "download.zip") as archive:
        archive.extractall(tmp_path / "subs")
    whole = found(tmp_path / "download.zip")
    assert found(tmp_path / "subs") == found(tmp_path / "subs" / "*") == whole


@pytest.mark.parametrize(
    "names",
    [("me_301_2026_ann", "me_301_2026_bo"), ("hw_1_4711_ann", "hw_1_4712_bo"), ("a_12", "b_12")],
)
def test_names_that_only_look_like_canvas_stay_two_students(tmp_path, names):
    assert list(download(tmp_path, {f"{name}.ipynb": name for name in names})) == list(names)


def test_the_later_blackboard_attempt_counts_and_a_receipt_tells_the_username(tmp_path):
    files = {
        "HW_1_al123_attempt_2026-10-01-10-52-33_z.ipynb": "first",
        "HW_1_al123_attempt_2026-10-02-09-00-00_hw.ipynb": "second",
        "HW_1_a_b_attempt_2026-10-01-11-00-00.txt": b"Name: Ann B (a_b)\nAssignment: HW_1",
        "HW_1_a_b_attempt_2026-10-01-11-00-00_hw.ipynb": "ab",
        "HW_1_a_b_attempt_2026-10-03-11-00-00_scan.pdf": b"",
    }
    assert download(tmp_path, files) == {
        "al123": ("second", "attempt 2 of 2 counts: the latest, 2026-10-02 09:00:00"),
        "a_b": ("ab", "attempt 1 of 2 counts: the latest with a notebook, 2026-10-01 11:00:00"),
    }


@pytest.mark.parametrize("joint", ["/", " - "])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Oct 9, 2026 905 PM", "Oct 10, 2026 1205 AM"),
        ("Oct 9, 2026 1159 AM", "Oct 9, 2026 105 PM"),
        ("Sep 30, 2026 1100 PM", "Oct 1, 2026 100 AM"),
        ("31 December 2026 2105", "1 January 2027 0900"),
    ],
)
def test_the_later_brightspace_attempt_counts(tmp_path, joint, first, second):
    files = {
        f"10001-500001 - Ann Lee-Roy - {first}{joint}hw.ipynb": "first",
        f"10001-500001 - Ann Lee-Roy - {second}{joint}hw.ipynb": "second",
        f"10002-500001 - Ann Lee-Roy - {first}{joint}hw.ipynb": "namesake",
        "index.html": b"",
    }
    got = download(tmp_path, files)
    assert {name: x[0] for name, x in got.items()} == {
        "Ann Lee-Roy_10001": "second",
        "Ann Lee-Roy_10002": "namesake",
    }
    assert got["Ann Lee-Roy_10001"][1].startswith("attempt 2 of 2 counts")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Søren Müller", "cp850"), ("Björn", "cp850"), ("能登 ソラ", "cp932"), ("Łódź", "utf-8")],
)
def test_a_name_in_a_zip_without_the_utf_8_flag_is_whole(tmp_path, name, encoding):
    raw = name.encode(encoding)
    path = zipped(tmp_path / "class.zip", as_files({"X" * len(raw) + ".ipynb": "1"}))
    path.write_bytes(path.read_bytes().replace(b"X" * len(raw), raw))
    (only,), _ = collect([path], tmp_path / "marks")
    assert (only.name, bool(only.remarks)) == (name, encoding != "utf-8")


def test_a_byte_that_is_half_a_letter_never_parts_a_name(tmp_path):
    raw = "許功a".encode("big5")
    assert b"\\" in raw
    path = zipped(tmp_path / "class.zip", as_files({"XXXXX.ipynb": "1"}))
    path.write_bytes(path.read_bytes().replace(b"XXXXX", raw))
    (only,), _ = collect([path], tmp_path / "marks")
    assert len(only.name) == 5 and "misspelt" in only.remarks[0]


def test_a_console_that_lacks_a_letter_does_not_end_the_run(tmp_path, monkeypatch):
    unpacked(tmp_path / "class", {"Łódź.pdf": "", "ann.ipynb": ""})
    console = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr("sys.stdout", console)
    solution = saved(tmp_path / "solution.ipynb", notebook("### END SOLUTION"))
    main(["grade", str(solution), str(tmp_path / "class"), "-o", str(tmp_path / "marks")])
    console.seek(0)
    assert "Passed over class/\\u0141ód\\u017a.pdf" in console.read()
