"""A load's parts cut off at a time, and repeated from there."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from sdofkit.model.pieces import Impulse, Part, Piece, Polyline
from sdofkit.model.scalars import SAME_INSTANT, Scalar, is_symbolic

MAX_PIECES, MAX_POINTS = 200_000, 10_000_000


def cut_off(parts: Iterable[Part], end: Scalar) -> list[Part]:
    """What acts before `end`. An impulse at `end` itself is left out."""
    kept: list[Part] = []
    for part in parts:
        if not _is_before(part.corners[0], end):
            continue
        if isinstance(part, Polyline):
            part = _closed(part, end)
        elif isinstance(part, Piece) and (part.end is None or not _is_before(part.end, end)):
            part = replace(part, end=end)
        kept.append(part)
    return kept


def _is_before(time: Scalar, end: Scalar) -> bool:
    if not any(is_symbolic(x) and x.free_symbols for x in (time, end)):
        return float(time) < float(end) * (1 - SAME_INSTANT)
    from sdofkit.model.exact import exact, sign_of

    sign = sign_of(exact(end - time))
    if sign is None:
        raise ValueError(
            f"Whether {time} comes before {end} depends on the symbols. Write {time} as a share "
            f"of {end}, or {end} as {time} plus a positive symbol."
        )
    return sign > 0


def _closed(line: Polyline, end: float) -> Polyline:
    """The line up to `end`, with a point at zero on each side, so that copies of it can join."""
    count = int(np.searchsorted(line.corners, end * (1 - SAME_INSTANT))) + 1
    times, values = line.corners[:count].copy(), line.values[:count].copy()
    if times[-1] > end:
        times[-1], values[-1] = end, np.interp(end, times[-2:], values[-2:])
    return Polyline(np.pad(values, 1), np.pad(times, 1, mode="edge"))


def repeated(cycle: list[Part], period: float, delay: float, until: float) -> list[Part]:
    """Copies of one period's parts, from `delay` to the first whole period after `until`."""
    if until == math.inf:
        raise ValueError(
            "This load repeats for ever, and this calculation needs one that ends. Use solve, or "
            "add up some periods, as in sum(pulse.delayed(n * period) for n in range(10))."
        )
    count = max((until * (1 + 4 * SAME_INSTANT) - delay) // period + 1, 1)
    points = sum(len(part.values) for part in cycle if isinstance(part, Polyline))
    most = min(MAX_PIECES // max(len(cycle), 1), MAX_POINTS // max(points, 1))
    if count > most:
        raise ValueError(
            f"The load has {count:,.0f} periods before t = {until:g}; this one can be followed "
            f"for {most:,}. Ask for earlier times."
        )
    shifts = delay + period * np.arange(count)
    copies: list[Part] = []
    for part in cycle:
        if isinstance(part, Polyline):
            # Rounding may put the end of one period just after the start of the next.
            times = np.maximum.accumulate(np.add.outer(shifts, part.corners).ravel())
            copies.append(Polyline(np.tile(part.values, len(shifts)), times))
        elif isinstance(part, Impulse):
            copies += [Impulse(part.magnitude, part.start + x) for x in shifts.tolist()]
        else:
            copies += [Piece(part.terms, part.start + x, part.end + x) for x in shifts.tolist()]
    return copies
