import warnings

import numpy as np
import pytest
from pytest import approx
from shared_records import real_file

import sdofkit as sk


@pytest.mark.parametrize(
    ("name", "options", "count", "dt", "peak", "at", "units"),
    [
        ("RSN8883*.AT2", {}, 16396, 0.005, -0.1598031, 27.905, "g"),
        ("NIS090.AT2", {}, 4096, 0.01, -0.502749, 7.09, "g"),
        ("RSN1546*", {}, 18000, 0.005, -0.2609049, 40.54, "g"),
        ("elCentro_peknold*", {}, 1559, 0.02, -0.31882, 2.02, "g"),
        ("elCentro_headerless.dat", {"dt": 0.02}, 1559, 0.02, -0.31882, 2.02, None),
    ],
)
def test_accelerograms(name, options, count, dt, peak, at, units):
    record = sk.read_record(real_file(name), **options)
    index = np.argmax(np.abs(record.values))
    assert (len(record.values), record.dt, record.units) == (count, dt, units)
    assert (record.values[index], record.time[index]) == approx((peak, at))


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("elCentro_headerless.dat", {}, "Give dt"),
        ("phyphox*", {}, "4 channels.*Gyroscope x"),
        ("*.smc", {"dt": 0.005}, "SMC.*pass the array"),
        ("*.NS", {"dt": 0.01}, "K-NET.*pass the array"),
    ],
)
def test_refusals(name, options, message):
    with pytest.raises(ValueError, match=message):
        sk.read_record(real_file(name), **options)


@pytest.mark.parametrize("name", ["*.smc", "*.NS"])
def test_an_agency_file_is_known_under_any_name(name, tmp_path):
    (tmp_path / "record.txt").write_bytes(real_file(name).read_bytes())
    with pytest.raises(ValueError, match="pass the array"):
        sk.read_record(tmp_path / "record.txt", dt=0.01)


@pytest.mark.parametrize("column", [1, "x", "Gyroscope x", "Gyroscope x (rad/s)"])
def test_a_phone_with_a_jittering_clock(column):
    record = sk.read_record(real_file("phyphox*"), column=column)
    assert (len(record.values), record.units) == (1170, "rad/s")
    assert np.abs(record.values).max() == approx(7.42222, abs=1e-5)
    assert record.time[-1] == approx(11.6531, abs=1e-3)


def test_the_bicycle_wheel():
    record = sk.read_record(real_file("bicycle*"))
    fit = sk.fit_decay(record.time, record.values)
    assert (len(record.values), record.dt, record.units) == (1001, 0.002, None)
    assert fit.frequency_hz == approx(2.373, abs=0.003)
    assert fit.damping_ratio == approx(0.0152, rel=0.05)


def test_the_spring_with_decimal_commas():
    record = sk.read_record(real_file("spring*"), column="position")
    assert (len(record.values), record.dt, record.units) == (7230, 0.01, "m")
    with pytest.warns(sk.PoorFitWarning):
        whole = sk.fit_decay(record.time, record.values)
    # This spring speeds up as it decays, and a single fit leans to the early, large swings.
    parts = zip(np.split(record.time, 3), np.split(record.values, 3), strict=True)
    with warnings.catch_warnings(action="ignore", category=sk.PoorFitWarning):
        frequencies = [sk.fit_decay(*part).frequency_hz for part in parts]
    assert np.mean(frequencies) == approx(1.227, abs=1e-3)
    assert frequencies[0] < whole.frequency_hz < frequencies[-1]


def test_the_springs_velocity_is_blank_at_both_ends():
    record = sk.read_record(real_file("spring*"), column="velocity")
    assert (len(record.values), record.dt, record.units) == (7228, 0.01, "m/s")
    assert (record.values[0], record.values[-1]) == (-0.19, 0.08)


def test_peers_published_spectrum():
    periods, published = np.loadtxt(real_file("*psa.csv"), delimiter=",", skiprows=1).T
    record, valid = sk.read_record(real_file("RSN8883*.AT2")), periods >= 0.05
    spectrum = sk.response_spectrum(record, periods[valid], peaks="sampled")
    assert spectrum.pseudo_acceleration.m_as("g_0") == approx(published[valid], rel=1e-4)
