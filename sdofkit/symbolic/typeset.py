"""Formulas as a textbook sets them: dots for time derivatives, constants first, lines that fit."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.conventions import split_super_sub
from sympy.printing.latex import LatexPrinter

from sdofkit.symbolic.rounding import worked_out
from sdofkit.symbolic.textbook_order import (
    OPERATORS,
    LocalTime,
    factor_rank,
    is_number,
    is_time,
    ordered_terms,
    varies,
)

LINE_WIDTH = 78
"""In characters of typeset mathematics: about the text column of JupyterLab on a laptop."""
DIGITS = 5
LONG_NUMBER = 40
"""In nodes of its expression tree: far past any number that is printed in exact form."""
SIGNS = ("=", "<", ">", r"\le", r"\ge", r"\ne", r"\approx", r"\ll", r"\gg", r"\to", r"\equiv")
RELATIONS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">"}


class Chain(NamedTuple):
    """One row of a display: `sides`, with one of `signs` between each and the next."""

    sides: tuple[sp.Basic, ...]
    signs: tuple[str, ...]


def _negated(term: sp.Expr) -> sp.Expr:
    """`-term`, without SymPy's habit of multiplying the sign into a bracket."""
    coefficient, rest = term.as_coeff_mul()
    factors = rest if coefficient == -1 else (-coefficient, *rest)
    return sp.Mul(*factors, evaluate=False)


def _shortened(expr: Any) -> Any:
    """`expr` with its long numbers worked out. SymPy would redo that at each look at a sign."""
    long = {}
    nodes = sp.preorder_traversal(expr)
    for node in nodes:
        if isinstance(node, sp.Add | sp.Mul | sp.Pow) and is_number(node) and not node.has(sp.I):
            nodes.skip()
            if sum(1 for _ in sp.preorder_traversal(node)) > LONG_NUMBER:
                long[node] = worked_out(node)
    return expr.xreplace(long) if long else expr


def _is_sum(expr: sp.Expr) -> bool:
    return (expr.args[0] if isinstance(expr, sp.UnevaluatedExpr) else expr).is_Add


class _Root(sp.Function):
    """Keeps sqrt(k/m) under one sign; SymPy would split it."""

    def _latex(self, printer: LatexPrinter) -> str:
        return rf"\sqrt{{{printer._print(self.args[0])}}}"


class _Printer(LatexPrinter):
    def __init__(self, decimals: bool) -> None:
        super().__init__({"min": -4, "max": 7, "inv_trig_style": "full", "ln_notation": True})
        self.decimals = decimals
        self._in_angle = False
        self._printed: dict[tuple[sp.Expr, bool], str] = {}

    def _print(self, expr: Any, **options: Any) -> str:
        outer = self._in_angle
        self._in_angle |= isinstance(expr, sp.sin | sp.cos | sp.exp | AppliedUndef)
        if options or not isinstance(expr, sp.Add | sp.Mul):
            text = super()._print(self._rounded(expr), **options)
        # Signs and line breaks are found by printing, so each term is asked for many times.
        elif not (text := self._printed.get((expr, outer), "")):
            text = self._printed[expr, outer] = super()._print(self._rounded(expr))
        self._in_angle = outer
        return text

    def _rounded(self, expr: Any) -> Any:
        """A number as a decimal, if decimals are wanted or its exact form is unreadable."""
        if not isinstance(expr, sp.Expr) or not is_number(expr) or not expr.is_finite:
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
        if not all(map(is_time, expr.args)):
            return self._print_Function(expr, exp)
        text = self._deal_with_super_sub(expr.name) + f"({self._print(expr.args[0])})"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _print_atan2(self, expr: sp.atan2, exp: str | None = None) -> str:
        text = rf"\operatorname{{atan2}}\left({', '.join(map(self._print, expr.args))}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _print_Derivative(self, expr: sp.Derivative) -> str:
        if name := self._marked(expr):
            return f"{name}({self._print(expr.variables[0])})"
        text, body = super()._print_Derivative(expr), self._print(expr.expr)
        if expr.expr.is_Mul and text.endswith(body):
            return rf"{text.removesuffix(body)}\left[{body}\right]"
        return text

    def _print_Subs(self, expr: sp.Subs) -> str:
        name = isinstance(expr.expr, sp.Derivative) and self._marked(expr.expr)
        return (
            rf"{name}\left({self._print(expr.point[0])}\right)"
            if name
            else super()._print_Subs(expr)
        )

    def _marked(self, expr: sp.Derivative) -> str:
        """The function's name with dots for time or primes for x, or nothing if neither serves."""
        function, order = expr.expr, expr.derivative_count
        if not isinstance(function, AppliedUndef) or function.args != expr.variables[:1]:
            return ""
        if str(function.args[0]) == "x":
            return self._deal_with_super_sub(function.name) + "'" * order
        if order > 2 or not is_time(function.args[0]):
            return ""
        head, superscripts, subscripts = split_super_sub(function.name)
        text = rf"\{'d' * order}ot{{{self._deal_with_super_sub(head)}}}"
        text += f"^{{{' '.join(superscripts)}}}" if superscripts else ""
        return text + (f"_{{{' '.join(subscripts)}}}" if subscripts else "")

    def _print_Integral(self, expr: sp.Integral) -> str:
        return super()._print_Integral(expr).replace(r"\int\limits", r"\int")

    def _print_Limit(self, expr: sp.Limit) -> str:
        # "+" is SymPy's default, so it does not show that one side was meant.
        body, variable, point, side = expr.args
        mark = "^-" if str(side) == "-" and point.is_finite else ""
        above, below = map(self._print, sp.fraction(body))
        text = self._term(body) if below == "1" else rf"\frac{{{above}}}{{{below}}}"
        return rf"\lim_{{{self._print(variable)} \to {self._print(point)}{mark}}} {text}"

    def _print_Pow(self, expr: sp.Pow) -> str:
        if expr.exp.is_negative and expr.exp.is_Rational:
            return self._print_Mul(expr)
        if expr.exp == sp.S.Half:
            return rf"\sqrt{{{self._print(expr.base)}}}"
        if isinstance(expr.base, sp.Derivative):
            return f"{self._print(expr.base)}^{{{self._print(expr.exp)}}}"
        if isinstance(expr.base, sp.UnevaluatedExpr) and not expr.base.args[0].is_Atom:
            return rf"\left({self._print(expr.base)}\right)^{{{self._print(expr.exp)}}}"
        return super()._print_Pow(expr)

    def _print_Mul(self, expr: sp.Expr) -> str:
        factors = list(sp.Mul.make_args(expr))
        roots = [f for f in factors if f.is_Pow and f.base.is_Symbol and abs(f.exp) == sp.S.Half]
        if len(roots) > 1:
            power = 1 if any(root.exp > 0 for root in roots) else -1
            inside = sp.Mul(*(root ** (2 * power) for root in roots))
            factors = [f for f in factors if f not in roots] + [_Root(inside) ** power]
        number = self._rounded(sp.Mul(*(f for f in factors if is_number(f) and f != sp.I)))
        sign = "- " if number.could_extract_minus_sign() and not number.is_Add else ""
        above, below = (
            [f for f in sp.Mul.make_args(part) if f != 1]
            for part in sp.fraction(-number if sign else number)
        )
        after: list[sp.Expr] = []
        for factor in factors:
            if factor.is_Pow and factor.exp.is_negative and not is_number(factor):
                below.append(1 / factor)
            elif not is_number(factor) or factor == sp.I:
                base = factor.as_base_exp()[0]
                outside = isinstance(base, (*OPERATORS, AppliedUndef, sp.Derivative)) or (
                    varies(factor) and factor_rank(factor)[1] > 0
                )
                (after if outside else above).append(factor)
        if not below:
            return sign + self._product(above + after, alone=not sign)
        fraction = rf"\frac{{{self._product(above) or 1}}}{{{self._product(below)}}}"
        return f"{sign}{fraction} {self._product(after, alone=False)}".strip()

    def _product(self, factors: list[sp.Expr], alone: bool = True) -> str:
        bare = alone and len(factors) == 1
        texts = [
            rf"\left({self._print(f)}\right)" if _is_sum(f) and not bare else self._print(f)
            for f in sorted(factors, key=factor_rank)
        ]
        return re.sub(r"(?<=\d) (?=\d)", r" \\cdot ", " ".join(texts))

    def signed_terms(self, expr: sp.Add) -> list[tuple[str, sp.Expr]]:
        numbers = sp.Add(*(term for term in expr.args if is_number(term) and term.is_real))
        terms = list(expr.args)
        if numbers.is_Add and self._rounded(numbers).is_Float:
            terms = [self._rounded(numbers), *(term for term in terms if term not in numbers.args)]
        terms = ordered_terms(terms, self._negative, self._in_angle)
        signed = [("-", _negated(term)) if self._negative(term) else ("+", term) for term in terms]
        return [("", signed[0][1]), *signed[1:]] if signed[0][0] == "+" else signed

    def _negative(self, term: sp.Expr) -> bool:
        return not _is_sum(term) and self._print(term).startswith("-")

    def _print_Add(self, expr: sp.Add, order: Any = None) -> str:
        return " ".join(
            f"{sign} {self._term(term)}" for sign, term in self.signed_terms(expr)
        ).strip()

    def _term(self, term: sp.Expr) -> str:
        bracketed = _is_sum(term) or term.is_Piecewise
        return rf"\left({self._print(term)}\right)" if bracketed else self._print(term)

    def row(self, row: Chain) -> str:
        rest = (
            f"{sign} {self._print(x)}" for sign, x in zip(row.signs, row.sides[1:], strict=True)
        )
        return " ".join([self._print(row.sides[0]), *rest])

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
    return _Printer(decimals).row(_chain(expr))


def width(text: str) -> float:
    """Roughly how many characters wide a piece of LaTeX is once typeset."""
    if r"\begin{" in text:
        return max(map(width, re.sub(r"\\(begin|end){\w+}", "", text).split(r"\\")))
    text = re.sub(r"\\(left|right|Big[lr]|d?dot|operatorname|text|,)", "", text)
    text = re.sub(r"\\(sinh?|cosh?|tan|lim|exp|arc[a-z]+)\b", "nnn", text)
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
    printer, chains = _Printer(decimals), [_chain(row) for row in rows]
    side_by_side = [printer.row(row) for row in chains]
    if compact and sum(width(text) + 5 for text in side_by_side) < LINE_WIDTH:
        return r", \qquad ".join(side_by_side)
    lines = [line for row in chains for line in _aligned(printer, row)]
    return r"\begin{aligned}" + r" \\[4pt] ".join(lines) + r"\end{aligned}"


def _aligned(printer: _Printer, row: Chain) -> list[str]:
    """A row on one line if it fits, or else a line for each sign."""
    (first, *others), signs = row
    left = printer._print(first)
    if signs and width(printer.row(row)) <= LINE_WIDTH:
        return [f"{left} &{printer.row(row)[len(left) + 1 :]}"]
    if not signs or width(left) > LINE_WIDTH / 2:
        chunks = printer.chunks(first, LINE_WIDTH - 3)
        for sign, side in zip(signs, others, strict=True):
            head, *rest = printer.chunks(side, LINE_WIDTH - 6)
            chunks += [f"{sign} {head}", *rest]
        return [" &" + _wrapped(chunks, LINE_WIDTH - 3)]
    room = LINE_WIDTH - width(left) - 3
    lines = [
        f" &{sign} {_wrapped(printer.chunks(side, room), room)}"
        for sign, side in zip(signs, others, strict=True)
    ]
    return [left + lines[0], *lines[1:]]


def _wrapped(chunks: list[str], room: float) -> str:
    lines = [chunks[0]]
    for chunk in chunks[1:]:
        if width(lines[-1]) + width(chunk) > room:
            lines.append(chunk)
        else:
            lines[-1] += " " + chunk
    return r" \\ &\quad {} ".join(lines)


@dataclass(frozen=True)
class Typeset:
    """What `show` returns. A notebook typesets it; as text it is LaTeX, a row to a line."""

    rows: tuple[Any, ...]
    number: str = ""

    def _repr_latex_(self) -> str:
        tag = rf" \tag{{{self.number}}}" if self.number else ""
        return f"$${display_math(self.rows)}{tag}$$"

    def __repr__(self) -> str:
        return "\n".join(latex(row) for row in self.rows)


def show(*rows: Any, number: str = "") -> Typeset:
    r"""Typeset equations, with dots for time derivatives and long ones broken to fit the page.

    Parameters
    ----------
    *rows
        Each is an expression, an `Eq` or an inequality; a pair `(left, right)`; a chain
        `(a, b, c)`, shown as a = b = c; or a dictionary of pairs. In a pair or chain, a string is
        LaTeX, and one such as `"<"` or `r"\approx"` takes the place of the equals sign.
        Floats are shown to five significant figures.
    number
        Such as "2c.3". It stands at the right margin, for the text to cite.

    Returns
    -------
    Typeset
        What a notebook displays when it is a cell's last line, or is given to `display`.

    Examples
    --------
    >>> from sdofkit.symbols import k, m, t, u
    >>> show((k * u(t) + m * u(t).diff(t, 2), 0))
    m \ddot{u}(t) + k u(t) = 0
    >>> show(("w", sp.sqrt(k / m), r"\approx", 3.14159))
    w = \sqrt{\frac{k}{m}} \approx 3.1416
    """
    flat = [item for row in rows for item in (row.items() if isinstance(row, dict) else [row])]
    try:
        return Typeset(tuple(map(_chain, flat)), str(number))
    except (sp.SympifyError, TypeError):
        raise ValueError(
            "show takes SymPy expressions, equations, pairs (left, right), chains (a, b, c) or a "
            "dictionary of pairs."
        ) from None


def _chain(row: Any) -> Chain:
    if isinstance(row, Chain):
        return row
    if isinstance(row, sp.Rel):
        row = (row.lhs, RELATIONS[row.rel_op], row.rhs)
    if not isinstance(row, tuple):
        return Chain((_shortened(sp.sympify(row, strict=True)),), ())
    sides: list[sp.Basic] = []
    signs: list[str] = []
    for item in row:
        if isinstance(item, str) and item in SIGNS and len(signs) < len(sides):
            signs.append(item)
            continue
        signs += ["="] * (len(sides) - len(signs))
        side = _Label(item) if isinstance(item, str) else sp.sympify(item, strict=True)
        sides.append(_shortened(side))
    if len(signs) != len(sides) - 1:
        raise TypeError
    return Chain(tuple(sides), tuple(signs))


class _Label(sp.Symbol):
    def _latex(self, printer: LatexPrinter) -> str:
        return self.name


def equation(left: Any, right: Any) -> sp.Eq:
    """`left = right`, which SymPy must not reduce to True or False."""
    return sp.Eq(_Label(left) if isinstance(left, str) else left, right, evaluate=False)
