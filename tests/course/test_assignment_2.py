import math

import numpy as np
import pytest
import sympy as sp
from course.solvers_alone import assignment_2 as solvers_alone
from course_files import assert_shown
from scipy.integrate import solve_ivp

import sdofkit as sk
from sdofkit.coursework.cases import unpacked
from sdofkit.coursework.question import from_key

NAME = "assignment_2"
NO_ID = {
    "frame weight": 20,
    "frame section": (82.7, 20.9),
    "frame columns": (15, 20),
    "frame damping": 0.1,
    "blast force": 5,
    "blast times": (0.6, 0.5),
    "support acceleration": 0.5,
    "light weight": 5000,
    "short blast force": 6000,
    "short blast time": 0.1,
}
MASS = 20_000 / 386
SHORT, LONG = 12 * 30e6 * 82.7 / 180**3, 3 * 30e6 * 82.7 / 240**3

# A student's own symbols, without the notebook's assumptions.
m, k, c, v, t, t_d, T_n, zeta = sp.symbols("m k c v t t_d T_n zeta")
p_0, F_0, u_st, omega_n, omega_D = sp.symbols("p_0 F_0 u_st omega_n omega_D")
x = sp.Function("x")(t)
DECAY = sp.exp(-zeta * omega_n * t)
ROOT = sp.sqrt(1 - zeta**2)
DAMPED_STEP = 1 - DECAY * sp.cos(omega_D * t - sp.asin(zeta)) / ROOT
RAMP = t / t_d - T_n * sp.sin(2 * sp.pi * t / T_n) / (2 * sp.pi * t_d)
U_END, V_END = RAMP.subs(t, t_d), RAMP.diff(t).subs(t, t_d)
COSINE, SINE = sp.cos(omega_n * (t - t_d)), sp.sin(omega_n * (t - t_d))


def integrated(stiffness, force, damping_ratio=0, mass=MASS):
    """The displacement at 0.5 s and the peak, by Runge-Kutta."""
    damping = 2 * damping_ratio * math.sqrt(stiffness * mass)

    def rates(time, state):
        return state[1], (force(time) - damping * state[1] - stiffness * state[0]) / mass

    motion = solve_ivp(
        rates, (0, 2), [0, 0], t_eval=[0.5], events=lambda _, y: y[1], rtol=1e-10, atol=1e-12
    )
    return motion.y[0, 0], abs(motion.y_events[0][:, 0]).max()


def blast(time):
    return 5000 * max(0, 1 - time / 0.6)


@pytest.mark.parametrize(
    ("id", "value"),
    [
        ("P4.3d", -0.405360),
        ("P4.3e", 1.37230),
        ("P4.4a", -0.100892),
        ("P4.4b", 1.17914),
        ("P4.6b", 18_091.9),
        ("P4.6c", 1908.13),
        ("P4.12b", 3.49893),
        ("P4.12c", 38_458.5),
        ("P4.12d", 30_167.2),
        ("P4.13b", 0.748583),
        ("P4.13c", 16_928.7),
    ],
)
def test_without_an_id_the_answers_are_the_released_ones(right_number, id, value):
    assert right_number[id] == pytest.approx(value, rel=5e-6)


def test_the_model_answer_shows_the_frames_stiffness_and_its_peak():
    assert_shown(NAME, "k_1 + k_2", "5643.35")
    assert_shown(NAME, r"u_{\max}", "0.885999", "0.27068", "1.37230")


def test_every_released_question_keeps_its_id(key):
    parts = zip(range(3, 14), [5, 2, 3, 3, 3, 4, 4, 3, 3, 5, 3], strict=True)
    released = {f"P4.{problem}{part}" for problem, count in parts for part in "abcde"[:count]}
    assert released <= {question.id for question in from_key(key)}


def test_what_a_solver_could_print_carries_the_25_points_that_the_text_says(key):
    points = {question.id: question.max_points for question in from_key(key)}
    printed = solvers_alone.frame_a(NO_ID) | solvers_alone.short_blast(NO_ID)
    assert sum(points[id] for id in [*printed, *solvers_alone.formulas(), "P4.11c"]) == 25
    assert sum(points.values()) == 100


def test_the_wrappers_are_refused_for_their_solvers_and_not_for_their_results(key):
    cases = {question.id: question.cases for question in from_key(key)}
    for id, wrapper in solvers_alone.WRAPPERS.items():
        for case in cases[id]:
            result = wrapper(*unpacked(case.arguments))
            assert np.ravel(result) == pytest.approx(case.expected.rows[0], rel=1e-4, abs=1e-12)


def test_a_frequency_from_problem_4_3_does_not_spoil_a_formula_in_4_5(sheet):
    omega_n = 10.44
    mark = sheet.answer("P4.5a", t / t_d - sp.sin(omega_n * t) / (omega_n * t_d))
    assert mark.status == "right"
    assert "omega_n" in mark.reason


@pytest.mark.parametrize(
    ("id", "answer"),
    [
        ("P4.3a", 5.105 * sk.units("kip/inch")),
        ("P4.3d", -0.407),
        ("P4.3e", 34.86 * sk.units.mm),
        ("P4.4a", -0.1022),  # by hand, with 10.44 and 10.39 rad/s
        ("P4.5a", RAMP),
        ("P4.5b", 1 + (U_END - 1) * COSINE + V_END / omega_n * SINE),
        ("P4.5c", 1 + sp.sqrt(2 - 2 * sp.cos(omega_n * t_d)) / (omega_n * t_d)),
        ("P4.8a", sp.exp(-c * t / (2 * m)) * sp.sin(omega_D * t) / (ROOT * sp.sqrt(k * m))),
        ("P4.8b", omega_D / omega_n**2 * DAMPED_STEP),
        ("P4.8c", F_0 / k * DAMPED_STEP),
        ("P4.8d", 1 + sp.exp(-zeta * sp.pi / ROOT)),
        ("P4.9c", -u_st * zeta / ROOT),
        ("P4.9d", u_st * DAMPED_STEP),
        ("P4.10a", sp.Eq(x.diff(t, 2), omega_n**2 * (v * t - x))),
        ("P4.10b", v * t - v / omega_n * sp.sin(omega_n * t)),
        ("P4.10c", m * v * omega_n),
        ("P4.11a", p_0 / k * RAMP),
        ("P4.11b", u_st * (U_END * COSINE + V_END / omega_n * SINE)),
        ("P4.12c", 38.46 * sk.units.ksi),
    ],
)
def test_a_right_answer_in_another_form_is_right(sheet, id, answer):
    assert sheet.answer(id, answer).status == "right"


@pytest.mark.parametrize(
    ("id", "answer", "hint"),
    [
        ("P4.3b", 4 * LONG, "can turn"),
        ("P4.3c", math.sqrt((SHORT + LONG) / 20_000), "weight"),
        ("P4.3d", 0.4054, "sign"),
        ("P4.4a", -0.1129, "frequency"),
        ("P4.4a", -0.1229, "particular solution"),
        ("P4.5c", 1 + sp.sin(sp.pi * t_d / T_n) / (sp.pi * t_d / T_n), "negative"),
        ("P4.6a", 1.772, "suddenly"),
        ("P4.6b", 10_000, "share a displacement"),
        ("P4.8c", u_st * (1 - DECAY * sp.cos(omega_D * t)), "zero velocity"),
        ("P4.8d", DAMPED_STEP, "should not depend on t"),
        ("P4.10-model", sp.Eq(m * x.diff(t, 2) + c * x.diff(t), k * (v * t - x)), "road"),
        ("P4.10b", -v / omega_n * sp.sin(omega_n * t), "relative"),
        ("P4.12c", 21_633, "other column"),
        ("P4.13b", 0.9018, "impulse"),
    ],
)
def test_a_usual_slip_earns_a_hint_and_no_points(sheet, id, answer, hint):
    mark = sheet.answer(id, answer)
    assert mark.points == 0
    assert hint in mark.reason


@pytest.mark.parametrize(("short", "long"), [(SHORT, 4 * LONG), (SHORT / 4, LONG)])
def test_a_wrong_column_stiffness_is_paid_for_once(sheet, short, long):
    stiffness = short + long
    sheet.answer("P4.3a", short)
    sheet.answer("P4.3b", long)
    answers = {"P4.3c": math.sqrt(stiffness / MASS)}
    answers["P4.3d"], answers["P4.3e"] = integrated(stiffness, blast)
    answers["P4.4a"], answers["P4.4b"] = integrated(stiffness, blast, 0.1)
    for problem, damping_ratio in ("P4.6", 0), ("P4.7", 0.1):
        _, sway = integrated(stiffness, lambda _: 10_000, damping_ratio)
        answers |= {f"{problem}a": sway, f"{problem}b": short * sway, f"{problem}c": long * sway}
    answers["P4.12a"] = short / 4 + long
    _, answers["P4.12b"] = integrated(answers["P4.12a"], blast)
    statuses = {id: sheet.answer(id, answer).status for id, answer in answers.items()}
    assert statuses == dict.fromkeys(answers, "follows")


def test_a_slip_in_duhamels_integral_is_paid_for_once(sheet):
    without_lower_limit = u_st * (DAMPED_STEP - 1)
    answers = {
        "P4.8a": DECAY * sp.sin(omega_D * t) / (m * omega_D),
        "P4.8b": omega_D / omega_n**2 * (DAMPED_STEP - 1),
        "P4.8c": without_lower_limit,
        "P4.8d": sp.exp(-zeta * sp.pi / ROOT),
    }
    statuses = [sheet.answer(id, answer).status for id, answer in answers.items()]
    assert statuses == ["right", "not yet", "follows", "follows"]


def test_a_function_that_knows_only_the_first_crest_fails_on_a_short_blast(sheet):
    def first_crest(mass, stiffness, force, duration):
        angle = math.sqrt(stiffness / mass) * duration
        return force / stiffness * (2 - 2 * math.atan(angle) / angle)

    assert sheet.answer("P4.3-function", first_crest).reason.startswith("Case 2")
