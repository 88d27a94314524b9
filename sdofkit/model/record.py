"""A measured signal, and what the spelling of its unit means."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from sdofkit.model.by_value import ByValue
from sdofkit.model.scalars import Array, require_same_length
from sdofkit.model.units import registry

STANDARD_GRAVITY = 9.80665
LENGTHS = {"m": 1, "cm": 0.01, "mm": 0.001, "um": 1e-6, "in": 0.0254, "ft": 0.3048}
SYNONYMS = [
    (r"[\s*^·'()]+", ""),
    (r"[µμ]", "u"),
    (r"²", "2"),
    (r"⁻", "-"),
    (r"met(er|re)s?", "m"),
    (r"^centi", "c"),
    (r"^milli", "m"),
    (r"inch(es)?", "in"),
    (r"feet|foot", "ft"),
    (r"sec(onds?)?", "s"),
    (r"(/s/s|/ss|[/_p]s2|[._]?s-2)$", "/s2"),
    (r"([_p]s|[._]?s-1)$", "/s"),
    (r"^gals?$", "cm/s2"),
    (r"^(gs|g_?0|gn|standard_gravity)$", "g"),
]


@dataclass(frozen=True)
class MotionUnit:
    """A unit of displacement, velocity or acceleration. Here g is gravity, never the gram."""

    quantity: str
    size: float
    """One of it, in m and s."""
    length: str
    """The unit of length that goes with it."""
    pint_name: str

    @classmethod
    def named(cls, text: str | None) -> "MotionUnit | None":
        name = (text or "").lower()
        for pattern, replacement in SYNONYMS:
            name = re.sub(pattern, replacement, name)
        if name in ("g", "mg", "%g"):
            prefix = {"g": "", "mg": "milli", "%g": "centi"}[name]
            share = {"g": 1, "mg": 1e-3, "%g": 1e-2}[name]
            return cls("acceleration", share * STANDARD_GRAVITY, "m", f"{prefix}standard_gravity")
        length, _, per = name.partition("/")
        if length not in LENGTHS or per not in ("", "s", "s2"):
            return None
        order = ("", "s", "s2").index(per)
        quantity = ("displacement", "velocity", "acceleration")[order]
        return cls(quantity, LENGTHS[length], length, f"{length}/s**{order}")


@dataclass(frozen=True, eq=False, repr=False)
class Record(ByValue):
    """One channel of a recording, as plain floats. `read_record` makes one from a file.

    Parameters
    ----------
    values
        The readings, in `units`.
    time
        The instant of each, in seconds from the first.
    dt
        The step in seconds; the mean step if `evenly_sampled` is false.
    units
        As the file or the caller spelt them, such as "g" or "cm/s^2". None if neither said.
    quantity
        "acceleration", "velocity" or "displacement", where that is known.
    name
        What the file calls the channel.
    evenly_sampled
        Whether every step is `dt`.

    Examples
    --------
    >>> Record([0, 0.3, -0.1], [0, 0.02, 0.04], 0.02, "g")
    <Record: 3 values at 0.02 s; peak 0.3 g at 0.02 s>
    """

    values: Array
    time: Array
    dt: float
    units: str | None = None
    quantity: str | None = None
    name: str = ""
    evenly_sampled: bool = True

    def __post_init__(self) -> None:
        for name in ("values", "time"):
            array = np.array(getattr(self, name), dtype=float)
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        require_same_length(values=self.values, time=self.time)

    def unit_as(self, quantity: str) -> MotionUnit | None:
        """The record's unit, having checked that the record holds `quantity`.

        Parameters
        ----------
        quantity
            "acceleration", "velocity" or "displacement".

        Returns
        -------
        MotionUnit or None
            Its `size` is one of it in m and s. None if the record has no units.

        Examples
        --------
        >>> Record([0, 0.3], [0, 0.02], 0.02, "g").unit_as("acceleration").size
        9.80665
        """
        unit = MotionUnit.named(self.units)
        holds = unit.quantity if unit else self.quantity
        if holds not in (None, quantity):
            raise ValueError(
                f"This record holds {holds}, not {quantity}. Read the file or the column that "
                f"holds the {quantity} (from PEER, the .{quantity[0].upper()}T2 file)."
            )
        if self.units and not unit:
            raise ValueError(
                f"This record is in {self.units}, which is no known unit of {quantity}."
            )
        return unit

    def points_as(self, quantity: str) -> tuple[Any, Any]:
        """The record as quantities, if it has units, having checked that it holds `quantity`.

        Parameters
        ----------
        quantity
            "acceleration", "velocity" or "displacement".

        Returns
        -------
        spacing, values
            The step in seconds (or the times, if they are uneven), and the readings.

        Examples
        --------
        >>> step, values = Record([0, 30], [0, 0.02], 0.02, "gal").points_as("acceleration")
        >>> values.m_as("m/s^2").tolist()
        [0.0, 0.3]
        """
        unit = self.unit_as(quantity)
        spacing = self.dt if self.evenly_sampled else self.time
        if unit is None:
            return spacing, self.values
        return registry().Quantity(spacing, "s"), registry().Quantity(self.values, unit.pint_name)

    def plot(self, *, alt: str | None = None, ax: Any = None) -> Any:
        """The readings against time, with the largest marked.

        Parameters
        ----------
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
        >>> Record([0, 0.3, -0.1], [0, 0.02, 0.04], 0.02, "g").plot()
        <Figure: The recorded signal against time; peak 0.3 g at 0.02 s.>
        """
        from sdofkit.display.signal_plots import plot_record

        return plot_record(self, alt, ax)

    def __repr__(self) -> str:
        peak = int(np.argmax(np.abs(self.values)))
        size = f"{self.values[peak]:.7g} {self.units or '(no units)'}"
        step = f"{'' if self.evenly_sampled else 'about '}{self.dt:.6g} s"
        return (
            f"<Record: {len(self.values)} values at {step}; peak {size} at {self.time[peak]:.6g} s>"
        )
