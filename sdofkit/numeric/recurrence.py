"""The coefficients of the exact recurrence."""

from dataclasses import dataclass

import numpy as np

from sdofkit import loads
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.problem import posed
from sdofkit.model.scalars import Scalar, number
from sdofkit.model.units import restored, stripped
from sdofkit.numeric.engine.state_space import StateSpace


@dataclass(frozen=True)
class Recurrence:
    """`u1 = A u + B v + C p0 + D p1` and `v1 = A' u + B' v + C' p0 + D' p1`.

    Attributes
    ----------
    A, B, C, D, A_prime, B_prime, C_prime, D_prime
        In the units that these two equations need: B as in s, C and D as in m/N.

    Examples
    --------
    >>> round(recurrence(Oscillator(100, 1e5, damping_ratio=0.2), 0.02).B_prime, 6)
    0.612876
    """

    A: Scalar
    B: Scalar
    C: Scalar
    D: Scalar
    A_prime: Scalar
    B_prime: Scalar
    C_prime: Scalar
    D_prime: Scalar


def recurrence(system: Oscillator, dt: Scalar) -> Recurrence:
    """The coefficients that are exact for a force that is linear over each step, at any damping.

    Parameters
    ----------
    system
        An `Oscillator` with a linear spring.
    dt
        The time step, as in s.

    Returns
    -------
    Recurrence
        `A` to `D`, and `A_prime` to `D_prime`.

    Examples
    --------
    >>> round(recurrence(Oscillator(100, 1e5, damping_ratio=0.2), 0.02).A, 6)
    0.821804
    """
    problem = posed(system, None)
    model = StateSpace(posed(problem.system, loads.ramp(1)), linear_for="recurrence")
    units = problem.units
    dt = number("dt", stripped("dt", dt, "time", units), "positive")
    u, v, force, slope = model.flow.matrices(np.array([dt]))[0, :2].T
    values = np.column_stack([u, v, force - slope / dt, slope / dt]).ravel().tolist()
    inputs = [restored(1, kind, units) for kind in ("length", "velocity", "force", "force")]
    sizes = [made / given for made in inputs[:2] for given in inputs]
    return Recurrence(*(value * size for value, size in zip(values, sizes, strict=True)))
