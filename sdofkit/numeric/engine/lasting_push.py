"""The force that a load keeps up for ever, which a yielding spring may be too weak to hold."""

import math
from dataclasses import replace

import numpy as np

from sdofkit.model.excitation import Load
from sdofkit.model.shape import Shape
from sdofkit.numeric.engine.horizon import last_corner
from sdofkit.numeric.engine.motion import Motion
from sdofkit.numeric.engine.state_space import StateSpace, lasting_terms


def lasting_push(model: StateSpace) -> float:
    """The size of the mean force that lasts, per unit of mass; infinite if the force grows."""
    steady, mean = model, 0.0
    if model.known_until < math.inf:
        shapes = model.problem.load.shapes
        mean = sum(_mean_push(model, shape) for shape in shapes if shape.period is not None)
        once = Load(tuple(shape for shape in shapes if shape.period is None))
        steady = StateSpace(replace(model.problem, load=once), linear_for=None)
    return abs(mean + _constant_push(steady))


def _constant_push(model: StateSpace) -> float:
    state = model.load_states(np.array([last_corner(model)]))[:, 0]
    if state[model.exponents.real > 0].any():
        return math.inf
    row, state = model.generator[1, 2:], np.where(model.exponents == 0, state, 0)[2:]
    push = float(row @ state)
    # Ramps that cancel leave a slope of the size of their rounding.
    rounding = 1e-12 * max((abs(x.cosine) for x in lasting_terms(model.parts)), default=0)
    for _ in range(model.orders.max()):
        state = model.generator[2:, 2:] @ state
        if abs(row @ state) > rounding * np.abs(row).max():
            return math.inf
    return push


def _mean_push(model: StateSpace, shape: Shape) -> float:
    """The mean of a shape that repeats, from the speed that one period of it gives a support."""
    if shape.action == "support displacement":
        return 0.0
    period = float(shape.period)
    cycle = Load((Shape(shape.name, parts=tuple(shape.cycle()), action="support acceleration"),))
    shaken = StateSpace(replace(model.problem, load=cycle), linear_for=None)
    mean = Motion(shaken, period).after(np.array([period]))[3, 0] / period
    return float(mean / model.mass if shape.action == "force" else -mean)
