import math

import numpy as np
import pytest
from course_files import assert_shown, output_lines
from scipy import optimize, signal

MASS, OMEGA_N, FORCE = 20_000, 5 * math.pi, 1000


def amplification(ratio, zeta):
    return abs(signal.freqs([1], [1, 2 * zeta, 1], [ratio])[1][0])


def half_power_estimate(zeta):
    """By searching the curve, with no formula for its peak or its half-power points."""
    peak = optimize.minimize_scalar(
        lambda ratio: -amplification(ratio, zeta), bounds=(0, 1), options={"xatol": 1e-10}
    )

    def excess(ratio):
        return amplification(ratio, zeta) + peak.fun / math.sqrt(2)

    low, high = optimize.brentq(excess, 0, peak.x), optimize.brentq(excess, peak.x, 3)
    return (high - low) / (high + low)


def test_the_bridge_is_tuned_to_five_pi():
    static = FORCE / (MASS * OMEGA_N**2)
    assert_shown("2d", "omega_n", f"{OMEGA_N:.4f}")
    assert_shown("2d", "u_st =", f"{1000 * static:.5f}")


@pytest.mark.parametrize(
    "verdict",
    [
        "agrees with the solver: True",
        "From rest, the two differ by 0",
        "The two forms differ by 0",
        "The single wave differs by 0",
        "The slope there is 0",
        "The limit satisfies the problem: True",
        "The full solution satisfies the problem: True",
    ],
)
def test_each_derived_motion_passes_its_second_check(verdict):
    assert_shown("2d", verdict)


def test_the_constants_found_by_hand_give_the_largest_swing_from_rest():
    angle = np.linspace(0, 10 * math.tau, 8001)
    largest = abs(signal.lsim(([1], [1, 0.2, 1]), np.sin(angle / 2), angle)[1]).max()
    expected = f"Largest swing over u_st: by hand {largest:.2f}, solver {largest:.2f}"
    assert expected in output_lines("2d")


def test_resonance_needs_time_to_build():
    angle = np.linspace(0, 20 * math.tau, 8001)
    motion = signal.lsim(([1], [1, 0.02, 1]), np.sin(angle), angle)[1]
    assert_shown("2d", "after  20 steps", f"{abs(motion).max() / 50:.3f}")


def test_the_peak_is_higher_than_the_value_at_the_natural_frequency():
    assert_shown("2d", "zeta = 0.3: highest", "1.74714", "0.9055", f"{amplification(1, 0.3):.5f}")
    assert_shown("2d", r"\text{ for }", "1.7471")


def test_heavy_damping_leaves_no_peak():
    assert_shown("2d", "zeta = 0.75: highest", "1.00000", "0.0000")


@pytest.mark.parametrize("zeta", [0.02, 0.05, 0.1, 0.2, 0.3])
def test_the_half_power_estimate_errs_high_as_damping_grows(zeta):
    estimate = half_power_estimate(zeta)
    error = 100 * (estimate / zeta - 1)
    assert_shown("2d", f"zeta = {zeta:.2f}: estimate", f"{estimate:.5f}", f"{error:.2f}")


def test_a_patient_sweep_recovers_the_damping():
    assert_shown("2d", "runs of 60 s", "0.0100")


def test_the_added_dashpot_meets_the_comfort_limit():
    assert_shown("2d", "With the dashpot", "0.5000")
    needed, present = FORCE * OMEGA_N / 0.5, 2 * 0.01 * MASS * OMEGA_N
    assert_shown("2d", "Answer to Exercise 4", f"{needed - present:.0f}")


def test_the_paces_to_avoid_lie_on_both_sides_of_resonance():
    flanks = (0, 0.99), (1.01, 2)
    edges = [optimize.brentq(lambda ratio: amplification(ratio, 0) - 3, *x) for x in flanks]
    assert_shown("2d", "Answer to Exercise 1", *(f"{2.5 * edge:.5f}" for edge in edges))


def test_each_form_that_is_written_down_leaves_nothing_over():
    assert {line for line in output_lines("2d") if "Left over" in line} == {"Left over: 0"}


def receptance(mass, damping, stiffness, omega):
    return signal.freqs([1], [mass, damping, stiffness], [omega])[1][0]


@pytest.mark.parametrize("pace", [2.6, 2.5])
def test_the_runner_moves_the_deck_as_its_transfer_function_says(pace):
    motion = FORCE * receptance(MASS, 0.02 * MASS * OMEGA_N, MASS * OMEGA_N**2, math.tau * pace)
    lag, size = f"{-np.angle(motion, deg=True):.1f}", f"{abs(motion):.6f}"
    assert_shown("2d", f"{pace} Hz: lag", lag, size, size)


def test_the_compressor_runs_above_resonance():
    motion = 3e6 * receptance(5000, 16_000, 2e6, 8 * math.pi)
    lag = -np.angle(motion, deg=True)
    assert_shown("2d", "Answer to Exercise 5", f"{abs(motion):.4f}", f"{lag:.3f}")


def test_the_platform_of_the_answer_beats_as_the_record_does():
    assert_shown("2d", "Answer to Exercise 6", "3.50", "0.70")
    time, square = np.linspace(0, 2, 2001), (math.tau * 3.5) ** 2
    motion = signal.lsim(([square], [1, 0, square]), 0.7 * np.sin(math.tau * 3 * time), time)[1]
    assert abs(motion).max() == pytest.approx(4.9, abs=0.05)
    assert abs(motion[-50:]).max() < 0.2


def test_the_speeds_to_avoid_lie_on_both_flanks():
    def excess(rpm):
        return abs(3e6 * receptance(5000, 16_000, 2e6, rpm * math.pi / 30)) - 3

    edges = [optimize.brentq(excess, *flank) for flank in ((0, 190), (190, 400))]
    assert_shown("2d", "Avoid", *(f"{edge:.0f}" for edge in edges))
