"""An elastic-perfectly-plastic system by SciPy's integrator and its events: no code of ours."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp


@dataclass
class Integrated:
    displacement: float
    velocity: float
    offset: float = 0
    peak: float = 0
    yield_times: list = field(default_factory=list)


def integrate(m, c, k, strength, force, corners, u0=0, v0=0, impulses=None, rtol=1e-12):
    """`force(t)` is smooth between `corners`, which run from 0 to the end."""
    limit, found, way = strength / k, Integrated(u0, v0, peak=abs(u0)), 0
    size = [limit, limit * np.sqrt(k / m)]
    for now, end in pairwise(corners):
        found.velocity += (impulses or {}).get(now, 0) / m
        way *= way * found.velocity > 0
        inside = now + 1e-13 * end, end * (1 - 1e-13)
        while now < end:

            def rates(t, y, way=way, inside=inside):
                spring = way * strength if way else k * (y[0] - found.offset)
                return y[1], (force(min(max(t, inside[0]), inside[1])) - c * y[1] - spring) / m

            def yields(t, y):
                return abs(y[0] - found.offset) - limit * (1 + 1e-13)

            def turns(t, y):
                return y[1]

            yields.terminal, yields.direction = True, 1
            turns.terminal, turns.direction = bool(way), -way
            leg = solve_ivp(
                rates,
                (now, end),
                [found.displacement, found.velocity],
                "DOP853",
                events=[turns] if way else [turns, yields],
                rtol=rtol,
                atol=rtol * np.array(size),
                max_step=0.05 * np.sqrt(m / k),
            )
            now, (found.displacement, found.velocity) = leg.t[-1], leg.y[:, -1]
            found.peak = max(found.peak, abs(leg.y[0, -1]), *(abs(y[0]) for y in leg.y_events[0]))
            if way:
                found.offset = found.displacement - way * limit
            if leg.status and way:
                way, found.velocity = 0, 0
            elif leg.status:
                way = np.sign(found.displacement - found.offset)
                found.yield_times.append(now)
    return found
