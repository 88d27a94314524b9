"""The coefficients of the exact recurrence."""

from dataclasses import dataclass

import numpy as np

from sdofkit import loads
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.problem import posed
from sdofkit.model.scalars import number
from sdofkit.numeric.engine.marching import plain_model
from sdofkit.numeric.engine.state_space import StateSpace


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
