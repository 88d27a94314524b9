"""Filling one column of each course system's export."""

import csv
import io

import pytest
from grading.class_files import saved
from hypothesis import given, settings
from hypothesis import strategies as st

from sdofkit.grading.gradebook import filled
from sdofkit.grading.ledger import Entry, Total, Typed
from sdofkit.grading.senders import Sender


def total(sender, points, student_id=""):
    sender = sender if isinstance(sender, Sender) else Sender(name=sender)
    entry = Entry("ok", {"Q1": points}, "", sender, student_id)
    return Total(sender.name, entry, Typed(), {"Q1": 10})


def fill(tmp_path, text, column, totals, encoding="utf-8"):
    data, notes = filled(saved(tmp_path / "export.csv", text.encode(encoding)), column, totals, 10)
    return data.decode(encoding), "\n".join(notes)


# With {} where Ann's and Bo's marks go. Cy handed in nothing.
EXPORTS = {
    "Canvas": (
        "\ufeffStudent,ID,SIS User ID,SIS Login ID,Section,HW 1 (77),HW 10 (78),Current Score\n"
        ",,,,,Manual Posting,,\n    Points Possible,,,,,10.00,5.00,(read only)\n"
        '"Lee, Ann",11,00042,al1,A,{},4.00,80\n"Dahl, Bø",12,00043,bd2,A,{},EX,\n'
        '"Roy, Cy",13,00044,cr3,A,3.00,,\n',
        "HW 1",
        ["11", "12"],
    ),
    "Moodle": (
        '\ufeffIdentifier,"Full name",Status,Grade,"Maximum Grade","Last modified (grade)",Note\n'
        '"Participant 11","Ann Lee",Submitted,{},10.00,-,"two\nlines"\n'
        '"Participant 12","Bø Dahl",Submitted,{},10.00,-,\n"Participant 112","Cy Roy",No,,10.00,-,',
        "Grade",
        ["11", "12"],
    ),
    "Blackboard": (
        '\ufeff"Last Name"\t"First Name"\t"Username"\t"HW 1 [Total Pts: 10 Score] |4711"\r\n'
        '"Lee"\t"Ann"\t"al1"\t"{}"\r\n"Dahl"\t"Bø"\t"bd2"\t"{}"\r\n"Roy"\t"Cy"\t"cr3"\t""\r\n',
        "hw 1",
        ["al1", "BD2"],
    ),
    "Brightspace": (
        "OrgDefinedId,Username,Last Name,First Name,HW 1 Points Grade <Numeric MaxPoints:10>,"
        "End-of-Line Indicator\r\n#0042,#al1,Lee,Ann,{},#\r\n#0043,#bd2,Dahl,Bø,{},#\r\n"
        "#0044,#cr3,Roy,Cy,,#\r\n",
        "HW 1",
        ["901", "902"],
    ),
}
CANVAS, BRIGHTSPACE = EXPORTS["Canvas"][0], EXPORTS["Brightspace"][0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("system", EXPORTS)
def test_only_the_marks_change(tmp_path, system, encoding):
    text, column, (ann, bo) = EXPORTS[system]
    text = text.lstrip("\ufeff") if encoding == "cp1252" else text
    totals = [
        total(Sender(system, bo, "Bø Dahl", "bo"), 0),
        total(Sender(system, ann, "Ann Lee", "ann"), 7.5),
        total(Sender(system, "99", "Di Gone", "di"), 1),
    ]
    got, notes = fill(tmp_path, text.format("", "Needs Grading"), column, totals, encoding)
    assert got == text.format("7.5", "0")
    first, gone, absent = notes.splitlines()
    assert first.startswith("Filled in 2 of 3") and gone == "Not in the export: di."
    assert absent.startswith("No submission") and "Cy" in absent and ";" not in absent


def test_a_student_who_awaits_review_is_left_empty(tmp_path):
    got, notes = fill(tmp_path, CANVAS.format("", "2"), "HW 1", [total("bd2", None)])
    assert got == CANVAS.format("", "")
    assert "awaits review: bd2 (was 2)" in notes


def test_files_that_a_person_named_match_by_name_or_by_the_typed_id(tmp_path):
    totals = [total("ann_lee", 1), total("final version", 2, "43")]
    assert fill(tmp_path, CANVAS.format("", ""), "HW 1", totals)[0] == CANVAS.format(1, 2)


@pytest.mark.parametrize(
    ("totals", "note"),
    [
        ([total("Ann Lee", 1)], "Ann Lee may be Lee Ann (#0042) or Lee Ann (#0044)"),
        ([total("Bø Dahl", 1, "0042")], "Bø Dahl may be Lee Ann (#0042) or Dahl Bø"),
        ([total("a", 1, "0043"), total("b", 2, "bd2")], "b is one of several for Dahl Bø"),
    ],
)
def test_it_never_guesses_between_two_students(tmp_path, totals, note):
    text = BRIGHTSPACE.replace("Roy,Cy", "Lee,Ann").format("", "")
    got, notes = fill(tmp_path, text, "HW 1", totals)
    assert got == text and note in notes


def test_the_typed_id_tells_namesakes_apart(tmp_path):
    text = BRIGHTSPACE.replace("Roy,Cy", "Lee,Ann")
    got, _ = fill(tmp_path, text.format("", ""), "HW 1", [total("Ann Lee", 1, "0042")])
    assert got == text.format(1, "")


def test_decimal_commas_are_followed_and_another_maximum_is_told(tmp_path):
    text = "Student;ID;Section;HW (1)\nPoints Possible;;;20,00\nLee, Ann;11;A;{}\n"
    got, notes = fill(tmp_path, text.format(""), "HW", [total("Ann Lee", 7.5)])
    assert got == text.format("7,5") and "out of 20,00, but the marks are out of 10" in notes


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        (CANVAS, "HW", r"no column of marks called 'HW'. Choose: .*HW 1 \(77\); HW 10"),
        (CANVAS, "ID", "no column of marks"),
        (CANVAS.replace("HW 10", "HW 1"), "HW 1", "several columns"),
        ("PK\x03\x04", "HW", "no column of students"),
        ("Username,Section,HW\nal1,A", "HW", "cut short"),
    ],
)
def test_a_wrong_file_or_column_is_named(tmp_path, text, column, message):
    with pytest.raises(ValueError, match=message):
        fill(tmp_path, text, column, [total("al1", 1)])


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    st.lists(st.text('a0,;\t"\n é', max_size=6), min_size=4, max_size=4),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_other_cells_survive_whatever_they_hold(tmp_path_factory, cells, delimiter, quoting):
    def export(mark):
        text = io.StringIO()
        table = [["Username", "A", "HW", "B"], ["x", cells[0], "", cells[1]]]
        table.append(["al1", cells[2], mark, cells[3]])
        csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(table)
        return text.getvalue()

    assert fill(tmp_path_factory.getbasetemp(), export(""), "HW", [total("al1", 3)])[0] == export(
        "3"
    )


def test_an_export_that_went_through_pandas_still_matches(tmp_path):
    text = "ID,Student,HW （1）\n,Points Possible,10.0\n11.0,Ann,{}\n"
    got, notes = fill(tmp_path, text.format(""), "HW", [total(Sender("Canvas", "11"), 4)])
    assert got == text.format(4) and notes.startswith("Filled in 1 of 1")
