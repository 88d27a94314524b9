import contextlib
import io
from unittest.mock import patch

import numpy as np
from course_files import LESSONS, SOLUTIONS, read, unfolded

import sdofkit as sk
from benchmarks.measuring import NOTES, Timing, median, row, timed
from sdofkit.display.figures import add_legend

STOPS = 9


def explorers_in(path):
    """Each explorer of a notebook, with the arguments that made it."""
    made, build = [], sk.Explorer.__init__

    def record(explorer, draw, **options):
        build(explorer, draw, **options)
        layout = {name: x for name, x in options.items() if name not in explorer.sliders}
        made.append((explorer, draw, layout))

    names = {"display": lambda *_: None}
    with patch.object(sk.Explorer, "__init__", record), contextlib.redirect_stdout(io.StringIO()):
        for cell in unfolded(read(path).cells):
            if cell.cell_type == "code":
                exec(cell.source, names)
    return made


def drawn_anew(explorer, draw, layout):
    figure, panels = sk.figure(**layout)
    values = {name: slider.value for name, slider in explorer.sliders.items()}
    caption = draw(*(panels if isinstance(panels, list) else [panels]), **values) or ""
    figure.suptitle(caption)
    for axes in figure.axes:
        add_legend(axes)
    figure.savefig(io.BytesIO(), format="png")
    return caption


def measured(explorer, draw, layout):
    """Each slider crosses its whole range in a few jumps, which is harder than a smooth drag."""
    moves, anew = [], []
    for slider in explorer.sliders.values():
        start = slider.value
        for stop in np.linspace(slider.min, slider.max, STOPS).tolist():
            value = type(start)(slider.base**stop if hasattr(slider, "base") else stop)
            if value != slider.value:
                moves.append(timed(lambda s=slider, v=value: setattr(s, "value", v)))
        slider.value = start
    for _ in range(3):
        anew.append(timed(lambda: drawn_anew(explorer, draw, layout)))
    assert drawn_anew(explorer, draw, layout) == explorer.caption
    return median(moves), median(anew), max(move.seconds for move in moves)


def run():
    found = {
        f"{path.stem.split('_')[0]}, explorer {index + 1}": measured(*made)
        for path in LESSONS + SOLUTIONS
        if any("xplore" in x.source for x in read(path).cells if x.cell_type == "code")
        for index, made in enumerate(explorers_in(path))
    }
    moves, anew, longest = zip(*found.values(), strict=True)
    row(f"Slider move, median of {len(found)} explorers", median(moves), median(anew), 0.2)
    slowest = max(found, key=lambda name: found[name][0].seconds)
    row(f"The slowest ({slowest}), against the limit", found[slowest][0], Timing(0.1), 1)
    least = max(found, key=lambda name: found[name][0].seconds / found[name][1].seconds)
    row(f"The least gain ({least})", *found[least][:2])
    NOTES.append(f"- Sliders: the longest single move took {Timing(max(longest))}.")
