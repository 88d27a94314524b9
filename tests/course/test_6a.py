import math

import numpy as np
import pytest
from course_files import NOTEBOOKS, assert_shown, prose
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

CYCLE = np.arange(2**16) / 2**16


def steady(one_period, period, zeta, derivative=0):
    """At CYCLE, by NumPy's FFT of fine samples, with k = T_n = 1."""
    harmonics = np.fft.rfft(one_period)
    r = np.arange(len(harmonics)) / period
    return np.fft.irfft(harmonics * (math.tau * 1j * r) ** derivative / (1 - r**2 + 2j * zeta * r))


def square():
    """Each jump is sampled at its middle."""
    return np.sign(0.5 - CYCLE) * np.sign(CYCLE)


def half_sines():
    return np.maximum(np.sin(math.tau * CYCLE), 0)


def integrated(force, end, state=(0, 0)):
    """With m = k = 1 and 5 % damping; the events are the turning points."""

    def rates(t, y):
        return y[1], force(t) - 0.1 * y[1] - y[0]

    options = {"events": lambda t, y: y[1], "rtol": 1e-11, "atol": 1e-12}
    return solve_ivp(rates, (0, end), state, "DOP853", **options)


def felt(beat, zeta=0.03):
    """The floor's peak acceleration, in m/s²."""
    force = math.pi * 3000 * half_sines()
    return abs(steady(force, 5 / beat, zeta, derivative=2)).max() / (20_000 * math.tau**2)


@pytest.mark.parametrize(
    ("label", "load", "period", "zeta", "peak"),
    [
        ("T_0/T_n = 3.000", square, 3, 0.05, "5.541955"),
        ("T_0/T_n = 2.000", square, 2, 0.05, "1.987766"),
        ("T_0/T_n = 1.333", square, 4 / 3, 0, "3.000000"),
        ("half sines", half_sines, 4 / 3, 0.05, "1.312995"),
    ],
)
def test_the_steady_peaks_are_those_of_a_long_fourier_series(label, load, period, zeta, peak):
    assert abs(steady(load(), period, zeta)).max() == pytest.approx(float(peak), abs=1e-6)
    assert_shown("6a", label, peak)


def test_the_motion_from_rest_closes_in_on_the_steady_start():
    state, ends = (0, 0), []
    for sign in (1, -1, 1, -1):
        state = integrated(lambda t, sign=sign: sign, 3 * math.pi, state=state).y[:, -1]
        ends.append(state[0])
    start = steady(square(), 3, 0.05)[0]
    assert (start, *ends[1::2]) == pytest.approx((-4.314514, -2.636726, -3.662438), abs=1e-6)
    assert_shown("6a", "steady:", "-4.314514")
    assert_shown("6a", "from rest", "-2.636726", "-3.662438")
    assert_shown("6a", "up to j = 51", f"{start:.4f}")


def test_the_table_of_the_square_wave_holds_the_harmonics_of_its_motion():
    motion = np.fft.rfft(steady(square(), 3, 0.05)) * 2 / len(CYCLE)
    lines = prose(NOTEBOOKS / "6a_periodic_loads.ipynb").splitlines()
    rows = [line.split("|") for line in lines if line.startswith("|") and "°" in line]
    assert [int(row[1]) for row in rows] == [1, 3, 5, 7]
    for row in rows:
        harmonic = 1j * motion[int(row[1])]
        assert float(row[-2]) == pytest.approx(abs(harmonic), abs=5e-4)
        assert float(row[-3].strip(" °")) == pytest.approx(-np.angle(harmonic, deg=True), abs=0.05)


def test_only_its_own_share_of_the_sawtooth_drives_the_second_harmonic():
    motion = steady(6 / 2 * CYCLE, 2, 0.05)
    assert_shown("6a", "Answer to Exercise 2", f"{2 * abs(np.fft.rfft(motion)[2]) / 2**16:.4f}")


def test_the_floor_is_stirred_by_even_harmonics_and_damping_helps_only_there():
    assert_shown("6a", "peak acceleration", f"{felt(2.5):.3f}")
    assert_shown("6a", "Explorer", f"{felt(2.5):.2f}")
    assert felt(5 / 4) > 2 * felt(5 / 3)
    assert felt(2.5, zeta=0.06) / felt(2.5) == pytest.approx(0.5, abs=0.03)
    assert felt(2, zeta=0.06) / felt(2) == pytest.approx(1, abs=0.05)


def test_the_stiffened_floor_just_meets_its_limit_at_the_fastest_beat():
    second = abs(quad(lambda x: 3000 * math.sin(x) * math.cos(2 * x), 0, math.pi)[0])

    def acceleration(hertz):
        return 5.6**2 * second / (20_000 * (hertz**2 - 5.6**2))

    lowest = brentq(lambda hertz: acceleration(hertz) - 0.05 * 9.81, 5.7, 10)
    assert_shown("6a", "Answer to Exercise 3", f"{lowest:.4f}")


@pytest.mark.parametrize("window", [2, 5, 10, 20])
def test_the_fft_adds_the_swings_left_by_all_the_earlier_pulses(window):
    u, v = integrated(math.sin, math.pi).y[:, -1]
    root = complex(-0.05, math.sqrt(1 - 0.05**2))
    left = (v - root.conjugate() * u) / root.imag * np.exp(root * (math.tau * window - math.pi))
    start = (left / (1 - np.exp(root * math.tau * window))).imag
    assert_shown("6a", f"T_0 = {window:2} T_n", f"{start:.3f}")


def test_the_mast_needs_the_first_power_of_two_that_leaves_a_hundredth():
    enough = (2**n for n in range(10, 20) if math.exp(-0.01 * math.pi * (0.02 * 2**n - 20)) < 0.01)
    assert_shown("6a", "Answer to Exercise 5", f"{next(enough)}.0")


@pytest.mark.parametrize(
    ("label", "force", "end", "peak", "time"),
    [
        ("gust", lambda t: math.exp(-((t - 3) ** 2)), 10, "1.285627", "4.52704"),
        ("run-up", lambda t: math.sin(0.01 * t**2), 100, "5.909561", "62.1107"),
    ],
)
def test_an_integrator_and_duhamels_integral_give_the_peak_under_a_function(
    label, force, end, peak, time
):
    motion = integrated(force, end)
    sizes = abs(motion.y_events[0][:, 0])
    when, omega_d = motion.t_events[0][sizes.argmax()], math.sqrt(1 - 0.05**2)

    def contribution(x):
        return force(x) * math.exp(-0.05 * (when - x)) * math.sin(omega_d * (when - x)) / omega_d

    duhamel = abs(quad(contribution, 0, when, limit=200)[0])
    assert f"{sizes.max():.6f}" == f"{duhamel:.6f}" == peak
    assert f"{when:.6g}" == time
    assert_shown("6a", label, f"{peak}0", time)
