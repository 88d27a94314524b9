import math

import numpy as np
import pytest
import sympy as sp
from course_files import assert_shown

import sdofkit as sk
from sdofkit.coursework.question import from_key

NAME = "assignment_1"
units = sk.units

# A student's own symbols, without the notebook's assumptions.
m, k, R, L, d, G, I_0, J, T, w, g, E, A, h = sp.symbols("m k R L d G I_0 J T w g E A h")
t, x, p_0, u_st, omega_n, T_n, t_d = sp.symbols("t x p_0 u_st omega_n T_n t_d")
theta, u_x, u_y = (sp.Function(name)(t) for name in ("theta", "u_x", "u_y"))
FORCED = 1 - sp.sin(2 * sp.pi * x) / (2 * sp.pi * x)
ANGLE = omega_n * (t - t_d)


def ramp(time):
    return (time - sp.sin(omega_n * time) / omega_n) / t_d


def free_factor(forced):
    return sp.sqrt(forced**2 + sp.sin(sp.pi * x) ** 4 / (sp.pi * x) ** 2)


def test_the_machine_has_the_frequency_of_its_sag():
    assert_shown(NAME, "m = W/g", "101.937")
    assert_shown(NAME, "k = W", "50,000")
    assert_shown(NAME, "sqrt{k/m}", "22.1472")
    assert_shown(NAME, "f_n =", "3.52484")


def test_a_fall_to_one_eighth_in_two_cycles_barely_lowers_the_frequency():
    for exact, for_small_damping, label in (
        ("0.163257", "0.165477", "zeta"),
        ("21.8501", "21.8419", "omega_D"),
    ):
        assert_shown(NAME, f"{label} =", exact)
        assert_shown(NAME, rf"{label} \approx", for_small_damping)


def test_the_impulse_estimate_is_seven_per_cent_high_at_a_quarter_period():
    assert_shown(NAME, "error", "0.785398", "0.733028", "7.144")


def test_each_question_carries_25_points(key):
    points = {}
    for question in from_key(key):
        points.setdefault(question.id[:2], []).append(question.points)
    assert points == {
        "Q1": [5, 5, 5, 5, 5],
        "Q2": [8, 5, 2, 5, 5],
        "Q3": [2, 2, 2, 6, 4, 4],
        "Q4": [4, 4, 2, 2, 3, 3, 5, 1, 1],
    }
    for_units = {q.id: q.unit_points for q in from_key(key) if q.unit_points}
    assert for_units == dict.fromkeys(["Q3a", "Q3b", "Q3c", "Q3e"], 5 / 4)


@pytest.mark.parametrize(
    ("id", "answer"),
    [
        ("Q1a", sp.Eq(T + I_0 * theta.diff(t, 2), 0)),
        ("Q1b", 0.5 * m * R**2),
        ("Q1c", sp.Eq(T, sp.pi * (d / 2) ** 4 * G * theta / (2 * L))),
        ("Q1d", sp.Eq(theta.diff(t, 2), -G * J * theta / (I_0 * L))),
        ("Q1e", sp.Eq(m * R**2 / 2 * theta.diff(t, 2) + sp.pi * d**4 * G * theta / (32 * L), 0)),
        ("Q2a", E * A / (2 * sp.sqrt(2) * h)),
        ("Q2b", 1.414 * E * A / h),
        ("Q2c", w / g),
        ("Q2d", sp.Eq(w / g * u_x.diff(t, 2) + sp.sqrt(2) * E * A / h * u_x, 0)),
        ("Q2e", sp.Eq(m * u_y.diff(t, 2), -sp.sqrt(2) * E * A / h * u_y)),
        ("Q3a", 0.102 * units.tonne),
        ("Q3b", 50 * units("N/mm")),
        ("Q3c", 3.525 * units.Hz),
        ("Q3c", 211.5 * units.rpm),
        ("Q3c", 22.15 * units("rad/s")),
        ("Q3c", np.sqrt(9.81 * units("m/s**2") / (20 * units.mm)) / (2 * np.pi)),
        ("Q3d", 0.165),
        ("Q3d", 16.3 * units.percent),
        ("Q3e", 21.8419 * units("rad/s")),
        ("Q3e", 3.4776 * units.Hz),
        ("Q4a", p_0 / k * ramp(t).subs(omega_n, 2 * sp.pi / T_n)),
        ("Q4b", u_st * (ramp(t) - ramp(t - t_d) - 1 + sp.cos(omega_n * (t - t_d)))),
        ("Q4d", FORCED.subs(x, t_d / T_n)),
        ("Q4e", free_factor(FORCED)),
        ("Q4g", omega_n * t_d / 2),
        ("Q4i", 7.144),
        ("Q4i", 7.09),
    ],
)
def test_a_right_answer_in_another_form_is_right(sheet, id, answer):
    assert sheet.answer(id, answer).status == "right"


@pytest.mark.parametrize(
    ("id", "answer", "hint"),
    [
        ("Q1a", sp.Eq(I_0 * theta.diff(t, 2), T), "sign"),
        ("Q1c", sp.pi * d**4 * G * theta / (64 * L), "polar"),
        ("Q1e", sp.Eq(I_0 * theta.diff(t, 2) + G * J * theta / L, 0), "I_0"),
        ("Q2b", E * A / (sp.sqrt(2) * h), "slack"),
        ("Q3a", 1000 * units.kg, "weight"),
        ("Q3c", 22.15 * units.Hz, "2π"),
        ("Q3d", 0.331, "2 cycles"),
        ("Q3e", 22.15 * units("rad/s"), "undamped"),
        ("Q4d", ramp(t), "should not depend on t"),
        ("Q4e", FORCED, "velocity"),
        ("Q4g", 2 * sp.pi * x, "area"),
        ("Q4i", 6.668, "exact value"),
    ],
)
def test_a_usual_slip_earns_a_hint_and_no_points(sheet, id, answer, hint):
    mark = sheet.answer(id, answer)
    assert mark.points == 0
    assert hint in mark.reason


@pytest.mark.parametrize(
    ("id", "number"),
    [("Q3a", 101.9), ("Q3b", 50), ("Q3b", 50_000), ("Q3c", 3.525), ("Q3c", 22.15)],
)
def test_a_missing_unit_costs_only_the_points_for_the_unit(sheet, id, number):
    assert sheet.answer(id, number).points == 2


@pytest.mark.parametrize(
    ("answers", "statuses"),
    [
        (
            {
                "Q1b": m * R**2,
                "Q1c": sp.pi * d**4 * G * theta / (32 * L),
                "Q1e": sp.Eq(32 * L * m * R**2 * theta.diff(t, 2), -sp.pi * d**4 * G * theta),
            },
            ["not yet", "right", "follows"],
        ),
        (
            {
                "Q2a": E * A / h,
                "Q2b": 4 * E * A / h,
                "Q2c": w,
                "Q2d": sp.Eq(w * u_x.diff(t, 2) + 4 * E * A / h * u_x, 0),
                "Q2e": sp.Eq(w * u_y.diff(t, 2) + 4 * E * A / h * u_y, 0),
            },
            ["not yet", "follows", "not yet", "follows", "follows"],
        ),
        (
            {
                "Q3a": 1000 * units.kg,
                "Q3b": 50 * units("kN/m"),
                "Q3c": math.sqrt(50) / math.tau * units.Hz,
                "Q3d": 0.331,
                "Q3e": math.sqrt(50 * (1 - 0.331**2)) * units("rad/s"),
            },
            ["not yet", "right", "follows", "not yet", "follows"],
        ),
        (
            {"Q4a": u_st * ramp(t), "Q4d": 2 - FORCED, "Q4e": free_factor(2 - FORCED)},
            ["right", "not yet", "follows"],
        ),
        (
            {
                "Q4a": u_st * t / t_d,
                "Q4b": u_st * (sp.cos(ANGLE) + sp.sin(ANGLE) / (omega_n * t_d)),
                "Q4d": 1,
                "Q4e": sp.sqrt(1 + 1 / (2 * sp.pi * x) ** 2),
            },
            ["not yet", "follows", "follows", "follows"],
        ),
        (
            {"Q4a": u_st * (2 * t / t_d - ramp(t)), "Q4d": 2 - FORCED},
            ["not yet", "follows"],
        ),
        (
            {"Q4d": FORCED, "Q4e": free_factor(FORCED), "Q4g": 2 * sp.pi * x, "Q4i": 114.3},
            ["right", "right", "not yet", "follows"],
        ),
    ],
)
def test_a_slip_is_paid_for_once(sheet, answers, statuses):
    assert [sheet.answer(id, answer).status for id, answer in answers.items()] == statuses
