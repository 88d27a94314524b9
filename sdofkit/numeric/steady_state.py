"""The steady state under harmonic loading, against the frequency ratio r = omega / omega_n."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sdofkit.model.scalars import checked_ratio, number, series


@dataclass(frozen=True, eq=False)
class SteadyState:
    """Each field is a number or an array, as the frequency ratio was. Lags are in radians."""

    amplification: Any
    """R_d: the amplitude over the static displacement."""
    phase: Any
    """The lag of the displacement behind the force, from 0 to pi."""
    transmissibility: Any
    """Transmitted over applied force; also the total motion over the support's."""
    transmitted_phase: Any
    """The lag of the transmitted force, or of the total motion."""


def steady_state(ratio: Any, damping_ratio: float) -> SteadyState:
    """The motion that is left when the transient has died.

    >>> round(steady_state(1, 0.05).amplification, 9)
    10.0
    """
    r = series("ratio", ratio, "zero or more")
    zeta = number("damping_ratio", checked_ratio(damping_ratio))
    if zeta == 0 and (r == 1).any():
        raise ValueError(
            "Without damping there is no steady state at ratio 1: the motion grows for ever. "
            "Add damping, leave that ratio out, or follow the growth with solve."
        )
    resisting = (1 - r) * (1 + r) + 2j * zeta * r
    passed_on = 1 + 2j * zeta * r
    lag = np.angle(resisting)
    fields = 1 / abs(resisting), lag, abs(passed_on / resisting), lag - np.angle(passed_on)
    return SteadyState(*(field if np.ndim(ratio) else float(field[0]) for field in fields))
