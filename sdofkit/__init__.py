"""Describe a single-degree-of-freedom problem once, then derive, solve and explore it."""

import sys
from importlib import import_module
from typing import Any

from sdofkit.model import loads, stiffness
from sdofkit.model.oscillator import Oscillator

__version__ = "0.1.0"

# Each is imported on first use, so that SymPy, Matplotlib, ipywidgets and pint load only if needed.
_HOMES = {
    "Peak": "numeric.peaks",
    "Response": "numeric.response",
    "solve": "numeric.response",
    "shock_spectrum": "numeric.shock",
    "time_grid": "numeric.times",
    "steady_state": "numeric.steady",
    "equivalent_damping": "numeric.steady",
    "log_decrement": "numeric.estimates",
    "damping_from_decrement": "numeric.estimates",
    "half_power": "numeric.estimates",
    "coulomb_decay": "numeric.friction",
    "recurrence": "numeric.stepping",
    "central_difference": "numeric.stepping",
    "newmark": "numeric.stepping",
    "StabilityWarning": "numeric.stepping",
    "equation_of_motion": "symbolic.energies",
    "response_spectrum": "numeric.spectrum",
    "fit_decay": "numeric.decay",
    "PoorFitWarning": "numeric.decay",
    "Record": "model.record",
    "read_record": "records.reader",
    "el_centro": "records.reader",
    "Derivation": "symbolic.derivation",
    "derive": "symbolic.derivation",
    "show": "symbolic.typeset",
    "figure": "display.figures",
    "Schematic": "display.schematic",
    "Explorer": "display.explorer",
    "Slider": "display.explorer",
    "explore": "display.explore",
    "Worksheet": "coursework.worksheet",
}

__all__ = ["Oscillator", "loads", "stiffness", "symbols", "units", *_HOMES]

# Lets `from sdofkit.loads import step` work as well as `from sdofkit import loads`.
sys.modules[f"{__name__}.loads"] = loads
sys.modules[f"{__name__}.stiffness"] = stiffness


def __getattr__(name: str) -> Any:
    if name == "symbols":
        return import_module("sdofkit.symbols")
    if name == "units":
        return import_module("sdofkit.model.units").registry()
    if name not in _HOMES:
        raise AttributeError(f"module 'sdofkit' has no attribute {name!r}")
    return getattr(import_module(f"sdofkit.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
