"""`steady_response`: what remains of the motion under a load that repeats."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from sdofkit.model.excitation import Load
from sdofkit.model.oscillator import Oscillator, require_linear
from sdofkit.model.pieces import just_after
from sdofkit.model.problem import Problem, posed
from sdofkit.model.scalars import Array, instants, require_values
from sdofkit.model.units import stripped
from sdofkit.numeric.engine.horizon import smooth_times
from sdofkit.numeric.engine.motion import Motion
from sdofkit.numeric.engine.peak_search import Peak, find_peak, warn_if_one_instant
from sdofkit.numeric.engine.repeating_motion import RepeatingMotion, rhythms_of
from sdofkit.numeric.engine.state_space import StateSpace
from sdofkit.numeric.solve import Response


def steady_response(system: Oscillator, load: Any, times: Any = None) -> Response:
    """The motion that remains under a periodic or harmonic load, when the start is forgotten.

    It is exact: it starts from the state that one period of the load maps onto itself. The load is
    taken to have acted for ever, so a delay only shifts it. With no damping, the result is the
    limit of very light damping. A support that is given an acceleration moves about a fixed place.

    Parameters
    ----------
    system
        A linear `Oscillator` in numbers or quantities.
    load
        From `loads.periodic` or `loads.harmonic`, a SymPy expression of sines and cosines, or a sum
        of these, to which a `loads.step` may add a constant. It may act at the support.
    times
        The instants at which to report, as in s, however late. By default, one period from 0.

    Returns
    -------
    Response
        As from `solve`. If there is no steady state, a `ValueError` says why.

    Examples
    --------
    >>> from sdofkit import loads
    >>> square = loads.periodic(loads.rectangular(2, duration=1.5) - loads.step(1), period=3)
    >>> steady = steady_response(Oscillator(1, (2 * np.pi) ** 2, damping_ratio=0.05), square)
    >>> f"{steady.peak('spring_force'):.4f}"
    '5.5420'
    """
    problem = posed(system, load)
    require_linear(problem.system, "steady_response")
    require_values(*problem.scalars)
    motions = _motions(problem)
    if times is not None:
        at = instants("times", stripped("times", times, "time", problem.units))
    elif len(motions) > 1:
        periods = " and ".join(f"{motion.period:.9g}" for motion in motions)
        raise ValueError(
            f"The periods {periods} have no common multiple within reach, so the steady motion has "
            "no one period to show. Give times, such as np.linspace(0, 10, 1001)."
        )
    else:
        period = motions[0].period
        corners = _running(problem, period)[1].corners
        at = smooth_times(motions[0].model, 0, period)
        at = np.union1d(at, corners[(corners > 0) & (just_after(corners) < period)])
        at.flags.writeable = False
    response = _SteadyResponse(problem, motions[0].model, at, True)
    vars(response)["_motions"] = motions
    response._history("displacement")  # so that an overflow is reported by this call
    return response


def _motions(problem: Problem) -> list[RepeatingMotion]:
    return [RepeatingMotion(problem.system, rhythm) for rhythm in rhythms_of(problem.load)]


def _running(problem: Problem, end: float) -> tuple[Problem, StateSpace]:
    """The problem with its load under way before time 0, for drawing up to `end`."""
    shapes = tuple(
        replace(shape, delay=shape.delay - float(shape.period)) if shape.delay else shape
        for rhythm in rhythms_of(problem.load)
        for shape in rhythm.shapes
    )
    problem = replace(problem, load=Load(shapes))
    return problem, StateSpace(problem, end)


class _SteadyResponse(Response):
    """A response that is read from one period of each rhythm, at no cost for being late."""

    def plot(
        self,
        quantity: str = "displacement",
        *,
        length_unit: str | None = None,
        force_unit: str | None = None,
        alt: str | None = None,
        ax: Any = None,
    ) -> Any:
        return Response.plot(
            self._drawn(), quantity, length_unit=length_unit, force_unit=force_unit, alt=alt, ax=ax
        )

    def plot_loop(
        self,
        *,
        length_unit: str | None = None,
        force_unit: str | None = None,
        alt: str | None = None,
        ax: Any = None,
    ) -> Any:
        return Response.plot_loop(
            self._drawn(), length_unit=length_unit, force_unit=force_unit, alt=alt, ax=ax
        )

    def _drawn(self) -> Response:
        return self._with(*_running(self.problem, self._times[-1]), self._times)

    def _at(self, times: Array) -> Response:
        return self._with(replace(self.problem, units=None), self._model, times)

    def _with(self, problem: Problem, model: StateSpace, times: Array) -> Response:
        other = _SteadyResponse(problem, model, times, True)
        vars(other)["_motions"] = self._motions
        return other

    @cached_property
    def _motions(self) -> list[RepeatingMotion]:
        return _motions(self.problem)

    @cached_property
    def _evaluate(self) -> Callable[[str], Array]:
        states = [(motion.model.rows, motion.after(self._times)) for motion in self._motions]

        def history(quantity: str) -> Array:
            self._require_steady(quantity)
            return np.sum([rows[quantity] @ state for rows, state in states], axis=0)

        return history

    def _peak(self, quantity: str) -> Peak:
        self._row(quantity)
        self._require_steady(quantity)
        warn_if_one_instant(self._times)
        first, last = self._times[[0, -1]]
        rhythms = rhythms_of(self.problem.load)
        span = min(last - first, rhythms[0].period if len(rhythms) == 1 else math.inf)

        # The search has a clock of its own, which reads `lead` at the first of the times.
        lead = max(float(shape.period or 0) for shape in self.problem.load.shapes)
        rhythms = [x.seen_from(float(just_after(first))).seen_from(-lead) for x in rhythms]
        load = Load(tuple(shape for rhythm in rhythms for shape in rhythm.shapes))
        model = StateSpace(replace(self.problem, load=load), lead + span)
        whole = Motion(model, lead + span)
        whole.knots = np.append(lead, whole.knots[whole.knots > just_after(np.array(lead))])
        whole.states = model.load_states(whole.knots)
        for rhythm in rhythms:
            motion = RepeatingMotion(self.problem.system, rhythm)
            carried = motion.model.carried
            whole.states[:carried] += motion.after(whole.knots)[:carried]
        peak = find_peak(whole, model.rows[quantity], lead, lead + span)
        return Peak(peak.value, float(first + (peak.time - lead)))

    def _require_steady(self, quantity: str) -> None:
        if quantity == "absolute_displacement" and any(x.support_drifts for x in self._motions):
            raise ValueError(
                "The support's acceleration does not average zero, so the support runs away and "
                "absolute_displacement has no steady state. Use displacement, or remove the mean."
            )

    def __setstate__(self, state: dict[str, Any]) -> None:
        motions = _motions(state["problem"])
        vars(self).update(state, _model=motions[0].model, _motions=motions, _histories={})
        self._times.flags.writeable = False
