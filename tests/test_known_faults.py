"""Faults that other tools of this kind have had. Unless stated, m = k = 1, undamped, at rest."""

import math

import numpy as np
import pytest
import sympy as sp
from pytest import approx

import sdofkit as sk
from sdofkit import loads
from sdofkit.symbols import t

UNIT = sk.Oscillator(1, 1)
units = sk.units


@pytest.fixture(params=["solve", "derive"])
def u_at(request):
    def solved(system, load, times, **start):
        return sk.solve(system, load, times, **start).displacement.tolist()

    def derived(system, load, times, **start):
        derivation = sk.derive(system, load, **start)
        assert derivation.verify() is True
        return [float(derivation.displacement.subs(t, sp.Rational(x)).evalf(20)) for x in times]

    return solved if request.param == "solve" else derived


@pytest.mark.parametrize("zeta", [1 - 1e-9, 1, 1 + 1e-9])
def test_no_regime_is_left_out(u_at, zeta):
    assert u_at(sk.Oscillator(1, 1, damping_ratio=zeta), None, [1], u0=1) == approx(
        [2 / math.e], abs=1e-9
    )


@pytest.mark.parametrize("zeta", [0, 1e-12])
def test_a_step_without_damping_doubles(u_at, zeta):
    assert u_at(sk.Oscillator(1, 1, damping_ratio=zeta), loads.step(1), [math.pi]) == approx(
        [2], abs=1e-9
    )


@pytest.mark.parametrize("omega", [1, 1 + 1e-10])
def test_resonance(u_at, omega):
    assert u_at(UNIT, loads.harmonic(1, omega), [math.pi]) == approx([math.pi / 2], abs=1e-9)


def test_a_peak_between_samples_is_found():
    response = sk.solve(UNIT, loads.sampled([1] * 6, math.tau), np.arange(6) * math.tau)
    assert response.displacement == approx(0, abs=1e-12)
    assert (response.peak().value, response.peak().time) == approx((2, math.pi), abs=1e-9)


def test_a_short_pulse_is_not_stepped_over(u_at):
    pulse = loads.rectangular(20, 0.05).delayed(1)
    assert u_at(UNIT, pulse, [0, 1, 2]) == approx([0, 0, 0.827616], abs=1e-6)


@pytest.mark.parametrize(("end", "dt", "count"), [(0.3, 0.1, 4), (968.3, 0.025, 38_733)])
def test_the_last_sample_is_kept(end, dt, count):
    assert len(sk.time_grid(end, dt)) == count
    assert len(sk.newmark(UNIT, None, dt, end).time) == count


def test_late_uneven_times(u_at):
    assert u_at(UNIT, loads.step(1).delayed(1), [1, 1.5, 3]) == approx(
        [0, 0.122417, 1.416147], abs=1e-6
    )


def test_the_first_acceleration_comes_from_equilibrium():
    steps = sk.newmark(sk.Oscillator.from_period(2), None, 0.1, 1, u0=1)
    assert steps.acceleration[0] == approx(-(math.pi**2))
    assert steps.displacement[1] == approx(0.951840, abs=1e-6)


def test_heaviside_with_a_float(u_at):
    load = loads.from_expression((t - 0.5) * sp.Heaviside(t - 0.5))
    assert u_at(UNIT, load, [0.2, 0.5, 1.5]) == approx([0, 0, 0.158529], abs=1e-6)


def test_an_impulse_at_zero_acts_in_full(u_at):
    system, load = sk.Oscillator(2, 8), loads.from_expression(sp.DiracDelta(t))
    assert sk.derive(system, load).displacement == sp.sin(2 * t) / 4
    assert u_at(system, load, [0.7]) == approx([math.sin(1.4) / 4])


def test_floats_do_not_upset_the_algebra():
    floats = sk.derive(sk.Oscillator(2.0, 50.0, damping=0.4), loads.step(10.0)).displacement
    exact = sk.derive(sk.Oscillator(2, 50, damping=sp.Rational(2, 5)), loads.step(10)).displacement
    assert floats == exact
    assert floats.subs(t, 0) == 0
    assert sp.limit(floats, t, sp.oo) == sp.Rational(1, 5)


@pytest.mark.parametrize("frequency", [1 * units.Hz, 60 * units.rpm, math.tau * units("rad/s")])
def test_hertz_is_not_taken_for_radians_per_second(frequency):
    system = sk.Oscillator.from_period(1 * units.s, damping_ratio=0.05)
    response = sk.solve(system, loads.harmonic(1 * units.N, frequency), [100, 101] * units.s)
    assert (response.peak().value * system.stiffness).m_as("N") == approx(10)


def test_a_pound_is_a_mass_or_a_force_as_its_unit_says():
    stiffness = 1e5 * units("lbf/in")
    by_weight = sk.Oscillator.from_weight(38_600 * units.lbf, stiffness, gravity=1 * units.g_0)
    by_mass = sk.Oscillator(38_600 * units.lb, stiffness)
    for system in by_weight, by_mass:
        assert system.omega_n.m_as("rad/s") == approx(31.626, abs=1e-3)
    with pytest.raises(ValueError, match="lbf"):
        sk.Oscillator(38_600 * units.lb, 1e5 * units("lb/in"))
