"""`solve`, and the response that it returns."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from sdofkit.model.excitation import Load
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.problem import Problem, posed
from sdofkit.model.scalars import Array, Scalar, instants
from sdofkit.model.units import restored, stripped
from sdofkit.numeric.engine.even_samples import SampledMotion, even_record, follows
from sdofkit.numeric.engine.horizon import default_times
from sdofkit.numeric.engine.motion import Motion
from sdofkit.numeric.engine.peak_search import Peak, find_peak
from sdofkit.numeric.engine.state_space import QUANTITIES, StateSpace

if TYPE_CHECKING:
    from sdofkit.display.figures import CourseFigure


@dataclass(frozen=True, eq=False, repr=False)
class Response:
    """The motion at the times asked for. Each history is worked out when it is first read.

    At a jump, a history holds the value just after it. Accelerations leave out the infinite
    spike of an impulse.
    """

    problem: Problem
    _model: StateSpace
    _times: Array
    _times_given: bool
    _histories: dict[str, Any] = field(default_factory=dict)

    @property
    def time(self) -> Any:
        return restored(self._times, "time", self.problem.units)

    @property
    def displacement(self) -> Any:
        """Relative to the support, as are `velocity` and `acceleration`."""
        return self._history("displacement")

    @property
    def velocity(self) -> Any:
        return self._history("velocity")

    @property
    def acceleration(self) -> Any:
        return self._history("acceleration")

    @property
    def absolute_displacement(self) -> Any:
        return self._history("absolute_displacement")

    @property
    def absolute_acceleration(self) -> Any:
        return self._history("absolute_acceleration")

    @property
    def spring_force(self) -> Any:
        return self._history("spring_force")

    def peak(self, quantity: str = "displacement") -> Peak:
        """The largest magnitude over continuous time, from the first to the last of the times."""
        with np.errstate(over="ignore", invalid="ignore"):
            peak = find_peak(self._motion, self._row(quantity), self._times[0], self._times[-1])
        units = self.problem.units
        return Peak(
            restored(peak.value, QUANTITIES[quantity], units), restored(peak.time, "time", units)
        )

    def plot(
        self,
        quantity: str = "displacement",
        *,
        length_unit: str | None = None,
        force_unit: str | None = None,
        alt: str | None = None,
    ) -> "CourseFigure":
        """The load above the response, with the peak marked.

        In a problem without units, `length_unit` and `force_unit` name them on the axes, and time
        is taken as seconds.
        """
        from sdofkit.display.history_plots import plot_response

        self._row(quantity)
        return plot_response(self, quantity, length_unit, force_unit, alt)

    def _at(self, times: Array) -> "Response":
        """The same motion at other times, in plain numbers."""
        return Response(replace(self.problem, units=None), self._model, times, True)

    def _row(self, quantity: str) -> Array:
        if quantity not in QUANTITIES:
            raise ValueError(f"quantity is {quantity!r}; choose from {', '.join(QUANTITIES)}.")
        return self._model.rows[quantity]

    @cached_property
    def _motion(self) -> Motion:
        return Motion(self._model, self._times[-1])

    @cached_property
    def _evaluate(self) -> Callable[[Array], Array]:
        record = even_record(self._model)
        if record is not None and (not self._times_given or follows(self._times, record)):
            return SampledMotion(self._model, record, self._times).values
        states = self._motion.reported(self._times)
        return lambda row: row @ states

    def _history(self, quantity: str) -> Any:
        if quantity not in self._histories:
            with np.errstate(over="ignore", invalid="ignore"):
                values = self._evaluate(self._row(quantity))
            if not np.isfinite(values).all():
                raise ValueError("The response is too large for floats. Check the load and units.")
            values.flags.writeable = False
            self._histories[quantity] = restored(values, QUANTITIES[quantity], self.problem.units)
        return self._histories[quantity]

    def __repr__(self) -> str:
        first, last = self._times[[0, -1]]
        return f"<Response at {len(self._times)} times from {first:.6g} to {last:.6g}>"


def solve(
    system: Oscillator,
    load: Load | None = None,
    times: Any = None,
    *,
    u0: Scalar = 0,
    v0: Scalar = 0,
) -> Response:
    """The exact response, from the state `u0`, `v0` at time 0.

    `times` only says where to report, and never changes the answer. Left out, it covers the load
    and enough free vibration to hold the peak.

    >>> from sdofkit import loads
    >>> solve(Oscillator(1, 1), loads.step(1)).peak()
    Peak(value=2, time=3.14159)
    """
    problem = posed(system, load, u0, v0)
    model = StateSpace(problem)
    if times is None:
        at = default_times(model)
        at.flags.writeable = False
    else:
        at = instants("times", stripped("times", times, "time", problem.units is not None))
    response = Response(problem, model, at, times is not None)
    response._history("displacement")  # so that an overflow is reported by this call
    return response
