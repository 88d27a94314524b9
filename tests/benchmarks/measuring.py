"""Timing and reporting."""

import statistics
import time
from dataclasses import dataclass

NOTES = []


@dataclass(frozen=True)
class Timing:
    seconds: float
    threads: float | None = None
    """CPU time over wall time. Above 1, threads did part of the work."""

    def __str__(self):
        return f"{self.seconds:.1f} s" if self.seconds > 1 else f"{1000 * self.seconds:.1f} ms"


def timed(work):
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    return Timing(wall, cpu / wall)


def median(timings):
    return Timing(
        statistics.median(x.seconds for x in timings), statistics.median(x.threads for x in timings)
    )


def race(*works, rounds=15):
    """Medians after a warm-up. The works take turns, so that a busy moment falls on all alike."""
    for work in works:
        work()
    laps = [[timed(work) for work in works] for _ in range(rounds)]
    return [median(column) for column in zip(*laps, strict=True)]


def row(work, ours, baseline, at_most=None):
    """Ours and the baseline are timings, or pairs of a number and its unit."""
    both = ours, baseline
    sizes = [x.seconds if isinstance(x, Timing) else x[0] for x in both]
    shown = [str(x) if isinstance(x, Timing) else f"{x[0]:.4g} {x[1]}" for x in both]
    threads = [f"{x.threads:.1f}" for x in both if isinstance(x, Timing) and x.threads]
    ratio = sizes[0] / sizes[1]
    verdict = "" if at_most is None else "met" if ratio <= at_most else "**missed**"
    cells = [work, *shown, f"{ratio:.2g}", f"{at_most or ''}", ", ".join(threads), verdict]
    print("|", " | ".join(cells), "|", flush=True)


def agree(what, ours, theirs, within):
    difference = abs(ours - theirs).max() / abs(theirs).max()
    assert difference <= within, f"{what}: the results differ by {difference:.1e}"
    NOTES.append(f"- {what}: agree to {difference:.0e}.")
