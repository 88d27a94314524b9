"""Right dynamics in an unexpected form is accepted, or told its cause and shown to a person."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import sdofkit as sk
from sdofkit.symbols import k, m, omega_n, p_0, t, t_d, u, u_st

units = sk.units
E, A, I, L, h = sp.symbols("E A I L h", positive=True)
VELOCITY = p_0 * omega_n / k * sp.sin(omega_n * t)
TYPED = "p_0*omega_n/k*sp.sin(omega_n*t)"


def worked(paper, typed, reference, **options):
    """The mark in a notebook whose student ran `paper`, and then handed in `typed`."""
    sheet = sk.Worksheet("on paper")
    sheet.expect("Q", reference, **options)
    names = vars(sk.symbols) | {"sheet": sheet, "np": np, "units": units, "E": E, "I": I, "L": L}
    exec(f"{paper}\nmark = sheet.answer('Q', {typed})", names)
    return names["mark"]


@pytest.mark.parametrize(
    ("paper", "typed", "reference", "named"),
    [
        ("m = 1250; k = 80000; omega_n = np.sqrt(k/m)", TYPED, VELOCITY, "number 80000"),
        ("omega_n = 10.44", TYPED, VELOCITY, "from sdofkit.symbols import omega_n"),
        ("k = 24*E*I/L**3", TYPED, VELOCITY, "k holds a formula"),
        ("E = 30e6", "3*E*I/L**3", 3 * E * I / L**3, 'sp.symbols("E", positive=True)'),
        ("m = 12.5", "sp.Eq(m*u(t).diff(t, 2), -k*u(t))", m * u(t).diff(t, 2) + k * u(t), "12.5"),
        ("", 'sp.sympify("E*A/(2*sqrt(2)*h)")', E * A / (2 * sp.sqrt(2) * h), "took E for 2.718"),
        ("", 'sp.sympify("3*E*I/L**3")', 3 * E * I / L**3, "took E"),
    ],
)  # fmt: skip
def test_a_right_formula_in_names_that_hold_numbers_is_right(paper, typed, reference, named):
    is_equation = "Eq" in typed
    mark = worked(paper, typed, sp.Eq(reference, 0) if is_equation else reference)
    assert (mark.status, mark.points) == ("right", 1)
    assert named in mark.reason


@pytest.mark.parametrize(
    ("paper", "typed"),
    [
        ("k = 1", "p_0*omega_n*sp.sin(omega_n*t)"),
        ("k = omega_n = 7.5", "p_0*sp.sin(k*t)"),
        ("t = 0.3", TYPED),
        ("p_0, k, omega_n, t = 10, 300, 7, 0.3", TYPED),
        ("t = np.linspace(0, 1, 5)", "p_0*omega_n/k*np.sin(3*t)"),
        ("k = 80 * units('kN/m')", "1/k"),
        ("k = 80000", "p_0/k*sp.sin(omega_n*t)"),
    ],
)
def test_where_the_numbers_leave_doubt_the_hint_is_about_them_and_a_person_looks(paper, typed):
    mark = worked(paper, typed, VELOCITY, hint="Physics.")
    assert (mark.status, mark.points, mark.needs_person) == ("not checked", 0, True)
    assert "number" in mark.reason and "Physics" not in mark.reason


def test_numbers_that_are_not_in_the_formula_change_nothing():
    options = {"given": {omega_n: sp.sqrt(k / m)}, "hint": "Physics."}
    assert worked("m = 1250; zeta = 0.05", TYPED, VELOCITY, **options).reason == ""
    assert worked("m = 1250", TYPED.replace("sin", "cos"), VELOCITY, **options).reason == "Physics."
    typed = TYPED.replace("omega_n", "sp.sqrt(k/m)")
    assert worked("m = 1250", typed, VELOCITY, **options).status == "right"


def marked(answer, reference, **options):
    sheet = sk.Worksheet("forms")
    sheet.expect("Q", reference, **options)
    return sheet.answer("Q", answer)


OMEGA = np.sqrt(9.81 * units("m/s**2") / (20 * units.mm))
WITH_UNIT = {"points": 2, "unit_points": 1.25}


def test_a_bare_per_second_is_cycles_or_radians_unless_the_question_names_one():
    reference = OMEGA.to("rad/s")
    for answer in OMEGA, OMEGA / (2 * np.pi):
        assert marked(answer, reference, **WITH_UNIT).points == 3.25
    assert marked(OMEGA * 2 * np.pi, reference, **WITH_UNIT).points == 0
    assert "2π" in marked(OMEGA / (2 * np.pi), reference, unit="rad/s").reason


@pytest.mark.parametrize(
    ("reference", "right", "wrong"),
    [
        (50_000 * units("N/m"), [50_000, 50, 0.05], [5, 12.5]),
        (OMEGA.to("rad/s"), [22.15, 3.525, 211.5], [22_150, 139.2]),
        (2 * units.inch, [2, 50.8, 5.08, 0.0508], [24]),
    ],
)
def test_a_bare_number_in_a_usual_unit_loses_only_the_units_points(reference, right, wrong):
    assert {marked(x, reference, **WITH_UNIT).points for x in right} == {2}
    assert {marked(x, reference, **WITH_UNIT).points for x in wrong} == {0}


def test_text_is_told_from_a_quantity_and_goes_to_a_person():
    mark = marked("101.9 kg", 101.94 * units.kg)
    assert '101.9 * sk.units("kg")' in mark.reason and mark.needs_person
    assert "quotes" in marked("sqrt(k/m)", sp.sqrt(k / m)).reason
    assert "symbols k, m" in marked(sp.sqrt(k / m), 8.0).reason
    assert not marked(7.0, 8.0).needs_person


def test_an_empty_figure_and_a_missing_comment_are_told():
    sheet = sk.Worksheet("forms")
    sheet.expect_review("Q", points=1)
    assert "plt.show()" in sheet.answer("Q", Figure()).reason
    assert "# comment" in sheet.answer("Q", ...).reason


def wave(time):
    return 0.01 * np.cos(np.sqrt(40) * time)


def with_corner(time):
    return np.minimum(time, 0.77) * np.exp(-time)


def with_jump(time):
    return np.where(time < 0.8, 1, 0) - np.cos(3 * time)


@pytest.mark.parametrize("curve", [wave, with_corner, with_jump])
@pytest.mark.parametrize(
    "time", [np.linspace(0, 2, 50), np.arange(0, 2, 0.01), np.arange(0, 2, 0.05)], ids=len
)
def test_an_exact_curve_on_a_coarse_grid_is_right_and_a_near_one_is_not(curve, time):
    assert marked((time, curve(time)), curve, over=(0, 2)).status == "right"
    assert marked((time, 1.02 * curve(time)), curve, over=(0, 2)).status == "not yet"


@given(st.integers(0, 10**6), st.integers(2, 200))
def test_noise_is_never_a_right_curve(seed, count):
    noise = np.random.default_rng(seed).normal(0, 0.02, count)
    assert marked((np.linspace(0, 2, count), noise), wave, over=(0, 2)).points == 0


def test_a_curve_of_too_few_points_goes_to_a_person():
    time = np.linspace(0, 2, 7)
    mark = marked((time, wave(time)), wave, over=(0, 2))
    assert "too far apart" in mark.reason and mark.needs_person


def test_a_slip_in_a_formula_is_followed_to_where_it_is_used():
    sheet = sk.Worksheet("forms")
    right = u_st * (t - sp.sin(omega_n * t) / omega_n) / t_d
    slip = u_st * (t + sp.sin(omega_n * t) / omega_n) / t_d
    numbers = {u_st: 2, omega_n: 3, t_d: 0.5, t: 0.4}
    uses = {
        "end": (lambda x: x.subs(t, t_d), {"at": {t: t_d}}),
        "speed": (lambda x: x.diff(t).subs(t, t_d), {"at": {t: t_d}, "rate": True}),
        "later": (lambda x: x.subs(t, t - t_d), {"at": {t: t - t_d}}),
        "number": (lambda x: float(x.subs(numbers)), {"at": numbers}),
    }
    sheet.expect("u", right)
    sheet.answer("u", slip)
    for id, (use, place) in uses.items():
        sheet.expect(id, use(right), follows=sheet.earlier("u", **place))
        assert [sheet.answer(id, x * use(slip)).status for x in (1, 3)] == ["follows", "not yet"]


@pytest.mark.parametrize(
    ("typed", "reference", "cause"),
    [
        ("(101,9)", 101.9, "comma"),
        ("(1,5e3)", 1500, "comma"),
        ("(50,000)", 50_000 * units("N/m"), "comma"),
        ("m*u(t).diff(t, 2) == -k*u(t)", sp.Eq(m * u(t).diff(t, 2), -k * u(t)), "only compares"),
        ("[1.5, ...]", [1.5, 2], "dots"),
        ("3*sp.Symbol('EI')/L**3", 3 * E * I / L**3, "EI"),
        ("p_0*sp.Symbol('wn')/k*sp.sin(sp.Symbol('wn')*t)", VELOCITY, "wn"),
    ],
)
def test_a_slip_of_notation_is_told_its_cause_and_goes_to_a_person(typed, reference, cause):
    mark = worked("", typed, reference)
    assert (mark.points, mark.needs_person) == (0, True) and cause in mark.reason


@pytest.mark.parametrize(
    ("typed", "reference"),
    [("[-22.15, 22.15]", 22.15), (f"m*{TYPED}", VELOCITY), ("p_0/k", VELOCITY)],
)
def test_a_slip_of_dynamics_takes_none_of_the_markers_time(typed, reference):
    mark = worked("", typed, reference)
    assert (mark.points, mark.needs_person) == (0, False)


def test_a_harmonics_number_is_whole_unless_it_is_given_a_range():
    j = sp.Symbol("j")
    typed, reference = "sp.cos(sp.pi * sp.Symbol('j')) / sp.Symbol('j')", (-1) ** j / j
    assert worked("", typed, reference).status == "right"
    assert worked("", "1 / sp.Symbol('j')", reference).points == 0
    assert worked("", typed, reference, where={j: (1, 5)}).points == 0


def test_a_list_that_is_partly_right_is_told_which_items_are_not():
    assert "check item 2. " in worked("", "[1, 7, 3]", [1, 2, 3]).reason
    assert "check items 1, 3. Close" in worked("", "[1.01, 2, 3.03]", [1, 2, 3]).reason
    assert "item" not in worked("", "[7, 7, 7]", [1, 2, 3]).reason


def test_a_near_miss_in_a_reading_is_not_blamed_on_digits():
    assert "digits" in worked("", "1.01", 1).reason
    mark = worked("", "1.1", 1, tolerance=0.05, hint="Read it at the peak.")
    assert mark.reason == "Close. Read it at the peak."
