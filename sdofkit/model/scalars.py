"""Checks and arithmetic for values that may be numbers or SymPy expressions.

SymPy and pint are looked up, never imported: whoever holds such a value has imported them.
"""

import math
import sys
import warnings
from numbers import Integral
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Scalar: TypeAlias = Any
"""A real number, a SymPy expression or, at the package's boundary, a pint quantity."""
Array: TypeAlias = NDArray[np.float64]
Sign: TypeAlias = Literal["any", "positive", "zero or more"]

SAME_INSTANT = 8 * sys.float_info.epsilon
"""Times this close, relatively, differ by rounding alone, as 0.1 + 0.2 and 0.3 do."""


def is_symbolic(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def is_quantity(value: object) -> bool:
    pint = sys.modules.get("pint")
    return pint is not None and isinstance(value, pint.Quantity)


def maths(*values: Scalar) -> Any:
    """The module whose `sqrt`, `sin` and `pi` suit these values: `sympy` or `math`."""
    return sys.modules["sympy"] if any(map(is_symbolic, values)) else math


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the line that called the package, however deep within it the cause was found."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("sdofkit."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def checked(name: str, value: Scalar, sign: Sign = "any", hint: str = "") -> Scalar:
    """`value` as a plain number or SymPy expression, if it is finite, real and of this sign."""
    value = _pure(name, value)
    if is_symbolic(value):
        sympy = sys.modules["sympy"]
        if not isinstance(value, sympy.Expr) or value.has(
            sympy.nan, sympy.oo, -sympy.oo, sympy.zoo
        ):
            raise ValueError(f"{name} is {value}; it must be a finite number or formula.")
        if value.is_real is False:
            raise ValueError(f"{name} is {value}; it must be real.")
        if any(symbol.name == "t" for symbol in value.atoms(sympy.Symbol)):
            raise ValueError(
                f"{name} is {value}, but it must be constant in time. "
                "For a load given as a formula in t, use loads.from_expression."
            )
        negative, zero = value.is_negative, value.is_zero
    else:
        value = _finite(name, value)
        negative, zero = value < 0, value == 0
    if (sign != "any" and negative) or (sign == "positive" and zero):
        shown = value if is_symbolic(value) else f"{value:g}"
        raise ValueError(f"{name} is {shown}; it must be {sign}{hint}.")
    return value


def _pure(name: str, value: Any) -> Any:
    """`value` without a unit that cancels, such as percent or ms/s."""
    if not is_quantity(value):
        return value
    if not value.dimensionless:
        raise ValueError(f"{name} is in {value.units:~P}; it must be a pure number, with no unit.")
    if sum(power for unit, power in value.unit_items() if "hertz" in unit):
        raise ValueError(
            f"{name} is in {value.units:~P}, where pint would drop a factor of 2 pi. "
            "Give it as a plain number."
        )
    return value.m_as("")


def _finite(name: str, value: Any) -> float:
    try:
        if isinstance(value, str | bytes | bool) or np.ndim(value) or np.iscomplexobj(value):
            raise TypeError
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} is {value!r:.60}; it must be one real number.") from None
    if not math.isfinite(result):
        raise ValueError(f"{name} is {result}; it must be a finite number.")
    # An integer stays one, so that a formula built with it is not littered with decimals.
    return int(value) if isinstance(value, Integral) else result


def require_values(*values: Scalar) -> None:
    """Refuse, by name, every symbol among `values`."""
    names = sorted({str(s) for value in values if is_symbolic(value) for s in value.free_symbols})
    if names:
        verb = "has" if len(names) == 1 else "have"
        raise ValueError(
            f"{', '.join(names)} {verb} no value. Give a number in place of each symbol, "
            "or use derive for a formula."
        )


def number(name: str, value: Scalar, sign: Sign = "any", hint: str = "") -> float:
    """Like `checked`, where a symbol will not do."""
    value = checked(name, value, sign, hint)
    require_values(value)
    return float(value)


def checked_ratio(value: Scalar, plausible: float = 4) -> Scalar:
    """A damping ratio. A bare number from `plausible` to 100 is likely a percentage."""
    ratio = checked("damping_ratio", value, "zero or more", " (5 % of critical is 0.05)")
    has_value = not is_symbolic(ratio) or ratio.is_number
    if has_value and not is_quantity(value) and plausible < ratio <= 100:
        size = float(ratio)
        warn(
            f"damping_ratio is {size:g}, which is {100 * size:g} % of critical; {size:g} % is "
            f"{size / 100:g}. If you do mean so much, write {100 * size:g} * sk.units.percent."
        )
    return ratio


def spectrum_damping(value: Scalar) -> float:
    """No one draws the spectrum of an overdamped system: here even 2 is meant as 2 %."""
    return number("damping_ratio", checked_ratio(value, plausible=1))


def series(name: str, values: Any, sign: Sign = "any") -> Array:
    """A read-only copy of `values` as a flat array of finite floats. A number is a list of one."""
    values = _pure(name, values)
    try:
        given = np.atleast_1d(np.asarray(values))
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a flat list of numbers.") from None
    if given.dtype == object:
        require_values(*given.flat)
    try:
        if given.dtype.kind not in "biufO" or given.ndim != 1:
            raise TypeError
        array = given.astype(float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a flat list of real numbers.") from None
    if not array.size:
        raise ValueError(f"{name} is empty; give at least one value.")
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked values; fill or remove them.")
    _require(name, array, np.isfinite(array), "finite")
    if sign != "any":
        _require(name, array, array > 0 if sign == "positive" else array >= 0, sign)
    array.flags.writeable = False
    return array


def _require(name: str, array: Array, holds: NDArray[np.bool_], rule: str) -> None:
    if not holds.all():
        index = int(np.argmin(holds))
        raise ValueError(f"{name}[{index}] is {array[index]:g}; every value must be {rule}.")


def instants(name: str, values: Any, sign: Sign = "zero or more") -> Array:
    """A `series` of times that never go backwards."""
    times = series(name, values, sign)
    backwards = times[1:] < times[:-1]
    if backwards.any():
        index = int(np.argmax(backwards)) + 1
        raise ValueError(
            f"{name} go backwards: {name}[{index}] is {times[index]:g}, after "
            f"{times[index - 1]:g}. Put them in increasing order."
        )
    return times


def require_same_length(**lists: Any) -> None:
    if len({len(values) for values in lists.values()}) > 1:
        counts = " and ".join(f"{name} has {len(values)}" for name, values in lists.items())
        raise ValueError(f"The lengths differ: {counts}. Give one value for each point.")
