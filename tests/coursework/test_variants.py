"""Each student's own numbers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sdofkit as sk
from sdofkit.coursework.answers import read_answer
from sdofkit.coursework.question import Question, to_key
from sdofkit.coursework.variants import choice_in, variant_of

MASSES = [1000, 1200, 1500, 1800]
ID_OF = {variant_of(f"s{n}", 4): f"s{n}" for n in range(40)}


def test_an_id_chooses_the_same_variant_on_every_machine_and_in_every_release():
    # The first 16 hexadecimal digits of SHA-256("abc"), from FIPS 180.
    assert variant_of("abc", 97) == 0xBA7816BF8F01CFEA % 97
    assert [choice_in(variant, "mass", 4) for variant in range(8)] == [0, 2, 3, 1, 1, 3, 2, 0]


@pytest.mark.parametrize("typed", ["AB123", " ab123\t", "\u200bAb123\u00a0", "ａｂ１２３"])
def test_an_id_is_the_same_however_it_is_typed(typed):
    assert variant_of(typed, 100) == variant_of("ab123", 100)


@pytest.mark.parametrize("blank", ["", "  ", None, ..., "..."])
def test_without_an_id_the_first_choices_are_picked_and_the_student_is_told(blank, capsys):
    sheet = sk.Worksheet("blank", student=blank, variants=8)
    assert sheet.pick("mass", MASSES) == 1000
    assert "No student id" in capsys.readouterr().out
    assert "No student id" in repr(sheet.summary())


@given(st.text(), st.integers(1, 12))
def test_every_choice_is_used_once_before_any_is_used_twice(name, count):
    chosen = [choice_in(variant, name, count) for variant in range(2 * count)]
    assert chosen[0] == 0
    assert sorted(chosen[:count]) == sorted(chosen[count:]) == list(range(count))


def test_a_class_is_spread_over_the_variants():
    counts = np.bincount([variant_of(20260000 + n, 8) for n in range(800)])
    assert counts.min() > 70 and counts.max() < 130


def test_one_key_checks_each_student_against_their_own_numbers():
    sheets = [sk.Worksheet("own", student=ID_OF[n], variants=4) for n in range(4)]
    masses = [sheet.pick("mass", np.array(MASSES)) for sheet in sheets]
    key = to_key(*([Question("Q", 1, [read_answer(x)], 0.005)] for x in masses))
    for sheet, own in zip(sheets, masses, strict=True):
        sheet.use_key(key)
        assert [x for x in MASSES if sheet.answer("Q", x).status == "right"] == [own]
    with pytest.raises(ValueError, match="variants=4"):
        sk.Worksheet("own", variants=5).use_key(key)


def test_an_id_that_changes_is_told_until_the_numbers_are_picked_again(capsys):
    sk.Worksheet("changing", student=ID_OF[1], variants=4).pick("mass", MASSES)
    sheet = sk.Worksheet("changing", student=ID_OF[2], variants=4)
    assert f"changed from {ID_OF[1]}" in capsys.readouterr().out
    sheet.expect("Q", 5)
    assert "id has changed" in sheet.answer("Q", 6).reason
    sheet.pick("mass", MASSES)
    assert "id has changed" not in sheet.answer("Q", 6).reason + repr(sheet.summary())
    with pytest.raises(AttributeError, match="where the worksheet is made"):
        sheet.student = "another"


def test_a_slip_that_some_choice_makes_right_or_meaningless_is_left_out():
    sheet = sk.Worksheet("slips", variants=4)
    count = sheet.pick("count", [2, 3])
    slips = {"Square it.": 2 * count, "Root?": (1 - count) ** 0.5, "Cube?": count**3}
    sheet.expect("Q", count**2, slips=slips)
    assert [sheet.answer("Q", x).reason for x in (4, 8)] == ["", "Cube?"]


@pytest.mark.parametrize("choices", [[], 5, "abc", {1, 2}])
def test_choices_must_be_in_an_order(choices):
    with pytest.raises(ValueError, match="as a list"):
        sk.Worksheet("bad").pick("mass", choices)


@pytest.mark.parametrize("variants", [0, 2.5, "8", 101])
def test_variants_are_counted(variants):
    with pytest.raises(ValueError, match="whole number"):
        sk.Worksheet("bad", variants=variants)
