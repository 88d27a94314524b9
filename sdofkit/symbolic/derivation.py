"""`derive`, and the derivation that it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

import sympy as sp

from sdofkit.model.exact import exact
from sdofkit.model.expressions import ordered_corners
from sdofkit.model.oscillator import Oscillator, require_linear
from sdofkit.model.problem import Problem, posed
from sdofkit.model.scalars import Scalar
from sdofkit.symbolic.later_periods import LaterPeriods
from sdofkit.symbolic.named_problem import Setting
from sdofkit.symbolic.rounding import has_long_integers, in_floats
from sdofkit.symbolic.solver import Phase, Solver
from sdofkit.symbolic.steps import Line, Step, equation_step, roots_step
from sdofkit.symbolic.typeset import equation
from sdofkit.symbolic.verify import satisfies
from sdofkit.symbols import t, u


@dataclass(frozen=True, repr=False)
class Derivation:
    """A closed-form response and the steps that lead to it. A notebook shows the steps.

    Attributes
    ----------
    displacement
        u(t) for t >= 0, relative to the support, in the problem's own symbols; in m and s if it
        has units. Its numbers are exact, unless floats in the data would make them too long.
    steps
        Each `Step`, in order.
    phases
        A `Phase` for each interval between the load's corners; of a periodic load, in its first
        period.
    definitions
        What each name in the steps stands for.
    regime
        "undamped", "underdamped", "critical" or "overdamped".
    steady_start
        For a periodic load, the `(u0, v0)` from which the motion repeats. None for other loads,
        and where an undamped system has no one steady state.

    Examples
    --------
    >>> from sdofkit import loads
    >>> derivation = derive(Oscillator(1, 4), loads.periodic(loads.impulse(1), sp.pi / 2))
    >>> derivation.regime, derivation.steady_start
    ('undamped', (0, -1/2))
    """

    displacement: sp.Expr
    steps: tuple[Step, ...] = field(compare=False)
    phases: tuple[Phase, ...]
    definitions: Mapping[sp.Symbol, sp.Expr] = field(compare=False)
    regime: str
    _setting: Setting = field(compare=False)
    steady_start: tuple[sp.Expr, ...] | None = None

    @property
    def velocity(self) -> sp.Expr:
        """The time derivative of `displacement`; in m/s if the problem has units.

        Examples
        --------
        >>> derive(Oscillator(1, 4), u0=1).velocity
        -2*sin(2*t)
        """
        return self._rate(self.displacement)

    @property
    def acceleration(self) -> sp.Expr:
        """The time derivative of `velocity`, without the infinite spike of an impulse.

        Examples
        --------
        >>> derive(Oscillator(1, 4), u0=1).acceleration
        -4*cos(2*t)
        """
        return self._rate(self.velocity)

    def _rate(self, formula: sp.Expr) -> sp.Expr:
        # SymPy cannot differentiate Mod(t, T), which is t less a constant within each period.
        time = self._setting.clock
        starts = {x: sp.Dummy(real=True) for x in formula.atoms(sp.Mod) if x.has(time)}
        rate = formula.xreplace({x: time - start for x, start in starts.items()}).diff(time)
        return rate.xreplace({start: time - x for x, start in starts.items()})

    @property
    def result(self) -> Step:
        """The last step alone, which states the response and all that it needs.

        Examples
        --------
        >>> derive(Oscillator(1, 4), u0=1).result.equations
        (Eq(u(t), cos(2*t)),)
        """
        return self.steps[-1]

    def verify(self, formula: sp.Expr | None = None) -> bool:
        """Check the result against the equation, the initial conditions and every joint.

        Parameters
        ----------
        formula
            Your own u(t), to be checked in its place. Besides the problem's symbols it may use
            omega_n, omega_D, zeta and T_n. Under a periodic load it is checked over three
            periods, so write it with `sp.Mod(t, period)`.

        Returns
        -------
        bool

        Examples
        --------
        >>> derivation = derive(Oscillator(1, 4), u0=1)
        >>> derivation.verify(), derivation.verify(sp.cos(4 * t))
        (True, False)
        """
        formula = self.displacement if formula is None else formula
        if satisfies(self._setting, formula):
            return True
        # The data's floats were taken as the decimals that they stand for; so may the formula's be.
        return sp.S(formula).has(sp.Float) and satisfies(self._setting, exact(formula))

    def to_latex(self) -> str:
        """The steps as text to paste into a LaTeX document that loads amsmath.

        Returns
        -------
        str
            The same as `sp.latex(derivation)`.

        Examples
        --------
        >>> derive(Oscillator(1, 4), u0=1).to_latex().count("textbf")
        4
        """
        return "\n\n".join(step.to_latex() for step in self.steps)

    def _latex(self, printer: Any) -> str:
        return self.to_latex()

    def _repr_markdown_(self) -> str:
        return "\n\n".join(step._repr_markdown_() for step in self.steps)

    def __reduce__(self) -> tuple[Any, ...]:
        # Unpickled one by one, SymPy would reduce some of the steps' equations to True or False.
        return _derived, (self._setting.problem, self.regime)

    def __repr__(self) -> str:
        return f"<Derivation, {self.regime}, in {len(self.steps)} steps>"


def derive(
    system: Oscillator,
    load: Any = None,
    *,
    u0: Scalar = 0,
    v0: Scalar = 0,
    regime: str | None = None,
) -> Derivation:
    """The response as a formula, step by step.

    Parameters
    ----------
    system
        A linear oscillator, in numbers, symbols or quantities.
    load
        One of `sdofkit.loads` with up to 40 points or pieces, or a SymPy expression in t. None
        gives free vibration.
    u0, v0
        The displacement (a length) and the velocity (a length over a time) at t = 0.
    regime
        A damping in symbols means underdamped, unless this is "critical" or "overdamped".

    Returns
    -------
    Derivation
        In the load's own symbol for time, if it was an expression.

    Examples
    --------
    >>> from sdofkit import loads
    >>> derive(Oscillator(2, 8), loads.impulse(1)).displacement
    sin(2*t)/4
    """
    problem = posed(system, load, u0, v0)
    require_linear(system, "derive")
    return _derived(problem, regime)


def _derived(problem: Problem, regime: str | None) -> Derivation:
    setting = Setting(problem, regime)
    solver, initial = Solver(setting), sp.Matrix([setting.u0, setting.v0])
    steps, start = [equation_step(setting), roots_step(setting)], None
    if corners := ordered_corners([part for _, part in setting.parts]):
        displacement, lines = solver.solve(setting.parts, corners, initial, u(t))
    else:
        displacement, lines = _superposed(solver, initial)
    steps += solver.steps
    if setting.period is not None:
        later = LaterPeriods(setting, solver.final_state)
        displacement, start = later.extended(displacement), later.start
        steps.append(later.step)
        lines += later.result()
    steps.append(Step("Result", (*lines, *_definitions_for(lines, setting)), setting.decimals))

    given = _finisher(setting, displacement)
    return Derivation(
        given(displacement),
        tuple(steps),
        tuple(
            Phase(*(x if x is None else given(x) for x in vars(y).values())) for y in solver.phases
        ),
        MappingProxyType({name: given(value) for name, value in setting.definitions.items()}),
        setting.regime,
        setting,
        start and tuple(given(setting.spelled_out(x)) for x in start),
    )


def _superposed(solver: Solver, initial: sp.Matrix) -> tuple[sp.Expr, list[Line]]:
    """Where the order of the corners depends on the symbols, each part is solved by itself."""
    parts = solver.setting.parts
    if solver.setting.period is not None:
        raise ValueError(
            "The order of the load's times within a period depends on the symbols. Write each "
            "time as a share of the period, or derive each part alone and add the results."
        )
    why = (
        "Which part of the load comes first depends on the symbols, so each part is solved "
        f"alone, in its own phases. The response is the sum of $u_1$ to $u_{{{len(parts)}}}$."
    )
    solver.steps.append(Step("Superposition", (why,)))
    displacement = sp.S.Zero
    lines: list[Line] = []
    for index, part in enumerate(parts):
        start, name = initial if index == 0 else 0 * initial, f"u_{{{index + 1}}}(t)"
        own, stated = solver.solve([part], ordered_corners([part[1]]), start, name)
        displacement, lines = displacement + own, lines + stated
    return displacement, lines


def _definitions_for(lines: list[Line], setting: Setting) -> list[Line]:
    """The definitions that the results need, so that the last step can be read alone."""
    needed = {s for row in Step("", tuple(lines)).equations for s in row.rhs.free_symbols}
    for name, value in reversed(setting.definitions.items()):
        if name in needed:
            needed |= value.free_symbols
    rows = tuple(equation(*item) for item in setting.definitions.items() if item[0] in needed)
    return ["where", rows] if rows else []


def _finisher(setting: Setting, displacement: sp.Expr) -> Callable[[sp.Expr], sp.Expr]:
    """How formulas are handed over: in the user's own t, and in floats where floats came in.

    Near resonance large terms cancel, and a float needs more digits for the result to hold.
    """
    digits = None
    if setting.has_floats and (setting.period is not None or has_long_integers(displacement)):
        enough = (n for n in (15, 30, 45) if satisfies(setting, in_floats(displacement, n)))
        digits = next(enough, None)

    def given(formula: sp.Expr) -> sp.Expr:
        formula = formula if setting.clock == t else formula.xreplace({t: setting.clock})
        return in_floats(formula, digits) if digits else formula

    return given
