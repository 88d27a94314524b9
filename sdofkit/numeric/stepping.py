"""Step-by-step methods: the exact recurrence's coefficients, central difference and Newmark."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdofkit.model import loads
from sdofkit.model.load import Load
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.parts import Impulse
from sdofkit.model.problem import posed
from sdofkit.model.scalars import Array, number
from sdofkit.numeric.state_space import StateSpace
from sdofkit.numeric.times import horizon, time_grid

MAX_STEPS = 5_000_000


class StabilityWarning(UserWarning):
    """The time step is beyond the method's stability limit."""


@dataclass(frozen=True)
class Recurrence:
    """`u1 = A u + B v + C p0 + D p1` and `v1 = A' u + B' v + C' p0 + D' p1`."""

    A: float
    B: float
    C: float
    D: float
    A_prime: float
    B_prime: float
    C_prime: float
    D_prime: float


@dataclass(frozen=True, eq=False)
class Steps:
    """An approximate response, known at the steps only."""

    time: Array
    displacement: Array
    velocity: Array
    acceleration: Array


def plain_model(name: str, system: Oscillator, load: Load | None, u0: Any, v0: Any) -> StateSpace:
    problem = posed(system, load, u0, v0)
    if problem.units is not None:
        raise ValueError(f"{name} takes plain numbers. Use system.plain and load.plain, in SI.")
    return StateSpace(problem)


def recurrence(system: Oscillator, dt: float) -> Recurrence:
    """The coefficients that are exact for a force that is linear over each step, at any damping.

    >>> round(recurrence(Oscillator(100, 1e5, damping_ratio=0.2), 0.02).A, 6)
    0.821804
    """
    plain_model("recurrence", system, None, 0, 0)
    dt = number("dt", dt, "positive")
    model = StateSpace(posed(system, loads.ramp(1)))
    u, v, force, slope = model.flow.matrices(np.array([dt]))[0, :2].T
    return Recurrence(*np.column_stack([u, v, force - slope / dt, slope / dt]).ravel().tolist())


def central_difference(
    system: Oscillator,
    load: Load | None,
    dt: float,
    end: float | None = None,
    *,
    u0: float = 0,
    v0: float = 0,
) -> Steps:
    """The explicit central difference method, which is stable for dt < T_n / pi."""
    # Eliminating v and a from Newmark's relations with beta = 0 leaves central differences.
    return _march("central_difference", system, load, dt, end, u0, v0, beta=0, gamma=0.5)


def newmark(
    system: Oscillator,
    load: Load | None,
    dt: float,
    end: float | None = None,
    *,
    beta: float = 1 / 4,
    gamma: float = 1 / 2,
    u0: float = 0,
    v0: float = 0,
) -> Steps:
    """Newmark's method: average acceleration by default, linear acceleration with beta = 1/6.

    >>> float(newmark(Oscillator.from_period(2), None, 0.1, 0.1, u0=1).displacement[1].round(6))
    0.95184
    """
    beta, gamma = number("beta", beta, "zero or more"), number("gamma", gamma, "zero or more")
    return _march("newmark", system, load, dt, end, u0, v0, beta, gamma)


def _march(
    name: str,
    system: Oscillator,
    load: Load | None,
    dt: float,
    end: float | None,
    u0: float,
    v0: float,
    beta: float,
    gamma: float,
) -> Steps:
    model = plain_model(name, system, load, u0, v0)
    dt = number("dt", dt, "positive")
    end = horizon(model) if end is None else number("end", end, "zero or more")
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
    return Steps(time, *histories)


def _warn_if_unstable(name: str, model: StateSpace, dt: float, beta: float, gamma: float) -> None:
    surplus, slack = model.zeta * (gamma - 0.5), gamma / 2 - beta
    limit = (surplus + math.sqrt(slack + surplus**2)) / slack if slack > 0 else math.inf
    if gamma < 0.5:  # the method then feeds energy in, faster than the dashpot takes it out
        limit = min(limit, 2 * model.zeta / (0.5 - gamma))
    limit /= model.omega
    if dt > limit:
        period = 2 * math.pi / model.omega
        warnings.warn(
            f"dt = {dt:.4g} is beyond the stability limit of {name} here, {limit:.4g} "
            f"({limit / period:.3f} T_n). Each step magnifies the error of the last, so the result "
            f"grows without bound. Use a smaller dt, such as T_n / 20 = {period / 20:.3g}"
            f"{', and a gamma of 1/2 or more' if gamma < 0.5 else ''}.",
            StabilityWarning,
            stacklevel=4,
        )
