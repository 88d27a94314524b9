"""A student's own forms and likely slips, against the key in the copy of Assignment 5."""

import math

import numpy as np
import pytest
import sympy as sp
from course.second_methods import assignment_5 as second

import sdofkit as sk

NAME = "assignment_5"
z, zeta, Omega, p_0, alpha, j = sp.symbols("z zeta Omega p0 alpha j")


def test_half_the_damping_in_the_polynomial_is_paid_for_once(sheet):
    halved = z**2 + (Omega**2 + zeta * Omega - 2) * z + 1 - zeta * Omega
    assert "factor of 2" in sheet.answer("A5.1c", halved).reason
    assert sheet.answer("A5.1d", sp.sqrt(4 + zeta**2) - zeta).status == "follows"
    assert sheet.answer("A5.1e", 0.6 * (math.sqrt(37) - 1) / 3).status == "follows"


def test_a_coefficient_taken_from_zero_to_the_period_is_right(sheet):
    ends = sp.sin(sp.pi * j * alpha) - sp.sin(2 * sp.pi * j * (1 - alpha / 2))
    assert sheet.answer("A5.4a", p_0 * ends / (sp.pi * j)).status == "right"


def test_half_a_coefficient_is_paid_for_once(sheet, right_number):
    assert sheet.answer("A5.4a", p_0 * sp.sin(sp.pi * j * alpha) / (sp.pi * j)).points == 0
    assert sheet.answer("A5.4b", right_number["A5.4b"] / 2).status == "follows"


def test_fixed_feet_are_paid_for_once(sheet, right_number):
    assert "pinned" in sheet.answer("A5.5a", 4 * right_number["A5.5a"]).reason
    assert "pinned" in sheet.answer("A5.5b", 2 * right_number["A5.5b"]).reason
    assert sheet.answer("A5.5e", 2 * right_number["A5.5e"]).status == "follows"


def full_first_step(m, c, k, p, dt, u0, v0):
    path = [u0]
    for force in p[:-1]:
        v0 += dt * (force - c * v0 - k * path[-1]) / m
        path.append(path[-1] + dt * v0)
    return path


def undivided_spectrum(base, dt, periods, zeta):
    rates = math.tau / periods
    return [
        w**2 * abs(second.as_a_filter(1, 2 * zeta * w, w**2, base, dt, 0, 0)).max() for w in rates
    ]


def one_sided_spectrum(sign):
    def spectrum(base, dt, periods, zeta):
        fine = np.interp(np.arange(40 * len(base) - 39) / 40, np.arange(len(base)), sign * base)
        return [
            w**2 * second.as_a_filter(1, 2 * zeta * w, w**2, fine, dt / 40, 0, 0).max()
            for w in math.tau / periods
        ]

    return spectrum


def every_block(quiet, signal, dt, size, omega_n):
    variances = signal[: len(signal) // size * size].reshape(-1, size).var(axis=1)
    return -np.polyfit(size * dt * np.arange(len(variances)), np.log(variances), 1)[0] / 2 / omega_n


def never_leans(m, c, k, f_y, lean, p, dt):
    return second.with_an_offset(m, c, k, f_y, 0, p, dt)


@pytest.mark.parametrize(
    ("id", "function", "reason"),
    [
        ("A5.1b", full_first_step, "Case 2"),
        ("A5.2a", undivided_spectrum, "Case 2"),
        ("A5.2a", one_sided_spectrum(1), "Case"),
        ("A5.2a", one_sided_spectrum(-1), "Case"),
        ("A5.2a", lambda base, dt, periods, zeta: sk.response_spectrum(base, periods), "hands"),
        ("A5.3c", every_block, "Case 2"),
        ("A5.5f", never_leans, "Case 3"),
    ],
)
def test_a_case_that_the_student_sees_catches_the_likely_slip(sheet, id, function, reason):
    mark = sheet.answer(id, function)
    assert mark.points == 0 and reason in mark.reason
