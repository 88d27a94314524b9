"""Assignment 1 by Lagrange's equation, the package's solvers and a repeat of the decay test."""

import math
from functools import cache

import sympy as sp
from scipy.optimize import brentq

import sdofkit as sk
from sdofkit.symbols import k, m, p_0, t, t_d

x = sp.Symbol("x", positive=True)


def answers(picks):
    solved = sk.shock_spectrum(sk.loads.rising_triangle, [picks["trial pulse"]])
    error = 100 * (math.pi * picks["trial pulse"] / max(solved.forced[0], solved.free[0]) - 1)
    return structures() | machine(picks) | pulse() | {"Q4i": error}


@cache
def structures():
    R, L, d, G, I_0, J, w, g, E, A, h = sp.symbols("R L d G I_0 J w g E A h", positive=True)
    theta, u_x, u_y = (sp.Function(name)(t) for name in ("theta", "u_x", "u_y"))

    def by_energy(place, mass, stiffness):
        return sk.equation_of_motion(place, mass * place.diff(t) ** 2 / 2, stiffness * place**2 / 2)

    # Twice the moment about a diameter, by the perpendicular-axis theorem.
    inertia, shaft = 2 * m * R**2 / 4, sk.stiffness.shaft(G, 2 * sp.pi * d**4 / 64, L)
    wire = sk.stiffness.brace(E, A, sp.sqrt(2) * h, sp.pi / 4)
    return {
        "Q1a": sp.Eq(sp.Symbol("T") + (I_0 * theta.diff(t)).diff(t), 0),
        "Q1b": inertia,
        "Q1c": shaft * theta,
        "Q1d": by_energy(theta, I_0, sk.stiffness.shaft(G, J, L)),
        "Q1e": by_energy(theta, inertia, shaft),
        "Q2a": wire,
        "Q2b": sk.stiffness.parallel(wire, wire, wire, wire),
        "Q2c": sk.Oscillator.from_weight(w, k, gravity=g).mass,
        "Q2d": by_energy(u_x, w / g, 4 * wire),
        "Q2e": by_energy(u_y, w / g, 4 * wire),
    }


def machine(picks):
    weight, (factor, cycles) = 1000 * picks["weight"], picks["decay"]

    def with_damping(ratio):
        stiffness = weight / (picks["sag"] / 1000)
        return sk.Oscillator.from_weight(weight, stiffness, gravity=9.81, damping_ratio=ratio)

    def left_over(ratio):
        system = with_damping(ratio)
        end = cycles * math.tau / system.omega_d
        return sk.solve(system, times=[0, end], u0=factor).displacement[-1] - 1

    system = with_damping(brentq(left_over, 0.01, 0.5, xtol=1e-9))
    return {
        "Q3a": system.mass * sk.units.kg,
        "Q3b": system.stiffness * sk.units("N/m"),
        "Q3c": system.frequency_hz * sk.units.Hz,
        "Q3d": system.damping_ratio,
        "Q3e": system.omega_d * sk.units("rad/s"),
    }


@cache
def pulse():
    system = sk.Oscillator(m, k)
    motion = sk.derive(system, sk.loads.rising_triangle(p_0, t_d)).displacement
    (during, _), (after, _) = motion.args
    in_periods = {m: 1, k: 4 * sp.pi**2, p_0: 4 * sp.pi**2, t_d: x}
    kicked = sk.derive(system, sk.loads.impulse(p_0 * t_d / 2)).displacement
    # Two values a quarter of a period apart are the sine and the cosine of one angle.
    quarters = [after.subs(in_periods).subs(t, x + n / sp.S(4)) for n in (1, 2)]
    return {
        "Q4a": during,
        "Q4b": after,
        "Q4d": during.subs(in_periods).subs(t, x),
        "Q4e": sp.sqrt(quarters[0] ** 2 + quarters[1] ** 2),
        "Q4g": kicked.subs(in_periods).subs(t, sp.Rational(1, 4)),
    }
