"""The steady state under harmonic loading, against the frequency ratio r = omega / omega_n."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sdofkit.model.by_value import ByValue
from sdofkit.model.scalars import checked_ratio, number, series


@dataclass(frozen=True, eq=False)
class SteadyState(ByValue):
    """The steady state: each field is a number or an array, as the frequency ratio was.

    Attributes
    ----------
    amplification
        R_d, the amplitude over the static displacement.
    phase
        The lag of the displacement behind the force, from 0 to pi radians.
    transmissibility
        Transmitted over applied force; also the total motion over the support's.
    transmitted_phase
        The lag of the transmitted force, or of the total motion, in radians.

    Examples
    --------
    >>> round(steady_state(2**0.5, 0.3).transmissibility, 9)
    1.0
    """

    amplification: Any
    phase: Any
    transmissibility: Any
    transmitted_phase: Any


def steady_state(ratio: Any, damping_ratio: float) -> SteadyState:
    """The motion under a harmonic load that is left when the transient has died.

    Parameters
    ----------
    ratio
        r = omega / omega_n: a number or an array.
    damping_ratio
        The share of critical damping: 5 % is 0.05.

    Returns
    -------
    SteadyState
        `amplification`, `phase`, `transmissibility` and `transmitted_phase`.

    Examples
    --------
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
