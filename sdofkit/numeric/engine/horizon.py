"""How long a response is followed, and at which instants, if the caller does not say."""

import math

import numpy as np

from sdofkit.model.pieces import Polyline
from sdofkit.model.scalars import Array
from sdofkit.numeric.engine.state_space import StateSpace, lasting_terms

POINTS_PER_CYCLE = 40
FEWEST_POINTS, MOST_POINTS = 600, 20_000
FREE_CYCLES, FORCED_CYCLES, MOST_SETTLING_CYCLES = 3, 5, 200


def last_corner(model: StateSpace) -> float:
    ends = (x.end if isinstance(x, Polyline) else x.corners[-1] for _, x in model.parts)
    return float(max(ends, default=0))


def horizon(model: StateSpace) -> float:
    """A time by which the load has shown what it does, and the response has had its peak."""
    if model.known_until < math.inf:
        return model.known_until
    lasting = lasting_terms(model.parts)
    period = 2 * math.pi / model.omega
    zeta = model.zeta
    decay = model.omega * (zeta if zeta < 1 else 1 / (zeta + math.sqrt(zeta**2 - 1)))
    spans = [FREE_CYCLES * period]
    if zeta > 0.9:  # a held load is approached from below: wait until the gap is under 1e-9
        spans.append((25 if lasting else 4) / decay)
    for term in lasting:
        if term.rate < 0:
            spans.append((5 + 2 * term.power) / -term.rate)
        elif term.omega:
            detuning = abs(abs(term.omega) - model.omega)
            settling = max(decay / 7, detuning / (4 * math.pi), 1 / (MOST_SETTLING_CYCLES * period))
            spans += [FORCED_CYCLES * 2 * math.pi / abs(term.omega), 1 / settling]
    return last_corner(model) + max(spans)


def smooth_times(model: StateSpace, first: float, last: float) -> Array:
    """Enough even times to draw the response as a smooth curve."""
    cycles = max(model.omega, np.abs(model.exponents.imag).max()) * (last - first) / (2 * math.pi)
    count = int(np.clip(cycles * POINTS_PER_CYCLE, FEWEST_POINTS, MOST_POINTS))
    return np.linspace(first, last, count + 1)


def default_times(model: StateSpace, end: float) -> Array:
    """A sampled load's own instants, carried on; otherwise a smooth grid and the load's corners."""
    record = model.parts[0][1] if len(model.parts) == 1 else None
    if isinstance(record, Polyline) and record.dt and not record.start and end > record.end:
        count = len(record.values)
        more = math.ceil(end / record.dt) + 1 - count
        stride = math.ceil(more / max(count, MOST_POINTS))
        times = np.arange(count + math.ceil(more / stride), dtype=float)
        times[count:] += (stride - 1) * (times[count:] - count + 1)
        times *= record.dt
        return times
    corners = model.corners  # those of a periodic load may run past the end
    return np.union1d(smooth_times(model, 0, end), corners[corners <= end])
