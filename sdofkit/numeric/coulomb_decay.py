"""Free vibration against dry friction, exact half cycle by half cycle."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdofkit.model.oscillator import Oscillator
from sdofkit.model.problem import posed
from sdofkit.model.scalars import Array, Scalar, instants, number
from sdofkit.model.units import restored, stripped
from sdofkit.numeric.engine.state_space import StateSpace
from sdofkit.numeric.engine.tabulated import Tabulated

MAX_HALF_CYCLES = 1e12


@dataclass(frozen=True, eq=False)
class CoulombDecay(Tabulated):
    """A free vibration that dry friction stops.

    Attributes
    ----------
    time, displacement, velocity
        Arrays. They are quantities if the problem has units.
    stop_time
        When the mass sticks for good, as in s.
    rest_position
        Where it sticks, as in m.

    Examples
    --------
    >>> coulomb_decay(Oscillator(1, 1), friction=1, u0=2.5).rest_position
    -0.5
    """

    stop_time: Scalar
    rest_position: Scalar


def coulomb_decay(
    system: Oscillator, friction: Scalar, times: Any = None, *, u0: Scalar = 0, v0: Scalar = 0
) -> CoulombDecay:
    """The motion of an undamped system against a friction force of constant size.

    Each half cycle is harmonic about a centre shifted by `friction / k` against the motion. The
    mass sticks at the first turning point where the spring cannot overcome the friction.

    Parameters
    ----------
    system
        An `Oscillator` with a linear spring and no dashpot.
    friction
        mu N, as in N.
    times
        Where to report, as in s. By default, until a period after the mass has stopped.
    u0, v0
        The displacement and velocity at time 0, as in m and m/s.

    Returns
    -------
    CoulombDecay
        The histories, `stop_time` and `rest_position`, with `peak()` and `plot()`.

    Examples
    --------
    >>> decay = coulomb_decay(Oscillator(1, 1), friction=1, u0=8.5)
    >>> round(decay.stop_time / math.pi, 9), decay.rest_position
    (4.0, 0.5)
    """
    problem = posed(system, None, u0, v0)
    model, units = StateSpace(problem, linear_for="coulomb_decay"), problem.units
    if model.zeta:
        raise ValueError("coulomb_decay takes an undamped system. Leave out its damping.")
    force = stripped("friction", friction, "force", units)
    slip = number("friction", force, "positive", " (without friction, use solve)") / model.stiffness
    omega, (u0, v0) = model.omega, model.initial

    # A mass that is already moving first slides to a turning point.
    centre = -math.copysign(slip, v0)
    lead_in = math.atan2(abs(v0) / omega, math.copysign(1, v0) * (u0 - centre)) if v0 else 0.0
    turn = centre + math.copysign(math.hypot(u0 - centre, v0 / omega), v0) if v0 else u0
    if abs(turn) / slip > MAX_HALF_CYCLES:
        raise ValueError("The friction is too small ever to stop the mass. Use solve.")
    halves = max(0, math.ceil((abs(turn) - slip) / (2 * slip) - 1e-12))
    side = math.copysign(1, turn)
    rest = float(side * (-1) ** halves * (abs(turn) - 2 * slip * halves)) + 0.0
    stop = (lead_in + math.pi * halves) / omega

    def histories(time: Array) -> tuple[Any, Any, Any]:
        angle = omega * time - lead_in
        half = np.floor(angle / math.pi)
        sliding_in = angle < 0
        about = np.where(sliding_in, centre, side * slip * (-1) ** half)
        swing = np.where(sliding_in, turn - centre, side * (abs(turn) - slip * (2 * half + 1)))
        u = np.where(time < stop, about + swing * np.cos(angle), rest)
        v = np.where(time < stop, -omega * swing * np.sin(angle), 0.0)
        return (
            restored(time, "time", units),
            restored(u, "length", units),
            restored(v, "velocity", units),
        )

    default = np.linspace(0, stop + 2 * math.pi / omega, min(40 * halves + 400, 20_000))
    time = instants("times", default if times is None else stripped("times", times, "time", units))
    # Extremes come a quarter of a cycle apart, and each swing is smaller than the one before.
    quarters = math.floor((omega * time[0] - lead_in) / (math.pi / 2)) + np.arange(6)
    crests = np.clip((lead_in + quarters * math.pi / 2) / omega, time[0], time[-1])
    ends = restored(stop, "time", units), restored(rest, "length", units)
    return CoulombDecay(
        *histories(time), *ends, _units=units, _crests=Tabulated(*histories(crests))
    )
