"""Practice for chapter 2, by other routes: Lagrange, the solvers, complex amplitudes, searches.

Each problem's function takes its picks in the order of the notebook, and returns its parts in turn.
"""

from functools import cache
from string import ascii_lowercase

import numpy as np
import sympy as sp
from scipy.integrate import quad, simpson, solve_ivp
from scipy.optimize import brentq, fsolve, minimize_scalar

import sdofkit as sk
from sdofkit import loads, symbols
from sdofkit.symbols import t

GRAVITY, TURN = 9.81, 2 * np.pi
U, THETA, P, GROUND = symbols.u(t), sp.Function("theta")(t), symbols.p(t), symbols.u_g(t)


def answers(picks):
    found = {}
    for number, problem in enumerate(PROBLEMS, 101):
        own = [value for name, value in picks.items() if name.startswith(f"2.{number} ")]
        parts = problem(*np.hstack(own).tolist())
        found |= {f"2.{number}{x}": part for x, part in zip(ascii_lowercase, parts, strict=False)}
    return found


def positive(names):
    return sp.symbols(names, positive=True)


def rate(x):
    return x.diff(t)


def system_of(equation, coordinate, **values):
    """The oscillator in an equation of motion, and its load, with these numbers put in."""
    residual = (equation.lhs - equation.rhs).doit()
    residual = residual.subs({x: values.get(x.name, x) for x in residual.free_symbols})
    state = sp.symbols("a v x", cls=sp.Dummy)
    residual = residual.subs(
        list(zip([rate(rate(coordinate)), rate(coordinate), coordinate], state, strict=True))
    )
    m, c, k = (float(residual.diff(x)) for x in state)
    return sk.Oscillator(m, k, damping=c), -residual.subs(dict.fromkeys(state, 0))


def receptance(system, omega):
    return 1 / (system.stiffness - system.mass * omega**2 + 1j * system.damping * omega)


def transmitted(system, omega):
    return (system.stiffness + 1j * system.damping * omega) * receptance(system, omega)


def lag(amplitude):
    return -np.degrees(np.angle(amplitude))


def history(system, load=None, **start):
    """The displacement in mm, as a function of time."""
    return lambda times: 1000 * sk.solve(system, load, times, **start).displacement


def chiller(weight, span, inertia, mount):
    beam = sk.stiffness.beam(200e9, inertia * 1e-6, span)
    # Each beam, with its two mounts, carries half of the weight.
    sag = 500 * weight / beam + 250 * weight / (1000 * mount)
    return weight / sag, 1000 * sag, np.sqrt(GRAVITY / sag) / TURN


@cache
def mezzanine_equation():
    m, c, E, I, h, alpha = positive("m c E I h alpha")
    k = sk.stiffness.column(E, I, h) + sk.stiffness.column(E, I, h, "fixed-pinned")
    loss = c * (rate(U) * sp.cos(alpha)) ** 2 / 2
    return sk.equation_of_motion(U, m * rate(U) ** 2 / 2, k * U**2 / 2, dissipation=loss, force=P)


def mezzanine(mass, height, bending, damper, slope):
    values = {"m": 1000 * mass, "c": 1000 * damper, "E": 1e6, "I": bending, "h": height}
    system, _ = system_of(mezzanine_equation(), U, alpha=np.radians(slope), **values)
    return mezzanine_equation(), system.period, system.damping_ratio


def crate(weight, stiffness, speed):
    """Measured from the unloaded platform, with the weight as a step load."""
    system = sk.Oscillator.from_weight(weight, stiffness, gravity=386)
    peak = sk.solve(system, loads.step(weight), [0, system.period], v0=speed).peak()
    sag = weight / stiffness
    return -sag, peak.value - sag, stiffness * peak.value, peak.time


def viewing_platform(bare, loaded, ballast, cycles, first, last):
    rows = [[1, -((TURN * f) ** 2)] for f in (bare, loaded)]
    k, m = np.linalg.solve(rows, [0, ballast * (TURN * loaded) ** 2])

    def excess(zeta):
        system = sk.Oscillator(m, k, damping_ratio=zeta)
        return history(system, u0=first / 1000)([cycles * TURN / system.omega_d])[0] - last

    zeta = brentq(excess, 0.001, 0.2)
    return m, k / 1000, zeta, sk.Oscillator(m, k, damping_ratio=zeta).damping


def gun(mass, speed, stroke):
    def recoil(k):
        return sk.solve(sk.Oscillator(mass, k, damping_ratio=1), None, [0, 2], v0=speed)

    k = brentq(lambda k: recoil(k).peak().value - stroke, 5e3, 2e5, rtol=1e-7)
    force = mass * recoil(k).peak("acceleration").value
    return k / 1000, sk.Oscillator(mass, k).critical_damping / 1000, force / 1000


def bell_tower(mass, stiffness, frequency, force, zeta):
    system, omega = sk.Oscillator(1e3 * mass, 1e6 * stiffness, damping_ratio=zeta), TURN * frequency
    sway = 1000 * force * receptance(system, omega)
    return frequency / system.frequency_hz, 1000 * abs(sway), lag(sway), abs(omega**2 * sway)


def loom(natural, frequency, force, stiffness):
    system = sk.Oscillator(stiffness / (TURN * natural) ** 2, stiffness)
    load = loads.harmonic(force, TURN * frequency)
    times = np.linspace(0, 3.5, 7001)
    motion = sk.solve(system, load, times)
    # The energy swells with the envelope, and is zero again after one beat.
    energy = np.hypot(motion.displacement, motion.velocity / system.omega_n)
    beat = brentq(lambda x: np.sin(np.pi * (frequency - natural) * x), 1, 3.5)
    assert np.interp(beat, times, energy) < 0.1 * energy.max()
    waves = [np.sin(TURN * f * times) for f in (natural, frequency)]
    sizes = np.linalg.lstsq(np.transpose(waves), motion.displacement, rcond=None)[0]
    return beat, 1000 * np.abs(sizes).sum(), history(system, load)


def beacon(mass, stiffness, force, duration, zeta):
    system = sk.Oscillator(mass, stiffness, damping_ratio=zeta)
    slam = loads.falling_triangle(force, duration / 1000)
    blow = loads.impulse(quad(slam, 0, duration / 1000)[0])
    motion = sk.solve(system, blow, [0, 1])
    assert abs(sk.solve(system, slam).peak().value / motion.peak().value - 1) < 0.005
    return motion.peak("velocity").value, motion.peak().time, 1000 * motion.peak().value


def bridge_dampers(coefficient, frequency, stroke, cooling):
    times = np.linspace(0, 1 / frequency, 2001)
    velocity = np.gradient(stroke / 1000 * np.sin(TURN * frequency * times), times)
    power = 1000 * coefficient * velocity**2
    count = next(n for n in range(1, 50) if power.mean() / n <= cooling)
    return coefficient * velocity.max(), simpson(power, x=times), count


@cache
def canopy_equation():
    m, k, L, a, alpha, x = positive("m k L a alpha x")
    kinetic = sp.integrate(m / L * (x * rate(THETA)) ** 2 / 2, (x, 0, L))
    potential = k * (a * THETA * sp.sin(alpha)) ** 2 / 2
    return sk.equation_of_motion(
        THETA, kinetic, potential, force=sp.integrate(P / L * x, (x, 0, L))
    )


def canopy(mass, length, arm, slope, frequency):
    """The rod's stretch from the exact geometry, and its stiffness by Rayleigh's balance."""
    anchor, turn = 1j * arm * np.tan(np.radians(slope)), 1e-7
    rod = abs(arm - anchor)
    stretch = abs(arm * np.exp(-1j * turn) - anchor) - rod
    k = quad(lambda x: mass / length * (TURN * frequency * x) ** 2, 0, length)[0]
    k *= (turn / stretch) ** 2
    diameter = brentq(lambda d: sk.stiffness.bar(200e3, np.pi * d**2 / 4, rod) - k, 1, 100)
    return canopy_equation(), k / 1000, diameter


@cache
def balancer_equation():
    m, c, k, I_0, R, b = positive("m c k I_0 R b")
    kinetic = (m * rate(U) ** 2 + I_0 * rate(U / R) ** 2) / 2
    return sk.equation_of_motion(
        U, kinetic, k * (b * U / R) ** 2 / 2, dissipation=c * rate(U) ** 2 / 2
    )


def balancer(mass, inertia, radius, hub, spring, dashpot):
    values = {"m": mass, "I_0": inertia, "R": radius, "b": hub, "k": 1000 * spring, "c": dashpot}
    system, _ = system_of(balancer_equation(), U, **values)
    assert 0.03 * system.stiffness < mass * GRAVITY, "the ropes stay taut"
    rise = sk.solve(system, None, system.period * np.array([0.3, 0.7]), u0=30).peak().value
    return balancer_equation(), system.period, system.damping_ratio, rise


def hopper(mass, stiffness, damping, start):
    system = sk.Oscillator(mass, 1000 * stiffness, damping=1000 * damping)
    motion = history(system, u0=start / 1000)
    roots = sorted(np.roots([mass, system.damping, system.stiffness]), reverse=True)
    wait = brentq(lambda x: motion([x])[0] - start / 100, 0.1, 5)
    return system.damping_ratio, roots, motion, wait


@cache
def blade_formula():
    k, omega_n = symbols.k, symbols.omega_n
    load = loads.from_expression(symbols.p_0 * sp.cos(omega_n * t))
    return sk.derive(sk.Oscillator(k / omega_n**2, k), load).phases[0].formula


def blade(mass, frequency, force, target, zeta):
    system = sk.Oscillator.from_period(1 / frequency, mass=mass)
    crest = 10.25 / frequency
    growth = history(system, loads.harmonic(force, system.omega_n, np.pi / 2))([crest])[0] / crest
    damped = sk.Oscillator(mass, system.stiffness, damping_ratio=zeta)
    gain = abs(receptance(damped, system.omega_n))
    assert force * gain > target
    return blade_formula(), 1000 * target / growth, force * gain, target / gain


def grandstand(natural, zeta, stiffness, force):
    """Read the curve over the range that the plot shows."""
    system = sk.Oscillator(stiffness / (TURN * natural) ** 2, stiffness, damping_ratio=zeta)
    sweep = np.linspace(natural - 0.7, natural + 0.5, 601)
    curve = force * abs(receptance(system, TURN * sweep))
    band, top = sweep[curve > curve.max() / np.sqrt(2)], sweep[curve.argmax()]
    assert sweep[0] < band[0] and band[-1] < sweep[-1]
    read = np.ptp(band) / (2 * top)
    k = force / (2 * read * curve.max())
    return top, read, k, 1000 * k / (TURN * top) ** 2


def cabinet(natural, frequency, zeta, deck):
    system = sk.Oscillator.from_period(1 / natural, damping_ratio=zeta)
    total = deck * transmitted(system, TURN * frequency)
    return abs(total), lag(total), abs(total - deck)


def screen(mass, stiffness, rpm, stroke, radius, zeta):
    system, omega = sk.Oscillator(mass, 1000 * stiffness, damping_ratio=zeta), TURN * rpm / 60
    force = stroke / 1000 / abs(receptance(system, omega))
    unbalance = force / omega**2
    resonant = unbalance * system.omega_n**2 * abs(receptance(system, system.omega_n))
    floor = force * abs(transmitted(system, omega))
    return 500 * unbalance / radius, floor / 1000, 1000 * resonant


def stiffest(m, rpm, allowed, zeta):
    omega = TURN * rpm / 60

    def excess(k):
        spring = complex(k, 2 * zeta * np.sqrt(k * m) * omega)
        return abs(spring / (spring - m * omega**2)) - allowed

    return brentq(excess, 1, m * omega**2 / 2)


def generator(mass, rpm, allowed, zeta):
    limit = stiffest(mass, rpm, allowed, zeta) / 6000
    catalogue = np.array([100, 150, 220, 330, 470, 680, 1000])
    assert np.abs(catalogue / limit - 1).min() > 0.01, "rounding must not change the choice"
    choice = catalogue[catalogue < limit][-1]
    omega_n = sk.Oscillator(mass, 6000 * choice).omega_n
    return limit, choice, 1000 * GRAVITY / omega_n**2, stiffest


def transformer(mass, stiffness, mu, speed):
    system, friction = sk.Oscillator(mass, stiffness), mu * mass * GRAVITY
    first = sk.solve(system, loads.step(-friction), [0, system.period / 4], v0=speed).peak()
    decay = sk.coulomb_decay(system, friction, v0=speed)
    band, rest = 1000 * friction / stiffness, 1000 * decay.rest_position
    assert 0.5 < abs(rest) < band - 0.5, "rounding must not change the side, or the swings"
    return band, 1000 * first.value, rest, decay.stop_time - first.time


def shoelace(u, force):
    return (force[:-1] @ u[1:] - force[1:] @ u[:-1]) / 2


def pad(stiffness, amplitude, energy, force):
    k, amplitude = 1000 * stiffness, amplitude / 1000
    # The powers of frequency and of amplitude in the table's three rows.
    powers = np.log(energy / energy) / np.log(8 / 2), np.log2(4 * energy / energy)
    kind = {(1, 2): "viscous", (0, 1): "friction", (0, 2): "hysteretic"}[powers]
    omega = np.sqrt(k / 500)
    system = sk.Oscillator(500, k, damping=sk.equivalent_damping(energy, omega, amplitude))
    return kind, system.damping_ratio, 1000 * force * abs(receptance(system, omega)), shoelace


@cache
def seat_equation():
    m, c, k_t, L, b = positive("m c k_t L b")
    kinetic, loss = m * rate(U + GROUND) ** 2 / 2, c * rate(b * U / L) ** 2 / 2
    return sk.equation_of_motion(U, kinetic, k_t * (U / L) ** 2 / 2, dissipation=loss)


def seat(mass, length, arm, frequency, zeta):
    def built(diameter, dashpot):
        k_t = sk.stiffness.shaft(80e9, np.pi * (diameter / 1000) ** 4 / 32, 0.6)
        return system_of(seat_equation(), U, m=mass, L=length, b=arm, k_t=k_t, c=dashpot)[0]

    def misses(design):
        system = built(*design)
        return system.frequency_hz - frequency, system.damping_ratio - zeta

    design = fsolve(misses, [18, 1500], xtol=1e-6)
    system = built(*design)
    return seat_equation(), *design, lambda f: abs(transmitted(system, TURN * f))


@cache
def walkway_equation():
    m, m_1, c, k, L, x = positive("m m_1 c k L x")
    left, right = U * x / L, U * (2 - x / L)
    kinetic = m_1 * rate(U) ** 2 / 2
    for shape, ends in (left, (0, L)), (right, (L, 5 * L / 2)):
        kinetic += sp.integrate(sp.expand(m / L * rate(shape) ** 2 / 2), (x, *ends))
    loss, force = c * rate(right.subs(x, 5 * L / 2)) ** 2 / 2, P * left.subs(x, L / 2) / U
    return sk.equation_of_motion(U, kinetic, k * U**2 / 2, dissipation=loss, force=force)


def walkway(span, pontoon, buoyancy, dashpot, force):
    values = {"m": span, "m_1": pontoon, "k": 1000 * buoyancy, "c": 1000 * dashpot}
    system, load = system_of(walkway_equation(), U, **values)
    size = 1e6 * float(load.subs(P, force))
    best = minimize_scalar(lambda f: -size * abs(receptance(system, TURN * f)), bounds=(0.1, 2))
    return walkway_equation(), system.frequency_hz, system.damping_ratio, best.x, -best.fun


@cache
def motor_equation():
    m, m_1, m_e, e, omega, c, k, L, a = positive("m m_1 m_e e omega c k L a")
    shaft, end = a * THETA, L * THETA
    kinetic = (m - m_e) * rate(shaft) ** 2 + m_e * rate(shaft + e * sp.sin(omega * t)) ** 2
    kinetic += m_1 * rate(end / 2) ** 2 + m_1 * L**2 / 12 * rate(THETA) ** 2
    loss = c * rate(end) ** 2 / 2
    return sk.equation_of_motion(THETA, kinetic / 2, k * end**2 / 2, dissipation=loss)


def motor(mass, bed, length, arm, spring, dashpot, rpm, unbalance):
    omega = TURN * rpm / 60
    values = {"m": mass, "m_1": bed, "L": length, "a": arm, "k": 1000 * spring, "c": dashpot}
    system, load = system_of(motor_equation(), THETA, m_e=unbalance, e=1, omega=omega, **values)
    end = length * float(load.subs(t, TURN / 4 / omega)) * receptance(system, omega)
    force = abs(end * complex(1000 * spring, dashpot * omega))
    return motor_equation(), 60 * system.frequency_hz, 1000 * abs(end), force


@cache
def silo_equation():
    m, I_G, h, b, c, k, g = positive("m I_G h b c k g")
    kinetic = (m * rate(GROUND + h * THETA) ** 2 + I_G * rate(THETA) ** 2) / 2
    potential = sum(k * (x * THETA) ** 2 / 2 for x in (-b, b)) + m * g * h * (1 - THETA**2 / 2)
    loss = sum(c * rate(x * THETA) ** 2 / 2 for x in (-b, b))
    return sk.equation_of_motion(THETA, kinetic, potential, dissipation=loss)


def silo(mass, inertia, height, arm, spring, dashpot, shaking, frequency):
    values = {"m": mass, "I_G": inertia, "h": height, "b": arm, "c": dashpot, "g": GRAVITY}
    system, load = system_of(silo_equation(), THETA, k=1000 * spring, **values)
    stiffer, _ = system_of(silo_equation(), THETA, k=1000 * (spring + 1), **values)
    least = spring - system.stiffness / (stiffer.stiffness - system.stiffness)
    tilt = float(load.subs(rate(rate(GROUND)), shaking)) * receptance(system, TURN * frequency)
    return silo_equation(), least, system.period, 1000 * height * abs(tilt)


@cache
def chimney_formula():
    """By the equivalent dashpot, where the model answer balances energies."""
    size, F, c, omega_n, p_0 = positive("U F c omega_n p_0")
    equivalent = 4 * F / (sp.pi * omega_n * size)
    return sp.solve(size * (c + equivalent) * omega_n - p_0, size)[0]


def chimney(mass, frequency, force, zeta, limit):
    system = sk.Oscillator.from_period(1 / frequency, mass=1000 * mass, damping_ratio=zeta)
    omega = system.omega_n

    def equivalent(friction, mm):
        added = sk.equivalent_damping(4 * friction * mm / 1000, omega, mm / 1000)
        return sk.Oscillator(system.mass, system.stiffness, damping=system.damping + added)

    def excess(mm, friction, force):
        return 1000 * force * abs(receptance(equivalent(friction, mm), omega)) - mm

    friction = brentq(lambda x: excess(limit, x, force), 1, force)
    stormy = brentq(excess, 1, 1000, args=(friction, 1.25 * force))
    bare, whole = 1000 * force * abs(receptance(system, omega)), equivalent(friction, limit)
    return bare, chimney_formula(), friction, whole.damping_ratio, stormy


@cache
def sign_formula():
    k, load = symbols.k, loads.from_expression(symbols.p_0 * (t / symbols.t_r) ** 2)
    return sk.derive(sk.Oscillator(k / symbols.omega_n**2, k), load).phases[0].formula


def road_sign(mass, stiffness, force, rise, start, speed):
    system = sk.Oscillator(mass / 1000, stiffness)
    load = loads.from_expression(force * (t / rise) ** 2)
    swaying = history(system, load, u0=start / 1000, v0=speed / 1000)
    return sign_formula(), history(system, load)([rise])[0], swaying


def integrated(times, m, k, zeta, p_0, omega):
    def slope(time, state):
        u, v = state
        return v, (p_0 * np.sin(omega * time) - 2 * zeta * np.sqrt(k * m) * v - k * u) / m

    return solve_ivp(slope, (0, times[-1]), [0, 0], "DOP853", times, rtol=1e-9, atol=1e-12).y[0]


def pump(mass, stiffness, omega, zeta, force):
    """The four constants, fitted to the solver's history."""
    system = sk.Oscillator(mass, stiffness, damping_ratio=zeta)
    times = np.linspace(0, 3, 301)
    motion = sk.solve(system, loads.harmonic(1000 * force, omega), times)
    free = np.exp((1j * system.omega_d - zeta * system.omega_n) * times)
    shapes = np.transpose([free.real, free.imag, np.sin(omega * times), np.cos(omega * times)])
    A, B, C, D = np.linalg.lstsq(shapes, motion.displacement, rcond=None)[0]
    assert motion.peak().time < 1
    return [C, D], [A, B], integrated, motion.peak().value


def sliding_amplitude(system, force, omega, friction):
    """Of the stroke from rest that ends at rest, as far the other way, half a cycle later."""

    def stroke(phase):
        load = loads.harmonic(force, omega, phase) + loads.step(friction)
        return sk.solve(system, load, [np.pi / omega])

    # A start at u adds a free vibration, which has turned through this angle by the end.
    angle = np.pi * system.omega_n / omega

    def start(motion):
        return -motion.displacement[0] / (1 + np.cos(angle))

    def last_velocity(phase):
        motion = stroke(phase)
        return motion.velocity[0] - start(motion) * system.omega_n * np.sin(angle)

    return start(stroke(brentq(last_velocity, np.pi, 1.5 * np.pi, xtol=1e-4)))


def museum(mass, period, ground_period, shaking, zeta, mu):
    rubber = sk.Oscillator.from_period(period, damping_ratio=zeta, mass=mass)
    omega = TURN / ground_period
    force, friction = mass * shaking * GRAVITY, mu * mass * GRAVITY

    def excess(size, force, omega):
        dashpot = sk.equivalent_damping(4 * friction * size, omega, size)
        sliding = sk.Oscillator(mass, rubber.stiffness, damping=dashpot)
        return force * abs(receptance(sliding, omega)) - size

    travel = brentq(excess, 1e-4, 1, args=(force, omega))
    exact = sliding_amplitude(sk.Oscillator(mass, rubber.stiffness), force, omega, friction)
    assert 0.9 < exact / travel < 1, "the model answer says: a little less"
    runaway = brentq(lambda x: excess(1.0, x, rubber.omega_n), 0, force) / (mass * GRAVITY)
    felt, stretch = shaking * transmitted(rubber, omega), force * receptance(rubber, omega)
    return rubber.stiffness / 1000, abs(felt), 1000 * abs(stretch), 1000 * travel, runaway


def jetty(mass, period, zeta, blow, *forces):
    """By convolution with the record, as the table rounds it."""
    root = TURN / period * complex(-zeta, np.sqrt(1 - zeta**2))
    record = np.round(1000 * blow / (mass * root.imag) * np.exp(root * np.arange(7) / 10).imag, 2)
    trains = [0, 0, 0, 1], [blow, 0, 0, 0, -blow / 2], np.array([0, *forces]) / 10
    return [np.convolve(record / blow, train)[6] for train in trains]


@cache
def rack_stiffness(pinned):
    """By the slope-deflection energy of each member, least over the turns of feet and joints."""
    E, I, L, kappa = positive("E I L kappa")
    foot, joint = sp.symbols("foot joint")

    def bending(near, far):
        return 2 * E * I / L * (near**2 + near * far + far**2)

    energy = 2 * bending(foot - 1 / L, joint - 1 / L) + kappa * bending(joint, joint)
    turns = sp.solve([energy.diff(foot) if pinned else foot, energy.diff(joint)], [foot, joint])
    return sp.factor(2 * energy.subs(turns))


def pipe_rack(mass, height, span, column, girder):
    sizes = 200e9, column * 1e-6, height, girder * height / (column * span)
    values = dict(zip(positive("E I L kappa"), sizes, strict=True))
    frames = (
        sk.Oscillator(1000 * mass, float(rack_stiffness(x).subs(values))) for x in (True, False)
    )
    return rack_stiffness(True), *(frame.frequency_hz for frame in frames)


@cache
def ball_equation():
    """By Newton, with the friction at the contact, where the model answer uses energies."""
    m, g, I_G, R, b = positive("m g I_G R b")
    along = (R - b) * rate(rate(THETA))
    friction = I_G * along / b**2
    return sp.Eq(m * along, -m * g * THETA - friction)


def ball(frequency, radius, release):
    def rolling(dish):
        values = {"m": 1, "g": GRAVITY, "I_G": 0.4 * radius**2, "R": dish, "b": radius}
        return system_of(ball_equation(), THETA, **values)[0]

    dish = brentq(lambda x: rolling(x).frequency_hz - frequency, radius + 0.2, 3, rtol=1e-7)
    swing = sk.solve(rolling(dish), u0=np.radians(release))
    speed = (dish - radius) * swing.peak("velocity").value
    drop = (dish - radius) * (1 - np.cos(np.radians(release)))
    assert abs(speed / np.sqrt(2 * GRAVITY * drop / 1.4) - 1) < 0.002, "the angle is small enough"
    return ball_equation(), dish, speed


PROBLEMS = [
    *(chiller, mezzanine, crate, viewing_platform, gun, bell_tower, loom, beacon, bridge_dampers),
    *(canopy, balancer, hopper, blade, grandstand, cabinet, screen, generator, transformer, pad),
    *(seat, walkway, motor, silo, chimney, road_sign, pump, museum, jetty, pipe_rack, ball),
]
