import gmspy
import numpy as np
from yielding_reference import integrate

import sdofkit as sk
from benchmarks.measuring import NOTES, Timing, race, row

PERIODS, DUCTILITY, ZETA = np.geomspace(0.05, 5, 50), 4, 0.05
RECORD = sk.el_centro()
VALUES = RECORD.values * 9.80665
QUAKE = sk.loads.ground_acceleration(sk.loads.sampled(VALUES, RECORD.dt))


def history(period, limit):
    strength = limit * (2 * np.pi / period) ** 2
    system = sk.Oscillator.from_period(period, damping_ratio=ZETA, yield_force=strength)
    response = sk.solve(system, QUAKE)
    return response.spring_force, response.ductility


def ours():
    return sk.ductility_spectrum(QUAKE, PERIODS, DUCTILITY, ZETA).yield_displacement


def by_gmspy():
    return gmspy.const_duct_spec(
        RECORD.dt, VALUES, PERIODS, harden_ratio=0, damp_ratio=ZETA, analy_dt=0.002, mu=DUCTILITY
    )[:, 3]


def integrated_ductility(period, limit):
    def force(t):
        return -np.interp(t, RECORD.time, VALUES, right=0)

    omega, corners = 2 * np.pi / period, [*RECORD.time, RECORD.time[-1] + 3 * period]
    found = integrate(1, 2 * ZETA * omega, omega**2, limit * omega**2, force, corners, rtol=1e-10)
    return found.peak / limit


def run():
    for period in 0.5, 0.1:
        limit = sk.response_spectrum(QUAKE, [period]).displacement[0] / 8
        (timing,) = race(lambda period=period, limit=limit: history(period, limit))
        work = f"A yielding history of El Centro, T = {period} s, strength ratio 1/8; the limit"
        row(work, timing, Timing(0.1), 1)
    work = "Ductility spectrum of El Centro, 50 periods, ductility 4; gmspy"
    row(work, *race(ours, by_gmspy, rounds=5), 10)

    mine, theirs = ours(), by_gmspy()
    errors = [
        max(abs(integrated_ductility(PERIODS[i], x[i]) / DUCTILITY - 1) for i in range(9, 50, 10))
        for x in (mine, theirs)
    ]
    assert errors[0] < 1e-4
    reached = np.array([history(*pair)[1] for pair in zip(PERIODS, theirs, strict=True)])
    assert (reached[theirs > mine * (1 + 1e-6)] < DUCTILITY).all(), "a larger strength would do"
    NOTES.append(
        "- Ductility spectrum: at five periods SciPy's integrator finds the ductility off by at "
        f"most {errors[0]:.0e} at our strengths, and {errors[1]:.0e} at gmspy's. Over all 50, "
        f"gmspy's strengths give ductilities from {reached.min():.2f} to {reached.max():.2f}, and "
        f"none that is above ours reaches {DUCTILITY}."
    )
