"""`derive`, and the derivation that it returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

import sympy as sp

from sdofkit.model.excitation import Load
from sdofkit.model.expressions import ordered_corners
from sdofkit.model.oscillator import Oscillator
from sdofkit.model.pieces import Action, Part
from sdofkit.model.problem import posed
from sdofkit.model.scalars import Scalar
from sdofkit.symbolic.named_problem import Setting
from sdofkit.symbolic.solver import Phase, Solver
from sdofkit.symbolic.steps import Line, Step, equation_step, roots_step
from sdofkit.symbolic.typeset import equation
from sdofkit.symbolic.verify import satisfies
from sdofkit.symbols import t, u


@dataclass(frozen=True, repr=False, eq=False)
class Derivation:
    """A closed-form response and the steps that lead to it. A notebook shows the steps."""

    displacement: sp.Expr
    """u(t) for t >= 0, relative to the support, in the problem's own symbols and exact numbers."""
    steps: tuple[Step, ...]
    phases: tuple[Phase, ...]
    definitions: Mapping[sp.Symbol, sp.Expr]
    """What each name in the steps stands for."""
    regime: str
    _setting: Setting = field(repr=False)

    @property
    def result(self) -> Step:
        """The last step alone."""
        return self.steps[-1]

    def verify(self, formula: sp.Expr | None = None) -> bool:
        """Whether the result meets the equation, the initial conditions and every joint.

        Given a `formula` for u(t), that is tested instead. Besides the problem's symbols it may
        use omega_n, omega_D, zeta and T_n.
        """
        return satisfies(self._setting, self.displacement if formula is None else formula)

    def _repr_markdown_(self) -> str:
        return "\n\n".join(step._repr_markdown_() for step in self.steps)

    def __repr__(self) -> str:
        return f"<Derivation, {self.regime}, in {len(self.steps)} steps>"


def derive(
    system: Oscillator,
    load: Load | None = None,
    *,
    u0: Scalar = 0,
    v0: Scalar = 0,
    regime: str | None = None,
) -> Derivation:
    """The response as a formula, step by step.

    A symbolic damping means underdamped, unless `regime` is "critical" or "overdamped".

    >>> from sdofkit import loads
    >>> derive(Oscillator(2, 8), loads.impulse(1)).displacement
    sin(2*t)/4
    """
    setting = Setting(posed(system, load, u0, v0), regime)
    solver, initial = Solver(setting), sp.Matrix([setting.u0, setting.v0])
    # Where the order of the corners depends on the symbols, each part is solved by itself.
    groups = [setting.parts] if _corners(setting.parts) else [[part] for part in setting.parts]
    displacement = sp.S.Zero
    lines: list[Line] = []
    for index, parts in enumerate(groups):
        done = len(solver.phases)
        results = solver.solve(
            parts, _corners(parts), initial if index == 0 else 0 * initial, len(groups) == 1
        )
        displacement += sp.Piecewise(
            *((x.displacement, True if x.end is None else t < x.end) for x in solver.phases[done:])
        )
        name = u(t) if len(groups) == 1 else f"u_{{{index + 1}}}(t)"
        for interval, formula in results:
            lines += [f"For {interval}:", (equation(name, formula),)]

    opening = [equation_step(setting), roots_step(setting)]
    if len(groups) > 1:
        why = (
            "Which part of the load comes first depends on the symbols, so each part is solved "
            f"alone, in its own phases. The response is the sum of $u_1$ to $u_{{{len(groups)}}}$."
        )
        opening.append(Step("Superposition", (why,)))
    if named := _constants_in(solver.phases, setting):
        lines += ["where", named]
    return Derivation(
        displacement,
        (*opening, *solver.steps, Step("Result", tuple(lines), setting.decimals)),
        tuple(solver.phases),
        MappingProxyType(setting.definitions),
        setting.regime,
        setting,
    )


def _corners(parts: list[tuple[Action, Part]]) -> list[sp.Expr]:
    return ordered_corners([part for _, part in parts])


def _constants_in(phases: list[Phase], setting: Setting) -> tuple[sp.Eq, ...]:
    """The definitions that the results need, so that the last step can be read alone."""
    needed = set().union(*(phase.formula.free_symbols for phase in phases))
    for name, value in reversed(setting.definitions.items()):
        if name in needed:
            needed |= value.free_symbols
    return tuple(equation(*item) for item in setting.definitions.items() if item[0] in needed)
