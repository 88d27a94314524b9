import math

from course_files import assert_shown, output_lines


def test_a_gust_moves_the_roof_twice_as_far_as_steady_wind_in_half_a_period():
    half_period = math.pi * math.sqrt(800 / 80_000)
    assert_shown("1a", "The peak is", f"{2 * 1000 * 1600 / 80_000:.2f}", f"{half_period:.4f}")


def test_the_formula_balances_the_load_and_matches_the_solver():
    assert "p_0" in output_lines("1a")
    assert_shown("1a", "Formula and solver differ", "0.000000000")


def test_snow_lengthens_the_period():
    assert_shown("1a", "Answer to Exercise 1", f"{math.tau / 8:.6f}")


def test_the_stiffer_shelter_just_meets_its_limit():
    assert_shown("1a", "Answer to Exercise 3", "128000")
    assert_shown("1a", "The stiffer shelter", "25.00")
