"""Line drawings of structures, from a small set of parts. Points are (x, y) in any one scale."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch, Polygon
from matplotlib.path import Path

from sdofkit.display.figures import GREY, INK, VERMILION, CourseFigure, figure
from sdofkit.model.scalars import Array

Point: TypeAlias = Sequence[float] | Array
Side: TypeAlias = Literal["above", "below", "left", "right"]

SIDES = {"above": (0, 1), "below": (0, -1), "left": (-1, 0), "right": (1, 0)}
BENT_SHAPES = {  # cubics in the height, highest power first
    "fixed-fixed": (-2, 3, 0, 0),
    "fixed-pinned": (-0.5, 0, 1.5, 0),
    "cantilever": (-0.5, 1.5, 0, 0),
}
FILL = "#D6E6F2"
GAP = [np.nan, np.nan]


class Schematic:
    """A drawing of a structure. End a cell with it to show it.

    Parts look right when a mass is about 1 across and a spring about 2 long. A point is `(x, y)`,
    a side is "above", "below", "left" or "right", and a label may hold `$maths$`.

    Parameters
    ----------
    alt
        What the drawing shows, for readers who cannot see it.
    height
        Of the picture, in inches.
    axes
        Draw here, as in an explorer's panel, and not in a new picture.

    Examples
    --------
    >>> drawing = Schematic("A mass that hangs from a spring.")
    >>> drawing.support((-1, 0), (1, 0), "above")
    >>> drawing.spring((0, 0), (0, -2))
    >>> drawing.mass((0, -2.6))
    >>> [text.get_text() for text in drawing.axes.texts]
    ['$k$', '$m$']
    """

    def __init__(self, alt: str = "", *, height: float = 2.4, axes: Axes | None = None) -> None:
        if axes is None:
            if not alt:
                raise ValueError("Describe the drawing for readers who cannot see it: alt='...'.")
            axes = figure(alt=alt, height=height)[1]
        self.axes = axes
        axes.set_axis_off()
        axes.set_aspect("equal")
        axes.margins(0.04)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        assert isinstance(self.axes.figure, CourseFigure)
        self.axes.autoscale_view()
        return self.axes.figure._repr_mimebundle_(**options)

    def line(
        self, *points: Point, width: float = 1.4, dashed: bool = False, color: str = INK
    ) -> None:
        """A wire or a guide; with a greater `width`, a bar or a beam.

        Parameters
        ----------
        points
            Joined in order.
        width
            In printer's points.
        dashed, color
            A dashed line is grey, unless it is given a colour.

        Examples
        --------
        >>> drawing = Schematic("A bracket.")
        >>> drawing.line((0, 0), (0, 2), (1, 2), width=3)
        """
        x, y = np.array(points, dtype=float).T
        style = "--" if dashed else "-"
        color = GREY if dashed and color == INK else color
        # A projecting end would push a thick bar through the support that it stands on.
        self.axes.add_line(Line2D(x, y, lw=width, ls=style, color=color, solid_capstyle="butt"))

    def label(self, at: Point, text: str, side: Side | None = None, color: str = INK) -> None:
        """Text centred on a point, or just to one side of it.

        Parameters
        ----------
        at, side
            The point, and the side of it, if any.
        text, color
            Empty text draws nothing.

        Examples
        --------
        >>> drawing = Schematic("A named point.")
        >>> drawing.label((0, 0), "$A$", "left")
        """
        if text:
            x, y = _chosen("side", side, SIDES) if side else (0, 0)
            self.axes.annotate(
                text,
                (at[0], at[1]),
                (4 * x, 4 * y),
                textcoords="offset points",
                ha=("center", "left", "right")[x],
                va=("center", "bottom", "top")[y],
                color=color,
                fontsize=12,
                annotation_clip=False,
            )
            self.axes.update_datalim(np.array([at]))

    def mass(
        self, centre: Point, label: str = "$m$", size: Point = (1.2, 1.2), angle: float = 0
    ) -> None:
        """A block; with a slender `size`, a rigid bar or a girder.

        Parameters
        ----------
        centre, label
            Its middle, and the text there.
        size
            Its width and height.
        angle
            How far it is turned, in degrees anticlockwise.

        Examples
        --------
        >>> drawing = Schematic("A tilted girder.")
        >>> drawing.mass((0, 0), "$m$", size=(3, 0.4), angle=10)
        """
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * size / 2
        outline = _placed(centre, _direction(angle), corners)
        self.axes.add_patch(Polygon(outline, facecolor=FILL, edgecolor=INK, lw=1.4, zorder=2.5))
        self.label(centre, label)

    def disk(self, centre: Point, radius: float, label: str = "") -> None:
        """A round mass or a wheel.

        Parameters
        ----------
        centre, radius
            Of the circle.
        label
            The text at its centre.

        Examples
        --------
        >>> drawing = Schematic("A flywheel.")
        >>> drawing.disk((0, 0), 1, "$I_0$")
        """
        middle = centre[0], centre[1]
        self.axes.add_patch(Circle(middle, radius, fc=FILL, ec=INK, lw=1.4, zorder=2.5))
        self.label(centre, label)

    def pin(self, at: Point) -> None:
        """A hinge or a pivot, drawn over whatever meets there.

        Parameters
        ----------
        at
            Its centre.

        Examples
        --------
        >>> drawing = Schematic("A hinge.")
        >>> drawing.pin((0, 0))
        """
        self.axes.add_line(Line2D([at[0]], [at[1]], marker="o", mfc="white", mec=INK, zorder=3))

    def spring(
        self, start: Point, end: Point, label: str = "$k$", side: Side | None = None
    ) -> None:
        """A spring, whose coils spread as it is stretched.

        Parameters
        ----------
        start, end
            Its two ends.
        label, side
            By default the label stands above a level part, and to the right of an upright one.

        Examples
        --------
        >>> drawing = Schematic("A spring.")
        >>> drawing.spring((0, 0), (2, 0), "$k_1$")
        """
        length, along = _span(start, end)
        lead = min(0.3, length / 5)
        coils = np.linspace(lead, length - lead, 17)[1::2]
        zigzag = np.column_stack([coils, 0.16 * (-1) ** np.arange(len(coils))])
        path = [[0, 0], [lead, 0], *zigzag, [length - lead, 0], [length, 0]]
        self.line(*_placed(start, along, path))
        self._beside(start, end, label, side, 0.16)

    def dashpot(
        self, start: Point, end: Point, label: str = "$c$", side: Side | None = None
    ) -> None:
        """A dashpot, with its cylinder towards `start` and its piston towards `end`.

        Parameters
        ----------
        start, end
            Its two ends.
        label, side
            By default the label stands above a level part, and to the right of an upright one.

        Examples
        --------
        >>> drawing = Schematic("A dashpot.")
        >>> drawing.dashpot((0, 0), (0, 2), side="left")
        """
        length, along = _span(start, end)
        back, piston, mouth, half = length * 0.35, length * 0.52, length * 0.66, 0.16
        path = [[0, 0], [back, 0], GAP, [mouth, half], [back, half], [back, -half], [mouth, -half]]
        path += [GAP, [piston, 0.7 * half], [piston, -0.7 * half], GAP, [piston, 0], [length, 0]]
        self.line(*_placed(start, along, path))
        self._beside(start, end, label, side, half)

    def support(self, start: Point, end: Point, side: Side = "below") -> None:
        """Ground, a slope or a wall.

        Parameters
        ----------
        start, end
            The ends of its face.
        side
            The side that is hatched.

        Examples
        --------
        >>> drawing = Schematic("A wall.")
        >>> drawing.support((0, 0), (0, 2), "left")
        """
        length, along = _span(start, end)
        stroke = 0.14 * (_normal(along, side) - along)
        places = np.arange(min(0.14, length), length + 1e-9, 0.16)
        feet = np.asarray(start) + np.outer(places, along)
        self.line(*(point for foot in feet for point in (foot, foot + stroke, GAP)), width=0.8)
        self.line(start, end)

    def column(
        self,
        base: Point,
        top: Point,
        label: str = "",
        side: Side = "left",
        ends: Literal["fixed-fixed", "fixed-pinned", "cantilever"] = "fixed-fixed",
    ) -> None:
        """A column, bent as its ends require if `top` is not above `base`.

        Parameters
        ----------
        base, top
            Its two ends.
        label, side
            The text at mid-height, and its side.
        ends
            "fixed-fixed", "fixed-pinned" (the pin is at the base) or "cantilever".

        Examples
        --------
        >>> drawing = Schematic("A swaying mast.")
        >>> drawing.column((0, 0), (0.5, 3), "$EI$", ends="cantilever")
        """
        s = np.linspace(0, 1, 25)
        bend = np.polyval(_chosen("ends", ends, BENT_SHAPES), s)
        points = base + np.column_stack([bend, s]) * np.subtract(top, base)
        self.line(*points, width=2.6)
        if ends == "fixed-pinned":
            self.pin(base)
        self._beside(points[11], points[13], label, side, 0.04)

    def arrow(
        self,
        start: Point,
        end: Point,
        label: str = "",
        side: Side | None = None,
        color: str = VERMILION,
    ) -> None:
        """A force, or in black a motion.

        Parameters
        ----------
        start, end
            Its tail and its head.
        label, side
            The text stands beyond the head, or at a given side of the middle.
        color
            Of the arrow and its text.

        Examples
        --------
        >>> drawing = Schematic("A force.")
        >>> drawing.arrow((0, 0), (1, 0), "$p(t)$")
        """
        self._arrow(np.array([start, end]), "-|>", color)
        if side:
            self.label(np.add(start, end) / 2, label, side, color)
        else:
            self.label(end, label, _nearest_side(np.subtract(end, start)), color)

    def moment(
        self,
        centre: Point,
        radius: float,
        angles: tuple[float, float],
        label: str = "",
        color: str = VERMILION,
    ) -> None:
        """A curved arrow: a moment, or in black a rotation.

        Parameters
        ----------
        centre, radius
            Of its arc.
        angles
            Of its tail and its head, in degrees anticlockwise from the right.
        label, color
            The text stands outside the middle of the arc.

        Examples
        --------
        >>> drawing = Schematic("A clockwise moment.")
        >>> drawing.moment((0, 0), 1, (150, 30), "$M$")
        """
        arc = centre + radius * np.array([_direction(a) for a in np.linspace(*angles, 15)])
        self._arrow(arc, "-|>", color)
        self.label(arc[7], label, _nearest_side(arc[7] - centre), color)

    def dimension(self, start: Point, end: Point, label: str, side: Side | None = None) -> None:
        """A length, marked by a thin arrow with two heads.

        Parameters
        ----------
        start, end
            Its two ends.
        label, side
            By default the label stands above a level part, and to the right of an upright one.

        Examples
        --------
        >>> drawing = Schematic("A span.")
        >>> drawing.dimension((0, 0), (4, 0), "$L$", "below")
        """
        length, along = _span(start, end)
        ticks = [[0, -0.1], [0, 0.1], GAP, [length, -0.1], [length, 0.1]]
        self.line(*_placed(start, along, ticks), width=0.8, color=GREY)
        self._arrow(np.array([start, end]), "<|-|>", GREY, width=0.8)
        self._beside(start, end, label, side, 0)

    def oscillator(
        self, at: Point = (0, 0), displacement: float = 0, damped: bool = True, labels: bool = True
    ) -> tuple[float, float]:
        """A mass on rollers, tied to a wall.

        Parameters
        ----------
        at
            The foot of the wall.
        displacement
            How far the mass has moved to the right.
        damped, labels
            Whether to draw a dashpot, and whether to name the parts.

        Returns
        -------
        tuple
            The middle of the mass's right face, where a force may start.

        Examples
        --------
        >>> drawing = Schematic("An oscillator under a force.")
        >>> x, y = drawing.oscillator()
        >>> drawing.arrow((x, y), (x + 1, y), "$p(t)$")
        >>> round(x, 2), y
        (3.6, 0.94)
        """
        x, y = at
        left, level = x + 2.2 + displacement, y + 0.94
        m, k, c = ("$m$", "$k$", "$c$") if labels else ("", "", "")
        self.support((x, y), (x, y + 1.9), "left")
        self.support((x, y), (x + 4.6, y))
        self.mass((left + 0.7, level), m, (1.4, 1.4))
        for offset in (0.3, 1.1):
            self.disk((left + offset, y + 0.12), 0.12)
        self.spring((x, level + 0.4 * damped), (left, level + 0.4 * damped), k)
        if damped:
            self.dashpot((x, level - 0.42), (left, level - 0.42), c)
        return left + 1.4, level

    def _arrow(self, points: Array, style: str, color: str, width: float = 1.6) -> None:
        self.axes.add_artist(
            FancyArrowPatch(
                path=Path(points),
                arrowstyle=style,
                mutation_scale=6 + 5 * width,
                color=color,
                lw=width,
                zorder=3,
                clip_on=False,
            )
        )
        self.axes.update_datalim(points)

    def _beside(self, start: Point, end: Point, text: str, side: Side | None, gap: float) -> None:
        along = _span(start, end)[1]
        side = side or ("above" if abs(along[0]) >= abs(along[1]) else "right")
        towards = np.array(_chosen("side", side, SIDES))
        # Level text would run into a sloping part, so it stands further off as the slope grows.
        gap += 0.3 * abs(along[0] * along[1])
        self.label(np.add(start, end) / 2 + gap * towards, text, side)


def _chosen(name: str, choice: str, choices: dict[str, Any]) -> Any:
    if choice not in choices:
        raise ValueError(f"{name} is {choice!r}; choose from {', '.join(map(repr, choices))}.")
    return choices[choice]


def _normal(along: Array, side: Side) -> Array:
    """At right angles to `along`, towards `side`; to the left or below if that is end on."""
    normal = np.array([-along[1], along[0]])
    lean = normal @ _chosen("side", side, SIDES)
    return normal * np.sign(lean if abs(lean) > 1e-9 else -normal.sum())


def _span(start: Point, end: Point) -> tuple[float, Array]:
    step = np.subtract(end, start)
    length = float(np.hypot(*step))
    if length == 0:
        raise ValueError(f"This part starts and ends at {tuple(start)}; give two different points.")
    return length, step / length


def _direction(degrees: float) -> Array:
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def _placed(origin: Point, along: Array, points: Any) -> Array:
    """Points given along and across a direction from `origin`."""
    return np.asarray(origin) + np.array(points) @ [along, [-along[1], along[0]]]


def _nearest_side(direction: Array) -> Side:
    x, y = direction
    if abs(x) > abs(y):
        return "right" if x > 0 else "left"
    return "above" if y > 0 else "below"
