"""For a student who gives no id. Every variant is held to its second method in grading/."""

import math

import numpy as np
import pytest
import sympy as sp
from course.second_methods import assignment_3 as second
from course.solvers_alone import assignment_3 as by_solvers
from course_files import assert_shown

import sdofkit as sk
from sdofkit.coursework.question import from_key

NAME = "assignment_3"
RELEASED_PARTS = dict.fromkeys(range(14, 28), "abc") | {14: "abcd", 15: "ab", 28: "abcdef"}
RELEASED_PARTS |= {24: "abcd", 25: "abcd"}
PICKS = {
    "block": (5, 4000, (0.1, 0.2, 0.3)),
    "trapezoid": 2000,
    "block damping": 0.1,
    "tower weight": 38.6,
    "tower stiffness": 20,
    "shaking times": (0.25, 0.5, 0.75),
    "shaking": (0, 0.3, 0, -0.2, 0),
    "tower damping": 0.2,
    "moved frame": (15, 10, 69.2, 0.25),
    "stroke": 1,
    "frame damping": 0.1,
    "panel": (10, 10_000),
    "panel damping": 0.1,
    "push and pull": (4000, 2000),
    "tank weight": 40,
    "tank stiffness": 50,
    "tank damping": 0.2,
    "jolt": 2,
    "jolt duration": 0.05,
    "reversal": 1,
    "reversal time": 0.05,
    "shed weight": 20,
    "shed section": (171, 35),
    "shed height": 12,
    "shed damping": 0.1,
    "train": 0.1,
    "train frequency": 10,
    "machine and blow": (3000, 2000),
    "springs": 18,
    "beam": (8, 4, 3),
    "blow duration": 0.1,
}

# A student's own symbols, without the notebook's assumptions.
m, k, c, t, t_d, T_n, zeta, omega, omega_n = sp.symbols("m k c t t_d T_n zeta omega omega_n")
a_0, t_1, e, k_s, E, I, L = sp.symbols("a0 t1 e k_s E I L")
u, u_g, total, w, p = (sp.Function(name)(t) for name in ("u", "u_g", "u^t", "w", "p"))


@pytest.mark.parametrize(
    ("id", "value"),
    [
        ("P4.14c", 0.849228),
        ("P4.16b", 0.421713),
        ("P4.19b", 0.953723),
        ("P4.21b", 0.540798),
        ("P4.22a", 0.856776),
        ("P4.22b", 42_838.8),
        ("P4.24c", 0.871815),
        ("P4.25a", 0.00977749),
        ("P4.25b", 0.0121693),
        ("P4.25d", 0.0323595),
        ("P4.26a", 516.108),
        ("P4.26b", 564.999),
        ("P4.27b", 0.319885),
    ],
)
def test_the_response_has_its_reference_value(right_number, id, value):
    assert right_number[id] == pytest.approx(value, rel=5e-6)


def test_the_default_data_are_those_of_the_syllabus(sheet):
    answers = second.answers(PICKS)
    statuses = {id: sheet.answer(id, answer).status for id, answer in answers.items()}
    assert statuses == dict.fromkeys(answers, "right")


def test_the_fifteen_problems_keep_their_ids_and_are_worth_100_points(key):
    points = {question.id: question.max_points for question in from_key(key)}
    assert sum(points.values()) == 100
    assert {f"P4.{n}{part}" for n, parts in RELEASED_PARTS.items() for part in parts} <= set(points)


def test_the_solvers_give_at_most_a_quarter_with_the_plots_counted(key):
    printed = {id for id, answer in by_solvers.answers(PICKS).items() if not callable(answer)}
    printed |= {"P4.14d", "P4.15-plot"}
    assert sum(x.max_points for x in from_key(key) if x.id in printed) <= 25


def test_no_two_parts_of_the_last_problem_are_one_number(right_number):
    values = sorted(right_number[f"P4.28{part}"] for part in "abcdef")
    assert min(np.diff(values) / values[1:]) > 0.05


def test_the_trapezoid_is_four_ramps_and_its_rows_miss_the_peak(sheet):
    frequency = math.sqrt(4000 / 5)
    since = np.maximum(np.linspace(0, 0.5, 11)[:, None] - [0, 0.1, 0.2, 0.3], 0)
    rows = 5 * (since - np.sin(frequency * since) / frequency) @ [1, -1, -1, 1]
    assert_shown(NAME, " 0.10 ", "2000", f"{rows[2]:.5f}")
    assert sheet.answer("P4.14a", rows.round(3)).status == "right"
    assert "sampled peak" in sheet.answer("P4.14c", rows.max()).reason


def test_a_recurrence_must_take_a_jump_and_unequal_steps(sheet):
    def with_one_list(mass, stiffness, ratio, times, p_start, p_end):
        return second.march(mass, stiffness, ratio, times, p_start, [*p_start[1:], p_end[-1]])

    def with_one_step_length(mass, stiffness, ratio, times, p_start, p_end):
        even = times[1] * np.arange(len(times))
        return second.march(mass, stiffness, ratio, even, p_start, p_end)

    assert sheet.answer("P4.14-march", with_one_list).reason.startswith("Case 2")
    assert sheet.answer("P4.14-march", with_one_step_length).reason.startswith("Case 3")


def test_the_largest_sample_is_no_true_peak(sheet):
    def largest_sample(times, places, speeds):
        return abs(places).max(), times[abs(places).argmax()]

    assert sheet.answer("P4.18-function", largest_sample).reason.startswith("Case 1")


def test_a_slope_at_each_instant_smears_the_dashpots_jump(sheet):
    def smeared(stiffness, damping, times, base):
        force = stiffness * base + damping * np.gradient(base, times)
        return force[:-1], force[1:]

    assert sheet.answer("P4.20-function", smeared).reason.startswith("Case 2")


@pytest.mark.parametrize(
    ("id", "answer"),
    [
        ("P4.15b", 27),
        ("P4.15b", 27 * sk.units.percent),
        ("P4.16a", [0, -11_580, 0, 7720, 0]),
        ("P4.17-rate", -m * u.diff(t) * (u_g.diff(t, 2) + 2 * zeta * omega_n * u.diff(t))),
        ("P4.19-model", sp.Eq(total.diff(t, 2), 24 * E * I / (m * L**3) * (u_g - total))),
        ("P4.20a", m * omega_n * (omega_n * u_g + 2 * zeta * u_g.diff(t))),
        ("P4.20b", 1.011),
        ("P4.21c", "Negative"),
        ("P4.22a", 0.8563),
        ("P4.22b", 42.84 * sk.units.kip),
        ("P4.22-ratio", 2 * (1 - sp.cos(sp.pi * t_d / T_n)) / (sp.pi * t_d / T_n) ** 2),
        ("P4.23-lead", sp.acos(1 - 2 * zeta**2)),
        ("P4.23-lead", sp.atan(2 * zeta * sp.sqrt(1 - zeta**2) / (1 - 2 * zeta**2))),
        ("P4.24-amplitude", 4 * a_0 * (sp.sin(omega_n * t_1 / 2) / omega_n) ** 2),
        ("P4.26-limit", sp.sqrt((1 + e) ** 2 - 1) / 2 / zeta),
        ("P4.27-joint", sp.Eq(w, k_s * u / (k_s + 48 * E * I / L**3))),
        ("P4.28e", -8670),
    ],
)
def test_a_right_answer_in_another_form_is_right(sheet, id, answer):
    assert sheet.answer(id, answer).status == "right"


@pytest.mark.parametrize(
    ("id", "answer", "hint"),
    [
        ("P4.15b", 0.27, "percentage"),
        ("P4.16a", [0, 11_580, 0, -7720, 0], "sign"),
        ("P4.17-rate", -c * u.diff(t) ** 2, "effective force"),
        ("P4.19-model", sp.Eq(m * total.diff(t, 2), 12 * E * I / L**3 * (u_g - total)), "two"),
        ("P4.20a", k * u_g, "dashpot"),
        ("P4.20b", 1.008, "dashpot"),
        ("P4.22c", 0.8568, "true peak"),
        ("P4.23-lead", sp.atan(2 * zeta), "decays"),
        ("P4.25-ground", -a_0 * sp.sin(omega * t) / omega**2, "already moving"),
        ("P4.26-limit", e / (2 * zeta), "do not add"),
        ("P4.27-machine", sp.Eq(m * u.diff(t, 2) + k_s * u, p), "lower end"),
        ("P4.28e", 32_665, "top fibre"),
    ],
)
def test_a_usual_slip_earns_a_hint_and_no_points(sheet, id, answer, hint):
    mark = sheet.answer(id, answer)
    assert mark.points == 0
    assert hint in mark.reason


@pytest.mark.parametrize(
    ("problems", "slip", "paid_for"),
    [
        (by_solvers.tower, {"shaking": (0, -0.3, 0, 0.2, 0)}, "P4.16a P4.16b"),
        (by_solvers.moved_frame, {"moved frame": (15, 10, 69.2 / 2, 0.25)}, "P4.19a"),
        (by_solvers.moved_frame, {"moved frame": (15, 10, 69.2 / 4, 0.25)}, "P4.19a"),
        (by_solvers.water_tower, {"jolt": 1, "reversal": -1}, "P4.22a P4.24a P4.24d"),
        (by_solvers.shed, {"train": 0.2}, "P4.25a"),
        (by_solvers.machine, {"beam": (8, 3, 4)}, "P4.27a P4.28b"),
    ],
)
def test_later_answers_do_not_pay_for_a_slip_in_the_data(sheet, problems, slip, paid_for):
    marks = {id: sheet.answer(id, answer) for id, answer in problems(PICKS | slip).items()}
    assert [id for id, mark in marks.items() if not mark.points] == paid_for.split()


def test_a_stiffness_follows_the_students_own_equation(sheet):
    column, clamped = 12 * 30e6 * 69.2 / 120**3, 192 * 30e6 * 9 / 96**3
    sheet.answer("P4.19-model", sp.Eq(total.diff(t, 2), 12 * E * I / (m * L**3) * (u_g - total)))
    sheet.answer("P4.27-joint", sp.Eq(192 * E * I / L**3 * w, k_s * (u - w)))
    assert sheet.answer("P4.19a", column).status == "follows"
    assert sheet.answer("P4.27a", 1 / (1 / clamped + 1 / 18_000)).status == "follows"


RATIO = (sp.sin(omega_n * t_d / 4) / (omega_n * t_d / 4)) ** 2
AMPLITUDE = 2 * a_0 * (1 - sp.cos(omega_n * t_1)) / omega_n**2
DAMPER_SHARE = math.sqrt((564.999 / 516.108) ** 2 - 1)


@pytest.mark.parametrize(
    ("first", "slip", "later", "carried_on"),
    [
        ("P4.22c", 2 * 0.8786, "P4.22-ratio", RATIO / 2),
        ("P4.24c", 0.871815 / 2, "P4.24-amplitude", AMPLITUDE / 2),
        ("P4.25-ground", a_0 * (1 - sp.cos(omega * t)) / omega, "P4.25a", 38.6 / (20 * math.pi)),
        ("P4.26b", 516.1 * (1 + DAMPER_SHARE), "P4.26-limit", e / (2 * zeta)),
        (
            "P4.26b",
            516.1 * math.hypot(1, DAMPER_SHARE / 2),
            "P4.26-limit",
            sp.sqrt(2 * e + e**2) / zeta,
        ),
    ],
)
def test_a_slip_in_both_a_number_and_a_formula_is_paid_for_once(
    sheet, right_number, first, slip, later, carried_on
):
    for id in "P4.22c", "P4.24c", "P4.26a", "P4.26b":
        sheet.answer(id, right_number[id])
    assert sheet.answer(later, carried_on).points == 0
    assert sheet.answer(first, slip).points == 0
    assert sheet.answer(later, carried_on).status == "follows"
