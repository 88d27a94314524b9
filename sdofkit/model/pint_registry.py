"""`sdofkit.units`, in a module of its own so that pint is imported only when it is asked for."""

from typing import cast

import pint

from sdofkit.model.units import registry

units = cast(pint.UnitRegistry, registry())
