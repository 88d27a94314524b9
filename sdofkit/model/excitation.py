"""A load: named shapes, each scaled, delayed and applied at the mass or at the support."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sdofkit.model.pieces import Action, Convert, Impulse, Part
from sdofkit.model.scalars import Scalar, checked, is_quantity, is_symbolic, require_values, series
from sdofkit.model.shape import KIND_OF, SIZES, Shape
from sdofkit.model.units import (
    ROTATION,
    SI,
    measured,
    mixed,
    si_magnitude,
    stripped,
    warn_of_hertz,
)

__all__ = ["KIND_OF", "SIZES", "Load", "Shape", "applied", "as_load", "formula_load", "split_unit"]


@dataclass(frozen=True, repr=False)
class Load:
    """A force or a support motion in time. Made by the functions of `sdofkit.loads`.

    Loads add and subtract, and scale by plain numbers or symbols. Calling one gives its values.

    Attributes
    ----------
    shapes
        The summands, each as it was made.

    Examples
    --------
    >>> from sdofkit import loads
    >>> pulse = loads.step(2) - loads.step(2).delayed(1)
    >>> pulse([0.5, 1.5]).tolist()
    [2.0, 0.0]
    """

    shapes: tuple[Shape, ...] = ()

    # Makes NumPy's numbers leave `number * load` to __rmul__.
    __array_ufunc__ = None

    def __add__(self, other: Any) -> "Load":
        if not (isinstance(other, Load) or is_quantity(other) or np.ndim(other)) and other == 0:
            return self  # as in sum()
        if not isinstance(other := as_load(other), Load):
            raise ValueError(
                f"Only a load adds to a load. For a constant, add loads.step({other})."
            )
        if self.shapes and other.shapes and self.has_units != other.has_units:
            raise mixed("One of these loads has units and the other has none")
        return Load(self.shapes + other.shapes)

    __radd__ = __add__

    def __sub__(self, other: Any) -> "Load":
        return self + -other

    def __rsub__(self, other: Any) -> "Load":
        return -self + other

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
        """The same load, starting later.

        Parameters
        ----------
        t0
            The delay, a time of zero or more.

        Returns
        -------
        Load
            Zero until `t0`.

        Examples
        --------
        >>> from sdofkit import loads
        >>> loads.ramp(2).delayed(1)([0.5, 3]).tolist()
        [0.0, 4.0]
        """
        t0 = measured("The delay", t0, "time", self.has_units, "zero or more")
        return Load(tuple(replace(s, delay=s.delay + t0) for s in self.shapes))

    @property
    def has_units(self) -> bool:
        """Whether the load was made from quantities.

        Examples
        --------
        >>> from sdofkit import loads, units
        >>> loads.step(2 * units.kN).has_units
        True
        """
        return any(shape.unit is not None for shape in self.shapes)

    @property
    def repeats(self) -> bool:
        """Whether any part of the load was made by `loads.periodic`.

        Examples
        --------
        >>> from sdofkit import loads
        >>> loads.periodic(loads.impulse(1), 2).repeats
        True
        """
        return any(shape.period is not None for shape in self.shapes)

    @property
    def actions(self) -> list[Action]:
        """Which of "force", "support acceleration" and "support displacement" the load holds.

        Examples
        --------
        >>> from sdofkit import loads
        >>> loads.ground_acceleration(loads.step(1)).actions
        ['support acceleration']
        """
        return list(dict.fromkeys(shape.action for shape in self.shapes))

    def only(self, action: Action) -> "Load":
        """The part of the load that acts in one way.

        Parameters
        ----------
        action
            One of `actions`.

        Returns
        -------
        Load

        Examples
        --------
        >>> from sdofkit import loads
        >>> (loads.step(2) + loads.ground_acceleration(loads.step(1))).only("force")
        step(amplitude=2)
        """
        return Load(tuple(shape for shape in self.shapes if shape.action == action))

    @property
    def plain(self) -> "Load":
        """This load without units: in N, m and s if it had any.

        Examples
        --------
        >>> from sdofkit import loads, units
        >>> loads.step(2 * units.kN).plain
        step(amplitude=2000)
        """
        return Load(tuple(replace(shape, unit=None) for shape in self.shapes))

    @property
    def scalars(self) -> list[Scalar]:
        """Every single number or formula that the load was given, in SI if it has units.

        Examples
        --------
        >>> from sdofkit import loads, symbols
        >>> symbols.p_0 in loads.step(symbols.p_0).scalars
        True
        """
        return [value for shape in self.shapes for value in shape.scalars]

    def numeric_parts(self, until: float = math.inf) -> list[tuple[Action, Part]]:
        """The pieces, impulses and polylines that `solve` works with, in floats.

        Parameters
        ----------
        until
            The time up to which a periodic load is needed. Other loads come whole.

        Returns
        -------
        list
            Pairs of an action and a part, in SI if the load has units.

        Examples
        --------
        >>> from sdofkit import loads
        >>> loads.impulse(2, at=1).numeric_parts()
        [('force', Impulse(magnitude=2.0, start=1.0))]
        """
        require_values(*self.scalars)
        return [(x.action, part) for x in self.shapes for part in x.numeric_parts(until)]

    def exact_parts(self, exact: Convert) -> Iterator[tuple[Action, Part]]:
        """The pieces and impulses that `derive` works with.

        Parameters
        ----------
        exact
            A function through which every value is passed.

        Yields
        ------
        tuple
            An action and a part. A periodic load, whose parts have no end, is refused.

        Examples
        --------
        >>> import sympy as sp
        >>> from sdofkit import loads
        >>> list(loads.impulse(0.5).exact_parts(sp.nsimplify))
        [('force', Impulse(magnitude=1/2, start=0))]
        """
        if self.repeats:
            raise ValueError("This load repeats for ever, so its parts cannot all be listed.")
        return ((x.action, part) for x in self.shapes for part in x.exact_parts(exact))

    def __call__(self, times: Any) -> Any:
        """The load's values, without its impulses. At a jump, the value just after it.

        Parameters
        ----------
        times
            One time or a list of them; quantities if the load has units.

        Returns
        -------
        float or array
            In the unit that the load was given in, if any.

        Examples
        --------
        >>> from sdofkit import loads
        >>> loads.triangle(4, duration=2)(0.5)
        2.0
        """
        if len(self.actions) > 1:
            raise ValueError(
                f"This load is a {' and a '.join(self.actions)} at once. "
                f"Choose one, as in load.only({self.actions[0]!r})."
            )
        given = stripped("times", times, "time", self.has_units)
        at = series("times", given)
        require_values(*self.scalars)
        with np.errstate(over="ignore", invalid="ignore"):
            values = sum((shape(at) for shape in self.shapes), np.zeros(len(at)))
        if not np.isfinite(values).all():
            raise ValueError("The load grows past the largest float. Ask for earlier times.")
        result = values if np.ndim(given) else float(values[0])
        if not self.has_units:
            return result
        unit = self.shapes[0].unit
        if not all(shape.unit.is_compatible_with(unit) for shape in self.shapes):
            raise ValueError("The parts of this load are in units of different kinds.")
        return result / si_magnitude(unit) * unit

    def plot(
        self,
        times: Any = None,
        *,
        length_unit: str | None = None,
        force_unit: str | None = None,
        alt: str | None = None,
        ax: Any = None,
    ) -> Any:
        """The load against time, with its impulses as arrows.

        Parameters
        ----------
        times
            The plot runs from the first of these to the last; a single time is its end. By
            default it covers the load, or three periods of one that repeats.
        length_unit, force_unit
            Names for the axis of a load without units. Time is then taken as seconds.
        alt
            A description for a reader who cannot see the picture.
        ax
            Matplotlib axes to draw on, in place of a new figure.

        Returns
        -------
        figure or axes
            The new figure, or `ax`.

        Examples
        --------
        >>> from sdofkit import loads
        >>> loads.half_sine(3, 0.5).plot(force_unit="kN").axes[0].get_ylabel()
        'force (kN)'
        """
        from sdofkit.display.load_plots import plot_load

        return plot_load(self, times, length_unit, force_unit, alt, ax)

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.shapes)) or "no load"


def as_load(given: Any) -> Any:
    """A SymPy expression as a load, also with a unit; anything else unchanged."""
    is_formula = is_symbolic(given.magnitude if is_quantity(given) else given)
    return formula_load(given) if is_formula else given


def formula_load(given: Any) -> Load:
    from sdofkit.model.expressions import clock_of, to_parts

    formula, unit = split_unit(given)
    parts = tuple(to_parts(formula))
    return Load((Shape("from_expression", parts=parts, unit=unit, clock=clock_of(formula)),))


def split_unit(value: Any) -> tuple[Any, Any]:
    """The magnitude in SI, and the quantity 1 in the unit that it came in (or None)."""
    if not is_quantity(value):
        return value, None
    warn_of_hertz("The load", value)
    return si_magnitude(value), type(value)(1, value.units)


def applied(load: Load, action: Action) -> Load:
    """`load`'s shapes as a motion of the support."""
    if not isinstance(load, Load) or load.actions not in ([], ["force"]):
        raise ValueError(
            f"A {action} is made from a plain shape, such as loads.step(1) or "
            f"loads.sampled(values, dt); got {load!r:.80}."
        )
    shapes, kind = tuple(replace(shape, action=action) for shape in load.shapes), KIND_OF[action]
    for shape in shapes:
        if shape.unit is not None and not shape.unit.is_compatible_with(SI[ROTATION[kind]]):
            shape.require_unit_of(kind)
        if kind == "length" and any(isinstance(part, Impulse) for part in shape.built()):
            raise ValueError("A support displacement cannot hold an impulse. Use a step or a ramp.")
    return Load(shapes)
