"""The picture behind `Load.plot`."""

import math
from typing import Any

import numpy as np

from sdofkit.display.figures import figure_unless, finished
from sdofkit.display.history_plots import AxisUnits, draw_load
from sdofkit.model.excitation import KIND_OF, Load
from sdofkit.model.pieces import Piece, Term
from sdofkit.model.scalars import instants, require_values
from sdofkit.model.units import si_magnitude, stripped, unit_symbol

POINTS = 4001
CYCLES = 3


class _OwnUnits(AxisUnits):
    """The units that a load was given in: no system is at hand to set others."""

    def __init__(self, load: Load) -> None:
        self.given = {KIND_OF[shape.action]: shape.unit for shape in reversed(load.shapes)}

    def scale(self, kind: str) -> float:
        return 1 / si_magnitude(self.given[kind])

    def name(self, kind: str) -> str:
        return "s" if kind == "time" else unit_symbol(self.given[kind])


def plot_load(
    load: Load, times: Any, length: str | None, force: str | None, alt: str | None, ax: Any
) -> Any:
    require_values(*load.scalars)
    if times is None:
        first, last = 0, _span(load)
    else:
        given = instants("times", stripped("times", times, "time", load.has_units))
        first, last = given[0] if len(given) > 1 else 0, given[-1]
    corners = np.concatenate([[], *(part.corners for _, part in load.numeric_parts(last))])
    # Both sides of each corner, so that jumps are drawn upright.
    sides = np.outer(corners, [1 - 1e-12, 1 + 1e-12])
    at = np.union1d(np.linspace(first, last, POINTS), np.clip(sides, first, last))

    units = _OwnUnits(load) if load.has_units else AxisUnits(None, length, force)
    alt = alt or f"The load against time: {load!r:.200}."
    made, axes = figure_unless(ax, units.label("time", "time"), "", alt=alt)
    draw_load(axes, load.plain, at, units)
    if load.has_units and load.actions == ["force"]:
        is_force = load.shapes[0].unit.is_compatible_with("N")
        axes.set_ylabel(units.label("force" if is_force else "load", "force"))
    return finished(made)


def _span(load: Load) -> float:
    """Long enough to show every corner, and what goes on after the last."""
    ends = [0.0]
    for shape in load.shapes:
        if shape.period is not None:
            ends.append(float(shape.delay + CYCLES * shape.period))
            continue
        for part in shape.numeric_parts(math.inf):
            lasting = part.terms if isinstance(part, Piece) and part.end is None else ()
            ends += [1.25 * part.corners[-1], *(part.start + _duration(x) for x in lasting)]
    return max(ends) or 1.0


def _duration(term: Term) -> float:
    if term.rate:
        return (5 + 2 * term.power) / abs(term.rate)
    return CYCLES * 2 * math.pi / abs(term.omega) if term.omega else 0
