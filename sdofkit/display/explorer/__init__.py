"""Sliders joined to a picture."""

from sdofkit.display.explorer.sliders import Slider
from sdofkit.display.explorer.widget import Explorer

__all__ = ["Explorer", "Slider"]
