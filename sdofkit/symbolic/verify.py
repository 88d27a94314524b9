"""A formula put back into the equation of motion, the initial conditions and every joint.

It is differentiated symbolically. Whether a residual vanishes is then decided with 80 digits at
several values of every symbol, which is quick and, unlike `simplify`, always gives an answer.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from sdofkit.model.exact import exact
from sdofkit.model.expressions import term_sum
from sdofkit.model.pieces import Action, Impulse, Piece
from sdofkit.symbolic.named_problem import PRECISION, Setting
from sdofkit.symbols import t

TOLERANCE = 1e-11
"""Relative. It leaves room for data given as floats, and for nothing else."""
NOISE = sp.Float(10, PRECISION) ** (25 - PRECISION)
FRACTIONS = (0.137, 0.519, 0.883)


def satisfies(setting: Setting, formula: sp.Expr) -> bool:
    formula = _in_known_symbols(setting, formula)
    return all(_Trial(setting, values).accepts(formula) for values in setting.trials)


def _in_known_symbols(setting: Setting, formula: sp.Expr) -> sp.Expr:
    """Symbols are matched by name, so it does not matter what assumptions they were made with."""
    try:
        formula = exact(formula)
    except (sp.SympifyError, AttributeError):
        formula = None
    if not isinstance(formula, sp.Expr) or formula.atoms(AppliedUndef):
        raise ValueError(
            "verify takes a SymPy expression for u(t), in t and the problem's symbols."
        )
    known = setting.textbook | {s.name: s for s in (*setting.definitions, *setting.symbols, t)}
    strangers = sorted({s.name for s in formula.free_symbols} - known.keys())
    if strangers:
        raise ValueError(
            f"The formula holds {', '.join(strangers)}, which the problem does not. It may use "
            f"{', '.join(sorted(known))}."
        )
    return formula.xreplace({s: known[s.name] for s in formula.free_symbols})


@dataclass(frozen=True)
class _Trial:
    setting: Setting
    values: dict[sp.Symbol, sp.Expr]

    def number(self, expr: sp.Expr) -> sp.Expr:
        return self.setting.value(expr, self.values)

    def accepts(self, formula: sp.Expr) -> bool:
        setting = self.setting
        m, k = self.number(setting.mass), self.number(setting.stiffness)
        c, omega = 2 * self.number(setting.zeta) * sp.sqrt(m * k), sp.sqrt(k / m)
        formula = setting.spelled_out(formula).xreplace(self.values)
        corners = self.corners(formula)
        # In absolute terms y = u + u_g, so that a jump of the support needs no rule of its own.
        before = [self.number(setting.u0), self.number(setting.v0), sp.S.Zero]
        mismatches, residuals, motion, forces = [], [], [], []
        for start, end in pairwise([*corners, corners[-1] + 9 / omega]):
            middle = (start + end) / 2
            support = self.load("support displacement", middle)
            force = self.load("force", middle) - m * self.load("support acceleration", middle)
            u = _branch(formula, middle)
            v, y = u.diff(t), u + support
            speed = v + support.diff(t)
            balance = [m * speed.diff(t), c * v, k * u, -force]
            for span in {end - start, min(end - start, 1 / omega)}:
                for fraction in FRACTIONS:
                    terms = _at(balance, start + span * fraction)
                    residuals.append(sum(terms))
                    forces += terms
                    motion += _at([u, v / omega], start + span * fraction)
            after = _at([y, speed, support], start)
            kick = self.impulse("force", start) / m - self.impulse("support acceleration", start)
            kick += c / m * (after[2] - before[2])
            mismatches += [after[0] - before[0], (after[1] - before[1] - kick) / omega]
            before = _at([y, speed, support], end)
        return _negligible(residuals, forces) and _negligible(mismatches, motion)

    def corners(self, formula: sp.Expr) -> list[sp.Expr]:
        """Every time at which the load or the formula changes."""
        times = [self.number(corner) for _, part in self.setting.parts for corner in part.corners]
        for switch in formula.atoms(Relational, sp.Heaviside):
            argument = switch.args[0] - (switch.args[1] if switch.is_Relational else 0)
            times.append((-argument.subs(t, 0) / argument.diff(t)).evalf(PRECISION))
        corners = [sp.S.Zero]
        for time in sorted(time for time in times if time.is_positive):
            if time > corners[-1] * (1 + NOISE):
                corners.append(time)
        return corners

    def load(self, action: Action, time: sp.Expr) -> sp.Expr:
        total = sp.Add(
            *(
                term_sum(part.terms, t - part.start)
                for acts, part in self.setting.parts
                if acts == action and isinstance(part, Piece) and self.number(part.start) < time
                if part.end is None or time < self.number(part.end)
            )
        )
        return self.setting.spelled_out(total).xreplace(self.values)

    def impulse(self, action: Action, time: sp.Expr) -> sp.Expr:
        return sum(
            self.number(part.magnitude)
            for acts, part in self.setting.parts
            if acts == action and isinstance(part, Impulse)
            if abs(self.number(part.start) - time) <= NOISE * time
        )


def _branch(formula: sp.Expr, time: sp.Expr) -> sp.Expr:
    """The smooth formula that holds around `time`, with its numbers worked out once."""
    switches = formula.atoms(Relational, sp.Heaviside)
    return _decimal(formula.xreplace({switch: switch.subs(t, time) for switch in switches}))


@lru_cache(maxsize=4096)
def _decimal(expr: sp.Expr) -> sp.Expr:
    if expr.is_Atom and not expr.is_NumberSymbol:
        return expr
    return expr.evalf(PRECISION) if expr.is_number else expr.func(*map(_decimal, expr.args))


def _at(formulas: list[sp.Expr], time: sp.Expr) -> list[sp.Expr]:
    instant = {t: sp.Float(time, PRECISION)}
    return [sp.S(formula.xreplace(instant)).evalf(PRECISION) for formula in formulas]


def _negligible(errors: list[sp.Expr], sizes: list[sp.Expr]) -> bool:
    if not all(value.is_finite for value in errors + sizes):
        return False
    return bool(max(map(abs, errors)) <= TOLERANCE * max(map(abs, sizes)) + NOISE)
