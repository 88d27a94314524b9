"""Describe a single-degree-of-freedom problem once, then derive, solve and explore it."""

import sys

import lazy_loader

from sdofkit.former_paths import FormerPaths

__version__ = "0.1.0"

# The names are listed in __init__.pyi. SymPy, Matplotlib, ipywidgets and pint load only if needed.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

sys.meta_path.append(FormerPaths())
