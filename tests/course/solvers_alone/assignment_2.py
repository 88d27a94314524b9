"""What the package gives for Assignment 2.

The count is generous: it takes in whatever is a product, or a substitution, away from an output.
"""

from functools import cache

import numpy as np
import sympy as sp

import sdofkit as sk
from sdofkit import loads
from sdofkit.symbols import k, m, omega_D, omega_n, p_0, t, t_d, u, zeta

MODULUS, GRAVITY = 30e6, 386


def answers(picks):
    cut_off = sk.shock_spectrum(loads.rising_triangle, [picks["length of the ramp"]])
    return frame_a(picks) | short_blast(picks) | formulas() | WRAPPERS | {"P4.11c": cut_off.free[0]}


def peak(system, load, end=3):
    return sk.solve(system, load, [0, end]).peak().value


def frame_a(picks):
    inertia, section_modulus = picks["frame section"]
    short, long = (12 * feet for feet in picks["frame columns"])
    k_fixed = sk.stiffness.column(MODULUS, inertia, short)
    k_pinned, k_long = (
        sk.stiffness.column(MODULUS, inertia, length, "fixed-pinned") for length in (short, long)
    )
    duration, instant = picks["blast times"]
    blast = loads.falling_triangle(1000 * picks["blast force"], duration)
    lurch = loads.ground_acceleration(loads.step(picks["support acceleration"] * GRAVITY))

    def frame(k_short, ratio=0):
        weight, stiffness = 1000 * picks["frame weight"], k_short + k_long
        return sk.Oscillator.from_weight(weight, stiffness, gravity=GRAVITY, damping_ratio=ratio)

    bare, damped, on_pins = frame(k_fixed), frame(k_fixed, picks["frame damping"]), frame(k_pinned)
    found = {
        "P4.3a": k_fixed,
        "P4.3b": k_long,
        "P4.3c": bare.omega_n,
        "P4.3d": sk.solve(bare, blast, [instant]).displacement[0],
        "P4.3e": peak(bare, blast),
        "P4.4a": sk.solve(damped, blast, [instant]).displacement[0],
        "P4.4b": peak(damped, blast),
        "P4.12a": on_pins.stiffness,
        "P4.12b": peak(on_pins, blast),
    }
    found["P4.12c"] = k_pinned * found["P4.12b"] * short / section_modulus
    found["P4.12d"] = k_fixed * found["P4.3e"] * short / 2 / section_modulus
    for problem, system in ("P4.6", bare), ("P4.7", damped):
        sway = peak(system, lurch)
        found |= {f"{problem}a": sway, f"{problem}b": k_fixed * sway, f"{problem}c": k_long * sway}
    return found


def short_blast(picks):
    column = sk.stiffness.column(MODULUS, 69.2, 180)
    system = sk.Oscillator.from_weight(picks["light weight"], 2 * column, gravity=GRAVITY)
    blast = loads.falling_triangle(picks["short blast force"], picks["short blast time"])
    sway = peak(system, blast)
    return {"P4.13a": system.period, "P4.13b": sway, "P4.13c": column * sway * 90 / 17}


@cache
def formulas():
    def by_phases(system, load):
        regime = "underdamped" if system is damped else None
        return [phase.formula for phase in sk.derive(system, load, regime=regime).phases]

    bare, damped = sk.Oscillator(m, k), sk.Oscillator(m, k, damping_ratio=zeta)
    v, u_st = sp.Symbol("v", positive=True), p_0 / k
    rising, held = by_phases(bare, loads.step_with_rise(p_0, t_d))
    loaded, released = by_phases(bare, loads.rising_triangle(p_0, t_d))
    (kicked,), (stepped,) = by_phases(damped, loads.impulse(1)), by_phases(damped, loads.step(p_0))
    (lag,) = by_phases(bare, loads.ground_displacement(loads.ramp(v)))
    constants = (stepped - u_st) / sp.exp(-zeta * omega_n * t)
    inertia, dashpot = m * u(t).diff(t, 2), damped.damping * u(t).diff(t)
    return {
        "P4.5a": rising / u_st,
        "P4.5b": held / u_st,
        # The wave is even about t_d/2, so its amplitude is its value there.
        "P4.5c": 1 + abs(held.subs(t, t_d / 2) / u_st - 1),
        "P4.8a": kicked,
        "P4.8b": stepped * m * omega_D / p_0,
        "P4.8c": stepped,
        "P4.8d": stepped.subs(t, sp.pi / omega_D) / u_st,
        "P4.9-equation": sp.Eq(inertia + dashpot + k * u(t), p_0),
        "P4.9a": u_st,
        "P4.9b": constants.subs(t, 0),
        "P4.9c": constants.subs(t, sp.pi / (2 * omega_D)),
        "P4.9d": stepped,
        "P4.10b": v * t + lag,
        "P4.10c": -k * lag.subs(t, sp.pi / (2 * omega_n)),
        "P4.11a": loaded,
        "P4.11b": released,
    }


def blast_peak(mass, stiffness, force, duration):
    system = sk.Oscillator(mass, stiffness)
    return peak(system, loads.falling_triangle(force, duration), duration + system.period)


def damped_blast_peak(mass, stiffness, ratio, force, duration):
    system = sk.Oscillator(mass, stiffness, damping_ratio=ratio)
    return peak(system, loads.falling_triangle(force, duration), duration)


def superposed(time, mass, stiffness, starts, jumps, bends):
    system, total = sk.Oscillator(mass, stiffness), np.zeros(len(time))
    for start, jump, bend in zip(starts, jumps, bends, strict=True):
        later = time > start
        load = loads.step(jump) + loads.ramp(bend)
        total[later] += sk.solve(system, load, time[later] - start).displacement
    return total


WRAPPERS = {
    "P4.3-function": blast_peak,
    "P4.4-function": damped_blast_peak,
    "P4.11-function": superposed,
}
