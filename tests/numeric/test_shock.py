import numpy as np
from pytest import approx

import sdofkit as sk
from sdofkit import loads


def test_the_rectangular_pulse_follows_its_formula():
    x = np.array([0, 1e-6, 0.1, 0.25, 0.5, 0.8, 1, 1.5, 10])
    spectrum = sk.shock_spectrum(loads.rectangular, x)
    assert spectrum.overall == approx(2 * np.sin(np.pi * np.minimum(x, 0.5)), rel=1e-9)
    assert spectrum.free == approx(2 * np.abs(np.sin(np.pi * x)), abs=1e-9)
    assert spectrum.forced == approx(1 - np.cos(2 * np.pi * np.minimum(x, 0.5)), abs=1e-9)


def test_the_falling_triangle_changes_phase_at_0_371():
    spectrum = sk.shock_spectrum(loads.falling_triangle, [0.25, 0.5, 1, 2, 0.370, 0.372])
    assert spectrum.overall[:4] == approx([0.733028, 1.196187, 1.550239, 1.762639], abs=1e-6)
    assert (spectrum.free > spectrum.forced)[4:].tolist() == [True, False]


def test_the_half_sine_passes_through_its_resonance():
    spectrum = sk.shock_spectrum(loads.half_sine, [0.25, 0.5, 1.5])
    assert spectrum.overall == approx([0.942809, 1.570796, 1.5], abs=1e-6)


def test_a_long_damped_pulse_peaks_as_a_step_does():
    assert sk.shock_spectrum(loads.rectangular, [3], 0.1).overall == approx([1.729248], abs=1e-6)


def test_example_4_1():
    stiffness = 2 * sk.stiffness.column(30e6, 69.2, 180)
    frame = sk.Oscillator.from_weight(5000, stiffness, gravity=386)
    assert (stiffness, frame.period) == approx((8543.21, 0.244659), rel=3e-6)
    assert sk.solve(frame, loads.rectangular(3000, 0.1)).peak().value == approx(0.673640, abs=1e-6)


def test_a_rise_in_no_time_is_a_step():
    x = np.array([0, 0.25, 1, 1.5])
    assert sk.shock_spectrum(loads.step_with_rise, x).overall == approx(1 + np.abs(np.sinc(x)))
    assert sk.shock_spectrum(loads.half_sine, [0]).overall == 0


def test_a_pulse_at_the_support_is_measured_against_its_own_amplitude():
    def spectrum(at_support):
        return sk.shock_spectrum(lambda p, t_d: at_support(loads.rectangular(p, t_d)), [0.1])

    assert spectrum(loads.ground_acceleration).overall == approx([2 * np.sin(0.1 * np.pi)])
    assert spectrum(loads.ground_displacement).overall == approx([1])
