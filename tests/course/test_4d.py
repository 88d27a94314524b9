import math

import numpy as np
import pytest
from course_files import NOTEBOOKS, NUMBER, assert_shown, output_lines, prose, read
from scipy.integrate import quad

import sdofkit as sk
from sdofkit.grading.notebook_files import stored_key

LESSON = NOTEBOOKS / "4d_time_stepping.ipynb"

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


def test_all_three_methods_are_of_second_order():
    orders = [float(line.split()[-1]) for line in output_lines("4d") if " order " in line]
    assert orders == pytest.approx([2, 2, 2], abs=0.01)


def test_beyond_the_limit_the_motion_grows_by_the_larger_root():
    roots = np.roots([1, (math.tau * 0.33) ** 2 - 2, 1])
    assert_shown("4d", "After 30 steps", f"{np.mean(roots**30):.0f}")
    assert_shown("4d", "last step multiplied", f"{roots.min():.4f}")


@pytest.mark.parametrize(
    ("label", "half_turn"),
    [("central difference: period", math.asin), ("average acceleration: period", math.atan)],
)
def test_the_period_error_is_that_of_the_methods_own_rotation(label, half_turn):
    error = 100 * (math.pi / 10 / half_turn(math.pi / 10) - 1)
    assert_shown("4d", label, f"{error:.2f}")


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


def test_the_three_methods_are_one_family_and_match_the_package():
    assert numbers_after("from central difference by") == numbers_after("the package by") == [0]


def test_the_steps_taken_by_hand_are_those_of_the_package():
    system, pulse = sk.Oscillator(0.2533, 10, damping_ratio=0.05), sk.loads.half_sine(10, 0.6)
    central, average = (x(system, pulse, 0.1, end=1) for x in (sk.central_difference, sk.newmark))
    worked = [f"{x:.4f}" for x in (*central.displacement[2:4], average.displacement[2])]
    worked += [f"{average.acceleration[1]:.3f}", f"{average.acceleration[2]:.2f}"]
    worked += [f"{average.velocity[1]:.4f}", f"{average.velocity[2]:.3f}"]
    assert [text for text in worked if f"= {text}" not in prose(LESSON)] == []


@pytest.mark.filterwarnings("ignore::sdofkit.StabilityWarning")
@pytest.mark.parametrize(("beta", "limit"), [(0, 0.318), (1 / 12, 0.390), (1 / 6, 0.551)])
def test_growth_begins_at_the_stability_limits_that_the_text_gives(beta, limit):
    def largest(dt):
        steps = sk.newmark(sk.Oscillator.from_period(1), None, dt, end=200 * dt, beta=beta, u0=1)
        return np.abs(steps.displacement).max()

    assert f"= {limit:.3f}" in prose(LESSON)
    assert largest(limit - 0.001) < 1.001 and largest(limit + 0.001) > 100


def test_sampling_the_mean_of_a_jump_brings_the_peak_within_three_per_cent():
    assert numbers_after("mean at the jump:") == pytest.approx([0.517958], rel=0.03)


def step_by_three_equations(m, c, k, u, v, a, p_next, dt, beta, gamma):
    left = [[1, 0, -beta * dt**2], [0, 1, -gamma * dt], [k, c, m]]
    right = [u + dt * v + (0.5 - beta) * dt**2 * a, v + (1 - gamma) * dt * a, p_next]
    return tuple(np.linalg.solve(left, right))


def test_the_stepping_exercise_wants_newmarks_equations_for_any_gamma():
    sheet = sk.Worksheet("4d")
    sheet.use_key(stored_key(read(LESSON)))
    assert sheet.answer("Exercise 4", step_by_three_equations).status == "right"
    ignores_gamma = sheet.answer("Exercise 4", lambda *x: step_by_three_equations(*x[:-1], 0.5))
    assert ignores_gamma.status == "not yet"


def test_a_larger_gamma_damps_an_undamped_oscillator():
    state = 20, 0, -2000
    for _ in range(30):
        state = step_by_three_equations(1, 0, 100, *state, 0, 0.1, 0.3025, 0.6)
    assert_shown("4d", "gamma = 0.5", "20.00")
    assert_shown("4d", "gamma = 0.6", f"{math.hypot(state[0], state[1] / 10):.2f}")
