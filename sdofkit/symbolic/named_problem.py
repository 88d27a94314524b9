"""A problem in exact terms, with the textbook's names for its frequencies and damping."""

import random
from functools import cached_property

import sympy as sp

from sdofkit.model.exact import exact, positive_form, sign_of
from sdofkit.model.pieces import MAX_EXACT_POINTS, Piece, Polyline
from sdofkit.model.problem import Problem
from sdofkit.model.scalars import Scalar, is_symbolic, warn
from sdofkit.symbols import t

REGIMES = ("undamped", "underdamped", "critical", "overdamped")
PRECISION = 80
TRIALS = 3


class Setting:
    def __init__(self, problem: Problem, regime: str | None) -> None:
        _require_few_points(problem)
        self.problem, self.clock = problem, _clock(problem)
        self.has_units = problem.units is not None
        given = [value for value in problem.scalars if is_symbolic(value)]
        # Symbols of one name look alike, so they are one, whatever assumptions each was made with.
        found = [s for value in given for s in sp.ordered(value.free_symbols)]
        first = {s.name: s for s in reversed(found)}
        self._namesakes = {s: first[s.name] for s in found}
        self.symbols = sorted(first.values(), key=str)
        self.decimals = any(map(_has_decimals, problem.scalars))
        self.definitions: dict[sp.Symbol, sp.Expr] = {}
        """Each name that the derivation introduces, in terms of those before it."""
        self._meanings: dict[sp.Symbol, sp.Expr] = {}

        system = problem.system
        self.mass, self.stiffness = self._exact(system.mass), self._exact(system.stiffness)
        self.critical_damping = positive_form(2 * sp.sqrt(self.mass * self.stiffness))
        # Of a ratio and a coefficient in floats, the one that was given has the shorter exact form.
        ratios = (
            self._exact(system.damping_ratio),
            self._exact(system.damping) / self.critical_damping,
        )
        self.given_ratio = min(map(positive_form, ratios), key=lambda ratio: len(str(ratio)))
        self.regime = _regime(self.given_ratio, regime)
        ratio = sp.S({"undamped": 0, "critical": 1}.get(self.regime, self.given_ratio))

        own = (self.mass * self.stiffness).free_symbols | self.given_ratio.free_symbols
        self._taken = {s.name for s in self.symbols if s in own or s.name not in _TEXTBOOK_NAMES}
        self.omega_n = self.named("omega_n", positive_form(sp.sqrt(self.stiffness / self.mass)))
        self.zeta = self.named("zeta", ratio)
        self.textbook = {
            "omega_n": self.omega_n,
            "zeta": self.zeta,
            "T_n": 2 * sp.pi / self.omega_n,
        }
        """What these names mean in a load or a formula that the system does not give them to."""
        decay = self.zeta * self.omega_n
        if self.regime == "overdamped":
            spread = self.omega_n * sp.sqrt(self.zeta**2 - 1)
            roots = self.named("s_1", spread - decay), self.named("s_2", -spread - decay)
            self.roots = [(root, sp.S.Zero) for root in roots]
        elif self.regime == "critical":
            self.roots = [(-decay, sp.S.Zero)] * 2
        else:
            omega_d = self.named("omega_D", self.omega_n * sp.sqrt(1 - self.zeta**2))
            self.textbook["omega_D"] = omega_d
            self.roots = [(-decay, omega_d), (-decay, -omega_d)]

        self.borrowed = {
            s: self.textbook[s.name]
            for s in self.symbols
            if s.name in self.textbook and s not in own
        }
        self.symbols = [s for s in self.symbols if s not in self.borrowed]
        self.u0, self.v0 = self._in_own_terms(problem.u0), self._in_own_terms(problem.v0)
        shapes = problem.load.shapes
        self.parts = [
            (x.action, part) for x in shapes for part in x.exact_parts(self._in_own_terms)
        ]
        """Those of the first period, if there is a `period`."""
        self.period = self._one_period() if problem.load.repeats else None

        others = own.union(*(sp.S(x).free_symbols for _, part in self.parts for x in part.scalars))
        others |= set() if self.period is None else self.period.free_symbols
        unsigned = (s for s in self.symbols if not (s.is_nonnegative or s.is_nonpositive))
        self._either_sign = [s for s in unsigned if s not in others]
        """The symbols of the initial state alone, unless they were made with a sign."""

    def _one_period(self) -> sp.Expr:
        shapes = self.problem.load.shapes
        periods = {None if x.period is None else self._in_own_terms(x.period) for x in shapes}
        if len(periods) > 1 or any(x.delay != 0 for x in shapes):
            raise ValueError(
                "derive takes a periodic load whose parts all start at t = 0 and share one period. "
                "Put any sum or delay inside loads.periodic, derive each part alone, or use solve."
            )
        return periods.pop()

    @property
    def has_floats(self) -> bool:
        """Whether any of the data came as a float. In an expression, it is by now a fraction."""
        parts = (part for shape in self.problem.load.shapes for part in shape.parts)
        return any(isinstance(part, Polyline) for part in parts) or any(
            x.has(sp.Float) or any(q.q > 10**4 for q in x.atoms(sp.Rational))
            for x in map(sp.S, self.problem.scalars)
        )

    def _exact(self, value: Scalar) -> sp.Expr:
        return exact(value).xreplace(self._namesakes)

    def _in_own_terms(self, value: Scalar) -> sp.Expr:
        """`value` in the steps' names, so that half the period is pi/omega_n and cancels."""
        value = self._exact(value).xreplace(self.borrowed)
        if value.is_Add:
            return sp.Add(*map(self._in_own_terms, value.args))
        natural = self.spelled_out(self.omega_n)
        if self.omega_n in self.definitions and value.free_symbols >= natural.free_symbols:
            for power in 1, -1:
                multiple = positive_form(value) / natural**power
                if not multiple.has(*natural.free_symbols):
                    return multiple * self.omega_n**power
        return value

    def fresh(self, name: str, **assumptions: bool) -> sp.Symbol:
        """A symbol of this name, primed if the problem has one already."""
        head, underscore, tail = name.partition("_")
        while head + underscore + tail in self._taken:
            head += "'"
        return sp.Symbol(head + underscore + tail, **assumptions)

    def named(self, name: str, value: sp.Expr) -> sp.Expr:
        """A name for `value`, unless that is a number or a name already."""
        if value.is_number or value.is_Symbol:
            return value
        return self.define(self.fresh(name, positive=not name.startswith("s_")), value)

    def define(self, symbol: sp.Symbol, value: sp.Expr) -> sp.Symbol:
        self.definitions[symbol] = value
        self._meanings[symbol] = self.spelled_out(value)
        return symbol

    def spelled_out(self, expr: sp.Expr) -> sp.Expr:
        """`expr` in the problem's own symbols."""
        return expr.xreplace(self._meanings)

    def value(self, expr: sp.Expr, trial: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
        return self.spelled_out(expr).xreplace(trial).evalf(PRECISION)

    @cached_property
    def trials(self) -> list[dict[sp.Symbol, sp.Expr]]:
        """Unremarkable values for the symbols, which respect the regime and the order of times."""
        if not self.symbols:
            return [{}]
        chance = random.Random(0)
        trials: list[dict[sp.Symbol, sp.Expr]] = []
        for attempt in range(3000):
            spread = 0.3 + attempt / 200
            trial = {s: _sample(s, 10 ** chance.uniform(-spread, spread)) for s in self.symbols}
            for index, symbol in enumerate(self._either_sign):
                # A start may lie to either side, which is where a phase angle's formula fails.
                trial[symbol] *= (1, -1, (-1) ** index)[len(trials)]
            trial |= {s: value.xreplace(trial) for s, value in self._pinned.items()}
            if self._admits(trial):
                trials.append(trial)
                if len(trials) == TRIALS:
                    return trials
        raise ValueError(
            f"No positive values of {', '.join(map(str, self.symbols))} were found that make the "
            f"system {self.regime} and keep the load's times in order. Check the formulas."
        )

    @cached_property
    def _pinned(self) -> dict[sp.Symbol, sp.Expr]:
        """The value of one symbol that gives the damping ratio the value that the regime fixes."""
        if not self.zeta.is_number or self.given_ratio.is_number:
            return {}
        shared = (self.mass * self.stiffness).free_symbols
        symbol = min(self.given_ratio.free_symbols, key=lambda s: (s in shared, s.name))
        unknown = sp.Dummy(nonnegative=True)
        found = sp.solve(self.given_ratio.subs(symbol, unknown) - self.zeta, unknown)
        if not found:
            raise ValueError(f"A damping ratio of {self.given_ratio} cannot be {self.regime}.")
        return {symbol: found[-1]}

    def _admits(self, trial: dict[sp.Symbol, sp.Expr]) -> bool:
        positive = [self.mass, self.stiffness]
        if self.regime == "underdamped":
            positive += [self.zeta, 1 - self.zeta]
        elif self.regime == "overdamped":
            positive.append(self.zeta - 1)
        positive += [] if self.period is None else [self.period]
        for _, part in self.parts:
            positive += [part.start] if part.start != 0 else []
            if isinstance(part, Piece) and part.end is not None:
                positive.append(part.end - part.start)
        return all(self.value(value, trial).is_positive for value in positive)


_TEXTBOOK_NAMES = ("omega_n", "omega_D", "zeta", "T_n")


def _clock(problem: Problem) -> sp.Symbol:
    """The symbol for time in the answer: the user's own, or `.diff` with it would give 0."""
    found = {shape.clock for shape in problem.load.shapes} - {None}
    if len(found) > 1:
        warn(
            "The load is written in two different symbols named t. The answer is in "
            "sk.symbols.t; differentiate and substitute with that one."
        )
    return found.pop() if len(found) == 1 else t


def _sample(symbol: sp.Symbol, size: float) -> sp.Expr:
    value = sp.Integer(round(3 * size) + 1) if symbol.is_integer else sp.Float(size, PRECISION)
    return -value if symbol.is_nonpositive else value


def _has_decimals(value: Scalar) -> bool:
    floats = value.atoms(sp.Float) if is_symbolic(value) else [value]
    return any(number % 1 for number in map(float, floats))


def _regime(ratio: sp.Expr, asked: str | None) -> str:
    if asked is not None and asked not in REGIMES:
        raise ValueError(f"regime is {asked!r}; choose from {', '.join(REGIMES)}.")
    side = sign_of(ratio - 1)
    if side is None:
        return asked or "underdamped"
    found = "undamped" if ratio == 0 else REGIMES[2 + side]
    if asked not in (None, found) and (asked, found) != ("underdamped", "undamped"):
        shown = f"{float(ratio):.12g}" if ratio.is_number else ratio
        raise ValueError(
            f"regime is {asked!r}, but a damping ratio of {shown} makes the system "
            f"{found}. Leave regime out, or give the ratio as a symbol."
        )
    return found


def _require_few_points(problem: Problem) -> None:
    points = sum(
        len(part.values) if isinstance(part, Polyline) else 1
        for shape in problem.load.shapes
        for part in shape.built()
    )
    if points > MAX_EXACT_POINTS:
        raise ValueError(
            f"The load has {points} points or pieces; derive writes a phase for each, up to "
            f"{MAX_EXACT_POINTS}. Use solve, which is just as exact."
        )
