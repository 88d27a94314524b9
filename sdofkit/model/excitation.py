"""A load: named shapes, each scaled, delayed and applied at the mass or at the support."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sdofkit.model.pieces import Action, Convert, Impulse, Part, Polyline
from sdofkit.model.scalars import Scalar, checked, is_quantity, is_symbolic, require_values, series
from sdofkit.model.units import SI, mixed, si_magnitude, stripped, to_si, unit_advice, unit_symbol

KIND_OF: dict[Action, str] = {
    "force": "force",
    "support acceleration": "acceleration",
    "support displacement": "length",
}
# The power of time that turns a shape's size into a value of the load.
SIZES = {"amplitude": 0, "slope": 1, "magnitude": -1}


@dataclass(frozen=True)
class Shape:
    """One call of a catalogue function, remembered.

    The parts are built anew from the parameters, so `derive` can build them from exact values
    (pi/t_d, not 31.4159) and `explore` from its sliders.
    """

    name: str
    build: Callable[..., Sequence[Part]]
    parameters: tuple[tuple[str, Scalar], ...] = ()
    unit: Any = None
    """The quantity 1 in the unit that the values came in. Parameters are then in SI."""
    factor: Scalar = 1
    delay: Scalar = 0
    action: Action = "force"

    def built(self, convert: Convert) -> Sequence[Part]:
        return self.build(**{name: convert(value) for name, value in self.parameters})

    def require_unit_of(self, action: Action) -> None:
        """Refuse a unit that does not suit `action`, naming the value that was given in it."""
        if self.unit is None:
            return
        size = self.parameters[0][0] if self.parameters else "amplitude"
        if SIZES[size] and not self.unit.is_compatible_with(SI[KIND_OF[action]]):
            quantity = type(self.unit)
            seconds = quantity(1, "s") ** SIZES[size]
            given, wanted = self.unit / seconds, quantity(1, SI[KIND_OF[action]]) / seconds
            raise ValueError(
                f"The {self.name}'s {size} is in {given.units:~P}; for a {action} it needs a unit "
                f"such as {unit_symbol(wanted)}.{unit_advice(given, wanted)}"
            )
        to_si(f"The {action}", self.unit, KIND_OF[action])

    def __repr__(self) -> str:
        def shown(value: Scalar) -> str:
            return str(value) if is_symbolic(value) else f"{value:.6g}"

        text = f"{self.name}({', '.join(f'{n}={shown(v)}' for n, v in self.parameters) or '...'})"
        text = text if self.factor == 1 else f"({shown(self.factor)}) * {text}"
        text = text if self.delay == 0 else f"{text}.delayed({shown(self.delay)})"
        text = text if self.unit is None else f"{text} [SI]"
        return text if self.action == "force" else f"{text} as {self.action}"


@dataclass(frozen=True, repr=False)
class Load:
    """A force or a support motion in time. Made by the functions of `sdofkit.loads`.

    >>> from sdofkit import loads
    >>> pulse = loads.step(2) - loads.step(2).delayed(1)
    >>> pulse([0.5, 1.5]).tolist()
    [2.0, 0.0]
    """

    shapes: tuple[Shape, ...] = ()

    # Makes NumPy's numbers leave `number * load` to __rmul__.
    __array_ufunc__ = None

    def __add__(self, other: "Load") -> "Load":
        if not isinstance(other, Load):
            if not is_quantity(other) and np.ndim(other) == 0 and other == 0:  # as in sum()
                return self
            raise ValueError(
                f"Only a load adds to a load. For a constant, add loads.step({other})."
            )
        if self.shapes and other.shapes and self.has_units != other.has_units:
            raise mixed("One of these loads has units and the other has none")
        return Load(self.shapes + other.shapes)

    __radd__ = __add__

    def __sub__(self, other: "Load") -> "Load":
        return self + -other

    def __mul__(self, factor: Scalar) -> "Load":
        factor = checked("A load's factor", factor)
        return Load(tuple(replace(s, factor=s.factor * factor) for s in self.shapes))

    __rmul__ = __mul__

    def __truediv__(self, divisor: Scalar) -> "Load":
        divisor = checked("A load's divisor", divisor)
        if divisor == 0:
            raise ValueError("A load's divisor is 0; it must not be.")
        return self * (1 / divisor)

    def __neg__(self) -> "Load":
        return self * -1

    def delayed(self, t0: Scalar) -> "Load":
        """The same load, starting `t0` later."""
        t0 = checked("The delay", stripped("The delay", t0, "time", self.has_units), "zero or more")
        return Load(tuple(replace(s, delay=s.delay + t0) for s in self.shapes))

    @property
    def has_units(self) -> bool:
        return any(shape.unit is not None for shape in self.shapes)

    @property
    def actions(self) -> list[Action]:
        return list(dict.fromkeys(shape.action for shape in self.shapes))

    def only(self, action: Action) -> "Load":
        return Load(tuple(shape for shape in self.shapes if shape.action == action))

    @property
    def plain(self) -> "Load":
        """This load without units: in SI if it had any."""
        return Load(tuple(replace(shape, unit=None) for shape in self.shapes))

    @property
    def scalars(self) -> list[Scalar]:
        """Every value that the load was given."""
        values = []
        for shape in self.shapes:
            values += [shape.factor, shape.delay, *(value for _, value in shape.parameters)]
            if not shape.parameters:
                values += [value for part in shape.build() for value in part.scalars]
        return values

    def numeric_parts(self) -> list[tuple[Action, Part]]:
        require_values(*self.scalars)
        return [
            (shape.action, part.placed(float(shape.factor), float(shape.delay), float))
            for shape in self.shapes
            for part in shape.built(float)
        ]

    def exact_parts(self, exact: Convert) -> Iterator[tuple[Action, Part]]:
        """Pieces and impulses, with every value passed through `exact`."""
        for shape in self.shapes:
            for whole in shape.built(exact):
                for part in whole.pieces(exact) if isinstance(whole, Polyline) else [whole]:
                    yield shape.action, part.placed(exact(shape.factor), exact(shape.delay), exact)

    def __call__(self, times: Any) -> Any:
        """The load's values, without its impulses. At a jump, the value just after it."""
        if len(self.actions) > 1:
            raise ValueError(
                f"This load is a {' and a '.join(self.actions)} at once. "
                f"Choose one, as in load.only({self.actions[0]!r})."
            )
        given = stripped("times", times, "time", self.has_units)
        at = series("times", given)
        with np.errstate(over="ignore", invalid="ignore"):
            values = sum((part(at) for _, part in self.numeric_parts()), np.zeros(len(at)))
        if not np.isfinite(values).all():
            raise ValueError("The load grows past the largest float. Ask for earlier times.")
        result = values if np.ndim(given) else float(values[0])
        if not self.has_units:
            return result
        unit = self.shapes[0].unit
        if not all(shape.unit.is_compatible_with(unit) for shape in self.shapes):
            raise ValueError("The parts of this load are in units of different kinds.")
        return result / si_magnitude(unit) * unit

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.shapes)) or "no load"


def applied(load: Load, action: Action) -> Load:
    """`load`'s shapes as a motion of the support."""
    if not isinstance(load, Load) or load.actions not in ([], ["force"]):
        raise ValueError(
            f"A {action} is made from a plain shape, such as loads.step(1) or "
            f"loads.sampled(values, dt); got {load!r:.80}."
        )
    for shape in load.shapes:
        shape.require_unit_of(action)
        if action == "support displacement" and any(
            isinstance(part, Impulse) for part in shape.built(lambda value: value)
        ):
            raise ValueError("A support displacement cannot hold an impulse. Use a step or a ramp.")
    return Load(tuple(replace(shape, action=action) for shape in load.shapes))
