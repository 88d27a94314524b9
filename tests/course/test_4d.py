import math

import numpy as np
import pytest
from course_files import LESSONS, NUMBER, assert_shown, output_lines, read
from scipy.integrate import quad

# Chopra, Dynamics of Structures, Examples 5.1 to 5.4: u at 0.1, 0.3, 0.5, 0.8 and 1.0 s.
CHOPRA = {
    "the sine itself": ("0.0328", "0.6487", "1.5241", "0.0593", "-1.2718"),
    "exact recurrence": ("0.0318", "0.6336", "1.4896", "0.0579", "-1.2432"),
    "central difference": ("0.0000", "0.6293", "1.5808", "-0.0247", "-1.3726"),
    "average acceleration": ("0.0437", "0.6121", "1.4309", "0.1908", "-1.1442"),
    "linear acceleration": ("0.0300", "0.6166", "1.4782", "0.1273", "-1.2208"),
}


def numbers_after(label):
    (line,) = (line for line in output_lines("4d") if label in line)
    return [float(text) for text in NUMBER.findall(line.split(label)[1])]


@pytest.mark.parametrize("method", CHOPRA)
def test_each_method_gives_chopras_row(method):
    assert_shown("4d", method, *CHOPRA[method])


def test_the_three_methods_are_one_family_and_match_the_package():
    checks = [x for x in output_lines("4d") if "the package:" in x or "beta = 0 is" in x]
    assert [line.split()[-1] for line in checks] == ["True"] * 4


def test_all_three_methods_are_of_second_order():
    orders = [float(line.split()[-1]) for line in output_lines("4d") if " order " in line]
    assert orders == pytest.approx([2, 2, 2], abs=0.01)


def test_the_stability_limits_are_the_classical_ones():
    assert_shown("4d", "central difference   is stable", f"{1 / math.pi:.4f}")
    assert_shown("4d", "linear acceleration  is stable", f"{math.sqrt(3) / math.pi:.4f}")


def test_beyond_the_limit_the_motion_grows_by_the_larger_root():
    roots = np.roots([1, (math.tau * 0.33) ** 2 - 2, 1])
    assert_shown("4d", "After 30 steps", f"{np.mean(roots**30):.3e}")


def test_the_stability_warning_is_printed_and_not_left_on_stderr():
    assert_shown("4d", "StabilityWarning", "0.33")
    (path,) = (path for path in LESSONS if path.name.startswith("4d"))
    outputs = [output for cell in read(path).cells for output in cell.get("outputs", [])]
    assert "stderr" not in [output.get("name") for output in outputs]


@pytest.mark.parametrize(
    ("label", "half_turn"),
    [("central difference    period", math.asin), ("average acceleration  period", math.atan)],
)
def test_the_period_error_is_that_of_the_methods_own_rotation(label, half_turn):
    error = 100 * (math.pi / 10 / half_turn(math.pi / 10) - 1)
    assert_shown("4d", label, f"{error:.3f}", f"{error:.2f}")


def test_the_oscillator_moves_as_in_example_4_5():
    assert_shown("4d", "peak displacement", "0.517958", "0.11658")
    assert_shown("4d", "peak velocity", "14.12876")
    assert_shown("4d", "peak acceleration", "528.492")
    assert_shown("4d", "u(0.1)", "0.445877", "-0.326119")


def test_a_jump_costs_an_order_unless_its_mean_is_sampled():
    coarse, fine = (np.array(numbers_after(f"dt = {dt} s:")[1::2]) for dt in ("0.0050", "0.0025"))
    assert coarse / fine == pytest.approx([2, 4], rel=0.03)


def test_the_adaptive_solver_finds_a_jump_in_a_moving_structure():
    assert_shown("4d", "tight tolerances", "-0.3261")


def test_the_adaptive_solver_steps_over_a_pulse_unless_told_of_it():
    root = math.sqrt(1000) * complex(-0.1, math.sqrt(0.99))
    exact = quad(lambda tau: 500 * np.exp(root * (0.75 - tau)).imag / root.imag, 0.5, 0.52)[0]
    assert numbers_after("unaided: u(0.75)") == [0]
    for label in ("exact:", "with max_step", "in three legs"):
        assert_shown("4d", label, f"{exact:.4f}")


def test_one_step_of_average_acceleration_is_a_rotation():
    assert_shown("4d", "Answer to Exercise 1", f"{20 * math.cos(2 * math.atan(1 / 2)):.4f}")


def test_the_weight_with_no_leading_period_error_is_fox_and_goodwins():
    assert_shown("4d", "Answer to Exercise 2", f"{1 / 12:.5f}", f"{math.sqrt(6) / math.tau:.5f}")


def test_stability_sets_the_explicit_step_and_accuracy_the_implicit_one():
    explicit, implicit = numbers_after("Answer to Exercise 3:")
    assert explicit == pytest.approx(0.01 / math.pi, rel=1e-4)
    half_turn = math.pi * implicit / 2
    assert half_turn / math.atan(half_turn) - 1 == pytest.approx(0.005, rel=0.01)
