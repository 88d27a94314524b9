"""The dashpot that stands in for another loss of energy."""

import math

from sdofkit.model.scalars import number


def equivalent_damping(energy_per_cycle: float, omega: float, amplitude: float) -> float:
    """The dashpot coefficient that loses this energy in each cycle of a harmonic motion.

    >>> equivalent_damping(8 * math.pi, omega=2, amplitude=1)
    4.0
    """
    energy = number("energy_per_cycle", energy_per_cycle, "zero or more")
    omega = number("omega", omega, "positive")
    amplitude = number("amplitude", amplitude, "positive")
    return energy / (math.pi * omega * amplitude**2)
