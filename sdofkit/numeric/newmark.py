"""Newmark's method."""

from sdofkit.model.excitation import Load
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.scalars import Scalar, number
from sdofkit.numeric.engine.marching import Steps, march


def newmark(
    system: Oscillator,
    load: Load | None,
    dt: Scalar,
    end: Scalar = None,
    *,
    beta: float = 1 / 4,
    gamma: float = 1 / 2,
    u0: Scalar = 0,
    v0: Scalar = 0,
) -> Steps:
    """Newmark's method: average acceleration by default, linear acceleration with beta = 1/6.

    Parameters
    ----------
    system
        An `Oscillator` with a linear spring.
    load
        A force or a support acceleration, which is read at the steps only; or None.
    dt
        The time step, as in s.
    end
        The last time. By default, late enough to hold the peak.
    beta, gamma
        The weights of the new acceleration in each step's displacement and velocity.
    u0, v0
        The displacement and velocity at time 0, as in m and m/s.

    Returns
    -------
    Steps
        `time`, `displacement`, `velocity` and `acceleration`, with `peak()` and `plot()`.

    Examples
    --------
    >>> float(newmark(Oscillator.from_period(2), None, 0.1, 0.1, u0=1).displacement[1].round(6))
    0.95184
    """
    beta, gamma = number("beta", beta, "zero or more"), number("gamma", gamma, "zero or more")
    return march("newmark", system, load, dt, end, u0, v0, beta, gamma)
