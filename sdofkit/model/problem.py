"""A system, its load and its initial state: checked, and stripped of units, once."""

import math
from dataclasses import dataclass
from typing import Any

from sdofkit.model.excitation import KIND_OF, Load, as_load
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.scalars import Scalar, is_quantity
from sdofkit.model.units import BOTH_CURES, UnitSystem, kind_in, measured, mixed

FEWEST_PERIODS, MOST_SETTLING_CYCLES = 5, 200


@dataclass(frozen=True)
class Problem:
    system: Oscillator
    load: Load
    u0: Scalar
    v0: Scalar
    units: UnitSystem | None

    @property
    def scalars(self) -> list[Scalar]:
        system = self.system
        own = [system.mass, system.stiffness, system.damping_ratio, self.u0, self.v0]
        return own + self.load.scalars

    def followed_until(self, end: float | None) -> float:
        """How far the load's parts are needed: for ever, unless it repeats.

        With no `end`, that is as long as the response takes to settle, or to beat twice.
        """
        if not self.load.repeats:
            return math.inf
        if end is not None:
            return end
        omega, zeta = float(self.system.omega_n), float(self.system.damping_ratio)
        cycle, decay = 2 * math.pi / omega, omega * (zeta if zeta < 0.7 else 1 / (2 * zeta))
        ends = []
        for shape in self.load.shapes:
            if shape.period is None:
                ends += [part.corners[-1] + 3 * cycle for part in shape.numeric_parts(math.inf)]
                continue
            period = float(shape.period)
            detuning = abs(max(round(period / cycle), 1) / period - 1 / cycle)
            settling = 1 / max(decay / 7, detuning / 2, 1 / (MOST_SETTLING_CYCLES * cycle))
            ends.append(float(shape.delay) + max(FEWEST_PERIODS * period, 3 * cycle, settling))
        return float(max(ends))


def posed(system: Oscillator, load: Any, u0: Scalar = 0, v0: Scalar = 0) -> Problem:
    if not isinstance(system, Oscillator):
        raise ValueError(f"system is {system!r:.60}; it must be an Oscillator(mass, stiffness).")
    load = Load() if load is None else as_load(load)
    if is_quantity(load):
        raise ValueError(
            "load is a quantity, not a load. Put the unit inside the load, as in "
            "loads.step(2 * kN), and scale a load by plain numbers only."
        )
    if not isinstance(load, Load):
        raise ValueError(
            f"load is of type {type(load).__name__}, not a load. Give None for free vibration, or "
            "make one with sdofkit.loads: step(amplitude), sampled(values, dt), "
            "from_function(f, end), ground_acceleration(record) and so on."
        )
    units = system.units
    if load.has_units and units is None:
        raise mixed("The load has units and the system has none", BOTH_CURES)
    if load.shapes and not load.has_units and units is not None:
        if any(shape.name == "from_expression" for shape in load.shapes):
            raise mixed(
                "The system has units and the expression has none",
                "Put a unit in front, as in 2 * sk.units.kN * sp.exp(-t), where t is in seconds; "
                "or use system.plain, which is in N, m and s",
            )
        raise mixed("The system has units and the load has none")
    for shape in load.shapes:
        shape.require_unit_of(kind_in(units, KIND_OF[shape.action]))
    u0, v0 = measured("u0", u0, "length", units), measured("v0", v0, "velocity", units)
    return Problem(system.plain, load.plain, u0, v0, system.units)
