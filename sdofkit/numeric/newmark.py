"""Newmark's method."""

from sdofkit.model.excitation import Load
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.scalars import number
from sdofkit.numeric.engine.marching import Steps, march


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
    return march("newmark", system, load, dt, end, u0, v0, beta, gamma)
