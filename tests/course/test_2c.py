import math

import numpy as np
import pytest
import sympy as sp
from course_files import NOTEBOOKS, assert_shown, output_lines, prose
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar
from scipy.signal import find_peaks

import sdofkit as sk


def integrated(zeta, u0, v0):
    """Displacement against time for a natural period of 1, by a general-purpose integrator."""

    def rates(_, state):
        return state[1], -2 * zeta * math.tau * state[1] - math.tau**2 * state[0]

    motion = solve_ivp(rates, (0, 4), [u0, v0], "DOP853", dense_output=True, rtol=1e-11, atol=1e-13)
    return lambda time: motion.sol(time)[0]


@pytest.mark.parametrize("zeta", [0, 0.1, 1, 2])
def test_formula_and_solver_follow_the_equation_in_every_regime(zeta):
    expected = f"{integrated(zeta, u0=1, v0=3)(0.4):.5f}"
    assert_shown("2c", f"zeta = {zeta:3}: u(0.4 s)", expected, expected)


def test_the_sine_needs_its_extra_term_to_start_at_the_right_velocity():
    assert_shown("2c", "Our formula satisfies the problem: True")
    assert_shown("2c", "Without the extra term:            False")


def test_the_regimes_join_at_critical_damping():
    assert_shown("2c", "The limit differs from the critical solution by 0")
    assert_shown("2c", "The overdamped formula satisfies the problem: True")


@pytest.mark.parametrize("zeta", [0.02, 0.05, 0.2, 0.5])
def test_the_damped_frequency_is_the_imaginary_part_of_a_root(zeta):
    frequency = np.roots([1, 2 * zeta, 1]).imag.max()
    assert_shown("2c", f"zeta = {zeta:.2f}: omega_D", f"{frequency:.5f}")


def test_the_decrement_rule_is_two_per_cent_low_at_a_fifth_of_critical():
    history = integrated(0.2, u0=0, v0=1)(np.linspace(0, 2, 20_001))
    first, second = history[find_peaks(history)[0]]
    assert_shown("2c", "zeta = 0.20: exact", f"{math.log(first / second):.5f}", "1.25664", "2.02")


def test_twenty_cycles_recover_the_damping_of_the_tower():
    assert_shown("2c", "j = 20", "15", f"{100 * math.log(40 / 15) / (20 * math.tau):.3f}")


def test_the_added_damper_makes_up_the_decay_rate():
    needed, present = 2 * 50_000 * math.log(10) / 10, 2 * 0.008 * math.sqrt(50_000 * 2e6)
    assert_shown("2c", "Answer to Exercise 4", f"{needed - present:.1f}")


def test_the_car_has_the_damping_and_period_of_its_roots():
    root = np.roots([300, 2_000, 27_000])[0]
    ratio, period = -root.real / abs(root), math.tau / abs(root.imag)
    assert_shown("2c", "Answer to Exercise 1", f"{ratio:.6f}", f"{period:.6f}")


def test_the_footbridge_loses_its_amplitude_in_eight_cycles():
    def left_after_eight(zeta):
        return math.exp(-zeta * 8 * math.tau / math.sqrt(1 - zeta**2))

    ratio = brentq(lambda zeta: left_after_eight(zeta) - 0.31 / 0.84, 0, 0.5)
    assert_shown("2c", "Answer to Exercise 3", f"{ratio:.7f}")


@pytest.mark.parametrize(("zeta", "digits"), [(0.7, 2), (1, 2), (2, 1)])
def test_a_motion_with_little_overshoot_settles_when_it_first_enters_the_band(zeta, digits):
    motion = integrated(zeta, u0=1, v0=0)
    entry = brentq(lambda time: motion(time) - 0.05, 0, 4)
    assert f" {entry:.{digits}f} s" in prose(NOTEBOOKS / "2c_damped_free_vibration.ipynb")


def test_both_roots_satisfy_the_characteristic_equation():
    assert "Left over: 0 0" in output_lines("2c")


def test_the_worked_motion_follows_the_equation():
    assert_shown("2c", "B = ", f"{integrated(0.1, u0=1, v0=3)(0.4):.4f}")


def test_the_worked_peak_comes_where_the_velocity_vanishes():
    motion = integrated(0.1, u0=1, v0=3)
    top = minimize_scalar(lambda time: -motion(time), bounds=(0, 0.3), options={"xatol": 1e-9})
    assert_shown("2c", "The solver's peak", f"{-top.fun:.4f}", f"{top.x:.4f}")
    text = prose(NOTEBOOKS / "2c_damped_free_vibration.ipynb")
    assert f"t = {top.x:.4f}$ s" in text and f"= {-top.fun:.3f}$ cm" in text


def test_the_pulled_frame_has_the_roots_of_its_record():
    root = complex(-math.log(15 / 6) / 2.0, 5 * math.tau / 2.0)
    mass = 6e6 / abs(root) ** 2
    found = f"{-root.real / abs(root):.5f}", f"{mass:.0f}", f"{-2 * mass * root.real:.0f}"
    assert_shown("2c", "m = ", *found)
    assert_shown("2c", "After 5, 14", *(f"{15 * 0.4 ** (j / 5):.3f}" for j in (5, 14, 15)))


def test_the_overdamped_buffer_stops_the_trolley_early():
    pace = 4 / math.tau  # the buffer's time runs this much slower than that of `integrated`
    motion = integrated(1.25, u0=0, v0=1200 / pace)
    deepest = minimize_scalar(lambda time: -motion(time), bounds=(0, 1), options={"xatol": 1e-9})
    assert_shown("2c", "Answer to Exercise 5", f"{deepest.x / pace:.5f}", f"{-deepest.fun:.3f}")


def test_the_mast_loses_three_quarters_of_its_swing_about_the_offset_in_four_cycles():
    root = complex(-math.log(4) / 5, math.tau / 1.25)
    assert_shown("2c", "Answer to Exercise 6", "1.25", f"{-root.real / abs(root):.6f}")


@pytest.mark.parametrize("zeta", [0.5, 1, 2])
def test_the_door_function_follows_the_equation_in_every_regime(zeta):
    expected = integrated(zeta, u0=1, v0=0)(3 / math.tau)
    assert_shown("2c", f"door with zeta = {zeta}", f"{expected:.4f}")


def test_the_lever_is_critical_for_its_mass_and_spring_referred_to_the_dashpot():
    m, k, a, b, L = sp.symbols("m k a b L", positive=True)
    critical = 2 * sp.sqrt(k * (a / b) ** 2 * m * (L / b) ** 2)
    assert repr(sk.show((sp.Symbol("c"), critical))) in output_lines("2c")
