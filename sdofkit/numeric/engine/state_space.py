"""The oscillator and its load as one linear system without input, x' = G x.

The state is u and v; the support's displacement and velocity, if an acceleration drives it; and
then the load's own state. Each term of a load solves a small linear equation of its own, so
between the load's corners the whole state obeys one constant G.
"""

import math
from dataclasses import dataclass

import numpy as np

from sdofkit.model.oscillator import require_linear
from sdofkit.model.pieces import Action, Impulse, Part, Piece, Polyline, Term, just_after
from sdofkit.model.problem import Problem
from sdofkit.model.scalars import Array, require_values
from sdofkit.numeric.engine.exponential import Flow

QUANTITIES = {
    "displacement": "length",
    "velocity": "velocity",
    "acceleration": "acceleration",
    "absolute_displacement": "length",
    "absolute_acceleration": "acceleration",
    "spring_force": "force",
}


@dataclass(frozen=True)
class Family:
    """Terms that differ only in their coefficients and power, and so share their states.

    Their sum is the real part of `P(s) * exp((rate + i omega) s)`. The states are that
    exponential times P, P', P'' and so on: real and imaginary parts, if it oscillates.
    """

    action: Action
    rate: float = 0.0
    omega: float = 0.0

    @property
    def width(self) -> int:
        return 2 if self.omega else 1


class StateSpace:
    def __init__(
        self,
        problem: Problem,
        end: float | None = None,
        *,
        linear_for: str | None = "This calculation",
    ) -> None:
        """A periodic load is known up to `end`. `linear_for` names what refuses a yielding spring;
        it is None if the caller allows for one."""
        if linear_for:
            require_linear(problem.system, linear_for)
        require_values(*problem.scalars, problem.system.yield_force)
        self.problem = problem
        self.mass, self.stiffness = float(problem.system.mass), float(problem.system.stiffness)
        self.zeta = float(problem.system.damping_ratio)
        self.omega = math.sqrt(self.stiffness / self.mass)
        self.known_until = problem.followed_until(end)
        self.parts = problem.load.numeric_parts(self.known_until)
        self.carried = 4 if "support acceleration" in problem.load.actions else 2
        """How many states carry over from one corner to the next; the load sets the rest."""
        self.initial = np.array([float(problem.u0), float(problem.v0), 0, 0][: self.carried])

        lengths = _chain_lengths(self.parts)
        self.first_state: dict[Family, int] = {}
        orders, exponents = [0] * self.carried, [0j] * self.carried
        for family, length in lengths.items():
            self.first_state[family] = len(orders)
            orders += [order for order in range(length) for _ in range(family.width)]
            exponents += [complex(family.rate, family.omega)] * (length * family.width)
        self.orders, self.exponents = np.array(orders), np.array(exponents)
        self.size = len(orders)

        self._assemble(lengths)
        rate = max(self.omega * max(1, 2 * self.zeta), np.abs(self.exponents).max())
        if not 1e-100 < self.omega <= rate < 1e100:
            raise ValueError("The system's frequency is too extreme for floats. Check its units.")
        self.flow = Flow(self.generator, rate, depth=2 + max(lengths.values(), default=0))

    @property
    def corners(self) -> Array:
        """Time 0 and every corner of the load, in order."""
        return np.unique(np.concatenate([[0.0], *(part.corners for _, part in self.parts)]))

    def _assemble(self, lengths: dict[Family, int]) -> None:
        self.generator = G = np.zeros((self.size, self.size))
        for family, length in lengths.items():
            turn = np.array([[family.rate, -family.omega], [family.omega, family.rate]])
            size = length * family.width
            states = slice(self.first_state[family], self.first_state[family] + size)
            G[states, states] = np.kron(np.eye(length), turn[: family.width, : family.width])
            G[states, states] += np.eye(size, k=family.width)

        unit = np.eye(self.size)
        u, v = unit[:2]
        moved = self._row("support displacement")
        shaken = self._row("support acceleration")
        support_acceleration = shaken + moved @ G @ G
        applied = self._row("force") / self.mass
        restoring = -(self.omega**2) * u - 2 * self.zeta * self.omega * v
        self.rows = {
            "displacement": u,
            "velocity": v,
            "acceleration": restoring + applied - support_acceleration,
            "absolute_displacement": u + moved + (unit[2] if self.carried == 4 else 0),
            "absolute_acceleration": restoring + applied,
            "spring_force": self.stiffness * u,
        }
        """Each quantity as a row that multiplies the state."""

        # When the support jumps the mass stays behind, and the dashpot gives it an impulse.
        self.jump = np.diag((np.arange(self.size) >= self.carried).astype(float))
        """The change of the whole state that a sudden change of the load's state causes."""
        self.jump[0] = -moved
        self.jump[1] = 2 * self.zeta * self.omega * moved - moved @ G

        G[0], G[1] = v, self.rows["acceleration"]
        if self.carried == 4:
            G[2], G[3] = unit[3], shaken

    def _row(self, action: Action) -> Array:
        row = np.zeros(self.size)
        row[[first for family, first in self.first_state.items() if family.action == action]] = 1
        return row

    def load_states(self, times: Array) -> Array:
        """The state of an oscillator at rest just after each time, in order: the load's entries."""
        states, nudged = np.zeros((self.size, len(times))), just_after(times)
        for action, part in self.parts:
            if isinstance(part, Impulse):
                continue
            # Each part sees only its own times, so that many parts cost no more than in proportion.
            span = [part.start, math.inf if part.end is None else part.end]
            inside = slice(*np.searchsorted(nudged, span))
            if isinstance(part, Polyline):
                first = self.first_state[Family(action)]
                states[first : first + 2, inside] += part.line_after(times[inside])
            else:
                self._add_piece(states[:, inside], action, part, times[inside] - part.start)
        return states

    def _add_piece(self, states: Array, action: Action, piece: Piece, s: Array) -> None:
        for term in piece.terms:
            family = Family(action, term.rate, term.omega)
            wave = complex(term.cosine, -term.sine) * np.exp(complex(term.rate, term.omega) * s)
            for order in range(term.power + 1):
                value = math.perm(term.power, order) * s ** (term.power - order) * wave
                first = self.first_state[family] + order * family.width
                states[first] += value.real
                if family.width == 2:
                    states[first + 1] += value.imag


def lasting_terms(parts: list[tuple[Action, Part]]) -> list[Term]:
    return [term for _, x in parts if isinstance(x, Piece) and x.end is None for term in x.terms]


def _chain_lengths(parts: list[tuple[Action, Part]]) -> dict[Family, int]:
    lengths: dict[Family, int] = {}
    for action, part in parts:
        needs = [(Family(action), 2)] if isinstance(part, Polyline) else []
        if isinstance(part, Piece):
            needs = [(Family(action, t.rate, t.omega), t.power + 1) for t in part.terms]
        for family, length in needs:
            lengths[family] = max(length, lengths.get(family, 0))
    return lengths
