import math

import numpy as np
import pytest
from course_files import NOTEBOOKS, assert_shown, output_lines, prose, read
from scipy.signal import lsim

import sdofkit as sk
from sdofkit.grading.notebook_files import stored_key
from sdofkit.symbols import c, k, m, t, u, u_g

LESSON = NOTEBOOKS / "4c_support_motion.ipynb"
MASS, DAMPING, STIFFNESS = 100, 1265, 100_000
TOWER = [MASS, DAMPING, STIFFNESS]


@pytest.mark.parametrize(
    ("quantity", "values"),
    [
        ("displacement", ["0.294633", "0.1014"]),
        ("velocity", ["4.79716"]),
        ("acceleration", ["201.335"]),
        ("absolute_acceleration", ["303.342"]),
    ],
)
def test_the_peaks_of_example_4_4(quantity, values):
    assert_shown("4c", f"peak {quantity}", *values)


def test_a_table_misses_the_peaks():
    assert_shown("4c", "tabulated displacement", "0.2945")
    assert_shown("4c", "tabulated velocity", "4.748")


def test_differencing_cuts_off_the_peak_acceleration():
    rows = np.arange(76)
    # Held constant over each step, the samples are the rectangular pulse exactly.
    _, velocity, _ = lsim(([-MASS, 0], TOWER), 193.0 * (rows < 25), 0.02 * rows, interp=False)
    largest = np.abs(velocity[2:] - velocity[:-2]).max() / 0.04
    assert_shown("4c", "tabulated acceleration", f"{largest:.2f}")


def test_a_moving_support_carries_the_tank_far_more_than_it_bends_the_shaft():
    time = np.linspace(0, 1.5, 1501)
    ground = np.minimum(time / 0.3, 1)
    _, absolute, _ = lsim(([DAMPING, STIFFNESS], TOWER), ground, time)
    relative = np.abs(absolute - ground).max()
    assert_shown("4c", "largest absolute", f"{absolute.max():.3f}", f"{relative:.3f}")
    assert_shown("4c", "by ground_displacement", f"{relative:.3f}")
    _, undamped, _ = lsim(([STIFFNESS], [MASS, 0, STIFFNESS]), ground, time)
    assert f"= {undamped.max():.3f} " in prose(LESSON)


def test_sudden_braking_doubles_the_static_travel():
    assert_shown("4c", "Answer to Exercise 1", f"{2000 * 2.5 * (0.4 / math.tau) ** 2:.3f}")


def test_the_mount_passes_exactly_the_allowed_acceleration():
    omega_n = 2 * math.asin(1 / 6) / 0.04
    assert_shown("4c", "On this mount", "1.0000", f"{386 / omega_n**2:.4f}")


def test_sympy_confirms_every_formula_that_is_written_down():
    assert [x.split()[-1] for x in output_lines("4c") if "difference:" in x] == ["0"] * 4


def test_the_pencil_working_of_example_4_4_follows_the_simulated_step():
    time = np.linspace(0, 0.5, 2501)
    sway, speed, felt = (
        lsim((top, TOWER), np.full(len(time), 193.0), time)[1]
        for top in ([-MASS], [-MASS, 0], [DAMPING, STIFFNESS])
    )
    largest_sway = np.abs(sway).max()
    worked = [
        f"= {largest_sway:.4f} ",
        f"= {np.abs(speed).max():.3f} ",
        f"= {felt.max():.1f} ",
        f"= {sway[-1]:.5f} ",
        f"= {speed[-1]:.4f} ",
        f"= {STIFFNESS * largest_sway:,.0f} ".replace(",", "{,}"),
        f"= {MASS * felt.max():,.0f} ".replace(",", "{,}"),
        f"= {felt[-1] + 193:.1f}$",
    ]
    assert [text for text in worked if text not in prose(LESSON)] == []


def test_heavy_damping_parts_the_true_from_the_pseudo_acceleration_in_an_earthquake():
    record, omega = sk.el_centro(), math.tau / 1.2
    time = np.linspace(0, 15, 7501)
    shaking, bottom = np.interp(time, record.time, record.values), [1, 0.4 * omega, omega**2]
    true, pseudo = (abs(lsim((x, bottom), shaking, time)[1]).max() for x in (bottom[1:], omega**2))
    assert_shown("4c", "zeta = 0.20", f"{true / pseudo:.3f}")


def test_the_rigs_effective_force_is_the_one_that_lagranges_equation_gives():
    speed = (u_g(t) + u(t)).diff(t)
    equation = sk.equation_of_motion(
        u(t), m * speed**2 / 2, k * u(t) ** 2 / 2, dissipation=c * speed**2 / 2
    )
    sheet = sk.Worksheet("4c")
    sheet.use_key(stored_key(read(LESSON)))
    force = (equation.rhs - equation.lhs).subs(u(t), 0).doit()
    assert sheet.answer("Exercise 4", force).status == "right"
