"""The exact state at every corner of the load, and from there at any time."""

import numpy as np

from sdofkit.model.pieces import Impulse, Piece, Polyline, just_after
from sdofkit.model.scalars import Array
from sdofkit.numeric.engine.exponential import scan
from sdofkit.numeric.engine.state_space import Family, StateSpace

MAX_GROWTH = 300
"""A load may grow by e**300, which keeps its propagators below the flow's ceiling."""


class Motion:
    """The motion from time 0 to `end`."""

    def __init__(self, model: StateSpace, end: float) -> None:
        self.model = model
        if end > model.known_until * (1 + 1e-9):
            raise ValueError("This calculation cannot follow a periodic load. Use solve.")
        _require_bounded(model, end)
        corners = model.corners
        corners = corners[corners <= just_after(np.array(end))]
        self.knots = corners[np.append(True, corners[1:] > just_after(corners[:-1]))]
        self.states = self._states_after_knots()

    def _states_after_knots(self) -> Array:
        model, carried = self.model, self.model.carried
        states = model.load_states(self.knots)
        # Even a long record has few distinct steps, so each propagator is worked out once.
        widths, which = np.unique(np.diff(self.knots), return_inverse=True)
        propagators = model.flow.matrices(widths).transpose(1, 2, 0)
        arriving = np.zeros(states.shape)
        arriving[:carried, 0] = model.initial
        for column in range(carried, model.size):
            arriving[:, 1:] += propagators[:, column].take(which, axis=-1) * states[column, :-1]
        jumps = model.jump[:carried] @ (states - arriving)
        for action, part in model.parts:
            if isinstance(part, Impulse) and part.start <= just_after(self.knots[-1]):
                knot = self.segment(np.array(part.start))
                if action == "force":
                    jumps[1, knot] += part.magnitude / model.mass
                else:
                    jumps[[1, 3], knot] += -part.magnitude, part.magnitude
        self.jumps = jumps
        """The sudden change of the carried states at each knot."""
        gains = arriving[:carried] + jumps
        states[:carried] = scan(
            propagators[:carried, :carried].take(which, axis=-1), gains[:, 1:], gains[:, 0]
        )
        return states

    def segment(self, times: Array) -> np.ndarray:
        """The index of the last knot at or before each time."""
        return np.searchsorted(self.knots, just_after(times), side="right") - 1

    def after(self, times: Array) -> Array:
        """The state just after each time, one to a column."""
        index = self.segment(times)
        spans = np.maximum(times - self.knots[index], 0)
        return self.model.flow.advance(self.states[:, index], spans)

    def reported(self, times: Array) -> Array:
        """As `after`, except that a polyline's last point is still part of it."""
        states = self.after(times)
        for action, part in self.model.parts:
            if isinstance(part, Polyline) and (ends := part.ends_at(times)).any():
                before_last = part.corners[np.searchsorted(part.corners, part.corners[-1]) - 1]
                slope = part.line_after(np.array([before_last]))[1][0]
                first = self.model.first_state[Family(action)]
                undone = self.model.jump[:, first : first + 2] @ [part.values[-1], slope]
                states[:, ends] += undone[:, None]
        return states


def _require_bounded(model: StateSpace, end: float) -> None:
    for _, part in model.parts:
        if isinstance(part, Piece):
            length = (end if part.end is None else min(end, part.end)) - part.start
            if any(term.rate * max(length, 0) > MAX_GROWTH for term in part.terms):
                raise ValueError(
                    f"The load grows by more than exp({MAX_GROWTH}) before t = {end:g}. Check the "
                    "sign of its exponent, or ask for earlier times."
                )
