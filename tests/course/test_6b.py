import math

import numpy as np
import pytest
from course_files import assert_shown
from scipy.integrate import quad
from scipy.linalg import eigh
from scipy.optimize import brentq

import sdofkit as sk

S = np.linspace(0, 1, 20_001)


def rayleigh_factor(shape):
    """By differences and the trapezoidal rule, with no SymPy."""
    curvature = np.gradient(np.gradient(shape, S, edge_order=2), S, edge_order=2)
    return math.sqrt(np.trapezoid(curvature**2, S) / np.trapezoid(shape**2, S))


@pytest.mark.parametrize(
    ("label", "values"),
    [
        ("cosine", ("0.226760", "3.044034", "3.663879")),
        ("tip load", (f"{33 / 140:.6f}", "3.000000", "3.567530")),
        ("parabola", ("0.200000", "4.000000", "4.472136")),
        ("Cantilever", ("3.516015",)),
        ("Heavy spring", ("0.866025", "0.860334")),
    ],
)
def test_the_shapes_give_the_tabulated_factors(label, values):
    assert_shown("6b", label, *values)


def test_half_of_the_footbridge_counts_and_it_has_the_frequency_of_lesson_2d():
    exact = math.pi**2 * math.sqrt(6.485e9 / (1000 * 40**4)) / math.tau
    assert exact == pytest.approx(2.5, abs=1e-4)
    assert_shown("6b", "The footbridge", "20000", f"{exact:.3f}")


def test_the_family_of_shapes_has_a_flat_valley_above_the_exact_frequency():
    factors = {b: rayleigh_factor((1 + b / 100) * S**2 - b / 100 * S**3) for b in range(0, 141, 2)}
    assert_shown("6b", "estimate", f"{factors[20]:.4f}", "3.5160")
    assert min(factors, key=factors.get) == 62
    assert factors[62] == pytest.approx(3.533, abs=5e-4)
    assert max(factors[50], factors[72]) < 1.015 * 3.516015


def test_the_mast_is_a_fifth_of_a_percent_above_its_exact_frequency():
    def determinant(x):
        cos, sin, cosh, sinh = math.cos(x), math.sin(x), math.cosh(x), math.sinh(x)
        return 1 + cos * cosh + 1200 / 3000 * x * (cos * sinh - sin * cosh)

    exact = brentq(determinant, 1, 1.9) ** 2 * math.sqrt(2e8 / (150 * 20**4)) / math.tau
    assert_shown("6b", "Answer to Exercise 1", f"{1.002 * exact:.3f}")


def test_the_built_in_span_is_bounded_only_by_the_admissible_shape():
    factor = rayleigh_factor(np.sin(np.pi * S) ** 2)
    assert_shown("6b", "Answer to Exercise 2", f"{factor:.3f}")
    exact = brentq(lambda x: math.cos(x) * math.cosh(x) - 1, 4, 5) ** 2
    assert rayleigh_factor(S * (1 - S)) < exact < factor


def test_the_overhanging_linkage_has_the_inertia_of_two_pivoted_bars():
    about_a, about_c = 2 * 2**2 / 3, 3 * 3**2 / 12 + 3 * 0.5**2
    turn = 1 / 2
    expected = (about_a + about_c) * turn**2, turn**2, (2 * turn) ** 2 + 2 * turn**2, -turn
    assert_shown("6b", "Answer to Exercise 3", *(f"{value:.4f}" for value in expected))


def chimney_peaks(shape, omega, spectral_displacement):
    """The tip's sway in m, the base shear in N and the base moment in N m."""

    def integral(weight):
        return quad(lambda x: 12_900 * shape(x / 80) * weight(x), 0, 80)[0]

    tip = integral(lambda x: 1) / integral(lambda x: shape(x / 80)) * spectral_displacement
    return tip, omega**2 * tip * integral(lambda x: 1), omega**2 * tip * integral(lambda x: x)


def test_the_chimney_sways_as_its_response_history_says():
    omega, record = 3.663879 * math.sqrt(6.56e11 / (12_900 * 80**4)), sk.el_centro()
    ground = sk.loads.ground_acceleration(sk.loads.sampled(9.80665 * record.values, record.dt))
    peak = sk.solve(sk.Oscillator(1, omega**2, damping_ratio=0.05), ground).peak().value
    tip, shear, moment = chimney_peaks(lambda s: 1 - math.cos(math.pi * s / 2), omega, peak)
    assert_shown("6b", "At T_n", f"{math.tau / omega:.3f}", f"{peak:.4f}")
    assert_shown("6b", "the tip moves", f"{tip:.4f}")
    assert_shown("6b", "At the base", f"{shear / 1e6:.3f}", f"{moment / 1e6:.2f}")


def test_the_parabolic_chimney_has_the_data_and_the_answer_of_the_exercise():
    omega = math.sqrt(20 * 6.56e11 / (12_900 * 80**4))
    (read,) = sk.response_spectrum(sk.el_centro(), [math.tau / omega], 0.05).displacement
    assert (omega, read.m_as("m")) == pytest.approx((4.983, 0.0930), rel=1e-3)
    tip, shear, _ = chimney_peaks(lambda s: s**2, 4.983, 0.0930)
    assert_shown("6b", "Answer to Exercise 4", f"{tip:.3f}", f"{shear / 1000:.2f}")


@pytest.mark.parametrize("shape", [[1, 2, 3], [3, 5, 6]], ids=str)
def test_the_building_has_the_quotient_of_its_stiffness_matrix(shape):
    matrix = np.array([[2, -1, 0], [-1, 2, -1], [0, -1, 1]])
    estimate = math.sqrt(shape @ matrix @ shape / np.dot(shape, shape))
    assert_shown("6b", f"The shape {shape}", f"{estimate:.4f}")
    assert estimate > math.sqrt(eigh(matrix)[0][0]) == pytest.approx(0.445, abs=1e-4)
