"""`sdofkit.units`, in a module of its own so that pint is imported only when it is asked for."""

from typing import Any, cast

import pint

from sdofkit.model.units import registry

units = cast(pint.UnitRegistry, registry())


def _to_sympy(value: Any) -> Any:
    """SymPy would try `float(value)`. Refused, it leaves `sp.sqrt(2) * units.m` to pint."""
    import sympy

    if not value.dimensionless:
        raise sympy.SympifyError(f"{value} has a unit; take its number with .m_as(unit)")
    return sympy.sympify((1 * value).m_as(""))


for _class in pint.Quantity, pint.Unit:
    _class._sympy_ = _to_sympy  # type: ignore[union-attr]
