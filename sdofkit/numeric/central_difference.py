"""The central difference method."""

from sdofkit.model.excitation import Load
from sdofkit.model.oscillator import Oscillator
from sdofkit.numeric.engine.marching import Steps, march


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
    return march("central_difference", system, load, dt, end, u0, v0, beta=0, gamma=0.5)
