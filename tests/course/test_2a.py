import math

import numpy as np
import pytest
import sympy as sp
from course_files import assert_shown, output_lines
from scipy.linalg import eigh

import sdofkit as sk
from sdofkit.symbols import c, g, k, m, omega_n, p, t, u, u_g, zeta

a, b, d, A, E, I, L, P = sp.symbols("a b d A E I L P", positive=True)
theta = sp.Function("theta")(t)


def assert_typeset(left, right):
    assert repr(sk.show((left, right))) in output_lines("2a")


def resistance(inertia, damping, stiffness, coordinate):
    return inertia * coordinate.diff(t, 2) + damping * coordinate.diff(t) + stiffness * coordinate


def test_the_standard_form_is_driven_by_omega_n_squared_times_the_static_displacement():
    assert_typeset(resistance(1, 2 * zeta * omega_n, omega_n**2, u(t)), omega_n**2 * p(t) / k)


def test_the_roof_has_the_frequency_and_damping_of_its_two_tests():
    omega = math.sqrt(16_000 / 0.005 / 20_000)
    ratio = 25_000 / (2 * 20_000 * omega)
    for route in "By hand", "sdofkit":
        assert_shown("2a", route, f"{omega:.4f}", f"{ratio:.5f}")
    assert_shown("2a", "c_cr", f"{omega / math.tau:.4f}", f"{math.tau / omega:.4f}")
    assert_shown("2a", "Answer to Exercise 1", f"{ratio / 1.5:.6f}")


def test_the_pivoted_bar_has_one_equation_by_moments_and_by_lagrange():
    assert_typeset(resistance(m * L**2 / 3, c * b**2, k * a**2, theta), P * d + m * g * L / 2)
    assert "Both agree with the balance of moments: True" in output_lines("2a")


def test_the_spring_and_dashpot_are_placed_for_the_frequency_and_damping_wanted():
    assert_shown("2a", "Answer to Exercise 2", f"{math.pi / 2:.4f}", f"{(math.pi / 2) ** 0.5:.4f}")
    assert_shown("2a", "So placed", "2.500", "0.1000")


def test_weight_softens_an_upright_bar():
    assert_typeset(omega_n**2, sp.factor((k * a**2 - m * g * L / 2) / (m * L**2 / 3)))


def test_ground_motion_acts_as_a_force_against_its_acceleration():
    assert_typeset(resistance(m, c, k, u(t)), -m * u_g(t).diff(t, 2))
    assert "Lagrange's equation agrees: True" in output_lines("2a")


@pytest.mark.parametrize(
    ("mode", "motion", "square"),
    [
        (0, "lateral", 24 * E * I / (m * L**3)),
        (1, "axial", 2 * E * A / (m * L)),
        (2, "pitching", 6 * E * A / (m * L)),
    ],
    ids=["lateral", "axial", "pitching"],
)
def test_each_motion_of_the_frame_is_close_to_a_mode_of_the_coupled_frame(mode, motion, square):
    sizes = {m: 10_000, b: 6, L: 4, E: 200e9, A: 6e-3, I: 5e-5}
    omega = math.sqrt(square.subs(sizes))
    assert_typeset(rf"\omega_\text{{{motion}}}^2", square)
    assert_shown("2a", f"{motion}: omega_n", f"{omega:.3f}", f"{omega / math.tau:.3f}")

    stiffness = (2 * E / L) * sp.Matrix(
        [[12 * I / L**2, 0, 6 * I / L], [0, A, 0], [6 * I / L, 0, 4 * I + A * b**2 / 4]]
    )
    inertia = sp.diag(m, m, m * b**2 / 12)
    squares, _ = eigh(*(np.array(x.subs(sizes), dtype=float) for x in (stiffness, inertia)))
    assert math.sqrt(squares[mode]) == pytest.approx(omega, rel=0.002)
