import tracemalloc

import numpy as np
import sdof

import sdofkit as sk
from benchmarks.measuring import agree, race, row

SYSTEM, DT = sk.Oscillator.from_period(1, damping_ratio=0.05), 0.001


def force(count):
    time = np.arange(count) * DT
    return np.sin(5 * time) + 0.5 * np.sin(11 * time)


def solved(values):
    response = sk.solve(SYSTEM, sk.loads.sampled(values, DT))
    return response.displacement, response.velocity, response.acceleration


def by_sdof(values):
    return sdof.integrate(values, DT, k=SYSTEM.stiffness, c=SYSTEM.damping, m=SYSTEM.mass)


def peak_memory(values):
    tracemalloc.start()
    solved(values)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20, "MiB"


def run():
    million, ten_million = force(10**6), force(10**7)
    ours, peer = race(lambda: solved(million), lambda: by_sdof(million))
    row("u, v and a at 1,000,000 samples; sdof", ours, peer, 1)
    longer, shorter = race(lambda: solved(ten_million), lambda: solved(million), rounds=7)
    row("Time for ten times the samples", longer, shorter, 12)
    row("Memory for ten times the samples", peak_memory(ten_million), peak_memory(million), 12)
    for name, exact, newmark in zip("uva", solved(million), by_sdof(million), strict=True):
        # Newmark's own error is of the order of (omega * dt)**2.
        agree(f"solve and sdof, {name}", exact[: len(newmark)], newmark, 1e-4)
