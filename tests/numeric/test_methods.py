"""Steady state, estimates of damping, friction and time stepping."""

import math
import warnings
from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import sdofkit as sk
from sdofkit import loads

UNIT = sk.Oscillator(1, 1)


@pytest.mark.parametrize("r", [0.3, 1, 1.5, 4])
def test_the_steady_state_is_what_is_left_of_the_full_response(r):
    system, late = sk.Oscillator(1, 1, damping_ratio=0.05), np.array([900, 901.3])
    steady = sk.steady_state(r, 0.05)
    pushed = sk.solve(system, loads.harmonic(1, r), late).displacement
    shaken = sk.solve(system, loads.ground_displacement(loads.harmonic(1, r)), late)
    assert pushed == approx(steady.amplification * np.sin(r * late - steady.phase))
    assert shaken.absolute_displacement == approx(
        steady.transmissibility * np.sin(r * late - steady.transmitted_phase)
    )


def test_without_damping_the_lag_is_nothing_or_half_a_turn():
    assert sk.steady_state([0, 0.5, 2], 0).phase == approx([0, 0, math.pi])
    with pytest.raises(ValueError, match="no steady state"):
        sk.steady_state([0.5, 1], 0)


def test_the_decrement_of_a_heavily_damped_decay_gives_its_damping():
    system = sk.Oscillator(1, 1, damping_ratio=0.6)
    first, later = sk.solve(system, None, [0, 2 * math.tau / system.omega_d], u0=1).displacement
    assert sk.damping_from_decrement(sk.log_decrement(first, later, 2)) == approx(0.6)


def test_half_power_is_exact_on_a_coarse_clean_sweep_in_any_order():
    f = np.random.default_rng(0).permutation(np.linspace(1, 5, 38))
    found = sk.half_power(f, 7 * sk.steady_state(f / 3, 0.04).amplification)
    squares = 1 - 2 * 0.04**2 + np.array([-2, 2]) * 0.04 * math.sqrt(1 - 0.04**2)
    assert (found.lower, found.upper) == approx(3 * np.sqrt(squares))
    assert found.peak_amplitude == approx(7 / (0.08 * math.sqrt(1 - 0.04**2)))


@pytest.mark.parametrize("seed", range(10))
def test_half_power_is_not_misled_by_noise(seed):
    f = np.linspace(2, 4, 200)
    noise = 1 + 0.03 * np.random.default_rng(seed).normal(size=200)
    found = sk.half_power(f, sk.steady_state(f / 3, 0.03).amplification * noise)
    assert found.damping_ratio == approx(0.03, rel=0.08)


@pytest.mark.parametrize(
    ("u0", "v0"), [(8.5, 0), (-3.2, 0), (0, 6), (2, -5), (0.4, 0), (0.2, 0.3), (-4, 1)]
)
def test_coulomb_decay_agrees_with_integration_from_turn_to_turn(u0, v0):
    decay = sk.coulomb_decay(sk.Oscillator(2, 8), 4, u0=u0, v0=v0)
    now, u, v = 0.0, u0, v0
    while v or abs(8 * u) > 4:
        way = np.sign(v) or -np.sign(u)

        def stopped(_, y):
            return y[1]

        stopped.terminal, stopped.direction = True, -way
        leg = solve_ivp(
            lambda _, y, way=way: (y[1], -4 * y[0] - 2 * way),
            (now, 99),
            [u, v],
            events=stopped,
            dense_output=True,
            rtol=1e-11,
            atol=1e-12,
        )
        during = (decay.time > now) & (decay.time < leg.t[-1])
        histories = np.array([decay.displacement[during], decay.velocity[during]])
        assert histories == approx(leg.sol(decay.time[during]), abs=1e-7)
        now, u, v = leg.t[-1], leg.y[0, -1], 0
    assert (decay.stop_time, decay.rest_position, decay.displacement[-1]) == approx(
        (now, u, u), abs=1e-7
    )


def test_too_many_steps_are_refused_before_any_is_taken():
    with pytest.raises(ValueError, match="5,000,000 steps"):
        sk.newmark(sk.Oscillator(1, 1), None, 1e-6, 50)


def test_the_recurrence_of_example_4_3():
    found = sk.recurrence(sk.Oscillator(100, 1e5, damping_ratio=0.2), 0.02)
    published = [0.821804, 0.0165172, 1.167562e-6, 6.14397e-7]
    published += [-16.51719, 0.612876, 7.607389e-5, 8.909797e-5]
    assert astuple(found) == approx(published, rel=1e-6)


@pytest.mark.parametrize(
    ("method", "options", "published"),
    [
        (sk.central_difference, {}, [0, 0.6293, 1.5808, -0.0247, -1.3726]),
        (sk.newmark, {}, [0.0437, 0.6121, 1.4309, 0.1908, -1.1442]),
        (sk.newmark, {"beta": 1 / 6}, [0.0300, 0.6166, 1.4782, 0.1273, -1.2208]),
    ],
)
def test_chopras_examples(method, options, published):
    system = sk.Oscillator(0.2533, 10, damping_ratio=0.05)
    steps = method(system, loads.half_sine(10, 0.6), 0.1, 1, **options)
    assert steps.displacement[[1, 3, 5, 8, 10]] == approx(published, abs=2e-4)


@pytest.mark.parametrize("dt", [0.5, 1.9, 2.1, 3.4, 3.5, 20])
@pytest.mark.parametrize(
    ("beta", "gamma"), [(0, 0.5), (1 / 6, 0.5), (0.25, 0.5), (0.1, 0.7), (0.25, 0.4)]
)
def test_the_warning_comes_exactly_when_the_method_grows(dt, beta, gamma):
    system = sk.Oscillator(1, 1, damping_ratio=0.04)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        steps = [
            sk.newmark(system, None, dt, dt, beta=beta, gamma=gamma, u0=u, v0=1 - u) for u in (1, 0)
        ]
    growth = np.abs(np.linalg.eigvals([[x.displacement[1], x.velocity[1]] for x in steps])).max()
    assert bool(caught) == (growth > 1)
    assert all("stability limit" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sk.newmark(UNIT, loads.impulse(1), 0.1), "miss an impulse"),
        (lambda: sk.newmark(UNIT, None, 0), "positive"),
        (lambda: sk.coulomb_decay(sk.Oscillator(1, 1, damping=1), 1), "undamped"),
        (lambda: sk.log_decrement(1, 2), "no decay"),
        (lambda: sk.half_power([1, 2, 3], [1, 2, 3]), "never falls"),
        (lambda: sk.half_power([1, 2, 3], [1, 9, 1]), "finer steps"),
        (lambda: sk.half_power([1, 2, 3], [1, 2]), "lengths differ"),
    ],
)
def test_bad_input_says_what_to_change(call, message):
    with pytest.raises(ValueError, match=message):
        call()
