"""Pictures of measured signals."""

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from sdofkit.display.figures import (
    BLUE,
    GREY,
    INK,
    VERMILION,
    figure,
    figure_unless,
    finished,
    raised,
)
from sdofkit.model.record import Record

if TYPE_CHECKING:
    from sdofkit.numeric.fit_decay import DecayFit


def plot_record(record: Record, alt: str | None, ax: Any) -> Any:
    at = int(np.argmax(np.abs(record.values)))
    words = f"peak {record.values[at]:.5g} {record.units or ''} at {record.time[at]:.5g} s"
    words, name = " ".join(words.split()), record.quantity or "signal"
    label = _plain(f"{name} ({record.units or 'units not given'})")
    alt = alt or f"The recorded {name} against time; {words}."
    made, axes = figure_unless(ax, "time (s)", label, alt=alt)
    axes.plot(record.time, record.values, lw=0.9)
    axes.plot(record.time[at], record.values[at], "o", color=INK, mfc="white", label=_plain(words))
    return finished(made)


def _plain(text: str) -> str:
    """Matplotlib would read a file's dollar signs as mathematics."""
    return raised(re.sub(r"/s2\b", "/s²", text).replace("$", r"\$"))


def plot_decay_fit(fit: "DecayFit", label: str, alt: str | None, ax: Any) -> Any:
    used = slice(len(fit.time) - len(fit.fitted), None)
    if ax is None:
        alt = alt or "A decay with its fitted curve, and below them the difference."
        made, (above, below) = figure(
            "time (s)",
            raised(label),
            alt=alt,
            rows=2,
            height=4.2,
            sharex=True,
            height_ratios=[2.4, 1],
        )
        below.plot(fit.time[used], fit.values[used] - fit.fitted, "-", lw=0.7, color=VERMILION)
        below.set_ylabel("data\nminus fit")
    else:
        made, above = figure_unless(ax, "time (s)", raised(label))
    found = f"fit: {fit.frequency_hz:.4g} Hz, damping ratio {fit.damping_ratio:.3g}"
    above.plot(fit.time, fit.values, ".", ms=3, color=GREY, label="data")
    above.plot(fit.time[used], fit.fitted, "-", lw=1.2, color=BLUE, label=found)
    return finished(made)
