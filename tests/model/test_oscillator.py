import math

import numpy as np
import pint
import pytest
import sympy as sp
from pytest import approx

import sdofkit as sk
from sdofkit import loads, stiffness
from sdofkit.symbols import T_n, c, k, m, t, zeta

units = sk.units


def test_the_properties_of_a_damped_oscillator():
    system = sk.Oscillator(2, 50, damping_ratio=0.6)
    assert (system.omega_n, system.omega_d, system.damping, system.critical_damping) == approx(
        (5, 4, 12, 20)
    )
    assert (system.period, system.frequency_hz) == approx((math.tau / 5, 5 / math.tau))
    assert system == sk.Oscillator(2, 50, damping=12)
    with pytest.raises(AttributeError):
        system.damping_ratio = 0


def test_symbols_give_formulas():
    assert sk.Oscillator(m, k, damping=c).damping_ratio == c / (2 * sp.sqrt(k * m))
    assert sk.Oscillator(m, k, damping_ratio=zeta).omega_d == sp.sqrt(k / m * (1 - zeta**2))
    assert sk.Oscillator.from_period(T_n).omega_n == 2 * sp.pi / T_n


def test_symbols_without_assumptions_are_taken_as_positive():
    mass, spring, period, omega = sp.symbols("m k T omega")
    assert sk.Oscillator.from_period(period).period == period
    assert sk.Oscillator(mass, mass * omega**2).critical_damping == 2 * mass * omega
    assert sk.Oscillator(mass, spring).omega_n == sp.sqrt(spring / mass)


@pytest.mark.parametrize(("mass", "spring"), [(0.3, 7.7), (1.9, 50)])
def test_critical_damping_survives_rounding(mass, spring):
    assert sk.Oscillator(mass, spring, damping=2 * mass * math.sqrt(spring / mass)).omega_d == 0


def test_gravity_may_be_a_bare_unit():
    system = sk.Oscillator.from_weight(1 * units.kgf, 1 * units("N/m"), gravity=units.g_0)
    assert system.mass.m_as("kg") == approx(1)


def test_a_ratio_of_quantities_is_a_number():
    assert sk.steady_state(30 * units.rpm / (math.tau * units("rad/s")), 0).amplification == approx(
        4 / 3
    )
    ratios = [100, 250] * units.ms / (1 * units.s)
    assert sk.shock_spectrum(loads.rectangular, ratios).ratios == approx([0.1, 0.25])


def test_member_stiffness_does_not_overflow_in_numpy_integers():
    E, I, L = np.array([200_000, 120_000_000, 3000], dtype=np.int32)
    assert stiffness.column(E, I, L) == approx(32_000 / 3)
    assert stiffness.parallel(*np.array([2e9, 2e9], dtype=np.int32)) == 4e9


@pytest.mark.parametrize("registry", [units, pint.UnitRegistry(), pint.UnitRegistry(system="US")])
def test_quantities_come_back_in_the_users_registry_and_units(registry):
    kip, inch, s = registry.kip, registry.inch, registry.s
    tank = sk.Oscillator.from_weight(100.03 * kip, 8.2 * kip / inch, gravity=386 * inch / s**2)
    response = sk.solve(tank, loads.step_with_rise(50 * kip, 200 * registry.ms))
    assert (tank.period / s).m_as("") == approx(1.116977, abs=1e-6)
    assert response.peak().value.units == inch
    assert response.peak().value.magnitude == approx(11.8786, abs=1e-4)
    assert response.spring_force.units == kip
    assert tank.frequency_hz.m_as("Hz") == approx(1 / 1.116977, abs=1e-6)


def test_every_kind_of_load_takes_quantities():
    kN, ms = units.kN, units.ms
    with_units = (
        loads.ramp(2 * kN / units.s)
        + loads.impulse(3 * kN * ms, at=100 * ms)
        + loads.polyline([0, 200 * ms, 0.5 * units.s], [0, 1 * kN, 0]).delayed(50 * ms)
        + loads.harmonic(1 * kN, 2 * units.Hz, 90 * units.degree)
        + loads.ground_acceleration(loads.sampled(np.array([0, 1, 0]) * units.g_0, 100 * ms))
    )
    plain = (
        loads.ramp(2000)
        + loads.impulse(3, at=0.1)
        + loads.polyline([0, 0.2, 0.5], [0, 1000, 0]).delayed(0.05)
        + loads.harmonic(1000, 4 * math.pi, math.pi / 2)
        + loads.ground_acceleration(loads.sampled([0, 9.80665, 0], 0.1))
    )
    system = sk.Oscillator(0.1 * units.tonne, 5 * units("N/mm"), damping_ratio=5 * units.percent)
    found = sk.solve(system, with_units, [700] * ms, u0=1 * units.cm).displacement
    expected = sk.solve(sk.Oscillator(100, 5000, damping_ratio=0.05), plain, [0.7], u0=0.01)
    assert found.m_as("m") == approx(expected.displacement)
    assert loads.ramp(2 * kN / units.s)(500 * ms).m_as("kN") == approx(1)


def test_member_stiffness_agrees_with_strain_energy():
    E, I, L, x = sp.symbols("E I L x", positive=True)

    def from_moments(moment):
        return 1 / sp.integrate(moment**2 / (E * I), (x, 0, L))

    assert stiffness.column(E, I, L) == from_moments(x - L / 2)
    assert stiffness.column(E, I, L, "fixed-pinned") == from_moments(x)
    assert stiffness.beam(E, I, L, "cantilever") == from_moments(x)
    assert stiffness.beam(E, I, 2 * L) == from_moments(x / 2) / 2
    assert stiffness.beam(E, I, 2 * L, "fixed-fixed") == 2 * stiffness.column(E, I, L)
    assert stiffness.brace(E, I, sp.sqrt(2) * L, sp.pi / 4) == E * I / (2 * sp.sqrt(2) * L)
    assert stiffness.series(*[stiffness.bar(E, I, L)] * 3) == stiffness.bar(E, I, 3 * L)
    assert stiffness.parallel(*[stiffness.shaft(E, I, L)] * 2) == stiffness.shaft(E, 2 * I, L)


def test_member_stiffness_with_units():
    column = stiffness.column(30e3 * units.ksi, 69.2 * units.inch**4, 15 * units.ft)
    assert stiffness.parallel(column, column).m_as("lbf/in") == approx(8543.21, abs=0.01)


KG = sk.Oscillator(1 * units.kg, 1 * units("N/m"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sk.Oscillator(0, 1), "mass is 0; it must be positive"),
        (lambda: sk.Oscillator(1, -k), "stiffness is -k"),
        (lambda: sk.Oscillator(1, math.nan), "finite"),
        (lambda: sk.Oscillator("1", 1), "one real number"),
        (lambda: sk.Oscillator(1, 1, damping_ratio=-0.05), "5 % of critical is 0.05"),
        (lambda: sk.Oscillator(1, 1, damping=-1), "zero or more"),
        (lambda: sk.Oscillator(1, 1, damping=1, damping_ratio=0), "not both"),
        (lambda: sk.Oscillator(1, 1, damping_ratio=2).omega_d, "does not oscillate"),
        (lambda: sk.Oscillator(1 * units.kg, 1), "stiffness has no unit"),
        (lambda: sk.Oscillator(1 * units.kN, 1 * units("N/m")), "weight where a mass"),
        (lambda: sk.solve(KG, loads.step(1)), "load has none"),
        (lambda: sk.solve(KG, loads.step(1 * units.m)), "not a unit of force"),
        (lambda: sk.solve(KG, u0=1), "u0 has no unit"),
        (lambda: loads.rectangular(1 * units.N, 0.1), "duration has no unit"),
        (lambda: loads.ground_acceleration(loads.step(1 * units.g)), "g_0"),
        (lambda: stiffness.column(1, 1, 1, "hinged"), "choose from"),
        (lambda: stiffness.bar(1, -1, 1), "A is -1"),
        (lambda: stiffness.brace(1, 1, 1, 45), r"np.radians\(45\)"),
        (lambda: sk.solve(KG, loads.impulse(1 * units.N)), "magnitude is in N;.*such as N·s"),
        (lambda: sk.solve(KG, loads.ramp(1 * units("lb/s"))), "slope is in lb/s;.*lbf"),
        (lambda: sk.solve(KG, 2 * units.kN * loads.step(1)), "unit inside the load"),
        (lambda: sk.solve(KG, loads.from_expression(t)), "system.plain"),
        (lambda: sk.Oscillator(1 * units("kg*m**2"), 1 * units("N/m")), "For a rotation"),
        (lambda: loads.step(1 * units.kelvin), "mass, length and time"),
        (lambda: sk.steady_state(1 * units.Hz / KG.omega_n, 0.1), "factor of 2 pi"),
        (lambda: sk.recurrence(KG, 0.1), "dt has no unit"),
        (lambda: stiffness.series(), "at least one"),
    ],
)
def test_bad_input_says_what_to_change(call, message):
    with pytest.raises(ValueError, match=message):
        call()
