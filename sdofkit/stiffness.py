"""The stiffness of common members, in numbers, symbols or quantities."""

import math
from functools import reduce

from sdofkit.model.scalars import Scalar, checked, is_quantity, is_symbolic, maths
from sdofkit.model.units import mixed, unit_advice

__all__ = ["bar", "beam", "brace", "column", "parallel", "series", "shaft"]

COLUMN_ENDS = {"fixed-fixed": 12, "fixed-pinned": 3, "cantilever": 3}
BEAM_SUPPORTS = {"simple": 48, "fixed-fixed": 192, "cantilever": 3}
_UNITS = {"E": "Pa", "G": "Pa", "I": "m**4", "J": "m**4", "A": "m**2", "L": "m"}


def column(E: Scalar, I: Scalar, L: Scalar, ends: str = "fixed-fixed") -> Scalar:
    """Force per unit of sway of one column.

    Parameters
    ----------
    E
        Young's modulus, a force over an area.
    I
        The second moment of area, a length to the fourth power.
    L
        The length.
    ends
        "fixed-fixed", "fixed-pinned" or "cantilever".

    Returns
    -------
    stiffness
        A force over a length, as a number, a formula or a quantity like the data.

    Examples
    --------
    >>> round(2 * column(30e6, 69.2, 180), 2)
    8543.21
    """
    E, I, L = _checked(E=E, I=I, L=L)
    return _tidy(_chosen("ends", ends, COLUMN_ENDS) * E * I / L**3, L)


def beam(E: Scalar, I: Scalar, L: Scalar, supports: str = "simple") -> Scalar:
    """Force per unit of deflection of a beam under a point load.

    Parameters
    ----------
    E
        Young's modulus, a force over an area.
    I
        The second moment of area, a length to the fourth power.
    L
        The length.
    supports
        "simple" or "fixed-fixed", loaded at midspan; or "cantilever", loaded at the tip.

    Returns
    -------
    stiffness
        A force over a length, as a number, a formula or a quantity like the data.

    Examples
    --------
    >>> beam(200e9, 8e-6, 4)
    1200000.0
    """
    E, I, L = _checked(E=E, I=I, L=L)
    return _tidy(_chosen("supports", supports, BEAM_SUPPORTS) * E * I / L**3, L)


def bar(E: Scalar, A: Scalar, L: Scalar) -> Scalar:
    """Force per unit of stretch along a bar.

    Parameters
    ----------
    E
        Young's modulus, a force over an area.
    A
        The area of the cross-section.
    L
        The length.

    Returns
    -------
    stiffness
        A force over a length, as a number, a formula or a quantity like the data.

    Examples
    --------
    >>> bar(200e9, 1e-4, 2)
    10000000.0
    """
    E, A, L = _checked(E=E, A=A, L=L)
    return _tidy(E * A / L, L)


def brace(E: Scalar, A: Scalar, L: Scalar, angle: Scalar) -> Scalar:
    """Stiffness of a brace against a motion at an angle to its axis.

    Parameters
    ----------
    E
        Young's modulus, a force over an area.
    A
        The area of the cross-section.
    L
        The brace's own length.
    angle
        Between the brace and the motion, in radians.

    Returns
    -------
    stiffness
        A force over a length, as a number, a formula or a quantity like the data.

    Examples
    --------
    >>> round(brace(200e9, 1e-4, 2, math.radians(60)))
    2500000
    """
    angle = checked("angle", angle)
    if not is_symbolic(angle) and abs(angle) > math.tau:
        raise ValueError(f"angle is {angle:g}; give it in radians, as np.radians({angle:g}).")
    return bar(E, A, L) * maths(angle).cos(angle) ** 2


def shaft(G: Scalar, J: Scalar, L: Scalar) -> Scalar:
    """Torque per radian of twist.

    Parameters
    ----------
    G
        The shear modulus, a force over an area.
    J
        The torsion constant, a length to the fourth power: pi d**4 / 32 if solid and round.
    L
        The length.

    Returns
    -------
    stiffness
        A force times a length, as a number, a formula or a quantity like the data.

    Examples
    --------
    >>> shaft(80e9, 1e-6, 2)
    40000.0
    """
    G, J, L = _checked(G=G, J=J, L=L)
    return _tidy(G * J / L, L, length_power=1)


def parallel(*springs: Scalar) -> Scalar:
    """Springs that share one displacement: their stiffnesses add.

    Parameters
    ----------
    *springs
        Their stiffnesses, all in units of one kind.

    Returns
    -------
    stiffness
        That of the one spring that could replace them.

    Examples
    --------
    >>> parallel(3, 6)
    9
    """
    return reduce(lambda a, b: a + b, _checked_springs(springs))


def series(*springs: Scalar) -> Scalar:
    """Springs that carry one force: their flexibilities add.

    Parameters
    ----------
    *springs
        Their stiffnesses, all in units of one kind.

    Returns
    -------
    stiffness
        That of the one spring that could replace them.

    Examples
    --------
    >>> series(3, 6)
    2.0
    """
    return reduce(lambda a, b: a * (b / (a + b)), _checked_springs(springs))


def _chosen(name: str, choice: str, factors: dict[str, int]) -> int:
    if choice not in factors:
        raise ValueError(f"{name} is {choice!r}; choose from {', '.join(map(repr, factors))}.")
    return factors[choice]


def _checked(**values: Scalar) -> list[Scalar]:
    """The values, with NumPy's integers as Python's, whose products cannot overflow."""
    results = []
    with_units = [name for name, value in values.items() if is_quantity(value)]
    for name, value in values.items():
        if with_units:
            if not is_quantity(value):
                raise mixed(f"{with_units[0]} has a unit and {name} has none")
            wanted = _UNITS.get(name) or values[with_units[0]].units
            if not value.is_compatible_with(wanted):
                raise ValueError(
                    f"{name} is in {value.units:~P}; it needs a unit such as {wanted}."
                    f"{unit_advice(value, wanted)}"
                )
        size = checked(name, value.magnitude if with_units else value, "positive")
        results.append(type(value)(size, value.units) if with_units else size)
    return results


def _checked_springs(springs: tuple[Scalar, ...]) -> list[Scalar]:
    if not springs:
        raise ValueError("Give at least one stiffness.")
    return _checked(**{f"Stiffness {index}": value for index, value in enumerate(springs, 1)})


def _tidy(stiffness: Scalar, length: Scalar, length_power: int = -1) -> Scalar:
    """A quantity in lbf and inches if the length was in inches or feet, and otherwise in SI."""
    if not is_quantity(stiffness):
        return stiffness
    force, unit = ("lbf", "inch") if str(length.units) in ("inch", "foot") else ("N", "m")
    return stiffness.to(f"{force} * {unit}**{length_power}")
