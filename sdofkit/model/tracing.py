"""Any function of time as straight lines: scan it, close in on what bends or jumps, thin out."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from sdofkit.model.pieces import Polyline
from sdofkit.model.scalars import SAME_INSTANT, Array, is_quantity, is_symbolic, warn
from sdofkit.model.units import gathered, si_magnitude, warn_of_hertz

# Primes, so that no round frequency has a zero at every point.
SCAN, SLOW_SCAN = 131_071, 8191
MAX_VALUES = 3_000_000
PROBE = 0.4
"""Off centre, since sign(t) and sin(t) cross their chord in the middle."""


class Sampler:
    """A user's function, as one from an array of seconds to an array of SI values."""

    def __init__(self, function: Callable[[Any], Any], end: float, second: Any) -> None:
        self.function, self.unit, self.is_slow = function, None, False
        times = np.linspace(0, end, 7)
        ways = [(clock, whole) for clock in (second, 1) if clock is not None for whole in (1, 0)]
        failures = []
        for self.clock, self.takes_arrays in ways:
            try:
                self(times)
                return
            except Exception as failure:  # the function is not ours: it may raise anything
                failures.append(failure)
        raise failures[1]

    def __call__(self, times: Array) -> Array:
        with np.errstate(all="ignore"):
            if self.takes_arrays:
                values = np.asarray(self._plain(self.function(times * self.clock)))
            else:
                given = [self._one(time) for time in times.tolist()]
                self.is_slow = any(
                    is_quantity(x) or is_symbolic(x) for x in (self.clock, *given[:7])
                )
                values = np.asarray(self._plain(gathered("f", given)))
        try:
            if values.shape != times.shape or values.dtype.kind not in "biufO":
                raise TypeError
            values = values.astype(float)
        except TypeError:
            raise ValueError(
                f"f must give one real number at each time, not {values[:1].tolist()!r:.60}."
            ) from None
        if (bad := np.flatnonzero(~np.isfinite(values))).size:
            raise ValueError(
                f"f has no finite value at t = {times[bad[0]]:.6g}. Give it one there, with an "
                "if, np.where or sp.Piecewise."
            )
        return values

    def _one(self, time: float) -> Any:
        try:
            return self.function(time * self.clock)
        except Exception as failure:
            raise ValueError(f"f failed at t = {time:.6g}: {failure!r:.200}") from failure

    def _plain(self, values: Any) -> Any:
        if not is_quantity(values):
            return values
        if self.unit is None:
            warn_of_hertz("The load", values)
            self.unit = type(values)(1, values.units)
        return si_magnitude(values.to(self.unit.units))


def traced(sampler: Sampler, end: float, tolerance: float, marks: Sequence[float] = ()) -> Polyline:
    """`marks` are times at which something is known to happen, however briefly."""
    scan = np.linspace(0, end, (SLOW_SCAN if sampler.is_slow else SCAN) + 1)
    times = np.union1d(scan, [mark for mark in marks if 0 < mark < end])
    instant = end * SAME_INSTANT / 2
    times, values = _refined(sampler, times, tolerance, instant)
    peak, area = _sizes(times, values)
    if not peak:
        warn(
            f"f is zero wherever it was tried. A pulse briefer than {scan[1]:.2g} can be missed: "
            "give such a pulse an early end, and move it with .delayed()."
        )
    times, values = _thinned(times, values, tolerance * peak * 2 / 3, tolerance * area / 8)
    # What changes within an instant is a jump, and a jump is a repeated time.
    is_new = np.diff(times, prepend=-np.inf) > instant
    return Polyline(values, np.maximum.accumulate(times * is_new))


def _sizes(times: Array, values: Array) -> tuple[float, float]:
    """The peak and the area. Beside a brief pulse, an error far below the peak can outweigh it."""
    sizes = np.abs(values)
    return sizes.max(), np.diff(times) @ (sizes[1:] + sizes[:-1]) / 2


def _refined(
    sampler: Sampler, scan: Array, tolerance: float, instant: float
) -> tuple[Array, Array]:
    """Split each interval until a probe lies on its chord, or it is an instant wide."""
    times, values = [scan], [sampler(scan)]
    left, right = np.array([scan, values[0]])[:, :-1], np.array([scan, values[0]])[:, 1:]
    (peak, area), jumps = _sizes(scan, values[0]), []
    while left.size:
        if sum(map(len, times)) + left.shape[1] > MAX_VALUES:
            raise ValueError(
                f"f could not be followed to {tolerance:g} of its peak with {MAX_VALUES:,} values. "
                "Give a larger tolerance or an earlier end; for noise, use loads.sampled."
            )
        at, chord = left + PROBE * (right - left)
        probe = np.array([at, sampler(at)])
        times.append(at)
        values.append(probe[1])
        peak = max(peak, np.abs(probe[1]).max())
        widths, error = right[0] - left[0], np.abs(probe[1] - chord)
        area += (
            widths
            @ (np.abs(probe[1]) - np.abs(left[1]) * (1 - PROBE) - np.abs(right[1]) * PROBE)
            / 2
        )
        # A kink can lie 2.5 times as far from the chord as the probe does.
        bent = (error > tolerance * peak / 8) | (error * widths > tolerance * area / 8)
        wide = widths > instant
        jumps.append(at[bent & ~wide])
        left, probe, right = (x[:, bent & wide] for x in (left, probe, right))
        left, right = np.hstack([left, probe]), np.hstack([probe, right])
    _require_bounded(sampler, np.concatenate(jumps), scan[-1], instant, peak)
    ordered, first = np.unique(np.concatenate(times), return_index=True)
    return ordered, np.concatenate(values)[first]


def _require_bounded(
    sampler: Sampler, jumps: Array, end: float, instant: float, peak: float
) -> None:
    """A function settles on each side of a jump. Beside a pole it keeps growing."""
    for side in (-instant, instant) if jumps.size else ():
        near, far = (sampler(np.clip(jumps + side * steps, 0, end)) for steps in (3, 100))
        if (unsettled := np.abs(near - far) > 1e-4 * peak).any():
            raise ValueError(
                f"f could not be followed near t = {jumps[unsettled][0]:.6g}, where it has no "
                "limit or changes too steeply. Cap it there, or use loads.impulse for a blow."
            )


def _thinned(
    times: Array, values: Array, allowed: float, allowed_area: float
) -> tuple[Array, Array]:
    """Drop every other point, again and again, while the line stays close enough."""
    errors, idle, turn = np.zeros(len(times)), 0, 0  # each is of the interval after its point
    while idle < 2:
        turn += 1
        at = np.arange(1 + turn % 2, len(times) - 1, 2)
        widths = times[at + 1] - times[at - 1]
        share = (times[at] - times[at - 1]) / widths
        chord = values[at - 1] + share * (values[at + 1] - values[at - 1])
        merged = np.maximum(errors[at - 1], errors[at]) + np.abs(values[at] - chord)
        is_close = (merged <= allowed) & (merged * widths <= allowed_area)
        dropped = at[is_close]
        errors[dropped - 1] = merged[is_close]
        times, values, errors = (np.delete(x, dropped) for x in (times, values, errors))
        idle = 0 if dropped.size else idle + 1
    return times, values
