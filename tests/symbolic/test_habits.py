"""What users do with loads and derivations besides reading them."""

import math
import pickle
import re

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure
from pytest import approx
from sympy.physics.mechanics import dynamicsymbols

import sdofkit as sk
from sdofkit import loads, units
from sdofkit.symbols import c, k, m, p_0, t, t_d, u, u_g, zeta

MAKERS = [
    lambda x: loads.step(x),
    lambda x: loads.half_sine(p_0, x * t_d).delayed(1) - loads.impulse(2),
    lambda x: loads.ground_acceleration(loads.sampled([0, x, 1] * units.g_0, 0.1 * units.s)),
    lambda x: loads.polyline([0, 1, 3], [0, x, 0]),
    lambda x: loads.from_expression(sp.sin(x * t)),
    lambda x: loads.from_function(lambda time: np.sin(x * time), 1, tolerance=1e-3),
    lambda x: loads.periodic(loads.ramp(1), x),
]


@pytest.mark.parametrize("make", MAKERS)
def test_a_load_is_a_value(make):
    assert len({make(1), make(1), pickle.loads(pickle.dumps(make(1)))}) == 1
    assert make(1) != make(2)


@pytest.mark.parametrize(
    ("system", "load"),
    [
        (sk.Oscillator(m, k, damping_ratio=zeta), loads.rectangular(p_0, t_d)),
        (sk.Oscillator(2 * units.lb, 3 * units("kip/in")), loads.step(1 * units.kip)),
    ],
)
def test_a_derivation_is_a_value(system, load):
    derivation = sk.derive(system, load)
    copy = pickle.loads(pickle.dumps(derivation))
    assert len({derivation, copy}) == 1 and derivation != sk.derive(system, 2 * load)
    assert copy.verify() and copy._repr_markdown_() == derivation._repr_markdown_()


def test_a_coordinate_from_sympys_mechanics_feels_a_support_in_the_courses_time():
    q = dynamicsymbols("q")
    (time,) = q.args
    found = sk.equation_of_motion(q, m * (q.diff() + u_g(t).diff(t)) ** 2 / 2, k * q**2 / 2)
    assert found == sp.Eq(m * q.diff(time, 2) + k * q, -m * u_g(time).diff(time, 2))


def test_energies_may_spell_the_coordinate_with_other_assumptions():
    other = dynamicsymbols("u", real=True)
    found = sk.equation_of_motion(
        u(t), m * u(t).diff(t) ** 2 / 2, k * other**2 / 2, dissipation=c * other.diff() ** 2 / 2
    )
    assert found.lhs == m * u(t).diff(t, 2) + c * u(t).diff(t) + k * u(t)


@pytest.mark.parametrize("x", [sp.Symbol("t"), sp.Symbol("t", positive=True)])
def test_the_answer_is_in_the_users_own_time(x):
    derivation = sk.derive(sk.Oscillator(1, 4), loads.from_expression(sp.sin(x)) + loads.step(0))
    expected = (sp.cos(x) - sp.cos(2 * x)) / 3
    assert derivation.displacement.diff(x) == derivation.velocity == expected
    assert derivation.phases[0].formula.free_symbols == {x}
    assert derivation.acceleration == expected.diff(x)
    assert derivation.verify()


def test_a_load_in_two_times_says_which_the_answer_is_in():
    with pytest.warns(UserWarning, match="two different symbols named t"):
        derivation = sk.derive(sk.Oscillator(1, 4), loads.from_expression(t) + sp.Symbol("t"))
    assert derivation.displacement.free_symbols == {t}


def test_a_measured_damping_gives_a_formula_in_floats():
    system = sk.Oscillator(1, 1, damping_ratio=sk.damping_from_decrement(0.3))
    derivation = sk.derive(system, u0=1)
    assert sp.lambdify(t, derivation.displacement)(0.5) == approx(0.879498, abs=1e-6)
    assert not re.search(r"\d{18}", str([derivation.displacement, derivation.phases]))


def test_pounds_and_kips_give_a_formula_in_floats():
    system = sk.Oscillator(5000 * units.lb, 8.5 * units("kip/in"), damping_ratio=0.03)
    load = loads.triangle(3 * units.kip, 0.2 * units.s)
    derivation, times = sk.derive(system, load), np.array([0.05, 0.15, 1])
    solved = sk.solve(system, load, times * units.s)
    assert sp.lambdify(t, derivation.displacement)(times) == approx(solved.displacement.m_as("m"))
    assert sp.lambdify(t, derivation.velocity)(times) == approx(solved.velocity.m_as("m/s"))
    assert derivation.verify()


def test_floats_keep_the_digits_that_cancel_near_resonance_and_survive_a_late_start():
    near = sk.derive(sk.Oscillator(1, 1), loads.harmonic(1, 1 + 1e-13)).displacement
    assert float(near.subs(t, sp.pi).evalf(30)) == approx(math.pi / 2, rel=1e-9)
    system = sk.Oscillator(1, 1, damping_ratio=1 / math.e)
    late = sp.lambdify(t, sk.derive(system, loads.impulse(1, at=3000)).displacement)
    assert late(3001) == approx(sk.solve(system, loads.impulse(1), [0, 1]).displacement[1])


def test_the_steps_as_latex():
    derivation = sk.derive(sk.Oscillator(m, k), loads.step(p_0))
    text = sp.latex(derivation)
    assert text == derivation.to_latex() and text.endswith(sp.latex(derivation.result))
    assert r"m \ddot{u}(t) + k u(t) = p(t)" in text
    assert "**" not in text and "$$" not in text


def test_a_load_plots_itself_to_its_end_in_its_own_units():
    (axes,) = loads.triangle(3 * units.kip, 200 * units.ms).plot().axes
    times, values = axes.lines[-1].get_data()
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("time (s)", "force (kip)")
    assert times[-1] > 0.2 and (times[values.argmax()], values.max()) == approx((0.1, 3))


def test_a_load_plots_on_given_axes():
    axes = Figure().subplots()
    assert loads.periodic(loads.ramp(1), 2).plot([1, 9], ax=axes) is axes
    times, values = axes.lines[-1].get_data()
    assert (times[0], times[-1], values[-1], values.max()) == approx((1, 9, 1, 2))


def test_derive_refuses_a_spring_that_yields():
    with pytest.raises(ValueError, match="Use solve"):
        sk.derive(sk.Oscillator(1, 1, yield_force=1), loads.step(1))
