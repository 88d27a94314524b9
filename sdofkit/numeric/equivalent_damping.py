"""The dashpot that stands in for another loss of energy."""

import math
from dataclasses import replace

from sdofkit.model.scalars import Scalar, is_quantity, number
from sdofkit.model.units import UnitSystem, restored, stripped


def equivalent_damping(energy_per_cycle: Scalar, omega: Scalar, amplitude: Scalar) -> Scalar:
    """The dashpot coefficient that loses this energy in each cycle of a harmonic motion.

    Parameters
    ----------
    energy_per_cycle
        The area of the loop of force against displacement, as in J.
    omega
        The motion's frequency in rad/s. With units it may be in Hz or rpm.
    amplitude
        The motion's amplitude, as in m, or an angle.

    Returns
    -------
    float or quantity
        c, as in N s/m.

    Examples
    --------
    >>> equivalent_damping(8 * math.pi, omega=2, amplitude=1)
    4.0
    """
    units = UnitSystem.among(energy_per_cycle, amplitude, omega)
    if units and is_quantity(amplitude) and amplitude.dimensionless:
        units = replace(units, rotates=True)
    energy = stripped("energy_per_cycle", energy_per_cycle, "energy", units)
    energy = number("energy_per_cycle", energy, "zero or more")
    omega = number("omega", stripped("omega", omega, "angular frequency", units), "positive")
    amplitude = number("amplitude", stripped("amplitude", amplitude, "length", units), "positive")
    return restored(energy / (math.pi * omega * amplitude**2), "damping coefficient", units)
