"""Between SymPy formulas in t and the parts of a load."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import pairwise, product
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from sdofkit.model.exact import exact, in_order, sign_of
from sdofkit.model.pieces import Impulse, Part, Piece, Term
from sdofkit.model.scalars import require_values
from sdofkit.symbols import t

MAX_POWER = 20
ZERO, ONE = sp.S.Zero, sp.S.One


def term_sum(terms: Iterable[Term], s: sp.Expr) -> sp.Expr:
    """The terms as a formula in the local time `s`."""
    by_rate: dict[sp.Expr, sp.Expr] = {}
    for term in terms:
        for coefficient, wave in ((term.cosine, sp.cos), (term.sine, sp.sin)):
            summand = coefficient * s**term.power * wave(term.omega * s)
            by_rate[term.rate] = by_rate.get(term.rate, ZERO) + summand
    return sp.Add(*(sp.exp(rate * s) * factor for rate, factor in by_rate.items()))


def ordered_corners(parts: Sequence[Part]) -> list[sp.Expr]:
    """0 and the times at which the parts start or end, in order; empty if that is unknown."""
    times = [corner for part in parts for corner in part.corners]
    known = [(ZERO, time) for time in times if time != 0]
    known += [pair for part in parts for pair in pairwise(part.corners)]
    return in_order([ZERO, *times], known) or []


def to_expression(parts: Sequence[Part]) -> sp.Expr:
    """The parts as a formula for t >= 0, with a case for each interval."""
    pieces = [part for part in parts if isinstance(part, Piece)]
    blows = [x.magnitude * sp.DiracDelta(t - x.start) for x in parts if isinstance(x, Impulse)]
    corners = ordered_corners(pieces)
    if not corners:
        return sp.Add(*(to_expression([piece]) for piece in pieces), *blows)
    cases = []
    for index, end in enumerate([*corners[1:], None]):
        passed = set(corners[: index + 1])
        acting = (x for x in pieces if x.acts_after(passed))
        value = sp.Add(*(term_sum(x.terms, t - x.start) for x in acting))
        cases.append((value, end is None or t < end))
    return sp.Add(sp.Piecewise(*cases, evaluate=len(cases) == 1), *blows)


def collected(terms: Iterable[Term]) -> tuple[Term, ...]:
    """Like terms added up, and those that cancel left out."""
    sums: dict[tuple[Any, ...], tuple[sp.Expr, sp.Expr]] = {}
    for given in terms:
        term = given.converted(sp.sympify)
        sign = -1 if term.omega.could_extract_minus_sign() else 1
        key = term.power, term.rate, sign * term.omega
        cosine, sine = sums.get(key, (ZERO, ZERO))
        sums[key] = cosine + term.cosine, sine + (sign * term.sine if term.omega != 0 else 0)
    return tuple(
        Term(cosine, sine, *key)
        for key, (cosine, sine) in sums.items()
        if sp.expand(cosine) != 0 or sp.expand(sine) != 0
    )


def clocks(*formulas: Any) -> set[sp.Symbol]:
    """The symbols named t. SymPy tells them apart by their assumptions; a reader cannot."""
    return {s for formula in formulas for s in sp.S(formula).free_symbols if s.name == "t"}


def clock_of(formula: Any) -> sp.Symbol | None:
    """The symbol for time in a formula: the course's own, if there are several."""
    found = clocks(formula)
    return t if len(found) > 1 else next(iter(found), None)


def in_time(formula: sp.Expr, time: sp.Symbol) -> sp.Expr:
    return formula.xreplace(dict.fromkeys(clocks(formula), time))


def as_function(formula: sp.Expr) -> tuple[Callable[[Any], Any], list[float]]:
    """Any formula in t for NumPy, and the times around which it switches or has a narrow peak."""
    formula = in_time(formula, t)
    require_values(*formula.free_symbols - {t})
    if formula.has(sp.DiracDelta):
        raise ValueError("DiracDelta has no values to follow. Leave it out, and add loads.impulse.")
    sums = [*formula.atoms(sp.Add), *map(_argument, formula.atoms(Relational))]
    lines = [x for x in sums if x.is_polynomial(t) and x.diff(t).is_number and x.diff(t) != 0]
    marks = sorted(float(-x.subs(t, 0) / x.diff(t)) for x in lines)
    return sp.lambdify(t, formula), marks + [(a + b) / 2 for a, b in pairwise(marks)]


def to_parts(given: Any) -> list[Part]:
    try:
        formula = sp.sympify(given, strict=True)
    except sp.SympifyError:
        formula = None
    if not isinstance(formula, sp.Expr):
        raise ValueError(
            f"expr is {given!r:.60}; it must be a SymPy expression in sk.symbols.t, such as "
            "sp.exp(-t) * sp.sin(3 * t)."
        )
    if formula.has(sp.nan, sp.oo, -sp.oo, sp.zoo, sp.I):
        raise ValueError(f"The load {formula} must be real and finite.")
    formula = exact(in_time(formula, t))
    formula = formula.rewrite(sp.SingularityFunction, sp.Heaviside)
    kinks = sp.Abs | sp.sign | sp.Min | sp.Max
    formula = formula.replace(
        lambda e: isinstance(e, kinks) and e.has(t), lambda e: e.rewrite(sp.Piecewise)
    )
    return _parts(formula)


def _parts(formula: sp.Expr) -> list[Part]:
    switches = {
        atom: _switch_time(atom)
        for atom in formula.atoms(sp.Heaviside, sp.DiracDelta, Relational)
        if atom.has(t)
    }
    times = [ZERO, *switches.values()]
    corners = in_order(times) or in_order(times, _written_order(formula, switches))
    if corners is None:
        summands = sp.Add.make_args(formula if formula.is_Add else sp.expand_mul(formula, False))
        if len(summands) > 1:
            return [part for summand in summands for part in _parts(summand)]
        names = ", ".join(sorted(set(map(str, times))))
        raise ValueError(
            f"The order of the times {names} in {formula} is unknown. Write each later time as "
            "the one before plus a positive symbol."
        )
    parts: list[Part] = []
    for index in range(corners.index(ZERO), len(corners)):
        start = corners[index]
        passed = corners[: index + 1]
        state = {atom: _switched(atom, time in passed) for atom, time in switches.items()}
        for delta in sorted(formula.atoms(sp.DiracDelta), key=str):
            if switches.get(delta) == start:
                parts.append(_impulse(formula, delta, start, state))
        smooth = formula.xreplace(state)
        if smooth.has(sp.nan):
            raise ValueError(f"{formula} has no value after t = {start}. End it with (0, True).")
        if terms := collected(_terms(smooth, start)):
            parts.append(Piece(terms, *corners[index : index + 2]))
    return parts


def _written_order(formula: sp.Expr, switches: dict[Any, sp.Expr]) -> list[tuple[sp.Expr, sp.Expr]]:
    """The pairs (earlier, later) without which some case of a `Piecewise` would never hold."""
    pairs: list[tuple[sp.Expr, sp.Expr]] = []
    for piecewise in formula.atoms(sp.Piecewise):
        passed: list[sp.Expr] = []
        for _, condition in piecewise.args:
            bounds = [x for x in sp.And.make_args(condition) if x in switches]
            starts = [switches[x] for x in bounds if _switched(x, passed=True)]
            ends = [switches[x] for x in bounds if _switched(x, passed=False)]
            pairs += product(passed + starts, ends)
            if set(starts) <= {ZERO, *passed}:
                passed += ends
    return [(earlier, later) for earlier, later in pairs if earlier != later]


def _impulse(formula: sp.Expr, delta: sp.Expr, at: sp.Expr, state: dict[Any, Any]) -> Impulse:
    marker = sp.Dummy()
    others = {other: sp.Dummy() for other in formula.atoms(sp.DiracDelta)}
    weight = formula.xreplace(state | others | {delta: marker}).diff(marker)
    if weight.has(marker, *others.values()) or any(delta.args[1:]):
        raise _no_such_form(delta)
    slope = delta.args[0].diff(t)
    magnitude = weight.subs(t, at) / (slope * sign_of(slope))
    if magnitude.has(sp.nan, sp.zoo):
        raise _no_such_form(weight * delta)
    return Impulse(magnitude, at)


def _argument(switch: Any) -> sp.Expr:
    return switch.lhs - switch.rhs if isinstance(switch, Relational) else switch.args[0]


def _switch_time(switch: Any) -> sp.Expr:
    slope, offset = _linear(_argument(switch), switch, ZERO)
    if not sign_of(slope):
        raise _no_such_form(switch)
    return sp.expand(-offset / slope)


def _switched(switch: Any, passed: bool) -> Any:
    """What a step, an impulse or a condition equals before or after its instant."""
    sign = sign_of(_argument(switch).diff(t)) * (ONE if passed else -ONE)
    return switch.func(sign, 0) if isinstance(switch, Relational) else switch.func(sign)


def _linear(argument: sp.Expr, within: Any, origin: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    slope = sp.expand(argument.diff(t))
    if slope.has(t) or argument.has(sp.Heaviside, sp.Piecewise):
        raise _no_such_form(within)
    return slope, sp.expand(argument.subs(t, origin))


def _terms(formula: sp.Expr, origin: sp.Expr) -> list[Term]:
    """A smooth formula as terms in `t - origin`."""
    if not formula.has(t):
        return [Term(formula)]
    if formula == t:
        return [Term(origin), Term(ONE, power=1)]
    if formula.is_Add:
        return [term for summand in formula.args for term in _terms(summand, origin)]
    if formula.is_Mul:
        return reduce(_product, (_terms(factor, origin) for factor in formula.args))
    if isinstance(formula, sp.sinh | sp.cosh):
        _linear(formula.args[0], formula, origin)
        return _terms(formula.rewrite(sp.exp), origin)
    if isinstance(formula, sp.sin | sp.cos):
        omega, phase = _linear(formula.args[0], formula, origin)
        phase += sp.pi / 2 if isinstance(formula, sp.cos) else 0
        return [Term(sp.sin(phase), sp.cos(phase), omega=omega)]
    base, exponent = formula.as_base_exp()
    if not base.has(t) and sign_of(base) == 1:
        slope, offset = _linear(exponent, formula, origin)
        return [Term(base**offset, rate=slope * sp.log(base))]
    if formula.is_Pow and exponent.is_Integer and exponent > 0:
        if exponent > MAX_POWER:
            raise ValueError(f"{formula} has a power above {MAX_POWER}. Use loads.from_function.")
        return reduce(_product, [_terms(base, origin)] * int(exponent))
    raise _no_such_form(formula)


def _product(first: list[Term], second: list[Term]) -> list[Term]:
    """A product of sinusoids is a sum of two, at the sum and the difference of the frequencies."""
    terms = []
    for a, b, sign in product(first, second, (1, -1)):
        cosine = (a.cosine * b.cosine - sign * a.sine * b.sine) * sp.S.Half
        sine = (a.sine * b.cosine + sign * a.cosine * b.sine) * sp.S.Half
        terms.append(
            Term(cosine, sine, a.power + b.power, a.rate + b.rate, a.omega + sign * b.omega)
        )
    return list(collected(terms))


def _no_such_form(term: Any) -> ValueError:
    return ValueError(
        f"The term {term} is not of the form c * t**n * exp(a*t) * sin(w*t + phase), a step or an "
        "impulse at a fixed time. solve can follow it as loads.from_function(expr, end)."
    )
