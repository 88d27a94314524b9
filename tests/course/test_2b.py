import math

from course_files import assert_shown


def test_the_tower_has_the_period_of_its_pull_test():
    assert_shown("2b", "T_n", f"{math.tau * math.sqrt(50_000 * 0.040 / 80_000):.4f}")


def test_only_atan2_starts_the_tank_on_the_left():
    assert_shown("2b", " atan2", "-30.0")
    assert_shown("2b", "arctan:", "30.0")


def test_the_energy_stays_at_the_work_done_by_the_cable():
    assert_shown("2b", "The total", "1600.000", "1600.000")
