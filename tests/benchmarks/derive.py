import functools
import gc

import numpy as np
import sympy as sp
from sympy.core.cache import clear_cache

import sdofkit as sk
from benchmarks.measuring import NOTES, Timing, agree, median, row, timed
from sdofkit import loads
from sdofkit.symbols import k, m, omega, omega_n, p_0, t, t_d, u, zeta

b = sp.Symbol("b", positive=True)
CASES = {
    "step": (loads.step(p_0), p_0),
    "ramp": (loads.ramp(p_0), p_0 * t),
    "sine": (loads.harmonic(p_0, omega), p_0 * sp.sin(omega * t)),
    # dsolve is given the loaded phase only; derive also finds the free vibration after it.
    "Friedlander": (loads.friedlander(p_0, t_d, b), p_0 * (1 - t / t_d) * sp.exp(-b * t / t_d)),
}
VALUES = {m: 2, k: 18, omega_n: 3, zeta: 0.1, p_0: 5, omega: 2, t_d: 4, b: 1.5}


def cold(work):
    clear_cache()
    for cache in gc.get_objects():
        if type(cache) is type(functools.cache(int)):
            cache.cache_clear()
    results = []
    return timed(lambda: results.append(work())), results[0]


def median_cold(work):
    timings, results = zip(*(cold(work) for _ in range(3)), strict=True)
    return median(timings), results[0]


def derived(load):
    derivation = sk.derive(sk.Oscillator(m, k, damping_ratio=zeta), load)
    derivation._repr_markdown_()
    return derivation


def dsolved(force):
    left = u(t).diff(t, 2) + 2 * zeta * omega_n * u(t).diff(t) + omega_n**2 * u(t)
    # From rest: with symbols here too, dsolve takes many minutes over the Friedlander load.
    start = {u(0): 0, u(t).diff(t).subs(t, 0): 0}
    return sp.dsolve(sp.Eq(left, force / m), ics=start).rhs


def history(formula):
    return np.array([complex(formula.subs(VALUES | {t: x})) for x in (0.5, 1.5, 3.5)])


def operations(phase, definitions):
    """In a phase's formula as it is shown, and in every definition that it needs."""
    needed, count = phase.formula.free_symbols, sp.count_ops(phase.formula)
    for name, value in reversed(definitions.items()):
        if name in needed:
            needed, count = needed | value.free_symbols, count + sp.count_ops(value)
    return count


def long_load(system, points):
    values = np.random.default_rng(0).normal(size=points).round(2)
    derivation = sk.derive(system, loads.sampled(values, 0.1))
    derivation._repr_markdown_()
    assert derivation.verify()


def run_long_loads():
    systems = {
        "numbers": sk.Oscillator(2, 50, damping_ratio=0.05),
        "symbols": sk.Oscillator(m, k, damping_ratio=zeta),
    }
    for name, system in systems.items():
        few, many = (median_cold(functools.partial(long_load, system, n))[0] for n in (10, 40))
        work = f"Derive, show and verify 40 points, system in {name}"
        row(f"{work}; the limit", many, Timing(5), 1)
        row(f"{work}; four times 10 points", many, Timing(4 * few.seconds), 1.5)


def run():
    derived(loads.step(1)), dsolved(0)  # SymPy imports parts of itself on first use
    ours = theirs = 0
    shown, spelled_out, their_sizes = [], [], []
    for name, (load, force) in CASES.items():
        our_time, derivation = median_cold(functools.partial(derived, load))
        their_time, formula = cold(functools.partial(dsolved, force))
        ours, theirs = ours + our_time.seconds, theirs + their_time.seconds
        agree(
            f"derive and dsolve, {name}", history(derivation.displacement), history(formula), 1e-9
        )
        shown += [operations(phase, derivation.definitions) for phase in derivation.phases]
        spelled_out += [sp.count_ops(phase.displacement) for phase in derivation.phases]
        their_sizes.append(sp.count_ops(formula))
    row("`derive` with its steps, four loads; `dsolve`", Timing(ours), Timing(theirs), 0.2)
    limit = 200, "operations"
    row("Largest phase as shown, with its definitions", (max(shown), limit[1]), limit, 1)
    row("Largest phase with every name spelt out", (max(spelled_out), limit[1]), limit, 1)
    NOTES.append(f"- The largest formula from dsolve has {max(their_sizes)} operations.")
    run_long_loads()
