import math

import numpy as np
import pytest
import sympy as sp
from pytest import approx

import sdofkit as sk
from sdofkit import loads
from sdofkit.symbols import p_0, t

AT = np.array([0.1, 0.7, 1.3, 1.9, 2.6])
H = sp.Heaviside
FIRST, SECOND = sp.symbols("t_1 t_2")


@pytest.mark.parametrize(
    ("load", "values"),
    [
        (loads.step(3), 3 + 0 * AT),
        (loads.ramp(3), 3 * AT),
        (loads.step_with_rise(3, 2), 3 * np.minimum(AT / 2, 1)),
        (loads.harmonic(3, 2, 0.4), 3 * np.sin(2 * AT + 0.4)),
        (loads.rectangular(3, 2), 3 * (AT < 2)),
        (loads.rising_triangle(3, 2), 1.5 * AT * (AT < 2)),
        (loads.falling_triangle(3, 2), (3 - 1.5 * AT) * (AT < 2)),
        (loads.triangle(3, 2), np.interp(AT, [0, 1, 2], [0, 3, 0])),
        (loads.half_sine(3, 2), 3 * np.sin(np.pi * AT / 2) * (AT < 2)),
        (loads.friedlander(3, 2, 5), 3 * (1 - AT / 2) * np.exp(-2.5 * AT) * (AT < 2)),
        (loads.polyline([0.5, 1, 1, 2], [2, 2, 4, 4]), [0, 2, 4, 4, 0]),
        (loads.sampled([1, 2, 0], 1), [1.1, 1.7, 1.4, 0.2, 0]),
        (
            np.float64(2) * loads.ramp(1).delayed(1) - loads.step(2) / 2,
            2 * np.maximum(AT - 1, 0) - 1,
        ),
    ],
)
def test_a_load_has_the_values_of_its_definition(load, values):
    assert load(AT) == approx(values)
    stated = sk.derive(sk.Oscillator(1, 1), load).steps[0].equations[1].rhs
    assert [float(stated.subs(t, x)) for x in AT] == approx(values)


@pytest.mark.parametrize(
    "formula",
    [
        sp.sin(t) ** 3 * sp.cos(2 * t - 1),
        (1 + t) ** 3 * 2 ** (-t) * sp.cosh(t / 2),
        sp.exp(-t) / (1 + sp.sqrt(2)) * H(t - 1),
        t * H(2 - t) * H(2 * t - 1) + H(t + 1),
        sp.Piecewise((t, t < 0.5), (sp.sin(t), (t > 1) & (t <= 2)), (0, True)),
        sp.Abs(t - 1) + sp.Min(t, 2) + sp.sign(t - 1.5),
        sp.SingularityFunction(t, 1, 2),
        sp.sin(sp.Symbol("t")),
    ],
)
def test_an_expression_keeps_its_values(formula):
    (time,) = formula.free_symbols
    assert loads.from_expression(formula)(AT) == approx([float(formula.subs(time, x)) for x in AT])


@pytest.mark.parametrize(
    "cases",
    [
        [(t, t < FIRST), (2, t < SECOND), (0, True)],
        [(0, t < FIRST), (t, t <= SECOND), (1, True)],
        [(sp.sin(t), (t > FIRST) & (t < SECOND)), (0, True)],
        [(t, (t >= 0) & (t < FIRST)), (2, (t >= FIRST) & (t < SECOND)), (0, True)],
    ],
)
def test_the_cases_of_a_piecewise_put_symbolic_times_in_order(cases):
    system, formula, times = sk.Oscillator(1, 4), sp.Piecewise(*cases), {FIRST: 1, SECOND: 2}
    derived = sk.derive(system, loads.from_expression(formula)).displacement.subs(times)
    solved = sk.solve(system, loads.from_expression(formula.subs(times)), AT)
    assert [float(derived.subs(t, x)) for x in AT] == approx(solved.displacement)


def test_a_long_list_of_sympy_numbers_is_held_as_one_array():
    values = [sp.sin(sp.Integer(n)) for n in range(100)]
    for load in loads.sampled(values, sp.Rational(1, 10)), loads.polyline(range(100), values):
        ((_, part),) = load.numeric_parts()
        assert part.values == approx(np.sin(np.arange(100)))


def test_a_few_sympy_numbers_stay_exact():
    load = loads.sampled([0, sp.sqrt(2)], sp.sqrt(3))
    assert sk.derive(sk.Oscillator(1, 1), load).phases[0].end == sp.sqrt(3)


def test_an_impulse_in_an_expression_takes_its_weight_at_its_instant():
    ((_, impulse),) = loads.from_expression(t**2 * sp.DiracDelta(2 * t - 6)).numeric_parts()
    assert (impulse.magnitude, impulse.start) == (4.5, 3)
    assert loads.from_expression(4.5 * sp.SingularityFunction(t, 3, -1)).numeric_parts() == [
        ("force", impulse)
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: loads.from_expression(1 + sp.sqrt(t)), r"term sqrt\(t\)"),
        (lambda: loads.from_expression(t + sp.sin(t**2)), r"term sin\(t\*\*2\)"),
        (lambda: loads.from_expression(1 / (1 + t)), r"term 1/\(t \+ 1\)"),
        (lambda: loads.from_expression(H(sp.sin(t))), "Heaviside"),
        (lambda: loads.from_expression(sp.DiracDelta(t - 1, 1)), "DiracDelta"),
        (lambda: loads.from_expression(sp.Piecewise((1, t < 1))), "no value after"),
        (lambda: loads.from_expression("sin(t)"), "SymPy expression"),
        (lambda: loads.step(sp.sin(t)), "from_expression"),
        (lambda: loads.step(math.nan), "finite"),
        (lambda: loads.rectangular(1, 0), "duration is 0"),
        (lambda: loads.step(1).delayed(-1), "zero or more"),
        (lambda: loads.step(1) + 1, "loads.step"),
        (lambda: loads.step(1) * loads.step(1), "one real number"),
        (lambda: loads.polyline([0, 2, 1], [0, 1, 0]), "go backwards"),
        (lambda: loads.polyline([0, 1], [0, 1, 0]), "times has 2 and values has 3"),
        (lambda: loads.polyline([0, 1], [0, p_0, 0]), "times has 2 and values has 3"),
        (lambda: loads.sampled([0, math.nan], 1), r"values\[1\] is nan"),
        (lambda: loads.sampled([0, None], 1), "values"),
        (lambda: loads.sampled(1, p_0), "one sample"),
        (lambda: loads.from_expression(H(t - FIRST) * H(t - SECOND)), "order of the times"),
        (lambda: loads.sampled([0, 1], -1), "dt is -1"),
        (lambda: loads.ground_displacement(loads.impulse(1)), "cannot hold an impulse"),
        (lambda: loads.ground_acceleration([0, 1]), "loads.sampled"),
    ],
)
def test_bad_input_says_what_to_change(call, message):
    with pytest.raises(ValueError, match=message):
        call()
