"""The central difference method."""

from sdofkit.model.excitation import Load
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.scalars import Scalar
from sdofkit.numeric.engine.marching import Steps, march


def central_difference(
    system: Oscillator,
    load: Load | None,
    dt: Scalar,
    end: Scalar = None,
    *,
    u0: Scalar = 0,
    v0: Scalar = 0,
) -> Steps:
    """The explicit central difference method, which is stable for dt < T_n / pi.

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
    u0, v0
        The displacement and velocity at time 0, as in m and m/s.

    Returns
    -------
    Steps
        `time`, `displacement`, `velocity` and `acceleration`, with `peak()` and `plot()`.

    Examples
    --------
    >>> central_difference(Oscillator(1, 1), None, 1, 3, u0=1).displacement.tolist()
    [1.0, 0.5, -0.5, -1.0]
    """
    # Eliminating v and a from Newmark's relations with beta = 0 leaves central differences.
    return march("central_difference", system, load, dt, end, u0, v0, beta=0, gamma=0.5)
