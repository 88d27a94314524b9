import math

import numpy as np
import pytest
import sympy as sp
from course_files import NOTEBOOKS, assert_shown, output_lines, read
from scipy.linalg import eigh
from scipy.optimize import brentq

import sdofkit as sk
from sdofkit.grading.notebook_files import stored_key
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
    assert_shown("2a", "omega_n", f"{omega:.4f}", f"{omega / math.tau:.4f}")
    assert_shown("2a", "T_n", f"{math.tau / omega:.4f}")
    assert_shown("2a", "c_cr", f"{40_000 * omega:.0f}", f"{ratio:.5f}")
    assert_shown("2a", "Answer to Exercise 1", f"{ratio / 1.5:.6f}")


def test_the_pivoted_bar_has_one_equation_by_moments_and_by_lagrange():
    equation = resistance(m * L**2 / 3, c * b**2, k * a**2, theta), P * d + m * g * L / 2
    assert output_lines("2a").count(repr(sk.show(equation))) == 2


def test_the_spring_and_dashpot_are_placed_for_the_frequency_and_damping_wanted():
    assert_shown("2a", "Answer to Exercise 2", f"{math.pi / 2:.4f}", f"{(math.pi / 2) ** 0.5:.4f}")
    assert_shown("2a", "So placed", "2.500", "0.1000")


def test_weight_softens_an_upright_bar():
    potential = k * (a * sp.sin(theta)) ** 2 / 2 + m * g * L / 2 * sp.cos(theta)
    stiffness = potential.diff(theta, 2).subs(theta, 0)
    assert_typeset(omega_n**2, sp.expand(stiffness / (m * L**2 / 3)))


def test_the_springboard_has_the_inertia_of_its_slices_and_its_diver():
    x, m_1 = sp.symbols("x m_1", positive=True)
    inertia = sp.integrate(m / L * x**2, (x, -L / 4, 3 * L / 4)) + m_1 * (3 * L / 4) ** 2
    assert_typeset(resistance(inertia, c * L**2 / 4, k * L**2 / 16, theta), 3 * L * p(t) / 4)


def test_a_damper_tied_to_rock_adds_the_ground_velocity_to_the_effective_force():
    speed = (u_g(t) + u(t)).diff(t)
    energies = m * speed**2 / 2, k * u(t) ** 2 / 2
    equation = sk.equation_of_motion(u(t), *energies, dissipation=c * speed**2 / 2)
    assert_typeset(r"p_\text{eff}", sp.expand(equation.rhs))


def test_a_rolling_drum_has_the_energy_of_the_particles_of_its_rim():
    angle = np.linspace(0, math.tau, 12, endpoint=False)
    speeds = np.hypot(1 + np.cos(angle), np.sin(angle))
    assert_shown("2a", "Answer to Exercise 6", f"{np.mean(speeds**2):.3f}", f"{speeds[0] ** 2:.3f}")


def test_ground_motion_acts_as_a_force_against_its_acceleration():
    assert_typeset(resistance(m, c, k, u(t)), -m * u_g(t).diff(t, 2))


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
    assert_shown("2a", f"{motion}: omega_n", f"{omega:.3f}", f"{omega / math.tau:.3f}")

    stiffness = (2 * E / L) * sp.Matrix(
        [[12 * I / L**2, 0, 6 * I / L], [0, A, 0], [6 * I / L, 0, 4 * I + A * b**2 / 4]]
    )
    inertia = sp.diag(m, m, m * b**2 / 12)
    squares, _ = eigh(*(np.array(x.subs(sizes), dtype=float) for x in (stiffness, inertia)))
    assert math.sqrt(squares[mode]) == pytest.approx(omega, rel=0.002)


def portal_frequency(girder_ratio):
    """From the stiffness matrix of the sway and both joints, with no use of symmetry."""
    column, girder = 200e9 * 5e-5 / 4, 200e9 * 5e-5 * girder_ratio / 6
    matrix = column * np.array([[1.5, 1.5, 1.5], [1.5, 4, 0], [1.5, 0, 4]])
    matrix[1:, 1:] += girder * np.array([[4, 2], [2, 4]])
    return math.sqrt(1 / np.linalg.inv(matrix)[0, 0] / 10_000) / math.tau


def test_a_girder_that_bends_lowers_the_frequency_as_the_stiffness_method_says():
    assert "The two forms agree: True" in output_lines("2a")
    assert_shown("2a", "With a girder that bends", f"{portal_frequency(3):.3f}")
    ratio = brentq(lambda x: portal_frequency(x) - 0.95 * portal_frequency(1e9), 1, 100)
    assert_shown("2a", "Answer to Exercise 7", f"{ratio:.4f}")


def test_the_springboard_may_be_written_as_on_paper_and_a_slip_is_named():
    sheet = sk.Worksheet(__name__)
    sheet.use_key(stored_key(read(NOTEBOOKS / "2a_equation_of_motion.ipynb")))
    m_1 = sp.Symbol("m_1")

    def cleared_of_fractions(board):
        return sp.Eq(resistance(board * m + 27 * m_1, 12 * c, 3 * k, theta), 36 * p(t) / L)

    assert sheet.answer("Exercise 4", cleared_of_fractions(7)).status == "right"
    assert "not at the centre" in sheet.answer("Exercise 4", cleared_of_fractions(4)).reason
