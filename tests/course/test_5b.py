"""The lesson's data are simulated, so each estimate is held against the value that went in."""

import math

import numpy as np
import pytest
from course_files import NOTEBOOKS, NUMBER, assert_shown, output_lines, prose, read
from scipy.integrate import solve_ivp

import sdofkit as sk

LESSON = NOTEBOOKS / "5b_identify_damping.ipynb"


def numbers_after(label):
    (line,) = (line for line in output_lines("5b") if label in line)
    return [float(text) for text in NUMBER.findall(line.partition(label)[2])]


def test_counting_every_bump_as_a_cycle_loses_the_damping():
    assert numbers_after("309 peaks, zeta")[0] < 1.4 / 10


def test_noise_biases_the_peaks_but_not_the_fit():
    mean, scatter = numbers_after("tests, peaks:")
    assert mean < 1.4 - 3 * scatter
    mean, scatter = numbers_after("tests,   fit:")
    assert abs(mean - 1.4) < 3 * scatter / math.sqrt(200)


def test_the_standard_error_is_the_scatter_of_repeated_tests():
    scatter = numbers_after("tests,   fit:")[1]
    assert numbers_after("fitted zeta")[1] == pytest.approx(scatter, rel=0.15)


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


def integrated_crests(first, ratio, shift, cycles):
    turns = [first]
    for _ in range(2 * cycles):  # each half cycle, mirrored so that it starts on the positive side
        swing = solve_ivp(
            lambda _, y: [y[1], shift - y[0] - 2 * ratio * y[1]],
            (0, math.pi / math.sqrt(1 - ratio**2)),
            [turns[-1], 0],
            rtol=1e-10,
            atol=1e-10,
        )
        turns.append(-swing.y[0, -1])
    return turns[::2]


def test_the_damping_and_friction_of_the_worked_example_give_its_three_crests():
    percent, friction = numbers_after("example:")
    crests = integrated_crests(50, percent / 100, 1000 * friction / 200, 2)
    assert crests == pytest.approx([50, 43, 36.7], abs=0.02)


def test_the_slides_peaks_are_those_of_the_damping_that_the_solution_finds():
    assert_shown("5b", "Answer to Exercise 3", "0.0300", "2.00")
    listed = ", ".join(f"{peak:.2f}" for peak in integrated_crests(40, 0.03, 1000 * 2 / 5000, 6))
    assert any(listed in x.source for x in read(LESSON).cells)


def test_the_phone_file_gives_back_the_ruler_that_was_simulated():
    assert_shown("5b", "phone: f_n", "4.100", "1.20")
    assert_shown("5b", "a sag of", f"{9810 / (math.tau * 4.1) ** 2:.1f}")


def test_a_fit_finds_the_bridge_within_two_standard_errors():
    frequency, frequency_error = numbers_after("fitted f_n")
    percent, percent_error = numbers_after("fitted zeta")
    assert abs(frequency - 2.46) < 2 * frequency_error < 0.002
    assert abs(percent - 1.4) < 2 * percent_error < 0.05


def test_the_pencil_reads_crests_that_are_in_the_recording():
    bridge = sk.Oscillator.from_period(1 / 2.46, damping_ratio=0.014, mass=20_000)
    signal = sk.solve(bridge, sk.loads.impulse(300, at=1), np.arange(1400) / 100).acceleration
    signal = signal + 0.03 + np.random.default_rng(1).normal(0, 0.01, 1400)
    rest, first, ninth, tenth = signal[:100].mean(), signal[131], signal[496], signal[537]
    assert all(signal[i] == signal[i - 15 : i + 15].max() for i in (131, 496, 537))
    assert all(f"{x:.3f} m/s²" in prose(LESSON) for x in (rest, first, ninth, tenth))


def test_the_pencil_reads_the_sweep_that_is_printed():
    hertz, sizes = numbers_after("f (Hz)"), numbers_after("U (mm)")
    level = round(max(sizes) / math.sqrt(2), 3)
    low, high = np.interp(level, sizes[:4], hertz[:4]), np.interp(level, sizes[:2:-1], hertz[:2:-1])
    worked = [f"{low:.4f}", f"{high:.4f}"]
    assert all(f"= {text}" in prose(LESSON) for text in worked)


def test_the_swings_read_from_the_screenshot_give_its_damping():
    ratio = sk.damping_from_decrement(math.log((13.0 - 7.0) / (10.7 - 9.0)) / 5)
    assert_shown("5b", "Answer to Exercise 5", "2.5", f"{ratio:.3f}")
