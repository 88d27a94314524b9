import cmath
import math

import pytest
from course_files import NOTEBOOKS, assert_shown, output_lines, read

import sdofkit as sk
from sdofkit.grading.notebook_files import stored_key

OMEGA_N = math.sqrt(9.81 / 10)


@pytest.fixture
def key():
    return stored_key(read(NOTEBOOKS / "3a_impulse_sequences.ipynb"))


def amplitudes(blows, mass, period):
    """After each (size, time) blow, by handing the state on rather than by superposition."""
    omega, state, now, found = math.tau / period, 0j, 0, []
    for size, time in blows:
        state = state * cmath.exp(-1j * omega * (time - now)) + 1j * size / (mass * omega)
        now = time
        found.append(abs(state))
    return found


@pytest.mark.parametrize(
    ("delay", "before", "after"),
    [
        ("0.125", "0.707107", "0.765367"),
        ("0.250", "1.000000", "1.414214"),
        ("0.500", "1.000000", "2.000000"),
        ("1.000", "1.000000", "0.000000"),
    ],
)
def test_a_counter_blow_leaves_between_nothing_and_double(delay, before, after):
    assert_shown("3a", f"t_d/T_n = {delay}", delay, before, before, after, after)


def test_arrows_add_up_to_the_amplitude_of_the_two_blows():
    assert_shown("3a", "Example 3.1 at 1/8", "0.765367")


def test_an_abrupt_start_and_stop_leave_the_load_swinging():
    sway = f"{2 * 0.5 / OMEGA_N * abs(math.sin(OMEGA_N * 10 / 2)):.4f}"
    assert_shown("3a", "one step: peak", sway, sway)


def test_two_half_steps_halve_the_sway_on_the_way_and_leave_none():
    assert_shown("3a", "two steps: peak", f"{0.25 / OMEGA_N:.4f}", "0.0000")


def test_three_steps_square_what_two_leave_on_the_wrong_cable():
    left = abs(math.cos(math.pi / 2 * math.sqrt(10 / 8)))
    assert_shown("3a", "a start in two steps", f"{100 * left:.3f}")
    assert_shown("3a", "a start in three steps", f"{100 * left**2:.3f}")


def test_a_trip_of_one_period_leaves_no_sway():
    assert_shown("3a", "Sway left after the trip", "0.0000")
    assert_shown("3a", "Answer to Exercise 2", f"{0.6 * math.tau * math.sqrt(6 / 9.81):.4f}")


def test_with_damping_the_first_step_must_be_the_larger():
    share = 1 / (1 + math.exp(-0.2 * math.pi / math.sqrt(0.96)))
    assert_shown("3a", "A first step of", f"{share:.4f}", "0.000")


def test_the_sum_of_two_sines_is_one_wave():
    assert "The two forms differ by 0" in output_lines("3a")


def test_three_strokes_leave_the_press_with_the_sum_of_their_arrows():
    left = amplitudes([(100, 0), (100, 0.1), (-50, 0.2)], 500, 0.4)[-1]
    assert_shown("3a", "The press is left with", f"{left:.5f}")


def test_the_peak_of_three_blows_is_in_the_middle_phase():
    _, middle, last = amplitudes([(40, 0), (-20, 0.2), (30, 0.75)], 250, 0.5)
    assert_shown("3a", "after the last blow", f"{1000 * middle:.1f}", f"{1000 * last:.1f}")


def test_handing_the_state_on_is_as_good_as_adding_arrows(sheet):
    def left(sizes, instants):
        return amplitudes(zip(sizes, instants, strict=True), 1 / math.tau, 1)[-1]

    assert sheet.answer("Exercise 4", left).points
    assert not sheet.answer("Exercise 4", lambda sizes, instants: abs(sum(sizes))).points


def test_the_solvers_history_of_three_blows_is_the_curve_that_is_asked_for(sheet):
    blows = sum(sk.loads.impulse(size, at) for size, at in [(40, 0), (-20, 0.2), (30, 0.75)])
    motion = sk.solve(sk.Oscillator.from_period(0.5, mass=250), blows, sk.time_grid(1.5, 0.0025))
    assert sheet.answer("Exercise 5", (motion.time, 1000 * motion.displacement)).points
