"""What a student and an author see of a worksheet, and what the grader accepts from one."""

import json
from dataclasses import replace

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import sdofkit as sk
from sdofkit.coursework.answers import KINDS, Answer, read_answer
from sdofkit.coursework.formulas import OPERATIONS
from sdofkit.coursework.marking import mark
from sdofkit.coursework.question import Question, from_key, same_key, to_key
from sdofkit.symbols import k, m, t, u

units = sk.units
PERIOD = Question("Q1", 2, [read_answer(0.5)], tolerance=0.005)
KEY = to_key([PERIOD, Question("Q2", 3, hint="A secret guide.")])


def test_a_student_sees_at_once_how_each_answer_fares(request):
    sheet = sk.Worksheet(request.node.name)
    sheet.use_key(KEY)
    assert repr(sheet.answer("Q1", ...)) == "○ Q1: not answered."
    assert repr(sheet.answer("Q1", -0.5)) == "✗ Q1: not yet. Check the sign."
    assert repr(sheet.answer("Q1", 0.5)) == "✓ Q1: right."
    assert repr(sheet.summary()).splitlines() == [
        "✓ Q1: right.",
        "○ Q2: not answered.",
        "2 of 2 points checked here; a person marks 3 more.",
    ]
    with pytest.raises(ValueError, match="no question 'Q3'. Use one of Q1, Q2"):
        sheet.answer("Q3", 1)


def test_the_key_outlasts_running_the_first_cell_again(request):
    sk.Worksheet(request.node.name).use_key(KEY)
    assert sk.Worksheet(request.node.name).answer("Q1", 0.5).status == "right"


def test_without_a_key_an_answer_is_only_recorded():
    assert sk.Worksheet("no key").answer("Q1", 0.5).status == "recorded"


def test_a_symbols_name_stays_text_in_the_notebook():
    sheet = sk.Worksheet("no key")
    sheet.expect("Q", k)
    assert "&lt;script&gt;" in sheet.answer("Q", sp.Symbol("<script>"))._repr_html_()


def test_a_key_leaves_out_the_marking_guide():
    assert [question.hint for question in from_key(KEY)] == ["", ""]


def test_a_damaged_or_newer_key_says_so():
    with pytest.raises(ValueError, match="damaged"):
        from_key(KEY[:-12])
    with pytest.raises(ValueError, match="newer sdofkit"):
        from_key("3" + KEY[1:])


def test_keys_are_the_same_only_if_they_differ_by_rounding():
    def key(value):
        return to_key([replace(PERIOD, accepted=[read_answer(value)])])

    assert same_key(key(0.5), key(0.5 + 1e-15))
    assert not same_key(key(0.5), key(0.5 + 1e-7))


@pytest.mark.parametrize(
    ("value", "options", "message"),
    [
        (..., {}, "cannot be a reference"),
        (float("inf"), {}, "must be finite"),
        (3 / units.s, {}, "rad/s or Hz"),
        (3, {"unit_points": 1}, "unit_points needs"),
        (3, {"points": -1}, "zero or more"),
        (3, {"slips": {"Nearly.": 3.001}}, "within the tolerance"),
        (3, {"follows": 4}, "follows does not give"),
        (3 * units.kg, {"unit": "m"}, "cannot be given in m"),
        (k, {"unit": "m"}, "unit is for numbers"),
        (k, {"given": {k: 2 * m, m: k / 2}}, "by itself"),
        (t, {"over": (1, 0)}, "lower end first"),
    ],
)
def test_an_author_meets_a_flawed_question_first(value, options, message):
    with pytest.raises(ValueError, match=message):
        sk.Worksheet("no key").expect("Q", value, **options)


def test_an_id_must_be_plain_and_declared_before_it_is_followed():
    with pytest.raises(ValueError, match="no question id"):
        sk.Worksheet("no key").expect("=1+1", 2)
    with pytest.raises(ValueError, match="Declare question 'Q9'"):
        sk.Worksheet("no key").earlier("Q9")


MOTION = sp.Eq(m * u(t).diff(t, 2) + k * u(t), 0)
QUESTIONS = {
    "number": Question("number", 1, [read_answer(0.4321 * units.m)], 0.005),
    "formula": Question("formula", 1, [read_answer(sp.sqrt(k / m))], 0.005),
    "equation": Question("equation", 1, [read_answer(MOTION)], 0.005, unknowns=["t", "u", "u''"]),
}


def points(data):
    answer = Answer.from_data(json.loads(json.dumps(data)))
    return sum(mark(id, QUESTIONS, {id: answer}).points for id in QUESTIONS)


def test_an_answer_means_the_same_after_travelling_as_json():
    for value in 432.1 * units.mm, sp.sqrt(k / m), MOTION:
        assert points(read_answer(value).to_data()) == 1


@pytest.mark.parametrize(
    "data",
    [
        None,
        {"kind": "numbers"},
        {"kind": "numbers", "values": [float("nan")]},
        {"kind": "numbers", "values": [1], "unit": {"size": 1}},
        {"kind": "right", "points": 100},
        {"kind": "formula", "tree": "sqrt(k/m)"},
        {"kind": "formula", "tree": ["eval", "k"]},
        {"kind": "formula", "tree": ["Add"]},
        {"kind": "formula", "tree": ["Add", *[1.0] * 30_000]},
        {"kind": "equation", "tree": 0.0},
        {"kind": "figure", "png": '"><script>'},
    ],
    ids=range(11),
)
def test_made_up_data_earns_nothing(data):
    assert points(data) == 0


TREES = st.recursive(
    st.floats() | st.sampled_from(["t", "u", "u''", "x"]),
    lambda parts: st.builds(
        lambda name, operands: [name, *operands],
        st.sampled_from(sorted(OPERATIONS)),
        st.lists(parts, max_size=3),
    ),
    max_leaves=6,
)


@given(st.sampled_from(KINDS), TREES, st.none() | TREES)
def test_no_tree_upsets_the_marking(kind, tree, solved):
    assert points({"kind": kind, "tree": tree, "solved": solved}) == 0
