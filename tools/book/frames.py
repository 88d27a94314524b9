"""Frames along each slider of a notebook's explorers, kept until it or the package changes."""

import hashlib
import io
import json
import math
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import chdir, redirect_stdout
from pathlib import Path
from typing import Any, TypedDict

import ipywidgets
import nbformat
from nbformat import NotebookNode
from PIL import Image

import sdofkit as sk

PAGE_BYTES = 3_000_000
# Frames cost time as well as bytes.
ALONG_ONE_SLIDER, ALONG_ALL_SLIDERS, IN_A_FILM = 63, 100, 83
STRIDES = 1, 2, 4, 5
LISTING = "explorers.json"


class Frame(TypedDict):
    reading: str
    caption: str
    file: str


class Reel(TypedDict):
    """The frames along one slider, with the others where they start."""

    label: str
    plays: bool
    start: Frame
    frames: list[Frame]


def shows_explorer(output: NotebookNode) -> bool:
    return output.get("data", {}).get("text/plain", "").startswith("<Explorer: ")


def filmed(path: Path, cache: Path) -> Path:
    """A folder of frames, and a listing of the reels of each explorer in the page's order."""
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    while cells and not any(map(shows_explorer, cells[-1].outputs)):
        cells.pop()
    digest = hashlib.sha256(json.dumps([cell.source for cell in cells]).encode())
    for module in [Path(__file__), *sorted(Path(sk.__file__).parent.rglob("*.py"))]:
        digest.update(module.read_bytes())
    folder = cache / digest.hexdigest()[:12]
    if (folder / LISTING).exists():
        return folder

    files: dict[str, bytes] = {}
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch), redirect_stdout(io.StringIO()):
        explorers = [_reels(explorer, files) for explorer in _explorers(path, cells)]
    kept = _thin([reel for reels in explorers for reel in reels], files)
    shutil.rmtree(cache, ignore_errors=True)
    folder.mkdir(parents=True)
    for name in kept:
        (folder / name).write_bytes(files[name])
    (folder / LISTING).write_text(json.dumps(explorers), encoding="utf-8")
    return folder


def _explorers(path: Path, cells: list[NotebookNode]) -> Iterator[sk.Explorer]:
    """Run the cells here. With no kernel to show them, no other picture is rendered."""
    made: list[Any] = []
    ipywidgets.Widget.on_widget_constructed(made.append)
    names: dict[str, Any] = {"__name__": "__main__", "display": lambda *_, **__: None}
    for cell in cells:
        try:
            exec(compile(cell.source, f"{path.name}, cell {cell.id}", "exec"), names)
        except Exception:
            if not any(output.output_type == "error" for output in cell.outputs):
                raise
        for output in filter(shows_explorer, cell.outputs):
            alt = output.metadata["image/png"]["alt"]
            found = [x for x in made if isinstance(x, sk.Explorer) and x.alt == alt]
            if not found:
                raise ValueError(f"{path.name} has out-of-date outputs. Run: make notebooks")
            # Among those that are described alike, the caption tells which was shown.
            yield max(reversed(found), key=lambda x: repr(x) == output.data["text/plain"])
    ipywidgets.Widget.close_all()


def _reels(explorer: sk.Explorer, files: dict[str, bytes]) -> list[Reel]:
    def frame_at(slider: Any, value: float) -> Frame:
        slider.value = value
        picture = _compact(explorer.image.value)
        name = f"{hashlib.sha256(picture).hexdigest()[:12]}.webp"
        files[name] = picture
        return {"reading": _reading(slider), "caption": explorer.caption, "file": name}

    # A slider with a play button shares a box with it.
    rows = explorer.children[0].children
    playing = [row.children[-1] for row in rows if isinstance(row, ipywidgets.Box)]
    share = min(ALONG_ONE_SLIDER, ALONG_ALL_SLIDERS // max(len(rows) - len(playing), 1))
    reels: list[Reel] = []
    for slider in explorer.sliders.values():
        start, plays = slider.value, slider in playing
        stops = _stops(slider, IN_A_FILM if plays else max(share, 7))
        frames = {value: frame_at(slider, value) for value in stops if value != start}
        frames[start] = frame_at(slider, start)
        reels.append(
            {
                "label": slider.description,
                "plays": plays,
                "start": frames[start],
                "frames": [frames[value] for value in sorted(frames)],
            }
        )
    return reels


def _stops(slider: Any, most: int) -> list[float]:
    """Both ends, and round values between, so that such points as r = 1 are among them."""
    base = getattr(slider, "base", None)
    steps = math.floor((slider.max - slider.min) / slider.step + 1e-6)
    strides = (x * 10**power for power in range(20) for x in STRIDES)
    stride = next(x for x in strides if steps / x <= most - 3)
    first = -round(slider.min / slider.step) % stride
    places = [
        slider.min + x * slider.step for x in sorted({0, *range(first, steps, stride), steps})
    ]
    start = math.log(slider.value, base) if base else slider.value
    return [base**x if base else x for x in places if abs(x - start) > slider.step / 2]


def _reading(slider: Any) -> str:
    if hasattr(slider, "base"):
        return f"{float(f'{slider.value:.4g}'):.10g}"
    whole = isinstance(slider, ipywidgets.IntSlider)
    return str(slider.value) if whole else f"{slider.value:z{slider.readout_format}}"


def _compact(png: bytes) -> bytes:
    """A plot has few colours, so a palette keeps its lines crisp at a fraction of the size."""
    few = Image.open(io.BytesIO(png)).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    # A colour is the mean of those that it stands for, which would leave the paper grey.
    palette = few.getpalette() or []
    colours = [palette[at : at + 3] for at in range(0, len(palette), 3)]
    few.putpalette([x for rgb in colours for x in ([255] * 3 if min(rgb) > 251 else rgb)])
    few.save(webp := io.BytesIO(), "webp", lossless=True, method=1, quality=20)
    return webp.getvalue()


def _thin(reels: list[Reel], files: dict[str, bytes]) -> set[str]:
    """Halve the longest reel until the page is within its budget. Returns the files still used."""
    while True:
        used = {frame["file"] for reel in reels for frame in reel["frames"]}
        if sum(len(files[name]) for name in used) <= PAGE_BYTES:
            return used
        reel = max(reels, key=lambda reel: len(reel["frames"]))
        frames = reel["frames"]
        always = frames[-1], reel["start"]
        reel["frames"] = [x for place, x in enumerate(frames) if place % 2 == 0 or x in always]
        if reel["frames"] == frames:
            raise ValueError("A page has too many explorers for their frames to fit.")
