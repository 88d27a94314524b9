"""The course's one plot style, and figures that show themselves in a notebook.

Only `show` touches pyplot, and nothing the global rcParams, so a reader's own plots are unchanged.
"""

import io
import re
import struct
import sys
import zlib
from typing import Any, cast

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
    """A Matplotlib figure that a notebook shows as a PNG with a description.

    Examples
    --------
    >>> made, ax = figure("time (s)", "u (m)", alt="Nothing yet.")
    >>> made
    <Figure: Nothing yet.>
    """

    alt = ""

    def png(self) -> bytes:
        """The picture as a notebook stores it.

        Returns
        -------
        bytes
            A PNG file.

        Examples
        --------
        >>> figure(alt="Nothing yet.")[0].png()[1:4]
        b'PNG'
        """
        self._add_legends()
        FigureCanvasAgg(self).draw()
        return stored_png(self)

    def savefig(self, *args: Any, **options: Any) -> None:
        """Write the picture to a file, legend included.

        Parameters
        ----------
        *args, **options
            As for Matplotlib's `Figure.savefig`: a file name first.

        Examples
        --------
        >>> figure(alt="Nothing yet.")[0].savefig(io.BytesIO(), format="svg")
        """
        self._add_legends()
        super().savefig(*args, **options)

    def show(self, warn: bool = True) -> None:
        """Show the picture now: in a notebook's output, or from a script in a window.

        Parameters
        ----------
        warn
            Unused; Matplotlib's own `Figure.show` has it.

        Examples
        --------
        >>> figure(alt="Nothing yet.")[0].show()  # doctest: +SKIP
        """
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        if hasattr(shell, "kernel"):
            from IPython.display import display

            display(self)
            return
        from matplotlib import pyplot

        self._add_legends()
        if self.canvas.manager is None:
            pyplot.figure(FigureClass=cast(Any, lambda **_: self))
        pyplot.show()

    def _add_legends(self) -> None:
        for axes in self.axes:
            add_legend(axes)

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

    Labelled curves get a legend by themselves.

    Parameters
    ----------
    xlabel, ylabel
        Each axis's name and unit. They go on the bottom row and the left column.
    alt
        A description for a reader who cannot see the picture.
    rows, columns
        How many panels.
    height
        In inches. By default it suits the number of rows.
    mosaic
        Panels by name, as for Matplotlib's `subplot_mosaic`, in place of `rows` and `columns`.
    **subplots
        More options for Matplotlib's `Figure.subplots` or `Figure.subplot_mosaic`.

    Returns
    -------
    figure, axes
        Several panels come as a flat list.

    Examples
    --------
    >>> made, (above, below) = figure("time (s)", alt="A load and its response.", rows=2)
    >>> below.get_xlabel()
    'time (s)'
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


def figure_unless(ax: Any, xlabel: str, ylabel: str, **options: Any) -> tuple[Any, Axes]:
    """What a result's `plot` returns, and what it draws on: a new figure, or the caller's axes."""
    if ax is None:
        return figure(xlabel, ylabel, **options)
    if not isinstance(ax, Axes):
        raise ValueError(f"ax is {ax!r:.60}; give one Matplotlib Axes, or leave it out.")
    ax.set(xlabel=xlabel, ylabel=ylabel)
    return ax, ax


def finished(made: Any) -> Any:
    """`made`, with a legend if it is axes of a figure that adds none by itself."""
    foreign = isinstance(made, Axes) and not isinstance(made.figure, CourseFigure)
    if foreign and made.get_legend_handles_labels()[1]:
        made.legend()
    return made


def raised(text: str) -> str:
    """Powers typed as m/s^2 or m/s**2, as superscripts. Mathematics between dollars stays."""
    digits = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    pattern = r"(?<!\\)\$.*?\$|(?:\^|\*\*)(-?\d+)(?!\.?\d)"
    return re.sub(pattern, lambda found: (found[1] or "").translate(digits) or found[0], text)


def style(axes: Axes) -> None:
    axes.set_prop_cycle(CYCLE)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#E4E4E4", linewidth=0.8)
    axes.set_axisbelow(True)
    axes.set_xmargin(0.01)


def add_legend(axes: Axes) -> None:
    """Name the labelled curves above the panel, where the legend can hide none of them."""
    labels = axes.get_legend_handles_labels()[1]
    if not labels:
        return
    if legend := axes.get_legend():
        shown = [text.get_text() for text in legend.get_texts()]
        if legend.get_gid() != "automatic" or shown == labels:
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
    assert legend is not None
    legend.set_gid("automatic")
    if title := axes.get_title():
        axes.set_title(title, pad=legend.get_window_extent().height * 72 / DPI + 4)
