"""The inputs of an explorer, as it is given them and as widgets."""

import math
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets

from sdofkit.model.scalars import number

NEVER_MS = 2**30


class _KnowsWhoMoved(widgets.Widget):
    by_browser = False
    """True while a change that the browser made is being told. The browser draws those itself."""

    def set_state(self, sync_data: dict[str, Any]) -> None:
        self.by_browser = True
        try:
            super().set_state(sync_data)
        finally:
            self.by_browser = False


class _IntSlider(_KnowsWhoMoved, widgets.IntSlider): ...


class _FloatSlider(_KnowsWhoMoved, widgets.FloatSlider): ...


class _FloatLogSlider(_KnowsWhoMoved, widgets.FloatLogSlider): ...


class _Play(_KnowsWhoMoved, widgets.Play): ...


@dataclass(frozen=True)
class Slider:
    """One input of an explorer.

    Parameters
    ----------
    label
        Its name, with its unit.
    low, high, value
        Its ends, and where it starts: by default at `low`.
    step
        By default a hundredth of the range. With whole numbers throughout it gives integers.
    log
        Whether it is spaced by ratios. A `step` is then in decades.
    play
        Whether a button runs it from end to end.

    Examples
    --------
    >>> Slider("damping ratio", 0, 2, 0.1).start
    0.1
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
        """The value that it starts at."""
        return self.low if self.value is None else self.value

    def widget(self) -> Any:
        """A new ipywidgets slider.

        Examples
        --------
        >>> Slider("count", 1, 9, step=1).widget().max
        9
        """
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
            return _IntSlider(**shared, min=low, max=high, step=self.step)
        step = self.step or (high - low) / 100
        # The browser moves a slider to the nearest step, so its first value must lie on one.
        step = (start - low) / max(round((start - low) / step), 1) or step
        if self.log:
            return _FloatLogSlider(**shared, min=low, max=high, step=step, readout_format=".5")
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        decimals += not math.isclose(round(step, decimals), step) and decimals > 0
        return _FloatSlider(**shared, min=low, max=high, step=step, readout_format=f".{decimals}f")


def reading(slider: Any, value: float) -> float:
    """`value` without the browser's rounding noise, so that 0 and 1 are hit exactly."""
    if isinstance(slider, widgets.IntSlider):
        return round(value)
    noise = 1e-12 * (slider.max - slider.min) * isinstance(slider, widgets.FloatSlider)
    return 0.0 if abs(value) < noise else float(f"{value:.12g}")


def play_button(slider: Any) -> Any:
    """In a browser, picture.js keeps its time and joins it to the slider."""

    def frame_of(value: float) -> int:
        return round((value - slider.min) / slider.step)

    button = _Play(value=frame_of(slider.value), max=frame_of(slider.max), interval=NEVER_MS)

    def follow_button(change: Any) -> None:
        if not button.by_browser and frame_of(slider.value) != change.new:
            slider.value = slider.min + change.new * slider.step

    def follow_slider(change: Any) -> None:
        if not slider.by_browser:
            button.value = frame_of(change.new)

    button.observe(follow_button, "value")
    slider.observe(follow_slider, "value")
    return button
