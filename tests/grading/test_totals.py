"""Typing marks into review.csv, saving it as a spreadsheet does, and adding up."""

import csv
import io
from dataclasses import replace

import pytest
from grading.class_files import by_name, rows

from sdofkit.cli import main
from sdofkit.coursework.answers import Answer
from sdofkit.coursework.hints import NO_HINT
from sdofkit.coursework.marking import Mark
from sdofkit.coursework.question import Question
from sdofkit.grading.ledger import unused_stem
from sdofkit.grading.marks_folder import add_marks, write_marks
from sdofkit.grading.results import Result
from sdofkit.grading.totals import write_totals

QUESTIONS = {"Q1": Question("Q1", 2), "4.10": Question("4.10", 4, hint="Look, and judge; fairly.")}
NAMES = ["Zoë O'Neil", "Zoë ONeil", "=1+1", "0042", "Иван", "Čapek"]
MARKS = ["1.5", "2", "0", "4", "0.25", "3"]
TOTALS = [3.5, 4, 2, 6, 2.25, 5]


def result(name):
    marks = [Mark("Q1", "right", 2), Mark("4.10", "to review")]
    answers = {"4.10": Answer("text", 'It "decays";\nslowly, too.' + "\0" * 3000)}
    return Result(name, "ok", marks, answers, [], [], [])


@pytest.fixture
def folder(tmp_path):
    write_marks(tmp_path, QUESTIONS, list(map(result, NAMES)))
    return tmp_path


def typed(folder, marks=MARKS):
    table = rows(folder / "review.csv")
    for row, mark in zip(table[1:], marks, strict=False):
        row[2] = mark
    return table


def save(folder, table, delimiter=",", encoding="utf-8-sig"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(table)
    (folder / "review.csv").write_bytes(text.getvalue().encode(encoding, "replace"))


def totals(folder):
    return [float(row["points"]) for row in by_name(folder / "totals.csv").values()]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "cp1251", "cp1250", "cp850", "mac_roman"]
)
@pytest.mark.parametrize(
    ("delimiter", "decimal"), [(",", "."), (",", ","), (";", ","), ("\t", ".")]
)
def test_totals_are_the_same_however_excel_saved_the_marks(folder, encoding, delimiter, decimal):
    automatic = (folder / "marks.csv").read_bytes()
    save(folder, typed(folder, [x.replace(".", decimal) for x in MARKS]), delimiter, encoding)
    assert write_totals(folder) == 0
    assert totals(folder) == TOTALS
    assert (folder / "marks.csv").read_bytes() == automatic


def test_names_and_ids_are_written_so_that_a_spreadsheet_leaves_them_alone(folder):
    marks = by_name(folder / "marks.csv")
    assert list(marks)[2:4] == ["'=1+1", "0042.ipynb"]
    assert list(marks["Иван"])[-2:] == ["Q1", "Q4.10"]


def test_rows_and_columns_may_be_sorted_added_and_padded(folder):
    header, *body = typed(folder)
    body[2][0], body[0][2], body[1][2] = "=1+1", "1.5E+00", "２．０"
    body.insert(0, ["Total", "", "10.75", "", "", "", ""])
    table = [["Week 1"], [], [*header[::-1], "Notes"], *(row[::-1] for row in body[::-1]), [""] * 8]
    save(folder, table)
    write_totals(folder)
    assert totals(folder) == TOTALS


def test_an_empty_mark_stays_to_review(folder, capsys):
    save(folder, typed(folder, MARKS[:4]))
    assert main(["total", str(folder)]) == 0
    assert "still to review: 2" in capsys.readouterr().out
    pending = [row["to_review"] for row in by_name(folder / "totals.csv").values()]
    assert pending == ["0", "0", "0", "0", "4", "4"]


def test_an_added_row_overrules_an_automatic_mark(folder):
    save(folder, [*typed(folder), ["0042", "q1", "0.5"]])
    write_totals(folder)
    assert totals(folder)[3] == 4.5


@pytest.mark.parametrize(
    ("row", "message"),
    [
        *((["Иван", "Q1", x], "give a number from 0 to 2") for x in ("3", "-1", "nan", "01. Mai")),
        (["Петр", "Q1", "1"], "'Петр' is not the name of one submission"),
        (["Иван", "Q2", "1"], "no question 'Q2'"),
        (["Иван", "Q4.10", "1"], "has another mark"),
        (
            ["Иван", "Q1", "1", "5", "2", "answer", "guide", "feedback/a.html", ""],
            "more cells than the header",
        ),
    ],
)
def test_a_bad_row_is_named_and_no_totals_are_written(folder, row, message):
    save(folder, [*typed(folder), row])
    with pytest.raises(ValueError, match=f"line 8: .*{message}"):
        write_totals(folder)
    assert not (folder / "totals.csv").exists()


def test_names_that_a_code_page_makes_alike_are_not_guessed_at(tmp_path):
    write_marks(tmp_path, QUESTIONS, [result("Иван"), result("Петр")])
    save(tmp_path, typed(tmp_path), encoding="cp1252")
    with pytest.raises(ValueError, match="save as CSV UTF-8"):
        write_totals(tmp_path)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("review.csv", b"PK\x03\x04\x14\0", "Save it as CSV"),
        ("review.csv", b"", "needs the columns"),
        ("grading.json", b"{", "no readable grading.json"),
        ("grading.json", b'{"format": 1, "submissions": 3}', "no readable grading.json"),
        ("grading.json", b'{"format": 3}', "newer sdofkit"),
    ],
)
def test_a_spoilt_file_is_named(folder, name, content, message):
    (folder / name).write_bytes(content)
    with pytest.raises(ValueError, match=message):
        write_totals(folder)


def test_every_page_has_a_file_of_its_own_inside_the_folder():
    taken = set()
    stems = [unused_stem(name, taken) for name in ("../a", "?a", "/A", "nul", "李" * 300)]
    assert stems == ["_a", "_a_2", "_A_3", "nul_2", "李" * 50]


def adjustment(name, kind, amount, reason):
    return [name, kind, amount, "", "", "", "", reason]


def test_bonuses_penalties_and_comments_reach_the_totals_and_the_pages(folder):
    table = typed(folder)
    table[5][7] = "Say <why>."
    table += [
        adjustment("Иван", "Bonus", "+2", "Found a misprint"),
        adjustment("0042", "penalty", "-10 %", "A day late"),
        adjustment("Čapek", "penalty", "50", "Copied"),
    ]
    save(folder, table)
    write_totals(folder)
    assert totals(folder) == [3.5, 4, 2, 5.4, 4.25, 0]
    page = (folder / "feedback/Иван.html").read_text(encoding="utf-8")
    for text in "4.25 of 6 points", "0.25 / 4", "Say &lt;why&gt;.", "+2</b> (Found a misprint)":
        assert text in page
    assert "-0.6</b> (-10 %: A day late)" in (folder / "feedback/0042.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("amount", "reason", "message"),
    [("2", "", "give the reason"), ("-2", "Why", "give points"), ("lots", "Why", "give points")],
)
def test_an_unclear_bonus_is_refused(folder, amount, reason, message):
    save(folder, [*typed(folder), adjustment("Иван", "bonus", amount, reason)])
    with pytest.raises(ValueError, match=message):
        write_totals(folder)


@pytest.mark.parametrize(("delimiter", "encoding"), [(",", "utf-8"), (";", "cp1251")])
def test_late_work_keeps_every_cell_of_a_sheet_that_was_rearranged(folder, delimiter, encoding):
    header, *body = typed(folder)
    table = [["Week 1"], ["Mine", *header[::-1]], *(["seen", *row[::-1]] for row in body)]
    save(folder, table, delimiter, encoding)
    add_marks(folder, [result("李")])
    *kept, added = rows(folder / "review.csv", delimiter)[2:]
    assert [row[0] for row in kept] == ["seen"] * 6 and added[-2:] == ["Q4.10", "李"]
    assert write_totals(folder) == 1
    assert totals(folder) == [*TOTALS, 2]


def test_a_resubmission_keeps_a_mark_for_as_long_as_the_answer_is_the_same(folder):
    save(folder, [*typed(folder), adjustment("Иван", "bonus", "1", "Neat")])
    rewritten = replace(result("Иван"), answers={"4.10": Answer("text", "Better.")}, digest="new")
    add_marks(folder, [rewritten, replace(result("Čapek"), digest="new")])
    assert write_totals(folder) == 1
    assert totals(folder) == [3.5, 4, 2, 6, 3, 5]
    marks = [row[:3] for row in rows(folder / "review.csv") if "Иван" in row[0]]
    assert marks == [
        ["Иван (earlier)", "Q4.10", "0.25"],
        ["Иван", "bonus", "1"],
        ["Иван", "Q4.10", ""],
    ]
    assert "decays" in (folder / "feedback/Иван_earlier_.html").read_text(encoding="utf-8")


def test_two_late_students_with_one_file_name_stay_two(folder):
    for id in "a1", "b2":
        add_marks(folder, [replace(result("hw"), student_id=id, digest=id)])
    assert list(by_name(folder / "marks.csv"))[-2:] == ["hw", "hw (2)"]


def test_a_gradebook_that_was_not_renewed_is_pointed_out(folder, capsys):
    (folder / "export.csv").write_text("Name,HW\nZoë ONeil,\n", encoding="utf-8")
    command = ["total", str(folder)]
    assert main(command) == 0
    assert main([*command, "--gradebook", str(folder / "export.csv"), "--column", "HW"]) == 0
    assert "earlier run" not in capsys.readouterr().out
    assert main(command) == 0
    assert "gradebook.csv is from an earlier run" in capsys.readouterr().out


def test_the_commonest_slip_is_one_that_has_a_name(tmp_path, capsys):
    reasons = dict(zip(NAMES, [NO_HINT, NO_HINT, "Check the sign."], strict=False))
    marks = {
        x: [Mark("Q1", "not yet", 0, why), Mark("4.10", "to review")] for x, why in reasons.items()
    }
    write_marks(tmp_path, QUESTIONS, [replace(result(x), marks=marks[x]) for x in marks])
    assert main(["total", str(tmp_path)]) == 0
    assert "commonest slip (1): Check the sign." in capsys.readouterr().out


def test_a_review_page_is_headed_as_its_rows_are(folder):
    assert "<h1>Q4.10: 6 to mark" in (folder / "review" / "Q4_10.html").read_text(encoding="utf-8")
