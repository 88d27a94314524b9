"""From the first period of a periodic load to every later one.

The response is a steady part, which repeats, and a free vibration. Whatever the first period
fails to bring back to its start must be that free vibration's doing, which fixes its constants.
"""

import sympy as sp

from sdofkit.model.expressions import term_sum
from sdofkit.symbolic.coefficients import settled, tidy
from sdofkit.symbolic.named_problem import Setting
from sdofkit.symbolic.solver import free_vibration, state
from sdofkit.symbolic.steps import Line, Step
from sdofkit.symbolic.typeset import equation, latex
from sdofkit.symbols import t

WHOLE_CYCLES = 1e-26
"""If 1 - cos(omega_n * period) is smaller, only a float's rounding keeps it from 0."""


class LaterPeriods:
    """`final` is the state with which the second period starts."""

    def __init__(self, setting: Setting, final: sp.Matrix) -> None:
        self.setting, period = setting, setting.period
        start = sp.Matrix([setting.u0, setting.v0])
        names = [setting.fresh(name, real=True) for name in ("u_T", "v_T", "A_0", "B_0")]
        arrival = tuple(equation(x, tidy(value)) for x, value in zip(names, final, strict=False))
        final = sp.Matrix([settled(setting, *row.args) for row in arrival])
        terms = free_vibration(setting, *names[2:])
        free, first, last = term_sum(terms, t), state(terms, sp.S.Zero), state(terms, period)

        turn = 1 - sp.cos(setting.omega_n * period)
        self.resonates = setting.regime == "undamped" and all(
            setting.value(turn, trial) < WHOLE_CYCLES for trial in setting.trials
        )
        left, right = (first, final - start) if self.resonates else (first - last, start - final)
        matrix = left.jacobian(names[2:])
        determinant = sp.expand(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0])
        angle = setting.roots[0][1] * period
        determinant = sp.expand(determinant.subs(sp.sin(angle) ** 2, 1 - sp.cos(angle) ** 2))
        solved = {
            name: tidy(value) / sp.factor_terms(determinant)
            for name, value in zip(names[2:], matrix.adjugate() * right, strict=True)
        }
        constants = {name: settled(setting, name, value) for name, value in solved.items()}
        self.free = free.xreplace(constants)
        self.start = None if self.resonates else tuple(start - first.xreplace(constants))

        lines: list[Line] = [
            "The second period starts with the displacement and the velocity",
            arrival,
            self._reason(turn),
            (equation("u_f(t)", free),),
            "Its displacement and velocity make up the difference between the two starts:",
            tuple(map(equation, left, right)),
            "Hence",
            tuple(equation(*item) for item in solved.items()),
        ]
        if self.start:
            lines += [
                "Without it the motion repeats from the first period on. That takes the start",
                tuple(map(equation, ("u_s(0)", r"\dot u_s(0)"), self.start)),
            ]
        title = "Later periods" if self.resonates else "Steady start"
        self.step = Step(title, tuple(lines), setting.decimals)

    def _reason(self, turn: sp.Expr) -> str:
        if self.resonates:
            return (
                "The period is a whole number of natural periods and nothing damps the motion, so "
                "there is no one steady state. Each period adds the same free vibration"
            )
        is_assumed = self.setting.regime == "undamped" and not turn.is_number
        assumed = rf"Assume ${latex(turn)} \ne 0$: no resonance. " if is_assumed else ""
        return f"{assumed}The motion is a steady part, which repeats, and the free vibration"

    def result(self) -> list[Line]:
        period = latex(self.setting.period, self.setting.decimals)
        rule = r"n u_f(\tau)" if self.resonates else r"u_f(t) - u_f(\tau)"
        return [
            rf"At a time $\tau$ after $n$ whole periods of ${period}$, $u(t) = u(\tau) + {rule}$, "
            "with",
            (equation("u_f(t)", self.free),),
        ]

    def extended(self, first_period: sp.Expr) -> sp.Expr:
        """The displacement at any time, in the problem's own symbols."""
        period, free = map(self.setting.spelled_out, (self.setting.period, self.free))
        within = {t: sp.Mod(t, period, evaluate=False)}
        if self.resonates:
            return first_period.xreplace(within) + (t - within[t]) / period * free
        return (first_period - free).xreplace(within) + free
