"""Sliders joined to a picture. The browser's side is picture.js."""

import html
import io
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets
from PIL import Image

from sdofkit.display.explorer.canvas import DRAWING, Canvas
from sdofkit.display.explorer.sliders import Slider, play_button, reading
from sdofkit.display.figures import DPI, WIDTH, figure, picture_bundle, quick_png

MOST_DENSITY = 3


class _Picture(anywidget.AnyWidget):
    _esm = Path(__file__).with_name("picture.js").read_text(encoding="utf-8")
    value = traitlets.Bytes().tag(sync=True)
    alt = traitlets.Unicode().tag(sync=True)
    slider_ids: Any = traitlets.List().tag(sync=True)
    button_ids: Any = traitlets.List().tag(sync=True)


class Explorer(widgets.VBox):
    """A picture that follows its sliders.

    Parameters
    ----------
    draw
        `draw(*panels, **values)` plots on empty Matplotlib axes, and may return a line of text to
        stand above them. It is called ahead of the sliders, so it should depend on nothing else.
    alt
        What the picture shows, for readers who cannot see it.
    **options
        Each `Slider` names one of the values. The rest go to `sdofkit.figure`.

    Attributes
    ----------
    sliders
        The ipywidgets sliders, by name. Setting one's `value` redraws the picture.

    Examples
    --------
    >>> def draw(ax, slope):
    ...     ax.plot([0, 1], [0, slope])
    ...     return f"slope {slope}"
    >>> explorer = Explorer(draw, alt="A straight line.", slope=Slider("slope", 0, 2))
    >>> explorer.sliders["slope"].value = 1.5
    >>> explorer.caption
    'slope 1.5'
    """

    def __init__(self, draw: Callable[..., str | None], *, alt: str, **options: Any) -> None:
        specs = {name: value for name, value in options.items() if isinstance(value, Slider)}
        layout = {name: value for name, value in options.items() if name not in specs}
        if not specs:
            raise ValueError("Give at least one slider, as in zeta=Slider('damping', 0, 1).")
        self.sliders: Mapping[str, Any] = {name: spec.widget() for name, spec in specs.items()}
        self.alt, self._draw = alt, draw
        self._canvas = Canvas(lambda: figure(alt=alt, **layout)[0])
        buttons = [play_button(x) if specs[name].play else None for name, x in self.sliders.items()]
        self._picture = _Picture(
            alt=alt,
            slider_ids=[slider.model_id for slider in self.sliders.values()],
            button_ids=[button and button.model_id for button in buttons],
            layout={"width": f"{WIDTH * DPI:.0f}px", "max_width": "100%"},
        )
        self._problem = widgets.HTML(layout={"display": "none"})
        self.redraw()

        controls = [
            (widgets.HBox([button, slider]) if button else slider).add_class(f"sdofkit-slider-{n}")
            for n, (button, slider) in enumerate(zip(buttons, self.sliders.values(), strict=True))
        ]
        panel = widgets.Box(controls, layout={"flex_flow": "row wrap", "max_width": "780px"})
        super().__init__([panel, self._problem, self._picture])
        self.add_class("sdofkit-explorer")
        self._picture.on_msg(self._send_frames)
        for slider in self.sliders.values():
            slider.observe(self._moved, "value")

    @property
    def image(self) -> Any:
        """The picture's widget. Its `value` is a PNG for the sliders as they stand."""
        self._catch_up()
        return self._picture

    @property
    def caption(self) -> str:
        """The line that `draw` returned for the sliders as they stand."""
        self._catch_up()
        return self._caption

    def redraw(self, _change: object = None) -> None:
        """Draw the picture again, as after a change to the data that `draw` uses.

        Examples
        --------
        >>> data = {"name": "old"}
        >>> explorer = Explorer(lambda ax, x: data["name"], alt="Nothing.", x=Slider("x", 0, 1))
        >>> data["name"] = "new"
        >>> explorer.redraw()
        >>> explorer.caption
        'new'
        """
        self._drawn_for = self._values({})
        self._caption, self._picture.value = self._reported(self._drawn_for, 1)

    def frame(self, density: float = 1, **values: float) -> bytes:
        """The picture for other values, as a PNG. No slider moves.

        Parameters
        ----------
        density
            Pixels for each of the page's.
        **values
            By the slider's name. The others keep theirs.

        Examples
        --------
        >>> explorer = Explorer(lambda ax, x: ax.plot([0, x]), alt="A line.", x=Slider("x", 0, 1))
        >>> explorer.frame(x=0.5)[1:4]
        b'PNG'
        """
        if unknown := values.keys() - self.sliders.keys():
            raise ValueError(f"No slider is called {min(unknown)}. Use {', '.join(self.sliders)}.")
        return self._painted(self._values(values), density)[1]

    def _values(self, others: Mapping[str, float]) -> dict[str, float]:
        return {name: reading(x, others.get(name, x.value)) for name, x in self.sliders.items()}

    def _catch_up(self) -> None:
        if self._drawn_for != self._values({}):
            self.redraw()

    def _moved(self, change: Any) -> None:
        if not change.owner.by_browser:
            self.redraw()

    def _painted(self, values: dict[str, float], density: float) -> tuple[str, bytes]:
        with DRAWING:
            caption = self._canvas.redraw(self._draw, values, density)
            return caption, quick_png(self._canvas.figure)

    def _reported(self, values: dict[str, float], density: float) -> tuple[str, bytes]:
        try:
            painted = self._painted(values, density)
        except Exception as error:
            # JupyterLab sends a callback's traceback to a log that nobody has open.
            self._problem.value = f"<b>The picture is out of date.</b> {html.escape(str(error))}"
            self._problem.layout.display = None
            raise
        self._problem.layout.display = "none"
        return painted

    def _send_frames(self, _picture: Any, request: dict[str, Any], _buffers: Any) -> None:
        """A density of 0 asks for frames ahead, where an error is not yet the reader's concern."""
        density = min(request["density"], MOST_DENSITY)
        paint = self._reported if density else self._painted
        for index, row in enumerate(request["values"]):
            values = self._values(dict(zip(self.sliders, row, strict=True)))
            try:
                pngs = [paint(values, max(density, 1))[1]]
            except Exception:
                pngs = []
            self._picture.send({"id": request["id"], "index": index}, pngs)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """The live widget, and a still picture for wherever no kernel runs."""
        still = io.BytesIO()
        Image.open(io.BytesIO(self.image.value)).convert("RGB").save(still, "png", compress_level=9)
        data, metadata = picture_bundle(still.getvalue(), self.alt, repr(self))
        return super()._repr_mimebundle_(**options) | data, metadata

    def __repr__(self) -> str:
        return f"<Explorer: {self.alt} {self.caption}>".replace(" >", ">")
