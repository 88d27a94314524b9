import math

import pytest
import sympy as sp
from course_files import assert_shown, output_lines
from scipy.integrate import solve_ivp

import sdofkit as sk
from sdofkit.coursework.question import from_key

NAME = "assignment_2"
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


def test_frame_a_has_rebounded_into_the_blast_at_half_a_second():
    assert_shown(NAME, "Frame A: k", "5643.35")
    assert_shown(NAME, "Undamped: u_st", "-0.405360")
    assert_shown(NAME, "Undamped peak", "1.37230")


def test_damping_trims_the_first_crest():
    assert_shown(NAME, "Damped: u(0.5)", "-0.100892")
    assert_shown(NAME, "Damped peak", "1.17914")


def test_a_rise_of_one_period_leaves_no_vibration():
    assert_shown(NAME, "A rise of 1.0", "1.000000", "1.000000")
    assert_shown(NAME, "A rise of 1.5", "1.212207", "1.212207")


def test_the_stiff_column_takes_most_of_the_shear():
    assert_shown(NAME, "Undamped shears", "18,091.9", "1,908.13")


def test_damped_shears_match_a_numerical_integration():
    _, sway = integrated(SHORT + LONG, lambda _: -10_000, 0.1)
    assert_shown(NAME, "Damped sway", "1.729248", f"{sway:.5f}")
    assert_shown(NAME, "Damped shears", f"{SHORT * sway:.1f}", f"{LONG * sway:.2f}")


def test_duhamel_and_the_differential_equation_give_one_step_response():
    assert_shown(NAME, "The two methods differ by 0", "0")
    assert_shown(NAME, "the step factor", "1.729248")


def test_the_mass_overshoots_after_a_ramp_of_half_a_period():
    stiffness = math.tau**2
    _, peak = integrated(stiffness, lambda time: stiffness * 2 * time * (time < 0.5), mass=1)
    assert_shown(NAME, "ramp of half a period", f"{peak:.6f}")


def test_pinning_the_base_raises_the_sway_more_than_the_stress():
    assert_shown(NAME, "Peak on two pins", "3.49893")
    assert_shown(NAME, "Short column", "38,458.5", "30,167.2")


def test_the_short_blast_peaks_just_above_its_static_displacement():
    assert_shown(NAME, "Short blast: peak", "0.748583")
    assert_shown(NAME, "Short blast: moment", "16,928.7")


def test_substitution_confirms_every_formula():
    verdicts = [line.rpartition(": ")[2] for line in output_lines(NAME)]
    assert (verdicts.count("True"), verdicts.count("False")) == (6, 0)


def test_the_eleven_problems_carry_100_points(key):
    questions = from_key(key)
    assert {question.id[:-1] for question in questions} == {f"P4.{n}" for n in range(3, 14)}
    assert sum(question.max_points for question in questions) == 100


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
