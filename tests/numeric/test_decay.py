import numpy as np
import pytest
from pytest import approx

import sdofkit as sk

TIME = np.arange(1200) / 200


def decay(time, zeta=0.05, hertz=1, start=1, **state):
    system = sk.Oscillator.from_period(1 / hertz, damping_ratio=zeta)
    motion = sk.solve(system, None, np.maximum(time - start, 0), **state or {"u0": 1}).displacement
    return motion * (time >= start)


def noise(seed, size=0.01, count=1200):
    return size * np.random.default_rng(seed).normal(size=count)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("state", [{"u0": 1}, {"v0": -6}])
def test_an_offset_noise_and_a_quiet_lead_in_do_not_fool_it(seed, state):
    fit = sk.fit_decay(TIME, decay(TIME, **state) + 0.2 + noise(seed))
    assert (fit.damping_ratio, fit.frequency_hz, fit.offset) == approx((0.05, 1, 0.2), rel=0.02)
    assert fit.fits_well


@pytest.mark.parametrize("zeta", [0.002, 0.05, 0.2, 0.4])
@pytest.mark.parametrize("hertz", [1, 7, 30])
def test_a_clean_decay_is_fitted_exactly(zeta, hertz):
    fit = sk.fit_decay(TIME - 3, 1e-6 * decay(TIME, zeta, hertz) + 5e-6)
    assert (fit.damping_ratio, fit.frequency_hz) == approx((zeta, hertz), rel=1e-5)


def test_a_stray_spike_is_not_taken_for_the_release():
    values = decay(TIME, hertz=2) + noise(0)
    values[1100:1103] = 1.3
    with pytest.warns(sk.PoorFitWarning):  # the spike is still part of what is fitted
        fit = sk.fit_decay(TIME, values)
    assert fit.start == approx(1 + 1 / 8, abs=0.02)


def test_a_pull_and_hold_coarse_rounding_and_an_uneven_clock():
    time = np.sort(np.random.default_rng(1).uniform(0, 14, 900))
    values = np.where(time < 3, np.clip(time - 1, 0, 1), decay(time, start=3))
    fit = sk.fit_decay(time, values.round(1))
    assert (fit.damping_ratio, fit.frequency_hz) == approx((0.05, 1), rel=0.05)
    assert fit.fits_well


def test_the_standard_errors_match_the_scatter_of_repeats():
    fits = [sk.fit_decay(TIME, decay(TIME) + noise(seed, 0.05)) for seed in range(40)]
    assert np.std([x.damping_ratio for x in fits]) == approx(fits[0].damping_ratio_error, rel=0.3)
    assert np.std([x.frequency_hz for x in fits]) == approx(fits[0].frequency_hz_error, rel=0.3)


@pytest.mark.parametrize(
    "values",
    [
        sk.coulomb_decay(sk.Oscillator.from_period(0.5), 3.5, TIME, u0=1).displacement,
        decay(TIME, 0.02) + 0.5 * decay(TIME, 0.01, 2.7),
    ],
    ids=["friction", "two modes"],
)
def test_a_poor_fit_is_said_to_be_one(values):
    with pytest.warns(sk.PoorFitWarning, match="unexplained"):
        fit = sk.fit_decay(TIME, values + noise(0))
    assert "poor fit" in repr(fit)
    assert fit.plot().png()


@pytest.mark.parametrize(
    "values",
    [
        np.ones(1200),
        TIME,
        np.exp(-TIME) + noise(0),
        np.sin(9 * TIME),
        np.sin(9 * TIME) + noise(0),
        np.sin(9 * TIME) * np.exp(TIME / 3),
        decay(TIME, zeta=2) + noise(0),
        sk.el_centro().values[:1200],
        *(noise(seed) * np.exp(-TIME) for seed in range(4)),
        *(noise(seed) for seed in range(8)),
        *(noise(seed).cumsum() for seed in range(20)),
    ],
)
def test_what_is_no_decay_is_refused(values):
    with pytest.raises(ValueError, match="no free decay"):
        sk.fit_decay(TIME, values)


LONG = np.arange(2000) / 100


def test_noise_as_large_as_the_motion_averages_out():
    time = np.arange(20000) / 2000
    fit = sk.fit_decay(time, decay(time, hertz=2) + noise(0, 0.35, len(time)))
    assert (fit.damping_ratio, fit.frequency_hz) == approx((0.05, 2), rel=0.05)


def test_noise_that_a_sensor_has_filtered_is_no_poor_fit():
    smooth = np.convolve(noise(0, 0.03, 2004), np.ones(5) / np.sqrt(5), "valid")
    fit = sk.fit_decay(LONG, decay(LONG, 0.03, 2) + smooth)
    assert (fit.damping_ratio, fit.fits_well) == (approx(0.03, rel=0.05), True)


def test_rounding_to_a_fifth_of_the_first_swing_is_no_poor_fit():
    fit = sk.fit_decay(LONG, 0.2 * np.round((decay(LONG, 0.03, 2) + 0.13) / 0.2))
    assert (fit.damping_ratio, fit.fits_well) == (approx(0.03, rel=0.07), True)


def resonance(frequencies, zeta, natural=5):
    ratio = frequencies / natural
    return 1 / np.hypot(1 - ratio**2, 2 * zeta * ratio)


SWEEP = np.linspace(1, 10, 400)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("count", [1000, 10000])
def test_a_dense_noisy_sweep_is_not_taken_for_a_narrow_peak(seed, count):
    f = np.linspace(4, 6, count)
    found = sk.half_power(f, resonance(f, 0.03) * (1 + noise(seed, 0.15, count)))
    assert found.damping_ratio == approx(0.03, rel=0.1)


def test_a_sweep_of_accelerations_gives_its_own_half_power_points():
    found = sk.half_power(SWEEP * sk.units.Hz, SWEEP**2 * resonance(SWEEP, 0.2) * sk.units.g_0)
    edges = np.array([found.lower, found.peak_frequency, found.upper])
    assert edges**2 * resonance(edges, 0.2) / found.peak_amplitude == approx(
        [0.5**0.5, 1, 0.5**0.5]
    )


def test_two_close_modes_are_a_poor_fit_of_one():
    with pytest.warns(sk.PoorFitWarning, match="second mode"):
        sk.half_power(SWEEP, resonance(SWEEP, 0.02) + 0.9 * resonance(SWEEP, 0.02, 5.3))


@pytest.mark.parametrize(
    ("amplitudes", "message"),
    [
        (20 * np.log10(resonance(SWEEP, 0.02)), "decibels"),
        (np.where(abs(SWEEP - 5) < 0.025, SWEEP, 0), "shape of one resonance"),
        *((np.abs(1 + noise(seed, 0.3, 400)), "noise|never falls|shape") for seed in range(10)),
    ],
)
def test_what_is_no_resonance_is_refused(amplitudes, message):
    with pytest.raises(ValueError, match=message):
        sk.half_power(SWEEP, amplitudes)
