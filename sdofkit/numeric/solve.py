"""`solve`, and the response that it returns."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from sdofkit.model.by_value import ByValue
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.problem import Problem, posed
from sdofkit.model.scalars import Array, Scalar, instants, warn
from sdofkit.model.units import restored, stripped
from sdofkit.numeric.engine.even_samples import SampledMotion, even_record, follows
from sdofkit.numeric.engine.horizon import default_times, horizon
from sdofkit.numeric.engine.motion import Motion
from sdofkit.numeric.engine.peak_search import Peak, find_peak, warn_if_one_instant
from sdofkit.numeric.engine.state_space import QUANTITIES, StateSpace
from sdofkit.numeric.engine.yielding_motion import NO_BOUND, YieldingMotion, settled_end


@dataclass(frozen=True, eq=False, repr=False)
class Response(ByValue):
    """The motion at the times asked for, as `solve` returns it.

    Each history is an array, or a quantity if the problem has units, and is worked out when it is
    first read. At a jump it holds the value just after. Accelerations leave out the infinite spike
    of an impulse.

    Examples
    --------
    >>> solve(Oscillator(1, 1), times=[0, np.pi], u0=1).displacement.round(9).tolist()
    [1.0, -1.0]
    """

    problem: Problem
    _model: StateSpace = field(compare=False)
    _times: Array
    _times_given: bool = field(compare=False)
    _histories: dict[str, Any] = field(default_factory=dict, compare=False)

    @property
    def time(self) -> Any:
        """The instants at which the histories are reported, as in s.

        Examples
        --------
        >>> solve(Oscillator(1, 4), times=[0], u0=1, v0=3).time.tolist()
        [0.0]
        """
        return restored(self._times, "time", self.problem.units)

    @property
    def displacement(self) -> Any:
        """u, relative to the support, as in m.

        Examples
        --------
        >>> solve(Oscillator(1, 4), times=[0], u0=1, v0=3).displacement.tolist()
        [1.0]
        """
        return self._history("displacement")

    @property
    def velocity(self) -> Any:
        """The velocity relative to the support, as in m/s.

        Examples
        --------
        >>> solve(Oscillator(1, 4), times=[0], u0=1, v0=3).velocity.tolist()
        [3.0]
        """
        return self._history("velocity")

    @property
    def acceleration(self) -> Any:
        """The acceleration relative to the support, as in m/s².

        Examples
        --------
        >>> solve(Oscillator(1, 4), times=[0], u0=1, v0=3).acceleration.tolist()
        [-4.0]
        """
        self._warn_if_support_is_traced()
        return self._history("acceleration")

    @property
    def absolute_displacement(self) -> Any:
        """u plus the support's displacement, as in m.

        Examples
        --------
        >>> solve(Oscillator(1, 4), times=[0], u0=1, v0=3).absolute_displacement.tolist()
        [1.0]
        """
        return self._history("absolute_displacement")

    @property
    def absolute_acceleration(self) -> Any:
        """What an accelerometer on the mass reads, as in m/s².

        Examples
        --------
        >>> solve(Oscillator(1, 4), times=[0], u0=1, v0=3).absolute_acceleration.tolist()
        [-4.0]
        """
        return self._history("absolute_acceleration")

    @property
    def spring_force(self) -> Any:
        """The force in the spring, without the dashpot's, as in N.

        Examples
        --------
        >>> solve(Oscillator(1, 4), times=[0], u0=1, v0=3).spring_force.tolist()
        [4.0]
        """
        return self._history("spring_force")

    @property
    def ductility(self) -> float:
        """The peak displacement over the yield displacement. Below 1, the spring never yielded.

        Examples
        --------
        >>> round(solve(Oscillator(1, 1, yield_force=1), v0=2).ductility, 9)
        2.5
        """
        limit = self._yielding("ductility").walk.limit
        self._warn_if_unbounded()
        return self._peak("displacement").value / limit

    @property
    def plastic_offset(self) -> Any:
        """u - spring_force / k at each time, as in m: where the mass would rest if it stopped.

        Examples
        --------
        >>> solve(Oscillator(1, 1, yield_force=1), times=[0, 9], v0=2).plastic_offset.round(9)
        array([0. , 1.5])
        """
        self._yielding("plastic_offset")
        return self._history("plastic_offset")

    @property
    def yield_times(self) -> Any:
        """Each instant, from 0 to the last of the times, at which the spring starts to flow.

        Examples
        --------
        >>> solve(Oscillator(1, 1, yield_force=1), v0=2).yield_times.round(4).tolist()
        [0.5236]
        """
        times = np.unique(self._yielding("yield_times").walk.yields)
        return restored(times, "time", self.problem.units)

    def peak(self, quantity: str = "displacement") -> Peak:
        """The largest magnitude over continuous time, from the first to the last of the times.

        Parameters
        ----------
        quantity
            The name of a history, such as "velocity".

        Returns
        -------
        Peak
            Its `value`, and the `time` at which it is first reached.

        Examples
        --------
        >>> solve(Oscillator(1, 4), times=[0, 3], u0=1).peak("velocity")
        Peak(value=2, time=0.785398)
        """
        peak, units = self._peak(quantity), self.problem.units
        if QUANTITIES[quantity] == "length":
            self._warn_if_unbounded()
        if quantity == "acceleration":
            self._warn_if_support_is_traced()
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
        ax: Any = None,
    ) -> Any:
        """The load above the response, with the peak marked. On `ax`, the response alone.

        Parameters
        ----------
        quantity
            The name of a history, such as "velocity".
        length_unit, force_unit
            In a problem without units, their names for the axes; time is then taken as seconds.
        alt
            A description for a reader who cannot see the picture.
        ax
            Matplotlib axes to draw on, in place of a new figure.

        Returns
        -------
        Figure or Axes
            The new figure, which shows itself at the end of a cell; or `ax`.

        Examples
        --------
        >>> solve(Oscillator(1, 4), v0=2).plot(length_unit="m")
        <Figure: The displacement against time; peak 1 m at t = 0.7854 s.>
        """
        from sdofkit.display.history_plots import plot_response

        self._row(quantity)
        return plot_response(self, quantity, length_unit, force_unit, alt, ax)

    def plot_loop(
        self,
        *,
        length_unit: str | None = None,
        force_unit: str | None = None,
        alt: str | None = None,
        ax: Any = None,
    ) -> Any:
        """The spring's force against the displacement. A loop's area is the energy of yielding.

        Parameters
        ----------
        length_unit, force_unit
            In a problem without units, their names for the axes.
        alt
            A description for a reader who cannot see the picture.
        ax
            Matplotlib axes to draw on, in place of a new figure.

        Returns
        -------
        Figure or Axes
            The new figure, which shows itself at the end of a cell; or `ax`.

        Examples
        --------
        >>> solve(Oscillator(1, 1, yield_force=1), v0=2).plot_loop()
        <Figure: The spring's force against the displacement; ductility 2.5.>
        """
        from sdofkit.display.history_plots import plot_loop

        return plot_loop(self, length_unit, force_unit, alt, ax)

    def _peak(self, quantity: str) -> Peak:
        row, first, last = self._row(quantity), self._times[0], self._times[-1]
        warn_if_one_instant(self._times)
        if quantity not in self._peaks:
            with np.errstate(over="ignore", invalid="ignore"):
                self._peaks[quantity] = (
                    self._plastic.peak(quantity, first, last)
                    if self._plastic
                    else find_peak(self._motion, row, first, last)
                )
        return self._peaks[quantity]

    def _at(self, times: Array) -> "Response":
        """The same motion at other times within the same span, in plain numbers."""
        other = Response(replace(self.problem, units=None), self._model, times, True)
        vars(other)["_plastic"] = self._plastic
        return other

    def _yielding(self, name: str) -> YieldingMotion:
        if self._plastic is None:
            raise AttributeError(
                f"A linear spring has no {name}. Give the Oscillator a yield_force."
            )
        return self._plastic

    def _warn_if_unbounded(self) -> None:
        if self._plastic and self._plastic.walk.runs_away:
            warn(f"{NO_BOUND} This is only the most that it reaches by t = {self._times[-1]:g}.")

    def _warn_if_support_is_traced(self) -> None:
        if any(x.is_traced for x in self.problem.load.only("support displacement").shapes):
            warn(
                "The support's displacement is followed by straight lines, which do not "
                "accelerate, so the relative acceleration lacks the support's. Read "
                "absolute_acceleration, or give the motion to loads.ground_acceleration."
            )

    def _row(self, quantity: str) -> Array:
        if quantity not in QUANTITIES:
            raise ValueError(f"quantity is {quantity!r}; choose from {', '.join(QUANTITIES)}.")
        return self._model.rows[quantity]

    @cached_property
    def _peaks(self) -> dict[str, Peak]:
        return {}

    @cached_property
    def _motion(self) -> Motion:
        return Motion(self._model, self._times[-1])

    @cached_property
    def _plastic(self) -> YieldingMotion | None:
        limit = self.problem.system.yield_displacement
        return None if limit is None else YieldingMotion(self._model, float(limit), self._times[-1])

    @cached_property
    def _evaluate(self) -> Callable[[str], Array]:
        if self._plastic:
            return self._plastic.histories(self._times).__getitem__
        record, rows = even_record(self._model), self._model.rows
        if record is not None and (not self._times_given or follows(self._times, record)):
            sampled = SampledMotion(self._model, record, self._times)
            return lambda quantity: sampled.values(rows[quantity])
        states = self._motion.reported(self._times)
        return lambda quantity: rows[quantity] @ states

    def _history(self, quantity: str) -> Any:
        if quantity not in self._histories:
            with np.errstate(over="ignore", invalid="ignore"):
                values = self._evaluate(quantity)
            if not np.isfinite(values).all():
                raise ValueError("The response is too large for floats. Check the load and units.")
            values.flags.writeable = False
            kind = QUANTITIES.get(quantity, "length")
            self._histories[quantity] = restored(values, kind, self.problem.units)
        return self._histories[quantity]

    def __getstate__(self) -> dict[str, Any]:
        """The problem and the times travel; what was worked out from them does not."""
        return {"problem": self.problem, "_times": self._times, "_times_given": self._times_given}

    def __setstate__(self, state: dict[str, Any]) -> None:
        model = StateSpace(state["problem"], state["_times"][-1], linear_for=None)
        super().__setstate__({**state, "_model": model, "_histories": {}})

    def __repr__(self) -> str:
        first, last = self._times[[0, -1]]
        return f"<Response at {len(self._times)} times from {first:.6g} to {last:.6g}>"


def solve(
    system: Oscillator,
    load: Any = None,
    times: Any = None,
    *,
    u0: Scalar = 0,
    v0: Scalar = 0,
) -> Response:
    """The exact response of a system to a load, from a given start.

    Parameters
    ----------
    system
        An `Oscillator` in numbers or quantities. If its spring yields, a `u0` past the yield
        displacement is taken as pushed there from 0.
    load
        A force or a support motion from `sdofkit.loads`, or a force as a SymPy expression in t.
        None gives free vibration.
    times
        The instants at which to report, as in s; they never change the answer. `[0, 5]` is enough
        for the peak up to 5 s. By default they cover the load, and free vibration up to the peak.
    u0, v0
        The displacement and velocity at time 0, as in m and m/s.

    Returns
    -------
    Response
        `time`, `displacement`, `velocity`, `spring_force` and more, with `peak()` and `plot()`.
        If the spring yields, also `ductility`, `plastic_offset`, `yield_times` and `plot_loop()`.

    Examples
    --------
    >>> from sdofkit import loads
    >>> solve(Oscillator(1, 1), loads.step(1)).peak()
    Peak(value=2, time=3.14159)
    """
    problem = posed(system, load, u0, v0)
    if times is None:
        model, limit = StateSpace(problem, linear_for=None), problem.system.yield_displacement
        end = horizon(model) if limit is None else settled_end(model, float(limit))
        at = default_times(model, end)
        at.flags.writeable = False
    else:
        at = instants("times", stripped("times", times, "time", problem.units))
        model = StateSpace(problem, at[-1], linear_for=None)
    response = Response(problem, model, at, times is not None)
    response._history("displacement")  # so that an overflow is reported by this call
    return response
