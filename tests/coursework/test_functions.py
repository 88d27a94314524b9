"""Questions whose answer is the student's own function."""

import json
import math
import os
import sys
import time

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import sdofkit as sk
from sdofkit import solve as renamed
from sdofkit.coursework import journal
from sdofkit.coursework.answers import Answer
from sdofkit.coursework.cases import packed, unpacked
from sdofkit.coursework.marking import mark
from sdofkit.coursework.question import Question, from_key, to_key

TIMES = np.linspace(0, 3, 31)
CASES = {"cases": [(2.0, TIMES), (5, TIMES[:8])], "hidden_cases": [(7.125, TIMES)]}


def swing(omega, times):
    return np.cos(omega * times), -omega * np.sin(omega * times)


def marked(function, reference=swing, **options):
    sheet = sk.Worksheet("functions")
    sheet.expect_function("Q", reference, **(CASES | options), points=3)
    return sheet.answer("Q", function)


def by_loop(omega, times):
    print("debugging")
    return [[math.cos(omega * t) for t in times], [-omega * math.sin(omega * t) for t in times]]


@pytest.mark.parametrize("function", [swing, by_loop, lambda *x: np.array(swing(*x))])
def test_a_right_function_is_right_in_any_container(function, capsys):
    assert (marked(function).status, marked(function).points) == ("right", 3)
    assert not capsys.readouterr().out


@pytest.mark.parametrize(
    ("function", "reference", "case"),
    [
        (lambda x: sp.sqrt(x), math.sqrt, (2,)),
        (lambda x: [x, 1e6 * x], lambda x: (x, 1e6 * x), (2,)),
        (lambda x: x.to("cm"), lambda x: x, (2 * sk.units.m,)),
        (lambda r: 1 / complex(1, r), lambda r: (1 - 1j * r) / (1 + r * r), (2,)),
        (lambda x: "Stable ", lambda x: "stable", ([1, 2],)),
        (lambda x: np.sin(x) > 0, lambda x: True, (1,)),
        (lambda x: 0, lambda x: 0.0 * x, (1,)),
        (lambda dt: sk.time_grid(1, dt), lambda dt: np.linspace(0, 1, 11), (0.1,)),
        (lambda m: sk.Oscillator(m, 4).omega_n, lambda m: 2 / math.sqrt(m), (3,)),
    ],
)
def test_results_of_other_kinds_and_the_packages_plain_tools(function, reference, case):
    assert marked(function, reference, cases=[case], hidden_cases=[]).status == "right"


def endless(omega, times):
    while True:
        print("again")


def endless_and_deaf(omega, times):
    while True:
        try:  # noqa: SIM105
            sum(range(1000))
        except:  # noqa: E722
            pass


def in_place(omega, times):
    times *= omega
    return np.cos(times), -omega * np.sin(times)


def by_solver(omega, times):
    response = renamed(sk.Oscillator(1, omega**2), None, times, u0=1)
    return response.displacement, response.velocity


def solver_or_else(omega, times):
    try:
        return by_solver(omega, times)
    except BaseException:
        return swing(omega, times)


@pytest.mark.parametrize(
    ("function", "told"),
    [
        (lambda w, t: (np.cos(w * t), w * np.sin(w * t)), "1 of result 2: it returns 0.397339"),
        (lambda w, t: np.cos(w * t), "returns 31 numbers ([1, 0.980067"),
        (lambda w, t: swing(w, t[1:]), "expected 2 arrays of 31 numbers"),
        (lambda w, t: swing(2, t), "Case 2: given (5, [0, 0.1, 0.2"),
        (lambda w, t: swing(min(w, 6), t), "Hidden case 3: given (7.125,"),
        (lambda w, t: (np.nan * t, t), "it returns nan; expected 1"),
        (lambda w, t: t[99], "raises IndexError: index 99 is out of bounds"),
        (lambda w: w, "raises TypeError"),
        (lambda w, t: sp.Symbol("x"), "a formula and not a number"),
        (lambda w, t: {"u": t}, "returns a dict"),
        (lambda w, t: np.zeros(10**6), "more than 20,000"),
        (lambda w, t: sys.exit(), "exits"),
        (lambda w, t: exit(), "exits"),
        (lambda w, t: os._exit(1), "exits"),
        (lambda w, t: input(), "asks for input"),
        (lambda w, t: time.sleep(60), "still running after 0.5 s"),
        (endless, "still running"),
        (endless_and_deaf, "still running"),
        (in_place, "changes its argument 2"),
        (by_solver, "hands the work to sk.solve"),
        (solver_or_else, "hands the work to sk.solve"),
        (lambda w, t: sk.derive(sk.Oscillator(1, 1)), "hands the work to sk.derive"),
        (swing(2.0, TIMES), "without brackets"),
    ],
    ids=lambda x: x[:20] if isinstance(x, str) else "",
)  # fmt: skip
def test_a_wrong_function_is_told_why_and_spoils_nothing(function, told):
    found = marked(function, seconds=0.5 if "still" in told else 60)
    assert (found.status, found.points) == ("not yet", 0)
    assert told in found.reason
    assert marked(swing).status == "right"
    assert by_solver(2.0, TIMES)[0] == pytest.approx(np.cos(2 * TIMES))


def test_the_reference_may_use_the_solvers():
    assert marked(swing, by_solver).status == "right"


def unfinished(omega, times):
    u = np.zeros(len(times))
    u[0] = ...
    return u


@pytest.mark.parametrize("function", [..., lambda w, t: ..., lambda w, t: None, unfinished])
def test_an_untouched_skeleton_is_not_answered(function):
    assert marked(function).status == "not answered"


def test_hidden_cases_reach_the_grader_but_no_key(tmp_path, monkeypatch):
    monkeypatch.setenv(journal.FOLDER_VARIABLE, str(tmp_path))
    sk.Worksheet("author").expect_function("Q", swing, **CASES)
    (question,) = map(Question.from_data, journal.read(tmp_path, "questions"))
    key = to_key([question])
    assert "7.125" not in json.dumps(from_key(key)[0].to_data())

    def hand_in():
        sheet = sk.Worksheet("hidden cases")
        sheet.use_key(key)
        return sheet.answer("Q", lambda w, t: swing(min(w, 6), t))

    assert repr(hand_in()) == "✓ Q: right. The grader tries other cases too."
    journal.write(tmp_path, "probes", {"variant": 0, "probes": {"Q": question.probe()}})
    assert hand_in().status == "right"
    unprobed, probed = (Answer.from_data(x["answer"]) for x in journal.read(tmp_path, "answers"))
    assert "Hidden case 3" in mark("Q", {"Q": question}, {"Q": probed}).reason
    assert mark("Q", {"Q": question}, {"Q": unprobed}).needs_person


@pytest.mark.parametrize(
    ("reference", "cases", "message"),
    [
        (abs, [2], "tuple of arguments"),
        (abs, [], "at least one case"),
        (abs, [(sk.Oscillator(1, 1),)], "may be numbers"),
        (lambda x: math.inf, [(1,)], "not finite"),
        (lambda x: None, [(1,)], "returns nothing"),
        (3, [(1,)], "must be a function"),
    ],
)
def test_an_author_meets_a_flawed_function_question_first(reference, cases, message):
    with pytest.raises(ValueError, match=message):
        sk.Worksheet("functions").expect_function("Q", reference, cases=cases)


LEAVES = st.none() | st.booleans() | st.integers() | st.floats() | st.complex_numbers() | st.text()


@given(st.recursive(LEAVES, lambda x: st.lists(x) | st.lists(x).map(tuple), max_leaves=6))
def test_arguments_come_back_from_json_as_they_were(argument):
    assert repr(unpacked(json.loads(json.dumps(packed(argument))))) == repr(argument)
