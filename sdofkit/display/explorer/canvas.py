"""Redraws one figure quickly: its curves are drawn over a stored picture of its axes.

Axes, ticks, labels and legends are most of a figure's cost, and are drawn again only when one of
them changes. A picture depends on the sliders' values alone, never on the moves that led there.
"""

import math
import threading
from collections.abc import Callable
from functools import wraps
from itertools import count
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser

from sdofkit.display.explorer.caption import paint_caption
from sdofkit.display.explorer.touches import traced
from sdofkit.display.figures import CYCLE, DPI, INK, CourseFigure, add_legend

CAPTION_HEIGHT = 0.32
STORED_BACKGROUNDS = 40
"""For all explorers together. Each is about 1.2 MB."""

# A slider's callback may run beside a cell, and Matplotlib cannot draw or parse in two threads.
DRAWING = getattr(Figure, "_render_lock", threading.RLock())
_parse = MathTextParser.parse


@wraps(_parse)
def _parse_in_turn(*arguments: Any, **options: Any) -> Any:
    with DRAWING:
        return _parse(*arguments, **options)


MathTextParser.parse = _parse_in_turn  # type: ignore[method-assign]

_backgrounds: dict[tuple[Any, ...], Any] = {}
_serial_numbers = count()


class Canvas:
    def __init__(self, new_figure: Callable[[], CourseFigure]) -> None:
        self._new_figure = new_figure
        self._places: list[Any] = []
        self._traces: Any = None
        self._serial_number = next(_serial_numbers)

    def redraw(
        self, draw: Callable[..., str | None], values: dict[str, Any], density: float
    ) -> str:
        """Call `draw` on emptied panels and paint the result. Returns its caption."""
        before, self._traces = self._traces, None  # a draw that fails leaves anything behind
        if before is not None:
            for axes in self.panels:
                _empty(axes)
            caption, traces = traced(self.panels, lambda: draw(*self.panels, **values))
        if before is None or traces != before:
            self._start_afresh()
            caption, traces = traced(self.panels, lambda: draw(*self.panels, **values))
        if self.figure.axes != self.panels:
            raise ValueError("An explorer draws only on its panels. Ask for more with columns=2.")
        self._caption.set_text(caption if isinstance(caption, str) else "")
        artists = [a for axes in self.panels for a in sorted(_drawn(axes), key=Artist.get_zorder)]
        for artist in artists:
            artist.set_animated(True)
        _round_limits(self.panels)
        self.figure.set_dpi(DPI)
        self._paint_background(traces, density)
        for artist in artists:
            self.figure.draw_artist(artist)
        paint_caption(self._caption, self._agg.get_renderer())
        self._traces = traces
        return self._caption.get_text()

    def _start_afresh(self) -> None:
        self.figure = self._new_figure()
        self.panels, self._agg = list(self.figure.axes), FigureCanvasAgg(self.figure)
        self._caption = self.figure.text(0.5, 0.985, "", ha="center", va="top", color=INK)
        self._caption.set(animated=True, in_layout=False)
        if self._places:
            self.figure.set_layout_engine("none")
            for axes, place in zip(self.panels, self._places, strict=True):
                axes.set_position(place)

    def _paint_background(self, traces: Any, density: float) -> None:
        key = self._serial_number, traces, *map(_dress, self.panels)
        if density == 1 and key in _backgrounds:
            for axes in self.panels:
                axes.apply_aspect()
            self._agg.restore_region(_backgrounds.setdefault(key, _backgrounds.pop(key)))
            return
        for axes in self.panels:
            add_legend(axes)
        if not self._places:
            self._lay_out()
        self.figure.set_dpi(DPI * density)
        self._agg.draw()
        if density == 1 and traces is not None:
            _backgrounds[key] = self._agg.copy_from_bbox(self.figure.bbox)
            if len(_backgrounds) > STORED_BACKGROUNDS:
                del _backgrounds[next(iter(_backgrounds))]

    def _lay_out(self) -> None:
        """Once, so that panels hold still; the left margin has room for wider tick labels."""
        top = 1 - bool(self._caption.get_text()) * CAPTION_HEIGHT / self.figure.get_figheight()
        self.figure.set_layout_engine("constrained", rect=(0.025, 0, 0.965, top), wspace=0.06)
        self.figure.draw_without_rendering()
        self.figure.set_layout_engine("none")
        self._places = [axes.get_position(original=True) for axes in self.panels]


def _round_limits(panels: list[Axes]) -> None:
    """Automatic heights go out to a coarse step, so that the axes seldom change."""
    for axes in panels:
        axes.autoscale_view()
    for axes, limits in [(x, x.get_ylim()) for x in panels if x.get_autoscaley_on() and x.axison]:
        scale = axes.yaxis.get_transform()
        low, high = scale.transform(np.sort(limits))
        step = 2.0 ** math.floor(math.log2((high - low) / 3))
        # Less the margin, or a curve that starts from zero would cost a whole step below it.
        margin = axes.get_ymargin() / (1 + 2 * axes.get_ymargin()) * (high - low)
        ends = math.floor((low + margin) / step + 1e-6), math.ceil((high - margin) / step - 1e-6)
        rounded = scale.inverted().transform(step * (np.array(ends) + [-0.2, 0.2]))
        axes.set_ylim(*(rounded[::-1] if limits[0] > limits[1] else rounded))


def _dress(axes: Axes) -> tuple[Any, ...]:
    """What its background shows that may change from frame to frame."""
    handles, labels = axes.get_legend_handles_labels()
    styles: list[Any] = [
        (x.get_color(), x.get_linestyle(), x.get_marker(), x.get_linewidth())
        if isinstance(x, Line2D)
        else getattr(x, "get_facecolor", tuple)()
        for x in handles
    ]
    titles = [axes.get_title(side) for side in ("left", "center", "right")]
    return (
        *axes.viewLim.bounds,
        axes.get_xlabel(),
        axes.get_ylabel(),
        *titles,
        *labels,
        repr(styles),
    )


def _drawn(axes: Axes) -> list[Artist]:
    shapes = [*axes.collections, *axes.patches, *axes.lines, *axes.texts, *axes.artists]
    return [*shapes, *axes.images, *filter(None, [axes.get_legend()])]


def _empty(axes: Axes) -> None:
    for artist in _drawn(axes):
        artist.remove()
    axes.containers.clear()
    axes.relim()
    axes.xaxis.set_inverted(False)
    axes.yaxis.set_inverted(False)
    axes.set_autoscale_on(True)
    axes.set_prop_cycle(CYCLE)
