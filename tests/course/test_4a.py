import math

import numpy as np
import pytest
from course_files import NOTEBOOKS, assert_shown, output_lines, read
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from sdofkit.grading.notebook_files import stored_key


@pytest.fixture
def key():
    return stored_key(read(NOTEBOOKS / "4a_pulses_and_shock_spectra.ipynb"))


def half_sine_peak(ratio, zeta=0.0):
    """R_d by numerical integration, with time in radians of the natural vibration."""
    duration = math.tau * ratio

    def rates(t, state):
        force = math.sin(math.pi * t / duration) * (t < duration)
        return state[1], force - 2 * zeta * state[1] - state[0]

    motion = solve_ivp(
        rates, (0, duration + math.tau), [0, 0], events=lambda t, y: y[1], rtol=1e-10, atol=1e-12
    )
    return np.abs(motion.y_events[0][:, 0]).max()


@pytest.mark.parametrize(
    ("ratio", "peak"),
    [("0.25", "1.4142"), ("0.50", "2.0000"), ("1.00", "2.0000"), ("1.50", "2.0000")],
)
def test_a_rectangle_doubles_the_static_sway_from_half_a_period_on(ratio, peak):
    assert_shown("4a", f"t_d/T_n = {ratio}: peak", peak)


@pytest.mark.parametrize(("ratio", "at_end"), [("0.75", "1.000"), ("1.00", "0.000")])
def test_a_long_rectangle_peaks_at_half_a_period_and_not_at_its_end(ratio, at_end):
    assert_shown("4a", f"x = {ratio}: at t_d", at_end, "2.000", "0.500")


@pytest.mark.parametrize(
    ("label", "value"),
    [
        ("k =", "8543.21"),
        ("T_n =", "0.244659"),
        ("R_d =", "1.918351"),
        ("sway =", "0.673640"),
        ("solver:", "0.673640"),
        ("moment =", "258,977"),
        ("stress =", "15,234"),
    ],
)
def test_the_blast_nearly_doubles_the_static_stress_of_example_4_1(label, value):
    assert_shown("4a", label, value)


def test_a_chart_reading_is_one_per_cent_low():
    assert_shown("4a", "chart:", "0.667", "15,083")


def test_peaks_of_histories_lie_on_the_spectrum_of_example_4_2():
    assert_shown("4a", "largest gap to the formula", "0.000000")


@pytest.mark.parametrize(
    ("pulse", "ratio", "peak"),
    [
        ("triangle", "0.25", "0.733028"),
        ("triangle", "0.50", "1.196187"),
        ("triangle", "1.00", "1.550239"),
        ("triangle", "2.00", "1.762639"),
        ("half sine", "0.25", "0.942809"),
        ("half sine", "0.50", "1.570796"),
        ("half sine", "1.50", "1.500000"),
    ],
)
def test_formula_and_solver_give_the_same_spectrum(pulse, ratio, peak):
    assert_shown("4a", f"{pulse}, x = {ratio}", peak, peak)


def test_the_peak_of_a_triangle_changes_phase():
    assert_shown("4a", "changes phase", "0.37101")


@pytest.mark.parametrize("percent", [1, 2, 5, 10])
def test_damping_takes_little_off_the_peak_of_a_pulse(percent):
    peak = half_sine_peak(0.5, percent / 100)
    assert_shown("4a", f"{percent:5} %", f"{peak:.4f}", f"{50 / percent:.1f}")


def test_a_shorter_blast_scales_the_stress_with_its_amplification():
    static_stress = (3000 / 2) * (180 / 2) / 17
    stress = static_stress * 2 * math.sin(math.pi * 0.03 / 0.244659)
    assert_shown("4a", "Answer to Exercise 1", f"{stress:.1f}")


def test_springs_sized_by_the_impulse_estimate_are_nearly_the_exact_ones():
    ratio = brentq(lambda x: half_sine_peak(x) - 40 / 300, 0.01, 0.1, xtol=1e-8)
    stiffness = 4000 * (math.tau * ratio / 0.01) ** 2
    assert_shown("4a", "Answer to Exercise 3a", f"{stiffness:.2e}")
    assert_shown("4a", "Answer to Exercise 3b", f"{40e3 / stiffness:.4f}")


def test_the_free_phase_of_a_rectangle_is_a_product_of_sines():
    assert "The product and the three terms differ by 0" in output_lines("4a")


@pytest.mark.parametrize("ratio", [0.8, 4])
def test_a_long_half_sine_peaks_at_its_highest_crest(ratio):
    peak = f"{half_sine_peak(ratio):.5f}"
    assert_shown("4a", f"half sine, x = {ratio:.2f}", peak, peak)


@pytest.mark.parametrize("ratio", [0.1, 0.25, 0.5])
def test_the_impulse_estimate_is_too_high(ratio):
    excess = math.pi * ratio / math.sin(math.pi * ratio), 4 * ratio / half_sine_peak(ratio)
    assert_shown("4a", f"x = {ratio:.2f}: too high", *(f"{100 * (x - 1):.1f}" for x in excess))


def test_the_post_is_sized_for_the_equivalent_static_force():
    factor = half_sine_peak(0.6 * math.sqrt(74_000 / 300) / math.tau)
    assert_shown("4a", "Answer to Exercise 4", f"{factor * 2500 * 4 / 160:.3f}")


def test_a_load_that_lets_go_for_half_a_period_triples_the_static_sway():
    def rates(t, state):
        return state[1], (t > math.pi) - state[0]

    motion = solve_ivp(rates, (0, math.tau), [1, 0], rtol=1e-9, atol=1e-11)
    assert_shown("4a", "The worst gap", f"{motion.y[0, -1]:.3f}")


def test_the_state_at_the_end_of_the_gap_gives_the_spectrum_that_is_asked_for(sheet):
    gaps = np.linspace(0, 2, 401)
    swing = np.hypot(np.cos(math.tau * gaps) - 1, np.sin(math.tau * gaps))
    assert sheet.answer("Exercise 5", (gaps, 1 + swing)).points
    assert not sheet.answer("Exercise 5", (gaps, swing)).points
