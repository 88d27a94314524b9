"""Sliders joined to a picture."""

import html
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets

from sdofkit.display.explorer.canvas import Canvas
from sdofkit.display.figures import DPI, WIDTH, figure, picture_bundle, quick_png, stored_png
from sdofkit.model.scalars import number

FRAME_MS = 60
OFF_SCREEN = "position:absolute;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)"


@dataclass(frozen=True)
class Slider:
    """One input of an explorer. With whole numbers and `step=1` it gives integers.

    `log` spaces it by ratios, and `play` adds a button that runs it from end to end.
    """

    label: str
    low: float
    high: float
    value: float | None = None
    step: float | None = None
    log: bool = False
    play: bool = False

    def __post_init__(self) -> None:
        low = number("A slider's low end", self.low, "positive" if self.log else "any")
        high = number("A slider's high end", self.high)
        if not low < high or not low <= self.start <= high:
            raise ValueError(
                f"The slider {self.label!r} runs from {low:g} to {high:g} and starts at "
                f"{self.start:g}. Give low, high and a value between them, in that order."
            )
        if self.step is not None:
            number("A slider's step", self.step, "positive")
        if self.play and self.log:
            raise ValueError("A slider with a play button cannot be logarithmic.")

    @property
    def start(self) -> float:
        return self.low if self.value is None else self.value

    def widget(self) -> Any:
        shared = {
            "value": self.start,
            "description": self.label,
            "style": {"description_width": "150px"},
            "layout": {"width": "376px" if not self.play else "600px"},
        }
        low, high, start = (
            math.log10(x) if self.log else x for x in (self.low, self.high, self.start)
        )
        if not self.log and all(isinstance(x, int) for x in (low, high, start, self.step)):
            return widgets.IntSlider(**shared, min=low, max=high, step=self.step)
        step = self.step or (high - low) / 100
        # The browser moves a slider to the nearest step, so its first value must lie on one.
        step = (start - low) / max(round((start - low) / step), 1) or step
        if self.log:
            return widgets.FloatLogSlider(
                **shared, min=low, max=high, step=step, readout_format=".5"
            )
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        decimals += not math.isclose(round(step, decimals), step) and decimals > 0
        return widgets.FloatSlider(
            **shared, min=low, max=high, step=step, readout_format=f".{decimals}f"
        )


class Explorer(widgets.VBox):
    """A picture that follows its sliders.

    `draw(*panels, **values)` plots on ordinary Matplotlib axes, which come emptied, and may return
    a line of text to stand above them. Each other keyword that is a `Slider` names one of its
    values; the rest go to `sdofkit.figure`.

    A drag does not queue up stale frames: while the kernel is busy, ipywidgets holds back all but
    a slider's latest value.
    """

    def __init__(self, draw: Callable[..., str | None], *, alt: str, **options: Any) -> None:
        specs = {name: value for name, value in options.items() if isinstance(value, Slider)}
        layout = {name: value for name, value in options.items() if name not in specs}
        if not specs:
            raise ValueError("Give at least one slider, as in zeta=Slider('damping', 0, 1).")
        self.sliders: Mapping[str, Any] = {name: spec.widget() for name, spec in specs.items()}
        self.alt, self._draw = alt, draw
        self._canvas = Canvas(figure(alt=alt, **layout)[0])
        size = {"width": f"{WIDTH * DPI:.0f}px", "max_width": "100%"}
        self.image = widgets.Image(format="png", layout=size)
        self._problem = widgets.HTML(layout={"display": "none"})
        self.redraw()

        controls = [
            widgets.HBox([_play_button(slider), slider]) if specs[name].play else slider
            for name, slider in self.sliders.items()
        ]
        panel = widgets.Box(controls, layout={"flex_flow": "row wrap", "max_width": "780px"})
        # An Image widget has no alt text, and a tooltip on it fails in the browser.
        spoken = widgets.HTML(f'<span style="{OFF_SCREEN}">{html.escape(alt)}</span>')
        super().__init__([panel, self._problem, spoken, self.image])
        for slider in self.sliders.values():
            slider.observe(self.redraw, "value")

    def redraw(self, _change: object = None) -> None:
        values = {name: _reading(slider) for name, slider in self.sliders.items()}
        try:
            self.caption = self._canvas.redraw(self._draw, **values)
        except Exception as error:
            # JupyterLab sends a callback's traceback to a log that nobody has open.
            self._problem.value = f"<b>The picture is out of date.</b> {html.escape(str(error))}"
            self._problem.layout.display = None
            raise
        self._problem.layout.display = "none"
        self.image.value = quick_png(self._canvas.figure)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """The live widget, and a still picture for wherever no kernel runs."""
        still = stored_png(self._canvas.figure)
        data, metadata = picture_bundle(still, self.alt, repr(self))
        return super()._repr_mimebundle_(**options) | data, metadata

    def __repr__(self) -> str:
        return f"<Explorer: {self.alt} {self.caption}>".replace(" >", ">")


def _reading(slider: Any) -> float:
    """The slider's value without the browser's rounding noise, so that 0 and 1 are hit exactly."""
    if isinstance(slider.value, int):
        return slider.value
    noise = 1e-12 * (slider.max - slider.min) * isinstance(slider, widgets.FloatSlider)
    return 0.0 if abs(slider.value) < noise else float(f"{slider.value:.12g}")


def _play_button(slider: Any) -> Any:
    def frame_of(value: float) -> int:
        return round((value - slider.min) / slider.step)

    button = widgets.Play(value=frame_of(slider.value), max=frame_of(slider.max), interval=FRAME_MS)

    def follow_button(change: Any) -> None:
        if frame_of(slider.value) != change.new:
            slider.value = slider.min + change.new * slider.step

    button.observe(follow_button, "value")
    slider.observe(lambda change: setattr(button, "value", frame_of(change.new)), "value")
    return button
