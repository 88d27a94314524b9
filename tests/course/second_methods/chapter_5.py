"""The answers of practice set 5, by routes other than those of its model answers."""

import numpy as np
import sympy as sp
from scipy import integrate, optimize, signal, stats

import sdofkit as sk
from sdofkit import loads
from sdofkit.symbols import c, g, k, m, omega_n, t, t_d, u, u_g

GRAVITY = 9.81


def answers(picks):
    problems = reservoir, mast, vibrometer, hospital, samples, boiler
    problems += floor, see_saw, tower, rudder, fault, cold_oil
    found = {}
    for number, problem in enumerate(problems, 101):
        label = f"5.{number}"
        data = {name.split()[1]: x for name, x in picks.items() if name.startswith(label)}
        found |= {label + part: x for part, x in zip("abcdef", problem(**data), strict=False)}
    return found


def lagrange(q, kinetic, potential, dissipation):
    rate = q.diff(t)
    momentum = kinetic.diff(rate)
    return sp.Eq(sp.expand(momentum.diff(t) + dissipation.diff(rate) + potential.diff(q)), 0)


def transfer(hertz, natural_hertz, zeta):
    """An accelerometer's complex reading over the truth."""
    natural = 2 * np.pi * natural_hertz
    polynomials = [natural**2], [1, 2 * zeta * natural, natural**2]
    return signal.freqs(*polynomials, 2 * np.pi * np.atleast_1d(hertz))[1]


def el_centro_history(period, zeta):
    """Displacement and velocity in SI, by SciPy, at a quarter of the record's step."""
    record, omega = sk.el_centro(), 2 * np.pi / period
    time = np.arange(4 * len(record.values) - 3) * record.dt / 4
    ground = GRAVITY * np.interp(time, record.time, record.values)
    return signal.lsim(([[0, -1], [-1, 0]], [1, 2 * zeta * omega, omega**2]), ground, time)[1].T


def reservoir(tank, spectrum, ground, pump):
    (period, sway), (acceleration, _, displacement) = spectrum, ground
    swing = sk.solve(sk.Oscillator.from_period(period, mass=tank), u0=sway / 1000)
    speed, force = swing.peak("velocity").value, swing.peak("spring_force").value
    # The limits, on a ground whose acceleration is one sine wave: its peaks are 1 and 1/(2 pi).
    wave = loads.sampled(np.sin(np.linspace(0, 2 * np.pi, 401)), 1 / 400)
    ends = sk.response_spectrum(loads.ground_acceleration(wave), [0.004, 2000], 0.5)
    rigid, flexible = ends.pseudo_acceleration[0], 2 * np.pi * ends.displacement[1]
    return (
        [speed, force / tank / GRAVITY],
        [force, force * sway / 2000],
        pump * acceleration * GRAVITY * rigid,
        displacement * flexible,
    )


def mast(decay, offset, time):
    heights, fitted, error = decay
    line = stats.linregress(np.linspace(0, time, 5), np.log(heights))
    root = complex(line.slope, 2 * np.pi * 20 / time)
    return (
        root.imag / (2 * np.pi),
        -root.real / abs(root),
        stats.norm.interval(0.9545, fitted, error),
    )


def vibrometer(speed, error, reading):
    def factor(hertz, natural):
        return abs(transfer(hertz, natural, 0.5)) * (hertz / natural) ** 2

    running, old = speed[0] / 60, speed[1]
    band = running * np.geomspace(1, 100, 400)
    natural = optimize.brentq(lambda f: factor(band, f).max() - 1 - error / 100, 0.1, running)
    sag = 1000 * GRAVITY / sk.Oscillator.from_period(1 / natural).stiffness
    return reading / factor(running, old)[0], natural, sag


def hospital(mass, isolation):
    period, zeta = isolation
    system = sk.Oscillator.from_period(period, damping_ratio=zeta, mass=mass)
    sway, speed = el_centro_history(period, zeta)
    spring, damper = system.stiffness * sway, system.damping * speed
    return [abs(force).max() for force in (spring, damper, spring + damper)]


def samples(record, period, loss):
    velocity = integrate.cumulative_trapezoid(9810 * np.array([0, *record]), dx=0.02, initial=0)

    def shortfall(dt):
        times = np.linspace(0, dt, 201)[:, None] - [0, dt]
        return 100 * (1 - np.cos(2 * np.pi * times / period).max(axis=1).min())

    def crest(before, middle, after, dt, period):
        angles = 2 * np.pi * dt / period * np.array([-1, 0, 1])
        waves = np.column_stack([np.cos(angles), np.sin(angles)])
        return np.linalg.norm(np.linalg.lstsq(waves, [before, middle, after], rcond=None)[0])

    step = optimize.brentq(lambda dt: shortfall(dt) - loss, 1e-5, 0.02)
    return (
        [velocity[-1], integrate.trapezoid(velocity, dx=0.02)],
        shortfall(0.02),
        1000 * step,
        crest,
    )


def boiler(mass, hangers, spectrum, gap):
    length = sp.Symbol("L", positive=True)
    equation = lagrange(
        u(t),
        m * (u(t) + u_g(t)).diff(t) ** 2 / 2,
        k * u(t) ** 2 + m * g * u(t) ** 2 / (2 * length),
        c * u(t).diff(t) ** 2 / 2,
    )

    def hung(tie):
        return sk.Oscillator(mass, 2 * tie + mass * GRAVITY / hangers, damping_ratio=0.1)

    def sway(tie):
        return 1000 * spectrum * min(hung(tie).period, 3) / (2 * np.pi)

    tie = optimize.brentq(lambda tie: sway(tie) - gap, 0, 1e6)
    return equation, sway(0), tie, [tie * sway(tie) / 1000, hung(tie).damping]


def floor(floor, mass, shaker, dancers):
    """The structure from which the readings were simulated."""
    hertz, zeta, _ = floor
    system = sk.Oscillator.from_period(1 / hertz, damping_ratio=zeta, mass=mass)
    needed = optimize.brentq(
        lambda ratio: dancers / (1000 * mass) * abs(transfer(hertz, hertz, ratio)[0]) - 0.25,
        zeta,
        1,
    )
    return hertz, zeta, [system.stiffness / 1000, mass], system.damping * (needed / zeta - 1)


def see_saw(masses, arms, range, error):
    m_1, m_2, a, b, k_t = sp.symbols("m_1 m_2 a b k_t", positive=True)
    theta = sp.Function("theta")(t)
    kinetic = m_1 * (u_g(t) + a * theta).diff(t) ** 2 + m_2 * (u_g(t) - b * theta).diff(t) ** 2
    equation = lagrange(theta, kinetic / 2, k_t * theta**2 / 2, c * (b * theta.diff(t)) ** 2 / 2)

    band = np.linspace(0, range, 200)
    natural = optimize.brentq(
        lambda f: abs(abs(transfer(band, f, 0.65)) - 1).max() - error / 100, range, 3 * range
    )
    kilograms, places = np.array(masses) / 1000, np.array(arms) / [1000, -1000]
    beam = sk.Oscillator.from_period(1 / natural, damping_ratio=0.65, mass=kilograms @ places**2)
    settled = sk.solve(beam, loads.step(GRAVITY * kilograms @ places), [0, 1]).displacement[-1]
    return equation, natural, [beam.stiffness, beam.damping / places[1] ** 2], 1000 * settled


def tower(tests, damping, shaft):
    (empty, full, water), (height, modulus) = tests, shaft
    squares = (2 * np.pi * np.array([empty, full])) ** 2
    mass, stiffness = np.linalg.solve(np.column_stack([-squares, [1, 1]]), squares * [0, water])
    sway = abs(el_centro_history(1 / full, damping)[0]).max()
    shear = stiffness * sway
    return [mass, stiffness], damping, [1000 * sway, shear], shear * height / modulus / 1000


def rudder(linkage, inertia, damping, friction):
    I_0, a, b, M_F = sp.symbols("I_0 a b M_F", positive=True)
    theta = sp.Function("theta")(t)
    rate = theta.diff(t)
    dissipation = c * (b * rate) ** 2 / 2 - M_F * rate
    equation = lagrange(theta, I_0 * rate**2 / 2, k * (a * theta) ** 2 / 2, dissipation)

    spring, spring_arm, damper_arm = linkage
    system = sk.Oscillator(inertia, 1000 * spring * spring_arm**2, damping_ratio=damping)

    def loss(start):
        angle, half_cycle = start / 1000, [0, np.pi / system.omega_d]
        for moment in friction, -friction:
            angle = sk.solve(system, loads.step(moment), half_cycle, u0=angle).displacement[-1]
        return start - 1000 * angle

    starts = np.linspace(10, 80, 4)
    curve = starts, np.array([loss(start) for start in starts])
    return equation, curve, [damping, friction], system.damping / damper_arm**2


def fault(speed, duration, bridge):
    # The total displacement, by Duhamel's integral over the ground's displacement.
    v_g, tau = sp.symbols("v_g tau", positive=True)
    ramp = v_g * (tau - sp.sin(omega_n * tau) / omega_n)
    formula = ramp.subs(tau, t) - ramp.subs(tau, t - t_d) - v_g * t_d

    def sway(period):
        kicks = loads.impulse(-speed) + loads.impulse(speed, at=duration)
        system = sk.Oscillator.from_period(period)
        return sk.solve(system, kicks, [0, duration + period]).peak().value

    spectrum = np.vectorize(lambda period: 2 * np.pi / period * sway(period))
    share = (2 * np.pi / bridge) ** 2 * sway(bridge) / GRAVITY
    return formula, spectrum, [sway(bridge), share], sway(1000)


def cold_oil(frequencies, damping, amplitudes, angle):
    hertz = frequencies[0] * np.array([1, 3])
    gain = transfer(hertz, frequencies[1], damping)
    phasors = amplitudes * np.exp([0, 1j * angle]) / gain
    time = np.linspace(0, 0.1, 3001)
    motion = (np.exp(2j * np.pi * np.outer(time, hertz)) @ phasors).imag
    delays = -1000 * np.angle(gain) / (2 * np.pi * hertz)
    return abs(phasors), delays, (time, motion), motion.max()
