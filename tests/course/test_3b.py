import math

import numpy as np
import pytest
import sympy as sp
from course_files import NOTEBOOKS, assert_shown, output_lines, read
from scipy.integrate import quad, solve_ivp

from sdofkit.grading.notebook_files import stored_key


@pytest.fixture
def key():
    return stored_key(read(NOTEBOOKS / "3b_steps_and_rise_times.ipynb"))


def test_a_step_doubles_the_static_displacement_after_half_a_period():
    assert_shown("3b", "zeta = 0.0", "2.000000", "2.000000", "0.2000")


def test_damping_lowers_and_delays_the_first_peak():
    time = 0.2 / math.sqrt(1 - 0.1**2)
    assert_shown("3b", "zeta = 0.1", "1.729248", "1.729248", f"{time:.4f}")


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
    assert_shown("3b", "estimates", "1.116977", "12.2", "6.1")


def test_the_tank_moves_nearly_twice_as_far_under_the_quick_rise():
    assert_shown("3b", "t_r = 0.2 s", "11.8786", "11.8786")
    assert_shown("3b", "t_r = 4.0 s", "6.62206", "6.62206")


def test_bracing_changes_the_base_shear_only_through_the_period():
    angle = math.sqrt(4 * 8.2 * 386 / 100.03) * 0.2 / 2
    shear = f"{50 * (1 + math.sin(angle) / angle):.3f}"
    assert_shown("3b", "the solver finds", shear)
    assert_shown("3b", "Answer to Exercise 2", shear)


def test_a_rise_chosen_by_the_bound_is_gentle_for_every_period():
    assert_shown("3b", "Answer to Exercise 3", f"{0.40 / (0.08 * math.pi):.4f}")
    (line,) = (line for line in output_lines("3b") if "A setting of 1.59" in line)
    assert 1 < float(line.split()[-1]) <= 1.08


def test_two_ramps_and_two_phases_give_one_response():
    assert "The two methods differ by 0" in output_lines("3b")


def test_the_machine_found_from_the_step_test_has_its_first_crest():
    (line,) = (line for line in output_lines("3b") if "Answer to Exercise 4" in line)
    k, zeta, m = map(float, line.partition(":")[2].split(","))

    def rates(t, state):
        return state[1], (600 - 2 * zeta * math.sqrt(k * m) * state[1] - k * state[0]) / m

    u, v = solve_ivp(rates, (0, 0.1), [0, 0], rtol=1e-10, atol=1e-13).y[:, -1]
    assert (600 / k, u, v) == pytest.approx((0.004, 0.006, 0), abs=1e-6)


def test_a_dropped_load_stops_when_the_spring_holds_all_its_work(sheet):
    L, sag, deepest = sp.symbols("L delta_st u", positive=True)
    roots = sp.solve(deepest**2 / 2 - sag * (L + deepest), deepest)
    lowest = max(roots, key=lambda root: root.subs({L: 1, sag: 1}))
    assert sheet.answer("Exercise 5", lowest).status == "right"


def test_four_ramps_give_duhamels_integral_of_a_trapezium():
    def integrand(tau):
        force = np.interp(tau, [0, 0.3, 0.7, 1], [0, 1, 1, 0])
        return math.tau * force * math.sin(math.tau * (1.2 - tau))

    sway = f"{quad(integrand, 0, 1, points=[0.3, 0.7])[0]:.6f}"
    assert_shown("3b", "four ramps", sway, sway)


def test_duhamels_integral_is_accepted_in_every_phase_of_the_trapezium(sheet):
    def by_duhamel(t, t_r, t_d, omega_n):
        def integrand(tau):
            force = np.interp(tau, [0, t_r, t_d, t_d + t_r], [0, 1, 1, 0])
            return omega_n * force * math.sin(omega_n * (t - tau))

        return quad(integrand, 0, t, epsabs=1e-6)[0]

    assert sheet.answer("Exercise 6", by_duhamel).points
