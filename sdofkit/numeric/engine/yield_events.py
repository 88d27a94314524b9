"""One walk through time with an elastic-perfectly-plastic spring, from event to event.

The state is the spring's elastic stretch r, the velocity v and the plastic offset u - r. While
the spring flows, r stays at the yield displacement. A step that bounds show to hold no event is
taken whole; in any other, each yield and unloading is a root of the step's power series.
"""

import math
from array import array

from sdofkit.numeric.engine.horizon import last_corner
from sdofkit.numeric.engine.lasting_push import lasting_push
from sdofkit.numeric.engine.polynomials import (
    ROOT_ERROR,
    derivative,
    first_exit,
    motion_series,
    part_of,
    sign_changes,
    value_at,
)
from sdofkit.numeric.engine.short_steps import Rows, ShortSteps
from sdofkit.numeric.engine.state_space import lasting_terms

GRAZE = 1e-10
"""A stretch this little past yield, relatively, is rounding: an undamped spring that has yielded
comes back to its yield force in every cycle."""
TRIAL_ERROR = 1e-7
MOST_EVENTS_IN_A_STEP = 100


class Walk:
    """With `keep`, `trail` holds the step, time, r, v, offset and way at each start and event.

    Without it the walk is a trial of a strength: only the largest offset matters, to about
    TRIAL_ERROR, and the walk ends once that passes `enough`.
    """

    def __init__(
        self, steps: ShortSteps, limit: float, keep: bool = False, enough: float = math.inf
    ) -> None:
        self.steps, self.limit = steps, limit
        self._terms = steps.terms if keep else steps.terms_for(TRIAL_ERROR)
        self._error = ROOT_ERROR if keep else TRIAL_ERROR
        self.trail = array("d") if keep else None
        self.yields: list[float] = []
        self.offset = self.largest_offset = self.last_event = 0.0
        self.way = 0
        """1 or -1 while the spring flows, and 0 while it is elastic."""
        u0, v0 = steps.model.initial[:2].tolist()
        self.v = self._walk(*self._jolt(0, 0.0, 0.0, u0, v0), enough)
        self.largest_offset = max(self.largest_offset, abs(self.offset))

    def _walk(self, r: float, v: float, enough: float) -> float:
        steps, limit, trail = self.steps, self.limit, self.trail
        summaries, omega = steps.summaries if trail is None else [], steps.model.omega
        for run, (step, stop, jump_r, jump_v) in enumerate(steps.runs):
            if self.largest_offset > enough:
                break
            if summaries and not self.way:
                # The motion is the linear system's plus a free vibration, which only loses energy.
                u0, v0, u1, v1, within, onward, rr, rv, vr, vv = summaries[run]
                dr, dv = r - u0, v - v0
                room = limit - math.hypot(dr, dv / omega)
                if onward < room:
                    break
                if within < room:
                    r, v = u1 + rr * dr + rv * dv, v1 + vr * dr + vv * dv
                    continue
            if jump_r or jump_v:
                r, v = self._jolt(step, r, v, jump_r, jump_v)
            while step < stop:
                coast = self._flow if self.way else self._swing
                step, r, v = coast(steps.rows(run, self.way != 0)[step - stop :], step, r, v)
                if step < stop:
                    r, v = self._search(step, r, v)
                    step += 1
        return v

    def _swing(self, rows: Rows, step: int, r: float, v: float) -> tuple[int, float, float]:
        """Take whole elastic steps, up to one in which the spring may yield."""
        limit, trail = self.limit, self.trail
        for rr, rv, r1, vr, vv, v1, room, by_v, by_load in rows:
            if trail is not None:
                trail.extend((step, self.steps.starts[step], r, v, self.offset, 0))
            r1, v1 = rr * r + rv * v + r1, vr * r + vv * v + v1
            room = room * limit - by_v * abs(v) - by_load
            clear = abs(r1) < room and abs(r) < room
            if not (clear or abs(r1) < limit > self.steps.most_stretch(step, r, v, r1, v1)):
                break
            step, r, v = step + 1, r1, v1
        return step, r, v

    def _flow(self, rows: Rows, step: int, r: float, v: float) -> tuple[int, float, float]:
        """Take whole steps of flow, up to one in which the spring may unload."""
        limit, trail, way = self.limit, self.trail, float(self.way)
        for ur, uv, u1, vr, vv, v1, by_r, by_v, by_load in rows:
            if trail is not None:
                trail.extend((step, self.steps.starts[step], r, v, self.offset, way))
            speed, v1 = way * v, vr * r + vv * v + v1
            dip = by_r * limit + by_v * speed + by_load
            if not (speed > dip and way * v1 > dip):
                break
            self.offset += ur * r + uv * v + u1
            step, v = step + 1, v1
        return step, r, v

    def _jolt(self, step: int, r: float, v: float, dr: float, dv: float) -> tuple[float, float]:
        """An impulse changes v at once, and a jump of the support may tear the spring further."""
        stretched, v, was = r + dr, v + dv, self.way
        r = max(-self.limit, min(self.limit, stretched))
        self.largest_offset = max(self.largest_offset, abs(self.offset))
        self.offset += stretched - r
        time = float(self.steps.starts[step])
        if abs(stretched) > self.limit * (1 + GRAZE):
            self.way, self.last_event = (1 if r > 0 else -1), time
            self.yields += [time] * (self.way != was)
        if self.way * v < 0 or self.way * r < self.limit * (1 - GRAZE):
            self.way, self.last_event = 0, time if self.way else self.last_event
        return r, v

    def _search(self, step: int, r: float, v: float) -> tuple[float, float]:
        """Cross a step that may hold events."""
        steps, limit = self.steps, self.limit
        c, k, terms = steps.c, steps.k, self._terms
        h, forcing = steps.widths.item(step), steps.forcing[:, step].tolist()
        time = steps.starts.item(step)
        for _ in range(MOST_EVENTS_IN_A_STEP):
            if way := self.way:
                net = [forcing[0] - k * r, *forcing[1:]]
                us, vs = motion_series(0.0, v, net, h, c, 0.0, terms)
                band = (0.0, math.inf) if way > 0 else (-math.inf, 0.0)
                graze = 1e-14 * limit * steps.model.omega
                s = first_exit(vs, sign_changes(derivative(vs)), *band, graze, self._error)
                self.offset += sum(us) if s is None else value_at(us, s)
                if s is None:
                    return r, sum(vs)
                v, self.way = 0.0, 0
                self.largest_offset = max(self.largest_offset, abs(self.offset))
            else:
                rs, vs = motion_series(r, v, forcing, h, c, k, terms)
                s = first_exit(rs, sign_changes(vs), -limit, limit, GRAZE * limit, self._error)
                if s is None:
                    return sum(rs), sum(vs)
                reached = value_at(rs, s)
                self.way = 1 if reached > 0 else -1
                r, v = self.way * limit, self.way * max(self.way * value_at(vs, s), 0.0)
                self.offset += reached - r
                self.yields.append(time + s * h)
            self.last_event = time = time + s * h
            h, forcing = h * (1 - s), part_of(forcing, s, 1 - s)
            if self.trail is not None:
                self.trail.extend((step, time, r, v, self.offset, self.way))
        raise ValueError("The response is too large for floats. Check the load and the units.")

    @property
    def runs_away(self) -> bool:
        """Whether the load that lasts is more than the spring can ever stop."""
        steps = self.steps
        surplus = lasting_push(steps.model) / (steps.k * self.limit) - 1
        ended = steps.end >= last_corner(steps.model) and not steps.model.problem.load.repeats
        coasts = not steps.c and self._flows and ended
        return surplus > (-1e-12 if coasts else 1e-12)

    @property
    def has_settled(self) -> bool:
        """Whether, after the load's last corner, the spring has done with yielding."""
        steps, model = self.steps, self.steps.model
        waves = any(term.omega and term.rate >= 0 for term in lasting_terms(model.parts))
        if waves or model.known_until < math.inf:
            return True  # it may never have done
        if self.way:
            return not self._flows
        return not self.yields or (steps.end - self.last_event) * model.omega > 4 * math.pi

    @property
    def _flows(self) -> bool:
        rate = self.steps.c or self.steps.model.omega
        return self.way * self.v > GRAZE * rate * (self.limit + abs(self.offset))


def later(steps: ShortSteps) -> ShortSteps:
    """The same steps with twice as long after the load's last corner."""
    return ShortSteps(steps.model, 2 * steps.end - last_corner(steps.model))
