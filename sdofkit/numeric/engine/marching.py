"""Newmark's family of step-by-step methods, of which central difference is one."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdofkit.model.excitation import Load
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.pieces import Impulse
from sdofkit.model.problem import posed
from sdofkit.model.scalars import Scalar, number, warn
from sdofkit.model.units import restored, stripped
from sdofkit.numeric.engine.horizon import horizon
from sdofkit.numeric.engine.state_space import StateSpace
from sdofkit.numeric.engine.tabulated import Tabulated
from sdofkit.numeric.time_grid import time_grid

MAX_STEPS = 5_000_000


class StabilityWarning(UserWarning):
    """The time step is beyond the method's stability limit, so the result grows without bound.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():  # to show an instability on purpose
    ...     warnings.simplefilter("ignore", StabilityWarning)
    """


@dataclass(frozen=True, eq=False)
class Steps(Tabulated):
    """An approximate response, known at the steps only.

    Attributes
    ----------
    time, displacement, velocity, acceleration
        Arrays, relative to the support. They are quantities if the problem has units.

    Examples
    --------
    >>> from sdofkit import newmark
    >>> newmark(Oscillator(1, 1), None, dt=0.5, end=1, u0=1).time.tolist()
    [0.0, 0.5, 1.0]
    """

    acceleration: Any


def march(
    name: str,
    system: Oscillator,
    load: Load | None,
    dt: Scalar,
    end: Scalar,
    u0: Scalar,
    v0: Scalar,
    beta: float,
    gamma: float,
) -> Steps:
    problem = posed(system, load, u0, v0)
    units = problem.units
    dt = number("dt", stripped("dt", dt, "time", units), "positive")
    if end is not None:
        end = number("end", stripped("end", end, "time", units), "zero or more")
    model = StateSpace(problem, end, linear_for=name)
    end = horizon(model) if end is None else end
    if end / dt > MAX_STEPS:
        raise ValueError(f"That is over {MAX_STEPS:,} steps. Use a larger dt or an earlier end.")
    time = time_grid(end, dt)
    forcing = np.zeros(len(time))
    for action, part in model.parts:
        if isinstance(part, Impulse) or action == "support displacement":
            raise ValueError(
                f"{name} samples a force or a support acceleration; it would miss an impulse or a "
                "kink in a support displacement. Give those as v0, or use solve."
            )
        forcing += part(time) / model.mass if action == "force" else -part(time)
    _warn_if_unstable(name, model, dt, beta, gamma)

    c, k = 2 * model.zeta * model.omega, model.omega**2
    u, v = model.initial[:2].tolist()
    a = float(forcing[0]) - c * v - k * u
    rows = [(u, v, a)]
    for f in forcing[1:].tolist():
        u, v = u + dt * v + (0.5 - beta) * dt**2 * a, v + (1 - gamma) * dt * a
        a = (f - c * v - k * u) / (1 + gamma * dt * c + beta * dt**2 * k)
        u, v = u + beta * dt**2 * a, v + gamma * dt * a
        rows.append((u, v, a))
    histories = np.array(rows).T
    if not np.isfinite(histories).all():
        raise ValueError(f"{name} grew past the largest float. Use a smaller dt or an earlier end.")
    columns = zip([time, *histories], ["time", "length", "velocity", "acceleration"], strict=True)
    return Steps(*(restored(values, kind, units) for values, kind in columns), _units=units)


def _warn_if_unstable(name: str, model: StateSpace, dt: float, beta: float, gamma: float) -> None:
    surplus, slack = model.zeta * (gamma - 0.5), gamma / 2 - beta
    limit = (surplus + math.sqrt(slack + surplus**2)) / slack if slack > 0 else math.inf
    if gamma < 0.5:  # the method then feeds energy in, faster than the dashpot takes it out
        limit = min(limit, 2 * model.zeta / (0.5 - gamma))
    limit /= model.omega
    if dt > limit:
        period = 2 * math.pi / model.omega
        warn(
            f"dt = {dt:.4g} is beyond the stability limit of {name} here, {limit:.4g} "
            f"({limit / period:.3f} T_n). Each step magnifies the error of the last, so the result "
            f"grows without bound. Use a smaller dt, such as T_n / 20 = {period / 20:.3g}"
            f"{', and a gamma of 1/2 or more' if gamma < 0.5 else ''}.",
            StabilityWarning,
        )
