"""Finding each student's notebook in files, folders and zips."""

import json
import zipfile

import pytest
from grading.class_files import notebook, saved, zipped

from sdofkit.grading import submissions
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
            patch.setattr(submissions, limit, 100)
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
