"""Short power series on 0 <= s <= 1, as lists of coefficients with the lowest power first.

They are plain Python, since NumPy's overhead would outweigh a dozen terms. `motion_series` and
`part_of` also take an array for each coefficient.
"""

from operator import mul
from typing import Any

MOST_ITERATIONS = 100
ROOT_ERROR = 1e-14


def motion_series(
    u: Any, v: Any, forcing: list[Any], h: Any, c: float, k: Any, terms: int
) -> tuple[list[Any], list[Any]]:
    """u and v over a time h, where u'' + c u' + k u is the series `forcing`."""
    us, vs, order = [u], [v], 0.0
    for f in forcing + [0.0] * (terms - len(forcing)):
        order += 1.0
        step = h / order
        u, v = step * v, step * (f - c * v - k * u)
        us.append(u)
        vs.append(v)
    return us, vs


def part_of(series: list[Any], first: Any, width: Any) -> list[Any]:
    """The same function from `first` to `first + width`, stretched over 0 to 1."""
    if len(series) == 2:  # a record's, and so by far the commonest
        return [series[0] + first * series[1], width * series[1]]
    series = list(series)
    for done in range(len(series) - 1):
        for order in range(len(series) - 2, done - 1, -1):
            series[order] = series[order] + first * series[order + 1]
    return [coefficient * width**order for order, coefficient in enumerate(series)]


def value_at(series: list[float], s: float) -> float:
    total = 0.0
    for coefficient in reversed(series):
        total = total * s + coefficient
    return total


def derivative(series: list[float]) -> list[float]:
    return list(map(mul, series[1:], range(1, len(series))))


def sign_changes(series: list[float]) -> list[float]:
    """Every place where the series changes sign, in order, however close two of them are.

    Between the sign changes of its derivative it has one at most. The recursion ends at a
    derivative whose first term outweighs the rest.
    """
    if not series or 2 * abs(series[0]) >= sum(map(abs, series)):
        return []
    if not series[0]:  # as the velocity is, after each unloading
        return sign_changes(series[1:])
    found, low, at_low = [], 0.0, series[0]
    for high in [*sign_changes(derivative(series)), 1.0]:
        at_high = value_at(series, high) if high < 1 else sum(series)
        if at_low < 0 <= at_high or at_high <= 0 < at_low:
            found.append(crossing(series, 0.0, low, high, at_low, at_high, ROOT_ERROR))
        low, at_low = high, at_high
    return found


def crossing(
    series: list[float],
    level: float,
    low: float,
    high: float,
    at_low: float,
    at_high: float,
    error: float,
) -> float:
    """Where a series that is monotonic from `low` to `high` passes `level`.

    Newton's method, which falls back on halving whenever it would leave the bracket.
    """
    rising = at_high > at_low
    s = low + (high - low) * (level - at_low) / (at_high - at_low)
    for _ in range(MOST_ITERATIONS):
        value = slope = 0.0
        for coefficient in reversed(series):
            slope = slope * s + value
            value = value * s + coefficient
        if value == level:
            break
        low, high = (s, high) if (value < level) == rising else (low, s)
        step = (level - value) / slope if slope else 2.0
        if not low <= s + step <= high:
            s = (low + high) / 2
        elif step * step < error * s * s:  # what is left is of the order of the last step squared
            return s + step
        else:
            s += step
    return s


def first_exit(
    series: list[float], turns: list[float], low: float, high: float, graze: float, error: float
) -> Any:
    """Where a series first leaves the band from `low` to `high` by more than `graze`, or None.

    `turns` are the sign changes of its derivative.
    """
    before, at_before = 0.0, series[0]
    for s in [*turns, 1.0]:
        value = value_at(series, s) if s < 1 else sum(series)
        if value > high + graze or value < low - graze:
            level = high if value > high else low
            if (at_before - level) * (value - level) >= 0:
                return before
            return crossing(series, level, before, s, at_before, value, error)
        before, at_before = s, value
    return None
