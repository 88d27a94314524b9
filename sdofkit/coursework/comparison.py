"""Whether an answer means the same as another: all kinds come down to arrays of values."""

import zlib
from collections.abc import Mapping

import numpy as np

from sdofkit.coursework.answers import Answer
from sdofkit.coursework.formulas import Tree, Values, evaluate, spelling
from sdofkit.coursework.question import Question

DRAWS, STATES = 60, 4
EXACT = 1e-7
DEFAULT_RANGES = {"t": [0.0, 5.0], "zeta": [0.02, 0.9]}


class Comparison:
    """Values of answers to one question.

    A formula is evaluated at random positive values of its symbols, which are told apart by name
    alone. For an equation, each draw of the parameters (a row) has several of the unknowns.
    """

    def __init__(self, question: Question, flipped: str = "") -> None:
        self.question, self.reference = question, question.accepted[0]
        self._flipped = spelling(flipped)
        self._given = {spelling(name): tree for name, tree in question.given.items()}
        self._ranges = DEFAULT_RANGES | {spelling(n): ends for n, ends in question.ranges.items()}
        self._unknowns = set(map(spelling, question.unknowns))

    def symbol(self, name: str) -> Values:
        name = spelling(name)
        if name in self._given:
            return self.tree(self._given[name])
        chance = np.random.default_rng(zlib.crc32(name.encode(errors="replace")))
        shares = chance.random((DRAWS, STATES if name in self._unknowns else 1))
        low, high = (self.tree(end) for end in self._ranges.get(name, [0.4, 2.5]))
        return (low + shares * (high - low)) * (-1 if name == self._flipped else 1)

    def tree(self, tree: Tree, others: Mapping[str, Values] | None = None) -> Values:
        known = others or {}
        return evaluate(tree, lambda name: known[name] if name in known else self.symbol(name))

    def values(self, answer: Answer) -> Values | None:
        """In the reference's unit. None if the answer is of another kind."""
        wanted = self.reference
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
        if not (np.isfinite(got).all() and np.isfinite(wanted).all()):
            return False
        tolerance = slack * (question.tolerance if decimals or kind == "numbers" else EXACT)
        if kind == "equation":
            return _proportional(got, wanted, tolerance)
        if got.size != wanted.size and (kind == "numbers" or (got.ndim == 1 and got.size > 1)):
            return False
        size = np.abs(wanted)
        if question.curve_points:
            size = size.max()
        elif kind == "formula":  # so that a point near a zero crossing is judged like the rest
            size = np.maximum(size, 0.1 * np.median(size))
        allowed = np.maximum(tolerance * size, max(question.within, 1e-9 * np.abs(wanted).max()))
        return bool(np.all(np.abs(got - wanted) <= allowed))


def _proportional(got: Values, wanted: Values, tolerance: float) -> bool:
    """Whether each row of one is a multiple, other than 0, of the same row of the other."""
    got, wanted = (np.broadcast_to(values, (DRAWS, STATES)) for values in (got, wanted))
    with np.errstate(all="ignore"):
        got, wanted = (x / np.linalg.norm(x, axis=1, keepdims=True) for x in (got, wanted))
        along = np.sum(got * wanted.conj(), axis=1, keepdims=True)
        fits = (np.abs(got - along * wanted) <= tolerance) & (np.abs(along) > 0.5)
    return bool(fits.all())
