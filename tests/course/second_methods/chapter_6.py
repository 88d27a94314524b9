"""The answers of practice set 6, by routes other than those of its model answers."""

import numpy as np
import sympy as sp
from course.second_methods.chapter_5 import GRAVITY, lagrange
from scipy import integrate, linalg, optimize

import sdofkit as sk
from sdofkit import loads
from sdofkit.symbols import c, k, m, t, u

ALONG = np.linspace(0, 1, 4001)


def answers(picks):
    problems = press, pipe, buffers, site, buildings, chute, gantry, wall, brace, one_step
    problems += cam, gym, turbine, gate, pier
    found = {}
    for number, problem in enumerate(problems, 101):
        label = f"6.{number}"
        data = {name.split()[1]: x for name, x in picks.items() if name.startswith(label)}
        found |= {label + part: x for part, x in zip("abcdef", problem(**data), strict=False)}
    return found


def over_length(values):
    return integrate.simpson(values, x=ALONG)


def harmonics(one_period):
    """The mean, then a_j - i b_j, of values at ALONG."""
    waves = np.exp(-2j * np.pi * np.outer(range(6), ALONG))
    return over_length(one_period * waves) * [1, 2, 2, 2, 2, 2]


def design_sway(period, plateaus):
    omega = 2 * np.pi / period
    return min(plateaus[0] * GRAVITY / omega**2, plateaus[1] / omega, plateaus[2])


def press(speeds, force, stiffness, damping):
    period = 60 / speeds[0]
    mass = stiffness / (2 * np.pi * speeds[1]) ** 2
    floor = sk.Oscillator(mass, stiffness, damping_ratio=damping)
    half_push = loads.rectangular(force, period / 10)
    load = loads.periodic(half_push + half_push.delayed(0.9 * period), period)
    times = (ALONG - 0.5) / 5
    pushed = force / 5 * over_length(np.exp(-2j * np.pi * np.outer(range(6), times)))
    pushed[1:] *= 2
    moved = harmonics(sk.steady_response(floor, load, period * ALONG).displacement)
    j = 1 + np.argmax(abs(moved[1:]))
    gain = stiffness * moved[j] / pushed[j]
    return pushed[:4].real, j, [gain.real, gain.imag], abs(moved[j])


def pipe(pipe, valve):
    length, per_length, bending = pipe

    def lowest(shapes):
        curvatures = np.gradient(
            np.gradient(shapes, ALONG, axis=1, edge_order=2), ALONG, axis=1, edge_order=2
        )
        at_valve = shapes[:, len(ALONG) // 4]
        mass = per_length * length * over_length(shapes[:, None] * shapes)
        stiffness = 1e6 * bending / length**3 * over_length(curvatures[:, None] * curvatures)
        squares = linalg.eigvalsh(stiffness, mass + valve * np.outer(at_valve, at_valve))
        return np.sqrt(squares[0]) / (2 * np.pi)

    sines = np.sin(np.pi * np.outer(range(1, 6), ALONG))
    estimates = lowest(np.array([ALONG * (1 - ALONG)])), lowest(sines[:1])
    return *estimates, ["below", "between", "above"][sum(lowest(sines) > x for x in estimates)]


def buffers(mass, speed, buffer):
    stop = sk.Oscillator(mass, 1000 * buffer[0], yield_force=buffer[1])
    crash = sk.solve(stop, times=[0, 1.5], v0=speed)
    peak = crash.peak()
    after = sk.solve(stop, times=[peak.time, peak.time + stop.period / 4], v0=speed)
    return 1000 * peak.value, [crash.ductility, 1000 * after.displacement[-1]], -after.velocity[-1]


def site(ground, damping, period):
    factors = [
        np.polyval(x, np.log(damping)) for x in [(-0.68, 3.21), (-0.41, 2.31), (-0.27, 1.82)]
    ]
    plateaus = np.multiply(factors, ground)

    def corner(start, end):
        def below_plateau(period):
            return 2 * np.pi / period * design_sway(period, plateaus) - (1 - 1e-9) * plateaus[1]

        return optimize.brentq(below_plateau, start, end)

    curve = np.vectorize(lambda x: design_sway(x, plateaus) * (2 * np.pi / x) ** 2 / GRAVITY)
    return (
        plateaus,
        [corner(0.125, 1.5), corner(1.5, 10)],
        curve,
        1000 * design_sway(period, plateaus),
    )


def buildings(plateau, school, hangar):
    plateaus = plateau, plateau * GRAVITY * 0.6 / (2 * np.pi), np.inf
    stiff, soft = (
        sk.Oscillator.from_period(x, yield_force=GRAVITY * y) for x, y in (school, hangar)
    )
    # Equal energy is what one kick gives, if it would swing the elastic building by D.
    kicked = sk.solve(stiff, times=[0, 1], v0=stiff.omega_n * design_sway(stiff.period, plateaus))
    sway = design_sway(soft.period, plateaus)
    return [kicked.ductility, 1000 * kicked.peak().value], [
        sway / soft.yield_displacement,
        1000 * sway,
    ]


def chute(masses, spring, dashpot, load):
    m_1, m_2, m_s, L = sp.symbols("m_1 m_2 m_s L", positive=True)
    q, speed = sp.Function("q")(t), u(t).diff(t)
    flap, lever = speed / (2 * L), speed / (4 * L)  # angular velocities
    kinetic = (2 * L) ** 2 / 3 * (m_1 * flap**2 + m_2 * lever**2) / 2 + m_s * speed**2 / 6
    work = (q * L) * (4 * L / 3) * u(t) / (2 * L)  # the resultant, its arm and the angle
    equation = lagrange(u(t), kinetic, k * u(t) ** 2 / 2 - work, c * (L * lever) ** 2 / 2)

    names = m_1, m_2, m_s, k, c, L, q
    sizes = dict(zip(names, [*masses, 1000 * spring, 1000 * dashpot, *load], strict=True))
    terms = speed.diff(t), speed, q
    mass, damping, pull = (float(equation.lhs.coeff(x).subs(sizes)) for x in terms)
    ratio = damping / (2 * np.sqrt(1000 * spring * mass))
    system = sk.Oscillator(mass, 1000 * spring, damping_ratio=ratio)
    drop = sk.solve(system, loads.step(-pull * load[1]), [0, 1]).peak().value
    return equation, [system.frequency_hz, ratio], 1000 * drop


def gantry(gantry, step, stiffness, line):
    hertz, zeta = gantry
    system = sk.Oscillator(stiffness / (2 * np.pi * hertz) ** 2, stiffness, damping_ratio=zeta)
    spacing = np.fft.rfftfreq(512, step)[1]
    matrix = np.array([[0, system.mass], [-stiffness, -system.damping]]) / system.mass

    def left(count):
        return abs(linalg.eigvals(linalg.expm(matrix * (count * step - 1)))[0])

    enough = next(2**power for power in range(9, 20) if left(2**power) < 0.01)
    force = [0, complex(*line) / system.mass]
    moved = linalg.solve(8j * np.pi * spacing * np.eye(2) - matrix, force)[0]
    return [1 / spacing, spacing], left(512), enough, [moved.real, moved.imag]


def wall(panel, pressure, impulse, ductility):
    mass, stiffness = panel[0], 1000 * panel[1]
    accidents = loads.step(pressure), loads.impulse(impulse)

    def response(load, strength):
        return sk.solve(sk.Oscillator(mass, stiffness, yield_force=strength), load, [0, 0.5])

    def least(load, weakest):
        return optimize.brentq(
            lambda x: response(load, x).ductility - ductility, weakest, 500, xtol=1e-4
        )

    strengths = least(accidents[0], 1.05 * pressure), least(accidents[1], 30)
    sets = [response(load, max(strengths)).plastic_offset[-1] for load in accidents]
    elastic = [response(load, None).peak("spring_force").value for load in accidents]
    return *strengths, 1000 * max(sets), max(elastic)


def through_small_steps(path, k, f_y):
    """The forces along a path, and the work done less the energy stored."""
    offset = start = work = 0
    forces = []
    for end in path:
        places = np.linspace(start, end, 2001)
        offsets = np.clip(offset, places - f_y / k, places + f_y / k)
        work += integrate.trapezoid(k * (places - offsets), places)
        start, offset = end, offsets[-1]
        forces.append(k * (end - offset))
    return forces, work - forces[-1] ** 2 / (2 * k)


def brace(brace, path):
    forces, spent = through_small_steps(path, *brace)
    offset = path[-1] - forces[-1] / brace[0]
    return forces, offset, spent / 1000, lambda *data: through_small_steps(*data)[1]


def one_step(frame, displacements, velocity, forces):
    (mass, damping, stiffness), (start, limit) = frame, np.array(displacements) / 1000
    first = (forces[0] - damping * velocity - stiffness * start) / mass

    def end(last):
        mean = (first + last) / 2
        return start + velocity * 0.04 + mean * 0.04**2 / 2, velocity + mean * 0.04

    def unbalanced(last, limit):
        place, speed = end(last)
        return forces[1] - mass * last - damping * speed - stiffness * min(place, limit)

    elastic, true = (optimize.brentq(unbalanced, -100, 100, args=(x,)) for x in (np.inf, limit))
    return (
        first,
        1000 * end(elastic)[0],
        unbalanced(elastic, limit),
        np.multiply(end(true), [1000, 1]),
    )


def cam(drive, dashpot, lift):
    k_1, k_2 = sp.symbols("k_1 k_2", positive=True)
    potential = (k_1 * (sp.Function("s")(t) - u(t)) ** 2 + k_2 * u(t) ** 2) / 2
    equation = lagrange(u(t), m * u(t).diff(t) ** 2 / 2, potential, c * u(t).diff(t) ** 2 / 2)

    mass, driving, returning, rpm = drive
    stiffness, period = 1000 * (driving + returning), 60 / rpm
    knife = sk.Oscillator(mass, stiffness, damping_ratio=dashpot / (2 * np.sqrt(stiffness * mass)))
    load = loads.periodic(loads.triangle(1000 * driving * lift, period), period)
    motion = sk.steady_response(knife, load, period * ALONG).displacement
    series = harmonics(lift * (1 - abs(2 * ALONG - 1))).real
    sizes = abs(harmonics(motion)[[1, 3]])
    undamped = sk.steady_response(sk.Oscillator(mass, stiffness), load).displacement[0]
    return equation, series[[0, 1, 3]], sizes, (period * ALONG, motion), np.ptp(motion), undamped


def gym(floor, jumpers, damping):
    mbar, EI, L = sp.symbols("mbar EI L", positive=True)
    q, speed = sp.Function("q")(t), u(t).diff(t)
    shape = np.sin(np.pi * ALONG)
    squared = over_length(shape**2)
    loaded = integrate.quad(lambda s: np.sin(np.pi * s), 0.25, 0.75)[0]
    at_dampers = np.sum(np.sin(np.pi * np.array([1, 2]) / 3) ** 2)
    bending = EI * (np.pi / L) ** 4 * L * squared
    potential = (bending + k) * u(t) ** 2 / 2 - loaded * L * q * u(t)
    kinetic = mbar * L * squared * speed**2 / 2
    equation = lagrange(u(t), kinetic, potential, at_dampers * c * speed**2 / 2)

    length, per_length, rigidity, hanger = floor
    stiffness = 1e6 * (float(bending.subs({EI: rigidity, L: length})) + hanger)
    bare = sk.Oscillator(per_length * length * squared, stiffness, damping_ratio=damping)
    (j,) = (j for j in (1, 2, 3) if 2 <= bare.frequency_hz / j <= 2.8)
    force = loaded * length * jumpers * [1.6, 0.9, 0.25][j - 1]

    def acceleration(damper):
        ratio = damping + 1000 * damper * at_dampers / bare.critical_damping
        system = sk.Oscillator(bare.mass, stiffness, damping_ratio=ratio)
        return (
            sk.steady_response(system, loads.harmonic(force, bare.omega_n))
            .peak("acceleration")
            .value
        )

    damper = optimize.brentq(lambda x: 1 / acceleration(x) - 1 / 0.8, 0, 300, xtol=1e-4)
    return equation, [bare.frequency_hz, bare.frequency_hz / j], acceleration(0), damper


def turbine(tower, nacelle, ground):
    """As a stack of 2,000 lumps, and the nacelle."""
    length, per_length, rigidity = tower
    middles = ALONG[1::2]
    heights = np.append(middles, 1)
    lumps = np.append(per_length * (1 - middles / 2) * length / len(middles), nacelle)
    shape = heights**2
    mass = lumps @ shape**2
    stiffness = np.mean(1e6 * rigidity * (1 - 0.75 * middles)) * (2 / length**2) ** 2 * length
    system, participation = sk.Oscillator(mass, stiffness), lumps @ shape / mass
    sway = participation * design_sway(system.period, np.multiply(ground, [2.74, 2.03, 1.63]))
    forces = lumps * system.omega_n**2 * sway * shape
    base = [forces.sum(), forces @ heights * length / 1000]
    return [mass, stiffness], system.period, participation, 1000 * sway, base


def gate(gate, force, duration):
    system = sk.Oscillator(gate[0], gate[1], yield_force=gate[2])
    surge, time = loads.rectangular(force, duration), np.linspace(0, 0.6, 601)
    whole = sk.solve(system, surge, time)
    marks = sk.solve(system, surge, [whole.yield_times[0], duration])
    peak = sk.solve(system, surge, [0, 0.35]).peak()
    return (
        [whole.yield_times[0], marks.velocity[0]],
        [1000 * marks.displacement[1], marks.velocity[1]],
        [1000 * peak.value, peak.time],
        [whole.ductility, 1000 * whole.plastic_offset[-1]],
        (time, 1000 * whole.displacement),
    )


def strength_for_el_centro(omega, ductility):
    """Over the weight, by plain explicit steps for many strengths at once."""
    record, dt = sk.el_centro(), 0.005
    strengths = GRAVITY * np.geomspace(0.03, 0.4, 150)
    sway, speed, force, peak = np.zeros((4, len(strengths)))
    for ground in np.interp(np.arange(0, record.time[-1], dt), record.time, record.values):
        speed -= dt * (GRAVITY * ground + 0.1 * omega * speed + force)
        sway += dt * speed
        force = np.minimum(np.maximum(force + omega**2 * dt * speed, -strengths), strengths)
        peak = np.maximum(peak, abs(sway))
    return strengths[peak * omega**2 / strengths >= ductility].max() / GRAVITY


def pier(deck, column, earthquake):
    (height, diameter), (ductility, velocity) = column, earthquake

    def built(thickness):
        second_moment = np.pi * diameter**3 * thickness / 8
        strength = 350e6 * second_moment / (diameter / 2) / height
        return sk.Oscillator(1000 * deck, 600e9 * second_moment / height**3, yield_force=strength)

    def demand(thickness):
        return velocity / built(thickness).omega_n / built(thickness).yield_displacement

    thickness = optimize.brentq(lambda x: demand(x) - ductility, 1e-3, 0.1)
    system = built(thickness)
    share = system.yield_force / (system.mass * GRAVITY)
    asked = strength_for_el_centro(system.omega_n, ductility)
    return 1000 * system.yield_displacement, system.period, 1000 * thickness, share, asked
