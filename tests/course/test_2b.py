import math

from course_files import assert_shown
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

OMEGA_N = math.sqrt(80_000 / 0.040 / 50_000)


def test_the_tower_has_the_period_of_its_pull_test():
    assert_shown("2b", "T_n", f"{math.tau * math.sqrt(50_000 * 0.040 / 80_000):.4f}")


def test_only_atan2_starts_the_tank_on_the_left():
    assert_shown("2b", " atan2", "-30.0")
    assert_shown("2b", "arctan:", "30.0")


def test_the_energy_stays_at_the_work_done_by_the_cable():
    assert_shown("2b", "The total", "1600.000", "1600.000")


def test_both_forms_of_the_motion_satisfy_the_problem():
    assert_shown("2b", "Our formula satisfies the problem: True")
    assert_shown("2b", "The two forms differ by 0")


def test_draining_the_tank_shortens_the_period_by_the_root_of_the_mass():
    assert_shown("2b", "Answer to Exercise 1", f"{math.tau / OMEGA_N / 2.5:.6f}")


def test_a_tank_that_starts_leftwards_is_farthest_right_at_its_second_stop():
    def velocity(angle):
        return 0.020 * OMEGA_N * math.sin(angle) - 0.15 * math.cos(angle)

    second_stop = brentq(velocity, math.pi, math.tau) / OMEGA_N
    assert_shown("2b", "Answer to Exercise 2", f"{second_stop:.6f}")


def test_the_buffer_stores_the_energy_of_the_wagon_within_both_limits():
    energy, force = 20_000 * 1.5**2 / 2, 20_000 * 12
    least, greatest = 2 * energy / 0.25**2, force**2 / (2 * energy)
    assert_shown("2b", "Answer to Exercise 3", f"{least:.0f}", f"{greatest:.0f}")


def first_summit(u0, v0, omega_n):
    """Height and time of the first maximum, by a general-purpose integrator."""

    def turns(_, state):
        return state[1]

    def rates(_, state):
        return state[1], -(omega_n**2) * state[0]

    turns.direction = -1
    run = solve_ivp(rates, (0, 2), [u0, v0], events=turns, rtol=1e-10, atol=1e-12)
    return run.y_events[0][0, 0], run.t_events[0][0]


def test_the_greatest_speed_is_the_natural_frequency_times_the_amplitude():
    assert_shown("2b", "Greatest speed", *[f"{OMEGA_N * 0.040:.5f}"] * 2)


def test_the_gust_leaves_the_tank_to_peak_in_the_second_quadrant():
    height, time = first_summit(-0.030, 0.2, OMEGA_N)
    assert_shown("2b", "By hand", f"{height:.5f}", f"{time:.4f}")
    speed = math.sqrt(0.2**2 + 2e6 * 0.030**2 / 50_000)
    assert_shown("2b", "shear", f"{speed:.4f}", f"{2000 * height:.2f}")


def test_the_gantry_starts_with_the_slope_of_its_record():
    before, after = (12 * math.cos(math.tau * (time - 0.3) / 0.8) for time in (-1e-6, 1e-6))
    stiffness = brentq(lambda k: math.tau * math.sqrt(1.2 / k) - 0.8, 1, 1000)
    assert_shown("2b", "Answer to Exercise 4", f"{stiffness:.3f}", f"{(after - before) / 2e-6:.3f}")


def test_the_jammed_cable_stores_the_kinetic_and_the_potential_energy_of_the_load():
    def surplus(tension):
        stored, dropped = (tension**2 - 19.62**2) / (2 * 800), (tension - 19.62) / 800
        return 2 * 0.4**2 / 2 + 19.62 * dropped - stored

    least, greatest = brentq(surplus, 0, 19.62), brentq(surplus, 19.62, 100)
    assert_shown("2b", "The tension runs", f"{least:.1f}", f"{greatest:.1f}")


def test_a_start_away_from_the_peak_waits_for_the_next_one():
    height, time = first_summit(0.01, -0.3, 12)
    assert_shown("2b", "From 10 mm", f"{height:.5f}", f"{time:.4f}")
