"""The course's one plot style, and figures that show themselves in a notebook.

Nothing here touches pyplot or the global rcParams, so a reader's own plots stay as they are.
"""

import io
import struct
import zlib
from typing import Any

import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image
from PIL.PngImagePlugin import putchunk

# Okabe and Ito's colours, safe for colour-blind readers. Each has its own dash pattern as well.
BLUE, VERMILION, GREEN, PURPLE, ORANGE = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00"
INK, GREY = "#222222", "#777777"
DASHES = ["-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (9, 3))]
CYCLE = cycler(color=[BLUE, VERMILION, GREEN, PURPLE, ORANGE, INK]) + cycler(linestyle=DASHES)
WIDTH, DPI = 7.6, 100


class CourseFigure(Figure):
    """A Matplotlib figure that a notebook shows as a PNG with a description."""

    alt = ""

    def png(self) -> bytes:
        for axes in self.axes:
            add_legend(axes)
        FigureCanvasAgg(self).draw()
        return stored_png(self)

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return picture_bundle(self.png(), self.alt, repr(self))

    def __repr__(self) -> str:
        return f"<Figure: {self.alt}>"


def picture_bundle(png: bytes, alt: str, text: str) -> tuple[dict[str, Any], dict[str, Any]]:
    return {"image/png": png, "text/plain": text}, {"image/png": {"alt": alt}}


def _pixels(figure: Figure) -> np.ndarray:
    assert isinstance(figure.canvas, FigureCanvasAgg)
    return np.asarray(figure.canvas.buffer_rgba())


def stored_png(figure: Figure) -> bytes:
    """What is on the canvas, as small as may be."""
    png = io.BytesIO()
    Image.fromarray(_pixels(figure)).convert("RGB").save(png, "png", compress_level=9)
    return png.getvalue()


def quick_png(figure: Figure) -> bytes:
    """What is on the canvas, unfiltered. Pillow's search for each row's filter doubles the time."""
    pixels = _pixels(figure)
    height, width, _ = pixels.shape
    rows = np.pad(pixels.reshape(height, -1), ((0, 0), (1, 0)))  # each starts with filter 0
    png = io.BytesIO()
    png.write(b"\x89PNG\r\n\x1a\n")
    putchunk(png, b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0))  # 8-bit RGBA
    putchunk(png, b"IDAT", zlib.compress(rows.data, 1))
    putchunk(png, b"IEND")
    return png.getvalue()


def figure(
    xlabel: str = "",
    ylabel: str = "",
    *,
    alt: str,
    rows: int = 1,
    columns: int = 1,
    height: float | None = None,
    mosaic: Any = None,
    **subplots: Any,
) -> tuple[CourseFigure, Any]:
    """A figure and its axes in the course's style. End a cell with the figure to show it.

    `alt` describes it for a reader who cannot see it. Labelled curves get a legend by themselves.
    Several panels, in `rows` and `columns` or as a `mosaic`, come as a flat list. Other options go
    to Matplotlib's `Figure.subplots` or `Figure.subplot_mosaic`.
    """
    size = WIDTH, height or 1.3 + 1.9 * (len(mosaic) if mosaic else rows)
    made = CourseFigure(figsize=size, dpi=DPI, layout="constrained", facecolor="white")
    made.alt = alt
    if mosaic:
        panels = list(made.subplot_mosaic(list(mosaic), **subplots).values())
    else:
        panels = list(made.subplots(rows, columns, squeeze=False, **subplots).flat)
    for axes in panels:
        style(axes)
        place = axes.get_subplotspec()
        assert place is not None
        axes.set_xlabel(xlabel if place.is_last_row() else "")
        axes.set_ylabel(ylabel if place.is_first_col() else "")
    return made, panels if len(panels) > 1 else panels[0]


def style(axes: Axes) -> None:
    axes.set_prop_cycle(CYCLE)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#E4E4E4", linewidth=0.8)
    axes.set_axisbelow(True)
    axes.set_xmargin(0.01)


def add_legend(axes: Axes) -> None:
    """Name the labelled curves above the panel, where the legend can hide none of them."""
    labels = axes.get_legend_handles_labels()[1]
    if not labels or axes.get_legend() is not None:
        return
    legend_width = axes.bbox.width
    for columns in range(len(labels), 0, -1):
        legend = axes.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=columns,
            frameon=False,
            fontsize=9,
            borderaxespad=0.1,
            columnspacing=1.4,
            handlelength=2.4,
        )
        if legend.get_window_extent().width <= legend_width:
            break
    if title := axes.get_title():
        axes.set_title(title, pad=legend.get_window_extent().height * 72 / DPI + 4)
