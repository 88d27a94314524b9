"""`sdofkit.units`, in a module of its own so that pint is imported only when it is asked for."""

from typing import Any, cast

import pint

from sdofkit.model.scalars import is_symbolic
from sdofkit.model.units import registry

units = cast(pint.UnitRegistry, registry())


def _to_sympy(value: Any) -> Any:
    """SymPy would try `float(value)`. Refused, it leaves `sp.sqrt(2) * units.m` to pint."""
    import sympy

    if not value.dimensionless:
        raise sympy.SympifyError(f"{value} has a unit; take its number with .m_as(unit)")
    return sympy.sympify((1 * value).m_as(""))


def _over_unit(unit: Any, numerator: Any) -> Any:
    """pint's own takes only the numbers that it knows, and so not `sp.sqrt(2)`."""
    return numerator / (1 * unit) if is_symbolic(numerator) else _pints_over_unit(unit, numerator)


_pints_over_unit = pint.Unit.__rtruediv__
pint.Unit.__rtruediv__ = _over_unit  # type: ignore[method-assign]
for _class in pint.Quantity, pint.Unit:
    _class._sympy_ = _to_sympy  # type: ignore[union-attr]
