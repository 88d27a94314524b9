"""What users of SciPy, Matplotlib and pint expect of any result."""

import copy
import io
import math
import os
import pickle
import subprocess
import sys

import numpy as np
import pint
import pytest
import sympy as sp
from matplotlib.figure import Figure
from pytest import approx

import sdofkit as sk
from sdofkit import loads

pytestmark = pytest.mark.filterwarnings("error")
units = sk.units
UNIT = sk.Oscillator(1, 1)
FRAME = sk.Oscillator(2 * units.kg, 0.05 * units("N/mm"))
TIME = np.linspace(0, 6, 300)
RESULTS = {
    "response": lambda: sk.solve(UNIT, u0=1),
    "response with units": lambda: sk.solve(FRAME, u0=1 * units.mm),
    "periodic": lambda: sk.solve(FRAME, loads.periodic(loads.ramp(1 * units("N/s")), 1 * units.s)),
    "record": lambda: sk.Record([0, 3, -1], [0, 0.1, 0.2], 0.1, "m/s^2"),
    "spectrum": lambda: sk.response_spectrum(sk.el_centro(), [0.5, 1]),
    "shock spectrum": lambda: sk.shock_spectrum(loads.half_sine, [0.5, 1]),
    "steps": lambda: sk.newmark(UNIT, loads.step(1), 0.1),
    "steps with units": lambda: sk.central_difference(FRAME, None, 50 * units.ms, u0=1 * units.mm),
    "friction": lambda: sk.coulomb_decay(FRAME, 1 * units.N, u0=100 * units.mm),
    "fit": lambda: sk.fit_decay(TIME, np.exp(-0.3 * TIME) * np.cos(6 * TIME)),
}


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_a_result_travels_and_draws_on_the_users_axes(make):
    result = make()
    back = pickle.loads(pickle.dumps(result))
    assert back == result == make() == copy.deepcopy(result) and hash(back) == hash(result)
    assert back != RESULTS["record" if hasattr(back, "peak") else "steps"]()
    ax = Figure().subplots()
    assert back.plot(ax=ax) is ax
    assert ax.lines and ax.get_xlabel() and ax.get_legend() and ax.figure.axes == [ax]
    assert ax.get_ylabel() and not any("^" in x.get_ylabel() for x in [ax, *back.plot().axes])


def test_results_that_differ_are_unequal_and_stay_read_only():
    response = sk.solve(UNIT, times=[0, 1], u0=1)
    assert response != sk.solve(UNIT, times=[0, 1], u0=2)
    assert response != sk.solve(UNIT, times=[0, 1, 2], u0=1)
    assert not pickle.loads(pickle.dumps(sk.el_centro())).values.flags.writeable


def test_a_system_with_units_travels():
    back = pickle.loads(pickle.dumps(FRAME))
    assert back == FRAME and back.stiffness.units == units("N/mm")
    own = pint.UnitRegistry()
    system = copy.deepcopy(sk.Oscillator(1 * own.kg, 4 * own("N/m")))
    assert (system.period + 0 * own.s).magnitude == approx(math.pi)


def test_a_saved_figure_has_its_legend_and_a_later_curve_joins_it():
    made, ax = sk.figure(alt="Two lines.")
    for count, name in enumerate(["first", "second"], 1):
        ax.plot([0, 1], label=name)
        made.savefig(file := io.StringIO(), format="svg")
        assert name in file.getvalue() and len(ax.get_legend().get_texts()) == count


def test_show_in_a_script_hands_the_figure_to_pyplot():
    program = (
        "import sdofkit as sk, matplotlib.pyplot as plt\n"
        "made = sk.solve(sk.Oscillator(1, 1), u0=1).plot()\n"
        "plt.show = lambda: print(plt.gcf() is made, bool(made.axes[0].get_legend()))\n"
        "made.show()"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", program], text=True, env={**os.environ, "MPLBACKEND": "agg"}
    )
    assert printed.split() == ["True", "True"]


def test_a_peak_formats_as_its_value():
    assert f"{sk.solve(UNIT, loads.step(1)).peak():.3f}" == "2.000"
    assert f"{RESULTS['response with units']().peak():.1f~P}" == "1.0 mm"
    assert f"{sk.Peak(2, 3)}" == "Peak(value=2, time=3)"


def test_the_peak_against_friction_is_found_between_the_times():
    decay = sk.coulomb_decay(UNIT, 1, [0, 20], v0=math.sqrt(24))
    assert decay.peak().value == approx(4)  # v0**2 / 2 = u**2 / 2 + friction * u
    assert sk.coulomb_decay(UNIT, 1, [0, 20], u0=5).peak("velocity").value == approx(4)
    with pytest.raises(ValueError, match="choose from displacement, velocity.$"):
        decay.peak("acceleration")


def test_the_methods_give_with_units_what_they_give_in_si():
    mm, ms, N, plain = units.mm, units.ms, units.N, FRAME.plain
    steps = sk.newmark(FRAME, loads.half_sine(3 * N, 400 * ms), 50 * ms, 1 * units.s, u0=5 * mm)
    expected = sk.newmark(plain, loads.half_sine(3, 0.4), 0.05, 1, u0=0.005)
    assert steps.acceleration.m_as("m/s^2") == approx(expected.acceleration)
    assert steps.peak().value.magnitude == approx(1000 * expected.peak().value)
    decay = sk.coulomb_decay(FRAME, 1 * N, [0, 300] * ms, u0=170 * mm)
    assert (decay.rest_position.m_as("mm"), decay.stop_time.m_as("s")) == approx((10, 0.8 * np.pi))
    terms, si = sk.recurrence(FRAME, 50 * ms), sk.recurrence(plain, 0.05)
    found = terms.A_prime * 1 * mm + terms.B_prime * 2 * mm / ms + terms.D_prime * 3 * N
    assert found.m_as("m/s") == approx(si.A_prime / 1000 + 2 * si.B_prime + 3 * si.D_prime)
    assert sk.log_decrement(2 * units.cm, 10 * mm) == approx(math.log(2))
    dashpot = sk.equivalent_damping(2 * np.pi**2 * units.J, 1 * units.Hz, 500 * mm)
    assert dashpot.m_as("N*s/m") == approx(4)


def test_a_disk_on_a_shaft_turns_in_radians():
    inertia, shaft = 2 * units("kg*m**2"), 50 * units("N*m/rad")
    disk = sk.Oscillator(inertia, shaft, damping=4 * units("N*m*s/rad"))
    assert (disk.omega_n.m_as("rad/s"), disk.damping_ratio) == approx((5, 0.2))
    assert sk.Oscillator.from_period(disk.period, mass=inertia).stiffness.m_as("N*m") == approx(50)
    per_degree = sk.Oscillator(inertia, shaft.to("N*m/degree"))
    assert per_degree.omega_n.m_as("rad/s") == approx(5)
    response = sk.solve(per_degree, loads.step(10 * units("N*m")), u0=-0.2 * units.rad)
    assert response.peak().value.m_as("degree") == approx(math.degrees(0.6))
    assert response.peak("spring_force").value.m_as("N*m") == approx(30)
    assert response.plot().axes[1].get_ylabel() == "displacement (rad)"
    for speed in 60 * units.rpm, 1 * units.Hz:
        assert sk.solve(per_degree, v0=speed).peak().value.m_as("rad") == approx(math.tau / 5)
    with pytest.raises(ValueError, match="not a unit of torque"):
        sk.solve(disk, loads.step(1 * units.N))


def test_both_cures_for_el_centro_under_a_plain_system_work():
    quake, plain = loads.ground_acceleration(sk.el_centro()), sk.Oscillator.from_period(0.5)
    with pytest.raises(ValueError, match=r"sk\.units\.s.*load\.plain"):
        sk.solve(plain, quake)
    with_units = sk.solve(sk.Oscillator.from_period(0.5 * sk.units.s), quake).peak().value
    assert with_units.m_as("m") == approx(sk.solve(plain, quake.plain).peak().value)


@pytest.mark.parametrize("unit", [units("rad/s"), units.Hz, units.s**-1])
def test_a_sympy_number_times_a_unit_is_a_quantity(unit):
    assert float((sp.sqrt(490.5) * unit).magnitude) == approx(22.147235)
    assert float((sp.sqrt(2) / unit).magnitude) == approx(2**0.5)
    assert float(sp.cos(60 * units.degree)) == approx(0.5)


def test_the_four_way_chart_draws_the_grounds_own_peaks():
    spectrum = sk.response_spectrum(sk.el_centro(), [0.02, 1, 50])
    ground = 0.2 * units.m, 330 * units("mm/s"), 0.32 * units.g_0
    (ax,) = spectrum.plot_four_way(length_unit="cm", peak_ground=ground).axes
    (line,) = (x for x in ax.lines if x.get_label() == "peak ground: 20 cm, 33 cm/s, 0.32 g")
    omega, velocity = math.tau / line.get_xdata(), line.get_ydata()
    assert [velocity[-1] / omega[-1], velocity.max()] == approx([20, 33])
    assert velocity[0] * omega[0] == approx(0.32 * 980.665)
    assert all(x.get_ylim()[0] == 0 for x in spectrum.plot().axes)
