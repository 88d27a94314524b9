"""Assignment 4 without an id, worked on a calculator: rightly, and with the usual slips."""

import math
from collections import Counter

import numpy as np
import pytest
import sympy as sp

import sdofkit as sk
from sdofkit.coursework.question import from_key

NAME = "assignment_4"
units = sk.units

# A student's own symbols, without the notebook's assumptions.
m, c, k, m_e, e, alpha, omega, r, t = sp.symbols("m c k m_e e alpha omega r t")
a, p_0, u_0, u_F, zeta = sp.symbols("a p_0 u_0 u_F zeta")
u = sp.Function("u")(t)
RESISTING = m * u.diff(t, 2) + c * u.diff(t) + k * u
SHRINK = sp.exp(-zeta * sp.pi / sp.sqrt(1 - zeta**2))


def test_each_problem_carries_25_points(key):
    points = Counter()
    for question in from_key(key):
        points[question.id[:-1]] += question.max_points
    assert points == dict.fromkeys(["A4.1", "A4.2", "A4.3", "A4.4"], 25)


@pytest.mark.parametrize(
    ("id", "answer"),
    [
        ("A4.1a", a / omega**2 / (m_e * e * omega**2)),
        ("A4.1d", (3.72 - 3.47) / (2 * 3.6)),
        ("A4.1e", 113 * units("kN/mm")),
        ("A4.1f", 220_000 * units.kg),
        ("A4.2a", p_0 / k / (r**2 - 1)),
        ("A4.2a", abs(p_0 / (k - m * omega**2))),
        ("A4.2b", 15.53),
        ("A4.2c", 2.266 * units.tonne),
        ("A4.2d", 400 / 0.2 / 6),
        ("A4.3a", sp.Eq(RESISTING + m_e * (e * sp.sin(omega * t + alpha)).diff(t, 2), 0)),
        ("A4.3b", 161.1),
        ("A4.3b", 2.811 * units.radian),
        ("A4.3c", 144_300 * units("g*mm")),
        ("A4.3d", 291),
        ("A4.4b", 37_900 * units.N),
        ("A4.4d", 50),
        ("A4.4f", u_F * (1 + SHRINK) - u_0 * SHRINK),
    ],
)
def test_a_right_answer_in_another_form_is_right(sheet, id, answer):
    assert sheet.answer(id, answer).status == "right"


@pytest.mark.parametrize(
    ("id", "answer", "hint"),
    [
        ("A4.1a", a / (m_e * e * omega**2), "acceleration"),
        ("A4.1d", 0.07, "twice"),
        ("A4.1d", 3.5, "percent"),
        ("A4.1d", 0.0378, "accelerations"),
        ("A4.2a", p_0 / (k - m * omega**2), "negative"),
        ("A4.2c", 3166, "includes the compressor"),
        ("A4.2d", 2000, "all the springs"),
        ("A4.2e", 960 / 1.56, "damping"),
        ("A4.3a", sp.Eq(RESISTING, m_e * e * omega**2 * sp.sin(omega * t)), "not at the mark"),
        ("A4.3a", sp.Eq(RESISTING, m_e * e * omega**2 * sp.cos(omega * t + alpha)), "vertical"),
        ("A4.3b", -18.92, "atan2"),
        ("A4.3c", 0.312, "far above"),
        ("A4.3d", 111.1, "dust"),
        ("A4.3d", -68.92, "0 to 360"),
        ("A4.4a", 8, "half a cycle"),
        ("A4.4c", 56, "friction shifts"),
        ("A4.4d", -2, "gauge"),
        ("A4.4f", 2 * u_F - u_0 * SHRINK, "distance from u_F"),
    ],
)
def test_a_usual_slip_earns_a_hint_and_no_points(sheet, id, answer, hint):
    mark = sheet.answer(id, answer)
    assert mark.points == 0
    assert hint in mark.reason


@pytest.mark.parametrize(
    "answers",
    [
        # With r² = 15 for 16.
        {"A4.2b": 14.56, "A4.2c": 2280, "A4.2d": 357.1, "A4.2e": 693.2},
        {"A4.3b": 18.92, "A4.3d": 148.9},
        {"A4.3c": 0.312, "A4.3e": 693.3},
        # From 54 mm off centre the turns are -22 and -10.
        {"A4.4a": 16, "A4.4b": 151.6, "A4.4c": 40, "A4.4d": 30, "A4.4e": 0.679},
    ],
    ids=lambda answers: next(iter(answers)),
)
def test_a_slip_is_paid_for_once(sheet, answers):
    first, *later = (sheet.answer(id, answer) for id, answer in answers.items())
    assert first.points == 0
    assert {mark.status for mark in later} == {"follows"}


@pytest.mark.parametrize(
    ("answers", "statuses"),
    [
        (
            {"A4.1a": a / (m_e * e * omega**4), "A4.1d": 0.07, "A4.1e": 56.6, "A4.1f": 110.6},
            ["right", "not yet", "follows", "follows"],
        ),
        (
            {"A4.1a": a / (m_e * e * omega**2), "A4.1d": 0.0356, "A4.1e": 0.2177},
            ["not yet", "right", "follows"],
        ),
        ({"A4.4a": 4, "A4.4c": 56, "A4.4d": 58}, ["right", "not yet", "follows"]),
    ],
)
def test_a_slip_in_either_of_two_earlier_answers_is_paid_for_once(sheet, answers, statuses):
    assert [sheet.answer(id, answer).status for id, answer in answers.items()] == statuses


def test_a_half_power_level_of_0_707_is_right_and_of_0_7_is_not(sheet):
    def crossings_at(share):
        def crossings(frequency, amplitude):
            excess, top = amplitude - share * amplitude.max(), amplitude.argmax()
            below = np.flatnonzero(excess < 0)
            left, right = below[below < top][-1], below[below > top][0]
            sides = [left, left + 1], [right, right - 1]
            return [np.interp(0, excess[side], frequency[side]) for side in sides]

        return crossings

    assert sheet.answer("A4.1b", crossings_at(0.707)).status == "right"
    assert sheet.answer("A4.1b", crossings_at(0.7)).points == 0


def outermost_crossings(frequency, amplitude):
    level = amplitude.max() / math.sqrt(2)
    first, last = np.flatnonzero(amplitude > level)[[0, -1]]
    sides = [first - 1, first], [last + 1, last]
    return [np.interp(level, amplitude[side], frequency[side]) for side in sides]


def balance_with_leads(first_U, first_beta, mass, angle, second_U, second_beta):
    turns = np.exp(1j * np.radians([first_beta, second_beta, angle]))
    first, second, trial = [first_U, second_U, mass] * turns
    needed = trial * first / (first - second)
    return abs(needed), np.degrees(np.angle(needed)) % 360


@pytest.mark.parametrize(
    ("id", "function"), [("A4.1b", outermost_crossings), ("A4.3f", balance_with_leads)]
)
def test_a_function_that_is_nearly_right_fails_in_a_case_that_the_student_sees(sheet, id, function):
    assert sheet.answer(id, function).reason.startswith("Case 2")
