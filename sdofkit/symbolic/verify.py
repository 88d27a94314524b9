"""A formula put back into the equation of motion, the initial conditions and every joint.

Whether a residual vanishes is decided with 120 digits at several values of every symbol, which is
quick and, unlike `simplify`, always gives an answer. With so many digits a central difference
gives each derivative to 60.
"""

import operator
from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from typing import Any

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from sdofkit.model.expressions import term_sum
from sdofkit.model.pieces import Action, Impulse, Piece
from sdofkit.symbolic.named_problem import Setting
from sdofkit.symbols import t

mp = mpmath.MPContext()
mp.dps = 120
TOLERANCE, SAME_TIME = 1e-11, 1e-14
"""Relative. They leave room for data given as floats, and for nothing else."""
STEP, NOISE = 1e-30, 1e-45
FRACTIONS = (0.137, 0.519, 0.883)
PERIODS = 3
OPERATIONS = {
    sp.Add: lambda *terms: mp.fsum(terms),
    sp.Mul: lambda *factors: mp.fprod(factors),
    sp.Pow: mp.power,
    sp.Mod: operator.mod,
    **{getattr(sp, name): getattr(mp, name) for name in ("exp", "sin", "cos", "sinh", "cosh")},
}


def satisfies(setting: Setting, formula: sp.Expr) -> bool:
    formula = _in_known_symbols(setting, formula)
    try:
        return all(_Trial(setting, values).accepts(formula) for values in setting.trials)
    except ZeroDivisionError:
        return False


def _in_known_symbols(setting: Setting, formula: sp.Expr) -> sp.Expr:
    """Symbols are matched by name, so it does not matter what assumptions they were made with."""
    try:
        formula = sp.sympify(formula, strict=True)
    except sp.SympifyError:
        formula = None
    if not isinstance(formula, sp.Expr) or formula.atoms(AppliedUndef):
        raise ValueError(
            "verify takes a SymPy expression for u(t), in t and the problem's symbols."
        )
    known = setting.textbook | {s.name: s for s in (*setting.definitions, *setting.symbols, t)}
    symbols = formula.free_symbols
    if strangers := sorted({s.name for s in symbols} - known.keys()):
        raise ValueError(
            f"The formula holds {', '.join(strangers)}, which the problem does not. It may use "
            f"{', '.join(sorted(known))}."
        )
    return formula.xreplace({s: known[s.name] for s in symbols if s != known[s.name]})


class _Trial:
    """The problem at one value of each symbol."""

    def __init__(self, setting: Setting, values: dict[sp.Symbol, sp.Expr]) -> None:
        self.setting, self.values = setting, values
        self._constants = {symbol: mp.convert(value) for symbol, value in values.items()}
        self._switches = cache(lambda x: x.atoms(Relational, sp.Heaviside, sp.Mod, sp.floor))
        self.all_analytic = True
        self.m, self.k = self.value(setting.mass), self.value(setting.stiffness)
        self.omega = mp.sqrt(self.k / self.m)
        self.c = 2 * self.value(setting.zeta) * self.m * self.omega
        self.period = None if setting.period is None else self.value(setting.period)
        shifts = [n * self.period for n in range(PERIODS)] if self.period else [0]
        self.blows, self.pieces = [], []
        for action, part in setting.parts:
            for shift in shifts:
                start, end, *_ = *(self.value(x) + shift for x in part.corners), mp.inf
                if isinstance(part, Impulse):
                    self.blows.append((action, start, self.value(part.magnitude)))
                elif isinstance(part, Piece):
                    self.pieces.append((action, start, end, term_sum(part.terms, t)))

    def value(self, expr: sp.Expr, time: Any = None) -> Any:
        if expr in self._constants:
            return self._constants[expr]
        if expr.is_Symbol:
            if expr == t:
                return time
            value = self.value(self.setting.definitions[expr])
        elif expr.func in OPERATIONS:
            value = OPERATIONS[expr.func](*(self.value(x, time) for x in expr.args))
            if not all(x in self._constants for x in expr.args):
                return value
        else:
            at = self.values | {t: sp.Float(time or 0, mp.dps)}
            number = self.setting.spelled_out(expr).subs(at) if expr.args else expr
            number = number.evalf(mp.dps)
            value = (
                mp.convert(number) if number.is_finite and not number.has(sp.Function) else mp.nan
            )
            if expr.has(t):
                self.all_analytic = False
                return value
        self._constants[expr] = value
        return value

    def motion(self, terms: Iterable[sp.Expr], time: Any) -> list[Any]:
        """The sum of the terms, and its first two derivatives."""
        terms, step = list(terms), STEP / self.omega
        early, now, late = (
            mp.fsum(self.value(x, time + lag) for x in terms) for lag in (-step, 0, step)
        )
        return [now, (late - early) / (2 * step), (late - 2 * now + early) / step**2]

    def load(self, action: Action, middle: Any, time: Any) -> list[Any]:
        """The motion at `time` of the pieces that act at `middle`."""
        acting = (
            self.motion([formula], time - start)
            for acts, start, end, formula in self.pieces
            if acts == action and start < middle < end
        )
        return [mp.fsum(column) for column in zip([0, 0, 0], *acting, strict=True)]

    def accepts(self, formula: sp.Expr) -> bool:
        """A free vibration is checked where it starts and then carried over, as it is analytic.

        That keeps the work in proportion to the phases. A few are checked whole, for the scale.
        """
        m, c, k, omega = self.m, self.c, self.k, self.omega
        spans = list(pairwise(self.corners(formula)))
        mismatches, residuals, motion, forces = [], [], [], []
        carried: set[sp.Expr] = set()
        earlier: Counter[sp.Expr] = Counter()
        support_before = [0, 0]
        for index, (start, end) in enumerate(spans):
            middle = (start + end) / 2
            terms = Counter(self.terms(formula, middle))
            is_whole = index in (0, 1, 2, len(spans) // 2, len(spans) - 1) or not self.all_analytic
            checked = [x for x in terms.elements() if is_whole or x not in carried]
            free = set(checked)
            for span in {end - start, min(end - start, 1 / omega)}:
                for time in (start + span * fraction for fraction in FRACTIONS):
                    each = [self.motion([term], time) for term in checked]
                    free -= {
                        term
                        for term, (u, v, a) in zip(checked, each, strict=True)
                        if abs(m * a + c * v + k * u)
                        > 1e-14 * (abs(m * a) + abs(c * v) + abs(k * u))
                    }
                    u, v, a = (mp.fsum(x) for x in zip([0, 0, 0], *each, strict=True))
                    a += self.load("support displacement", middle, time)[2]
                    shaking = self.load("support acceleration", middle, time)[0]
                    force = self.load("force", middle, time)[0] - m * shaking
                    residuals.append(m * a + c * v + k * u - force)
                    forces += [force, m * a, c * v, k * u] if is_whole else [force]
                    motion += [u, v / omega] if is_whole else []
            carried |= free

            new, old = (
                self.motion(x.elements(), start) for x in (terms - earlier, earlier - terms)
            )
            old = old if index else [self.value(self.setting.u0), self.value(self.setting.v0)]
            # In absolute terms y = u + u_g, so that a jump of the support needs no rule of its own.
            support = self.load("support displacement", middle, start)
            jump, kink = (support[n] - support_before[n] for n in (0, 1))
            kick = c / m * jump + sum(
                size / m if action == "force" else -size
                for action, time, size in self.blows
                if abs(time - start) <= SAME_TIME * start
            )
            mismatches += [new[0] - old[0] + jump, (new[1] - old[1] + kink - kick) / omega]
            earlier, support_before = terms, self.load("support displacement", middle, end)
        return _negligible(residuals, forces) and _negligible(mismatches, motion)

    def corners(self, formula: sp.Expr) -> list[Any]:
        """0, every time at which the load or the formula changes, and where the check ends."""
        times = [x[1] for x in self.blows] + [x for piece in self.pieces for x in piece[1:3]]
        times += [n * self.period for n in range(PERIODS)] if self.period else []
        for switch in formula.atoms(Relational, sp.Heaviside):
            if not switch.has(sp.Mod, sp.floor):
                first, second = (self._argument(switch, mp.mpf(time)) for time in (0, 1))
                times += [first / (first - second)] if first != second else []
        corners = [mp.zero]
        for time in sorted(times):
            if corners[-1] * (1 + SAME_TIME) < time < mp.inf:
                corners.append(time)
        if self.period and corners[-1] * (1 + SAME_TIME) < PERIODS * self.period:
            corners.append(PERIODS * self.period)
        return corners if self.period else [*corners, corners[-1] + 9 / self.omega]

    def terms(self, expr: sp.Expr, time: Any) -> list[sp.Expr]:
        """The summands of the smooth formula that holds around `time`."""
        if expr.is_Add:
            return [term for summand in expr.args for term in self.terms(summand, time)]
        if expr.is_Piecewise:
            holding = (case for case, holds in expr.args if self._resolved(holds, time))
            return self.terms(next(holding, sp.nan), time)
        return [self._resolved(expr, time)]

    def _resolved(self, expr: sp.Basic, time: Any) -> Any:
        states = {switch: self._state(switch, time) for switch in self._switches(expr)}
        return expr.xreplace(states) if states else expr

    def _state(self, switch: Any, time: Any) -> sp.Basic:
        argument = self._argument(switch, time)
        if isinstance(switch, sp.Mod):
            whole = int(mp.floor(argument / self.value(switch.args[1])))
            return switch.args[0] - whole * switch.args[1]
        if isinstance(switch, sp.floor):
            return sp.Integer(int(mp.floor(argument)))
        return _by_sign(switch.func, int(mp.sign(argument)))

    def _argument(self, switch: Any, time: Any) -> Any:
        right = self.value(switch.rhs, time) if switch.is_Relational else 0
        return self.value(switch.args[0], time) - right


@cache
def _by_sign(switch: Any, sign: int) -> sp.Basic:
    return switch(sign) if switch is sp.Heaviside else switch(sign, 0)


def _negligible(errors: list[Any], sizes: list[Any]) -> bool:
    if not all(map(mp.isfinite, errors + sizes)):
        return False
    return bool(max(map(abs, errors)) <= TOLERANCE * max(map(abs, sizes)) + NOISE)
