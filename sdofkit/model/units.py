"""The boundary between pint quantities and the plain SI numbers that the solvers see."""

import math
import sys
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sdofkit.model.scalars import Scalar, Sign, checked, is_quantity, is_symbolic, warn

SI = {
    "mass": "kg",
    "stiffness": "N/m",
    "damping coefficient": "N*s/m",
    "time": "s",
    "length": "m",
    "velocity": "m/s",
    "acceleration": "m/s**2",
    "force": "N",
    "angular frequency": "rad/s",
    "frequency": "Hz",
    "energy": "J",
    "moment of inertia": "kg*m**2",
    "torsional stiffness": "N*m/rad",
    "torsional damping": "N*m*s/rad",
    "angle": "rad",
    "angular acceleration": "rad/s**2",
    "torque": "N*m",
}
ROTATION = {
    "mass": "moment of inertia",
    "stiffness": "torsional stiffness",
    "damping coefficient": "torsional damping",
    "length": "angle",
    "velocity": "angular frequency",
    "acceleration": "angular acceleration",
    "force": "torque",
}
"""What stands for each kind of value in a system that turns."""

BOTH_CURES = (
    "Either give the system units, as in Oscillator.from_period(0.5 * sk.units.s), or drop the "
    "load's: load.plain is in N, m and s"
)


def registry() -> Any:
    """pint's shared registry, so that `pint.Quantity(3, "m")` and `3 * sk.units.m` mix."""
    import pint

    return pint.get_application_registry()


def unit_symbol(quantity: Any) -> str:
    """The same characters under every version of pint, since notebooks and keys store them."""
    return f"{quantity.units:~P}".translate({0x22C5: "\N{MIDDLE DOT}", 0x3BC: "\N{MICRO SIGN}"})


def gathered(name: str, value: Any) -> Any:
    """A list of quantities, or a bare unit, as one quantity; anything else unchanged."""
    if (pint := sys.modules.get("pint")) and isinstance(value, pint.Unit):
        return 1 * value
    if not isinstance(value, list | tuple) or not any(map(is_quantity, value)):
        return value
    like = next(filter(is_quantity, value))
    for item in value:
        if not (item.is_compatible_with(like) if is_quantity(item) else item == 0):
            raise ValueError(f"{name} mixes {like:~P} with {item}; give each a unit of one kind.")
    return type(like)([v.m_as(like.units) if is_quantity(v) else 0 for v in value], like.units)


def counts_cycles(quantity: Any) -> bool:
    """Whether the unit is of the Hz family, which pint alone would equate with rad/s."""
    return any("hertz" in name or "count" in name for name, _ in quantity.unit_items())


def counts_radians(quantity: Any) -> bool:
    """Whether the unit holds an angle, as rad/s and rpm do."""
    return "radian" in dict(quantity.to_root_units().unit_items())


def unit_advice(quantity: Any, wanted: Any) -> str:
    """A sentence on the usual cause, if `quantity` fails to be in `wanted` units for one."""
    names = dict(quantity.unit_items())
    gravity = type(quantity)(1, "standard_gravity")
    if (quantity * gravity).is_compatible_with(wanted):
        if "pound" in names:
            return " In pint, lb is a mass: write lbf for pounds of force."
        return " That is a mass where a force belongs: multiply by gravity."
    if (quantity / gravity).is_compatible_with(wanted):
        return " That is a weight where a mass belongs: divide by gravity."
    metre = type(quantity)(1, "m")
    if any((quantity / metre**power).is_compatible_with(wanted) for power in (2, -2)):
        return " For a rotation, give the mass in kg*m**2 and the stiffness in N*m/rad."
    if "gram" in names:
        return " In pint, g is the gram: write g_0 for the acceleration of gravity."
    return ""


def si_magnitude(quantity: Any) -> Any:
    """The magnitude in kg, m and s, whatever system of units the quantity's registry prefers."""
    powers = quantity.dimensionality
    if set(powers) - {"[mass]", "[length]", "[time]"}:
        raise ValueError(f"{quantity.units:~P} is not a unit made of mass, length and time.")
    return quantity.m_as(
        f"kg**{powers['[mass]']} * m**{powers['[length]']} * s**{powers['[time]']}"
    )


def require_kind(name: str, quantity: Any, kind: str) -> None:
    if not quantity.is_compatible_with(SI[kind]):
        raise ValueError(
            f"{name} is in {quantity.units:~P}, which is not a unit of {kind} such as "
            f"{SI[kind]}.{unit_advice(quantity, SI[kind])}"
        )


def warn_of_hertz(name: str, quantity: Any) -> None:
    """Hz within a force, a stiffness or the like nearly always stands where omega belongs."""
    cycles = sum(power for unit, power in quantity.unit_items() if "hertz" in unit)
    if cycles and set(quantity.dimensionality) != {"[time]"}:
        warn(
            f"{name} is in {unit_symbol(quantity)}, and pint reads 1 Hz as 1 rad/s. If the formula "
            "needs omega, each Hz lacks a factor of 2π. Give the frequency in rpm, or as "
            "(2 * np.pi * f).to('rad/s')."
        )


def to_si(name: str, quantity: Any, kind: str) -> Any:
    """The magnitude of `quantity` in the SI unit of `kind`."""
    require_kind(name, quantity, kind)
    warn_of_hertz(name, quantity)
    magnitude = quantity.m_as(SI[kind])
    if kind == "angular frequency" and counts_cycles(quantity):
        return 2 * math.pi * magnitude
    if kind == "frequency" and counts_radians(quantity):
        return magnitude / (2 * math.pi)
    return magnitude


def kind_in(units: "UnitSystem | bool | None", kind: str) -> str:
    """`kind`, or its counterpart if `units` are those of a rotation."""
    return ROTATION.get(kind, kind) if isinstance(units, UnitSystem) and units.rotates else kind


def stripped(name: str, value: Any, kind: str, units: "UnitSystem | bool | None") -> Any:
    """`value` as plain numbers. Either all of a problem has `units` or none has; 0 needs none."""
    value, kind = gathered(name, value), kind_in(units, kind)
    if is_quantity(value):
        if not units:
            raise mixed(f"{name} has a unit, but the rest of the problem has none")
        return to_si(name, value, kind)
    if units and (value != 0 if is_symbolic(value) else np.any(value)):
        raise mixed(f"{name} has no unit (such as {SI[kind]}), but the rest of the problem has")
    return value


def measured(
    name: str, value: Scalar, kind: str, units: "UnitSystem | bool | None", sign: Sign = "any"
) -> Scalar:
    """One value, `stripped` and `checked`."""
    return checked(name, stripped(name, value, kind, units), sign)


def seconds(name: str, times: Any) -> Any:
    """Times that are in seconds unless they have a unit of their own."""
    return stripped(name, times, "time", is_quantity(gathered(name, times)))


def magnitudes(name: str, values: Any) -> Any:
    """Readings whose unit does not matter."""
    values = gathered(name, values)
    return values.magnitude if is_quantity(values) else values


def mixed(
    finding: str, cure: str = "Give units to every dimensioned value, or to none"
) -> ValueError:
    return ValueError(f"{finding}. {cure}.")


@dataclass(frozen=True)
class UnitSystem:
    """The units in which results go back: those that the stiffness came in, and seconds."""

    one: Any = field(compare=False)
    """A quantity of the user's registry. Unlike the registry's class, it can be pickled."""
    force: str = "N"
    length: str = "m"
    mass: str = "kg"
    rotates: bool = False

    @classmethod
    def like(cls, given: Any, mass: Any = None) -> "UnitSystem":
        quantity = type(given)
        named: dict[str, Any] = {
            kind: name
            for name, _ in given.unit_items()
            for kind in ("force", "length")
            if quantity(1, name).is_compatible_with(SI[kind])
        }
        if is_quantity(mass):
            named["mass"] = f"{mass.units:D}"
            named["rotates"] = mass.is_compatible_with(SI["moment of inertia"])
        elif "force" in named and "length" in named and named["length"] in ("inch", "foot"):
            named["mass"] = f"{named['force']}*s**2/{named['length']}"
        return cls(quantity(1), **named)

    @classmethod
    def among(cls, *values: Any, mass: Any = None) -> "UnitSystem | None":
        """`like` the first quantity among `values`, or None if all are plain."""
        return next((cls.like(value, mass) for value in values if is_quantity(value)), None)

    @property
    def quantity(self) -> Any:
        return type(self.one)

    def unit(self, kind: str) -> str:
        force = f"{self.force}*{self.length}" if self.rotates else self.force
        length = "rad" if self.rotates else self.length
        return {
            "mass": self.mass,
            "stiffness": f"{force}/{length}",
            "damping coefficient": f"{force}*s/{length}",
            "length": length,
            "velocity": f"{length}/s",
            "acceleration": f"{length}/s**2",
            "force": force,
        }.get(kind, SI[kind])


def restored(value: Any, kind: str, system: UnitSystem | None) -> Scalar:
    """An SI magnitude as a quantity in `system`; unchanged in a problem without units."""
    if system is None:
        return value
    return system.quantity(value, SI[kind_in(system, kind)]).to(system.unit(kind))
