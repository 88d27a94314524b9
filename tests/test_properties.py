"""Laws that hold for any system and load."""

import numpy as np
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import simpson

import sdofkit as sk
from sdofkit import loads
from sdofkit.numeric.engine.state_space import QUANTITIES
from sdofkit.symbols import t

sizes = st.integers(2, 60).map(lambda n: n / 10)
signed = st.integers(-30, 30).map(lambda n: n / 10)
ratios = st.sampled_from([0, 0, 0.02, 0.3, 0.9, 1, 1.4, 600 * sk.units.percent])
systems = st.builds(sk.Oscillator, sizes, sizes.map(lambda k: 8 * k), damping_ratio=ratios)
pulses = [loads.rectangular, loads.rising_triangle, loads.falling_triangle, loads.triangle]
smooth_shapes = st.one_of(
    st.builds(loads.step, signed),
    st.builds(loads.ramp, signed),
    st.builds(loads.harmonic, signed, sizes, signed),
    st.builds(loads.friedlander, signed, sizes, signed),
    *(st.builds(x, signed, sizes) for x in [*pulses, loads.half_sine, loads.step_with_rise]),
    st.builds(loads.sampled, st.lists(signed, min_size=2, max_size=4), sizes),
    st.builds(
        lambda a, w: loads.from_expression(t**2 * sp.exp(-a * t) * sp.cos(w * t)), sizes, sizes
    ),
)
shapes = smooth_shapes | st.builds(loads.impulse, signed, st.just(0) | sizes)
placed = st.builds(
    lambda load, delay: load.delayed(delay),
    st.one_of(
        shapes,
        shapes.map(loads.ground_acceleration),
        smooth_shapes.map(loads.ground_displacement),
    ),
    st.just(0) | sizes,
)
any_loads = st.lists(placed, min_size=1, max_size=2).map(sum)
TIMES = np.linspace(0.013, 12.371, 14)


def close(actual, expected):
    return actual == approx(expected, rel=0, abs=1e-9 * np.abs(expected).max() + 1e-13)


@given(systems, any_loads, signed, signed)
def test_derive_equals_solve(system, load, u0, v0):
    derivation = sk.derive(system, load, u0=u0, v0=v0)
    times = [sp.Rational(x) for x in TIMES[::2]]
    derived = [float(derivation.displacement.xreplace({t: x}).evalf(25)) for x in times]
    assert close(sk.solve(system, load, TIMES[::2], u0=u0, v0=v0).displacement, derived)
    assert derivation.verify()
    assert "nan" not in derivation._repr_markdown_().replace("resonance", "")


@given(systems, any_loads, any_loads, signed, signed)
def test_superposition(system, first, second, factor, u0):
    whole = sk.solve(system, first - factor * second, TIMES, u0=u0)
    parts = sk.solve(system, first, TIMES, u0=u0), sk.solve(system, second, TIMES)
    for quantity in QUANTITIES:
        one, other = (getattr(part, quantity) for part in parts)
        assert close(getattr(whole, quantity) + factor * other, one)


@given(systems, any_loads, sizes)
def test_a_delayed_load_gives_a_delayed_response(system, load, delay):
    late = sk.solve(system, load.delayed(delay), [delay * 0.99, *(TIMES + delay)]).displacement
    assert late[0] == 0
    assert close(late[1:], sk.solve(system, load, TIMES).displacement)


@given(systems, smooth_shapes, signed, signed)
def test_the_work_of_the_load_is_stored_or_dissipated(system, load, u0, v0):
    def energy(u, v):
        return (system.stiffness * u**2 + system.mass * v**2) / 2

    work = dissipated = 0
    corners = sorted({0, 20, *(x for _, part in load.numeric_parts() for x in part.corners)})
    for start, end in zip(corners, corners[1:], strict=False):
        times = start + (end - start) * np.linspace(1e-6, 1 - 1e-12, 4001) ** 2
        velocity = sk.solve(system, load, times, u0=u0, v0=v0).velocity
        work += simpson(load(times) * velocity, x=times)
        dissipated += simpson(system.damping * velocity**2, x=times)
    final = sk.solve(system, load, [20], u0=u0, v0=v0)
    stored = energy(final.displacement[0], final.velocity[0])
    assert energy(u0, v0) + work == approx(stored + dissipated, rel=1e-5, abs=1e-5)


@given(systems, any_loads, signed, st.sampled_from(list(QUANTITIES)), st.just(0) | sizes)
def test_the_peak_is_reached_and_never_exceeded(system, load, u0, quantity, first):
    first += 0.003 * bool(first)
    peak = sk.solve(system, load, [first, 15.03], u0=u0).peak(quantity)
    dense = sk.solve(system, load, np.linspace(first, 15.03, 20_011), u0=u0)
    assert np.abs(getattr(dense, quantity)).max() <= peak.value * (1 + 1e-10) + 1e-12
    sides = sk.solve(system, load, [peak.time * (1 - 1e-13), peak.time * (1 + 1e-13)], u0=u0)
    assert np.abs(getattr(sides, quantity)).max() == approx(peak.value, rel=1e-9, abs=1e-10)


@given(
    systems,
    st.sampled_from([*pulses, loads.half_sine, loads.step_with_rise]),
    sizes,
    signed,
    signed,
)
def test_the_default_times_hold_the_peak(system, pulse, duration, u0, v0):
    default = sk.solve(system, pulse(1, duration), u0=u0, v0=v0)
    long = sk.solve(system, pulse(1, duration), [0, 50 * default.time[-1]], u0=u0, v0=v0)
    assert default.peak().value == approx(long.peak().value, rel=1e-8)
