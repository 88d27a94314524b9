import math
import pickle

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import sdofkit as sk
from sdofkit import loads, units
from sdofkit.symbols import k, t

HISTORIES = "displacement", "velocity", "acceleration", "absolute_acceleration"


def system(zeta):
    """Its period and its stiffness are 1."""
    return sk.Oscillator(1 / math.tau**2, 1, damping_ratio=zeta)


def square(period):
    return loads.periodic(loads.rectangular(2, period / 2) - loads.step(1), period)


def square_series(period, zeta, times):
    j = np.arange(1, 4000, 2)[:, None]
    r = j / period
    waves = np.exp(1j * math.tau * r * times) / (1 - r**2 + 2j * zeta * r)
    return (4 / (math.pi * j) * waves.imag).sum(axis=0)


@pytest.mark.parametrize(
    ("load", "zeta", "peak"),
    [
        (square(3), 0.05, 5.541955),
        (square(2), 0.05, 1.987766),
        (square(4 / 3), 0, 3),
        (loads.periodic(loads.half_sine(1, 2 / 3), 4 / 3), 0.05, 1.312995),
    ],
)
def test_the_peaks_of_the_syllabus(load, zeta, peak):
    assert sk.steady_response(system(zeta), load).peak().value == approx(peak, abs=1e-6)


def test_by_default_it_covers_one_period_and_ends_as_it_began():
    steady = sk.steady_response(system(0.05), square(3))
    assert isinstance(steady, sk.Response)
    assert steady.time[[0, -1]].tolist() == [0, 3]
    assert steady.displacement[[0, -1]] == approx(-4.314514, abs=1e-6)


@pytest.mark.parametrize("zeta", [0, 1e-13, 1e-9, 1e-5, 0.05, 1, 1.9])
@pytest.mark.parametrize("period", [0.01, 0.7, 2, 2 + 1e-11, 2 + 1e-7, 4, 7.3])
def test_a_square_wave_gives_its_fourier_series_also_where_an_absent_harmonic_is_tuned(
    period, zeta
):
    times = np.linspace(0, period, 23)
    expected = square_series(period, zeta, times)
    found = sk.steady_response(system(zeta), square(period), times).displacement
    assert found == approx(expected, abs=2e-6 * abs(expected).max())


def test_harmonics_that_cancel_between_two_loads_do_not_resonate():
    half = loads.periodic(loads.rectangular(1, 0.3), 2)
    for load in half - half.delayed(1), half - half.delayed(1001):
        light = sk.steady_response(system(1e-5), load).peak().value
        assert sk.steady_response(system(0), load).peak().value == approx(light, rel=1e-4)


def test_a_traced_square_wave_lacks_its_even_harmonics_too():
    traced = loads.periodic(loads.from_function(lambda t: np.sign(1 - t), 2), 2)
    assert sk.steady_response(system(0), traced).peak().value == approx(2, abs=1e-4)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_random_problems_end_as_a_long_solve_does(seed):
    random = np.random.default_rng(seed)
    period, zeta = random.uniform(0.3, 3), random.choice([0.1, 0.4, 1, 2])
    sizes, shares = random.normal(size=5), random.uniform(0.05, 0.95, 5)
    shape = loads.half_sine(sizes[0], shares[0] * period) + loads.polyline(
        np.sort(shares[1:4]) * 1.2 * period, sizes[1:4]
    )
    apply = random.choice([lambda x: x, loads.ground_acceleration, loads.ground_displacement])
    load = apply(loads.periodic(shape, period).delayed(random.choice([0, period, 4 * shares[4]])))
    blows = loads.impulse(sizes[4] / 9, at=random.choice([0, 0.1]))
    load += loads.periodic(blows, period * random.choice([1, 0.5, 1.5, 0.8**0.5]))
    load += loads.harmonic(1, random.choice([math.tau / period, 5]), 1).delayed(0.4) + loads.step(1)
    times = 50 + np.linspace(0, random.uniform(0.2, 7), 40)
    steady, long = (
        sk.steady_response(system(zeta), load, times),
        sk.solve(system(zeta), load, times),
    )
    for name in HISTORIES:
        peak = long.peak(name).value
        assert getattr(steady, name) == approx(getattr(long, name), abs=1e-8 * peak)
        assert steady.peak(name).value == approx(peak, rel=1e-8)


def test_a_harmonic_load_gives_the_amplitude_and_lag_of_the_formula():
    expected, times = sk.steady_state(0.8, 0.1), np.linspace(0, 3, 7)
    wave = expected.amplification * np.sin(0.8 * math.tau * times - expected.phase)
    for load in loads.harmonic(1, 0.8 * math.tau), sp.sin(8 * sp.pi * t / 5):
        assert sk.steady_response(system(0.1), load, times).displacement == approx(wave)


def test_a_delay_only_shifts_the_motion_also_before_the_load_starts():
    times = np.linspace(0, 3, 13)
    late = sk.steady_response(system(0.05), square(3).delayed(7), times)
    assert late.displacement == approx(square_series(3, 0.05, times - 7), abs=1e-6)
    assert abs(late.plot().axes[0].lines[1].get_ydata()) == approx(1)


@pytest.mark.parametrize("periods", [0, 7, 10**9])
def test_each_blow_of_a_train_is_reported_just_after_it_however_late(periods):
    blows, turn = loads.periodic(loads.impulse(1), 0.3), 0.3 * math.tau
    times = 0.3 * (periods + np.arange(4))
    steady = sk.steady_response(sk.Oscillator(1, math.tau**2), blows, times)
    assert steady.velocity == approx(0.5, abs=1e-4)
    peak = steady.peak()
    assert peak.value == approx(1 / (2 * math.tau * math.sin(turn / 2)))
    assert peak.time - times[0] == approx(0.15, abs=1e-5)


def test_a_peak_is_sought_only_between_the_times():
    times = 3e6 + np.linspace(0.1, 0.3, 2001)
    part = sk.steady_response(system(0.05), square(3), times)
    assert part.peak().value == approx(abs(part.displacement).max())
    whole = sk.steady_response(system(0.05), square(3), [0, 1e12])
    assert whole.peak().value == approx(5.541955)


def test_a_shaken_support_moves_about_a_fixed_place():
    omega, ratio = 0.8 * math.tau, sk.steady_state(0.8, 0.1).transmissibility
    shaking = loads.ground_acceleration(loads.harmonic(omega**2, omega, 0.4))
    assert sk.steady_response(system(0.1), shaking).peak("absolute_displacement").value == approx(
        ratio
    )
    steady = sk.steady_response(system(0.1), loads.ground_acceleration(square(4)), [0, 1, 2, 3])
    path = steady.absolute_displacement - steady.displacement
    assert path == approx([0, -0.5, 0, 0.5], abs=1e-12)


def test_units_come_back_and_the_result_travels():
    floor = sk.Oscillator(2 * units.tonne, 800 * units("kN/m"), damping_ratio=0.05)
    load = loads.harmonic(4 * units.kN, 20 * units("rad/s"))
    steady = sk.steady_response(floor, load, [0, 500] * units.ms)
    assert steady.peak().value.m_as("mm") == approx(50)
    copy = pickle.loads(pickle.dumps(steady))
    assert copy == steady
    assert copy.displacement[0].m_as("mm") == approx(-50)
    assert "peak" in steady.plot("velocity").alt and steady.plot_loop().axes


@pytest.mark.parametrize(
    ("oscillator", "load", "words"),
    [
        (system(0), square(3), "Harmonic 3 .* Add damping"),
        (system(0), loads.harmonic(1, math.tau), "Harmonic 1 .* solve"),
        (system(0), loads.periodic(loads.impulse(1), 2), "Harmonic 2"),
        (system(0), square(2) + loads.harmonic(1e-6, math.tau), "Harmonic 2"),
        (system(0.1), loads.step(1), "neither repeats .* loads.periodic"),
        (system(0.1), None, "neither repeats"),
        (system(0.1), square(2) + loads.half_sine(1, 1), "half_sine.* neither repeats"),
        (system(0.1), sp.exp(-t) * sp.sin(t), "neither repeats"),
        (system(0.1), loads.ramp(1), "neither repeats"),
        (system(0.1), sp.sin(t) + sp.sin(sp.sqrt(2) * t), "Give times"),
        (sk.Oscillator(1, 1, yield_force=2), square(2), "assumes a linear spring"),
        (sk.Oscillator(1, k), square(2), "k"),
    ],
)
def test_it_refuses_with_the_cause(oscillator, load, words):
    with pytest.raises(ValueError, match=words):
        sk.steady_response(oscillator, load)


def test_a_support_that_runs_away_has_only_a_relative_steady_state():
    pushes = loads.ground_acceleration(loads.periodic(loads.rectangular(1, 0.2), 0.8))
    steady = sk.steady_response(system(0.1), pushes, np.arange(400) / 500)
    assert steady.displacement.mean() == approx(-0.25 / math.tau**2)
    with pytest.raises(ValueError, match="does not average zero"):
        steady.peak("absolute_displacement")
