"""Redraws one figure quickly: its curves are drawn over a stored picture of its axes.

Axes, ticks, labels and legends are most of a figure's cost. They are drawn again only when one of
them changes, and automatic limits are held for as long as the data fit them.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg

from sdofkit.display.figures import CYCLE, INK, CourseFigure, add_legend

LEAST_FILL = 0.35
"""Automatic limits are kept until the data fill less than this share of them."""
HEADROOM = 0.15
CAPTION_HEIGHT = 0.32
STORED_BACKGROUNDS = 12


class Canvas:
    def __init__(self, figure: CourseFigure) -> None:
        self.figure, self.panels = figure, list(figure.axes)
        self._agg = FigureCanvasAgg(figure)
        self._caption = figure.text(0.5, 0.985, "", ha="center", va="top", color=INK, animated=True)
        self._limits: dict[tuple[int, str], tuple[float, float]] = {}
        self._backgrounds: dict[tuple[Any, ...], Any] = {}
        self._legend_labels: dict[int, list[str]] = {}
        self._laid_out = False

    def redraw(self, draw: Callable[..., str | None], **values: Any) -> str:
        """Call `draw` on emptied panels and paint the result. Returns its caption."""
        for axes in self.panels:
            _empty(axes)
        caption = draw(*self.panels, **values)
        caption = caption if isinstance(caption, str) else ""
        if self.figure.axes != self.panels:
            raise ValueError("An explorer draws only on its panels. Ask for more with columns=2.")
        self._caption.set_text(caption)
        self._hold_limits()
        self._update_legends()
        artists = [a for axes in self.panels for a in sorted(_drawn(axes), key=Artist.get_zorder)]
        for artist in artists:
            artist.set_animated(True)
        self._paint_background()
        for artist in [*artists, self._caption]:
            self.figure.draw_artist(artist)
        return caption

    def _hold_limits(self) -> None:
        for axes in self.panels:
            axes.autoscale_view()
        wanted = {
            (index, name): getattr(axes, f"get_{name}lim")()
            for index, axes in enumerate(self.panels)
            for name in "xy"
            if getattr(axes, f"get_autoscale{name}_on")()
        }
        for (index, name), limits in wanted.items():
            axes = self.panels[index]
            scale = getattr(axes, f"{name}axis").get_transform()
            low, high = scale.transform(np.array(limits))
            held_low, held_high = self._limits.get((index, name), (np.inf, -np.inf))
            fits = held_low <= low and high <= held_high
            if not fits or high - low < LEAST_FILL * (held_high - held_low):
                moving = (index, name) in self._limits and name == "y"
                spare = HEADROOM * (high - low) if moving else 0
                self._limits[index, name] = low - spare, high + spare
            held = scale.inverted().transform(np.array(self._limits[index, name]))
            getattr(axes, f"set_{name}lim")(*held)

    def _update_legends(self) -> None:
        for index, axes in enumerate(self.panels):
            labels = axes.get_legend_handles_labels()[1]
            if labels != self._legend_labels.get(index):
                if index in self._legend_labels and (legend := axes.get_legend()):
                    legend.remove()
                add_legend(axes)
                self._legend_labels[index] = labels

    def _paint_background(self) -> None:
        key = tuple(
            (*axes.viewLim.bounds, axes.get_xlabel(), axes.get_ylabel(), axes.get_title(), *labels)
            for axes, labels in zip(self.panels, self._legend_labels.values(), strict=True)
        )
        if not self._laid_out:
            self._lay_out()
        if key in self._backgrounds:
            for axes in self.panels:
                axes.apply_aspect()
            self._agg.restore_region(self._backgrounds[key])
            return
        self._agg.draw()
        if len(self._backgrounds) >= STORED_BACKGROUNDS:
            del self._backgrounds[next(iter(self._backgrounds))]
        self._backgrounds[key] = self._agg.copy_from_bbox(self.figure.bbox)

    def _lay_out(self) -> None:
        """Once, so that panels hold still; the left margin has room for wider tick labels."""
        top = 1 - bool(self._caption.get_text()) * CAPTION_HEIGHT / self.figure.get_figheight()
        self._caption.set_in_layout(False)
        self.figure.set_layout_engine("constrained", rect=(0.025, 0, 0.965, top), wspace=0.06)
        self.figure.draw_without_rendering()
        self.figure.set_layout_engine("none")
        self._laid_out = True


def _drawn(axes: Axes) -> list[Artist]:
    return [*axes.collections, *axes.patches, *axes.lines, *axes.texts, *axes.artists, *axes.images]


def _empty(axes: Axes) -> None:
    for artist in _drawn(axes):
        artist.remove()
    axes.containers.clear()
    axes.relim()
    axes.set_autoscale_on(True)
    axes.set_prop_cycle(CYCLE)
