"""Slips that give a number all the same are warned of, and right use nearby stays quiet."""

import math

import numpy as np
import pytest
import sympy as sp
from pytest import approx

import sdofkit as sk
from sdofkit import loads

pytestmark = pytest.mark.filterwarnings("error")
units = sk.units
UNIT = sk.Oscillator(1, 1)
KG = sk.Oscillator(1 * units.kg, 1 * units("N/m"))
TEN_HZ = 10 * units.Hz


def unbalance(speed):
    load = loads.step(15 * units.kg * 0.25 * units.mm * speed**2)
    return sk.solve(KG, load).peak("spring_force").value.m_as("N") / 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: unbalance(TEN_HZ),
        lambda: sk.Oscillator(2 * units.kg, 2 * units.kg * (1 * units.kHz) ** 2),
        lambda: sk.Oscillator(KG.stiffness / TEN_HZ**2, KG.stiffness),
        lambda: sk.Oscillator(KG.mass, KG.stiffness, damping=0.1 * KG.mass * KG.frequency_hz),
        lambda: sk.solve(KG, v0=1 * units.mm * TEN_HZ),
        lambda: loads.ground_acceleration(loads.step(1 * units.mm * TEN_HZ**2))(1 * units.s),
    ],
)
def test_hertz_where_omega_belongs_is_warned_of(call):
    with pytest.warns(UserWarning, match="2π") as caught:
        call()
    assert caught[0].filename == __file__


def test_the_cures_for_hertz_and_its_right_uses_are_quiet():
    for speed in 600 * units.rpm, (2 * np.pi * TEN_HZ).to("rad/s"):
        assert unbalance(speed) == approx(14.80, abs=0.005)
    system = sk.Oscillator.from_period(1 / TEN_HZ)
    assert system.omega_n.m_as("rad/s") == approx(20 * math.pi)
    force = 1 * units.N * TEN_HZ / (5 * units.Hz)
    assert sk.solve(system, loads.harmonic(force, TEN_HZ) + loads.half_sine(force, 1 / TEN_HZ))


@pytest.mark.parametrize(
    "call",
    [
        lambda: sk.Oscillator(1, 1, damping_ratio=5),
        lambda: sk.Oscillator(1, 1, damping_ratio=sp.Integer(5)),
        lambda: sk.solve(sk.Oscillator.from_period(1 * units.s, damping_ratio=5)),
        lambda: sk.Oscillator.from_weight(1, 1, gravity=1, damping_ratio=5),
        lambda: sk.response_spectrum(sk.el_centro(), [0.5, 1], 5),
        lambda: sk.response_spectrum(loads.half_sine(1, 1), [0.5, 1], 5),
        lambda: sk.shock_spectrum(loads.half_sine, [0.5, 1], 5),
        lambda: sk.steady_state(1, 5),
    ],
)
def test_a_percentage_for_a_ratio_is_warned_of_once(call):
    with pytest.warns(UserWarning, match="500 % of critical; 5 % is 0.05") as caught:
        call()
    assert len(caught) == 1


def test_heavy_damping_on_purpose_is_quiet():
    for zeta in 1, 2, 3, 500 * units.percent:
        assert sk.solve(sk.Oscillator(1, 1, damping_ratio=zeta), u0=1).peak().value == 1
    assert sk.Oscillator(1, 1, damping=10).damping_ratio == 5
    with pytest.warns(UserWarning, match="2 % is 0.02"):
        assert sk.response_spectrum(sk.el_centro(), [1], 2).damping_ratio == 2
    with pytest.warns(UserWarning, match="2 % is 0.02"):
        sk.shock_spectrum(loads.half_sine, [1], 2)


def test_straight_lines_for_a_supports_displacement_lack_its_acceleration():
    shaken = loads.ground_displacement(loads.from_function(lambda t: 1 - np.cos(2 * t), 9))
    response = sk.solve(UNIT, shaken, [0, 1])
    for read in lambda: response.acceleration, lambda: response.peak("acceleration"):
        with pytest.warns(UserWarning, match="lacks the support's"):
            read()
    cured = loads.ground_acceleration(loads.from_function(lambda t: 4 * np.cos(2 * t), 9))
    relative = 4 / 3 * (np.cos(1) - 4 * np.cos(2))  # from u = 4 (cos 2t - cos t) / 3
    assert sk.solve(UNIT, cured, [0, 1]).acceleration[1] == approx(relative, rel=1e-5)
    assert response.absolute_acceleration[1] == approx(relative + 4 * np.cos(2), rel=1e-5)


def test_an_end_time_is_one_instant_and_its_peak_says_so():
    response = sk.solve(UNIT, loads.step(1), 5)
    assert response.displacement == approx([1 - math.cos(5)])
    with pytest.warns(UserWarning, match=r"\[0, 5\]"):
        assert response.peak().value == approx(1 - math.cos(5))
    for call in response.plot, sk.coulomb_decay(UNIT, 0.1, 5, u0=1).peak:
        with pytest.warns(UserWarning, match=r"\[0, 5\]"):
            call()
    assert sk.solve(UNIT, loads.step(1), [0, 5]).peak().value == approx(2)


def ringing(hertz, zeta, start=0):
    s = np.maximum(np.arange(600) / 100 - start, 0)
    return np.exp(-zeta * math.tau * hertz * s) * np.sin(math.tau * hertz * s)


@pytest.mark.parametrize(
    ("hertz", "high", "again", "noise"),
    [(8, 45, 3, 0), (8, 38, 2.06, 0.02), (5, 49, 3.5, 0.01), (12, 42, 1.5, 0)],
)
def test_a_high_mode_does_not_hide_a_second_blow(hertz, high, again, noise):
    time, hiss = np.arange(600) / 100, noise * np.random.default_rng(0).normal(size=600)
    once = ringing(hertz, 0.012) + 0.5 * ringing(high, 0.005) + hiss
    with pytest.warns(sk.PoorFitWarning, match="second blow"):
        assert not sk.fit_decay(time, once + 0.6 * ringing(hertz, 0.012, again)).fits_well
    assert sk.fit_decay(time, once).damping_ratio == approx(0.012, rel=0.03)


def sweep(zeta, count, noise=0, seed=0, order=0, span=(4, 6)):
    f = np.linspace(*span, count)
    scatter = 1 + noise * np.random.default_rng(seed).normal(size=count)
    return f, (f / 5) ** order * sk.steady_state(f / 5, zeta).amplification * scatter


@pytest.mark.parametrize(("count", "noise"), [(41, 0), (200, 0), (200, 0.01)])
@pytest.mark.parametrize(
    ("scale", "read"), [("power", np.square), ("decibels", lambda a: 20 * np.log10(a))]
)
def test_power_and_decibels_are_recognised_and_can_be_declared(scale, read, count, noise):
    f, a = sweep(0.03, count, noise)
    with pytest.warns(sk.PoorFitWarning, match=f"scale='{scale}'"):
        sk.half_power(f, read(a))
    assert sk.half_power(f, read(a), scale=scale).damping_ratio == approx(0.03, rel=0.02)


@pytest.mark.parametrize("offset", [-60, 80])
def test_decibels_from_another_reference_are_refused_with_the_cure(offset):
    f, a = sweep(0.03, 100)
    with pytest.raises(ValueError, match="scale='decibels'"):
        sk.half_power(f, 20 * np.log10(a) + offset)
    found = sk.half_power(f, 20 * np.log10(a) + offset, scale="decibels")
    assert found.damping_ratio == approx(0.03, rel=0.01)


@pytest.mark.parametrize("order", [0, 1, 2], ids=["displacement", "velocity", "acceleration"])
@pytest.mark.parametrize("zeta", [0.01, 0.05, 0.15])
def test_honest_sweeps_are_quiet(zeta, order):
    for seed, (count, noise) in enumerate([(16, 0), (16, 0.02), (50, 0.03), (400, 0), (400, 0.03)]):
        span = 5 - 25 * zeta, 5 + 25 * zeta
        found = sk.half_power(*sweep(zeta, count, noise, seed, order, span))
        assert found.damping_ratio == approx(zeta, rel=0.12)


@pytest.mark.parametrize("count", [15, 40, 200])
def test_a_sweep_of_pure_noise_never_passes_in_silence(count):
    for seed in range(30):
        random = np.random.default_rng(seed)
        for readings in random.uniform(size=count), random.rayleigh(size=count):
            with pytest.raises((ValueError, sk.PoorFitWarning)):
                sk.half_power(np.linspace(1, 10, count), readings)
