"""What a drawing function does to its axes, other than add curves to them.

Axes can serve the next frame only if all that was done to them is undone, or is done again alike.
So each use of them is noted, and whatever is not listed here is taken to leave a trace.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from matplotlib.axes import Axes


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


UNDONE = _names("""
    plot step scatter errorbar fill fill_between fill_betweenx bar barh stem stairs vlines
    hlines axhline axvline axline axhspan axvspan arrow quiver text annotate legend add_artist
    add_line add_patch add_collection update_datalim autoscale_view lines texts patches
    collections transAxes transData get_xlim get_ylim get_xaxis_transform get_yaxis_transform
    invert_xaxis invert_yaxis set_prop_cycle __class__
""")
"""By emptying the axes; or they only look."""
IN_THE_BACKGROUND = _names("""
    set_xlim set_ylim set_xlabel set_ylabel set_title semilogx semilogy loglog
""")
"""Their arguments are undone or compared there. Only their options leave a trace."""
REPEATABLE = _names("""
    set_xscale set_yscale set_xticks set_yticks set_xticklabels set_yticklabels tick_params
    ticklabel_format minorticks_off minorticks_on grid set_aspect set_axis_off axis margins
    set_facecolor set_xmargin set_ymargin
""")
"""Doing one again alike changes nothing."""
UNKNOWN = ("something else",)


class _Watched(Axes):
    def __getattribute__(self, name: str) -> Any:
        found = super().__getattribute__(name)
        caller = sys._getframe(1).f_globals.get("__name__", "")
        if name in UNDONE or caller.startswith("matplotlib"):
            return found
        traces = super().__getattribute__("_traces")
        if name != "set" and name not in IN_THE_BACKGROUND | REPEATABLE:
            traces.append(UNKNOWN)
            return found

        def noted(*arguments: Any, **options: Any) -> Any:
            if name == "set":
                traces.extend(_trace(f"set_{key}", (value,), {}) for key, value in options.items())
            else:
                traces.append(_trace(name, arguments, options))
            return found(*arguments, **options)

        return noted


def _trace(name: str, arguments: tuple[Any, ...], options: dict[str, Any]) -> tuple[str, ...]:
    if name in REPEATABLE:
        return name, repr(arguments), repr(options)
    if name not in IN_THE_BACKGROUND:
        return UNKNOWN
    is_text = name.endswith(("label", "title"))
    return name, repr((arguments[1:], options)) if is_text else ""


@contextmanager
def _watching(axes: Axes, traces: list[tuple[str, ...]]) -> Iterator[None]:
    plain = type(axes)
    if plain is not Axes:  # polar axes, for one
        traces.append(UNKNOWN)
        yield
        return
    vars(axes)["_traces"] = traces
    axes.__class__ = _Watched
    try:
        yield
    finally:
        axes.__class__ = plain


def traced(panels: Sequence[Axes], draw: Callable[[], Any]) -> tuple[Any, Any]:
    """What `draw` returns, and its traces on the panels: None if some are unknown."""
    if not panels:
        return draw(), ()
    traces: list[tuple[str, ...]] = []
    with _watching(panels[0], traces):
        result, others = traced(panels[1:], draw)
    return result, None if others is None or UNKNOWN in traces else (tuple(traces), *others)
