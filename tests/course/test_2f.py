import math

from course_files import assert_shown
from scipy.integrate import solve_ivp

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
    assert_shown("2f", "zeta from the loop", *[f"{DASHPOT / (2 * MASS * OMEGA_N):.5f}"] * 2)


def test_the_equivalent_dashpot_loses_the_area_of_the_rectangle():
    area = f"{4 * FRICTION * 0.1:.2f}"
    assert_shown("2f", "loop area", area, area)
    assert_shown("2f", "energy lost per cycle", area, area)
    assert_shown("2f", "c_eq =", f"{4 * FRICTION / (math.pi * OMEGA_N * 0.1):.1f}")


def test_friction_takes_the_same_amplitude_from_each_cycle_and_then_sticks():
    points, elapsed = slide(MASS, STIFFNESS, FRICTION, 0.150)
    assert_shown("2f", "u_F =", f"{4000 * FRICTION / STIFFNESS:.2f}")
    assert_shown("2f", "turning points", *(f"{point:.2f}" for point in points))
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
