"""Assignment 3 by the package's solvers, a matrix exponential, splines and Lagrange's equation.

The notebook finds every number with its own recurrence, and calls no solver.
"""

import math
from functools import cache
from itertools import count

import numpy as np
import sympy as sp
from course.solvers_alone import assignment_3 as by_solvers
from scipy.interpolate import PPoly, make_interp_spline
from scipy.linalg import expm

import sdofkit as sk
from sdofkit.symbols import c, k, m, omega, omega_n, p, r, t, t_d, tau, u, u_g, zeta

a_0, t_1, e, k_s, E, I, L = sp.symbols("a_0 t_1 e k_s E I L", positive=True)


def answers(picks):
    turns = np.array(picks["shaking times"])
    fewest = next(n for n in count(1) if np.allclose(n * turns, np.round(n * turns)))
    functions = {
        "P4.14-one-step": one_step,
        "P4.14-march": march,
        "P4.18-function": true_peak,
        "P4.20-function": base_forces,
    }
    return by_solvers.answers(picks) | functions | models() | formulas() | {"P4.16c": fewest}


def one_step(mass, stiffness, ratio, dt, place, speed, p_start, p_end):
    """The force and its slope are two more states."""
    rates = np.eye(4, k=1)
    rates[1, :3] = np.array([-stiffness, -2 * ratio * math.sqrt(stiffness * mass), 1]) / mass
    return (expm(rates * dt) @ [place, speed, p_start, (p_end - p_start) / dt])[:2]


def march(mass, stiffness, ratio, times, p_start, p_end):
    states = [np.zeros(2)]
    for dt, *forces in zip(np.diff(times), p_start, p_end, strict=True):
        states.append(one_step(mass, stiffness, ratio, dt, *states[-1], *forces))
    return np.transpose(states)


def true_peak(times, places, speeds):
    arcs = PPoly([np.diff(speeds) / np.diff(times) / 2, speeds[:-1], places[:-1]], times)
    stops = arcs.derivative().roots(extrapolate=False)
    return max(zip(np.abs([*places, *arcs(stops)]), [*times, *stops], strict=True))


def base_forces(stiffness, damping, times, base):
    path = make_interp_spline(times, base, k=1)
    nudged = times[:-1] + 1e-12, times[1:] - 1e-12
    return [stiffness * path(at) + damping * path(at, nu=1) for at in nudged]


@cache
def models():
    total, w = sp.Function("u^t")(t), sp.Function("w")(t)
    in_columns = 2 * sk.stiffness.column(E, I, L) * (total - u_g(t)) ** 2 / 2
    stored = k_s * (u(t) - w) ** 2 / 2 + sk.stiffness.beam(E, I, L) * w**2 / 2
    energy = (m * u(t).diff(t) ** 2 + k * u(t) ** 2) / 2
    acceleration = -u_g(t).diff(t, 2) - (c * u(t).diff(t) + k * u(t)) / m
    dissipation = c * (total - u_g(t)).diff(t) ** 2 / 2
    on_girder = -(k * (total - u_g(t)) ** 2 / 2).diff(total) - dissipation.diff(total.diff(t))
    return {
        "P4.17-rate": energy.diff(t).subs(u(t).diff(t, 2), acceleration),
        "P4.19-model": sp.Eq(m * total.diff(t, 2) + in_columns.diff(total), 0),
        "P4.20a": on_girder.subs(total, 0).doit(),
        "P4.27-machine": sp.Eq(m * u(t).diff(t, 2) + stored.diff(u(t)), p(t)),
        "P4.27-joint": sp.Eq(stored.diff(w), 0),
    }


def left_by(*pieces):
    """The amplitude after a jolt is the size of its Fourier transform, over omega_n."""
    wave = sp.exp(sp.I * omega_n * tau)
    transform = sum(sp.integrate(shape * wave, (tau, *ends)) for shape, *ends in pieces)
    return sp.Abs(transform, evaluate=False) / omega_n


@cache
def formulas():
    triangle = left_by((2 * tau / t_d, 0, t_d / 2), (2 - 2 * tau / t_d, t_d / 2, t_d))
    # The vibration is exp(root * omega_n * t), so ku + cv is ku times 1 + 2 zeta root.
    force = 1 + 2 * zeta * (-zeta + sp.I * sp.sqrt(1 - zeta**2))
    excess = sp.Abs(1 + 2 * sp.I * zeta * r) ** 2 - (1 + e) ** 2
    return {
        "P4.22-ratio": triangle / (t_d / 2 / omega_n),
        "P4.23-lead": -sp.I * sp.log(force),
        "P4.24-amplitude": left_by((a_0, 0, t_1), (-a_0, t_1, 2 * t_1)),
        "P4.25-ground": sp.integrate((t - tau) * a_0 * sp.sin(omega * tau), (tau, 0, t)),
        "P4.26-limit": sp.sqrt(sp.solve(excess, r**2)[0]),
    }
