"""A system, its load and its initial state: checked, and stripped of units, once."""

from dataclasses import dataclass

from sdofkit.model.excitation import Load
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.scalars import Scalar, checked, is_quantity
from sdofkit.model.units import UnitSystem, mixed, stripped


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


def posed(system: Oscillator, load: Load | None, u0: Scalar = 0, v0: Scalar = 0) -> Problem:
    if not isinstance(system, Oscillator):
        raise ValueError(f"system is {system!r:.60}; it must be an Oscillator(mass, stiffness).")
    load = Load() if load is None else load
    if is_quantity(load):
        raise ValueError(
            "load is a quantity, not a load. Put the unit inside the load, as in "
            "loads.step(2 * kN), and scale a load by plain numbers only."
        )
    if not isinstance(load, Load):
        raise ValueError(
            f"load is of type {type(load).__name__}, not a load. Give None for free vibration, or "
            "make one with sdofkit.loads: step(amplitude), sampled(values, dt), "
            "from_expression(formula), ground_acceleration(record) and so on."
        )
    has_units = system.units is not None
    if has_units and any(shape.name == "from_expression" for shape in load.shapes):
        raise ValueError(
            "The system has units, and a load from an expression has none. Write the expression "
            "in N, m and s, and use system.plain, which is in those units."
        )
    if load.shapes and load.has_units != has_units:
        with_, without = ("system", "load") if has_units else ("load", "system")
        raise mixed(f"The {with_} has units and the {without} has none")
    for shape in load.shapes:
        shape.require_unit_of(shape.action)
    u0 = checked("u0", stripped("u0", u0, "length", has_units))
    v0 = checked("v0", stripped("v0", v0, "velocity", has_units))
    return Problem(system.plain, load.plain, u0, v0, system.units)
