import math

import numpy as np
import pytest
from course_files import NOTEBOOKS, assert_shown, output_lines, read
from scipy.integrate import solve_ivp

from sdofkit.grading.notebook_files import stored_key

MASS, OMEGA_N, ZETA = 400, math.tau, 0.05


@pytest.fixture
def key():
    return stored_key(read(NOTEBOOKS / "2g_impulse_and_duhamel.ipynb"))


def platform_under_gust(u0=0.0, v0=0.0):
    def rates(t, state):
        force = np.interp(t, [0, 0.4, 0.8, 1.2, 2], [0, 400, 150, 300, 0])
        return state[1], force / MASS - 2 * ZETA * OMEGA_N * state[1] - OMEGA_N**2 * state[0]

    motion = solve_ivp(rates, (0, 4), [u0, v0], rtol=1e-10, atol=1e-13, dense_output=True).sol
    return lambda time: 1000 * motion(time)[0]


def test_a_very_short_pulse_has_the_peak_of_an_ideal_impulse():
    decay = math.exp(-ZETA * math.acos(ZETA) / math.sqrt(1 - ZETA**2))
    assert_shown("2g", "pulse of 0.005 s", "0.100", f"{40_000 * decay / (MASS * OMEGA_N):.2f}")


def test_only_the_true_impulse_response_solves_the_equation_with_unit_momentum():
    assert_shown("2g", "as derived: solves the equation: True", "1.000")
    assert_shown("2g", "decays with zeta omega_D: solves the equation: False", "1.000")
    assert_shown("2g", "oscillates at omega_n: solves the equation: False", "1.250")
    assert_shown("2g", "divided by omega_n: solves the equation: True", "0.800")


def test_the_gust_has_the_peak_that_a_general_integrator_finds():
    peak = abs(platform_under_gust()(np.linspace(0, 4, 40_001))).max()
    assert_shown("2g", "exact peak", f"{peak:.3f}")


def test_the_train_of_impulses_converges_at_second_order():
    errors = [float(line.split()[-2]) for line in output_lines("2g") if "largest error" in line]
    assert len(errors) == 3
    np.testing.assert_allclose(np.divide(errors[:-1], errors[1:]), 4, rtol=0.02)


def test_duhamel_plus_free_vibration_gives_the_motion_from_a_moving_start():
    expected = f"{platform_under_gust(0.020, -0.1)(3):.3f}"
    assert_shown("2g", "together", expected, expected)


def test_a_ramp_leaves_a_sine_about_the_static_line():
    lines = output_lines("2g")
    assert {"u(0) = 0", r"\dot u(0) = 0", r"m\ddot u + ku = \frac{p_{0} t}{t_{r}}"} <= set(lines)
    static = 1000 * 400 / (MASS * OMEGA_N**2)
    assert_shown("2g", "departure from statics", f"{static:.3f}", f"{static / (OMEGA_N * 2.5):.4f}")


def test_a_blow_of_known_size_fixes_the_mass_for_a_given_swing():
    assert_shown("2g", "A deck of", "954.9", "4.000")
    assert_shown("2g", "Answer to Exercise 3", "45000", "40000")


def test_the_whole_impulse_response_is_delayed_with_the_blow():
    def rates(t, state):
        return state[1], -6 * state[1] - 100 * state[0]

    motion = solve_ivp(rates, (0.5, 0.7), [0, 50 / 200], rtol=1e-10, atol=1e-13)
    assert_shown("2g", "Answer to Exercise 4", f"{1000 * motion.y[0, -1]:.4f}")


def test_a_hammer_record_predicts_the_response_to_the_gust():
    sway = float(platform_under_gust()(0.6))
    assert_shown("2g", "from the record", f"{sway:.1f}", f"{sway:.2f}")


def test_a_convolution_is_accepted_and_a_record_read_forwards_is_not(sheet):
    assert sheet.answer("Exercise 5", lambda h, p, dt, n: dt * np.convolve(h, p)[n]).points
    assert not sheet.answer("Exercise 5", lambda h, p, dt, n: dt * h[:n] @ p[:n]).points
