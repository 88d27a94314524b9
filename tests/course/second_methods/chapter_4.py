"""Practice for chapter 4, by other routes: Lagrange, the solvers, matrices, and searches.

Each problem's function takes its picks in the order of the notebook, and returns its parts in turn.
"""

from dataclasses import astuple
from functools import cache
from string import ascii_lowercase

import numpy as np
import sympy as sp
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq, minimize_scalar
from scipy.signal import lsim

import sdofkit as sk
from sdofkit import loads, symbols
from sdofkit.symbols import t

U, THETA, GROUND = symbols.u(t), sp.Function("theta")(t), symbols.u_g(t)


def answers(picks):
    found = {}
    for number, problem in enumerate(PROBLEMS, 101):
        own = [value for name, value in picks.items() if name.startswith(f"4.{number} ")]
        parts = problem(*(x for value in own for x in (value if type(value) is tuple else [value])))
        found |= {f"4.{number}{x}": part for x, part in zip(ascii_lowercase, parts, strict=False)}
    return found


def peak(system, load, start=0, quantity="displacement"):
    return sk.solve(system, load, [start, start + 4 * system.period]).peak(quantity).value


def lagrange(coordinate, kinetic, potential, dissipation=sp.S.Zero, force=0):
    rate = coordinate.diff(t)
    resisting = potential.diff(coordinate) + dissipation.diff(rate)
    return sp.Eq(kinetic.diff(rate).diff(t) + resisting, force)


def one_step(omega_n, dt, beta):
    """The eigenvalues of Newmark's step on (u, v), with no damping and no load."""
    half, square = omega_n**2 * dt / 2, (omega_n * dt) ** 2
    new, old = [[1 + beta * square, 0], [half, 1]], [[1 - (0.5 - beta) * square, dt], [-half, 1]]
    return np.linalg.eigvals(np.linalg.solve(new, old))


def stability_limit(omega_n):
    return brentq(lambda dt: max(abs(one_step(omega_n, dt, 0))) - 1.000001, 0.01 / omega_n, 1)


def period_error(omega_n, dt, beta):
    return omega_n * dt / max(np.angle(one_step(omega_n, dt, beta))) - 1


def vent_stack(m, short, long, length, second_moment, modulus, force):
    k = sk.stiffness.beam(200e6, second_moment * 1e-6, length, "cantilever")
    stack = sk.Oscillator(m / 1000, k)
    brief, lasting = (loads.rectangular(1000 * force, x) for x in (short, long))
    sway = peak(stack, brief)
    curvature = 3 * sway / 1000 / length**2
    stress = 200e3 * curvature * second_moment / modulus
    return stack.period, sway, stress, [peak(stack, lasting), peak(stack, lasting, long)]


def struck_pier(m, k, *others):
    *forces, zeta = others
    impulse = quad(loads.sampled(forces, 0.01), 0, 0.05, points=0.01 * np.arange(6))[0]
    bare, damped = (sk.Oscillator(m, k, damping_ratio=x) for x in (0, zeta))
    blow = loads.impulse(1000 * impulse)
    return impulse, peak(bare, blow), k * peak(bare, blow) / 1000, peak(damped, blow)


def crusher(m, k, zeta, *forces):
    platform = sk.Oscillator(m, k, damping_ratio=zeta)
    table = np.reshape(astuple(sk.recurrence(platform, 0.025)), (2, 4))
    response = sk.solve(platform, loads.sampled([*forces, 0], 0.025), [0.025, 0.05])
    halves = table[:, :2].ravel(), table[:, 2:].ravel()
    return *halves, 1000 * response.displacement, response.acceleration[-1]


def hospital(m, period, zeta, u, v, westward):
    block = sk.Oscillator.from_period(period, damping_ratio=zeta, mass=m)
    ground = loads.ground_acceleration(loads.step(-westward))
    now = sk.solve(block, ground, [0, 1], u0=u / 1000, v0=v)
    shear = now.spring_force[0]
    return shear, now.absolute_acceleration[0], now.acceleration[0], shear + block.damping * v


def runway(m, k, c, u_0, v_0, *forces):
    frame, load = sk.Oscillator(m, k, damping=c), loads.sampled([*forces, 0, 0], 0.05)
    u = sk.central_difference(frame, load, 0.05, 0.15, u0=u_0, v0=v_0).displacement
    omega_n = np.sqrt(k / m)
    return u[1] - 0.1 * v_0, u[1:], stability_limit(omega_n), min(one_step(omega_n, 0.2, 0))


@cache
def door_equation():
    a, h, L, x = sp.symbols("a h L x", positive=True)
    kinetic = sp.integrate(symbols.m / L * (x * THETA.diff(t)) ** 2 / 2, (x, 0, L))
    moment = sp.integrate(sp.Function("q")(t) * h * x, (x, 0, L))
    return lagrange(THETA, kinetic, symbols.k * (a * THETA) ** 2 / 2, force=moment)


def blast_door(m, pressure, duration, stiff, soft):
    moment, lever = pressure * 2.1 * 1.2 * 0.6, 0.9

    def force(k):
        door = sk.Oscillator(m / 1000 * 1.2**2 / 3, k * lever**2)
        return k * lever * peak(door, loads.falling_triangle(moment, duration))

    stiffest = brentq(lambda k: force(k) - moment / lever, soft, stiff, rtol=1e-5)
    return door_equation(), force(stiff), stiffest, 1000 * force(soft) / soft


def fender(m, k, impulse, hard, medium, allowed):
    def force(duration):
        area = quad(loads.half_sine(1, duration), 0, duration)[0]
        return k * peak(sk.Oscillator(m, k), loads.half_sine(impulse / area, duration))

    return force(hard), force(medium), brentq(lambda x: force(x) - allowed, medium, 3, rtol=1e-4)


def misprint(m, k, zeta, place, factor, u, v, before, after, end):
    def stepped(u, v, first, last):
        load = loads.polyline([0, 0.05], [first, last])
        response = sk.solve(sk.Oscillator(m, k, damping_ratio=zeta), load, [0, 0.05], u0=u, v0=v)
        return [response.displacement[-1], response.velocity[-1]]

    table = np.transpose([stepped(*inputs) for inputs in np.eye(4)]).ravel()
    return place, table[place - 1], stepped(u, v, 1000 * after, 1000 * end)


@cache
def roll_equation():
    m, speed = symbols.m, U.diff(t)
    kinetic = m * (GROUND.diff(t) + speed) ** 2 / 2 + m * speed**2 / 4
    return lagrange(U, kinetic, symbols.k * U**2 / 2, symbols.c * speed**2 / 2)


def paper_roll(m, k, c, acceleration, room):
    roll, load = sk.Oscillator(1.5 * m, k, damping=c), loads.step(-m * acceleration)
    history = sk.solve(roll, load, np.linspace(0, roll.period, 2001))
    least = k * 1000 * peak(sk.Oscillator(1.5 * m, k), load) / room
    felt = acceleration + history.acceleration.max()
    return roll_equation(), 1000 * history.peak().value, felt, least


def gantry(m, k, c, force, method, share):
    beta = {"linear": 1 / 6, "average": 1 / 4}[method]
    # Joined by straight lines, the samples must hold the pulse's impulse.
    last = brentq(lambda x: 0.04 * (1.5 * force + x) - 0.08 * force, 0, force)
    load = loads.sampled(1000 * np.array([force, force, last, 0]), 0.04)
    steps = sk.newmark(sk.Oscillator(m, k, damping=c), load, 0.04, 0.08, beta=beta)
    first = [x[1] for x in (steps.displacement, steps.velocity, steps.acceleration)]
    error = 100 * period_error(np.sqrt(k / m), 0.04, beta)
    return [force, force, last], first, steps.displacement[2], error


def rates(t, state, m, c, k, p_0):
    return tuple(np.dot([[0, 1], [-k / m, -c / m]], state) + [0, p_0 / m * (abs(t - 2.1) < 0.1)])


def hoarding(k, force):
    gust = loads.rectangular(1000 * force, 0.2)
    exact = sk.solve(sk.Oscillator(2, k, damping=2), gust, [0, 0.4]).displacement[-1]

    def error(dt, at_start):
        """Average acceleration is the trapezium rule on (u, v)."""
        half = np.array([[0, 1], [-k / 2, -1]]) * dt / 2
        count, state = round(0.2 / dt), np.zeros(2)
        samples = np.r_[0, at_start, np.ones(count - 1), 1 - at_start, np.zeros(count)]
        for both in samples[:-1] + samples[1:]:
            push = [0, 250 * force * both * dt]
            state = np.linalg.solve(np.eye(2) - half, state + half @ state + push)
        return state[0] - exact

    # Not rounded, and at the table's own steps: a student must be able to read the orders there.
    changes = np.diff([[error(dt, x) for dt in (0.01, 0.005, 0.0025)] for x in (0.5, 1)])
    orders = np.log2(changes[:, 0] / changes[:, 1])
    needed = 0.001 * np.sqrt(0.0001 / abs(error(0.001, 0.5)))
    state = [0, 0]
    for span in (2, 2.2), (2.2, 3):
        run = solve_ivp(rates, span, state, args=(2, 2, k, force), rtol=1e-9, atol=1e-12)
        state = run.y[:, -1]
    return orders, abs(error(0.0025, 0.5)), needed, rates, 1000 * state[0]


@cache
def triangle_spectrum():
    """What is left is omega_n times the size of the pulse's Fourier transform."""
    x = sp.Symbol("x", positive=True)
    wave = (1 - 2 * t / x) * sp.cos(2 * sp.pi * t)
    ratios = np.linspace(0.1, 3, 59)
    curve = ratios, sk.shock_spectrum(loads.triangle, ratios).overall
    return 4 * sp.pi * sp.integrate(wave, (t, 0, x / 2)), curve


def cross_girder(spacing, period, speed):
    girder = sk.Oscillator.from_period(period)

    def factor(speed, after=False):
        duration = 2 * spacing / (speed / 3.6)
        return peak(girder, loads.triangle(girder.stiffness, duration), after * duration)

    # Between one period and 2.8, the first arch ends and the second begins.
    bounds = 7.2 * spacing / period / np.array([2.8, 1])
    quiet = minimize_scalar(factor, bounds=bounds, args=(True,), options={"xatol": 1e-3}).x
    return *triangle_spectrum(), factor(speed), quiet


@cache
def trailer_equation():
    inertia, a = sp.symbols("I_O a", positive=True)
    closing = GROUND - a * THETA
    stored, lost = symbols.k * closing**2 / 2, symbols.c * closing.diff(t) ** 2 / 2
    return lagrange(THETA, inertia * THETA.diff(t) ** 2 / 2, stored, lost)


def trailer(inertia, k, height, length, speed):
    body = sk.Oscillator(inertia / 9000, k)

    def ride(length, times):
        road = loads.step_with_rise(height, length / speed)
        return sk.solve(body, loads.ground_displacement(road), times)

    climb, whole = ride(length, [0, length / speed]), ride(length, [0, 3])
    highest, felt = (whole.peak(f"absolute_{x}").value for x in ("displacement", "acceleration"))
    bounds = speed * body.period * np.array([0.5, 1.4])
    quiet = minimize_scalar(lambda x: ride(x, [2, 3]).peak().value ** 2, bounds=bounds).x
    return trailer_equation(), climb.peak().value, highest, felt / 1000, quiet


def shaken(ground, dt, omega_n, zeta):
    restoring = -np.array([omega_n**2, 2 * zeta * omega_n], float)  # lsim keeps the type
    system = [[0, 1], restoring], [[0], [-1]], [[1, 0], restoring], [[0], [0]]
    return tuple(lsim(system, ground, dt * np.arange(len(ground)))[1].T)


def statue(period, zeta, *ground):
    system = sk.Oscillator.from_period(period, damping_ratio=zeta)
    load = loads.ground_acceleration(loads.sampled(ground, 0.05))
    beside_crest = sk.solve(sk.Oscillator.from_period(period), None, [0, 0.025], u0=100)
    miss = 100 - beside_crest.displacement[-1]
    return shaken, miss, 1000 * peak(system, load), peak(system, load, 0, "absolute_acceleration")


@cache
def boom_formula():
    omega_n, tau = symbols.omega_n, symbols.tau
    wave = omega_n * sp.sin(omega_n * (t - tau))
    step, ramp = (sp.integrate(x * wave, (tau, 0, t)) for x in (1, tau))
    return symbols.p_0 / symbols.k * (step - 2 * ramp / symbols.t_d)


def shop_window(m, k, duration, force):
    window, boom = sk.Oscillator(m / 1000, k), loads.polyline([0, duration], [force, -force])
    omega_n = 2 * np.pi / window.period
    sums = [quad(lambda x, f=f: boom(x) * f(omega_n * x), 0, duration)[0] for f in (np.cos, np.sin)]
    history = sk.solve(window, boom, np.linspace(0, 0.4, 801))
    return boom_formula(), sums, peak(window, boom, duration), (history.time, history.displacement)


@cache
def deck_equation():
    k_s, d = sp.symbols("k_s d", positive=True)
    stored = symbols.k * U**2 / 2 + k_s * (U - d) ** 2 / 2
    return lagrange(U, symbols.m * (GROUND + U).diff(t) ** 2 / 2, stored)


def deck_motion(m, k, k_s, d, V, dt, steps):
    """The leapfrog form, which keeps the velocity at the middle of each step."""
    u, v = [0.0], V
    for _ in range(steps):
        u.append(u[-1] + v * dt)
        v -= dt * (k * u[-1] + k_s * (u[-1] - d) * (u[-1] > d)) / m
    return np.array(u)


def bridge_deck(m, k, stop, gap, speed):
    def motion(_, state):
        return state[1], -(k * state[0] + stop * max(1000 * state[0] - gap, 0)) / m

    run = solve_ivp(motion, (0, 0.6), [0, speed], events=lambda _, x: x[1], rtol=1e-7, atol=1e-9)
    omega_n = np.sqrt((k + 1000 * stop) / m)
    # The question asks for the leading term, which a very short step measures.
    short = 0.01 / omega_n
    accurate = short * np.sqrt(-0.001 / period_error(omega_n, short, 0))
    force = stop * (1000 * run.y_events[0][0, 0] - gap)
    return deck_equation(), stability_limit(omega_n), accurate, deck_motion, force


PROBLEMS = [
    vent_stack,
    struck_pier,
    crusher,
    hospital,
    runway,
    blast_door,
    fender,
    misprint,
    paper_roll,
    gantry,
    hoarding,
    cross_girder,
    trailer,
    statue,
    shop_window,
    bridge_deck,
]
