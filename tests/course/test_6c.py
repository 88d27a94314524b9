import math
import re

import numpy as np
import pytest
import sympy as sp
from course_files import NOTEBOOKS, assert_shown, output_lines, prose, read
from scipy.optimize import brentq
from yielding_reference import integrate

import sdofkit as sk
from sdofkit.grading.notebook_files import stored_key

LESSON = NOTEBOOKS / "6c_yielding.ipynb"
CHOPRA = 0.2533, 0.1 * math.sqrt(0.2533 * 10), 10, 7.5
PUBLISHED = 0.0437, 0.2326, 0.6121, 1.1143, 1.6214, 1.9891, 2.0951, 1.9240, 1.5602, 1.1416


def half_sine(peak, duration):
    return lambda t: peak * math.sin(math.pi * t / duration) * (t < duration)


def blast(peak, duration):
    return lambda t: peak * max(1 - t / duration, 0)


def test_a_step_of_three_quarters_gives_the_same_phases_by_hand_and_by_the_solver():
    found = integrate(1, 0, 1, 1, lambda t: 0.75, [0, 6])
    assert (found.yield_times[0], found.peak, found.offset) == pytest.approx((1.910633, 2, 1))
    assert integrate(1, 0, 1, 1, lambda t: 0.75, [0, 4.739060]).velocity == pytest.approx(
        0, abs=1e-6
    )
    for label, *values in [
        ("t_y =", "1.910633"),
        ("t_m =", "4.739060"),
        ("yields at", "1.910633"),
        ("peak", "2.000000", "4.739060"),
        ("offset", "2.000000", "1.000000"),
    ]:
        assert_shown("6c", label, *values)


def test_the_struck_frame_stops_where_energy_says():
    found = integrate(1, 0, 1, 1, lambda t: 0, [0, 2.255650], v0=2)
    assert (found.displacement, found.velocity) == pytest.approx((2.5, 0), abs=1e-6)
    assert_shown("6c", "struck", "2.500000", "2.255650")


def test_the_frame_of_example_4_1_goes_on_yielding_after_its_load_has_gone():
    k = 24 * 30e6 * 69.2 / 180**3
    found = integrate(5000 / 386, 0, k, 4000, lambda t: 3000 * (t < 0.1), [0, 0.1, 0.2])
    expected = 0.729547, 1.558167, 0.261338
    assert (found.peak, found.peak * k / 4000, found.offset) == pytest.approx(expected, abs=1e-6)
    assert_shown("6c", "frame", "0.729547", "1.558167")
    assert_shown("6c", "permanent set", "0.261338")


def test_the_impulse_estimate_is_safe_for_the_control_building():
    found = integrate(20_000, 0, 8e6, 400e3 / math.sqrt(7), blast(1e6, 0.04), [0, 0.04, 0.25])
    ductility = found.peak * 8e6 * math.sqrt(7) / 400e3
    assert 3.8 < ductility < 4
    assert_shown("6c", "control building", f"{ductility:.2f}")


@pytest.mark.parametrize(("duration", "growth"), [(0.05, 1.25), (5, 3.15)])
def test_half_the_strength_costs_more_under_a_long_blast(duration, growth):
    def peak(strength):
        corners = sorted({0, min(duration, 1.6), 1.6})
        return integrate(math.tau**-2, 0, 1, strength, blast(1, duration), corners).peak

    elastic = peak(10)
    assert peak(elastic / 2) / elastic == pytest.approx(growth, abs=0.005)


def test_the_barrier_keeps_all_but_its_yield_displacement():
    found = integrate(1500, 0, 2e6, 60e3, lambda t: 0, [0, 0.13], v0=4)
    assert_shown(
        "6c", "Answer to Exercise 1", f"{1e3 * found.peak:.1f}", f"{1e3 * found.offset:.1f}"
    )


def test_the_formula_for_the_falling_rock_is_right_and_the_impulse_rule_is_not():
    W, h, f_y, k = sp.symbols("W h f_y k", positive=True)
    kinetic_at_yield = W * (h + f_y / k) - f_y**2 / (2 * k)
    formula = f_y / k + kinetic_at_yield / (f_y - W)
    found = integrate(1, 0, 400, 30, lambda t: 9.81, [0, 0.4], v0=math.sqrt(2 * 9.81 * 0.5))
    assert formula.subs({W: 9.81, h: 0.5, f_y: 30, k: 400}) == pytest.approx(found.peak)

    sheet = sk.Worksheet("6c")
    sheet.use_key(stored_key(read(LESSON)))
    assert sheet.answer("Exercise 2", formula).status == "right"
    assert "weight" in sheet.answer("Exercise 2", W * h / f_y + f_y / (2 * k)).reason


def test_the_brace_dissipates_the_area_of_its_loop():
    area = np.trapezoid([300, 300, -300, -300, 300], [-10, 50, 30, -30, -10])
    assert_shown("6c", "Answer to Exercise 3", "30.0", "5.0", f"{area / 1000:.1f}")


def test_the_students_newmark_gives_the_table_of_chopras_example_5_5():
    shown = dict(line.split(" = ") for line in output_lines("6c") if re.match(r"u_\d", line))
    assert [float(x.split()[0]) for x in shown.values()] == pytest.approx(PUBLISHED, abs=2e-4)


def test_shorter_steps_close_in_on_the_exact_peak():
    exact = integrate(*CHOPRA, half_sine(10, 0.6), [0, 0.6, 1]).peak
    assert exact == pytest.approx(2.233841, abs=1e-6)
    assert_shown("6c", "exactly", "2.233841")
    assert_shown("6c", "dt = 0.001", f"{exact:.4f}")
    assert max(PUBLISHED) / exact == pytest.approx(0.94, abs=0.005)


def test_each_row_of_the_iteration_by_hand_has_the_residual_that_it_shows():
    m, c, k, f_y = CHOPRA

    def residual(x):
        v = 2 * (x - 0.6121) / 0.1 - 4.683
        a = 2 * (v - 4.683) / 0.1 - 12.372
        return 8.660 - m * a - c * v - min(k * x, f_y)

    lines = prose(LESSON).splitlines()
    rows = [line.split("|") for line in lines if re.match(r"\| \d\.\d{4} \|", line)]
    guesses, shown = ([float(row[column]) for row in rows] for column in (1, 6))
    assert len(rows) == 3
    assert shown == pytest.approx([residual(x) for x in guesses], abs=0.01)
    assert guesses[-1] == pytest.approx(brentq(residual, 0, 2), abs=1e-4)


def test_boffis_exercise_yields_once_and_its_energy_balances():
    c = 0.06 * math.sqrt(1000 * 40_000)
    found = integrate(1000, c, 40_000, 2500, half_sine(6000, 0.3), [0, 0.3, 2])
    assert (*found.yield_times, found.peak) == pytest.approx((0.2032657, 0.22932408), abs=1e-7)
    assert_shown("6c", "half sine: yields", "0.2032657")
    assert_shown("6c", "half sine: peak", "0.22932408", "0.569713")
    assert_shown("6c", "kinetic", f"{500 * found.velocity**2:.1f}")
    assert_shown("6c", "stored", f"{20_000 * (found.displacement - found.offset) ** 2:.1f}")
    assert_shown("6c", "yielding", f"{2500 * found.offset:.1f}")
    (line,) = (x for x in output_lines("6c") if x.startswith("together"))
    together, supplied = re.findall(r"[\d.]+(?= J)", line)
    assert together == supplied
