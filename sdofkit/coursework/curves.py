"""A curve, however it is handed in, as its heights at the points where it is compared."""

from typing import Any

import numpy as np

from sdofkit.model.scalars import is_quantity, is_symbolic, number
from sdofkit.model.units import si_magnitude

CURVE_POINTS = 48
WINDOWS = (-3, 3), (-4, 0), (0, 4)
"""The samples that a polynomial goes through: round a point, to its left and to its right."""


def curve_points(low: float, high: float) -> list[float]:
    """Uneven, so that they neither fall on a corner nor keep step with an oscillation."""
    low, high = number("over", low), number("over", high)
    if not low < high:
        raise ValueError(f"over is ({low:g}, {high:g}); give the lower end first.")
    index = np.arange(CURVE_POINTS)
    shares = (index + 0.55 + 0.4 * np.sin(1 + 2.4 * index)) / CURVE_POINTS
    return (low + (high - low) * shares).round(12).tolist()


def heights(value: Any, points: np.ndarray) -> list[Any]:
    """One set of heights; or for samples, each fair way to read between them."""
    if hasattr(value, "verify"):
        value = value.displacement
    elif hasattr(value, "displacement"):
        value = value.time, value.displacement
    if is_symbolic(value):
        value = value.rhs if value.is_Equality else value
        if len(value.free_symbols) > 1:
            names = ", ".join(sorted(map(str, value.free_symbols)))
            raise ValueError(f"a curve has one variable, but this holds {names}; put in numbers")
        return [[complex(value.subs(dict.fromkeys(value.free_symbols, x))) for x in points]]
    if callable(value):
        try:
            found = value(points.copy())
        except Exception:  # written for one number at a time
            found = None
        return [found if np.shape(found) == points.shape else [value(float(x)) for x in points]]
    is_pair = isinstance(value, list | tuple | np.ndarray) and len(value) == 2
    if not (is_pair and np.ndim(value[0]) == 1):
        raise ValueError("a curve is a formula, a function or a pair of arrays (x, y)")
    x, y = value
    x = np.asarray(si_magnitude(x) if is_quantity(x) else x, dtype=float)
    if np.shape(y) != x.shape:
        raise ValueError("its two arrays differ in length")
    if is_quantity(y):
        return [row * y.units for row in _between(x, np.asarray(y.magnitude, float), points)]
    return _between(x, np.asarray(y, float), points)


def _between(x: np.ndarray, y: np.ndarray, points: np.ndarray) -> list[np.ndarray]:
    """Straight lines miss the crests of a coarse wave, and a smooth curve misses corners."""
    order = np.argsort(x, kind="stable")
    found = [np.interp(points, x[order], y[order])]
    x, first = np.unique(x, return_index=True)
    # `arange` stops a step short of its end.
    spare = min(1.001 * np.diff(x).max(initial=0), (points[-1] - points[0]) / 10)
    if x[0] - spare > points[0] or x[-1] + spare < points[-1]:
        raise ValueError("it does not cover the whole range that the question asks for")
    for start, stop in WINDOWS:
        count = min(stop - start, len(x))
        starts = np.clip(np.searchsorted(x, points) + start, 0, len(x) - count)
        window = starts[:, None] + np.arange(count)
        nodes, table = x[window], y[first][window]
        for gap in range(1, count):  # Neville's scheme
            left, right = nodes[:, :-gap] - points[:, None], nodes[:, gap:] - points[:, None]
            table = (right * table[:, :-1] - left * table[:, 1:]) / (right - left)
        found.append(table[:, 0])
    return found
