"""The equation of motion from a system's energies."""

import sympy as sp
from sympy.core.function import AppliedUndef


def equation_of_motion(
    coordinate: sp.Expr,
    kinetic: sp.Expr,
    potential: sp.Expr,
    *,
    dissipation: sp.Expr = 0,
    force: sp.Expr = 0,
) -> sp.Eq:
    """Lagrange's equation for one coordinate.

    Parameters
    ----------
    coordinate
        A function of time, such as `u(t)`.
    kinetic, potential
        The energies, in terms of the coordinate and its velocity.
    dissipation
        Rayleigh's function: half the power that the dashpots absorb.
    force
        The generalised force: the loads' virtual work per unit of the coordinate.

    Returns
    -------
    sympy.Eq
        In the coordinate's own symbol for time. Terms that do not hold the coordinate are on
        the right.

    Examples
    --------
    >>> from sdofkit.symbols import k, m, t, u
    >>> equation_of_motion(u(t), m * u(t).diff(t) ** 2 / 2, k * u(t) ** 2 / 2)
    Eq(k*u(t) + m*Derivative(u(t), (t, 2)), 0)
    """
    if not (isinstance(coordinate, AppliedUndef) and len(coordinate.args) == 1):
        raise ValueError(
            f"coordinate is {coordinate}; it must be a function of time, such as u(t)."
        )
    (time,) = coordinate.args
    kinetic, potential, dissipation, force = (
        _respelt(sp.S(x), coordinate) for x in (kinetic, potential, dissipation, force)
    )
    if not kinetic.has(coordinate.diff(time)):
        raise ValueError(
            f"The kinetic energy must depend on the velocity, {coordinate}.diff({time})."
        )
    lagrangian, velocity = kinetic - potential, coordinate.diff(time)
    balance = lagrangian.diff(velocity).diff(time) - lagrangian.diff(coordinate)
    balance += sp.diff(dissipation, velocity) - force
    driving, left = sp.expand(balance.doit()).as_independent(coordinate, as_Add=True)
    unknowns = [coordinate.diff(time, order) for order in (2, 1, 0)]
    return sp.Eq(sp.collect(left, unknowns, exact=True), -driving)


def _respelt(formula: sp.Expr, coordinate: sp.Expr) -> sp.Expr:
    """To SymPy, a t or a u made with other assumptions is another thing, constant in this one."""
    (time,) = coordinate.args
    formula = formula.xreplace({s: time for s in formula.atoms(sp.Symbol) if s.name == str(time)})
    namesakes = (f for f in formula.atoms(AppliedUndef) if str(f) == str(coordinate))
    return formula.xreplace(dict.fromkeys(namesakes, coordinate))
