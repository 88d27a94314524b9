import math

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import sdofkit as sk
from sdofkit import loads, units
from sdofkit.symbols import k, m, omega_n, p_0, t, t_d, u_0, v_0, zeta

T = sp.Symbol("T_0", positive=True)
DAMPED = sk.Oscillator(1, 1, damping_ratio=0.05)
# Each with the same load written to stop at 1.3, the period.
SHAPES = [
    (loads.ramp(1), loads.rising_triangle(1.3, 1.3)),
    (loads.half_sine(2, 0.4).delayed(0.2),) * 2,
    (loads.impulse(1) + loads.impulse(5, at=1.3), loads.impulse(1)),
    (loads.sampled([1, 2, 0], 1), loads.polyline([0, 1, 1.3], [1, 2, 1.4])),
    (loads.sampled([1, 2], 0.5).delayed(0.1),) * 2,
    (
        loads.ground_displacement(loads.ramp(1)),
        loads.ground_displacement(loads.rising_triangle(1.3, 1.3)),
    ),
    (
        loads.ground_acceleration(loads.step(1)),
        loads.ground_acceleration(loads.rectangular(1, 1.3)),
    ),
]
TIMES = np.linspace(0.013, 7.71, 12)


def square(period, amplitude=1):
    return loads.periodic(
        loads.rectangular(2 * amplitude, period / 2) - loads.step(amplitude), period
    )


def by_hand(pulse):
    return sum(pulse.delayed(1.3 * n) for n in range(6))


@given(st.sampled_from(SHAPES), st.sampled_from([0, 0.05, 1, 2]), st.floats(0, 2))
def test_a_periodic_load_is_its_pulses_added_up(shapes, ratio, delay):
    system, other = sk.Oscillator(2, 30, damping_ratio=ratio), loads.harmonic(1, 2)
    load, expected = (
        3 * loads.periodic(shapes[0], 1.3).delayed(delay),
        3 * by_hand(shapes[1]).delayed(delay),
    )
    assert load(TIMES) == approx(expected(TIMES), abs=1e-12)
    found = sk.solve(system, load + other, TIMES).displacement
    assert found == approx(sk.solve(system, expected + other, TIMES).displacement, abs=1e-11)


def test_a_square_wave_from_rest_and_a_thousand_periods_later():
    period = 6 * math.pi
    response = sk.solve(DAMPED, square(period), period * np.array([1, 2, 999, 1000]))
    assert response.displacement == approx([-2.636726, -3.662438, -4.314514, -4.314514], abs=1e-6)
    assert response.peak().value == approx(5.541955, abs=1e-6)
    assert square(0.1)(0.05 * np.arange(2001)).tolist() == [1, -1] * 1000 + [1]


def test_without_times_the_response_is_followed_until_it_settles():
    response = sk.solve(DAMPED, square(2 * math.pi))
    steady = sk.solve(DAMPED, square(2 * math.pi), [1000, 1010]).peak().value
    assert response.peak().value == approx(steady, rel=2e-3)
    assert len(response.plot().axes) == 2


def test_stepping_follows_every_period():
    load = loads.periodic(loads.half_sine(1, 2), 5)
    stepped = sk.newmark(DAMPED, load, 0.02, 300).displacement[-1]
    assert stepped == approx(sk.solve(DAMPED, load, [0, 300]).displacement[1], abs=2e-3)


def test_a_period_with_units():
    load = loads.periodic(loads.rectangular(2 * units.kN, 0.2 * units.s), 500 * units.ms)
    assert load([1.1, 1.3] * units.s).m_as("kN").tolist() == [2, 0]


@pytest.mark.parametrize(
    ("shapes", "ratio"), list(zip(SHAPES, [0, 0.05, 1, 2, 0, 0.3, 1], strict=True))
)
def test_the_formula_holds_in_every_period_and_its_steady_start_repeats(shapes, ratio):
    system, load = sk.Oscillator(2, 30, damping_ratio=ratio), loads.periodic(shapes[0], 1.3)
    derivation = sk.derive(system, load, u0=0.2)
    expected = sk.solve(system, by_hand(shapes[1]), TIMES, u0=0.2)
    assert derivation.verify()
    for name in ("displacement", "velocity"):
        assert sp.lambdify(t, getattr(derivation, name))(TIMES) == approx(getattr(expected, name))
    u0, v0 = map(float, derivation.steady_start)
    steady = sk.solve(system, by_hand(shapes[1]), [0.7, 2.0, 3.3], u0=u0, v0=v0).displacement
    assert steady == approx(steady[0])


def test_the_steady_start_under_a_square_wave():
    assert float(sk.derive(DAMPED, square(6 * sp.pi)).steady_start[0]) == approx(-4.314514)
    start = sk.derive(sk.Oscillator(m, k), square(T, p_0)).steady_start
    values, angle = {m: 1, k: 4, p_0: 3, T: 1}, sp.sqrt(k / m) * T / 4
    expected = [0, -p_0 / sp.sqrt(k * m) * sp.tan(angle)]
    assert [float(x.subs(values)) for x in start] == approx(
        [float(sp.S(x).subs(values)) for x in expected]
    )


def test_a_periodic_load_in_symbols_is_not_met_by_its_first_period():
    derivation = sk.derive(sk.Oscillator(m, k, damping_ratio=zeta), square(T, p_0), u0=u_0, v0=v_0)
    assert derivation.verify()
    assert "and then repeats" in derivation._repr_markdown_()
    first = sp.Piecewise(*((x.displacement, t < x.end) for x in derivation.phases), (0, True))
    assert not derivation.verify(first)
    assert not derivation.verify(first.subs(t, sp.Mod(t, T)))


def test_blows_in_time_with_an_undamped_system_have_no_steady_state():
    system = sk.Oscillator(m, k)
    derivation = sk.derive(system, loads.periodic(loads.impulse(p_0), system.period))
    blows = 1 + sp.floor(t / system.period)
    assert derivation.steady_start is None
    assert derivation.verify() and derivation.verify(
        blows * p_0 * sp.sin(omega_n * t) / (m * omega_n)
    )
    floats = sk.Oscillator(2.3, 46.1)
    assert sk.derive(floats, square(3 * floats.period)).steady_start is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: loads.periodic(loads.step(1), 0), "period is 0"),
        (lambda: loads.periodic(np.sin, 1), "from_function"),
        (lambda: loads.periodic(square(1), 2), "does not repeat already"),
        (lambda: sk.solve(DAMPED, square(1), [0, 1e9]), "earlier times"),
        (lambda: sk.response_spectrum(square(1), [1]), "repeats for ever"),
        (lambda: sk.shock_spectrum(lambda p, duration: square(duration, p), [1]), "end|repeat"),
        (lambda: sk.derive(DAMPED, square(1) + square(2)), "share one period"),
        (lambda: sk.derive(DAMPED, square(1) + loads.step(1)), "share one period"),
        (lambda: sk.derive(DAMPED, square(1).delayed(1)), "start at t = 0"),
        (lambda: sk.derive(DAMPED, loads.periodic(loads.triangle(1, t_d), T)), "share of T_0"),
    ],
)
def test_what_cannot_repeat_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
