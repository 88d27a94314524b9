"""Paints the line above an explorer's picture from stored words: text is slow to draw."""

import math
import re
from functools import lru_cache

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from numpy.typing import NDArray

from sdofkit.display.figures import INK

BASELINE, HEIGHT = 0.95, 1.25
"""In ems. The baseline is measured from the top of a word's picture."""
ABOVE_THE_LETTERS = 0.19
WORD = re.compile(r"[^\d .]+|.")
"""Each digit counts as a word, so a new number needs no new picture."""


def paint_caption(caption: Text, renderer: RendererAgg) -> None:
    text, font = caption.get_text(), caption.get_fontproperties()
    if not text or "$" in text or "\n" in text:
        caption.draw(renderer)
        return
    line = np.hstack([_word(word, font, renderer.dpi) for word in WORD.findall(text)])
    middle, top = caption.get_transform().transform(caption.get_position())
    bottom = top - len(line) * (1 - ABOVE_THE_LETTERS / HEIGHT)
    renderer.draw_image(renderer.new_gc(), round(middle - line.shape[1] / 2), round(bottom), line)


@lru_cache(maxsize=256)
def _word(word: str, font: FontProperties, dpi: float) -> NDArray[np.uint8]:
    """With its rows from the bottom up."""
    em = font.get_size_in_points() * dpi / 72
    measure = RendererAgg(1, 1, dpi).get_text_width_height_descent
    # Between bars, so that the blank at its sides is measured too.
    width = measure(f"|{word}|", font, False)[0] - measure("||", font, False)[0]
    renderer = RendererAgg(max(round(width), 1), math.ceil(HEIGHT * em), dpi)
    pen = renderer.new_gc()
    pen.set_foreground(INK)
    renderer.draw_text(pen, 0, round(BASELINE * em), word, font, 0)
    return np.array(renderer.buffer_rgba())[::-1]
