"""Practice for chapter 3, by other routes: Lagrange, the solvers, and searches over histories.

Each problem's function takes its picks in the order of the notebook, and returns its parts in turn.
"""

from functools import cache
from string import ascii_lowercase

import numpy as np
import sympy as sp
from scipy.linalg import expm
from scipy.optimize import brentq

import sdofkit as sk
from sdofkit import loads, symbols
from sdofkit.symbols import t

GRAVITY = 9.81


def answers(picks):
    found = {}
    for number, problem in enumerate(PROBLEMS, 101):
        own = [value for name, value in picks.items() if name.startswith(f"3.{number} ")]
        parts = problem(*np.hstack(own).tolist())
        found |= {f"3.{number}{x}": part for x, part in zip(ascii_lowercase, parts, strict=False)}
    return found


def blows(sizes, instants):
    first, *others = map(loads.impulse, sizes, instants)
    return sum(others, first)


def state(system, load, time):
    response = sk.solve(system, load, [0, time])
    return response.displacement[-1], response.velocity[-1]


def peak(system, load, start=0):
    return sk.solve(system, load, [start, start + 3 * system.period]).peak()


def storage_deck(m, k, first, second, delay):
    deck, load = sk.Oscillator(m, k), blows([1000 * first, -1000 * second], [0, delay])
    # The second bump adds most energy when it meets the fastest motion to the left.
    fastest = sk.solve(deck, loads.impulse(1), [deck.period / 8, 0.9 * deck.period])
    at_bump, later = (state(deck, load, time)[0] for time in (delay, 0.5))
    early = sk.solve(deck, load, [0, delay]).peak().value
    return at_bump, early, later, peak(deck, load, delay).value, fastest.peak("velocity").time


def rocket_stand(weight, k, thrust, zeta):
    bare, damped = (sk.Oscillator(weight / 386, k, damping_ratio=x) for x in (0, zeta))
    crest = peak(damped, loads.step(thrust))
    rules = [1000 * x * bare.period for x in (1 / 4, 3)]
    return peak(bare, loads.step(thrust)).value, k * crest.value, 1000 * crest.time, rules


def mooring_pier(m, k, rise_time, before, after, line_of_the_factor, percent):
    load = loads.polyline([0, rise_time, 20], [before, after, after])
    pier = sk.Oscillator(m, k)
    right = sk.solve(pier, load, [0, 10], u0=before / k).peak().value
    # The bound touches the spectrum at half a period, and falls as one over the rise time.
    touch = pier.period / 2
    overshoot = k * peak(pier, loads.step_with_rise(after - before, touch)).value + before - after
    return [line_of_the_factor, 5], 1000 * right, touch * overshoot / (percent / 100 * after)


def labelling_head(m, period, second, third, *sizes):
    head, load = sk.Oscillator.from_period(period, mass=m), blows(sizes, [0, second, third])
    times = np.linspace(third + 1e-6, third + period, 4001)
    response = sk.solve(head, load, times)
    u = response.displacement
    (i,) = np.flatnonzero((u[:-1] > 0) & (u[1:] <= 0))
    crossing = np.interp(0, -u[i : i + 2], times[i : i + 2])
    return 1000 * response.peak().value, -m * state(head, load, crossing)[1], crossing


@cache
def pipe_equation():
    m, g, L = symbols.m, symbols.g, sp.Symbol("L", positive=True)
    theta = sp.Function("theta")(t)
    centre = symbols.u_g(t) + L * theta / 2
    kinetic = m * centre.diff(t) ** 2 / 2 + m * L**2 / 12 * theta.diff(t) ** 2 / 2
    return sk.equation_of_motion(theta, kinetic, m * g * L * theta**2 / 4)


def conveyor(length, speed, distance, share):
    def pipe(length):
        """Per unit of mass, with the foot's sway as the coordinate."""
        return sk.Oscillator(1 / 3, GRAVITY / (2 * length))

    def swing(length, steps, instants):
        load = blows(-500 * speed * np.array(steps), instants)
        return peak(pipe(length), load, instants[-1]).value

    period, travel = pipe(length).period, distance / speed
    wait = period / 2
    stop = brentq(lambda x: np.dot([wait, x - wait, wait], [0.5, 1, 0.5]) - travel, 0, 100)
    assert swing(length, [0.5, 0.5, -0.5, -0.5], [0, wait, stop, stop + wait]) < 1e-6
    left = swing(length, [1, -1], [0, travel])
    return pipe_equation(), period, left, stop + wait, swing(share * length, [0.5, 0.5], [0, wait])


def free_step(omega_n, zeta, duration):
    return expm(np.array([[0, 1], [-(omega_n**2), -2 * zeta * omega_n]]) * duration)


def floor_motion(t, count, spacing, kick, omega_n, zeta):
    now, clock = np.zeros(2), 0
    for instant in spacing * np.arange(min(count, t // spacing + 1)):
        now, clock = free_step(omega_n, zeta, instant - clock) @ now + [0, kick], instant
    return (free_step(omega_n, zeta, t - clock) @ now)[0]


def punch_press(m, omega_n, zeta, blow, limit):
    def growth(zeta, strokes):
        cycle = free_step(omega_n, zeta, 2 * np.pi / (omega_n * np.sqrt(1 - zeta**2)))
        now = np.zeros(2)
        for _ in range(strokes):
            now = cycle @ now + [0, 1]
        return now[1]

    needed = brentq(lambda x: growth(x, 60) - limit, 0.01, 0.5)
    return floor_motion, blow / m * growth(zeta, 5), blow / m * growth(zeta, 300), needed


@cache
def critical_step():
    u, omega_n = symbols.u(t), symbols.omega_n
    residual = u.diff(t, 2) + 2 * omega_n * u.diff(t) + omega_n**2 * (u - symbols.u_st)
    return sp.dsolve(residual, u, ics={u.subs(t, 0): 0, u.diff(t).subs(t, 0): 0}).rhs


def scrap_magnet(m, scrap, k, percent):
    def crest(c):
        return peak(sk.Oscillator(m, 4 * k, damping=4 * c), loads.step(1000 * GRAVITY * scrap))

    u = symbols.u(t)
    travel = 2 * u
    absorber = symbols.k * travel + symbols.c * travel.diff(t)
    virtual_work = symbols.m * u.diff(t, 2) + absorber * travel.diff(u)
    critical = np.sqrt(k * m)
    settled = state(sk.Oscillator(m, 4 * k, damping_ratio=1), loads.step(GRAVITY * scrap), 9)[0]
    highest = settled * (1000 + 10 * percent)
    c = brentq(lambda x: crest(x).value - highest, 0.1 * critical, 0.8 * critical, rtol=1e-6)
    return sp.Eq(virtual_work, symbols.p(t)), 1000 * settled, c, crest(c).time, critical_step()


def valve(thrust, sway, period, rise_time):
    """Read the record as the student does, but finely."""
    system = sk.Oscillator.from_period(period)
    load = loads.step_with_rise(sway * system.stiffness / 1000, rise_time)
    times = np.linspace(0, 3 * period, 3001)
    u = sk.solve(system, load, times).displacement
    crests = np.flatnonzero((u[1:-1] > u[:-2]) & (u[1:-1] >= u[2:])) + 1
    k = thrust / u[crests[0] : crests[1]].mean()
    read_period = times[crests[1]] - times[crests[0]]
    rise = brentq(lambda x: 1 + np.sinc(x / read_period) - u.max() * k / thrust, 0.01, read_period)
    assert abs(state(system, loads.step_with_rise(1, read_period), 2.3)[1]) < 1e-4
    return k, k * (read_period / (2 * np.pi)) ** 2, rise, read_period


def duhamel(force, start):
    omega_n, tau = symbols.omega_n, symbols.tau
    integrand = force * sp.sin(omega_n * (t - tau)) * omega_n / symbols.k
    return sp.integrate(integrand, (tau, start, t))


@cache
def cannon_formulas():
    motion = duhamel(symbols.p_0, 0) + duhamel(symbols.p_0, symbols.t_d)
    turn = 2 * sp.pi * symbols.t_d / symbols.T_n
    return motion, 1 + sp.sqrt((1 + sp.cos(turn)) ** 2 + sp.sin(turn) ** 2) / 2


def water_cannon(m, k, force, allowed):
    tower = sk.Oscillator(m, k)

    def shear(delay, count=2):
        instants = np.repeat([*delay * np.arange(count), 50], 2)[1:-1]
        load = loads.polyline(instants, np.repeat(force * np.arange(1, count + 1), 2))
        return k * peak(tower, load).value

    halves = tower.period * np.array([[0.01, 0.5], [0.5, 0.99]])
    delays = [brentq(lambda x: shear(x) - allowed, *half, rtol=1e-6) for half in halves]
    intervals = tower.period * np.arange(1, 7) / 12
    quiet = next(x for x in intervals if shear(x, 3) < 3.0001 * force)
    return *cannon_formulas(), delays, quiet


@cache
def rise_formula():
    p_1, p_2 = sp.symbols("p_1 p_2", positive=True)
    return p_1 * duhamel(1, 0) + (p_2 - p_1) / symbols.t_r * duhamel(symbols.tau, 0)


def floodlight_mast(m, k, rise_time, first, last):
    mast = sk.Oscillator(m, k)
    load = loads.polyline([0, rise_time, 20], 1000 * np.array([first, last, last]))
    history = sk.solve(mast, load, np.linspace(0, 2, 1001))
    curve = history.time, history.displacement
    return rise_formula(), *state(mast, load, rise_time), history.peak().value, curve


PROBLEMS = [
    storage_deck,
    rocket_stand,
    mooring_pier,
    labelling_head,
    conveyor,
    punch_press,
    scrap_magnet,
    valve,
    water_cannon,
    floodlight_mast,
]
