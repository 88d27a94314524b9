import math

import numpy as np
import pytest
from course_files import assert_shown
from scipy import integrate, optimize, signal

MASS, STIFFNESS, UNBALANCE, RUNNING = 800, 1e6, 0.2, 40 * math.pi


def transfer(ratio, zeta):
    return signal.freqs([2 * zeta, 1], [1, 2 * zeta, 1], [ratio])[1][0]


def test_the_formula_and_the_solver_transmit_the_same_force():
    passed = f"{abs(transfer(1.5, 0.05)):.5f}"
    assert_shown("2e", "TR at r = 1.5", passed, passed)


def test_support_motion_has_the_ratio_of_the_transmitted_force():
    assert_shown("2e", "It differs from the force ratio by 0")


def test_only_the_right_lag_balances_the_forces():
    assert_shown("2e", "atan2: lag", "2.87327", "0.0000")
    floor_pull = abs(1 + 0.15j)
    for name, lag in {"lag of 2d": math.atan2(0.15, -1.25), "arctan": 2.87327 - math.pi}.items():
        unbalanced = 2 * floor_pull * abs(math.sin((lag - 2.87327) / 2))
        assert_shown("2e", f"{name}: lag", f"{lag:.5f}", f"{unbalanced:.4f}")


@pytest.mark.parametrize("zeta", [0.01, 0.05, 0.2, 1])
def test_every_curve_passes_through_one_at_root_two(zeta):
    resonant, fast = (f"{abs(transfer(ratio, zeta)):#.4g}" for ratio in (1, 10))
    assert_shown("2e", f"zeta = {zeta:.2f}: TR", resonant, "1.000", fast)


def test_the_mount_passes_less_than_a_tenth_of_the_force():
    least = optimize.brentq(lambda ratio: abs(transfer(ratio, 0.05)) - 0.1, 2, 6)
    assert_shown("2e", "r must be at least", f"{least:.4f}")
    passed = abs(transfer(RUNNING / math.sqrt(STIFFNESS / MASS), 0.05))
    assert_shown("2e", "force on the floor", f"{passed * UNBALANCE * RUNNING**2:.1f}")
    assert_shown("2e", "sag", f"{1000 * MASS * 9.81 / STIFFNESS:.3f}")


@pytest.mark.parametrize("duration", [1, 3])
def test_a_quick_run_up_stays_below_the_steady_resonance(duration):
    damping = 2 * 0.05 * math.sqrt(STIFFNESS * MASS)

    def rates(time, state):
        """In terms of the total momentum, which needs no formula for the unbalanced force."""
        displacement, momentum = state
        speed = RUNNING * time / duration
        velocity = (momentum - UNBALANCE * speed * math.cos(speed * time / 2)) / MASS
        return velocity, -STIFFNESS * displacement - damping * velocity

    times = np.linspace(0, duration, 10_000 * duration)
    run = integrate.solve_ivp(rates, (0, duration), [0, 0], t_eval=times, rtol=1e-8, atol=1e-12)
    assert_shown("2e", f"run-up in {duration:2} s", f"{1000 * abs(run.y[0]).max():.3f}")


def test_the_mount_magnifies_the_unbalanced_force_at_resonance():
    pull = UNBALANCE * STIFFNESS / MASS
    assert_shown("2e", "the floor then feels", f"{abs(transfer(1, 0.05)) * pull:.1f}")


def test_damping_is_bounded_below_by_resonance_and_above_by_isolation():
    least = optimize.brentq(lambda zeta: abs(transfer(1, zeta)) - 4, 0.01, 1)
    greatest = optimize.brentq(lambda zeta: abs(transfer(5, zeta)) - 0.1, 0.01, 1)
    assert_shown("2e", "Answer to Exercise 2", f"{least:.5f}", f"{greatest:.5f}")


@pytest.mark.parametrize(
    ("label", "ratio", "zeta"),
    [
        ("firm site,    fixed", 0.8, 0.05),
        ("firm site, isolated", 5, 0.15),
        ("soft site,    fixed", 0.2, 0.05),
        ("soft site, isolated", 1.25, 0.15),
    ],
)
def test_bearings_help_on_firm_ground_and_harm_on_soft(label, ratio, zeta):
    assert_shown("2e", label, f"{0.1 * abs(transfer(ratio, zeta)):#.4g}")


def test_the_table_passes_a_small_share_of_the_floor_motion():
    assert_shown("2e", "Answer to Exercise 1", f"{5 * abs(transfer(6, 0.15)):.6f}")
