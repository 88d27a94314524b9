"""Assignment 5 by the package's exact solvers, a digital filter and the Fourier transform."""

import math
from functools import cache

import numpy as np
import sympy as sp
from scipy.optimize import brentq
from scipy.signal import lfilter, lfiltic, lsim

import sdofkit as sk
from sdofkit import loads
from sdofkit.symbols import c, k, m, omega_n, p_0, t, u, u_g, u_st, zeta

z, Omega, alpha, theta = sp.symbols("z Omega alpha theta", positive=True)
EL_CENTRO = 9.81 * sk.el_centro().values
# The frequency in Hz and the damping ratio from which each recording is simulated.
CABLES = [
    (1.12, 0.0031),
    (0.83, 0.0044),
    (0.94, 0.0036),
    (1.03, 0.0040),
    (1.21, 0.0026),
    (1.33, 0.0028),
    (0.88, 0.0049),
    (1.42, 0.0022),
]


def answers(picks):
    functions = {
        "A5.1b": as_a_filter,
        "A5.2a": exact_spectrum,
        "A5.3c": from_a_table_of_blocks,
        "A5.4d": by_transform,
        "A5.5f": with_an_offset,
    }
    numbers = rail(picks) | chiller(picks) | cable(picks) | ram(picks) | silo(picks)
    return functions | formulas() | numbers


def as_a_filter(m, c, k, p, dt, u0, v0):
    first = u0 + dt * v0 + dt**2 * (p[0] - c * v0 - k * u0) / (2 * m)
    weights = [m / dt**2, k + c / dt - 2 * m / dt**2, m / dt**2 - c / dt]
    later, _ = lfilter([1], weights, p[1:-1], zi=lfiltic([1], weights, [first, u0]))
    return np.array([u0, first, *later])


def exact_spectrum(base, dt, periods, zeta):
    times = np.linspace(0, dt * (len(base) - 1), 8 * (len(base) - 1) + 1)
    fine = np.interp(times, times[::8], base)
    systems = (([w**2], [1, 2 * zeta * w, w**2]) for w in math.tau / periods)
    return [abs(lsim(system, fine, times)[1]).max() for system in systems]


def from_a_table_of_blocks(quiet, signal, dt, size, omega_n):
    excess = signal[: len(signal) - len(signal) % size].reshape(-1, size).var(axis=1) - quiet.var()
    amplitudes = np.sqrt(excess[np.logical_and.accumulate(excess >= 2 * quiet.var())])
    (covariance, spread), _ = np.cov(np.arange(len(amplitudes)), np.log(amplitudes))[:, ::-1]
    return -covariance / spread / (size * dt * omega_n)


def by_transform(m, c, k, p, T_0, last):
    omega = math.tau / T_0 * np.arange(1, last + 1)
    return abs(2 * np.fft.fft(p)[1 : last + 1] / len(p) / (k - m * omega**2 + 1j * c * omega))


def with_an_offset(m, c, k, f_y, lean, p, dt):
    path, offset = [0, dt**2 * p[0] / (2 * m)], 0
    for force in p[1:-1].tolist():
        before, now = path[-2:]
        offset = min(max(offset, now - f_y / k), now + f_y / k)
        net = force - c * (now - before) / dt - k * (now - offset) + lean * now
        path.append(2 * now - before + dt**2 * net / m)
    return np.array(path)


def one_step(Omega, zeta):
    """The matrix that takes u and v dt a step on."""
    kick = [-(Omega**2), 1 - 2 * zeta * Omega]
    return [[1 + kick[0], kick[1]], kick]


@cache
def formulas():
    polynomial = (z * sp.eye(2) - sp.Matrix(one_step(Omega, zeta))).det()
    roots = sp.solve(polynomial.subs(z, -1).subs(Omega, sp.Symbol("x")), sp.Symbol("x"))
    w, (f_S, W, L) = sp.Function("w")(t), sp.symbols("f_S W L")
    S_1, S_2, N, tau = sp.symbols("S_1 S_2 N tau", positive=True)
    j = sp.Symbol("j", integer=True, positive=True)

    def lagrange(place, carried_by, potential):
        kinetic = m * (place + carried_by).diff(t) ** 2 / 2
        undamped = sk.equation_of_motion(place, kinetic, potential)
        return sp.Eq(undamped.lhs + c * place.diff(t), undamped.rhs)

    def wave(start, end):
        return sp.integrate(2 * p_0 * sp.cos(2 * sp.pi * j * t), (t, start, end))

    # A kick in every period leaves cos(phase - theta)/(2 sin theta); a push is a row of kicks.
    kicks = sp.integrate(u_st * sp.cos(t) / (2 * sp.sin(theta)), (t, -alpha * theta, alpha * theta))
    return {
        "A5.1c": polynomial,
        "A5.1d": max(roots, key=lambda root: root.subs(zeta, 0)),
        "A5.2b": lagrange(w, u(t) + u_g(t), k * w**2 / 2),
        "A5.3b": (sp.log(sp.sqrt(S_1 - N)) - sp.log(sp.sqrt(S_2 - N))) / (omega_n * tau),
        "A5.4a": wave(0, alpha / 2) + wave(1 - alpha / 2, 1),
        "A5.4c": kicks,
        "A5.5d": lagrange(u(t), u_g(t), f_S * u(t) - W * u(t) ** 2 / (2 * L)),
    }


def rail(picks):
    mass, (stiffness, damping) = picks["rail mass"], np.multiply(picks["rail pad"], [1e6, 1e3])
    system = sk.Oscillator(mass, stiffness, damping=damping)
    blow = loads.falling_triangle(1e3 * picks["wheel force"], 0.001)(0.0002 * np.arange(4))

    def growth(dt):
        return abs(np.linalg.eigvals(one_step(system.omega_n * dt, system.damping_ratio))).max() - 1

    return {
        "A5.1a": 1000 * as_a_filter(mass, damping, stiffness, blow, 0.0002, 0, 0)[1:],
        "A5.1e": 1000 * brentq(growth, system.period / 100, system.period),
    }


def shaken(values, dt):
    return loads.ground_acceleration(loads.sampled(values, dt))


def chiller(picks):
    building, machine = picks["building and chiller periods"]
    system = sk.Oscillator.from_period(building, damping_ratio=0.05)
    quake = shaken(picks["ground scale"] * EL_CENTRO, 0.02)
    roof = sk.solve(system, quake, 0.005 * np.arange(6237)).absolute_acceleration
    floor = sk.response_spectrum(shaken(roof, 0.005), [machine], 0.05).pseudo_acceleration[0]
    return {"A5.2c": abs(roof).max(), "A5.2e": picks["chiller mass"] * floor / 1000}


def cable(picks):
    (hertz, ratio), (mass, diameter) = CABLES[picks["cable test"]], picks["cable"]
    scruton = mass * ratio / (1.25 * (diameter / 1000) ** 2)
    return {"A5.3a": hertz, "A5.3d": ratio, "A5.3e": ratio * (10 / scruton - 1)}


def ram(picks):
    (rate, share, hertz), (stiffness, ratio) = picks["ram timing"], picks["mezzanine"]
    period, force = 60 / rate, picks["ram force"]
    mass = 1e6 * stiffness / (math.tau * hertz) ** 2
    floor = sk.Oscillator(mass, 1e6 * stiffness, damping_ratio=ratio)
    pushes = loads.periodic(loads.rectangular(1000 * force, share * period), period)
    motion = sk.steady_response(floor, pushes, period * np.arange(512) / 512).displacement
    lines = 2 * abs(np.fft.rfft(motion)[:12]) / 512 * (math.tau * np.arange(12) / period) ** 2
    cycle = period / lines.argmax()
    duration = next(n * cycle for n in range(12) if n * cycle > share * period)
    return {"A5.4b": lines.max(), "A5.4e": [duration, force * share * period / duration]}


def silo(picks):
    weight, height, second_moment, plastic_moment, scale = picks["silo frame"]
    stiffness = 2 * sk.stiffness.column(200e6, second_moment / 1e6, height, "fixed-pinned")
    strength = 2 * plastic_moment / height
    frame = sk.Oscillator.from_weight(
        weight, stiffness, gravity=9.81, damping_ratio=0.05, yield_force=strength
    )
    sides = scale * np.array([2.1156 * 3.13, 1.6501 * 0.361, 1.3855 * 0.212])
    elastic = min(sides / frame.omega_n ** np.array([2, 1, 0]))
    fine = np.interp(np.arange(31181) / 20, np.arange(len(EL_CENTRO)), EL_CENTRO)
    constants = frame.mass, frame.damping, stiffness, strength, weight / height
    leaning = with_an_offset(*constants, -frame.mass * scale * fine, 0.001)
    upright = sk.solve(frame, shaken(scale * EL_CENTRO, 0.02)).peak().value
    return {
        "A5.5a": stiffness,
        "A5.5b": strength,
        "A5.5c": elastic / frame.yield_displacement,
        "A5.5e": 1000 * 2 * plastic_moment / weight,
        "A5.5g": [1000 * upright, 1000 * abs(leaning).max()],
    }
