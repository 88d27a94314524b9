import math
import tracemalloc

import mpmath
import numpy as np
import pytest
import sympy as sp
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.signal import lsim

import sdofkit as sk
from sdofkit import loads
from sdofkit.numeric.engine.state_space import QUANTITIES
from sdofkit.symbols import k, p_0, t

UNIT = sk.Oscillator(1, 1)
ZETAS = [0, 1e-12, 0.05, 1 - 1e-9, 1, 1 + 1e-9, 3, 1e4]


def by_mpmath(zeta, omega, time):
    """u'' + 2 zeta u' + u = sin(omega t), from u = 0.3 and v = -0.2, at 60 digits."""
    with mpmath.workdps(60):
        rows = [[0, 1, 0, 0], [-1, -2 * zeta, 1, 0], [0, 0, 0, omega], [0, 0, -omega, 0]]
        return float(
            (mpmath.expm(mpmath.matrix(rows) * time) * mpmath.matrix([0.3, -0.2, 0, 1]))[0]
        )


@pytest.mark.parametrize("zeta", ZETAS)
@pytest.mark.parametrize("omega", [1e-3, 1, 1 + 1e-10, 40])
def test_every_regime_is_exact(zeta, omega):
    times = [1e-6, 0.7, 31.0, 5000.0]
    system = sk.Oscillator(1, 1, damping_ratio=zeta)
    response = sk.solve(system, loads.harmonic(1, omega), times, u0=0.3, v0=-0.2)
    assert response.displacement == approx(
        [by_mpmath(zeta, omega, x) for x in times], rel=1e-9, abs=1e-11
    )


@pytest.mark.parametrize("scale", [1e-9, 1e-4, 1e5, 1e9])
def test_the_unit_of_time_does_not_matter(scale):
    def response(unit):
        system = sk.Oscillator(3e7 * unit**2, 2e9, damping_ratio=0.04)
        return sk.solve(system, loads.friedlander(5e6, 0.6 * unit, 1.5), np.arange(4) * unit)

    assert response(scale).displacement == approx(response(1).displacement, rel=1e-11)
    assert response(scale).peak().value == approx(response(1).peak().value, rel=1e-11)


@pytest.mark.parametrize("zeta", [0, 0.05, 1, 3])
@pytest.mark.parametrize("dt", [1e-6, 1e-3])
def test_a_million_tiny_steps_lose_nothing(zeta, dt):
    system, times = sk.Oscillator(1, 1, damping_ratio=zeta), np.arange(1_000_001) * dt
    sampled = sk.solve(system, loads.sampled(1 - times / times[-1], dt), times)
    closed = sk.derive(system, loads.falling_triangle(1, times[-1])).phases[0].displacement
    exact = sp.lambdify(t, closed)(times[:-1:997])
    assert sampled.displacement[:-1:997] == approx(exact, rel=0, abs=1e-9 * np.abs(exact).max())


@pytest.mark.parametrize("count", [2, 31, 32, 33, 64, 1000])
@pytest.mark.parametrize("ground", [False, True])
def test_the_sampled_path_agrees_with_scipy_and_with_the_general_one(count, ground):
    values, times = np.random.default_rng(count).normal(size=count), np.arange(count + 9) * 0.07
    system = sk.Oscillator(2, 90, damping=1.5)
    even, uneven = loads.sampled(values, 0.07), loads.polyline(times[:count], values)
    even, uneven = (loads.ground_acceleration(x) if ground else x for x in (even, uneven))
    fast, general = (sk.solve(system, load, times, u0=0.1, v0=-1) for load in (even, uneven))
    for quantity in QUANTITIES:
        assert getattr(fast, quantity) == approx(getattr(general, quantity), abs=1e-10)
    matrices = [[0, 1], [-45, -0.75]], [[0], [-1 if ground else 0.5]], [[1, 0]], [[0]]
    assert fast.displacement[:count] == approx(lsim(matrices, values, times[:count], [0.1, -1])[1])
    balance = 2 * fast.acceleration + 1.5 * fast.velocity + fast.spring_force
    assert balance == approx(np.append(values, np.zeros(9)) * (-2 if ground else 1), abs=1e-10)


def test_the_memory_of_a_sampled_load_is_a_few_copies_of_it():
    load = loads.sampled(np.ones(500_000), 0.01)
    tracemalloc.start()
    response = sk.solve(UNIT, load)
    assert len(response.velocity) == len(response.acceleration) > 500_000
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert most < 8 * 8 * 500_000


def test_a_support_displacement_agrees_with_the_equation_in_absolute_terms():
    def slope(time, y):
        return y[1], 1.2 * (6 * np.cos(3 * time) - y[1]) + 20 * (2 * np.sin(3 * time) - y[0])

    times = np.linspace(0, 4, 9)
    expected = solve_ivp(slope, (0, 4), [0, 0], t_eval=times, rtol=1e-11, atol=1e-12).y[0]
    load = loads.ground_displacement(loads.harmonic(2, 3))
    response = sk.solve(sk.Oscillator(1, 20, damping=1.2), load, times)
    assert response.absolute_displacement == approx(expected, abs=1e-8)
    assert response.displacement == approx(expected - 2 * np.sin(3 * times), abs=1e-8)


def test_a_stiff_structure_rides_on_its_accelerating_support():
    response = sk.solve(sk.Oscillator(1, 1e12), loads.ground_acceleration(loads.step(2)), [3])
    assert response.absolute_displacement == approx([9])


def test_a_peak_just_before_a_jump_counts():
    response = sk.solve(UNIT, loads.rising_triangle(1, 0.1), [0, 0.05, 1])
    assert (response.peak("acceleration").value, response.peak("acceleration").time) == approx(
        (math.sin(0.1) / 0.1, 0.1)
    )


def test_a_repeated_peak_is_reported_where_it_first_occurs():
    assert sk.solve(UNIT, loads.step(-1), [0, 1e7]).peak().time == approx(math.pi, abs=1e-7)
    assert sk.solve(UNIT, loads.step(1), [4, 1e3]).peak().time == approx(3 * math.pi, abs=1e-7)
    steady = sk.solve(UNIT, loads.harmonic(3, 2), [0, 500], v0=-2).peak()
    assert (steady.value, steady.time) == approx((1, math.pi / 4))


def test_the_time_of_the_peak_is_sharp_after_a_very_brief_pulse():
    peak = sk.solve(sk.Oscillator(1, 1), loads.half_sine(1, 1e-9).delayed(5)).peak()
    assert peak.time == approx(5 + math.pi / 2, abs=1e-6)


def test_a_growing_load_that_has_ended_does_not_overflow_later():
    response = sk.solve(UNIT, loads.friedlander(1, 1, -20), [2, 2 + 1000 * math.tau])
    assert response.displacement[1] == approx(response.displacement[0])


def test_corners_that_differ_by_rounding_are_one():
    joined = loads.rectangular(1, 0.1).delayed(0.2) + loads.step(1).delayed(0.3)
    assert sk.solve(UNIT, joined, [0, 1]).peak("acceleration").value == approx(1)


def test_results_cannot_be_changed_and_do_not_follow_their_inputs():
    values, times = np.ones(5), np.arange(5.0)
    response = sk.solve(UNIT, loads.sampled(values, 1), times)
    values[:] = times[:] = 0
    assert response.velocity == approx(np.sin(np.arange(5)))
    with pytest.raises(ValueError, match="read-only"):
        response.displacement[0] = 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sk.solve(UNIT, None, [0, 2, 1]), "go backwards"),
        (lambda: sk.solve(UNIT, None, [-1, 2]), "zero or more"),
        (lambda: sk.solve(UNIT, None, [0, math.nan]), "finite"),
        (lambda: sk.solve(UNIT, None, []), "empty"),
        (lambda: sk.solve(UNIT, u0=math.nan), "u0 is nan"),
        (lambda: sk.solve(sk.Oscillator(1, k), loads.step(p_0)), "k, p_0 have no value"),
        (lambda: sk.solve(UNIT, loads.from_expression(p_0 * t)), "p_0 has no value"),
        (lambda: sk.solve(UNIT, np.sin), "not a load"),
        (lambda: sk.solve(loads.step(1), UNIT), "must be an Oscillator"),
        (lambda: sk.solve(UNIT).peak("speed"), "choose from"),
        (lambda: sk.solve(UNIT, loads.from_expression(sp.exp(t)), [1000]), "grows"),
        (lambda: sk.solve(sk.Oscillator(1e-9, 1e-9), loads.step(1e308)), "too large"),
        (lambda: sk.solve(UNIT, loads.harmonic(1, 2), [0, 1e9]).peak(), "shorter stretch"),
        (lambda: sk.shock_spectrum(loads.half_sine(1, 1), [1]), "without brackets"),
        (lambda: sk.shock_spectrum(loads.friedlander, [1]), "other parameters"),
        (lambda: sk.shock_spectrum(loads.half_sine, [-1]), "zero or more"),
    ],
)
def test_bad_input_says_what_to_change(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("count", [16_383, 16_384, 16_385, 32_800])
def test_long_records_match_their_polyline_whatever_the_caller_does_next(count):
    values, times = np.random.default_rng(count).normal(size=count), np.arange(count + 9) * 0.01
    system = sk.Oscillator(2, 50, damping_ratio=0.02)
    general = sk.solve(system, loads.polyline(times[:count], values), times, v0=1)
    response = sk.solve(system, loads.sampled(values, 0.01), times, v0=1)
    values[:], times[:] = 0, 0
    names = ["time", *QUANTITIES]
    for name, history in [(name, getattr(response, name)) for name in names]:
        assert np.abs(history - getattr(general, name)).max() < 1e-9 * np.abs(history).max()
        assert not history.flags.writeable
