"""Pictures of measured signals."""

from typing import TYPE_CHECKING

import numpy as np

from sdofkit.display.figures import BLUE, GREY, INK, VERMILION, CourseFigure, figure
from sdofkit.model.record import Record

if TYPE_CHECKING:
    from sdofkit.numeric.fit_decay import DecayFit


def plot_record(record: Record, alt: str | None) -> CourseFigure:
    at = int(np.argmax(np.abs(record.values)))
    words = f"peak {record.values[at]:.5g} {record.units or ''} at {record.time[at]:.5g} s"
    words, name = " ".join(words.split()), record.quantity or "signal"
    made, axes = figure(
        "time (s)",
        _plain(f"{name} ({record.units or 'units not given'})"),
        alt=alt or f"The recorded {name} against time; {words}.",
    )
    axes.plot(record.time, record.values, lw=0.9)
    axes.plot(record.time[at], record.values[at], "o", color=INK, mfc="white", label=_plain(words))
    return made


def _plain(text: str) -> str:
    """Matplotlib would read a file's dollar signs as mathematics."""
    return text.replace("$", r"\$")


def plot_decay_fit(fit: "DecayFit", label: str, alt: str | None) -> CourseFigure:
    made, (above, below) = figure(
        "time (s)",
        alt=alt or "A decay with its fitted curve, and below them the difference.",
        rows=2,
        height=4.2,
        sharex=True,
        height_ratios=[2.4, 1],
    )
    used = slice(len(fit.time) - len(fit.fitted), None)
    found = f"fit: {fit.frequency_hz:.4g} Hz, damping ratio {fit.damping_ratio:.3g}"
    above.plot(fit.time, fit.values, ".", ms=3, color=GREY, label="data")
    above.plot(fit.time[used], fit.fitted, "-", lw=1.2, color=BLUE, label=found)
    above.set_ylabel(label)
    below.plot(fit.time[used], fit.values[used] - fit.fitted, "-", lw=0.7, color=VERMILION)
    below.set_ylabel("data\nminus fit")
    return made
