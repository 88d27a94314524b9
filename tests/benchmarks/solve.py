"""Each contender has a process of its own. In a shared one, the memory that one frees is warm for
the next, which then pays for no page faults."""

import multiprocessing
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache

import numpy as np
import sdof

import sdofkit as sk
from benchmarks.measuring import NOTES, agree, median, row, timed

SYSTEM, DT = sk.Oscillator.from_period(1, damping_ratio=0.05), 0.001


@cache
def inputs(count):
    """The times and the force, made without large temporaries that would warm the allocator."""
    times = np.arange(count, dtype=float)
    times *= DT
    force = np.empty(count)
    for first in range(0, count, 1000):
        some = times[first : first + 1000]
        force[first : first + 1000] = np.sin(5 * some) + 0.5 * np.sin(11 * some)
    return times, force


def solved(count, times=None):
    response = sk.solve(SYSTEM, sk.loads.sampled(inputs(count)[1], DT), times)
    return response.displacement, response.velocity, response.acceleration


def solved_at_times(count):
    return solved(count, inputs(count)[0])


def by_sdof(count):
    return sdof.integrate(inputs(count)[1], DT, k=SYSTEM.stiffness, c=SYSTEM.damping, m=SYSTEM.mass)


def lap(work, count):
    inputs(count)
    work(100)  # loads whatever is imported on first use
    return timed(lambda: work(count))


def race_apart(*entries, processes=5, rounds=5):
    """For each entry, medians of a process's first call and of those after its second."""
    firsts, laters = [], []
    for _ in range(processes):
        with ExitStack() as stack:
            spawn = multiprocessing.get_context("spawn")
            own = [stack.enter_context(ProcessPoolExecutor(1, spawn)) for _ in entries]
            laps = [
                [x.submit(lap, *entry).result() for x, entry in zip(own, entries, strict=True)]
                for _ in range(2 + rounds)
            ]
        firsts, laters = firsts + laps[:1], laters + laps[2:]
    return [[median(column) for column in zip(*x, strict=True)] for x in (firsts, laters)]


def peak_memory(count):
    inputs(count)
    tracemalloc.start()
    solved(count)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20, "MiB"


def run():
    first, later = race_apart((solved, 10**6), (solved_at_times, 10**6), (by_sdof, 10**6))
    for calls, (ours, at_times, peer) in ("repeated calls", later), ("the first call", first):
        row(f"u, v and a at 1,000,000 samples, {calls}; sdof", ours, peer, 1)
        row("The same, at the caller's times; sdof", at_times, peer, 1)
        NOTES.append(
            f"- Page faults in {calls}: ours {ours.faults:,.0f}, at the caller's times "
            f"{at_times.faults:,.0f}, sdof {peer.faults:,.0f}."
        )
    _, (longer,) = race_apart((solved, 10**7), processes=1, rounds=7)
    row("Time for ten times the samples, repeated calls", longer, later[0], 12)
    row("Memory for ten times the samples", peak_memory(10**7), peak_memory(10**6), 12)
    for name, exact, newmark in zip("uva", solved(10**6), by_sdof(10**6), strict=True):
        # Newmark's own error is of the order of (omega * dt)**2.
        agree(f"solve and sdof, {name}", exact[: len(newmark)], newmark, 1e-4)
