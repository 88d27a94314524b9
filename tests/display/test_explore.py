import io
from concurrent.futures import ThreadPoolExecutor

import ipywidgets
import matplotlib
import numpy as np
import pytest
import sympy as sp
from PIL import Image

import sdofkit as sk
from sdofkit import loads
from sdofkit.symbols import p_0, t

FRAME = sk.Oscillator.from_weight(5000, 8543.21, gravity=386)
units = sk.units


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)))


@pytest.mark.parametrize(
    ("system", "load", "own_sliders"),
    [
        (FRAME, None, {"u0", "v0"}),
        (FRAME, loads.friedlander(-3000, 0.1, 2), {"amplitude", "duration", "decay"}),
        (FRAME, loads.ground_displacement(loads.harmonic(1, 20)), {"amplitude", "omega", "phase"}),
        (
            FRAME,
            loads.impulse(9) + loads.ramp(3).delayed(1),
            {"magnitude_1", "at_1", "slope_2", "delay_2"},
        ),
        (FRAME, loads.ground_acceleration(loads.sampled([0, 9, -4, 0], 0.1)), {"scale"}),
        (FRAME, sum(loads.impulse(1, at=n / 7) for n in range(9)), {"scale"}),
        (sk.Oscillator(1, 1, yield_force=1), loads.step(0.75), {"yield_force", "amplitude"}),
        (FRAME, loads.periodic(loads.half_sine(9, 0.2), 0.5), {"amplitude", "duration", "period"}),
        (FRAME, t * sp.exp(-9 * t), {"scale"}),
        (sk.Oscillator(9 * units.kg, 4 * units("kN/m")), loads.step(2 * units.kN), {"amplitude"}),
    ],
)
def test_every_slider_of_explore_goes_to_both_ends(system, load, own_sliders):
    explorer = sk.explore(system, load)
    assert isinstance(explorer, ipywidgets.Widget)
    assert set(explorer.sliders) == {"mass", "stiffness", "damping_ratio", "progress"} | own_sliders
    for slider in explorer.sliders.values():
        start, pictures = slider.value, {explorer.image.value}
        for end in slider.min, slider.max:
            slider.value = slider.base**end if hasattr(slider, "base") else end
            pictures.add(explorer.image.value)
        slider.value = start
        assert slider.description
        assert len(pictures) > 1


def test_the_caption_follows_the_sliders():
    explorer = sk.explore(FRAME, loads.rectangular(3000, 0.1))
    assert "peak 0.6736" in explorer.caption
    explorer.sliders["duration"].value = 0.5
    assert f"peak {2 * 3000 / 8543.21:.4f}" in explorer.caption


def test_a_weaker_spring_needs_more_ductility_until_it_cannot_hold_the_load():
    explorer = sk.explore(sk.Oscillator(1, 1, yield_force=1), loads.step(0.75))
    assert explorer.caption.endswith("ductility 2")
    explorer.sliders["yield_force"].value = 0.5
    assert explorer.caption.endswith("it never stops")


def test_a_lengthened_pulse_stays_in_view_with_its_peak():
    explorer = sk.explore(sk.Oscillator(1, 40), loads.rising_triangle(40, 30))
    explorer.sliders["duration"].value = 40
    peak = sk.solve(sk.Oscillator(1, 40), loads.rising_triangle(40, 40)).peak()
    assert f"peak {peak.value:.4g} " in explorer.caption


def test_the_play_button_moves_the_structure():
    explorer = sk.explore(FRAME, loads.rectangular(3000, 0.1))
    button = explorer.children[0].children[-1].children[0]
    before = pixels(explorer.image.value)[:, :200]
    button.value = 20
    assert isinstance(button, ipywidgets.Play)
    assert (pixels(explorer.image.value)[:, :200] != before).any()


def test_a_redrawn_picture_equals_one_drawn_afresh():
    def draw(ax, top):
        ax.plot([0, 1], [0, top], label=f"to {top}")
        ax.fill_between([0, 1], 0, top / 2)
        ax.set(ylim=(0, top + 1))

    moved, fresh = (
        sk.Explorer(draw, alt="A line.", top=sk.Slider("top", 1, 5, x, 1)) for x in (4, 4)
    )
    for top in 1, 5, 4:
        moved.sliders["top"].value = top
    assert (pixels(moved.image.value) == pixels(fresh.image.value)).all()


def test_an_explorer_carries_a_still_picture_with_its_description():
    data, metadata = sk.explore(FRAME)._repr_mimebundle_()
    assert "application/vnd.jupyter.widget-view+json" in data
    assert pixels(data["image/png"]).std() > 0
    assert metadata["image/png"]["alt"]


def test_an_error_in_a_callback_is_raised_and_shown_as_text():
    def draw(ax, x):
        if x:
            raise ValueError("<b>bad</b>")

    explorer = sk.Explorer(draw, alt="Nothing.", x=sk.Slider("x", 0, 1))
    with pytest.raises(ValueError, match="bad"):
        explorer.sliders["x"].value = 1
    assert "&lt;b&gt;bad" in explorer.children[1].value


def test_plots_name_their_axes_and_leave_matplotlib_as_it_was():
    before = dict(matplotlib.rcParams)
    system = sk.Oscillator(9 * units.kg, 4 * units("N/mm"))
    figure = sk.solve(system, loads.step(2 * units.N)).plot()
    assert [axes.get_ylabel() for axes in figure.axes] == ["force (N)", "displacement (mm)"]
    assert "peak 1 mm" in figure.alt
    assert pixels(figure.png()).std() > 0
    assert dict(matplotlib.rcParams) == before


def test_explore_names_a_symbol_without_a_value():
    with pytest.raises(ValueError, match="p_0 has no value"):
        sk.explore(FRAME, loads.step(p_0))


def test_the_live_picture_and_the_still_one_have_the_same_pixels():
    explorer = sk.explore(sk.Oscillator(1, 1), loads.step(1))
    pictures = explorer.image.value, explorer._repr_mimebundle_()[0]["image/png"]
    live, still = (Image.open(io.BytesIO(png)).convert("RGB") for png in pictures)
    assert (live.size, live.tobytes()) == (still.size, still.tobytes())


def only_above_two(act):
    return lambda ax, a: act(ax) if a > 2 else None


HABITS = {
    "invert": lambda ax, a: ax.invert_yaxis(),
    "ticks": lambda ax, a: ax.set_xticks([a / 5]),
    "left title": lambda ax, a: ax.set_title(str(a), loc="left"),
    "title colour": lambda ax, a: ax.set_title("title", color=f"C{a}"),
    "inset": lambda ax, a: ax.inset_axes((0.1, 0.6, 0.3, 0.3)).plot([0, a]),
    "spine": lambda ax, a: ax.spines["left"].set_linewidth(a),
    "legend colour": lambda ax, a: ax.plot([0, 1], color=f"C{a}", label="same"),
    "own legend": lambda ax, a: ax.legend([str(a)]),
    "image": lambda ax, a: ax.imshow([[0, a], [2, 3]]),
    "figure text": lambda ax, a: ax.figure.text(0.5, 0.5, str(a)),
    "log": only_above_two(lambda ax: ax.set(yscale="log")),
    "semilog": only_above_two(lambda ax: ax.semilogy([1, 2])),
    "label": only_above_two(lambda ax: ax.set_xlabel("x")),
    "reversed limits": only_above_two(lambda ax: ax.set_ylim(5, 0)),
    "no axes": only_above_two(lambda ax: ax.axis("off")),
}


@pytest.mark.parametrize("habit", HABITS.values(), ids=HABITS)
def test_a_picture_does_not_depend_on_the_moves_before_it(habit):
    def draw(ax, a):
        ax.plot([0, a, 6], [0.5, a, 1])
        habit(ax, a)

    def new():
        return sk.Explorer(draw, alt="A line.", a=sk.Slider("a", 1, 5, 1, 1))

    moved = new()
    start = moved.image.value
    pictures = [moved.frame(a=a) for a in (3, 5, 4, 1)]
    assert len(set(pictures)) == 4
    assert (pictures[2], pictures[3]) == (new().frame(a=4), start)


def test_a_slider_may_move_in_one_thread_while_another_draws():
    def cell():
        for n in range(8):
            figure, ax = sk.figure(rf"$\frac{{\omega_{n}}}{{\sqrt{{k}}}}$", alt="Axes.")
            figure.savefig(io.BytesIO(), bbox_inches="tight")

    explorer = sk.Explorer(lambda ax, x: rf"$\zeta = {x}$", alt="Axes.", x=sk.Slider("x", 0, 1))
    with ThreadPoolExecutor() as pool:
        running, moves = pool.submit(cell), 0
        while not running.done():
            moves += 1
            explorer.sliders["x"].value = 1 / moves
        running.result()
    assert moves > 1


def test_python_draws_nothing_for_a_move_in_the_browser_until_it_is_asked():
    drawn = []
    explorer = sk.Explorer(lambda ax, x: drawn.append(x) or str(x), alt="", x=sk.Slider("x", 0, 1))
    explorer.sliders["x"].set_state({"value": 0.25})
    assert drawn == [0]
    assert explorer.caption == "0.25"


def test_a_denser_frame_has_more_pixels_and_spoils_no_later_one():
    explorer = sk.explore(FRAME)
    assert pixels(explorer.frame(2)).shape[:2] == (800, 1520)
    assert explorer.frame() == explorer.image.value


def test_the_parts_of_a_periodic_load_share_one_slider_for_its_period():
    def square(period):
        return loads.periodic(loads.step(1) - loads.step(2).delayed(1), period)

    explorer = sk.explore(FRAME, square(2))
    assert [name for name in explorer.sliders if "period" in name] == ["period"]
    explorer.sliders["period"].value = 3
    reached = float(explorer.caption.rpartition("t = ")[2])
    peak = sk.solve(FRAME, square(3), [0, reached + 0.01]).peak().value
    assert f"peak {peak:.4g}" in explorer.caption


@pytest.mark.parametrize("text", ["peak 0.25 m;  ζ = 5 % (gyro)", "Ä"])
def test_a_caption_of_stored_words_looks_like_matplotlibs_own(text):
    def ink(caption):
        explorer = sk.Explorer(lambda ax, x: caption, alt="Words.", x=sk.Slider("x", 0, 1))
        darkness = 255 - np.asarray(Image.open(io.BytesIO(explorer.frame())).convert("L"))[:24]
        rows, columns = np.nonzero(darkness > 60)
        return darkness.sum(), [rows.min(), rows.max(), columns.min(), columns.max()]

    # A caption with mathematics is left to Matplotlib.
    (amount, box), (own_amount, own_box) = ink(text), ink(text + r"$\hspace{0}$")
    assert amount == pytest.approx(own_amount, rel=0.1)
    assert box == pytest.approx(own_box, abs=4)
