import math

import pytest
from course_files import assert_shown, output_lines


def test_a_step_doubles_the_static_displacement_after_half_a_period():
    assert_shown("3b", "zeta = 0.0", "2.000000", "2.000000", "0.2000")


def test_damping_lowers_and_delays_the_first_peak():
    time = 0.2 / math.sqrt(1 - 0.1**2)
    assert_shown("3b", "zeta = 0.1", "1.729248", "1.729248", f"{time:.4f}")


def test_both_derivations_of_each_response_agree_and_solve_the_problem():
    lines = output_lines("3b")
    assert lines.count("The formula solves the problem: True") == 2
    assert "Without damping it differs from the first result by 0" in lines
    assert "The two methods differ by 0" in lines


@pytest.mark.parametrize(
    ("rise", "factor"),
    [
        ("0.2", "1.935489"),
        ("1.5", "1.212207"),
        *((str(rise), f"{1 + 1 / (math.pi * rise):.6f}") for rise in (0.5, 2.5, 3.5)),
    ],
)
def test_the_overshoot_depends_on_the_rise_time_in_periods(rise, factor):
    assert_shown("3b", f"t_r/T_n = {rise}:", factor, factor)


@pytest.mark.parametrize("rise", ["1.0", "2.0", "3.0"])
def test_a_rise_of_whole_periods_leaves_no_vibration(rise):
    assert_shown("3b", f"t_r/T_n = {rise}:", rise, "1.000000", "1.000000")


def test_the_tank_is_estimated_as_suddenly_and_as_statically_loaded():
    assert_shown("3b", "T_n =", "1.116977")
    assert_shown("3b", "A rise of 0.2 s", "12.2")
    assert_shown("3b", "A rise of 4.0 s", "6.1")


def test_the_tank_moves_nearly_twice_as_far_under_the_quick_rise():
    assert_shown("3b", "t_r = 0.2 s", "11.8786", "11.8786")
    assert_shown("3b", "t_r = 4.0 s", "6.62206", "6.62206")


def test_bracing_changes_the_base_shear_only_through_the_period():
    angle = math.sqrt(4 * 8.2 * 386 / 100.03) * 0.2 / 2
    shear = f"{50 * (1 + math.sin(angle) / angle):.3f}"
    assert_shown("3b", "the solver finds", shear)
    assert_shown("3b", "Answer to Exercise 2", shear)


def test_the_velocity_under_a_step_is_the_impulse_response():
    size = r"\frac{u_{st} \omega_{n}^{2}}{\omega_{D}}"
    wave = r"e^{- \zeta \omega_{n} t} \sin{\left(\omega_{D} t \right)}"
    assert rf"\dot{{u}}(t) = {size} {wave}" in output_lines("3b")


def test_a_rise_chosen_by_the_bound_is_gentle_for_every_period():
    assert_shown("3b", "Answer to Exercise 3", f"{0.40 / (0.08 * math.pi):.4f}")
    (line,) = (line for line in output_lines("3b") if "A setting of 1.59" in line)
    assert 1 < float(line.split()[-1]) <= 1.08
