import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.colors import same_color

import sdofkit as sk
from sdofkit.display.figures import GREY


@pytest.fixture
def drawing():
    return sk.Schematic("A drawing under test.")


def points(line):
    path = line.get_xydata()
    return path[~np.isnan(path[:, 0])]


def test_a_drawing_needs_a_description_and_shows_it():
    with pytest.raises(ValueError, match="alt="):
        sk.Schematic()
    drawing = sk.Schematic("A mass on a spring.")
    drawing.oscillator()
    data, metadata = drawing._repr_mimebundle_()
    assert data["image/png"] and metadata["image/png"]["alt"] == "A mass on a spring."


@settings(max_examples=10, deadline=None, derandomize=True)
@given(angle=st.floats(0, 6.28), length=st.floats(0.1, 10))
def test_springs_and_dashpots_join_their_ends_in_any_direction(angle, length):
    drawing, start = sk.Schematic("Two parts."), np.array([1.0, -2.0])
    end = start + length * np.array([np.cos(angle), np.sin(angle)])
    drawing.spring(start, end)
    drawing.dashpot(start, end)
    for line in drawing.axes.lines:
        np.testing.assert_allclose(points(line)[[0, -1]], [start, end], atol=1e-12)


@pytest.mark.parametrize(
    ("ends", "slopes"),
    [("fixed-fixed", [0, 0]), ("fixed-pinned", [1.5, 0]), ("cantilever", [0, 1.5])],
)
def test_a_column_has_the_end_slopes_of_the_beam_equation(drawing, ends, slopes):
    drawing.column((0, 0), (1, 1), ends=ends)
    sway, height = points(drawing.axes.lines[0]).T
    cubic = np.polynomial.Polynomial.fit(height, sway, 3)
    assert [*cubic([0, 1]), *cubic.deriv()([0, 1])] == pytest.approx([0, 1, *slopes], abs=1e-9)


@pytest.mark.parametrize(
    ("end", "side", "normal"),
    [
        ((2, 0), "below", (0, -1)),
        ((-2, 0), "above", (0, 1)),
        ((0, 2), "right", (1, 0)),
        ((4, -3), "below", (-0.6, -0.8)),
        ((0, 2), "below", (-1, 0)),
        ((0, -2), "below", (-1, 0)),
        ((0.1, 0), "below", (0, -1)),
    ],
    ids=["ground", "ceiling", "wall", "slope", "wall with no side", "the same, downwards", "short"],
)
def test_every_support_is_hatched_to_the_same_depth(drawing, end, side, normal):
    drawing.support((0, 0), end, side)
    assert points(drawing.axes.lines[0])[1::2] @ normal == pytest.approx(0.14)


def test_a_dashed_line_is_grey_unless_it_is_given_a_colour(drawing):
    drawing.line((0, 0), (1, 0), dashed=True)
    drawing.line((0, 1), (1, 1), dashed=True, color="red")
    assert same_color([line.get_color() for line in drawing.axes.lines], [GREY, "red"])


def test_a_label_stands_clear_of_a_bent_column_and_the_picture_holds_both(drawing):
    drawing.column((0, 0), (0.7, 2), "$k$", "right")
    drawing._repr_mimebundle_()
    (line,), (text,), figure = drawing.axes.lines, drawing.axes.texts, drawing.axes.figure
    box = text.get_window_extent()
    assert not line.get_transform().transform_path(line.get_path()).intersects_bbox(box, False)
    assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)


@pytest.mark.parametrize(
    ("part", "arguments", "message"),
    [
        ("label", ((0, 0), "A", "top"), "side is 'top'; choose from 'above'"),
        ("spring", ((0, 0), (1, 0), "k", "up"), "side is 'up'"),
        ("support", ((0, 0), (1, 0), "under"), "side is 'under'"),
        ("column", ((0, 0), (0, 1), "", "left", "pinned"), "ends is 'pinned'; choose from"),
        ("dashpot", ((1, 1), (1, 1)), "two different points"),
    ],
)
def test_a_part_that_cannot_be_drawn_says_why(drawing, part, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(drawing, part)(*arguments)
