"""The steps of a derivation, and the two that every derivation opens with."""

from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import sympy as sp

from sdofkit.model.expressions import to_expression
from sdofkit.model.pieces import Piece
from sdofkit.symbolic.named_problem import Setting
from sdofkit.symbolic.typeset import display_math, equation, latex
from sdofkit.symbols import p, t, u, u_g

ROOTS = {
    "undamped": "Without damping the roots are imaginary, and free vibration never dies.",
    "underdamped": "Below critical damping the roots are complex: a decaying oscillation.",
    "critical": "At critical damping the two roots coincide, and the second solution is $t$ times "
    "the first.",
    "overdamped": "Above critical damping both roots are real and negative: no oscillation.",
}
ASSUMED = {
    "undamped": r"\zeta = 0",
    "underdamped": r"0 \le \zeta < 1",
    "critical": r"\zeta = 1",
    "overdamped": r"\zeta > 1",
}


Line: TypeAlias = str | tuple[sp.Eq, ...]


@dataclass(frozen=True)
class Step:
    """One step of a derivation. A notebook shows it typeset.

    Attributes
    ----------
    title
        Its heading.
    lines
        Sentences (strings) and groups of equations (tuples), in reading order.
    decimals
        Whether numbers are shown as decimals.

    Examples
    --------
    >>> from sdofkit import Oscillator, derive
    >>> derive(Oscillator(1, 4), u0=1).steps[1]
    <Step: Characteristic roots>
    """

    title: str
    lines: tuple[Line, ...]
    decimals: bool = False

    @property
    def equations(self) -> tuple[sp.Eq, ...]:
        """The step's equations, without its sentences.

        Examples
        --------
        >>> Step("Start", ("At rest,", (sp.Eq(u(0), 0),))).equations
        (Eq(u(0), 0),)
        """
        return tuple(row for line in self.lines if not isinstance(line, str) for row in line)

    def to_latex(self) -> str:
        r"""The step as text to paste into a LaTeX document that loads amsmath.

        Returns
        -------
        str

        Examples
        --------
        >>> print(Step("Start", ("At rest,", (sp.Eq(t, 0),))).to_latex())
        \textbf{Start.} At rest,
        \[t = 0\]
        """
        return rf"\textbf{{{self.title}.}} " + "\n".join(self._blocks(r"\[", r"\]"))

    def _latex(self, printer: Any) -> str:
        return self.to_latex()

    def _repr_markdown_(self) -> str:
        return f"**{self.title}.** " + "\n\n".join(self._blocks("$$", "$$"))

    def _blocks(self, opening: str, closing: str) -> list[str]:
        return [
            x if isinstance(x, str) else opening + display_math(x, self.decimals, True) + closing
            for x in self.lines
            if x
        ]

    def __repr__(self) -> str:
        return f"<Step: {self.title}>"


def equation_step(setting: Setting) -> Step:
    m, k, omega_n, zeta = setting.mass, setting.stiffness, setting.omega_n, setting.zeta
    actions = dict.fromkeys(action for action, _ in setting.parts)
    moves = any(action != "force" for action in actions)
    force = p(t) if "force" in actions else sp.S.Zero
    shaking = u_g(t).diff(t, 2) if moves else sp.S.Zero
    names = {"force": p(t), "support acceleration": shaking, "support displacement": u_g(t)}
    parts = [
        (action, replace(x, end=None) if isinstance(x, Piece) and x.end == setting.period else x)
        for action, x in setting.parts
    ]
    given = tuple(
        equation(names[action], to_expression([x for a, x in parts if a == action]))
        for action in actions
    )
    text = "Inertia, damping and spring force balance the load." if actions else "No load acts."
    if moves:
        text = (
            "The spring and the dashpot feel the motion $u$ relative to the support, whose "
            "acceleration acts on the mass like a force."
        )
    if len(actions.keys() - {"force"}) == 2:
        text += " The two motions given for the support add up."
    if setting.period is not None:
        period = latex(setting.period, setting.decimals)
        text += rf" The load is given for $0 \le t < {period}$, and then repeats."
    if setting.has_units:
        text += " All numbers are in kg, m, s and N."
    if setting.borrowed:
        borrowed = ", ".join(f"${latex(symbol)}$" for symbol in setting.borrowed)
        text += f" {borrowed} in the data is taken to be this system's."

    def left(inertia: sp.Expr, damping: sp.Expr, stiffness: sp.Expr) -> sp.Expr:
        return inertia * u(t).diff(t, 2) + damping * u(t).diff(t) + stiffness * u(t)

    damping = setting.spelled_out(zeta) * setting.critical_damping
    if damping.has(sp.Pow) and zeta.is_Symbol:
        given = (equation(setting.fresh("c"), damping), *given)
        damping = given[0].lhs
    properties = [("omega_n", omega_n), *([("zeta", zeta)] if zeta != 0 else [])]
    return Step(
        "Equation of motion",
        (
            text,
            (equation(left(m, damping, k), force - m * shaking), *given),
            "Divide by the mass.",
            (
                equation(left(1, 2 * zeta * omega_n, omega_n**2), omega_n**2 * force / k - shaking),
                *(row for name, value in properties for row in _stated(setting, name, value)),
            ),
        ),
        setting.decimals,
    )


def roots_step(setting: Setting) -> Step:
    s, omega_n = setting.fresh("s"), setting.omega_n
    text = ROOTS[setting.regime]
    if not setting.given_ratio.is_number:
        assumed = ASSUMED[setting.regime]
        text = f"The damping is a symbol; assume ${assumed}$ ({setting.regime}). {text}"
    values = [rate + sp.I * omega for rate, omega in setting.roots]
    if setting.regime == "overdamped":
        values = [setting.definitions.get(value, value) for value in values]
    roots = [equation(setting.fresh(f"s_{index}"), value) for index, value in enumerate(values, 1)]
    if setting.regime == "underdamped":
        roots += _stated(setting, "omega_D", setting.roots[0][1])
    return Step(
        "Characteristic roots",
        (
            f"Free vibration of the form $e^{{{latex(s)} t}}$ needs",
            (equation(s**2 + 2 * setting.zeta * omega_n * s + omega_n**2, 0),),
            text,
            tuple(roots),
        ),
        setting.decimals,
    )


def _stated(setting: Setting, name: str, value: sp.Expr) -> list[sp.Eq]:
    if value in setting.definitions:
        return [equation(value, setting.definitions[value])]
    return [] if str(value) == name else [equation(setting.fresh(name), value)]
