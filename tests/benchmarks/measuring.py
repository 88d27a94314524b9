"""Timing and reporting."""

import math
import statistics
import time
from dataclasses import astuple, dataclass

try:
    import resource
except ImportError:  # Windows
    resource = None

NOTES = []


@dataclass(frozen=True)
class Timing:
    seconds: float
    threads: float | None = None
    """CPU time over wall time. Above 1, threads did part of the work."""
    faults: float = 0
    """Page faults: one for each page of memory that the process had not touched before."""

    def __str__(self):
        return f"{self.seconds:.1f} s" if self.seconds > 1 else f"{1000 * self.seconds:.1f} ms"


def page_faults():
    return resource.getrusage(resource.RUSAGE_SELF).ru_minflt if resource else math.nan


def timed(work):
    faults, wall, cpu = page_faults(), time.perf_counter(), time.process_time()
    work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    return Timing(wall, cpu / wall, page_faults() - faults)


def median(timings):
    return Timing(*map(statistics.median, zip(*map(astuple, timings), strict=True)))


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
