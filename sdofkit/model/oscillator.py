"""A mass on a linear spring and a viscous dashpot."""

import math
from copy import copy
from dataclasses import dataclass, field

from sdofkit.model.scalars import Scalar, checked, checked_ratio, is_quantity, is_symbolic, maths
from sdofkit.model.units import UnitSystem, measured, restored, stripped


@dataclass(frozen=True, init=False, repr=False)
class Oscillator:
    """A single-degree-of-freedom system, in numbers, SymPy symbols or pint quantities.

    Give its damping as a ratio of critical, or as the dashpot's coefficient, or not at all.

    >>> Oscillator(2, 50, damping=4).damping_ratio
    0.2
    """

    _mass: Scalar
    _stiffness: Scalar
    damping_ratio: Scalar
    # Kept as given, so that a symbolic c stays c and a float reads back unchanged.
    _damping: Scalar = field(compare=False)
    units: UnitSystem | None
    _yield_force: Scalar

    def __init__(
        self,
        mass: Scalar,
        stiffness: Scalar,
        *,
        damping_ratio: Scalar = None,
        damping: Scalar = None,
        yield_force: Scalar = None,
    ) -> None:
        if damping_ratio is not None and damping is not None:
            raise ValueError("Give damping_ratio or damping, not both: each fixes the other.")
        has_units = any(map(is_quantity, (mass, stiffness, damping)))
        m = measured("mass", mass, "mass", has_units, "positive")
        k = measured("stiffness", stiffness, "stiffness", has_units, "positive")
        if damping is None:
            ratio = checked_ratio(0 if damping_ratio is None else damping_ratio)
            c = ratio * 2 * _root(k * m)
        else:
            c = measured("damping", damping, "damping coefficient", has_units, "zero or more")
            ratio = c / (2 * _root(k * m))
            if not is_symbolic(ratio) and math.isclose(ratio, 1, rel_tol=1e-15):
                ratio = 1.0  # 2*m*omega_n is critical damping, however it rounds
        units = UnitSystem.like(stiffness, mass) if has_units else None
        vars(self).update(_mass=m, _stiffness=k, damping_ratio=ratio, _damping=c, units=units)
        if yield_force is not None:
            yield_force = measured("yield_force", yield_force, "force", has_units, "positive")
        vars(self).update(_yield_force=yield_force)

    @classmethod
    def from_period(
        cls, period: Scalar, *, damping_ratio: Scalar = 0, mass: Scalar = 1
    ) -> "Oscillator":
        """The oscillator of a given natural period. With units, the default mass is 1 kg."""
        if is_quantity(period) and not is_quantity(mass) and mass == 1:
            mass = type(period)(1, "kg")
        has_units = is_quantity(period) or is_quantity(mass)
        T = checked("period", stripped("period", period, "time", has_units), "positive")
        m = checked("mass", stripped("mass", mass, "mass", has_units), "positive")
        stiffness = m * (2 * maths(T, m).pi / T) ** 2
        units = UnitSystem(type(period)) if has_units else None
        return cls(mass, restored(stiffness, "stiffness", units), damping_ratio=damping_ratio)

    @classmethod
    def from_weight(
        cls, weight: Scalar, stiffness: Scalar, *, gravity: Scalar, damping_ratio: Scalar = 0
    ) -> "Oscillator":
        """The oscillator whose mass is `weight / gravity`.

        >>> round(Oscillator.from_weight(5000, 8543.2, gravity=386).period, 4)
        0.2447
        """
        has_units = any(map(is_quantity, (weight, stiffness, gravity)))
        w = checked("weight", stripped("weight", weight, "force", has_units), "positive")
        g = checked("gravity", stripped("gravity", gravity, "acceleration", has_units), "positive")
        stripped("stiffness", stiffness, "stiffness", has_units)
        units = UnitSystem.like(stiffness) if is_quantity(stiffness) else None
        mass = restored(w / g, "mass", units)
        return cls(mass, stiffness, damping_ratio=damping_ratio)

    @property
    def plain(self) -> "Oscillator":
        """This oscillator without units: in kg, N, m and s if it had any."""
        if self.units is None:
            return self
        bare = copy(self)
        vars(bare).update(units=None)
        return bare

    @property
    def yield_force(self) -> Scalar:
        if self._yield_force is None:
            return None
        return restored(self._yield_force, "force", self.units)

    @property
    def mass(self) -> Scalar:
        return restored(self._mass, "mass", self.units)

    @property
    def stiffness(self) -> Scalar:
        return restored(self._stiffness, "stiffness", self.units)

    @property
    def damping(self) -> Scalar:
        return restored(self._damping, "damping coefficient", self.units)

    @property
    def critical_damping(self) -> Scalar:
        return restored(2 * _root(self._stiffness * self._mass), "damping coefficient", self.units)

    @property
    def _omega_n(self) -> Scalar:
        return _root(self._stiffness / self._mass)

    @property
    def omega_n(self) -> Scalar:
        """The natural frequency, in radians per unit of time."""
        return restored(self._omega_n, "angular frequency", self.units)

    @property
    def omega_d(self) -> Scalar:
        """The frequency of damped free vibration: 0 at critical damping, and none above it."""
        zeta = self.damping_ratio
        if (zeta - 1).is_positive if is_symbolic(zeta) else zeta > 1:
            raise ValueError(
                f"damping_ratio is {zeta}; above 1 the system does not oscillate, so it has no "
                "omega_d. Use omega_n."
            )
        factor = maths(zeta, self._omega_n).sqrt(1 - zeta**2)
        return restored(self._omega_n * factor, "angular frequency", self.units)

    @property
    def frequency_hz(self) -> Scalar:
        """The natural frequency, in cycles per unit of time."""
        return restored(self._omega_n / (2 * maths(self._omega_n).pi), "frequency", self.units)

    @property
    def period(self) -> Scalar:
        """The natural (undamped) period."""
        return restored(2 * maths(self._omega_n).pi / self._omega_n, "time", self.units)

    def __repr__(self) -> str:
        shown = (
            f"{name}={value}" if is_symbolic(value) else f"{name}={value:.6g}"
            for name in ("mass", "stiffness", "damping_ratio")
            for value in [getattr(self, name)]
        )
        return f"Oscillator({', '.join(shown)})"


def require_linear(system: Oscillator, name: str) -> None:
    """Refuse a yielding spring on behalf of `name`, which would otherwise ignore its strength."""
    if system._yield_force is not None:
        raise ValueError(
            f"{name} assumes a linear spring, and this one yields. Use solve for its exact "
            "response, or leave out yield_force for the elastic one."
        )


def _root(value: Scalar) -> Scalar:
    if not is_symbolic(value):
        return math.sqrt(value)
    from sdofkit.model.exact import positive_root

    return positive_root(value)
