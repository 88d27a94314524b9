import re

import pytest
import sympy as sp

import sdofkit as sk
from sdofkit.symbolic.typeset import LINE_WIDTH, latex, width
from sdofkit.symbols import c, k, m, omega, omega_D, omega_n, p, p_0, r, t, tau, u, u_0, v_0, zeta

C, D, L, n, phi, s, x = sp.symbols("C D L n phi s x", positive=True)


@pytest.mark.parametrize(
    ("formula", "typeset"),
    [
        (k * u(t) + m * u(t).diff(t, 2), r"m \ddot{u}(t) + k u(t)"),
        (sp.sqrt(k / m), r"\sqrt{\frac{k}{m}}"),
        (1 / sp.sqrt(k * m), r"\frac{1}{\sqrt{k m}}"),
        (sp.exp(-zeta * omega_n * t), r"e^{- \zeta \omega_{n} t}"),
        (m - 2 * k * (1 - zeta), r"m - 2 k \left(1 - \zeta\right)"),
        (-(1 - zeta) / k, r"\frac{\zeta - 1}{k}"),
        (sp.Mul(-1, 1 - zeta, evaluate=False), r"- \left(1 - \zeta\right)"),
        (0.123456789 * t - 1e-9, r"0.12346 t - 1 \times 10^{-9}"),
    ],
)
def test_formulas_are_set_as_in_a_textbook(formula, typeset):
    assert latex(formula) == typeset


def test_a_long_formula_is_broken_to_fit_the_page():
    long = p_0 / k * sum(sp.cos(n * omega * t) * zeta**n for n in range(1, 20))
    lines = sk.show((u(t), long))._repr_latex_().split(r"\\")
    assert len(lines) > 2
    assert all(width(line.split("aligned}")[-1]) <= LINE_WIDTH + 5 for line in lines)


def test_cases_within_a_sum_stand_in_brackets():
    assert r"\end{cases}\right)" in latex(sp.Piecewise((t, t < 1), (0, True)) + sp.DiracDelta(t))


def test_a_long_number_is_typeset_by_its_value_and_a_hidden_zero_not_at_all():
    long = sp.Add(*(1 / (1 + sp.sqrt(n)) for n in (2, 3, 5, 6, 7, 10)))
    zero = long - sp.radsimp(long)
    assert zero != 0
    assert latex(long * sp.sin(t) + zero * sp.cos(t)) == latex(sp.N(long) * sp.sin(t))


@pytest.mark.parametrize(
    ("formula", "reading"),
    [
        (1 - r**2 + 2 * sp.I * zeta * r, "1 - r^2 + 2 i zeta r"),
        ((1 - r**2) ** 2 + (2 * zeta * r) ** 2, "(1 - r^2)^2 + 4 zeta^2 r^2"),
        (1 + sp.UnevaluatedExpr(2 * zeta * r) ** 2, "1 + (2 zeta r)^2"),
        (1 - r**2 + 4 * zeta**2 * r**2, "1 - r^2 + 4 zeta^2 r^2"),
        (r**2 + 2 * zeta**2 - 1, "r^2 + 2 zeta^2 - 1"),
        (m * s**2 + c * s + k, "m s^2 + c s + k"),
        (k - m * omega**2 + sp.I * c * omega, "k - m omega^2 + i c omega"),
        (p(t) - c * u(t).diff(t) - k * u(t), "p(t) - c dot u(t) - k u(t)"),
        (v_0 + zeta * omega_n * u_0, "v_0 + zeta omega_n u_0"),
        (u_0 * sp.cos(t) + v_0 * sp.sin(t), "u_0 cos(t) + v_0 sin(t)"),
        (C * sp.sin(t) + D * sp.cos(t), "C sin(t) + D cos(t)"),
        (sp.sin(t) + sp.sin(3 * t) + sp.sin(11 * t), "sin(t) + sin(3 t) + sin(11 t)"),
        (sp.sin(omega * t + phi), "sin(omega t + phi)"),
        (-zeta * omega_n + sp.I * omega_D, "- zeta omega_n + i omega_D"),
        (-c + sp.sqrt(c**2 - 4 * k * m), "- c + sqrt c^2 - 4 k m"),
        (sp.atan(r) - sp.log(r), "arctan(r) - ln(r)"),
        (u(t).diff(t).subs(t, 0), "dot u(0)"),
        (sp.Integral(u(x).diff(x, 2) ** 2, (x, 0, L)), "int_0^L u''(x)^2 dx"),
        (sp.Integral(p(tau) * sp.exp(tau), (tau, 0, t)) / m, "frac 1 m int_0^t p(tau) e^tau dtau"),
        (sp.Sum(1 / n**2, (n, 1, sp.oo)) * 4 + 1, "1 + 4 sum_n=1^infty frac 1 n^2"),
        (sp.Limit(sp.sin(r * t) / r, r, 0), "lim_r to 0 frac sin(r t) r"),
        (sp.Symbol("mbar") * L, "bar m L"),
        (sp.Symbol("E") * sp.Symbol("A"), "E A"),
        (r >= 1, "r ge 1"),
        (("R", 1 / r, r"\approx", 1.25), "R = frac 1 r approx 1.25"),
    ],
)
def test_terms_come_in_the_order_of_the_books(formula, reading):
    bare = re.sub(r"\\left|\\right|[\\{}, ]", "", repr(sk.show(formula)))
    assert bare == reading.replace(" ", "")


def test_a_chain_too_long_for_a_line_takes_a_line_for_each_step():
    long = sum(sp.sin(j * omega * t) / j for j in range(1, 6))
    assert sk.show((u(t), long, 2 * long))._repr_latex_().count("&=") == 2
    assert "u(t) &= r = 2" in sk.show((u(t), r, 2))._repr_latex_()


@pytest.mark.parametrize("row", ["u = 1", (), (r, "<"), (r, None)])
def test_a_row_that_is_no_formula_is_refused(row):
    with pytest.raises(ValueError, match="show takes"):
        sk.show(row)
