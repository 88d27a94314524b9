import math
from functools import cache

import numpy as np
import pytest
from course_files import NOTEBOOKS, assert_shown, read
from scipy.optimize import brentq

import sdofkit as sk
from sdofkit.grading.notebook_files import stored_key

GRAVITY = 386.0886
FRAMES = [(0.5, x) for x in (0.5, 0.25, 0.125, 0.195404)] + [
    (2, 0.25),
    (0.1, 0.25),
    (1, 0.6),
    (1, 0.5),
]


def stepped(periods, strengths, dt=0.001):
    """The peak and the last offset of each frame at El Centro, by central differences."""
    record, omega = sk.el_centro(), math.tau / np.asarray(periods)
    times = np.arange(round(record.time[-1] / dt)) * dt
    ground = GRAVITY * np.interp(times, record.time, record.values)
    ground[0] /= 2
    sway, speed, force, peak = np.zeros((4, len(omega)))
    drag, spring = 0.05 * omega * dt, omega**2 * dt
    for push in ground:
        speed = (speed * (1 - drag) - dt * (push + force)) / (1 + drag)
        sway = sway + dt * speed
        force = np.minimum(np.maximum(force + spring * speed, -strengths), strengths)
        peak = np.maximum(peak, abs(sway))
    return peak, sway - force / omega**2


@cache
def at_el_centro():
    """D, the peak, the ductility and the last offset, by period and strength ratio."""
    periods, ratios = np.transpose(FRAMES)
    linear, _ = stepped(periods, np.inf)
    peak, offset = stepped(periods, ratios * linear * (math.tau / periods) ** 2)
    return dict(
        zip(FRAMES, np.transpose([linear, peak, peak / linear / ratios, offset]), strict=True)
    )


def sides(percent):
    factors = np.array([3.21, 2.31, 1.82]) - np.array([0.68, 0.41, 0.27]) * math.log(percent)
    return factors * [0.4 * 9.81, 0.48, 0.36]


def needed(period, ductility=1, percent=5):
    """The strength per unit mass, from straight lines between the chart's corners."""
    a, v, d = sides(percent) / [math.sqrt(2 * ductility - 1), ductility, ductility]
    corners = np.array([0.01, math.tau * v / a, math.tau * d / v, 100])
    heights = [a * 0.01 / math.tau, v, v, d * math.tau / 100]
    return math.tau / period * np.exp(np.interp(np.log(period), np.log(corners), np.log(heights)))


@pytest.fixture
def sheet():
    sheet = sk.Worksheet("6d")
    sheet.use_key(stored_key(read(NOTEBOOKS / "6d_design_spectra.ipynb")))
    return sheet


def test_the_site_has_the_median_factors_that_newmark_and_hall_tabulate():
    assert sides(5) / [0.4 * 9.81, 0.48, 0.36] == pytest.approx([2.12, 1.65, 1.39], abs=0.005)
    assert_shown("6d", "the site's sides", *(f"{x:.3f}" for x in sides(5)))
    for period in 0.3, 1, 5:
        assert_shown("6d", f"T_n = {period:3} s", f"{needed(period) / 9.81:.4f}")


def test_the_water_tower_has_the_spectrum_of_its_own_damping():
    acceleration = needed(1.5, percent=2)
    shear, sway = 2000 * acceleration / 9.81, 1000 * acceleration * (1.5 / math.tau) ** 2
    assert_shown("6d", "Answer to Exercise 1", f"{shear:.2f}", f"{sway:.2f}")


@pytest.mark.parametrize(
    ("ratio", "values"),
    [
        (0.5, ("1.624402", "1.446334", "-0.227208")),
        (0.25, ("1.745494", "3.108303", "-1.160140")),
        (0.125, ("2.063889", "7.350577", "-1.206576")),
    ],
)
def test_the_weakened_frames_agree_with_central_differences(ratio, values):
    assert at_el_centro()[0.5, ratio] == pytest.approx([2.246234, *map(float, values)], rel=1e-3)
    assert_shown("6d", "linear", "2.246234")
    assert_shown("6d", f"ratio {ratio:5}", *values)


def test_a_ductility_of_four_needs_a_fifth_of_the_elastic_strength():
    linear, _, ductility, _ = at_el_centro()[0.5, 0.195404]
    share = 0.195404 * linear * (math.tau / 0.5) ** 2 / GRAVITY
    assert (ductility, share) == pytest.approx((4, 0.179523), rel=2e-4)
    assert_shown("6d", "ductility 4", "0.195404", "0.179523")


def test_a_flexible_frame_keeps_near_its_elastic_sway_and_a_stiff_one_does_not():
    assert at_el_centro()[2, 0.25][2] == pytest.approx(4 * 1.17, abs=0.02)
    assert at_el_centro()[0.1, 0.25][2] == pytest.approx(24, abs=0.5)


def test_a_stronger_frame_can_be_asked_for_more_ductility():
    demands = [at_el_centro()[1, ratio][2] for ratio in (0.6, 0.5)]
    assert demands == pytest.approx([1.54, 1.45], abs=0.005)


@pytest.mark.parametrize(
    ("diameter", "ductility", "will_do"),
    [(0.5, 3, False), (0.55, 3, True), (0.9, 1, False), (0.95, 1, True)],
)
def test_the_pier_has_the_smallest_tube_that_will_do(diameter, ductility, will_do):
    heights = diameter / 2 * np.sin(np.linspace(0, math.tau, 4000, endpoint=False))
    area, mass = math.pi * diameter**2 / 40, 2000 / 9.81
    period = math.tau * math.sqrt(mass * 4**3 / (3 * 200e6 * area * np.mean(heights**2)))
    demand, strength = mass * needed(period, ductility), 350e3 * area * np.mean(abs(heights)) / 4
    assert (strength > demand) == will_do
    assert_shown("6d", f"d = {diameter:.2f} m", f"{demand:.0f}", f"{strength:.0f}")


def test_the_braced_frame_sways_four_times_its_yield_displacement():
    strength = needed(0.3, 4)
    sway = 4000 * strength * (0.3 / math.tau) ** 2
    assert_shown("6d", "Answer to Exercise 2", f"{800 * strength / 9.81:.2f}", f"{sway:.2f}")


def test_the_demand_is_the_ductility_at_which_the_strength_is_just_enough(sheet):
    def by_search(period, strength, a, v, d):
        omega = math.tau / period

        def spare(mu):
            return strength - min(a / math.sqrt(2 * mu - 1), omega * v / mu, omega**2 * d / mu)

        return 1 - spare(1) / strength if spare(1) >= 0 else brentq(spare, 1, 100)

    assert sheet.answer("Exercise 3", by_search).status == "right"


def test_the_chart_for_a_ductility_of_six_needs_equal_energy_on_its_plateau(sheet):
    periods = np.linspace(0.125, 5, 400)
    assert sheet.answer("Exercise 4", (periods, needed(periods, 6) / 9.81)).status == "right"
    assert (
        "equal energy" in sheet.answer("Exercise 4", (periods, needed(periods) / 6 / 9.81)).reason
    )
