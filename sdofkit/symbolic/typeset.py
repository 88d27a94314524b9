"""Formulas as a textbook sets them: dots for time derivatives, constants first, lines that fit."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.conventions import split_super_sub
from sympy.printing.latex import LatexPrinter

LINE_WIDTH = 78
"""In characters of typeset mathematics: about the text column of JupyterLab on a laptop."""
DIGITS = 5
WORKING_DIGITS = 60
LONG_NUMBER = 40
"""In nodes of its expression tree: far past any number that is printed in exact form."""
SYMBOL_ORDER = {"m": -1, "c": -1, "k": -1, "zeta": 1, "omega": 2, "t": 3, "s": 4}


class LocalTime(sp.Symbol):
    """The time since a phase began. Its name is its LaTeX, such as `t - t_{d}`."""


def _is_time(expr: sp.Basic) -> bool:
    return isinstance(expr, LocalTime) or (expr.is_Symbol and expr.name in ("t", "tau"))


def _varies(expr: sp.Basic) -> bool:
    return any(map(_is_time, expr.free_symbols))


def _factor_rank(factor: sp.Expr) -> tuple[int, int]:
    base = factor.base if factor.is_Pow else factor
    if factor.is_number:
        return 0, not factor.is_Number
    if base.is_Symbol and not _is_time(base):
        return 1, SYMBOL_ORDER.get(base.name.split("_")[0], 0)
    kinds = (sp.Symbol, sp.exp, AppliedUndef | sp.Derivative, sp.Add)
    rank = next((index for index, kind in enumerate(kinds) if isinstance(base, kind)), len(kinds))
    return 2 + _varies(factor), rank


def _term_rank(term: sp.Expr) -> tuple[Any, ...]:
    """Highest derivative first; then constants, polynomials, waves and decaying waves."""
    unknowns = term.atoms(AppliedUndef)
    order = max((d.derivative_count for d in term.atoms(sp.Derivative)), default=0)
    order += sum(power for base, power in term.as_powers_dict().items() if str(base) == "s")
    waves = [f for f in term.atoms(sp.Function) - unknowns if _varies(f)]
    decays = any(isinstance(f, sp.exp) for f in waves)
    delayed = bool(waves and term.atoms(LocalTime))
    sine = bool(waves) and not any(isinstance(f, sp.cos | sp.cosh) for f in waves)
    return not unknowns, -order, term.has(sp.I), bool(waves), decays, delayed, sine, _varies(term)


def _negated(term: sp.Expr) -> sp.Expr:
    """`-term`, without SymPy's habit of multiplying the sign into a bracket."""
    coefficient, rest = term.as_coeff_mul()
    factors = rest if coefficient == -1 else (-coefficient, *rest)
    return sp.Mul(*factors, evaluate=False)


def _shortened(expr: Any) -> Any:
    """`expr` with its long numbers worked out. SymPy would redo that at each look at a sign."""
    if isinstance(expr, sp.Eq):
        return equation(*map(_shortened, expr.args))
    long = {}
    nodes = sp.preorder_traversal(expr)
    for node in nodes:
        if isinstance(node, sp.Add | sp.Mul | sp.Pow) and node.is_number and not node.has(sp.I):
            nodes.skip()
            if sum(1 for _ in sp.preorder_traversal(node)) > LONG_NUMBER:
                long[node] = _worked_out(node)
    return expr.xreplace(long) if long else expr


@lru_cache(maxsize=4096)
def _worked_out(number: sp.Expr) -> sp.Expr:
    """From the leaves up, so that shared parts are done once. A sum that cancels is exactly 0."""
    if not isinstance(number, sp.Add | sp.Mul | sp.Pow):
        return number.evalf(WORKING_DIGITS)
    parts = [_worked_out(part) for part in number.args]
    value = number.func(*parts).evalf(WORKING_DIGITS)
    noise = 10.0 ** (10 - WORKING_DIGITS) * max(map(abs, parts))
    return sp.S.Zero if number.is_Add and abs(value) < noise else value


class _Root(sp.Function):
    """Keeps sqrt(k/m) under one sign; SymPy would split it."""

    def _latex(self, printer: LatexPrinter) -> str:
        return rf"\sqrt{{{printer._print(self.args[0])}}}"


class _Printer(LatexPrinter):
    def __init__(self, decimals: bool) -> None:
        super().__init__({"min": -4, "max": 7})
        self.decimals = decimals
        self._printed: dict[sp.Expr, str] = {}

    def _print(self, expr: Any, **options: Any) -> str:
        if options or not isinstance(expr, sp.Add | sp.Mul):
            return super()._print(self._rounded(expr), **options)
        # Signs and line breaks are found by printing, so each term is asked for many times.
        if expr not in self._printed:
            self._printed[expr] = super()._print(self._rounded(expr))
        return self._printed[expr]

    def _rounded(self, expr: Any) -> Any:
        """A number as a decimal, if decimals are wanted or its exact form is unreadable."""
        if not isinstance(expr, sp.Expr) or not expr.is_number or not expr.is_finite:
            return expr
        if expr.is_Integer and abs(expr) < 10**7:
            return expr
        long = any(max(abs(q.p), q.q) > 999 for q in expr.atoms(sp.Rational))
        if self.decimals or long or expr.has(sp.Float) or sp.count_ops(expr) > 6:
            return expr if expr.has(sp.I) else sp.Float(f"{float(expr):.{DIGITS - 1}e}", DIGITS + 3)
        return expr

    def _print_Float(self, expr: sp.Float) -> str:
        text = f"{float(expr):.{DIGITS}g}"
        mantissa, _, exponent = text.partition("e")
        if 0 < int(exponent or 0) < 7:
            return f"{float(text):.0f}"
        return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else text

    def _print_LocalTime(self, expr: LocalTime) -> str:
        return rf"\left({expr.name}\right)"

    def _print_AppliedUndef(self, expr: AppliedUndef, exp: str | None = None) -> str:
        if not all(map(_is_time, expr.args)):
            return self._print_Function(expr, exp)
        text = self._deal_with_super_sub(expr.name) + f"({self._print(expr.args[0])})"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _print_atan2(self, expr: sp.atan2, exp: str | None = None) -> str:
        text = rf"\operatorname{{atan2}}\left({', '.join(map(self._print, expr.args))}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _print_Derivative(self, expr: sp.Derivative) -> str:
        dotted = isinstance(expr.expr, AppliedUndef) and expr.derivative_count <= 2
        if not dotted or not all(map(_is_time, expr.variables)):
            return super()._print_Derivative(expr)
        head, superscripts, subscripts = split_super_sub(expr.expr.name)
        text = rf"\{'d' * expr.derivative_count}ot{{{self._deal_with_super_sub(head)}}}"
        text += f"^{{{' '.join(superscripts)}}}" if superscripts else ""
        text += f"_{{{' '.join(subscripts)}}}" if subscripts else ""
        return f"{text}({self._print(expr.expr.args[0])})"

    def _print_Pow(self, expr: sp.Pow) -> str:
        if expr.exp.is_negative and expr.exp.is_Rational:
            return self._print_Mul(expr)
        if expr.exp == sp.S.Half:
            return rf"\sqrt{{{self._print(expr.base)}}}"
        if isinstance(expr.base, sp.Derivative):
            return f"{self._print(expr.base)}^{{{self._print(expr.exp)}}}"
        return super()._print_Pow(expr)

    def _print_Mul(self, expr: sp.Expr) -> str:
        factors = list(sp.Mul.make_args(expr))
        roots = [f for f in factors if f.is_Pow and f.base.is_Symbol and abs(f.exp) == sp.S.Half]
        if len(roots) > 1:
            power = 1 if any(root.exp > 0 for root in roots) else -1
            inside = sp.Mul(*(root ** (2 * power) for root in roots))
            factors = [f for f in factors if f not in roots] + [_Root(inside) ** power]
        number = self._rounded(sp.Mul(*(f for f in factors if f.is_number and f != sp.I)))
        sign = "- " if number.could_extract_minus_sign() and not number.is_Add else ""
        above, below = (
            [f for f in sp.Mul.make_args(part) if f != 1]
            for part in sp.fraction(-number if sign else number)
        )
        after: list[sp.Expr] = []
        for factor in factors:
            if factor.is_Pow and factor.exp.is_negative and not factor.is_number:
                below.append(1 / factor)
            elif not factor.is_number or factor == sp.I:
                outside = _varies(factor) and _factor_rank(factor)[1] > 0
                (after if outside else above).append(factor)
        if not below:
            return sign + self._product(above + after, alone=not sign)
        fraction = rf"\frac{{{self._product(above) or 1}}}{{{self._product(below)}}}"
        return f"{sign}{fraction} {self._product(after, alone=False)}".strip()

    def _product(self, factors: list[sp.Expr], alone: bool = True) -> str:
        bare = alone and len(factors) == 1
        texts = [
            rf"\left({self._print(f)}\right)" if f.is_Add and not bare else self._print(f)
            for f in sorted(factors, key=lambda f: (_factor_rank(f), sp.default_sort_key(f)))
        ]
        return re.sub(r"(?<=\d) (?=\d)", r" \\cdot ", " ".join(texts))

    def signed_terms(self, expr: sp.Add) -> list[tuple[str, sp.Expr]]:
        numbers = sp.Add(*(term for term in expr.args if term.is_number and term.is_real))
        terms = expr.as_ordered_terms()
        if numbers.is_Add and self._rounded(numbers).is_Float:
            terms = [self._rounded(numbers), *(term for term in terms if term not in numbers.args)]
        terms.sort(key=_term_rank)
        signed = [("-", _negated(term)) if self._negative(term) else ("+", term) for term in terms]
        is_polynomial = _term_rank(terms[0])[1] or expr.has(sp.I)
        if len(terms) == 2 and not is_polynomial:
            signed.sort(key=lambda pair: pair[0] == "-")
        return [("", signed[0][1]), *signed[1:]] if signed[0][0] == "+" else signed

    def _negative(self, term: sp.Expr) -> bool:
        return not term.is_Add and self._print(term).startswith("-")

    def _print_Add(self, expr: sp.Add, order: Any = None) -> str:
        return " ".join(
            f"{sign} {self._term(term)}" for sign, term in self.signed_terms(expr)
        ).strip()

    def _term(self, term: sp.Expr) -> str:
        bracketed = term.is_Add or term.is_Piecewise
        return rf"\left({self._print(term)}\right)" if bracketed else self._print(term)

    def chunks(self, expr: Any, room: float) -> list[str]:
        """LaTeX for `expr`, cut where a line may break."""
        text = self._print(expr)
        if width(text) <= room or not isinstance(expr, sp.Add | sp.Mul):
            return [text]
        if expr.is_Add:
            chunks = []
            for sign, term in self.signed_terms(expr):
                first, *rest = [self._term(term)] if term.is_Add else self.chunks(term, room - 2)
                chunks += [f"{sign} {first}".strip(), *rest]
            return chunks
        sums = [factor for factor in expr.args if factor.is_Add]
        if not sums:
            return [text]
        longest = max(sums, key=lambda factor: width(self._print(factor)))
        outside = sp.Mul(*(factor for factor in expr.args if factor != longest))
        prefix = "-" if outside == -1 else self._term(outside)
        chunks = self.chunks(longest, room - width(prefix) - 2)
        chunks[0] = rf"{prefix} \Bigl[{chunks[0]}"
        chunks[-1] += r"\Bigr]"
        return chunks


def latex(expr: Any, decimals: bool = False) -> str:
    return _Printer(decimals)._print(_shortened(_formula(expr)))


def width(text: str) -> float:
    """Roughly how many characters wide a piece of LaTeX is once typeset."""
    if r"\begin{" in text:
        return max(map(width, re.sub(r"\\(begin|end){\w+}", "", text).split(r"\\")))
    text = re.sub(r"\\(left|right|Big[lr]|d?dot|operatorname|text|,)", "", text)
    text = re.sub(r"\\(sinh?|cosh?|tan|log|exp)\b", "nnn", text)
    text = re.sub(r"\\(?!frac)[A-Za-z]+", "n", text).replace(" ", "")
    text = re.sub(r"[-+=]", "nn", text)

    def flattened(match: re.Match[str]) -> str:
        if match[1] is not None:
            return "n" * (max(len(match[1]), len(match[2])) + 1)
        return "n" * round(len(match[4]) * (0.7 if match[3] else 1))

    innermost = re.compile(r"\\frac{([^{}]*)}{([^{}]*)}|(?<!\\frac)([_^]?){([^{}]*)}")
    # A denominator must wait for its numerator, so groups are flattened one at a time.
    while (shorter := innermost.sub(flattened, text, count=1)) != text:
        text = shorter
    return len(text)


def display_math(rows: tuple[Any, ...], decimals: bool = False, compact: bool = False) -> str:
    """The inside of `$$ $$`: aligned rows, or one row if `compact` and they fit."""
    printer, lines, rows = _Printer(decimals), [], tuple(map(_shortened, rows))
    side_by_side = [printer._print(row) for row in rows]
    if compact and sum(width(text) + 5 for text in side_by_side) < LINE_WIDTH:
        return r", \qquad ".join(side_by_side)
    for row in rows:
        is_equation = isinstance(row, sp.Eq)
        left = printer._print(row.lhs) if is_equation else ""
        if width(left) > LINE_WIDTH / 2 and width(printer._print(row)) > LINE_WIDTH:
            first, *rest = printer.chunks(row.rhs, LINE_WIDTH - 6)
            chunks = [*printer.chunks(row.lhs, LINE_WIDTH - 3), f"= {first}", *rest]
            left, is_equation = "", False
        else:
            chunks = printer.chunks(row.rhs if is_equation else row, LINE_WIDTH - width(left) - 3)
        room = LINE_WIDTH - width(left) - 3
        wrapped = [chunks[0]]
        for chunk in chunks[1:]:
            if width(wrapped[-1]) + width(chunk) > room:
                wrapped.append(chunk)
            else:
                wrapped[-1] += " " + chunk
        lines.append(f"{left} &{'= ' if is_equation else ''}" + r" \\ &\quad {} ".join(wrapped))
    return r"\begin{aligned}" + r" \\[4pt] ".join(lines) + r"\end{aligned}"


@dataclass(frozen=True)
class Typeset:
    rows: tuple[Any, ...]
    number: str = ""

    def _repr_latex_(self) -> str:
        tag = rf" \tag{{{self.number}}}" if self.number else ""
        return f"$${display_math(self.rows)}{tag}$$"

    def __repr__(self) -> str:
        return "\n".join(latex(row) for row in self.rows)


def show(*rows: Any, number: str = "") -> Typeset:
    """Typeset equations, with dots for time derivatives and long ones broken to fit the page.

    A row is an expression, an `Eq`, a pair `(left, right)` or a dictionary of such pairs. A left
    side may be a string of LaTeX. Floats are shown to five significant figures. `number`, such as
    "2c.3", stands at the right margin, for the text to cite.
    """
    flat = [item for row in rows for item in (row.items() if isinstance(row, dict) else [row])]
    try:
        shown = tuple(equation(*r) if isinstance(r, tuple) else _formula(r) for r in flat)
    except (sp.SympifyError, TypeError):
        raise ValueError(
            "show takes SymPy expressions, equations, pairs (left, right) or a dictionary of pairs."
        ) from None
    return Typeset(shown, str(number))


def _formula(row: Any) -> sp.Basic:
    return sp.sympify(row, strict=True)


class _Label(sp.Symbol):
    def _latex(self, printer: LatexPrinter) -> str:
        return self.name


def equation(left: Any, right: Any) -> sp.Eq:
    """`left = right`, which SymPy must not reduce to True or False."""
    return sp.Eq(_Label(left) if isinstance(left, str) else left, right, evaluate=False)
