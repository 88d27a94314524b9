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


@pytest.mark.parametrize("zeta", [0.01, 0.05, 0.2, 1])
def test_every_curve_passes_through_one_at_root_two(zeta):
    resonant, fast = (f"{abs(transfer(ratio, zeta)):#.4g}" for ratio in (1, 10))
    assert_shown("2e", f"zeta = {zeta:.2f}: TR", resonant, "1.000", fast)


def test_the_mount_passes_less_than_a_tenth_of_the_force():
    passed = abs(transfer(RUNNING / math.sqrt(STIFFNESS / MASS), 0.05))
    assert_shown("2e", "full speed: the fan", f"{passed * UNBALANCE * RUNNING**2:.1f}")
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
    assert_shown("2e", label, f"{0.1 * abs(transfer(ratio, zeta)):.4f}")


def test_the_table_passes_a_small_share_of_the_floor_motion():
    assert_shown("2e", "Answer to Exercise 1", f"{5 * abs(transfer(6, 0.15)):.6f}")


def test_support_motion_has_the_ratio_of_the_transmitted_force():
    assert_shown("2e", "Total acceleration", f"{abs(transfer(1.5, 0.05)):.5f}")


def test_only_the_right_lag_follows_the_force_on_the_floor():
    assert_shown("2e", "atan2: lag", "2.87327", "0.0000")
    passed = abs(transfer(1.5, 0.05))
    for name, lag in {"phi": math.atan2(0.15, -1.25), "arctan": 2.87327 - math.pi}.items():
        error = 2 * passed * abs(math.sin((lag - 2.87327) / 2))
        assert_shown("2e", f"{name}: lag", f"{lag:.5f}", f"{error:.4f}")
    assert_shown("2e", "By complex amplitudes", f"{passed:.5f}", "2.87327")


def test_a_quarter_of_a_millimetre_of_unbalance_pulls_with_fifteen_newtons():
    assert_shown("2e", "unbalanced force", "14.8044")


def test_damping_raises_the_ratio_that_a_tenth_needs():
    least = optimize.brentq(lambda ratio: abs(transfer(ratio, 0.05)) - 0.1, 2, 6)
    for zeta, ratio in {"0.00": "3.316625", "0.05": f"{least:.6f}", "0.10": "3.656029"}.items():
        assert_shown("2e", f"zeta = {zeta} needs", ratio, "0.1000")


def test_the_mount_magnifies_the_unbalanced_force_at_resonance():
    pull, damping = UNBALANCE * STIFFNESS / MASS, 0.1 * math.sqrt(STIFFNESS * MASS)
    moves = 1000 * pull / (damping * math.sqrt(STIFFNESS / MASS))
    assert_shown("2e", "resonance:", f"{moves:.4f}", f"{abs(transfer(1, 0.05)) * pull:.1f}")


def test_the_pump_of_the_answer_coasts_down_as_the_record_does():
    assert_shown("2e", "Answer to Exercise 4", "0.100", "0.080", "246.7")
    rpm, damping = np.arange(1, 1801), 2 * 0.08 * math.sqrt(246_700 * 250)
    motion = abs(signal.freqs([100, 0, 0], [250, damping, 246_700], rpm * math.pi / 30)[1])
    read = motion.max(), rpm[motion.argmax()], motion[-1]
    assert read == pytest.approx((2.5, 300, 0.4), rel=0.03)


def test_the_trailer_bounces_more_than_the_road():
    bounce = abs(signal.freqs([3000, 50_000], [500, 3000, 50_000], [4 * math.pi])[1][0])
    worst = 3.6 * 10 / (math.tau * math.sqrt(500 / 50_000))
    assert_shown("2e", "Answer to Exercise 5", f"{20 * bounce:.3f}", f"{worst:.3f}")


@pytest.mark.parametrize("zeta", [0.05, 0.2])
def test_the_force_on_the_floor_at_high_speed(zeta):
    speed = 100 * math.pi
    force = UNBALANCE * speed**2 * abs(transfer(speed / math.sqrt(STIFFNESS / MASS), zeta))
    assert_shown("2e", f"zeta = {zeta}: ", f"{force:.1f}", "3000")
