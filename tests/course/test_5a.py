import math

import numpy as np
import pytest
from course_files import NOTEBOOKS, assert_shown, prose
from scipy.signal import lsim

import sdofkit as sk

GRAVITY = 386.0886


def largest_sway(period, damping_ratio):
    """By SciPy's simulator, at twenty points to each step of the record."""
    record, omega = sk.el_centro(), math.tau / period
    time = np.linspace(0, record.time[-1], 20 * (len(record.time) - 1) + 1)
    shaking = GRAVITY * np.interp(time, record.time, record.values)
    _, sway, _ = lsim(([-1], [1, 2 * damping_ratio * omega, omega**2]), shaking, time)
    return np.abs(sway).max()


@pytest.mark.parametrize(
    ("label", "sampled", "continuous"),
    [
        ("0.1 s, zeta = 2 %", "0.06000", "0.06212"),
        ("0.5 s, zeta = 2 %", "2.67389", "2.68706"),
        ("1 s, zeta = 2 %", "5.96616", "5.96717"),
        ("2 s, zeta = 2 %", "7.46497", "7.46629"),
        ("2 s, zeta = 0 %", "9.91112", "9.91201"),
        ("2 s, zeta = 5 %", "5.37062", "5.37270"),
    ],
)
def test_el_centro_peaks_at_and_between_the_samples(label, sampled, continuous):
    assert_shown("5a", f" {label}", sampled, continuous)


def test_the_loop_written_out_gives_the_spectrum_of_the_package():
    assert_shown("5a", "differ by at most", "0.0000000")


def test_sampling_loses_nearly_a_quarter_of_a_stiff_structures_peak():
    assert_shown("5a", "sampling loses", "24", "0.060")


def test_a_rigid_structure_has_the_peak_ground_acceleration():
    assert_shown("5a", " 0 s: A", "0.3188")
    assert_shown("5a", "peak ground acceleration", "0.3188")


def test_a_flexible_structure_sways_as_far_as_the_ground_moves():
    assert_shown("5a", "100 s: D", "8.3")
    assert_shown("5a", "peak ground displacement", "8.3")


def test_the_frames_base_shear_and_stress_follow_from_its_sway():
    stiffness = 24 * 30e6 * 69.2 / 180**3
    sway = largest_sway(math.tau * math.sqrt(5000 / GRAVITY / stiffness), 0.05)
    assert f"5000 = {stiffness * sway:.0f} " in prose(NOTEBOOKS / "5a_earthquake_spectra.ipynb")
    assert_shown("5a", "from the history", f"{stiffness * sway:.0f}")
    assert_shown("5a", "bending stress", f"{6 * 30e6 * 69.2 * sway / 180**2 / 17:.0f}")


def test_bracing_the_tower_raises_its_base_shear():
    shears = [
        k * largest_sway(math.tau * math.sqrt(100.03 / GRAVITY / k), 0.05) for k in (8.2, 32.8)
    ]
    assert_shown("5a", "Answer to Exercise 2", *(f"{shear:.2f}" for shear in shears))


def test_the_second_bearing_is_the_one_that_fits():
    assert_shown("5a", "Answer to Exercise 3: 2,", f"{largest_sway(2, 0.15):.3f}")


def test_the_spectrum_of_the_file_starts_at_its_peak_acceleration():
    assert_shown("5a", "recorded acceleration", "273.76")
    assert_shown("5a", "simulated site:", f"{273.76 / 980.665:.4f}")


def test_the_short_column_takes_its_own_stiffness_times_the_sway():
    short, long = (12 * 9e6 / length**3 for length in (120, 180))
    period = math.tau * math.sqrt(200 / GRAVITY / (short + long))
    assert_shown("5a", "Answer to Exercise 4a", f"{period:.4f}")
    assert_shown("5a", "Answer to Exercise 4b", f"{short * largest_sway(period, 0.05):.1f}")
