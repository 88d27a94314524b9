import math

import numpy as np
import pytest
from course_files import assert_shown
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
    assert_shown("2d", "omega_n", f"{OMEGA_N:.4f}", f"{1000 * static:.5f}")


@pytest.mark.parametrize(
    "verdict",
    [
        "agrees with the solver: True",
        "The two forms differ by 0",
        "The limit satisfies the problem: True",
        "The full solution satisfies the problem: True",
    ],
)
def test_each_derived_motion_passes_its_second_check(verdict):
    assert_shown("2d", verdict)


def test_the_dashpot_alone_resists_a_resonant_force():
    speed = FORCE / (2 * 0.01 * MASS * OMEGA_N)
    assert_shown("2d", "steady state:", f"{1000 * speed / OMEGA_N:.3f}", f"{speed * OMEGA_N:.3f}")


def test_resonance_needs_time_to_build():
    angle = np.linspace(0, 20 * math.tau, 8001)
    motion = signal.lsim(([1], [1, 0.02, 1]), np.sin(angle), angle)[1]
    assert_shown("2d", "after  20 steps", f"{abs(motion).max() / 50:.3f}")


def test_the_peak_is_higher_than_the_value_at_the_natural_frequency():
    assert_shown("2d", "zeta = 0.3: highest", "1.74714", "0.9055")
    assert_shown("2d", "formulas at", "1.74714", "0.9055", f"{amplification(1, 0.3):.5f}")


def test_heavy_damping_leaves_no_peak():
    assert_shown("2d", "zeta = 0.75: highest", "1.00000", "0.0000")


@pytest.mark.parametrize("zeta", [0.02, 0.05, 0.1, 0.2, 0.3])
def test_the_half_power_estimate_errs_high_as_damping_grows(zeta):
    estimate = half_power_estimate(zeta)
    error = 100 * (estimate / zeta - 1)
    assert_shown("2d", f"zeta = {zeta:.2f}: estimate", f"{estimate:#.4g}", f"{error:.2f}")


def test_the_lower_half_power_point_is_lost_when_the_peak_is_root_two():
    assert_shown("2d", "The lower point is lost", f"{math.sin(math.pi / 8):.5f}")


def test_a_patient_sweep_recovers_the_damping():
    assert_shown("2d", "runs of 60 s", "0.0101", "0.0100")


def test_the_added_dashpot_meets_the_comfort_limit():
    assert_shown("2d", "With the dashpot", "0.5000")
    needed, present = FORCE * OMEGA_N / 0.5, 2 * 0.01 * MASS * OMEGA_N
    assert_shown("2d", "Answer to Exercise 4", f"{needed - present:.0f}")


def test_the_paces_to_avoid_lie_on_both_sides_of_resonance():
    flanks = (0, 0.99), (1.01, 2)
    edges = [optimize.brentq(lambda ratio: amplification(ratio, 0) - 3, *x) for x in flanks]
    assert_shown("2d", "Answer to Exercise 1", *(f"{2.5 * edge:.5f}" for edge in edges))
