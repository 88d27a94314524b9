import math

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import sdofkit as sk
from sdofkit import loads, units
from sdofkit.symbols import p_0, t

UNIT, DAMPED = sk.Oscillator(1, 1), sk.Oscillator(1, 1, damping_ratio=0.05)
HEAVY = sk.Oscillator(1000 * units.kg, 1 * units("kN/m"))


@pytest.mark.parametrize(
    ("f", "end", "peak", "time"),
    [
        (lambda x: math.exp(-((x - 3) ** 2)), 20, 1.285627, 4.52704),
        (sp.exp(-((t - 3) ** 2)), 20, 1.285627, 4.52704),
        (lambda x: np.sin(0.01 * x**2), 100, 5.909561, 62.1107),
    ],
)
def test_a_gust_and_a_run_up_reach_the_peaks_of_an_integrator(f, end, peak, time):
    found = sk.solve(DAMPED, loads.from_function(f, end)).peak()
    assert (found.value, found.time) == (approx(peak, rel=1e-6), approx(time, rel=2e-6))


@settings(max_examples=8)
@given(st.floats(0.1, 9), st.floats(0.1, 30), st.floats(-3, 3), st.sampled_from([1e-3, 1e-6]))
def test_jumps_kinks_and_waves_are_followed_to_the_tolerance(at, omega, jump, tolerance):
    def f(x):
        return np.abs(np.sin(omega * x)) + jump * (x >= at) + np.sqrt(x)

    times = np.random.default_rng(0).uniform(0, 10, 50_000)
    times = np.append(times, [at - 1e-12, at + 1e-12])
    error = loads.from_function(f, 10, tolerance=tolerance)(times) - f(times)
    assert np.abs(error).max() <= tolerance * np.abs(f(times)).max()


def test_a_narrow_pulse_keeps_its_area_and_takes_few_points():
    load = loads.from_function(lambda x: 1000 if 1 <= x < 1.001 else 0, 100)
    exact = math.cos(3 - 1.001) - math.cos(3 - 1)
    assert sk.solve(UNIT, load, [0, 3]).displacement[1] == approx(1000 * exact, rel=1e-9)
    assert len(load.numeric_parts()[0][1].values) < 12


@pytest.mark.parametrize(
    ("pulse", "area"),
    [
        (sp.exp(-(((t - 3) * 10**7) ** 2)), math.sqrt(math.pi) * 1e-7),
        (sp.Piecewise((1 / t, (t > 3) & (t < 3 + 3e-7)), (0, True)), 1e-7),
    ],
)
def test_a_formula_shows_where_its_pulse_is_however_brief(pulse, area):
    found = sk.solve(UNIT, loads.from_function(pulse, 10), [0, 4]).displacement[1]
    assert found == approx(area * math.sin(1), rel=1e-5)


def test_a_formula_that_can_be_held_exactly_is():
    load = loads.from_function(p_0 * sp.sin(t), sp.pi)
    assert sk.derive(UNIT, load).verify(sk.derive(UNIT, loads.half_sine(p_0, sp.pi)).displacement)


@pytest.mark.parametrize(
    "f",
    [
        lambda x: 2 * units.kN * np.exp(-x / units.s),
        lambda x: 2 * units.kN * np.exp(-x),
        2 * units.kN * sp.exp(-t),
        2 * units.kN * sp.exp(-t) * (1 + 1e-12 * sp.sqrt(t)),
    ],
)
def test_a_function_with_units(f):
    response = sk.solve(HEAVY, loads.from_function(f, 5000 * units.ms), [0, 2] * units.s)
    expected = math.exp(-2) + math.sin(2) - math.cos(2)
    assert response.displacement[1].m_as("m") == approx(expected, rel=1e-5)


def test_a_function_that_was_never_seen_to_act_is_reported():
    with pytest.warns(UserWarning, match="early end"):
        loads.from_function(lambda x: (x > 1) & (x < 1 + 1e-8), 100)
    assert loads.from_function(lambda x: x < 1e-8, 2e-8).delayed(1)(1 + 5e-9) == 1


@pytest.mark.parametrize(
    ("f", "end", "message"),
    [
        (np.tan, 3, r"near t = 1\.5708"),
        (lambda x: 1 / np.abs(x**2 - 2), 3, r"near t = 1\.41421"),
        (lambda x: math.sin(x) / x, 3, "failed at t = 0"),
        (np.log, 3, "no finite value at t = 0"),
        (lambda x: np.random.default_rng(0).random(np.shape(x)), 3, "could not be followed"),
        (lambda x: None, 3, "finite|real number"),
        (lambda x: np.exp(1j * x), 3, "one real number"),
        (lambda x: [x, x], 3, "one real number"),
        (loads.impulse(1), 3, "must be a function of time"),
        ([0, 1], 3, "loads.sampled"),
        (np.sin, 0, "end is 0"),
        (np.sin, 3 * units.s, "one has a unit"),
        (p_0 * sp.sqrt(t), 3, "p_0 has no value"),
        (sp.sqrt(t) + sp.DiracDelta(t), 3, "loads.impulse"),
    ],
)
def test_what_cannot_be_followed_is_refused_with_its_cause(f, end, message):
    with pytest.raises(ValueError, match=message):
        loads.from_function(f, end)


def test_a_bare_formula_serves_wherever_a_load_does():
    wave, load = sp.sin(2 * t), loads.from_expression(sp.sin(2 * t))
    assert sk.solve(UNIT, wave, [0, 1]).displacement[1] == approx(
        (2 * math.sin(1) - math.sin(2)) / 3
    )
    assert sk.derive(UNIT, wave) == sk.derive(UNIT, load)
    assert loads.ground_acceleration(wave) == loads.ground_acceleration(load)
    assert loads.periodic(wave, 1) == loads.periodic(load, 1)
    assert (wave - loads.step(1) + wave)(1) == approx(2 * math.sin(2) - 1)


def test_a_formula_with_a_unit_in_front():
    load, expected = 2 * units.kN * sp.exp(-t), sp.exp(-t) + sp.sin(t) - sp.cos(t)
    assert loads.from_expression(load)(0 * units.s) == 2 * units.kN
    assert sk.derive(HEAVY, load).verify(expected)
    with pytest.raises(ValueError, match="unit in front"):
        sk.solve(HEAVY, sp.exp(-t))
