"""What the results that are plain tables of histories share."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sdofkit.model.by_value import ByValue
from sdofkit.model.units import UnitSystem, magnitudes, seconds
from sdofkit.numeric.engine.peak_search import Peak, warn_if_one_instant


@dataclass(frozen=True, eq=False)
class Tabulated(ByValue):
    time: Any
    displacement: Any
    velocity: Any
    _units: UnitSystem | None = field(default=None, kw_only=True, repr=False)
    _crests: "Tabulated | None" = field(default=None, kw_only=True, repr=False)
    """Where the motion is known between the times: the rows among which its peaks lie."""

    def peak(self, quantity: str = "displacement") -> Peak:
        """The largest magnitude, from the first to the last of the times.

        A step-by-step method knows the motion at its steps only, and takes the peak among them.

        Parameters
        ----------
        quantity
            The name of a history, such as "velocity".

        Returns
        -------
        Peak
            Its `value` and `time`.

        Examples
        --------
        >>> from sdofkit import Oscillator, loads, newmark
        >>> newmark(Oscillator(1, 1), loads.step(1), dt=0.1, end=5).peak()
        Peak(value=1.99902, time=3.1)
        """
        rows, at = self._highest(quantity)
        value, time = abs(getattr(rows, quantity)[at]), rows.time[at]
        return Peak(value, time) if self._units else Peak(float(value), float(time))

    def plot(
        self,
        quantity: str = "displacement",
        *,
        length_unit: str | None = None,
        alt: str | None = None,
        ax: Any = None,
    ) -> Any:
        """One history against time, with its peak marked.

        Parameters
        ----------
        quantity
            The name of a history, such as "velocity".
        length_unit
            In a problem without units, its name for the axes; time is then taken as seconds.
        alt
            A description for a reader who cannot see the picture.
        ax
            Matplotlib axes to draw on, in place of a new figure.

        Returns
        -------
        Figure or Axes
            The new figure, which shows itself at the end of a cell; or `ax`.

        Examples
        --------
        >>> from sdofkit import Oscillator, loads, newmark
        >>> newmark(Oscillator(1, 1), loads.step(1), dt=0.1, end=5).plot()
        <Figure: The displacement against time; peak 1.999 at t = 3.1.>
        """
        from sdofkit.display.history_plots import plot_table

        return plot_table(self, quantity, length_unit, alt, ax)

    def _highest(self, quantity: str) -> tuple["Tabulated", int]:
        known = [
            name for name in ("displacement", "velocity", "acceleration") if name in vars(self)
        ]
        if quantity not in known:
            raise ValueError(f"quantity is {quantity!r}; choose from {', '.join(known)}.")
        warn_if_one_instant(seconds("time", self.time))
        rows = self._crests or self
        return rows, int(np.argmax(np.abs(magnitudes(quantity, getattr(rows, quantity)))))
