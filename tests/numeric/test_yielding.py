"""The elastic-perfectly-plastic spring. Unless stated, m = k = f_y = 1, undamped, at rest."""

import math
import pickle

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import simpson
from yielding_reference import integrate

import sdofkit as sk
from sdofkit import loads
from sdofkit.numeric import ductility_spectrum as spectrum_module
from sdofkit.numeric.engine.polynomials import sign_changes
from sdofkit.numeric.engine.state_space import QUANTITIES

pytestmark = pytest.mark.filterwarnings("error")
units = sk.units
UNIT = sk.Oscillator(1, 1, yield_force=1)
RECORD = sk.el_centro()
QUAKE = loads.ground_acceleration(RECORD)


def crest(response, quantity="displacement"):
    peak = response.peak(quantity)
    return peak.value, peak.time


def test_a_step_of_three_quarters_of_the_strength_gives_a_ductility_of_two():
    response = sk.solve(UNIT, loads.step(0.75))
    assert response.yield_times == approx([1.910633], abs=1e-6)
    assert crest(response) == approx((2, 4.739060), abs=1e-6)
    assert crest(response, "spring_force") == approx((1, 1.910633), abs=1e-6)
    assert (response.ductility, response.plastic_offset[-1]) == approx((2, 1), abs=1e-12)


def test_a_start_with_twice_the_speed_that_the_spring_can_take():
    assert crest(sk.solve(UNIT, v0=2)) == approx((2.5, 2.255650), abs=1e-6)


def test_boffis_exercise():
    system = sk.Oscillator(1000, 40_000, damping_ratio=0.03, yield_force=2500)
    response = sk.solve(system, loads.half_sine(6000, 0.3))
    assert response.yield_times[0] == approx(0.2032657, abs=1e-7)
    assert response.peak().value == approx(0.22932408, abs=1e-8)
    assert response.peak().time == approx(0.569713, abs=1e-6)


def test_the_frame_of_example_4_1_in_its_own_units():
    lbf, inch = units.lbf, units.inch
    frame = sk.Oscillator.from_weight(
        5000 * lbf, 8543.21 * lbf / inch, gravity=386 * inch / units.s**2, yield_force=4 * units.kip
    )
    response = sk.solve(frame, loads.rectangular(3000 * lbf, 0.1 * units.s))
    found = (
        response.peak().value.magnitude,
        response.ductility,
        response.plastic_offset[-1].magnitude,
    )
    assert found == approx((0.729547, 1.558167, 0.261338), abs=1e-6)
    assert frame.yield_displacement.m_as("in") == approx(4000 / 8543.21)
    assert response.yield_times.units == units.s


def test_chopras_example_5_5_exactly():
    system = sk.Oscillator(0.2533, 10, damping_ratio=0.05, yield_force=7.5)
    assert sk.solve(system, loads.half_sine(10, 0.6)).peak().value == approx(2.233841, abs=1e-6)


@pytest.mark.parametrize(
    ("ratio", "expected"),
    [
        (0.5, (1.624402, 1.446334, -0.227208)),
        (0.25, (1.745494, 3.108303, -1.160140)),
        (0.125, (2.063889, 7.350577, -1.206576)),
    ],
)
def test_el_centro_at_three_strengths(ratio, expected):
    times, period = RECORD.time * units.s, 0.5 * units.s
    linear = sk.solve(sk.Oscillator.from_period(period, damping_ratio=0.05), QUAKE, times)
    strength = ratio * linear.peak("spring_force").value
    system = sk.Oscillator.from_period(period, damping_ratio=0.05, yield_force=strength)
    response = sk.solve(system, QUAKE, times)
    peak, offset = response.peak().value.m_as("in"), response.plastic_offset[-1].m_as("in")
    assert (peak, response.ductility, offset) == approx(expected, abs=2e-6)


@pytest.mark.parametrize("seed", range(12))
def test_random_problems_agree_with_an_integrator_that_has_events(seed):
    random = np.random.default_rng(seed)
    m, omega, strength = 10 ** random.uniform(-2, 2, 3)
    k, zeta = m * omega**2, [0, 0.02, 0.3, 1, 2.5, 0.05][seed % 6]
    span, size = 20 / omega, strength * (1 + 2 * zeta)
    dots, blow, blast = random.uniform(0, span / 2, 3).tolist()
    shaking = loads.sampled(random.normal(size=9) * size / m, dots / 4)
    force = loads.harmonic(size * random.uniform(0.5, 1.5), omega * random.uniform(0.2, 3), seed)
    force += loads.friedlander(3 * size, 2 / omega, 1.5).delayed(blast)
    impulse = 2 * random.normal() * size / omega
    u0, v0 = random.uniform(-1, 1, 2) * strength / k * [1, 2 * omega]
    system = sk.Oscillator(m, k, damping_ratio=zeta, yield_force=strength)
    load = force + loads.ground_acceleration(shaking) + loads.impulse(impulse, blow)
    response = sk.solve(system, load, [0, span], u0=u0, v0=v0)

    a, w = (value for _, value in force.shapes[0].parameters[:2])
    grid, values = np.arange(9) * dots / 4, shaking(np.arange(9) * dots / 4)

    def effective(t):
        s = (t - blast) * omega / 2
        total = a * math.sin(w * t + seed) - m * np.interp(t, grid, values, right=0)
        return total + (3 * size * (1 - s) * math.exp(-1.5 * s) if 0 <= s < 1 else 0)

    corners = sorted({*grid.tolist(), blow, blast, blast + 2 / omega, span})
    other = integrate(m, system.damping, k, strength, effective, corners, u0, v0, {blow: impulse})
    assert len(other.yield_times) and response.yield_times == approx(other.yield_times, rel=1e-8)
    found = response.peak().value, response.displacement[-1], response.plastic_offset[-1]
    expected = other.peak, other.displacement, other.offset
    assert found == approx(expected, rel=0, abs=1e-9 * other.peak)


QUARTERS = st.integers(-8, 8).map(lambda count: count / 4)


@given(st.lists(QUARTERS, min_size=2, max_size=6), QUARTERS, QUARTERS, st.sampled_from([0, 0.5, 2]))
def test_round_numbers_that_sit_on_the_yield_force_agree_with_small_steps(values, u0, v0, c):
    load, dt = loads.sampled(values, 1), 1e-3
    response = sk.solve(sk.Oscillator(1, 1, damping=c, yield_force=1), load, [0, 8], u0=u0, v0=v0)
    u, v, spring = u0, v0, max(-1, min(1, u0))
    for p in load(np.arange(dt / 2, 8, dt)).tolist():  # leapfrog, with the spring's force clipped
        before, spring = v, max(-1, min(1, spring + v * dt / 2))
        v = (v * (1 - c * dt / 2) + (p - spring) * dt) / (1 + c * dt / 2)
        u, spring = u + (before + v) * dt / 2, max(-1, min(1, spring + v * dt / 2))
    assert (response.displacement[-1], response.spring_force[-1]) == approx((u, spring), abs=2e-5)


MIXED = (
    loads.half_sine(2, 3)
    + loads.impulse(-1.5, at=6)
    + loads.ground_acceleration(loads.sampled([0, 2, -1, 0.5], 2.5))
    + loads.ground_displacement(loads.polyline([1, 4, 9], [0.5, -2, 1]) + loads.harmonic(0.3, 2))
)


@pytest.mark.parametrize("zeta", [0, 0.1, 1, 3])
def test_a_spring_that_never_yields_gives_the_linear_answer(zeta):
    times = np.arange(2, 31) / 2
    strong, linear = (
        sk.solve(sk.Oscillator(2, 3, damping_ratio=zeta, yield_force=f), MIXED, times, u0=1, v0=-1)
        for f in (1e3, None)
    )
    assert not len(strong.yield_times) and not strong.plastic_offset.any()
    for name in QUANTITIES:
        assert getattr(strong, name) == approx(getattr(linear, name), abs=1e-11)
        assert crest(strong, name) == approx(crest(linear, name), abs=1e-7)


def test_peaks_and_offsets_do_not_depend_on_the_times_and_bound_every_history():
    system = sk.Oscillator(2, 3, damping_ratio=0.05, yield_force=1.5)
    few, many = (sk.solve(system, MIXED, np.linspace(1.3, 15, count)) for count in (2, 20_000))
    assert few.plastic_offset[-1] == approx(many.plastic_offset[-1], abs=1e-12)
    assert many.plastic_offset == approx(many.displacement - many.spring_force / 3, abs=1e-12)
    for name in QUANTITIES:
        highest = np.abs(getattr(many, name)).max()
        assert highest - 1e-12 <= few.peak(name).value <= highest * 1.001


def test_the_work_of_the_load_is_stored_damped_away_or_spent_in_yielding():
    system = sk.Oscillator(2, 30, damping_ratio=0.04, yield_force=4)
    load, time = loads.harmonic(5, 3), np.linspace(0, 10, 100_001)
    response = sk.solve(system, load, time, v0=1)
    v = response.velocity
    work = simpson(load(time) * v - system.damping * v**2, x=time)
    stored = v[-1] ** 2 - 1 + response.spring_force[-1] ** 2 / 60
    spent = 4 * np.abs(np.diff(response.plastic_offset)).sum()
    assert len(response.yield_times) > 5 and work == approx(stored + spent, rel=1e-8)


@pytest.mark.parametrize("excess", [1e-3, 1e-6, 1e-9])
def test_a_yield_that_only_grazes_between_two_samples_is_found(excess):
    p = 0.5 + excess
    response = sk.solve(UNIT, loads.sampled([p] * 4, math.tau), np.arange(4) * math.tau)
    assert response.yield_times == approx([math.acos(1 - 1 / p)])
    assert response.plastic_offset[-1] == approx(0.5 / (1 - p) - 1, rel=1e-6)


def test_touching_the_yield_force_is_no_yield_however_often():
    assert not len(sk.solve(UNIT, loads.step(0.5), [0, 5000]).yield_times)
    assert len(sk.solve(UNIT, None, [0, 5000], v0=2).yield_times) == 1


@pytest.mark.parametrize(
    ("u0", "v0", "force", "peak", "yields"),
    [
        (1, 0, 0, 1, []),
        (1, 0, 1, 1, []),
        (1, 1, 0, 1.5, [0]),
        (1, -1, 0, 1.5, [math.pi / 2]),
        (-1, 0, 0.25, 5 / 3, [math.acos(-0.6)]),
        (3, 0, 0, 3, [0]),
        (-3, -1, 0, 3.5, [0]),
    ],
)
def test_a_start_at_or_past_the_yield_force(u0, v0, force, peak, yields):
    response = sk.solve(UNIT, loads.step(force), u0=u0, v0=v0)
    assert response.peak().value == approx(peak, abs=1e-12)
    assert response.yield_times == approx(yields)


@pytest.mark.parametrize(("blow", "offset"), [(1, 3.5), (-0.5, 1.625), (-1, 1.5), (-3, -0.5)])
def test_an_impulse_while_yielding(blow, offset):
    # It flows from the start, and at t = 1 has an offset of 1.5 and a speed of 1.
    response = sk.solve(UNIT, loads.impulse(blow, at=1), u0=1, v0=2)
    assert response.plastic_offset[-1] == approx(offset, abs=1e-12)
    assert len(response.yield_times) == 1 + (blow == -3)


def test_a_jump_of_the_support_tears_the_spring():
    response = sk.solve(
        UNIT, loads.ground_displacement(loads.step(3).delayed(1)), [0, 1, 1 + np.pi]
    )
    assert response.absolute_displacement == approx([0, 0, 2])
    assert response.plastic_offset == approx([0, -2, -2])
    assert response.yield_times == approx([1])


def test_the_default_times_last_until_a_long_flow_has_stopped():
    assert sk.solve(UNIT, loads.step(0.999)).ductility == approx(500)
    assert sk.solve(UNIT, v0=101).ductility == approx(5101)
    assert sk.solve(UNIT, loads.ramp(0.1) - loads.ramp(0.1).delayed(9)).ductility < 2
    damped = sk.Oscillator(1, 1, damping=0.05, yield_force=1)
    assert sk.solve(damped, loads.step(1), u0=1, v0=1).ductility == approx(21, rel=1e-8)


@pytest.mark.parametrize("tooth", [loads.rising_triangle(1.2, 4), loads.sampled([0, 0.6, 1.2], 2)])
def test_a_periodic_load_acts_as_its_periods_laid_end_to_end(tooth):
    laid = sum(loads.rising_triangle(1.2, 4).delayed(4 * index) for index in range(9))
    one, other = (sk.solve(UNIT, x, np.arange(31.0)) for x in (loads.periodic(tooth, 4), laid))
    assert len(one.yield_times) > 1 and one.yield_times == approx(other.yield_times)
    assert one.displacement == approx(other.displacement)
    assert sk.solve(UNIT, loads.periodic(tooth, 4)).plot().png()


def test_a_brief_or_quickly_dying_load_acts_as_an_impulse():
    t = sk.symbols.t
    for load in loads.half_sine(np.pi * 1e9, 1e-9), loads.from_expression(2e9 * sp.exp(-1e9 * t)):
        assert sk.solve(UNIT, load).peak().value == approx(2.5, abs=1e-8)


@pytest.mark.parametrize(
    "load",
    [
        loads.step(1.5),
        loads.step(1),
        loads.ramp(-0.2),
        loads.step(0.6) + loads.ground_acceleration(loads.step(-0.6).delayed(2)),
    ],
)
def test_a_lasting_force_above_the_strength_has_no_bound(load):
    with pytest.raises(ValueError, match="no bound.*give times"):
        sk.solve(UNIT, load)
    response = sk.solve(UNIT, load, [0, 30])
    with pytest.warns(UserWarning, match="no bound"):
        assert response.ductility == approx(abs(response.displacement[-1]))
    assert "no bound" in response.plot().alt


@pytest.mark.parametrize(
    "of_mean",
    [
        lambda mean: loads.periodic(loads.rectangular(4 * mean, 0.5), 2).delayed(1),
        lambda mean: loads.periodic(loads.impulse(-3 * mean), 3),
        lambda mean: loads.periodic(loads.sampled([0, 2 * mean, 0], 1), 2),
        lambda mean: loads.periodic(loads.half_sine(np.pi, 1), 2) - loads.step(1 + mean),
        lambda mean: (
            loads.ground_acceleration(loads.periodic(loads.ramp(1), 1))
            + loads.ground_displacement(loads.periodic(loads.half_sine(0.1, 1), 1.5))
            + loads.step(1 + mean)
        ),
    ],
)
def test_a_periodic_load_whose_mean_is_above_the_strength_has_no_bound(of_mean):
    system = sk.Oscillator(2, 3, damping_ratio=0.1, yield_force=1)
    with pytest.raises(ValueError, match="no bound"):
        sk.solve(system, of_mean(1.001))
    with pytest.warns(UserWarning, match="no bound"):
        sk.solve(system, of_mean(1.001), [0, 5]).peak()
    assert sk.solve(system, of_mean(0.999), [0, 5]).ductility > 0  # with no warning


@pytest.mark.parametrize(
    "call",
    [
        lambda: sk.newmark(UNIT, None, 0.1),
        lambda: sk.central_difference(UNIT, None, 0.1),
        lambda: sk.recurrence(UNIT, 0.1),
        lambda: sk.derive(UNIT, loads.step(1)),
        lambda: sk.coulomb_decay(UNIT, 0.1),
    ],
)
def test_whatever_assumes_a_linear_spring_refuses(call):
    with pytest.raises(ValueError, match="assumes a linear spring.*Use solve"):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sk.Oscillator(1, 1, yield_force=0), "yield_force is 0; it must be positive"),
        (lambda: sk.Oscillator.from_period(1 * units.s, yield_force=1), "yield_force has no unit"),
        (lambda: sk.solve(sk.Oscillator(1, 1, yield_force=sp.Symbol("f"))), "f has no value"),
        (lambda: sk.solve(UNIT, None, [1e9]), "earlier times"),
        (lambda: sk.ductility_spectrum(RECORD, [1], 0.5), "from 1"),
        (lambda: sk.ductility_spectrum(loads.harmonic(1, 1), [1], 2), "never dies down"),
    ],
)
def test_bad_input_says_what_to_change(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_loop_has_its_corners_and_the_response_travels():
    response = pickle.loads(pickle.dumps(sk.solve(UNIT, None, [0, 9], v0=2)))
    corners = response.plot_loop().axes[0].lines[-1].get_xydata().round(9).tolist()
    assert [1, 1] in corners and [2.5, 1] in corners
    with pytest.raises(AttributeError, match="yield_force"):
        _ = sk.solve(sk.Oscillator(1, 1)).ductility


@given(st.lists(st.integers(1, 199), min_size=1, max_size=5, unique=True))
def test_every_root_of_a_series_is_found(places):
    roots = np.sort(places) / 200
    assert sign_changes(np.poly(roots)[::-1].tolist()) == approx(roots, abs=1e-6)


def ductility_at(period, limit):
    strength = limit * (math.tau / period) ** 2
    system = sk.Oscillator.from_period(period, damping_ratio=0.05, yield_force=strength)
    return sk.solve(system, QUAKE.plain).ductility


def test_el_centro_needs_a_fifth_of_the_linear_strength_for_a_ductility_of_four(capsys):
    spectrum = sk.ductility_spectrum(RECORD, [0, 0.07, 0.5, 4], 4)
    assert spectrum.strength_ratio[[0, 2]] == approx([1, 0.195404], abs=1e-6)
    over_weight = spectrum.yield_displacement[2] * (4 * np.pi / units.s) ** 2 / units.g_0
    assert over_weight.m_as("") == approx(0.179523, abs=1e-6)
    for period, limit in zip([0.07, 0.5, 4], spectrum.yield_displacement[1:], strict=True):
        assert ductility_at(period, limit.m_as("m")) == approx(4, rel=1e-6)
    assert not capsys.readouterr().err
    assert pickle.loads(pickle.dumps(spectrum)) == spectrum and spectrum.plot(spectrum).png()


def test_under_a_step_the_strength_follows_from_energy():
    # f_y / p = 2 mu / (2 mu - 1), and the linear force is 2 p.
    for mu in 1, 1.001, 3, 40:
        spectrum = sk.ductility_spectrum(loads.step(1), [0.3, 2], mu, 0)
        assert spectrum.strength_ratio == approx(mu / (2 * mu - 1), rel=1e-7)


def test_a_slow_spectrum_shows_its_progress(monkeypatch, capsys):
    monkeypatch.setattr(spectrum_module, "QUIET_SECONDS", -1)
    spectrum = sk.ductility_spectrum(loads.impulse(1), [1, 2, 3], 2.5, 0)
    assert spectrum.strength_ratio == approx(0.5) and "1/3" in capsys.readouterr().err
