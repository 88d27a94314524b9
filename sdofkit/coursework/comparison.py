"""Whether an answer means the same as another: all kinds come down to arrays of values."""

import zlib
from collections.abc import Mapping

import numpy as np

from sdofkit.coursework.answers import Answer
from sdofkit.coursework.formulas import Tree, Values, evaluate, spelling
from sdofkit.coursework.question import Question

DRAWS, STATES = 60, 4
EXACT, ROUNDING = 1e-7, 1e-12
DEFAULT_RANGES = {"t": [0.0, 5.0], "zeta": [0.02, 0.9]}
COUNTER = "j"
"""Numbers harmonics and cycles, so cos(j pi) is (-1)**j. It is drawn from 2 to 9."""


class Comparison:
    """Values of answers to one question.

    A formula is evaluated at random positive values of its symbols, which are told apart by name
    alone. For an equation, each draw of the parameters (a row) has several states of the unknowns
    (the columns): `STATES` at random, one with all at zero, and one for each unknown by itself.
    """

    def __init__(self, question: Question) -> None:
        self.question, self.reference = question, question.accepted[0]
        self._given = {spelling(name): tree for name, tree in question.given.items()}
        self._ranges = DEFAULT_RANGES | {spelling(n): ends for n, ends in question.ranges.items()}
        self._unknowns = list(map(spelling, question.unknowns))
        self._columns = STATES + 1 + len(self._unknowns)
        self._drawn: dict[str, Values] = {}

    def symbol(self, name: str) -> Values:
        name = spelling(name)
        if name not in self._drawn:
            self._drawn[name] = self._draw(name)
        return self._drawn[name]

    def at(self, place: Mapping[str, Values]) -> "Comparison":
        """The same draws, but with these symbols at these values."""
        moved = Comparison(self.question)
        moved._drawn = {spelling(name): values for name, values in place.items()}
        return moved

    def _draw(self, name: str) -> Values:
        if name in self._given:
            return self.tree(self._given[name])
        chance = np.random.default_rng(zlib.crc32(name.encode(errors="replace")))
        shares = chance.random((DRAWS, self._columns if name in self._unknowns else 1))
        if name == "t":
            shares[:, STATES:] = shares[:, :1]
        if name == COUNTER and name not in {*self._ranges, *self._unknowns}:
            return np.floor(2 + 8 * shares).astype(complex)
        low, high = (self.tree(end) for end in self._ranges.get(name, [0.4, 2.5]))
        values = low + shares * (high - low)
        if name in self._unknowns and name != "t":
            alone = np.arange(self._columns - STATES) == 1 + self._unknowns.index(name)
            values[:, STATES:] *= alone
        return values

    def tree(self, tree: Tree, others: Mapping[str, Values] | None = None) -> Values:
        known = others or {}
        return evaluate(tree, lambda name: known[name] if name in known else self.symbol(name))

    def values(self, answer: Answer, reference: Answer | None = None) -> Values | None:
        """In the reference's unit. None if the answer is of another kind."""
        wanted = reference or self.reference
        if answer.kind == "numbers" and wanted.kind != "equation":
            values = np.array(answer.values)
            if answer.unit:
                return values * (
                    answer.unit.factor_to(wanted.unit) if wanted.unit else answer.unit.size
                )
            return values
        tree = answer.tree
        if answer.kind == "equation" and wanted.kind != "equation":
            tree = answer.solved
        return None if tree is None else self.tree(tree)

    def agree(self, got: Values, wanted: Values, decimals: bool, slack: float = 1) -> bool:
        question, kind = self.question, self.reference.kind
        tolerance = slack * (question.tolerance if decimals or kind == "numbers" else EXACT)
        if kind == "equation":
            shape = DRAWS, self._columns
            return _proportional(_terms(got, shape), _terms(wanted, shape), tolerance)
        if not (np.isfinite(got).all() and np.isfinite(wanted).all()):
            return False
        if got.size != wanted.size and (kind == "numbers" or (got.ndim == 1 and got.size != 1)):
            return False
        size = np.abs(wanted)
        floor = max(question.within, 1e-9 * size.max() or ROUNDING)
        if question.curve_points:
            size = size.max()
        elif kind == "formula":  # so that a point near a zero crossing is judged like the rest
            size = np.maximum(size, np.median(size))
        return bool(np.all(np.abs(got - wanted) <= np.maximum(tolerance * size, floor)))

    def same(self, answer: Answer, other: Answer) -> bool:
        if "text" in (answer.kind, other.kind):
            return _words(answer.text) == _words(other.text) and answer.kind == other.kind
        got, wanted = self.values(answer), self.values(other)
        if got is None or wanted is None:
            return False
        decimals = answer.has_decimals or other.has_decimals or bool(answer.values)
        return self.agree(got, wanted, decimals)

    def accepts(self, answer: Answer) -> bool:
        return any(self.same(answer, accepted) for accepted in self.question.accepted)


def _words(text: str) -> list[str]:
    return text.casefold().strip(".() ").replace("-", " ").split()


def _terms(residuals: Values, shape: tuple[int, int]) -> Values:
    """The same columns, with the forcing taken out of those that hold one unknown by itself."""
    terms = np.broadcast_to(residuals, shape).copy()
    terms[:, STATES + 1 :] -= terms[:, [STATES]]
    return terms


def _proportional(got: Values, wanted: Values, tolerance: float) -> bool:
    """Whether each row of one is a multiple, other than 0, of the same row of the other.

    Each term is held to its own size: in 100 u'' + 50,000 u the mass is under 1 % of the whole.
    """
    finite = np.isfinite(got) & np.isfinite(wanted)
    if not finite[:, :STATES].all():
        return False
    got, wanted = np.where(finite, got, 0), np.where(finite, wanted, 0)  # 1/u has no value at 0
    size = np.abs(wanted)
    factor = np.sum(got * wanted.conj(), axis=1) / np.sum(size**2, axis=1)
    largest = size.max(axis=1, keepdims=True)
    size = np.maximum(size, np.median(size, axis=0))
    size[:, :STATES] = largest
    error = np.abs(got / factor[:, None] - wanted)
    return bool(np.all(error <= tolerance * size + ROUNDING * largest))
