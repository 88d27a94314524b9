import math

import numpy as np
import pytest
from course_files import NOTEBOOKS, assert_shown, output_lines, read
from scipy.integrate import quad

from sdofkit.grading.notebook_files import stored_key

MASS, OMEGA, ZETA = 100, math.sqrt(1000), 0.2
CORNERS = [0, 0.02, 0.04, 0.06]
SWAY = "0.073728", "0.451023", "0.926259", "1.043589", "0.777994"
UNDAMPED_SWAY = "0.078", "0.512", "1.134", "1.395", "1.117"
COEFFICIENTS = {
    "A ": "0.821804",
    "B ": "0.0165172",
    "C ": "1.167562e-6",
    "D ": "6.14397e-7",
    "A'": "-16.51719",
    "B'": "0.612876",
    "C'": "7.607389e-5",
    "D'": "8.909797e-5",
}


@pytest.fixture
def key():
    return stored_key(read(NOTEBOOKS / "4b_exact_recurrence.ipynb"))


def blast_integral(weight):
    def integrand(tau):
        return np.interp(tau, CORNERS, [0, 120_000, 120_000, 0]) * weight(tau)

    return quad(integrand, 0, CORNERS[-1], points=CORNERS)[0]


@pytest.mark.parametrize(("name", "value"), COEFFICIENTS.items())
def test_the_derived_and_the_packaged_coefficients_are_the_towers(name, value):
    assert_shown("4b", f"{name} =", value, value)


def test_the_tower_moves_as_in_example_4_3():
    assert_shown("4b", "u (in)", *SWAY)
    assert_shown("4b", "v (in/s)", "10.69176", "25.15557", "17.09650", "-4.82115", "-20.19193")
    assert_shown(
        "4b", "acceleration (in/s²)", "991.031", "430.782", "-1142.514", "-982.606", "-522.584"
    )
    assert_shown("4b", "undamped u", *UNDAMPED_SWAY)


def test_the_true_peak_falls_between_samples():
    assert_shown("4b", "true peak", "1.055114", "0.07527")


def test_the_next_step_is_duhamels_integral():
    omega_d = OMEGA * math.sqrt(1 - ZETA**2)
    root = complex(-ZETA * OMEGA, omega_d)
    u = blast_integral(lambda tau: np.exp(root * (0.12 - tau)).imag) / (MASS * omega_d)
    v = blast_integral(lambda tau: (root * np.exp(root * (0.12 - tau))).imag) / (MASS * omega_d)
    assert_shown("4b", "Answer to Exercise 2", f"{u:.4f}", f"{v:.3f}")


def test_ten_steps_to_a_period_may_miss_the_peak_by_five_per_cent():
    straddling = np.sin(math.tau * np.arange(10) / 10)
    assert_shown("4b", "10 steps to a period", f"{100 * (1 - straddling.max()):.2f}")


def test_the_running_integrals_end_at_their_quadratures():
    cosine, sine = (blast_integral(lambda tau, f=f: f(OMEGA * tau)) for f in (np.cos, np.sin))
    assert_shown("4b", "P_c (lb s)", f"{cosine:.2f}")
    assert_shown("4b", "P_s (lb s)", f"{sine:.2f}")
    amplitude = f"{math.hypot(cosine, sine) / (MASS * OMEGA):.6f}"
    assert_shown("4b", "amplitude", amplitude, amplitude)


def test_running_sums_reproduce_example_4_3():
    assert_shown("4b", "undamped, by sums", *UNDAMPED_SWAY)
    assert_shown("4b", "with damping, sums", *SWAY)
    assert output_lines("4b").count("derivative minus integrand: 0") == 2


def test_the_sums_overflow_while_the_recurrence_holds_the_steady_state():
    (last,) = (line for line in output_lines("4b") if "u at 120 s" in line)
    assert "nan, recurrence" in last
    # Joining samples by straight lines scales a sine by sinc squared.
    force = 10_000 * np.sinc(20 * 0.02 / math.tau) ** 2 * np.exp(20j * 120)
    steady = (force / (MASS * (OMEGA**2 - 20**2 + 2j * ZETA * OMEGA * 20))).imag
    assert_shown("4b", "u at 120 s", f"{steady:.5f}")


def test_the_mended_coefficient_is_the_response_to_a_ramp():
    angle = math.acos(0.8090)
    assert_shown("4b", "Answer to Exercise 1", f"{(1 - math.sin(angle) / angle) / 2000:.3e}")


def test_nine_parts_are_the_fewest_that_catch_every_peak():
    def worst_peak(parts):
        return math.cos(math.tau / 0.05 * 0.02 / parts / 2)

    fewest = next(parts for parts in range(2, 50) if worst_peak(parts) >= 0.99)
    assert f"Answer to Exercise 3: {fewest}" in output_lines("4b")


def test_the_tidy_coefficients_give_the_full_solution():
    assert output_lines("4b").count("full solution minus recurrence: 0") == 2


def tower_sway(time, pieces):
    """By Duhamel's integral, under (start, end, first force, last force) pieces."""
    root = OMEGA * complex(-ZETA, math.sqrt(1 - ZETA**2))

    def integrand(tau, start, end, *forces):
        return np.interp(tau, [start, end], forces) * np.exp(root * (time - tau)).imag

    areas = [quad(integrand, x[0], min(x[1], time), args=x)[0] for x in pieces]
    return sum(areas) / (MASS * root.imag)


def test_two_forces_to_a_step_follow_a_jump_exactly():
    sway = [f"{tower_sway(0.02 * i, [(0, 0.04, 120_000, 120_000)]):.6f}" for i in range(1, 6)]
    assert_shown("4b", "two forces to a step", *sway)
    pushed = tower_sway(0.04, [(0, 0.02, 80_000, 40_000), (0.02, 0.04, -40_000, 0)])
    assert_shown("4b", "Answer to Exercise 6", f"{pushed:.6f}")


def test_a_held_force_marches_as_a_step_load():
    assert "by quarter periods: [0. 1. 2. 1.]" in output_lines("4b")


def test_a_load_in_stairs_is_a_sum_of_step_loads(sheet):
    def by_steps(k, omega_n, p, dt):
        unit_step = (1 - np.cos(omega_n * dt * np.arange(len(p) + 1))) / k
        return np.convolve(np.diff(p, prepend=0), unit_step)[: len(p) + 1]

    assert sheet.answer("Exercise 5", by_steps).points
