"""Assignment 2 by the package's solvers, Lagrange's equation, Runge-Kutta and quadrature."""

import math
from functools import cache

import numpy as np
import sympy as sp
from course.solvers_alone import assignment_2 as solvers_alone
from scipy.integrate import fixed_quad, solve_ivp
from scipy.optimize import brentq

import sdofkit as sk
from sdofkit.symbols import c, k, m, t, u, u_g


def answers(picks):
    return (
        solvers_alone.answers(picks)
        | models()
        | {
            "P4.3-function": blast_peak,
            "P4.4-function": damped_blast_peak,
            "P4.5-design": gentle_rise(picks["limit on the DLF"]),
            "P4.11-function": superposed,
            "P4.12-function": column_stress,
        }
    )


@cache
def models():
    v, V_1, V_2 = sp.symbols("v V_1 V_2")
    x = sp.Function("x")(t)
    towed = sk.equation_of_motion(x, m * x.diff(t) ** 2 / 2, k * (v * t - x) ** 2 / 2)
    dissipation = c * (v - x.diff(t)) ** 2 / 2
    momentum = m * (u(t) + u_g(t)).diff(t)
    return {
        "P4.6-model": sp.Eq(momentum.diff(t) + V_1 + V_2, 0),
        "P4.10a": towed,
        "P4.10-model": sp.Eq(towed.lhs + dissipation.diff(x.diff(t)), towed.rhs),
    }


def gentle_rise(limit):
    """The worst rise is an odd number of half periods, and its overshoot falls as 1/t_d."""
    overshoot = sk.shock_spectrum(sk.loads.step_with_rise, [1.5]).free[0] - 1
    return brentq(lambda periods: 1 + overshoot * 1.5 / periods - limit, 0.1, 100)


@cache
def integrated_peak(mass, stiffness, zeta, force, duration, end):
    damping = 2 * zeta * math.sqrt(stiffness * mass)

    def rates(time, state):
        load = force * max(0, 1 - time / duration)
        return state[1], (load - damping * state[1] - stiffness * state[0]) / mass

    motion = solve_ivp(rates, (0, end), [0, 0], events=lambda _, y: y[1], rtol=1e-8, atol=1e-12)
    return max(abs(motion.y[0, -1]), *abs(motion.y_events[0][:, 0]))


def blast_peak(mass, stiffness, force, duration):
    period = math.tau * math.sqrt(mass / stiffness)
    return integrated_peak(mass, stiffness, 0, force, duration, duration + period)


def damped_blast_peak(mass, stiffness, zeta, force, duration):
    return integrated_peak(mass, stiffness, zeta, force, duration, duration)


def superposed(time, mass, stiffness, starts, jumps, bends):
    omega = math.sqrt(stiffness / mass)

    def integrand(tau, now, start, jump, bend):
        return (jump + bend * (tau - start)) * np.sin(omega * (now - tau)) / (mass * omega)

    def duhamel(now):
        begun = [part for part in zip(starts, jumps, bends, strict=True) if part[0] < now]
        return sum(fixed_quad(integrand, part[0], now, (now, *part), n=30)[0] for part in begun)

    return np.array([duhamel(now) for now in time])


def column_stress(sway, lengths, bases, second_moment, section_modulus):
    """From the curvature of the cubic that meets each column's four end conditions."""
    curvatures = []
    for length, base in zip(lengths, bases, strict=True):
        at_base = [0, 1, 0, 0] if base == "fixed" else [0, 0, 2, 0]
        ends = [[1, 0, 0, 0], at_base, [1, 1, 1, 1], [0, 1, 2, 3]]
        shape = np.polynomial.Polynomial(np.linalg.solve(ends, [0, 0, sway, 0]))
        curvatures.append(abs(shape.deriv(2)(np.array([0, 1]))).max() / length**2)
    return solvers_alone.MODULUS * second_moment * max(curvatures) / section_modulus
