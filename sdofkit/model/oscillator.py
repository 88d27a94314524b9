"""A mass on a spring, which may yield, and a viscous dashpot."""

import math
from copy import copy
from dataclasses import dataclass, field

from sdofkit.model.scalars import Scalar, checked_ratio, is_quantity, is_symbolic, maths
from sdofkit.model.units import UnitSystem, measured, restored


@dataclass(frozen=True, init=False, repr=False)
class Oscillator:
    """A single-degree-of-freedom system, in numbers, SymPy symbols or pint quantities.

    Any consistent units serve. For a rotation, give a moment of inertia and a torque per radian:
    displacements are then angles, and forces torques.

    Parameters
    ----------
    mass
        m, as in kg, or kg m² for a rotation.
    stiffness
        k, as in N/m, or N m/rad for a rotation.
    damping_ratio
        zeta, the share of critical damping: 5 % is 0.05. By default there is no damping.
    damping
        c, the dashpot's coefficient, as in N s/m, in place of `damping_ratio`.
    yield_force
        f_y, as in N, at which the spring flows without hardening, in either direction. By default
        it never yields.

    Examples
    --------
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
        units = UnitSystem.among(stiffness, mass, damping, mass=mass)
        m = measured("mass", mass, "mass", units, "positive")
        k = measured("stiffness", stiffness, "stiffness", units, "positive")
        if damping is None:
            ratio = checked_ratio(0 if damping_ratio is None else damping_ratio)
            c = ratio * 2 * _root(k * m)
        else:
            c = measured("damping", damping, "damping coefficient", units, "zero or more")
            ratio = c / (2 * _root(k * m))
            if not is_symbolic(ratio) and math.isclose(ratio, 1, rel_tol=1e-15):
                ratio = 1.0  # 2*m*omega_n is critical damping, however it rounds
        if yield_force is not None:
            yield_force = measured("yield_force", yield_force, "force", units, "positive")
        vars(self).update(_mass=m, _stiffness=k, damping_ratio=ratio, _damping=c)
        vars(self).update(units=units, _yield_force=yield_force)

    @classmethod
    def from_period(
        cls,
        period: Scalar,
        *,
        damping_ratio: Scalar = 0,
        mass: Scalar = 1,
        yield_force: Scalar = None,
    ) -> "Oscillator":
        """The oscillator of a given natural period.

        Parameters
        ----------
        period
            T_n, as in s.
        damping_ratio
            The share of critical damping: 5 % is 0.05.
        mass
            m. With units, the default is 1 kg.
        yield_force
            f_y, as in N, if the spring yields.

        Returns
        -------
        Oscillator

        Examples
        --------
        >>> round(Oscillator.from_period(1).stiffness, 3)
        39.478
        """
        if is_quantity(period) and not is_quantity(mass) and mass == 1:
            mass = type(period)(1, "kg")
        units = UnitSystem.among(period, mass, mass=mass)
        T = measured("period", period, "time", units, "positive")
        m = measured("mass", mass, "mass", units, "positive")
        stiffness = m * (2 * maths(T, m).pi / T) ** 2
        stiffness = restored(stiffness, "stiffness", units)
        return cls(mass, stiffness, damping_ratio=damping_ratio, yield_force=yield_force)

    @classmethod
    def from_weight(
        cls,
        weight: Scalar,
        stiffness: Scalar,
        *,
        gravity: Scalar,
        damping_ratio: Scalar = 0,
        yield_force: Scalar = None,
    ) -> "Oscillator":
        """The oscillator whose mass is `weight / gravity`.

        Parameters
        ----------
        weight
            A force, as in lbf.
        stiffness
            k, as in lbf/in.
        gravity
            g in the same unit of length: 9.81 m/s², or 386 in/s².
        damping_ratio
            The share of critical damping: 5 % is 0.05.
        yield_force
            f_y, as in lbf, if the spring yields.

        Returns
        -------
        Oscillator

        Examples
        --------
        >>> round(Oscillator.from_weight(5000, 8543.2, gravity=386).period, 4)
        0.2447
        """
        units = UnitSystem.among(stiffness, weight, gravity)
        w = measured("weight", weight, "force", units, "positive")
        g = measured("gravity", gravity, "acceleration", units, "positive")
        mass = restored(w / g, "mass", units)
        return cls(mass, stiffness, damping_ratio=damping_ratio, yield_force=yield_force)

    @property
    def plain(self) -> "Oscillator":
        """This oscillator without units: in kg, N, m and s if it had any.

        Examples
        --------
        >>> from sdofkit import units
        >>> Oscillator(2 * units.tonne, 5 * units("kN/m")).plain
        Oscillator(mass=2000, stiffness=5000, damping_ratio=0)
        """
        if self.units is None:
            return self
        bare = copy(self)
        vars(bare).update(units=None)
        return bare

    @property
    def mass(self) -> Scalar:
        """m, as in kg.

        Examples
        --------
        >>> Oscillator.from_weight(981, 5000, gravity=9.81).mass
        100.0
        """
        return restored(self._mass, "mass", self.units)

    @property
    def stiffness(self) -> Scalar:
        """k, the spring's force per unit of stretch while it is elastic, as in N/m.

        Examples
        --------
        >>> Oscillator(2, 50).stiffness
        50
        """
        return restored(self._stiffness, "stiffness", self.units)

    @property
    def damping(self) -> Scalar:
        """c, the dashpot's force per unit of velocity, as in N s/m.

        Examples
        --------
        >>> Oscillator(2, 50, damping_ratio=0.2).damping
        4.0
        """
        return restored(self._damping, "damping coefficient", self.units)

    @property
    def critical_damping(self) -> Scalar:
        """2 sqrt(k m), the least damping at which free motion does not oscillate, as in N s/m.

        Examples
        --------
        >>> Oscillator(2, 50).critical_damping
        20.0
        """
        return restored(2 * _root(self._stiffness * self._mass), "damping coefficient", self.units)

    @property
    def yield_force(self) -> Scalar:
        """f_y, the most that the spring can carry, as in N. None if it never yields.

        Examples
        --------
        >>> Oscillator(2, 50, yield_force=10).yield_force
        10
        """
        if self._yield_force is None:
            return None
        return restored(self._yield_force, "force", self.units)

    @property
    def yield_displacement(self) -> Scalar:
        """f_y / k, the stretch at first yield, as in m. None if the spring never yields.

        Examples
        --------
        >>> Oscillator(2, 50, yield_force=10).yield_displacement
        0.2
        """
        if self._yield_force is None:
            return None
        return restored(self._yield_force / self._stiffness, "length", self.units)

    @property
    def _omega_n(self) -> Scalar:
        return _root(self._stiffness / self._mass)

    @property
    def omega_n(self) -> Scalar:
        """The natural frequency sqrt(k/m), in radians per unit of time.

        Examples
        --------
        >>> Oscillator(2, 50).omega_n
        5.0
        """
        return restored(self._omega_n, "angular frequency", self.units)

    @property
    def omega_d(self) -> Scalar:
        """The frequency of damped free vibration, in radians per unit of time.

        It is 0 at critical damping, and there is none above it.

        Examples
        --------
        >>> Oscillator(2, 50, damping_ratio=0.6).omega_d
        4.0
        """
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
        """The natural frequency, in cycles per unit of time.

        Examples
        --------
        >>> round(Oscillator(2, 50).frequency_hz, 4)
        0.7958
        """
        return restored(self._omega_n / (2 * maths(self._omega_n).pi), "frequency", self.units)

    @property
    def period(self) -> Scalar:
        """The natural (undamped) period, as in s.

        Examples
        --------
        >>> round(Oscillator(2, 50).period, 4)
        1.2566
        """
        return restored(2 * maths(self._omega_n).pi / self._omega_n, "time", self.units)

    def __repr__(self) -> str:
        shown = (
            f"{name}={value}" if is_symbolic(value) else f"{name}={value:.6g}"
            for name in ("mass", "stiffness", "damping_ratio", "yield_force")
            if (value := getattr(self, name)) is not None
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
