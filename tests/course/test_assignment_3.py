"""Values that have no published figure are checked against SciPy's Runge-Kutta integrator."""

import math
from itertools import pairwise

import numpy as np
import pytest
import sympy as sp
from course_files import assert_shown
from scipy.integrate import solve_ivp

import sdofkit as sk
from sdofkit.coursework.question import from_key
from sdofkit.symbols import c, k, m, omega_n, t, u_g, zeta

NAME = "assignment_3"
G = 386
DT = 2e-5
TRAPEZOID = [0, 0.1, 0.2, 0.3, 0.5], [0, 2000, 2000, 0, 0]
SHAKING = [0, 0.25, 0.5, 0.75, 1], -38_600 * np.array([0, 0.3, 0, -0.2, 0])
FRAME = 15_000 / G, 24 * 30e6 * 69.2 / 120**3
WATER_TOWER = 40_000 / G, 50_000
BEAM = 48 * 30e6 * 9 / 96**3
MACHINE = 3000 / G, BEAM * 18_000 / (BEAM + 18_000)


def integrated(mass, stiffness, ratio, times, forces, kicks=None):
    """Time, displacement and velocity every DT. `kicks` are jumps in velocity, by time."""
    damping = 2 * ratio * math.sqrt(mass * stiffness)

    def rates(now, state):
        force = np.interp(now, times, forces)
        return state[1], (force - damping * state[1] - stiffness * state[0]) / mass

    state, pieces = np.zeros(2), []
    for start, end in pairwise(times):
        at = np.linspace(start, end, round((end - start) / DT) + 1)
        state = state + [0, (kicks or {}).get(start, 0)]
        path = solve_ivp(rates, (start, end), state, "DOP853", at, rtol=1e-11, atol=1e-13).y
        state = path[:, -1]
        pieces.append(np.vstack([at, path]))
    return np.hstack(pieces)


def shown(label, *values):
    assert_shown(NAME, label, *(x if isinstance(x, str) else f"{x:.5g}" for x in values))


@pytest.mark.parametrize(
    ("label", "value"),
    [
        ("4.14 peak u (in):", "0.849228"),
        ("4.16 u(1 s)", "0.421713"),
        ("4.19 absolute", "0.953723"),
        ("4.21 peak", "0.540798"),
        ("4.22 peak", "0.856776"),
        ("4.22 base shear", "42,838.8"),
        ("4.24 peak", "0.871815"),
        ("4.25 steady", "0.0121693"),
        ("4.25 ground", "0.00977749"),
        ("4.25 peak from rest", "0.0323595"),
        ("4.26 from relative", "516.108"),
        ("4.26 from absolute", "564.999"),
        ("4.27 peak", "0.319885"),
    ],
)
def test_the_response_has_its_reference_value(label, value):
    shown(label, value)


def test_the_trapezoid_is_four_ramps_and_its_rows_miss_the_peak(sheet):
    frequency = math.sqrt(4000 / 5)
    since = np.maximum(np.linspace(0, 0.5, 11)[:, None] - [0, 0.1, 0.2, 0.3], 0)
    u = 5 * (since - np.sin(frequency * since) / frequency) @ [1, -1, -1, 1]
    shown("4.14 peak u (in) at a step", u.max())
    assert sheet.answer("P4.14a", u.round(3)).status == "right"
    assert "sampled peak" in sheet.answer("P4.14c", u.max()).reason


def test_damping_cuts_the_overshoot_more_than_the_peak():
    peak = integrated(5, 4000, 0.1, *TRAPEZOID)[1].max()
    shown("4.15 peak", peak)
    shown("4.15 the peak falls", f"{100 * (1 - peak / 0.849228):.2f}")
    shown("4.15 the overshoot", f"{100 * (1 - (peak - 0.5) / 0.349228):.2f}")


def test_the_effective_force_is_minus_the_weight_times_the_acceleration():
    shown("4.16 effective force", *SHAKING[1])


def test_the_damped_tower_peaks_early_and_keeps_little_energy():
    time, u, v = integrated(100, 20_000, 0.2, *SHAKING)
    shown("4.17  at 20 %", u[-1], v[-1], 50 * v[-1] ** 2 + 10_000 * u[-1] ** 2)
    shown("4.18 peak", -u.min(), f"{time[u.argmin()]:.4f}")
    shown("4.18 base shear", f"{-u.min() * 20_000 / 38_600:.4f}")


@pytest.mark.parametrize(("problem", "ratio"), [("4.19", 0), ("4.20", 0.1)])
def test_each_corner_of_a_base_displacement_kicks_the_frame(problem, ratio):
    corners = [0, 0.25, 0.5, 1]
    time, u, _ = integrated(*FRAME, ratio, corners, [0] * 4, kicks={0: -4, 0.25: 8, 0.5: -4})
    shown(f"{problem} relative", abs(u).max())
    shown(f"{problem} absolute", abs(u + np.interp(time, corners, [0, 1, 0, 0])).max())


def test_the_rebound_exceeds_the_first_swing(sheet):
    time, u, _ = integrated(10, 1e4, 0.1, [0, 0.05, 0.15, 0.2, 0.6], [0, 4000, -2000, 0, 0])
    shown("Push and pull", f"{u.min():.3f}", f"{u.max():.3f}")
    coarsest = np.arange(0, 0.6, 0.005)
    assert sheet.answer("P4.21a", (coarsest, np.interp(coarsest, time, u))).status == "right"
    assert sheet.answer("P4.21c", "Negative").status == "right"


def test_the_jolt_is_nearly_an_impulse():
    mass, stiffness = WATER_TOWER
    shown("4.22 as an impulse", 80_000 * 0.025 / math.sqrt(mass * stiffness))


def test_the_foundation_carries_the_dampers_force_too():
    _, u, v = integrated(*WATER_TOWER, 0.2, [0, 0.025, 0.05, 0.4], [0, -80_000, 0, 0])
    damping = 0.4 * math.sqrt(math.prod(WATER_TOWER))
    shown("4.23 peak", abs(u).max())
    shown("4.23 shaft", 50_000 * abs(u).max())
    shown("4.23 foundation", abs(50_000 * u + damping * v).max())


def test_the_reversing_jolt_is_three_steps():
    mass, stiffness = WATER_TOWER
    frequency = math.sqrt(stiffness / mass)
    angles, sizes = frequency * np.array([0.1, 0.05]), 0.8 * np.array([-1, 2])
    shown("4.24 at 0.1 s", sizes @ (1 - np.cos(angles)), frequency * sizes @ np.sin(angles))


def test_chords_weaken_a_sine():
    rows = np.linspace(0, 0.3, 31)
    forces = -2000 * np.sin(20 * np.pi * rows)
    time, u, _ = integrated(20_000 / G, 24 * 30e6 * 171 / 144**3, 0.1, rows, forces)
    shown("4.25 step 0.010", abs(np.interp(rows, time, u)).max())


def test_the_weight_keeps_the_bottom_of_the_beam_in_tension():
    force = MACHINE[1] * integrated(*MACHINE, 0, [0, 0.05, 0.1, 0.5], [0, 2000, 0, 0])[1]
    shown("4.27 the beam deflects", force.max() / BEAM)
    cases = {"down": force.max(), "greatest": 3000 + force.max(), "least": 3000 + force.min()}
    for label, value in cases.items():
        stress = value * 96 / 4 * 1.5 / 9
        shown(f"weight, {label}", f"{value:.1f}", f"{stress:.0f}", f"{-stress:.0f}")


def test_the_fifteen_problems_are_worth_100_points(key):
    questions = from_key(key)
    assert sum(question.max_points for question in questions) == 100
    assert {question.id[:-1] for question in questions} == {f"P4.{n}" for n in range(14, 29)}


@pytest.mark.parametrize(
    ("id", "answer", "status"),
    [
        ("P4.15b", 27, "right"),
        ("P4.15b", 27 * sk.units.percent, "right"),
        ("P4.15b", 0.27, "not yet"),
        ("P4.16a", [0, -11_580, 0, 7720, 0], "right"),
        ("P4.16a", [0, 11_580, 0, -7720, 0], "not yet"),
        ("P4.20a", c * sp.Derivative(u_g(t), t) + u_g(t) * k, "right"),
        ("P4.20a", m * omega_n * (omega_n * u_g(t) + 2 * zeta * u_g(t).diff(t)), "right"),
        ("P4.20a", k * u_g(t), "not yet"),
        ("P4.20b", 1.011, "right"),
        ("P4.20b", 1.008, "not yet"),
        ("P4.22a", 0.8563, "right"),
        ("P4.22b", 42.84 * sk.units.kip, "right"),
        ("P4.22c", 0.8568, "not yet"),
        ("P4.28e", -22_330, "right"),
    ],
)
def test_answers_are_marked_by_their_meaning(sheet, id, answer, status):
    assert sheet.answer(id, answer).status == status


def test_a_wrong_sway_costs_its_own_points_only(sheet):
    assert sheet.answer("P4.22a", 0.5).points == 0
    assert sheet.answer("P4.22b", 25_000).status == "follows"
