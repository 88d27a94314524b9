"""Answers are marked by what they mean."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pint
import pytest
import sympy as sp
from matplotlib.figure import Figure
from sympy.physics import units as sympy_units

import sdofkit as sk
from sdofkit.coursework.answers import MAX_VALUES
from sdofkit.symbols import c, g, k, m, omega, omega_n, p_0, t, t_d, u, u_g, zeta

units = sk.units
U, V, A = u(t), u(t).diff(t), u(t).diff(t, 2)
OMEGA = math.sqrt(9.81 / 0.02) * units("rad/s")
MOTION = sp.Eq(m * A + c * V + k * U, p_0 * sp.sin(omega * t))
PULSE = sp.Piecewise((1 - sp.cos(t), t < t_d), (sp.cos(t - t_d) - sp.cos(t), True))
w = sp.Symbol("w")


def marked(answer, reference, **options):
    sheet = sk.Worksheet("marking")
    sheet.expect("Q", reference, **options)
    return sheet.answer("Q", answer)


def status(answer, reference, **options):
    return marked(answer, reference, **options).status


@pytest.mark.parametrize(
    "answer",
    [
        2.5,
        2.51,
        np.float64(2.5),
        np.float32(2.5),
        np.array(2.5),
        np.array([[2.5]]),
        2.5 + 0j,
        Fraction(5, 2),
        Decimal("2.5"),
        sp.Rational(5, 2),
        sp.Float(2.5),
        sp.sqrt(sp.Rational(25, 4)),
        sp.Integral(t, (t, 0, sp.sqrt(5))),
        sp.Eq(k, 2.5),
        sp.solve(2 * k - 5),
        sp.solve(2 * k - 5, dict=True),
        sp.solveset(2 * k - 5),
        sp.Matrix([2.5]),
        (5 * units.m) / (2 * units.m),
        (5 * units.m) / (200 * units.cm),
        250 * units.percent,
    ],
    ids=repr,
)
def test_a_right_number_earns_full_marks_in_any_type(answer):
    mark = marked(answer, 2.5, points=3)
    assert (mark.status, mark.points) == ("right", 3)


@pytest.mark.parametrize(
    "answer",
    [2.52, 2.48, 0, math.inf, 1e308, 10**400, 2.5j, "2.5", True, [2.5, 2.5], k, object(), print],
    ids=lambda answer: type(answer).__name__,
)
def test_anything_else_is_not_yet_right_and_is_told_why(answer):
    mark = marked(answer, 2.5)
    assert (mark.status, mark.points) == ("not yet", 0)
    assert mark.reason


@pytest.mark.parametrize("reference", [0, 2.5, OMEGA, k / m, MOTION, "stable"], ids=str)
@pytest.mark.parametrize(
    "blank",
    [
        "",
        " ",
        "...",
        None,
        ...,
        math.nan,
        np.nan * units.m,
        sp.nan,
        [],
        [...],
        {1: None},
        (np.ones(3), ...),
    ],
)
def test_nothing_earns_no_marks(blank, reference):
    mark = marked(blank, reference)
    assert (mark.status, mark.points) == ("not answered", 0)


def test_tolerances_are_relative_or_absolute():
    assert status(104, 100, tolerance=0.05) == "right"
    assert status(100.2, 100, tolerance=0.001) == "not yet"
    assert status(0.009, 0, within=0.01) == "right"
    assert status(0.011, 0, within=0.01) == "not yet"
    assert status(math.sin(math.pi), 0) == "right"
    assert status(2e-15, 1e-15) == "not yet"


def test_a_list_is_right_if_each_value_is():
    assert status((1, sp.Integer(20), 300.1), [1, 20, 300]) == "right"
    assert status([1 * units.mm, 2 * units.cm], [1, 20], unit="mm") == "right"
    assert status([1.1, 20, 300], [1, 20, 300]) == "not yet"
    assert status([1, math.nan, 300], [1, 20, 300]) == "not yet"
    assert "3 numbers, not 2" in marked([1, 20], [1, 20, 300]).reason
    assert "at most" in marked(np.ones(MAX_VALUES + 1), [1, 1]).reason


@pytest.mark.parametrize("reference", [OMEGA, 3.52484 * units.Hz, OMEGA.to("rpm")], ids=str)
@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (3.525 * units.Hz, "right"),
        (0.003525 * units.kHz, "right"),
        (211.5 * units.rpm, "right"),
        (22.15 * units("rad/s"), "right"),
        (3.525 * units("cycle/s"), "right"),
        (1269 * units("degree/s"), "right"),
        (pint.UnitRegistry().Quantity(3.525, "Hz"), "right"),
        (22.15 * units.Hz, "not yet"),
        (3.525 * units("rad/s"), "not yet"),
        (211.5 * units.Hz, "not yet"),
    ],
    ids=str,
)
def test_one_frequency_in_any_unit(reference, answer, expected):
    assert status(answer, reference) == expected


def test_quantities_are_right_in_any_compatible_unit():
    assert status(285.5 * units("lbf/in"), 50 * units("kN/m")) == "right"
    assert status(units.Quantity(sp.sqrt(2), "m"), 1414.2 * units.mm) == "right"
    assert status(np.sqrt(50_000 * units("N/m") / (101.94 * units.kg)), OMEGA) == "right"
    assert status(30 * units.degree, math.pi / 6) == "right"


def test_a_named_unit_allows_plain_numbers_in_it():
    for reference in 20, 0.02 * units.m:
        assert status(20, reference, unit="mm") == "right"
        assert status(2 * units.cm, reference, unit="mm") == "right"
        assert status(0.02, reference, unit="mm") == "not yet"
    assert status(3.525, OMEGA, unit="Hz") == "right"
    assert status(100 * (0.7 * units.m) / (10 * units.m), 7, unit="percent") == "right"


def test_a_missing_unit_costs_the_points_for_the_unit_or_else_all():
    assert marked(20, 20 * units.mm, points=2).points == 0
    assert marked(20, 20 * units.mm, points=2, unit_points=1).points == 2
    assert marked(2 * units.cm, 20 * units.mm, points=2, unit_points=1).points == 3
    assert marked(21 * units.mm, 20 * units.mm, points=2, unit_points=1).points == 0


DECAY = sp.exp(-zeta * omega_n * t) * sp.cos(omega_n * sp.sqrt(1 - zeta**2) * t)


@pytest.mark.parametrize(
    ("answer", "reference"),
    [
        (sp.sqrt(sp.Symbol("k") / sp.Symbol("m")), sp.sqrt(k / m)),
        (sp.sqrt(k) / sp.sqrt(sp.Symbol("m", real=True)), sp.sqrt(k / m)),
        ((k / m) ** 0.5, sp.sqrt(k / m)),
        (sp.Eq(omega_n, sp.sqrt(k / m)), sp.sqrt(k / m)),
        (sp.Eq(sp.sqrt(k / m), omega_n), sp.sqrt(k / m)),
        (0.1592 * sp.sqrt(k / m), sp.sqrt(k / m) / (2 * sp.pi)),
        (2 * sp.sin(omega * t / 2) ** 2, 1 - sp.cos(omega * t)),
        (0.02 * sp.cos(7.071 * t), sp.cos(sp.sqrt(50) * t) / 50),
        (sp.Symbol("p0") / sp.Symbol("ω_n"), p_0 / omega_n),
        (sp.Symbol(r"\omega_{n}"), omega_n),
        (DECAY.rewrite(sp.exp), DECAY),
        (sp.atan2(k, m), sp.acot(m / k)),
        (sp.Integral(sp.sin(w), (w, 0, t)), 1 - sp.cos(t)),
        (1 - sp.cos(t) - sp.Heaviside(t - t_d) * (1 - sp.cos(t - t_d)), PULSE),
        (sp.Piecewise((PULSE.args[1][0], t >= t_d), (1 - sp.cos(t), (t >= 0) & (t < t_d))), PULSE),
        (sk.derive(sk.Oscillator(1, 1), sk.loads.rectangular(1, t_d)), PULSE),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_equivalent_formula_is_right(answer, reference):
    assert status(answer, reference) == "right"


@pytest.mark.parametrize(
    ("answer", "reference"),
    [
        (sp.sqrt(sp.Symbol("K") / m), sp.sqrt(k / m)),
        (sp.Rational(1001, 1000) * k, k),
        (1.01 * k, k),
        (0, k),
        (sp.exp(-zeta * omega_n * t) * sp.cos(omega_n * t), DECAY),
        (1 - sp.cos(t), PULSE),
        (sp.Piecewise((1 - sp.cos(t), t < t_d)), PULSE),
        (PULSE.func((1 - sp.cos(t), t < 2 * t_d), PULSE.args[1]), PULSE),
        (k * u(0), k * U),
        (k * u(t - t_d), k * U),
        (k * V, k * U),
        (k / sp.S.Zero, k),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_formula_that_is_nearly_right_is_not(answer, reference):
    assert status(answer, reference) == "not yet"


def test_given_lets_a_formula_use_other_symbols():
    assert status(omega_n, sp.sqrt(k / m), given={omega_n: sp.sqrt(k / m)}) == "right"
    assert "should not depend on omega_n" in marked(omega_n, sp.sqrt(k / m)).reason


def test_where_says_over_what_range_a_formula_must_hold():
    assert status(1 - sp.cos(t), PULSE, where={t: (0, t_d)}) == "right"
    assert status(w, sp.Abs(w), where={w: (-1, 1)}) == "not yet"


@pytest.mark.parametrize(
    "answer",
    [
        MOTION.reversed,
        MOTION.lhs - MOTION.rhs,
        sp.Eq(m * A, MOTION.rhs - c * V - k * U),
        sp.Eq(A + c / m * V + k / m * U, MOTION.rhs / m),
        sp.Eq(-0.5 * MOTION.lhs, -0.5 * MOTION.rhs),
        sp.Eq(1e-12 * MOTION.lhs, 1e-12 * MOTION.rhs),
        sp.Eq((m * V + c * U).diff(t, evaluate=False) + k * U, MOTION.rhs),
        MOTION.subs({t: sp.Symbol("t"), m: sp.Symbol("m")}),
    ],
    ids=range(8),
)
def test_an_equation_is_right_up_to_a_factor_and_the_side_of_its_terms(answer):
    assert status(answer, MOTION) == "right"


@pytest.mark.parametrize(
    "answer",
    [
        sp.Eq(m * A + k * U, MOTION.rhs),
        sp.Eq(MOTION.lhs, 0),
        sp.Eq(MOTION.lhs, p_0 * sp.cos(omega * t)),
        sp.Eq(MOTION.lhs / m, MOTION.rhs),
        sp.Eq(MOTION.lhs + U**3, MOTION.rhs),
        sp.Eq(U * MOTION.lhs, U * MOTION.rhs),
        sp.Eq(MOTION.lhs, MOTION.lhs),
        sp.Eq(0, 0, evaluate=False),
        sp.sin(t) ** 2 + sp.cos(t) ** 2 - 1,
        MOTION.lhs == MOTION.rhs,
        0,
    ],
    ids=range(11),
)
def test_another_equation_is_not_right(answer):
    assert status(answer, MOTION) == "not yet"


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (sp.Eq(A + 0.1962 * V + 490.5 * U, 0.09810), "right"),
        (sp.Eq(110 * A + 20 * V + 50_000 * U, 10), "not yet"),
        (sp.Eq(101.94 * A + 50_000 * U, 10), "not yet"),
        (sp.Eq(101.94 * A + 20 * V + 50_000 * U, 11), "not yet"),
    ],
)
def test_a_small_term_of_an_equation_counts_as_much_as_a_large_one(answer, expected):
    assert status(answer, sp.Eq(101.937 * A + 20 * V + 50_000 * U, 10)) == expected


def test_an_equation_may_be_nonlinear_or_algebraic():
    assert status(sp.Eq(A, -g * sp.sin(U)), sp.Eq(m * A + m * g * sp.sin(U), 0)) == "right"
    assert status(sp.Eq(A, -g * U), sp.Eq(m * A + m * g * sp.sin(U), 0)) == "not yet"
    assert status(sp.Eq(2 / k, 2 / m + 2 / c), sp.Eq(1 / k, 1 / m + 1 / c)) == "right"


TIMES = np.linspace(0, 6, 301)
BUMP = PULSE.subs(t_d, 2)


def bump(time):
    return 1 - math.cos(time) if time < 2 else math.cos(time - 2) - math.cos(time)


HEIGHTS = np.array([bump(time) for time in TIMES])


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (bump, "right"),
        (sp.lambdify(t, BUMP), "right"),
        (BUMP.subs(t, w), "right"),
        (sp.Eq(U, BUMP), "right"),
        ((TIMES, HEIGHTS), "right"),
        (np.array([TIMES, HEIGHTS]), "right"),
        ((list(TIMES[::-1]), list(HEIGHTS[::-1])), "right"),
        ((1000 * TIMES * units.ms, 100 * HEIGHTS * units.cm), "right"),
        (sk.solve(sk.Oscillator(1, 1), sk.loads.rectangular(1, 2), TIMES), "right"),
        ((TIMES, 1.02 * HEIGHTS), "not yet"),
        ((TIMES + 0.05, HEIGHTS), "not yet"),
        ((TIMES[:200], HEIGHTS[:200]), "not yet"),
        ((TIMES[1:], HEIGHTS), "not yet"),
        (HEIGHTS, "not yet"),
        (1 - sp.cos(t), "not yet"),
        (PULSE, "not yet"),
        (lambda time: 1 / 0, "not yet"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_a_curve_is_marked_by_its_values(answer, expected):
    assert status(answer, BUMP, over=(0, 6), unit="m") == expected


def test_a_word_is_right_in_any_case():
    assert status(" Over-damped. ", "over damped") == "right"
    assert status("under damped", "over damped") == "not yet"


def test_any_of_several_accepted_answers_is_right_but_not_one_between():
    statuses = [status(x, 0.163257, also=[0.165477]) for x in (0.1633, 0.1655, 0.1644)]
    assert statuses == ["right", "right", "not yet"]


def test_comments_and_plots_go_to_a_person_unless_they_are_empty():
    sheet = sk.Worksheet("marking")
    sheet.expect_review("Q", points=4)
    axes = Figure().subplots()
    for blank in axes, axes.figure, "", ...:
        assert sheet.answer("Q", blank).status == "not answered"
    lines = axes.plot([0, 1])
    for answer in axes, axes.figure, lines, "It decays.":
        mark = sheet.answer("Q", answer)
        assert (mark.status, mark.points) == ("to review", 0)


@pytest.mark.parametrize(
    ("answer", "reference", "options", "hint"),
    [
        (3.525, 22.147, {}, "2π"),
        (22.15 * units.Hz, OMEGA, {}, "2π"),
        (2 * sp.pi * k, k, {}, "2π"),
        (1000, 101.937, {}, "weight"),
        (7.071, 22.147, {}, "weight"),
        (38_600, 100, {}, "weight"),
        (1 * units.kN, 101.937 * units.kg, {}, "weight"),
        (100 * units("lb/in"), 100 * units("lbf/in"), {}, "lb is a mass"),
        (w, w / g, {}, "weight"),
        (sp.sqrt(k / w), sp.sqrt(k * g / w), {}, "weight"),
        (sp.Eq(w * A + k * U, 0), sp.Eq(w / g * A + k * U, 0), {}, "weight"),
        (16.33, 0.163257, {}, "percentage"),
        (16.55, 0.163257, {"also": [0.165477]}, "percentage"),
        (-22.15, 22.147, {}, "sign"),
        (-k / m, k / m, {}, "sign"),
        (k * (1 + sp.cos(t)), k * (1 - sp.cos(t)), {}, "sign"),
        (sp.Eq(m * A, k * U), sp.Eq(m * A + k * U, 0), {}, "sign"),
        (sp.Eq(MOTION.lhs, -MOTION.rhs), MOTION, {}, "sign"),
        (sp.Eq(A + U, u_g(t).diff(t, 2)), sp.Eq(A + U, -u_g(t).diff(t, 2)), {}, "sign"),
        (22.15, OMEGA, {}, "unit is missing"),
        (3.525, OMEGA, {}, "with its unit"),
        (22.15 * units.m, OMEGA, {}, "wrong kind"),
        (22.15 * units.m, 22.147, {}, "no unit"),
        (22.15 * sympy_units.Hz, OMEGA, {}, "sk.units"),
        (22_150, 22.147, {}, "prefix"),
        (sp.sqrt(m / k), sp.sqrt(k / m), {}, "reciprocal"),
        (22, 22.147, {}, "more digits"),
        (44.3, 22.147, {"slips": {"Two springs?": 44.294}, "hint": "General."}, "Two springs?"),
        (-22.15, 22.147, {"slips": {"Upwards?": -22.147}}, "Upwards?"),
        (30, 22.147, {"slips": {"Two springs?": 44.294}, "hint": "General."}, "General."),
        (k + m, k * m, {"hint": "General."}, "General."),
    ],
)
def test_a_hint_names_the_slip_and_not_the_answer(answer, reference, options, hint):
    mark = marked(answer, reference, **options)
    assert (mark.status, mark.points) == ("not yet", 0)
    assert hint in mark.reason
    assert str(reference)[:4] not in mark.reason


@pytest.fixture
def chain():
    sheet = sk.Worksheet("marking")
    sheet.expect("mass", 100 * units.kg, points=1)
    rule = sp.sqrt(40_000 / sheet.earlier("mass"))
    sheet.expect("omega", 20 * units("rad/s"), points=2, follows=rule)
    sheet.expect("cube", 8000, points=4, follows=sheet.earlier("omega") ** 3)
    sheet.expect("period", math.tau / 20, points=8)
    return sheet


def test_a_slip_is_paid_for_once_where_the_solution_says_so(chain):
    answers = {
        "mass": 0.4 * units.tonne,
        "omega": 10 / math.tau * units.Hz,
        "cube": 1000,
        "period": math.tau / 10,
    }
    marks = [chain.answer(id, answer) for id, answer in answers.items()]
    assert [x.status for x in marks] == ["not yet", "follows", "follows", "not yet"]
    assert [x.points for x in marks] == [0, 2, 4, 0]
    assert "6 of 15 points" in repr(chain.summary())


@pytest.mark.parametrize("earlier", [..., 0, "400", [400, 400], k, 100 * units.kg, 900 * units.kg])
def test_nothing_follows_from_an_answer_that_does_not_lead_there(chain, earlier):
    chain.answer("mass", earlier)
    assert chain.answer("omega", 10 * units("rad/s")).points == 0


def test_a_right_answer_after_a_slip_is_right(chain):
    chain.answer("mass", 400 * units.kg)
    assert chain.answer("omega", 20 * units("rad/s")).status == "right"


def test_what_follows_from_a_rounded_right_answer_is_right(chain):
    assert chain.answer("cube", 20.09**3).status == "not yet"
    chain.answer("omega", 20.09 * units("rad/s"))
    assert chain.answer("cube", 20.09**3).status == "right"


def test_mending_a_slip_ends_the_credit_for_what_followed_from_it(chain):
    chain.answer("mass", 400 * units.kg)
    chain.answer("omega", 10 * units("rad/s"))
    chain.answer("mass", 100 * units.kg)
    assert "✗ omega: not yet." in repr(chain.summary())


@pytest.mark.parametrize("slip", [2 * k, sp.Eq(sp.Symbol("k_e"), 2 * k)], ids=str)
def test_an_equation_follows_from_a_wrong_formula(slip):
    sheet = sk.Worksheet("marking")
    sheet.expect("a", 4 * k)
    sheet.expect("b", sp.Eq(m * A + 4 * k * U, 0), follows=m * A + sheet.earlier("a") * U)
    sheet.answer("a", slip)
    assert sheet.answer("b", sp.Eq(A, -2 * k * U / m)).status == "follows"
    assert sheet.answer("b", sp.Eq(A, -3 * k * U / m)).status == "not yet"
