import math

import numpy as np
import pytest
from course_files import NOTEBOOKS, assert_shown, prose
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

MASS, STIFFNESS, DASHPOT = 200, 8000, 250  # t, kN/m and kN s/m
FRICTION = 0.04 * MASS * 9.81
OMEGA_N = math.sqrt(STIFFNESS / MASS)


def slide(mass, stiffness, friction, start):
    """Turning points in mm, and the time of the last, by integrating from stop to stop."""

    def rates(_, state, heading):
        return state[1], (-stiffness * state[0] - heading * friction) / mass

    def stops(time, state, heading):
        return heading * state[1] if time else 1

    stops.terminal = True
    points, elapsed = [start], 0
    while stiffness * abs(points[-1]) > friction:
        heading = -math.copysign(1, points[-1])
        stroke = solve_ivp(
            rates, (0, 10), [points[-1], 0], events=stops, args=(heading,), rtol=1e-10, atol=1e-12
        )
        points.append(stroke.y[0, -1])
        elapsed += stroke.t[-1]
    return [1000 * point for point in points], elapsed


def test_the_load_supplies_what_the_dashpot_dissipates():
    amplitude = 100 / abs(STIFFNESS - MASS * 5**2 + 5j * DASHPOT)
    energy = f"{math.pi * DASHPOT * 5 * amplitude**2:.4f}"
    assert_shown("2f", "The load supplies", energy, energy)


def test_a_spring_does_not_change_the_area_of_the_ellipse():
    area = f"{math.pi * DASHPOT * OMEGA_N * 0.1**2:.2f}"
    assert_shown("2f", "dashpot alone", area)
    assert_shown("2f", "spring and dashpot", area)


def test_the_loop_gives_back_the_damping_ratio():
    assert_shown("2f", "zeta from the loop", *[f"{DASHPOT / (2 * MASS * OMEGA_N):.3f}"] * 2)


def test_the_equivalent_dashpot_loses_the_area_of_the_rectangle():
    area = f"{4 * FRICTION * 0.1:.2f}"
    assert_shown("2f", "loop area", area)
    assert_shown("2f", "energy lost per cycle", area, area)
    assert_shown("2f", "c_eq =", f"{4 * FRICTION / (math.pi * OMEGA_N * 0.1):.1f}")


def test_friction_takes_the_same_amplitude_from_each_cycle_and_then_sticks():
    points, elapsed = slide(MASS, STIFFNESS, FRICTION, 0.150)
    row = " | ".join(f"{point:.2f}".replace("-", "−") for point in points[1:-1])
    assert row in prose(NOTEBOOKS / "2f_energy_and_friction.ipynb")
    assert_shown("2f", "The last turning", f"{points[-1]:.2f}", f"{abs(np.diff(points)).sum():.1f}")
    assert_shown("2f", "It sticks", f"{points[-1]:.3f}", f"{elapsed:.3f}")


def test_the_block_stops_on_the_side_where_its_last_swing_began():
    points, _ = slide(10, 2000, 0.2 * 10 * 9.81, 0.075)
    assert points[-1] * points[-2] > 0
    assert_shown("2f", "Answer to Exercise 3", f"{points[-1]:.2f}")


def test_friction_does_not_limit_resonance():
    growth = f"{1000 * (math.pi * 150 - 4 * FRICTION) / STIFFNESS:.2f}"
    assert_shown("2f", "Growth per cycle", growth, growth)


def test_friction_takes_all_the_strain_energy_that_is_released():
    points, _ = slide(MASS, STIFFNESS, FRICTION, 0.150)
    released = f"{STIFFNESS * (points[0] ** 2 - points[-1] ** 2) / 2e6:.3f}"
    assert_shown("2f", "Strain energy released", released, released)


def test_the_tested_damper_has_the_peak_force_of_its_ellipse():
    force, speed = 6.0 / (math.pi * 0.040), 0.040 * math.tau * 0.5
    assert_shown("2f", "Answer to Exercise 1", f"{force / speed:.3f}")


def test_the_bearings_need_enough_friction_to_damp_and_little_enough_to_recentre():
    loss = math.pi * (2 * 0.08 * MASS * OMEGA_N) * OMEGA_N * 0.1**2
    least, greatest = (force / (MASS * 9.81) for force in (loss / (4 * 0.1), STIFFNESS * 0.015))
    assert_shown("2f", "Answer to Exercise 4", f"{least:.6f}", f"{greatest:.6f}")


def rubbed(mass, stiffness, friction, times, start=0, force=0, omega=0):
    """Displacements in mm, with the switch of the friction's sign smoothed over 0.01 mm/s."""

    def rates(time, state):
        resisting = stiffness * state[0] + friction * math.tanh(state[1] / 1e-5)
        return state[1], (force * math.sin(omega * time) - resisting) / mass

    run = solve_ivp(rates, (0, times[-1]), [start, 0], "LSODA", times, rtol=1e-7, atol=1e-10)
    return 1000 * run.y[0]


def matched_amplitude(mass, stiffness, friction, force, omega):
    """In mm: the amplitude that the dashpot matched at it gives back."""

    def mismatch(amplitude):
        damping = 4 * friction / (math.pi * omega * amplitude)
        return force / abs(stiffness - mass * omega**2 + 1j * damping * omega) - amplitude

    return 1000 * brentq(mismatch, 1e-4, 1)


def test_the_forced_estimate_is_close_to_the_true_motion_with_friction():
    estimate = matched_amplitude(MASS, STIFFNESS, FRICTION, 300, 0.8 * OMEGA_N)
    assert_shown("2f", "Forced amplitude", *[f"{estimate:.2f}"] * 2)
    true = rubbed(MASS, STIFFNESS, FRICTION, np.linspace(20, 22, 400), 0, 300, 0.8 * OMEGA_N)
    assert true.max() == pytest.approx(100, abs=0.5)
    assert estimate == pytest.approx(true.max(), rel=0.02)


def test_hysteretic_damping_is_close_to_the_dashpot_matched_at_resonance():
    ratio = np.linspace(0, 2.5, 501)
    quotient = abs((1 - ratio**2 + 0.2j * ratio) / (1 - ratio**2 + 0.2j))
    assert_shown("2f", "The two curves differ", f"{100 * abs(quotient - 1).max():.1f}")


def test_the_bearing_loses_the_area_of_its_loop():
    area = np.trapezoid([-100, 200, 100, -200, -100], [-0.15, 0.15, 0.15, -0.15, -0.15])
    secant = 200 / 0.15
    ratio = area / (math.pi * 0.15**2) / (2 * secant)
    assert_shown("2f", "Answer to Exercise 5", f"{area:.2f}", f"{ratio:.5f}")


def test_the_function_of_half_cycles_follows_the_sliding_deck():
    (position,) = rubbed(MASS, STIFFNESS, FRICTION, [1.7], start=0.150)
    assert_shown("2f", "The deck at 1.7 s", *[f"{position:.2f}"] * 2)


def test_the_blade_rubs_on_both_faces():
    amplitude = matched_amplitude(100, 40_000, 75, 400, 5 * math.pi)
    assert_shown("2f", "Answer to Exercise 7", f"{amplitude:.3f}", f"{300 / math.pi:.2f}")
