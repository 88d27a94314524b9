import math
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from pytest import approx

import sdofkit as sk
from sdofkit import loads
from sdofkit.symbols import T_n, c, k, m, omega, omega_D, omega_n, p_0, t, t_d, u, u_0, v_0, zeta

alpha, t_1, t_2 = sp.symbols("alpha t_1 t_2", positive=True)
DAMPED, UNDAMPED = sk.Oscillator(m, k, damping_ratio=zeta), sk.Oscillator(m, k)
VALUES = {
    m: 2,
    k: 30,
    p_0: 5,
    t_d: 0.9,
    omega: 2.5,
    alpha: 1.3,
    t_1: 0.4,
    t_2: 0.7,
    u_0: 0.2,
    v_0: -1,
}
CATALOGUE = {
    "step": (p_0,),
    "ramp": (p_0,),
    "step_with_rise": (p_0, t_d),
    "harmonic": (p_0, omega, alpha),
    "impulse": (p_0, t_1),
    "rectangular": (p_0, t_d),
    "rising_triangle": (p_0, t_d),
    "falling_triangle": (p_0, t_d),
    "triangle": (p_0, t_d),
    "half_sine": (p_0, t_d),
    "friedlander": (p_0, t_d, alpha),
}


@pytest.mark.parametrize("name", CATALOGUE)
@pytest.mark.parametrize(("regime", "ratio"), [(None, 0.1), ("critical", 1), ("overdamped", 1.7)])
def test_each_load_in_symbols_gives_the_numbers_of_solve(name, regime, ratio):
    make, symbols = getattr(loads, name), CATALOGUE[name]
    derivation = sk.derive(DAMPED, make(*symbols), u0=u_0, v0=v_0, regime=regime)
    assert derivation.verify() is True
    assert not derivation.displacement.has(sp.I)
    assert all(sp.count_ops(phase.formula) <= 200 for phase in derivation.phases)
    times, system = [0.3, 0.6, 2], sk.Oscillator(2, 30, damping_ratio=ratio)
    numbers = sk.solve(system, make(*map(VALUES.get, symbols)), times, u0=0.2, v0=-1)
    formula = derivation.displacement.xreplace(VALUES | {zeta: ratio})
    assert [float(formula.subs(t, x)) for x in times] == approx(numbers.displacement)


def test_the_damped_step_comes_out_in_the_textbook_form():
    (phase,) = sk.derive(DAMPED, loads.step(p_0)).phases
    wave = sp.cos(omega_D * t) + zeta * omega_n / omega_D * sp.sin(omega_D * t)
    assert sp.expand(phase.formula - p_0 / k * (1 - sp.exp(-zeta * omega_n * t) * wave)) == 0


def test_the_steps_are_those_of_the_board_and_state_their_assumption():
    derivation = sk.derive(DAMPED, loads.rectangular(p_0, t_d))
    topics = ["equation", "roots", "particular", "constants", "particular", "constants", "result"]
    assert all(x in step.title.lower() for x, step in zip(topics, derivation.steps, strict=True))
    assert r"assume $0 \le \zeta < 1$ (underdamped)" in derivation._repr_markdown_()


@pytest.mark.parametrize("load", [loads.harmonic(p_0, omega), loads.friedlander(p_0, t_d, alpha)])
def test_the_constants_in_the_steps_satisfy_the_equations_in_the_steps(load):
    steps = sk.derive(DAMPED, load, u0=u_0, v0=v_0).steps[2:-1]
    values = VALUES | {omega_n: math.sqrt(15), zeta: 0.6, omega_D: 0.8 * math.sqrt(15)}
    for step in (step for step in steps if "Hence" in step.lines):
        *_, matched, _, solved = step.lines
        for row in solved:
            values[row.lhs] = row.rhs.subs(values)
        assert [float((x.lhs - x.rhs).subs(values)) for x in matched] == approx(
            [0] * len(matched), abs=1e-12
        )
    assert len(values) > len(VALUES) + 6


@pytest.mark.parametrize("frequency", [omega_n, UNDAMPED.omega_n, 2 * sp.pi / T_n])
def test_resonance_in_symbols(frequency):
    angle = sp.sqrt(k / m) * t
    found = sk.derive(UNDAMPED, loads.harmonic(p_0, frequency)).displacement
    assert sp.expand(found - p_0 / (2 * k) * (sp.sin(angle) - angle * sp.cos(angle))) == 0


def test_resonance_is_recognised_through_the_rounding_of_floats():
    system = sk.Oscillator.from_weight(5000, 8543.2, gravity=386)
    load = loads.harmonic(1, system.omega_n)
    formula = sp.lambdify(t, sk.derive(system, load).displacement)
    assert formula(2.0) == approx(sk.solve(system, load, [2]).displacement[0], rel=1e-9)


@pytest.mark.parametrize(
    ("ratio", "force", "expected"),
    [
        (1, sp.exp(-t), t**2 * sp.exp(-t) / 2),
        (1, t * sp.exp(-t), t**3 * sp.exp(-t) / 6),
        (1.25, 9 * sp.exp(-2 * t), 4 * sp.exp(-t / 2) - (6 * t + 4) * sp.exp(-2 * t)),
        (0.6, 1.6 * sp.exp(-0.6 * t) * sp.cos(0.8 * t), t * sp.exp(-3 * t / 5) * sp.sin(4 * t / 5)),
    ],
)
def test_a_forcing_exponent_that_is_a_root(ratio, force, expected):
    found = sk.derive(sk.Oscillator(1, 1, damping_ratio=ratio), loads.from_expression(force))
    assert sp.expand(found.displacement - expected) == 0


@pytest.mark.parametrize(
    "load",
    [
        loads.rectangular(p_0, t_d) + loads.impulse(1, t_1),
        loads.polyline([0, t_1, t_2], [0, p_0, 0]),
        loads.half_sine(p_0, t_d).delayed(t_1),
        loads.from_expression(sp.Heaviside(t - t_1) - 2 * (t - t_2) * sp.Heaviside(t - t_2)),
        loads.ground_displacement(loads.triangle(p_0, t_d))
        + loads.ground_acceleration(loads.step(1)),
        loads.rectangular(sp.Symbol("A_1"), sp.Symbol("T")) + loads.step(sp.Symbol("C_1")),
    ],
)
def test_symbolic_times_and_names_of_the_users_own(load):
    assert sk.derive(sk.Oscillator(*sp.symbols("m k"), damping=c), load, u0=u_0).verify()


def test_times_of_unknown_order_give_a_result_that_holds_in_either_order():
    formula = sk.derive(sk.Oscillator(1, 1), loads.rectangular(1, t_d) + loads.impulse(1, t_1))
    for duration, at in (1, 2), (2, 1):
        numbers = sk.solve(
            sk.Oscillator(1, 1), loads.rectangular(1, duration) + loads.impulse(1, at), [1.5, 3]
        )
        found = [float(formula.displacement.subs({t_d: duration, t_1: at, t: x})) for x in (1.5, 3)]
        assert found == approx(numbers.displacement)


def test_two_symbols_of_one_name_are_one():
    load = loads.rectangular(p_0, t_d) + loads.step(p_0).delayed(sp.Symbol("t_d"))
    derivation = sk.derive(sk.Oscillator(m, k), load)
    assert len(derivation.phases) == 2
    assert derivation.verify(p_0 / k * (1 - sp.cos(omega_n * t)))


@pytest.mark.parametrize(
    "system", [sk.Oscillator(*sp.symbols("m k")), sk.Oscillator.from_period(T_n)]
)
def test_a_duration_given_by_the_period_cancels_against_omega_n(system):
    derivation = sk.derive(system, loads.half_sine(system.stiffness, system.period / 2))
    after = derivation.phases[1].formula
    assert sp.simplify(after + sp.pi / 2 * sp.cos(omega_n * t)) == 0
    assert derivation.verify()


def test_verify_tries_a_start_on_either_side():
    derivation = sk.derive(sk.Oscillator(1, 1), u0=u_0, v0=v_0)
    size = sp.sqrt(u_0**2 + v_0**2)
    assert derivation.verify(size * sp.cos(t - sp.atan2(v_0, u_0)))
    assert not derivation.verify(size * sp.cos(t - sp.atan(v_0 / u_0)))


def test_parts_of_unknown_order_are_stated_as_their_sum():
    load = loads.rectangular(p_0, t_d) + loads.ramp(1).delayed(1) + loads.impulse(3, 2)
    stated = sk.derive(sk.Oscillator(m, k), load).steps[0].equations[1].rhs
    assert stated.subs({t_d: 4, t: 3}) == p_0 + 2
    assert stated.coeff(sp.DiracDelta(t - 2)) == 3


def test_the_towed_trailer():
    found = sk.derive(UNDAMPED, loads.ground_displacement(loads.ramp(v_0))).displacement
    assert sp.simplify(found + v_0 / UNDAMPED.omega_n * sp.sin(UNDAMPED.omega_n * t)) == 0


def test_verify_rejects_wrong_formulas():
    derivation = sk.derive(UNDAMPED, loads.rectangular(p_0, t_d))
    during, after = (phase.formula for phase in derivation.phases)

    def joined(first, second, at=t_d):
        return sp.Piecewise((first, t < at), (second, True))

    assert derivation.verify(joined(during, after))
    assert derivation.verify(during + (after - during) * sp.Heaviside(t - t_d))
    wrong = [
        during,
        sp.S.Zero,
        1 / t,
        sp.DiracDelta(t),
        joined(during, -after),
        joined(during, after, 2 * t_d),
        joined(during, after + sp.sin(omega_n * (t - t_d))),  # only the velocity at the joint
        derivation.displacement + sp.cos(omega_n * t),  # only the initial displacement
        derivation.displacement * (1 + sp.Rational(1, 10**8)),
    ]
    assert [derivation.verify(formula) for formula in wrong] == [False] * len(wrong)
    assert replace(derivation, displacement=during).verify() is False


def test_verify_catches_the_usual_slip_in_the_impulse_response():
    derivation, decay = sk.derive(DAMPED, loads.impulse(1)), sp.exp(-zeta * omega_n * t)
    assert derivation.verify(decay * sp.sin(omega_D * t) / (m * omega_D))
    assert not derivation.verify(decay * sp.sin(omega_D * t) / (m * omega_n))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sk.derive(DAMPED, regime="heavy"), "choose from"),
        (
            lambda: sk.derive(sk.Oscillator(1, 1, damping_ratio=0.1), regime="critical"),
            "underdamped",
        ),
        (lambda: sk.derive(DAMPED, loads.sampled(range(5000), 0.1)), "Use solve"),
        (lambda: sk.derive(DAMPED).verify(alpha * t), "alpha"),
        (lambda: sk.derive(DAMPED).verify("t"), "SymPy expression"),
        (lambda: sk.equation_of_motion(u(t), u(t) ** 2, 0), "velocity"),
    ],
)
def test_bad_input_says_what_to_change(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_pivoted_bar_from_its_energies():
    theta, (L, a, b, d, P) = sp.Function("theta")(t), sp.symbols("L a b d P")
    speed = theta.diff(t)
    found = sk.equation_of_motion(
        theta,
        m * L**2 * speed**2 / 6,
        k * (a * theta) ** 2 / 2,
        dissipation=c * (b * speed) ** 2 / 2,
        force=P * d,
    )
    assert found == sp.Eq(m * L**2 / 3 * speed.diff(t) + c * b**2 * speed + k * a**2 * theta, P * d)


@pytest.mark.parametrize("ratio", [0.9, 1.4])
def test_surds_do_not_nest_as_the_power_of_time_rises(ratio):
    system = sk.Oscillator(2.3, 46.4, damping_ratio=ratio)
    load = loads.from_expression(t**3 * sp.exp(-0.7 * t) * sp.cos(2.3 * t))
    displacement = sk.derive(system, load).displacement
    assert sp.count_ops(displacement) < 500
    assert float(displacement.subs(t, 2)) == pytest.approx(
        sk.solve(system, load, [2]).displacement[0]
    )


def test_a_long_load_states_each_vibration_once_and_is_checked_in_every_phase():
    system, load = sk.Oscillator(1, 4, damping_ratio=0.6), loads.sampled([0, 1, -1] * 5, 0.5)
    derivation, times = sk.derive(system, load), [0.2, 3.3, 6.9, 8]
    formula = derivation.displacement
    assert sp.lambdify(t, formula)(np.array(times)) == approx(
        sk.solve(system, load, times).displacement
    )
    assert derivation.result._repr_markdown_().count(r"e^{") <= len(derivation.phases)
    assert derivation.verify()
    bump = sp.Piecewise(((t - 5) ** 2 * (t - 5.5) ** 2, (t > 5) & (t < 5.5)), (0, True))
    late_start = sp.exp(-6 * t / 5) * sp.sin(8 * (t - 5) / 5) * sp.Heaviside(t - 5)
    dropped = sp.Add(
        *(x * sp.Heaviside(5 - t) if x.has(t < 2) and len(x.args) == 2 else x for x in formula.args)
    )
    for wrong in (formula + bump / 10**6, formula + late_start / 10**4, dropped):
        assert not derivation.verify(wrong)
