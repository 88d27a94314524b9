import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import sdofkit as sk
from sdofkit import loads

units = sk.units


@pytest.mark.parametrize(
    ("period", "zeta", "sampled", "continuous"),
    [
        (0.1, 0.02, 0.06000, 0.06212),
        (0.5, 0.02, 2.67389, 2.68706),
        (1, 0.02, 5.96616, 5.96717),
        (2, 0.02, 7.46497, 7.46629),
        (2, 0, 9.91112, 9.91201),
        (2, 0.05, 5.37062, 5.37270),
    ],
)
def test_el_centro(period, zeta, sampled, continuous):
    for peaks, inches in ("sampled", sampled), ("continuous", continuous):
        spectrum = sk.response_spectrum(sk.el_centro(), [period], zeta, peaks=peaks)
        assert spectrum.displacement.m_as("in") == approx([inches], abs=1e-5)


@given(
    st.integers(0, 99), st.sampled_from([2, 31, 32, 65, 300]), st.sampled_from([0, 0.05, 0.7, 1, 4])
)
@pytest.mark.filterwarnings("ignore:damping_ratio is")  # overdamped on purpose
def test_each_period_agrees_with_solve(seed, count, zeta):
    values = np.random.default_rng(seed).normal(size=count)
    load, periods = loads.sampled(values, 0.02), np.geomspace(0.001, 3000, 14)
    true, sampled = (
        sk.response_spectrum(load, periods, zeta, peaks=x) for x in ("continuous", "sampled")
    )
    for index, period in enumerate(periods):
        system = sk.Oscillator.from_period(period, damping_ratio=zeta)
        response = sk.solve(system, loads.ground_acceleration(load))
        assert true.displacement[index] == approx(response.peak().value, rel=1e-9, abs=0)
        assert sampled.displacement[index] == approx(
            abs(response.displacement[:count]).max(), rel=1e-8, abs=1e-18
        )


@pytest.mark.parametrize("peaks", ["continuous", "sampled"])
def test_uneven_points_give_the_same_spectrum(peaks):
    values, periods = np.sin(np.arange(40) ** 1.3), [0.5, 0, 0.03, 9]
    even, uneven = loads.sampled(values, 0.02), loads.polyline(np.arange(40) * 0.02, values)
    first, second = (sk.response_spectrum(x, periods, peaks=peaks) for x in (even, uneven))
    assert first.pseudo_acceleration == approx(second.pseudo_acceleration)


@pytest.mark.parametrize(
    "motion",
    [
        sk.Record(np.ones(3), np.arange(3), 1, "g"),
        sk.Record(np.full(3, 9.80665), np.arange(3), 1, "m/s²"),
        sk.Record(np.full(3, 980.665), np.arange(3), 1, "gal"),
        loads.ground_acceleration(loads.rectangular(1 * units.g_0, 2 * units.s)),
    ],
)
def test_one_g_held_for_two_seconds_in_any_units(motion):
    spectrum = sk.response_spectrum(motion, [1], 0)
    assert spectrum.displacement.m_as("m") == approx([0.49681], abs=1e-5)
    assert spectrum.pseudo_velocity.m_as("m/s") == approx([3.12155], abs=1e-5)
    assert spectrum.pseudo_acceleration.m_as("g_0") == approx([2])


def test_a_rigid_structure_feels_the_peak_ground_acceleration():
    spectrum = sk.response_spectrum(sk.el_centro(), [0, 1e-5])
    assert spectrum.pseudo_acceleration.magnitude == approx([0.31882] * 2, rel=1e-4)
    assert spectrum.displacement[0] == 0


def test_memory_does_not_grow_with_periods_times_samples():
    load = loads.sampled(np.random.default_rng(0).normal(size=30_000), 0.01)

    def most_memory(count):
        tracemalloc.start()
        sk.response_spectrum(load, np.geomspace(0.05, 5, count))
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert most_memory(1000) < 1.5 * most_memory(250) < 8 * 250 * 30_000


def test_the_four_way_charts_lines_are_of_constant_displacement_and_acceleration():
    spectrum = sk.response_spectrum(sk.el_centro(), np.geomspace(0.02, 50, 30))
    labels = spectrum.plot_four_way(length_unit="in").axes[0].texts
    assert {text.get_text()[0] for text in labels} == {"D", "A"}
    for text in labels:
        (period, velocity), (symbol, _, value, _) = text.get_position(), text.get_text().split()
        omega = 2 * np.pi / period
        assert float(value) == approx(
            velocity / omega if symbol == "D" else velocity * omega / 386.0886
        )


@pytest.mark.parametrize(
    ("motion", "options", "message"),
    [
        (np.ones(5), {}, "loads.sampled"),
        (loads.ramp(1), {}, "never dies down"),
        (loads.half_sine(1, 1), {"peaks": "sampled"}, "no samples"),
        (loads.step(1), {"peaks": "true"}, "choose from"),
        (loads.step(1), {"damping_ratio": -1}, "zero or more"),
        (sk.Record(np.ones(2), np.arange(2), 1, "rad/s"), {}, "no known unit of acceleration"),
    ],
)
def test_bad_input_says_what_to_change(motion, options, message):
    with pytest.raises(ValueError, match=message):
        sk.response_spectrum(motion, [1], **options)


def test_a_plot_names_what_is_wrong_with_its_options():
    spectrum = sk.response_spectrum(sk.el_centro(), [1, 2])
    for unit in "kg", "bananas":
        with pytest.raises(ValueError, match="length_unit"):
            spectrum.plot(length_unit=unit)
    with pytest.raises(ValueError, match="one by one"):
        spectrum.plot_four_way([spectrum])
