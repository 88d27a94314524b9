import math

from course_files import assert_shown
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


def test_the_peaks_follow_from_the_energy_and_the_force_of_the_cable():
    speed, acceleration = math.sqrt(2 * 1600 / 50_000), 80_000 / 50_000
    assert_shown("2b", "velocity: by hand", *[f"{speed:.5f}"] * 2)
    assert_shown("2b", "acceleration: by hand", *[f"{acceleration:.5f}"] * 2)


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
