"""What the package gives for Assignment 3.

The count is generous: it takes in whatever is a line of arithmetic away from an output. The two
plots, which a person marks, are counted in course/test_assignment_3.py.
"""

import math

import numpy as np

import sdofkit as sk
from sdofkit import loads
from sdofkit.symbols import c, k, t, u_g

MODULUS, GRAVITY = 30e6, 386


def answers(picks):
    # `derive` shows this force for a given displacement of the support.
    found = {"P4.20a": k * u_g(t) + c * u_g(t).diff(t)}
    found |= {"P4.14-one-step": one_step, "P4.14-march": march}
    for problems in block, tower, moved_frame, panel, water_tower, shed, machine:
        found |= problems(picks)
    return found


def one_step(mass, stiffness, zeta, dt, u, v, p_start, p_end):
    system = sk.Oscillator(mass, stiffness, damping_ratio=zeta)
    response = sk.solve(system, loads.polyline([0, dt], [p_start, p_end]), [dt], u0=u, v0=v)
    return response.displacement[0], response.velocity[0]


def march(mass, stiffness, zeta, times, p_start, p_end):
    load = loads.polyline(np.repeat(times, 2)[1:-1], np.column_stack([p_start, p_end]).ravel())
    response = sk.solve(sk.Oscillator(mass, stiffness, damping_ratio=zeta), load, times)
    return response.displacement, response.velocity


def weighing(pounds, stiffness, ratio=0):
    return sk.Oscillator.from_weight(pounds, stiffness, gravity=GRAVITY, damping_ratio=ratio)


def shaking(times, in_g):
    return loads.ground_acceleration(GRAVITY * loads.polyline(times, in_g))


def block(picks):
    (mass, stiffness, corners), force = picks["block"], picks["trapezoid"]
    load, rows = loads.polyline([0, *corners], [0, force, force, 0]), sk.time_grid(0.5, 0.05)
    bare, damped = (
        sk.solve(sk.Oscillator(mass, stiffness, damping_ratio=ratio), load, rows)
        for ratio in (0, picks["block damping"])
    )
    peak, damped_peak = bare.peak().value, damped.peak().value
    return {
        "P4.14a": bare.displacement,
        "P4.14b": abs(bare.displacement).max(),
        "P4.14c": peak,
        "P4.15a": damped_peak,
        "P4.15b": 100 * (peak - damped_peak) / (peak - force / stiffness),
    }


def tower(picks):
    weight, stiffness = 1000 * picks["tower weight"], 1000 * picks["tower stiffness"]
    load = shaking([0, *picks["shaking times"], 1], picks["shaking"])
    damped = weighing(weight, stiffness, picks["tower damping"])
    response = sk.solve(damped, load, [0, 1, 3])
    u, v, peak = response.displacement[1], response.velocity[1], response.peak()
    return {
        "P4.16a": -weight * np.array(picks["shaking"]),
        "P4.16b": sk.solve(weighing(weight, stiffness), load, [1]).displacement[0],
        "P4.17a": u,
        "P4.17b": v,
        "P4.17c": (damped.mass * v**2 + stiffness * u**2) / 2,
        "P4.18a": peak.value,
        "P4.18b": peak.time,
        "P4.18c": response.peak("spring_force").value / weight,
    }


def moved_frame(picks):
    kip, feet, inertia, rise = picks["moved frame"]
    stiffness = 2 * sk.stiffness.column(MODULUS, inertia, 12 * feet)
    load = loads.ground_displacement(loads.triangle(picks["stroke"], 2 * rise))
    bare, damped = (
        sk.solve(weighing(1000 * kip, stiffness, ratio), load, [0, 1])
        for ratio in (0, picks["frame damping"])
    )
    return {
        "P4.19a": stiffness,
        "P4.19b": bare.peak("absolute_displacement").value,
        "P4.19c": bare.peak().value,
        "P4.20b": damped.peak("absolute_displacement").value,
    }


def panel(picks):
    push, pull = picks["push and pull"]
    system = sk.Oscillator(*picks["panel"], damping_ratio=picks["panel damping"])
    load = loads.polyline([0, 0.05, 0.15, 0.2], [0, push, -pull, 0])
    response = sk.solve(system, load, sk.time_grid(0.6, 0.002))
    at_peak = sk.solve(system, load, [response.peak().time]).displacement[0]
    side = "positive" if at_peak > 0 else "negative"
    return {"P4.21a": response, "P4.21b": abs(at_peak), "P4.21c": side}


def water_tower(picks):
    weight, stiffness = 1000 * picks["tank weight"], 1000 * picks["tank stiffness"]
    bare, damped = weighing(weight, stiffness), weighing(weight, stiffness, picks["tank damping"])
    size, duration = picks["jolt"], picks["jolt duration"]
    jolt = shaking([0, duration / 2, duration], [0, size, 0])
    jolted, cushioned = sk.solve(bare, jolt, [0, 1]), sk.solve(damped, jolt, [0, 1])
    kick = loads.impulse(weight * size * duration / 2)
    level, half = picks["reversal"], picks["reversal time"]
    reversal = shaking([0, half, half, 2 * half], [level, level, -level, -level])
    shifted = sk.solve(bare, reversal, [0, 2 * half, 1])
    return {
        "P4.22a": jolted.peak().value,
        "P4.22b": jolted.peak("spring_force").value,
        "P4.22c": sk.solve(bare, kick, [0, 1]).peak().value,
        "P4.23a": cushioned.peak().value,
        "P4.23b": cushioned.peak("spring_force").value,
        "P4.23c": damped.mass * cushioned.peak("absolute_acceleration").value,
        "P4.24a": shifted.displacement[1],
        "P4.24b": shifted.velocity[1],
        "P4.24c": shifted.peak().value,
        "P4.24d": shifted.absolute_displacement[2] - shifted.displacement[2],
    }


def shed(picks):
    (inertia, section_modulus), height = picks["shed section"], 12 * picks["shed height"]
    stiffness = 2 * sk.stiffness.column(MODULUS, inertia, height)
    system = weighing(1000 * picks["shed weight"], stiffness, picks["shed damping"])
    size, frequency = GRAVITY * picks["train"], math.tau * picks["train frequency"]
    sine, rows = loads.harmonic(size, frequency), sk.time_grid(1, 0.01)
    train, chords = map(loads.ground_acceleration, (sine, loads.sampled(sine(rows), 0.01)))
    steady = sk.steady_response(system, train)
    moment = 6 * MODULUS * inertia * steady.peak().value / height**2
    shear = system.mass * steady.peak("absolute_acceleration").value / 2
    return {
        "P4.25a": size / frequency**2,
        "P4.25b": steady.peak().value,
        "P4.25c": abs(sk.solve(system, chords, rows).displacement).max(),
        "P4.25d": sk.solve(system, train, [0, 1]).peak().value,
        "P4.26a": moment / section_modulus,
        "P4.26b": shear * height / 2 / section_modulus,
    }


def machine(picks):
    (feet, width, depth), (weight, force) = picks["beam"], picks["machine and blow"]
    span, inertia = 12 * feet, width * depth**3 / 12
    beam = sk.stiffness.beam(MODULUS, inertia, span)
    system = weighing(weight, sk.stiffness.series(beam, 1000 * picks["springs"]))
    blow, times = loads.triangle(force, picks["blow duration"]), np.linspace(0, 0.5, 10_001)
    sag, per_pound = weight / system.stiffness, span / 4 * depth / 2 / inertia
    alone = sk.solve(system, blow, times)
    whole, doubled = (
        sk.solve(system, size * blow + loads.step(weight), times, u0=sag).spring_force
        for size in (1, 2)
    )
    added = alone.peak("spring_force").value
    return {
        "P4.27a": system.stiffness,
        "P4.27b": alone.peak().value,
        "P4.27c": added / beam,
        "P4.28a": added,
        "P4.28b": added * per_pound,
        "P4.28c": whole.max(),
        "P4.28d": whole.max() * per_pound,
        "P4.28e": -doubled.min() * per_pound,
        "P4.28f": whole.min() * per_pound,
    }
