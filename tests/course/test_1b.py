import math

import numpy as np
import pytest
import sympy as sp
from course_files import assert_shown, output_lines
from scipy import constants

import sdofkit as sk

STANDARD_GRAVITY = constants.g / constants.inch
OMEGA_N = math.sqrt(100_000 * STANDARD_GRAVITY / 38_600)


def test_a_weight_taken_for_a_mass_lowers_the_frequency_by_the_root_of_gravity():
    assert_shown("1b", "With m = W/g", f"{math.sqrt(1000):.4f}")
    assert_shown("1b", "Weight taken for mass", f"{math.sqrt(1000 / 386):.4f}")


def test_the_fan_runs_at_the_natural_frequency_of_the_platform():
    assert_shown("1b", "fan:", "5.0000", f"{10 * math.pi:.4f}")
    assert_shown("1b", "platform:", f"{math.sqrt(1000) / math.tau:.4f}")


def test_a_pound_of_mass_weighs_a_pound_of_force():
    assert_shown("1b", "By mass", f"{OMEGA_N:.3f}", f"{OMEGA_N:.3f}")
    with pytest.raises(ValueError, match="lbf"):
        sk.Oscillator(38_600 * sk.units.lb, 100_000 * sk.units("lb/in"))


def test_pint_still_has_the_traps_that_the_lesson_warns_of():
    assert_shown("1b", "5 Hz to rad/s", "5", "5.000")
    assert_shown("1b", "300 rpm to Hz", f"{10 * math.pi:.3f}")
    assert any(line.endswith("0.5 gram") for line in output_lines("1b"))


@pytest.mark.parametrize("unit", ["rpm", "Hz", "rad/s"])
def test_the_platform_shakes_alike_whatever_the_unit_of_the_fan_speed(unit):
    time, r = np.linspace(0, 1, 100_001), 10 * math.pi / OMEGA_N
    sway = 0.005 / (1 - r**2) * (np.sin(r * OMEGA_N * time) - r * np.sin(OMEGA_N * time))
    assert_shown("1b", f"{unit}, the platform reaches", f"{abs(sway).max():.5f}")


@pytest.mark.parametrize("factor", [12, 3], ids=["fixed-fixed", "cantilever"])
def test_the_beam_equation_gives_the_tabulated_column_stiffness(factor):
    E, I, L, u = sp.symbols("E I L u", positive=True)
    assert repr(sk.show(("F = -EIw'''", factor * E * I * u / L**3))) in output_lines("1b")


def test_the_other_members_have_their_tabulated_stiffness():
    assert_shown("1b", "simply supported", "48")
    assert_shown("1b", "ends fixed", "192")
    assert_shown("1b", "torque", "32")


def test_four_columns_give_the_stiffness_on_the_drawings():
    column = 12 * 30e6 * 207 / 144**3
    assert_shown("1b", "One column", f"{column:.0f}", f"{4 * column:.0f}")


def test_the_pump_resonates_at_the_frequency_of_its_sag():
    sag = 12_000 / 750_000
    assert_shown("1b", "Answer to Exercise 1", f"{30 / math.pi * math.sqrt(9.81 / sag):.3f}")


def test_the_braces_supply_what_the_columns_lack():
    shortfall = 100 * (15 * math.pi) ** 2 - 100_000
    assert_shown("1b", "Answer to Exercise 3", f"{shortfall * 240**3 / (2 * 30e6 * 192**2):.6f}")


def test_the_hillside_deck_has_the_frequency_of_its_sag_under_sideways_gravity():
    sag = 300_000 / sk.stiffness.parallel(
        sk.stiffness.column(16e6, 1, 3), sk.stiffness.column(16e6, 1, 5, "fixed-pinned")
    )
    assert_shown("1b", "Answer to Exercise 4", f"{math.sqrt(9.81 / sag) / math.tau:.5f}")
