"""Sliders joined to a picture."""

from sdofkit.display.explorer.sliders import Explorer, Slider

__all__ = ["Explorer", "Slider"]
