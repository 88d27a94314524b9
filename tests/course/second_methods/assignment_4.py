"""Assignment 4 by a fit to the whole sweep, searches over the package's solvers and Runge-Kutta."""

import math
from functools import cache

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, curve_fit
from scipy.signal import peak_widths

import sdofkit as sk
from sdofkit.symbols import c, k, m, omega, omega_D, omega_n, p_0, t, u, zeta


def answers(picks):
    functions = {
        "A4.1b": half_power_points,
        "A4.2f": design_mount,
        "A4.3f": balance,
        "A4.4g": come_to_rest,
    }
    return hall(picks) | compressor(picks) | fan(picks) | wagon(picks) | formulas() | functions


@cache
def formulas():
    a, m_e, e, alpha, U, u_0, u_F = sp.symbols("a m_e e alpha U u_0 u_F", positive=True)
    swing = U * sp.cos(omega * t)
    (displacement,) = sp.solve(swing.diff(t, 2).subs(t, 0) + a, U)
    (opposed,) = sp.solve((m * swing.diff(t, 2) + k * swing).subs(t, 0) + p_0, U)

    lump = u(t) + e * sp.sin(omega * t + alpha)
    kinetic = (m - m_e) * u(t).diff(t) ** 2 / 2 + m_e * lump.diff(t) ** 2 / 2
    bare = sk.equation_of_motion(u(t), kinetic, k * u(t) ** 2 / 2)

    damped = sk.Oscillator(m, k, damping_ratio=zeta)
    (stroke,) = sk.derive(damped, sk.loads.step(k * u_F), u0=u_0, regime="underdamped").phases
    at_turn = stroke.formula.subs(t, sp.pi / omega_D)
    return {
        "A4.1a": displacement / (m_e * e * omega**2),
        "A4.2a": opposed,
        "A4.3a": sp.Eq(bare.lhs + c * u(t).diff(t), bare.rhs),
        "A4.4f": at_turn.subs(omega_D, omega_n * sp.sqrt(1 - zeta**2)),
    }


def hall(picks):
    unbalance, first, step, readings = picks["sweep"]

    def acceleration(frequency, tonnes, f_n, ratio):
        r = frequency / f_n
        factor = r**2 * sk.steady_state(r, abs(ratio)).amplification
        return unbalance / tonnes * factor * (math.tau * frequency) ** 2

    frequency = first + step * np.arange(len(readings))
    (tonnes, f_n, ratio), _ = curve_fit(
        acceleration, frequency, readings, [200, frequency.mean(), 0.03]
    )
    return {"A4.1d": ratio, "A4.1e": tonnes * (math.tau * f_n) ** 2 / 1000, "A4.1f": tonnes}


def half_power_points(frequency, amplitude):
    top = np.array([amplitude.argmax()])
    whole = amplitude[top], np.array([0]), np.array([len(amplitude) - 1])
    *_, left, right = peak_widths(amplitude, top, 1 - 0.5**0.5, whole)
    return np.interp([left[0], right[0]], np.arange(len(frequency)), frequency)


def design_mount(machine_mass, force, rpm, floor_limit, motion_limit, ratio):
    speed = rpm * math.tau / 60

    def motion_and_floor(mass, natural):
        mount = mass * natural * (natural + 2j * ratio * speed)
        motion = force / (mount - mass * speed**2)
        return abs(motion), abs(mount * motion)

    natural = brentq(lambda x: motion_and_floor(1, x)[1] - floor_limit, 0.01, speed / 1.4)
    least = brentq(lambda x: motion_and_floor(x, natural)[0] - motion_limit, 1, 1e6)
    block = max(0, least - machine_mass)
    return block, (machine_mass + block) * natural**2


def compressor(picks):
    mass, force = picks["compressor mass"], 1000 * picks["compressor force"]
    limits = picks["floor limit"], picks["motion limit"] / 1000
    block, stiffness = design_mount(mass, force, picks["compressor speed"], *limits, 0)
    built = sk.Oscillator(mass + block, stiffness, damping_ratio=picks["mount damping"])
    share = picks["idling speed"] / 100
    idling = sk.loads.harmonic(force * share**2, share * picks["compressor speed"] * math.tau / 60)
    night = sk.steady_response(built, idling)
    on_floor = stiffness * night.displacement + built.damping * night.velocity
    return {
        "A4.2b": 1000 * 9.81 * built.mass / stiffness,
        "A4.2c": block,
        "A4.2d": stiffness / 1000 / picks["springs"],
        "A4.2e": abs(on_floor).max(),
    }


def fan(picks):
    rpm, f_n = picks["fan speeds"]
    speed, mass = rpm * math.tau / 60, picks["fan mass"]
    system = sk.Oscillator(mass, mass * (math.tau * f_n) ** 2, damping_ratio=picks["fan damping"])

    def start(angle):
        """Under 1 kg m at this angle ahead of the mark."""
        steady = sk.steady_response(system, sk.loads.harmonic(speed**2, speed, angle), [0])
        return steady.displacement[0], steady.velocity[0] / speed

    lag = math.radians(picks["fan lag"])
    measured = picks["fan amplitude"] / 1000 * np.array([-math.sin(lag), math.cos(lag)])
    at_mark, across = start(0), start(math.pi / 2)
    x, y = np.linalg.solve(np.transpose([at_mark, across]), -measured)
    return {
        "A4.3b": -math.degrees(math.atan2(*at_mark)),
        "A4.3c": math.hypot(x, y),
        "A4.3d": math.degrees(math.atan2(y, x)) % 360,
        "A4.3e": 1000 * math.hypot(x, y) / picks["fan radius"],
    }


def balance(first_U, first_beta, trial_mass, trial_angle, second_U, second_beta):
    """Scale and shift the trial's effect, as a wave in time, until it cancels the first motion."""

    def effect(turned):
        second = second_U * np.sin(np.radians(turned - second_beta))
        return second - first_U * np.sin(np.radians(turned - first_beta))

    turned = np.arange(0, 360, 30)
    waves = np.transpose([effect(turned), effect(turned + 90)])
    x, y = np.linalg.lstsq(waves, -first_U * np.sin(np.radians(turned - first_beta)), None)[0]
    return trial_mass * math.hypot(x, y), (trial_angle + math.degrees(math.atan2(y, x))) % 360


def wagon(picks):
    period, (released, *turns) = picks["wagon period"], picks["wagon readings"]
    # With tonnes, millimetres and seconds, forces are in newtons.
    body = sk.Oscillator.from_period(period, mass=picks["wagon mass"])

    def decay(friction, centre):
        return sk.coulomb_decay(body, friction, [period / 2, period], u0=released - centre)

    def misfit(friction, centre):
        return decay(friction, centre).displacement + centre - turns

    def centre_for(friction):
        return brentq(lambda centre: misfit(friction, centre)[0], turns[0], released - 30)

    bounds = body.stiffness, 8 * body.stiffness
    friction = brentq(lambda x: misfit(x, centre_for(x))[1], *bounds, xtol=1e-3)
    centre, amplitude = centre_for(friction), picks["wagon amplitude"]
    dashpot = sk.equivalent_damping(4 * friction * amplitude, body.omega_n, amplitude)
    return {
        "A4.4a": friction / body.stiffness,
        "A4.4b": friction / 1000,
        "A4.4c": centre,
        "A4.4d": centre + decay(friction, centre).rest_position,
        "A4.4e": dashpot / (2 * body.mass * body.omega_n),
    }


@cache
def come_to_rest(position, band, ratio):
    def rates(_, state, side):
        return state[1], side * band - 2 * ratio * state[1] - state[0]

    def turns(time, state, side):
        return side * state[1] if time else -1

    turns.terminal, strokes = True, 0
    while abs(position) > band:
        side = math.copysign(1, position)
        stroke = solve_ivp(
            rates, (0, 20), [position, 0], events=turns, args=[side], rtol=1e-9, atol=1e-12
        )
        position, strokes = stroke.y[0, -1], strokes + 1
    return position, strokes
