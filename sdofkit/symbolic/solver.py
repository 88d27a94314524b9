"""The response, phase by phase.

At each corner of the load the particular solution changes. A new free vibration starts there and
makes up the difference, while those already under way carry on. So a formula grows by one term
for each corner, where restarting from the state at the corner would double it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count, pairwise
from typing import Any, get_args

import sympy as sp

from sdofkit.model.expressions import collected, term_sum
from sdofkit.model.pieces import Action, Impulse, Part, Piece, Term
from sdofkit.symbolic.coefficients import match, settled, tidy
from sdofkit.symbolic.named_problem import Setting
from sdofkit.symbolic.steps import Line, Step
from sdofkit.symbolic.textbook_order import LocalTime
from sdofkit.symbolic.typeset import equation, latex
from sdofkit.symbols import t

ZERO = sp.S.Zero
MOST_WRITTEN_OUT = 8
"""With more phases, each vibration is stated once, and not again in every later phase."""


@dataclass(frozen=True)
class Phase:
    """The response between two corners of the load.

    Attributes
    ----------
    start, end
        Times. An `end` of None means for ever.
    displacement
        u(t) in the problem's own symbols.
    formula
        The same as the steps show it, with the names of `Derivation.definitions`.

    Examples
    --------
    >>> from sdofkit import Oscillator, derive, loads
    >>> derive(Oscillator(1, 1), loads.rectangular(1, 2)).phases[0]
    Phase(start=0, end=2, displacement=1 - cos(t), formula=1 - cos(t))
    """

    start: sp.Expr
    end: sp.Expr | None
    displacement: sp.Expr
    formula: sp.Expr


def free_vibration(setting: Setting, A: sp.Expr, B: sp.Expr) -> list[Term]:
    (rate, omega), (other_rate, _) = setting.roots
    if setting.regime == "overdamped":
        return [Term(A, rate=rate), Term(B, rate=other_rate)]
    if setting.regime == "critical":
        return [Term(A, rate=rate), Term(B, power=1, rate=rate)]
    return [Term(A, B, rate=rate, omega=omega)]


def derivative(terms: Iterable[Term]) -> tuple[Term, ...]:
    slopes = []
    for term in terms:
        cosine = term.rate * term.cosine + term.omega * term.sine
        slopes.append(
            replace(term, cosine=cosine, sine=term.rate * term.sine - term.omega * term.cosine)
        )
        if term.power:
            slopes.append(replace(term.scaled(term.power), power=term.power - 1))
    return collected(slopes)


def state(terms: Iterable[Term], s: sp.Expr) -> sp.Matrix:
    """The value and the slope of the terms at local time `s`."""
    terms = tuple(terms)
    return sp.Matrix([term_sum(terms, s), term_sum(derivative(terms), s)])


def _solved(matched: Line, values: Line) -> tuple[Line, ...]:
    return (matched,) if values == matched else (matched, "Hence", values)


def _cases(cases: list[tuple[sp.Expr, sp.Expr | None]], evaluate: bool = False) -> sp.Expr:
    """Each formula until its end."""
    return sp.Piecewise(*((x, end is None or t < end) for x, end in cases), evaluate=evaluate)


class Solver:
    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.steps: list[Step] = []
        self.phases: list[Phase] = []
        self.final_state: sp.Matrix = None
        """Under a periodic load, the state with which its second period starts."""
        self._names = (setting.fresh(f"C_{index}", real=True) for index in count(1))

    def solve(
        self,
        parts: list[tuple[Action, Part]],
        corners: list[sp.Expr],
        initial: sp.Matrix,
        name: Any,
    ) -> tuple[sp.Expr, list[Line]]:
        """Add the steps and phases for `parts`; return their response, and lines that state it."""
        period, spelled = self.setting.period, self.setting.spelled_out
        corners = [corner for corner in corners if corner != period]
        is_brief, first = len(corners) > MOST_WRITTEN_OUT, len(self.phases) + 1
        is_only = len(corners) == 1 and parts == self.setting.parts
        vibrations, clocks = ZERO, {}
        cases, late_starts = [], []
        lines: list[Line] = []
        arriving, support_before = initial, sp.zeros(2, 1)
        for index, (start, end) in enumerate(pairwise([*corners, period])):
            number = "" if is_only else str(first + index)
            s = t if start == 0 else LocalTime(f"t - {self._bracketed(start)}", real=True)
            clocks[s] = t - start
            acting = self._acting(parts, corners, index)
            interval = self._interval(start, end)

            particular = self._particular(acting, s, number and f"Phase {number}, {interval}: ")
            support = acting["support displacement"]
            jump = self._jump(parts, start, state(support, ZERO) - support_before)
            vibration = self._vibration(particular, arriving + jump, jump, s, number, index == 0)
            forced = term_sum(particular, s)

            if is_brief:
                j = sp.Symbol("j")
                shown = forced + sp.Sum(sp.Symbol("u_{cj}(t)"), (j, first, first + index))
                rows: Line = equation(name, shown), equation(f"u_{{c{number}}}(t)", vibration)
                case, vibration = forced.xreplace(clocks), vibration.xreplace(clocks)
                late_starts.append(_cases([(ZERO, spelled(start)), (spelled(vibration), None)]))
                vibrations += vibration
                formula = case + vibrations
            else:
                vibrations += vibration
                shown = forced + vibrations
                if shown.free_symbols - clocks.keys():
                    shown = sp.factor_terms(shown, clear=False)
                rows = (equation(name, shown),)
                case = formula = shown.xreplace(clocks)
            lines += [f"For {interval}:", rows]
            span = spelled(start), None if end is None else spelled(end)
            self.phases.append(Phase(*span, spelled(formula), formula))
            cases.append((spelled(case), span[1] if index + 1 < len(corners) else None))
            if end is not None:
                arriving = state(particular, end - start)
                support_before = state(support, end - start)
        if period is not None:
            arrival = sp.Matrix([formula, formula.diff(t)]).xreplace({t: period})
            self.final_state = arrival + self._jump([], period, -support_before)
        return sp.Add(_cases(cases, evaluate=not is_brief), *late_starts), lines

    def _acting(
        self, parts: list[tuple[Action, Part]], corners: list[sp.Expr], index: int
    ) -> dict[Action, list[Term]]:
        """The terms at work during a phase, in its local time."""
        acting: dict[Action, list[Term]] = {action: [] for action in get_args(Action)}
        passed = set(corners[: index + 1])
        for action, part in parts:
            if isinstance(part, Piece) and part.acts_after(passed):
                for term in part.terms:
                    acting[action] += term.from_later_origin(corners[index] - part.start)
        return acting

    def _jump(
        self, parts: list[tuple[Action, Part]], time: sp.Expr, support: sp.Matrix
    ) -> sp.Matrix:
        """The sudden change of u and v from impulses, and from a jump or a kink of the support."""
        setting = self.setting
        velocity = 2 * setting.zeta * setting.omega_n * support[0] - support[1]
        for action, part in parts:
            if isinstance(part, Impulse) and part.start == time:
                velocity += part.magnitude / setting.mass if action == "force" else -part.magnitude
        return sp.Matrix([-support[0], velocity]).applyfunc(tidy)

    def _particular(self, acting: dict[Action, list[Term]], s: sp.Expr, heading: str) -> list[Term]:
        setting, omega_n = self.setting, self.setting.omega_n
        shaking = [
            *acting["support acceleration"],
            *derivative(derivative(acting["support displacement"])),
        ]
        forcing = collected(
            [term.scaled(omega_n**2 / setting.stiffness) for term in acting["force"]]
            + [term.scaled(-1) for term in shaking]
        )
        if not forcing:
            if heading:
                text = "Nothing drives the mass here, so $u_p = 0$."
                self.steps.append(Step(f"{heading}particular solution", (text,)))
            return []
        exponents = dict.fromkeys((term.rate, term.omega) for term in forcing)
        families = [
            match(setting, [x for x in forcing if (x.rate, x.omega) == exponent], self._names)
            for exponent in exponents
        ]
        notes = dict.fromkeys(family.note for family in families)
        matched = tuple(row for family in families for row in family.equations)
        values = tuple(row for family in families for row in family.values)
        lines: tuple[Line, ...] = (
            "The right side of the equation is",
            (equation("f(t)", term_sum(forcing, s)),),
            " ".join(["Try the same shape, with unknown coefficients.", *notes]).strip(),
            (equation("u_p(t)", term_sum((x for f in families for x in f.trial), s)),),
            "Substitute it, and match like terms:",
            *_solved(matched, values),
        )
        title = f"{heading}particular solution" if heading else "Particular solution"
        self.steps.append(Step(title, lines, setting.decimals))
        return [term for family in families for term in family.solution]

    def _vibration(
        self,
        particular: list[Term],
        target: sp.Matrix,
        jump: sp.Matrix,
        s: sp.Expr,
        number: str,
        first: bool,
    ) -> sp.Expr:
        """The free vibration that takes the particular solution to the state `target`."""
        setting = self.setting
        A, B = (setting.fresh(f"{name}_{number}".rstrip("_"), real=True) for name in "AB")
        (rate, _), (other_rate, _) = setting.roots
        terms = free_vibration(setting, A, B)
        free, forced = state(terms, ZERO), state(particular, ZERO)
        gap, slope_gap = (target - forced).applyfunc(tidy)
        if setting.regime == "overdamped":
            a = tidy(slope_gap - other_rate * gap) / (rate - other_rate)
            b = tidy(rate * gap - slope_gap) / (rate - other_rate)
            constants = {A: settled(setting, A, a), B: settled(setting, B, b)}
        else:
            a, constants = gap, {A: settled(setting, A, gap)}
            b = tidy((slope_gap - rate * constants[A]) / free[1].diff(B))
            constants[B] = settled(setting, B, b)

        if first:
            added = "Add free vibration to the particular solution."
            opening = added if particular else "The motion is free vibration."
            conditions = "The displacement and the velocity at $t = 0$ fix its constants"
        else:
            opening = "Vibration that is under way carries on. A new one starts here."
            conditions = (
                "Displacement and velocity must join those of the phase before. The earlier "
                "vibration is the same on both sides and cancels, which leaves"
            )
        changes = [
            f"the {name} by ${latex(change, setting.decimals)}$"
            for name, change in zip(("displacement", "velocity"), jump, strict=True)
            if change != 0
        ]
        if changes:
            opening += f" The load changes {' and '.join(changes)} at a stroke."
        matched, values = (
            tuple(map(equation, free + forced, target)),
            (equation(A, a), equation(B, b)),
        )
        trial = equation(f"u_{{c{number}}}(t)", term_sum(terms, s))
        lines = opening, (trial,), conditions + ":", *_solved(matched, values)
        title = f"Phase {number}: constants" if number else "Constants"
        self.steps.append(Step(title, lines, setting.decimals))
        solved = [term.converted(lambda x: sp.sympify(x).xreplace(constants)) for term in terms]
        return term_sum(solved, s)

    def _bracketed(self, time: sp.Expr) -> str:
        text = latex(time, self.setting.decimals)
        return f"({text})" if time.is_Add and not time.is_number else text

    def _interval(self, start: sp.Expr, end: sp.Expr | None) -> str:
        first = latex(start, self.setting.decimals)
        if end is None:
            return rf"$t \ge {first}$"
        return rf"${first} \le t < {latex(end, self.setting.decimals)}$"
