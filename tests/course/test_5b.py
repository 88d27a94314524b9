"""The lesson's data are simulated, so each estimate is held against the value that went in."""

import math

import pytest
from course_files import NOTEBOOKS, NUMBER, assert_shown, output_lines, read
from scipy.integrate import solve_ivp


def numbers_after(label):
    (line,) = (line for line in output_lines("5b") if label in line)
    return [float(text) for text in NUMBER.findall(line.partition(label)[2])]


def test_counting_every_bump_as_a_cycle_loses_the_damping():
    assert numbers_after("peaks, zeta")[0] < 1.4 / 10


@pytest.mark.parametrize("label", ["by hand:", "package:"])
def test_a_fit_finds_the_bridge_within_two_standard_errors(label):
    frequency, frequency_error, percent, percent_error = numbers_after(label)
    assert abs(frequency - 2.46) < 2 * frequency_error < 0.002
    assert abs(percent - 1.4) < 2 * percent_error < 0.05


def test_noise_biases_the_peaks_but_not_the_fit():
    mean, scatter = numbers_after("tests, peaks:")
    assert mean < 1.4 - 3 * scatter
    mean, scatter = numbers_after("tests,   fit:")
    assert abs(mean - 1.4) < 3 * scatter / math.sqrt(200)


def test_the_standard_error_is_the_scatter_of_repeated_tests():
    scatter = numbers_after("tests,   fit:")[1]
    assert numbers_after("by hand:")[3] == pytest.approx(scatter, rel=0.15)


def test_a_sweep_gives_the_frequency_the_damping_and_the_mass():
    frequency, percent, tonnes = numbers_after("parabola: f_n")
    assert frequency == pytest.approx(2.46, rel=0.002)
    assert abs(percent - 1.4) < 2 * numbers_after("sweeps,  parabola:")[1]
    assert tonnes == pytest.approx(20, rel=0.05)


def test_the_parabola_has_less_than_half_the_scatter_of_the_crossings():
    assert numbers_after("sweeps,  parabola:")[1] < numbers_after("sweeps, crossings:")[1] / 2


def test_a_viscous_fit_to_friction_is_called_poor():
    assert numbers_after("fits this decay badly:")[0] > 6


def test_the_loss_per_cycle_tells_the_dashpot_from_friction():
    assert_shown("5b", "dashpot: zeta", "2.5", "0.00")
    assert_shown("5b", "friction: zeta", "0.0", "0.22")


def test_the_slides_peaks_are_those_of_the_damping_that_the_solution_finds():
    assert_shown("5b", "Answer to Exercise 3", "0.0300", "2.00")
    ratio, shift = 0.03, 1000 * 2 / 5000
    turns = [40.0]
    for _ in range(12):  # each half cycle, mirrored so that it starts on the positive side
        swing = solve_ivp(
            lambda _, y: [y[1], shift - y[0] - 2 * ratio * y[1]],
            (0, math.pi / math.sqrt(1 - ratio**2)),
            [turns[-1], 0],
            rtol=1e-10,
            atol=1e-10,
        )
        turns.append(-swing.y[0, -1])
    listed = ", ".join(f"{peak:.2f}" for peak in turns[::2])
    assert any(listed in x.source for x in read(NOTEBOOKS / "5b_identify_damping.ipynb").cells)


def test_the_phone_file_gives_back_the_ruler_that_was_simulated():
    assert_shown("5b", "phone: f_n", "4.100", "1.20")
    assert_shown("5b", "a sag of", f"{9810 / (math.tau * 4.1) ** 2:.1f}")
