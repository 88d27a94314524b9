"""Each reading is held against SciPy's frequency response, or against a simulated instrument."""

import math

import numpy as np
import pytest
from course_files import NOTEBOOKS, NUMBER, assert_shown, output_lines, prose, read
from scipy.optimize import brentq
from scipy.signal import freqs, lsim

import sdofkit as sk
from sdofkit.grading.notebook_files import stored_key

LESSON = NOTEBOOKS / "5c_instruments.ipynb"


def accelerometer(ratio, zeta):
    """The reading over the truth, as a complex number."""
    return freqs([1], [1, 2 * zeta, 1], [ratio])[1][0]


def vibrometer(ratio, zeta):
    return freqs([1, 0, 0], [1, 2 * zeta, 1], [ratio])[1][0]


def ratio_at(reading, zeta):
    return brentq(lambda ratio: abs(accelerometer(ratio, zeta)) - reading, 0, 0.9)


def test_the_constants_written_down_satisfy_both_equations():
    assert [x.split()[-1] for x in output_lines("5c") if "minus right side" in x] == ["0", "0"]


def test_an_accelerometer_with_70_per_cent_damping_is_within_one_per_cent_to_0_40483():
    assert ratio_at(0.99, 0.7) == pytest.approx(0.40483, abs=5e-6)
    assert_shown("5c", "within 1 %", "0.40483")
    assert "r = 0.40483" in prose(LESSON)


def test_the_corrected_amplitude_gives_back_the_reading():
    assert_shown("5c", "shaken at", f"{3 / abs(accelerometer(0.8, 0.7)):.3f}", "3.000")


def test_a_vibrometer_at_three_times_its_frequency_reads_a_little_high_and_early():
    factor = vibrometer(3, 0.6)
    assert_shown("5c", "reading over truth", "1.025912", f"{0.5 / abs(factor):.4f}")
    assert_shown("5c", "lead ", f"{np.angle(factor):.4f}")


def test_phase_distortion_raises_the_peak_of_a_simulated_vibrometer():
    time, natural = np.linspace(0, 2, 12001), math.tau * 2
    floor = 0.6 * np.sin(math.tau * 6 * time) + 0.2 * np.sin(math.tau * 18 * time)
    reading = lsim(([1, 0, 0], [1, 1.2 * natural, natural**2]), floor, time)[1][time > 1.7]
    assert_shown("5c", "the floor peaks", f"{floor.max():.3f}", f"{reading.max():.3f}")


def test_the_accelerometers_specified_are_two_per_cent_out_at_500_hz():
    lowest = 500 / ratio_at(1.02, 0), 500 / ratio_at(0.98, math.sqrt(0.5))
    assert_shown("5c", "Answer to Exercise 1", *(f"{x:.1f}" for x in lowest))


def test_the_pump_moves_less_than_the_vibrometer_reads():
    assert_shown("5c", "Answer to Exercise 2", f"{1.2 / abs(vibrometer(1.5, 0.2)):.5f}")


def test_correcting_a_reading_divides_it_by_the_frequency_response():
    def corrected(a, theta, frequency_hz, natural_hz, zeta):
        truth = a * np.exp(1j * theta) / accelerometer(frequency_hz / natural_hz, zeta)
        return abs(truth), np.angle(truth)

    sheet = sk.Worksheet("5c")
    sheet.use_key(stored_key(read(LESSON)))
    assert sheet.answer("Exercise 3", corrected).status == "right"


def test_the_calibrated_instrument_lags_a_quarter_cycle_and_reads_1_25_at_40_hz():
    (line,) = (x for x in output_lines("5c") if "Answer to Exercise 4" in x)
    _, natural, zeta = map(float, NUMBER.findall(line))
    assert accelerometer(40 / natural, zeta) == pytest.approx(-1.25j)
