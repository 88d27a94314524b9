"""One summand of a load: a named shape, scaled, delayed, perhaps repeated, and where it acts."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sdofkit.model.catalogue import BUILDERS
from sdofkit.model.cycles import cut_off, repeated
from sdofkit.model.pieces import Action, Convert, Part, Polyline, just_after
from sdofkit.model.scalars import Array, Scalar, is_symbolic
from sdofkit.model.units import SI, require_kind, unit_advice, unit_symbol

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
    parameters: tuple[tuple[str, Scalar], ...] = ()
    parts: tuple[Part, ...] = ()
    """Those of a shape that has no parameters."""
    unit: Any = field(default=None, hash=False)  # pint's hash differs between registries
    """The quantity 1 in the unit that the values came in. Parameters are then in SI."""
    factor: Scalar = 1
    delay: Scalar = 0
    action: Action = "force"
    period: Scalar = None
    """If given, the first `period` repeats for ever, from `delay` on."""
    offset: Scalar = 0
    """A delay within each period."""
    clock: Any = None
    """The symbol for time in the user's formula, if there was one."""

    def built(self, convert: Convert = lambda value: value) -> Sequence[Part]:
        if not self.parameters:
            return self.parts
        return BUILDERS[self.name](**{name: convert(value) for name, value in self.parameters})

    @property
    def scalars(self) -> list[Scalar]:
        values = [self.factor, self.delay, *(value for _, value in self.parameters)]
        values += [] if self.period is None else [self.period, self.offset]
        return values + [value for part in self.parts for value in part.scalars]

    @property
    def is_traced(self) -> bool:
        """Whether straight lines stand in for a curve."""
        return self.name == "from_function" and any(isinstance(x, Polyline) for x in self.parts)

    def cycle(self) -> list[Part]:
        """The first period of a shape that repeats, in floats and without its delay."""
        return cut_off(self._placed(self.offset), float(self.period))

    def numeric_parts(self, until: float) -> list[Part]:
        if self.period is None:
            return self._placed(self.delay)
        return repeated(self.cycle(), float(self.period), float(self.delay), until)

    def _placed(self, delay: Scalar) -> list[Part]:
        return [part.placed(float(self.factor), float(delay), float) for part in self.built(float)]

    def exact_parts(self, exact: Convert) -> list[Part]:
        """Of a shape that repeats, the first period without its delay."""
        delay = exact(self.delay if self.period is None else self.offset)
        parts: list[Part] = [
            part.placed(exact(self.factor), delay, exact)
            for whole in self.built(exact)
            for part in (whole.pieces(exact) if isinstance(whole, Polyline) else [whole])
        ]
        return parts if self.period is None else cut_off(parts, exact(self.period))

    def __call__(self, times: Array) -> Array:
        if self.period is None:
            return sum((part(times) for part in self._placed(self.delay)), np.zeros(len(times)))
        since = just_after(times) - float(self.delay)
        within = np.where(since < 0, -1, since % float(self.period))
        return sum((part(within) for part in self.cycle()), np.zeros(len(times)))

    def require_unit_of(self, kind: str) -> None:
        """Refuse a unit that is not of this `kind`, naming the value that was given in it."""
        if self.unit is None:
            return
        size = self.parameters[0][0] if self.parameters else "amplitude"
        if SIZES[size] and not self.unit.is_compatible_with(SI[kind]):
            quantity = type(self.unit)
            seconds = quantity(1, "s") ** SIZES[size]
            given, wanted = self.unit / seconds, quantity(1, SI[kind]) / seconds
            raise ValueError(
                f"The {self.name}'s {size} is in {given.units:~P}; for a {self.action} it needs a "
                f"unit such as {unit_symbol(wanted)}.{unit_advice(given, wanted)}"
            )
        require_kind(f"The {self.action}", self.unit, kind)

    def __repr__(self) -> str:
        def shown(value: Scalar) -> str:
            return str(value) if is_symbolic(value) else f"{value:.6g}"

        text = f"{self.name}({', '.join(f'{n}={shown(v)}' for n, v in self.parameters) or '...'})"
        text = text if self.offset == 0 else f"{text}.delayed({shown(self.offset)})"
        text = text if self.period is None else f"periodic({text}, {shown(self.period)})"
        text = text if self.factor == 1 else f"({shown(self.factor)}) * {text}"
        text = text if self.delay == 0 else f"{text}.delayed({shown(self.delay)})"
        text = text if self.unit is None else f"{text} [SI]"
        return text if self.action == "force" else f"{text} as {self.action}"
