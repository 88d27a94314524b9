"""Free vibration against dry friction, exact half cycle by half cycle."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdofkit.model.oscillator import Oscillator
from sdofkit.model.scalars import Array, instants, number
from sdofkit.numeric.engine.marching import plain_model

MAX_HALF_CYCLES = 1e12


@dataclass(frozen=True, eq=False)
class CoulombDecay:
    time: Array
    displacement: Array
    velocity: Array
    stop_time: float
    rest_position: float


def coulomb_decay(
    system: Oscillator, friction: float, times: Any = None, *, u0: float = 0, v0: float = 0
) -> CoulombDecay:
    """The motion of an undamped `system` against a friction force of constant size, mu * N.

    Each half cycle is harmonic about a centre shifted by `friction / k` against the motion. The
    mass sticks at the first turning point where the spring cannot overcome the friction.

    >>> decay = coulomb_decay(Oscillator(1, 1), friction=1, u0=8.5)
    >>> round(decay.stop_time / math.pi, 9), decay.rest_position
    (4.0, 0.5)
    """
    model = plain_model("coulomb_decay", system, None, u0, v0)
    if model.zeta:
        raise ValueError("coulomb_decay takes an undamped system. Leave out its damping.")
    slip = (
        number("friction", friction, "positive", " (without friction, use solve)") / model.stiffness
    )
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

    default = np.linspace(0, stop + 2 * math.pi / omega, min(40 * halves + 400, 20_000))
    time = instants("times", default if times is None else times)
    angle = omega * time - lead_in
    half = np.floor(angle / math.pi)
    sliding_in = angle < 0
    about = np.where(sliding_in, centre, side * slip * (-1) ** half)
    swing = np.where(sliding_in, turn - centre, side * (abs(turn) - slip * (2 * half + 1)))
    displacement = np.where(time < stop, about + swing * np.cos(angle), rest)
    velocity = np.where(time < stop, -omega * swing * np.sin(angle), 0.0)
    return CoulombDecay(time, displacement, velocity, stop, rest)
