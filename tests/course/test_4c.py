import math

import numpy as np
import pytest
from course_files import assert_shown
from scipy.signal import lsim

MASS, DAMPING, STIFFNESS = 100, 1265, 100_000
TOWER = [MASS, DAMPING, STIFFNESS]


@pytest.mark.parametrize(
    ("quantity", "values"),
    [
        ("displacement", ["0.294633", "0.1014"]),
        ("velocity", ["4.79716"]),
        ("acceleration", ["201.335"]),
        ("absolute_acceleration", ["303.342"]),
    ],
)
def test_the_peaks_of_example_4_4(quantity, values):
    assert_shown("4c", f"peak {quantity}", *values)


def test_a_long_pulse_peaks_at_the_first_crest_of_a_step():
    assert_shown("4c", "first crest", "0.294633", "0.1014")


@pytest.mark.parametrize(
    "claim",
    [
        "Our formula satisfies the problem",
        "displacement: formula and solver agree",
        "velocity: formula and solver agree",
        "acceleration: formula and solver agree",
        "The two routes agree",
        "two impulses of acceleration gives the same relative motion",
        "ground_displacement gives the same relative motion",
        "The formula satisfies the problem",
    ],
)
def test_every_route_gives_the_same_motion(claim):
    assert_shown("4c", f"{claim}: True")


def test_the_base_shear_follows_from_the_sway_or_the_absolute_acceleration():
    assert_shown("4c", "elastic base shear", f"{STIFFNESS * 0.294633:.0f}")
    assert_shown("4c", "with the damping force", f"{MASS * 303.342:.0f}")


def test_peaks_at_different_instants_do_not_add():
    assert_shown("4c", "accelerations: sum of peaks", f"{201.335 + 193:.1f}", "303.3")


def test_a_table_misses_the_peaks():
    assert_shown("4c", "tabulated displacement", "0.2945")
    assert_shown("4c", "tabulated velocity", "4.748")


def test_differencing_cuts_off_the_peak_acceleration():
    rows = np.arange(76)
    # Held constant over each step, the samples are the rectangular pulse exactly.
    _, velocity, _ = lsim(([-MASS, 0], TOWER), 193.0 * (rows < 25), 0.02 * rows, interp=False)
    largest = np.abs(velocity[2:] - velocity[:-2]).max() / 0.04
    assert_shown("4c", "tabulated acceleration", f"{largest:.2f}")


def test_a_moving_support_carries_the_tank_far_more_than_it_bends_the_shaft():
    time = np.linspace(0, 1.5, 1501)
    ground = np.minimum(time / 0.3, 1)
    _, absolute, _ = lsim(([DAMPING, STIFFNESS], TOWER), ground, time)
    relative = np.abs(absolute - ground).max()
    assert_shown("4c", "largest absolute", f"{absolute.max():.4f}", f"{relative:.4f}")


def test_sudden_braking_doubles_the_static_travel():
    assert_shown("4c", "Answer to Exercise 1", f"{2000 * 2.5 * (0.4 / math.tau) ** 2:.3f}")


def test_the_mount_passes_exactly_the_allowed_acceleration():
    omega_n = 2 * math.asin(1 / 6) / 0.04
    assert_shown("4c", "On this mount", "1.0000", f"{386 / omega_n**2:.4f}")
