"""The worksheet: students hand in answers, and solutions declare the right ones."""

import html
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from sdofkit.coursework import journal
from sdofkit.coursework.answers import Answer, read_answer, read_function
from sdofkit.coursework.curves import curve_points
from sdofkit.coursework.declaring import (
    cases_for,
    checked_id,
    declared,
    sound,
    tree_of,
    unknowns_of,
)
from sdofkit.coursework.formulas import names_in
from sdofkit.coursework.held_names import held_in
from sdofkit.coursework.marking import Mark, mark
from sdofkit.coursework.question import EARLIER, Question, variants_in
from sdofkit.coursework.variants import MAX_VARIANTS, choice_in, trimmed_id, variant_of
from sdofkit.model.scalars import number

Choice = TypeVar("Choice")
NO_ID = "No student id is given, so these are the default numbers."


@dataclass
class _Kept:
    """What outlasts running the cell that makes a worksheet again."""

    key: list[list[Question]] = field(default_factory=list)
    student: str = ""
    picked_in: dict[str, int] = field(default_factory=dict)
    """The variant in which each name was last picked."""


_KEPT: dict[tuple[str, int], _Kept] = {}


@dataclass(frozen=True)
class Note:
    """Lines of plain text for a notebook to show."""

    lines: tuple[str, ...]

    def __repr__(self) -> str:
        return "\n".join(self.lines)

    def _repr_html_(self) -> str:
        return "".join(f"<div>{html.escape(line)}</div>" for line in self.lines)


class Worksheet:
    """The questions of one notebook.

    Parameters
    ----------
    title
        Tells this sheet from others.
    student
        The student's id, which chooses their numbers. Capitals and spaces round it do not matter.
    variants
        How many sets of numbers `pick` makes for the class, up to 100.

    Examples
    --------
    >>> sheet = Worksheet("Periods")
    >>> sheet.expect("Q1", 0.5, unit="s")
    Answer to Q1: 0.5 s
    >>> sheet.answer("Q1", 0.501)
    ✓ Q1: right.
    """

    def __init__(self, title: str = "", *, student: Any = "", variants: int = 1) -> None:
        if not isinstance(variants, int | np.integer) or not 1 <= variants <= MAX_VARIANTS:
            raise ValueError(f"variants is {variants!r}; give a whole number, 1 to {MAX_VARIANTS}.")
        self.title, self.variants, self._student = title, int(variants), trimmed_id(student)
        self._variant = variant_of(self._student, self.variants)
        folder = journal.current_folder()
        for entry in journal.read(folder, "variant"):
            self._variant = entry["variant"] % self.variants
        about = {"student": self._student, "variant": self._variant, "variants": self.variants}
        journal.write(folder, "sheets", {"title": str(title), **about})
        self._kept = _KEPT.setdefault((title, self.variants), _Kept())
        self._answers: dict[str, Answer] = {}
        self._places: dict[str, dict[str, Any]] = {}
        self._probes: dict[str, Any] | None = None
        self._take_key()
        if self.variants > 1:
            self._say_whose()

    @property
    def student(self) -> str:
        """The student's id, trimmed."""
        return self._student

    @student.setter
    def student(self, _: Any) -> None:
        raise AttributeError("Change the id where the worksheet is made, and run every cell again.")

    @property
    def variant(self) -> int:
        """Which set of numbers this sheet has, from 0."""
        return self._variant

    def _say_whose(self) -> None:
        before, self._kept.student = self._kept.student, self.student
        print(f"These are the numbers for the id {self.student}." if self.student else NO_ID)
        if self._kept.picked_in and before.casefold() != self.student.casefold():
            print(f"The id has changed from {before or 'none'}. Run every cell below again.")

    def _stale(self) -> str:
        stale = [name for name, x in self._kept.picked_in.items() if x != self.variant]
        changed = f"The id has changed since {', '.join(stale[:3])} was picked"
        return f"{changed}: run every cell again, from the top." if stale else ""

    def pick(self, name: str, choices: Iterable[Choice]) -> Choice:
        """One of `choices`, for this student; the first if there is no id.

        Parameters
        ----------
        name
            Of the quantity. Each name goes through its choices in an order of its own.
        choices
            Numbers, quantities or anything else. For values that go together, give tuples.

        Returns
        -------
        The same choice for the same id, on every machine.

        Examples
        --------
        >>> sheet = Worksheet("Tanks", student="AB123", variants=4)
        These are the numbers for the id AB123.
        >>> sheet.pick("mass", [1000, 1200, 1500, 1800])
        1500
        """
        unordered = isinstance(choices, str | set | frozenset | Mapping)
        options = [] if unordered or not isinstance(choices, Iterable) else list(choices)
        if not options:
            raise ValueError(f"{name}: give the choices as a list of one or more, as in [10, 12].")
        choice = options[choice_in(self.variant, str(name), len(options))]
        self._kept.picked_in[str(name)] = self.variant
        picked = {"name": str(name), "text": str(choice)[:200]}
        journal.write(journal.current_folder(), "picks", picked)
        return choice

    def use_key(self, key: str) -> None:
        """Load the reference answers. The cell that calls this is generated.

        Parameters
        ----------
        key
            As `sdofkit release` writes it.

        Examples
        --------
        >>> Worksheet("Springs").use_key("cut short")
        Traceback (most recent call last):
        ValueError: The key is damaged. Copy its cell from a fresh notebook.
        """
        variants = variants_in(key)
        if len(variants) != self.variants and any(variants):
            raise ValueError(f"This key needs variants={len(variants)} in the worksheet. Set that.")
        self._kept.key = variants if any(variants) else [[]] * self.variants
        self._take_key()

    def _take_key(self) -> None:
        key = self._kept.key
        self._questions = {question.id: question for question in key[self.variant]} if key else {}

    def answer(self, id: str, value: Any) -> Mark:
        """Hand in an answer, and see how it fares. The last one counts.

        Parameters
        ----------
        id
            Of the question.
        value
            A number, a list of them, a quantity, a SymPy formula or equation, words, a figure, a
            function, or a curve as a formula, a function or arrays `(x, y)`.

        Returns
        -------
        Mark
            With a `status`, `points`, and for a wrong answer a hint in `reason`.

        Examples
        --------
        >>> sheet = Worksheet("Frequencies")
        >>> note = sheet.expect("Q1", 6.283, unit="rad/s")
        >>> sheet.answer("Q1", 1.0)
        ✗ Q1: not yet. A factor of 2π has crept in or dropped out. Radians per second, or cycles?
        """
        id, probe = str(id), self._probe(str(id))
        if "calls" in probe:
            answer = read_function(value, probe["calls"], probe["seconds"])
        else:
            answer = read_answer(value, probe.get("points", ()))
        if "symbols" in probe and answer.kind != "blank":
            caller = sys._getframe(1)
            names = {**caller.f_globals, **caller.f_locals}
            answer = replace(answer, held=held_in(names, probe["symbols"], value))
        self._answers[id] = answer
        journal.write(journal.current_folder(), "answers", {"id": id, "answer": answer.to_data()})
        found = self._mark(id)
        if found.status == "not yet" and self._stale():
            return replace(found, reason=f"{self._stale()} If it is still wrong: {found.reason}")
        return found

    def _probe(self, id: str) -> dict[str, Any]:
        """The grader's, which has the hidden cases and needs no key; else the key's."""
        if self._probes is None:
            entries = journal.read(journal.current_folder(), "probes")
            mine = [x["probes"] for x in entries if x["variant"] == self.variant]
            self._probes = mine[-1] if mine else {}
        return self._probes.get(id) or (
            self._questions[id].probe() if id in self._questions else {}
        )

    def summary(self) -> Note:
        """Every question's state, and the points so far.

        Examples
        --------
        >>> sheet = Worksheet("Masses")
        >>> note = sheet.expect("Q1", 102, points=2)
        >>> sheet.summary()
        ○ Q1: not answered.
        0 of 2 points checked here.
        """
        marks = [self._mark(id) for id in self._questions or self._answers]
        lines = [repr(replace(x, reason="")) for x in marks]
        if self._questions:
            automatic = sum(q.max_points for q in self._questions.values() if q.accepted)
            by_hand = sum(q.max_points for q in self._questions.values()) - automatic
            total = f"{sum(x.points for x in marks):g} of {automatic:g} points checked here"
            lines.append(total + (f"; a person marks {by_hand:g} more." if by_hand else "."))
        if self.variants > 1:
            lines += filter(None, ["" if self.student else NO_ID, self._stale()])
        return Note(tuple(lines))

    def _mark(self, id: str) -> Mark:
        if id in self._questions:
            return mark(id, self._questions, self._answers)
        if self._answers[id].kind == "blank":
            return Mark(id, "not answered", reason=self._answers[id].text)
        if any(self._kept.key):
            raise ValueError(
                f"There is no question {id!r}. Use one of {', '.join(self._questions)}."
            )
        return Mark(id, "recorded", reason="No key is loaded, so it is not checked here.")

    def expect(
        self,
        id: str,
        value: Any,
        *,
        points: float = 1,
        also: Iterable[Any] = (),
        tolerance: float = 0.005,
        within: float = 0,
        unit: str | None = None,
        unit_points: float = 0,
        hint: str = "",
        slips: Mapping[str, Any] | None = None,
        follows: Any = None,
        given: Mapping[Any, Any] | None = None,
        where: Mapping[Any, Sequence[Any]] | None = None,
        over: Sequence[float] | None = None,
    ) -> Note | None:
        """Declare, in a solution, the right answer to a question.

        Parameters
        ----------
        id
            Up to 40 letters, digits, spaces, dots or dashes.
        value
            A number, a list of them, a quantity (then a unit is required), a SymPy formula or
            equation, a word, or with `over` a curve.
        points
            For this step.
        also
            Other answers that earn full marks.
        tolerance, within
            The relative and the absolute error allowed, whichever is more. For a curve, relative
            to its peak. A formula without decimals must agree to 1e-7.
        unit
            Of plain numbers. Students may then give a plain number or a quantity.
        unit_points
            Extra points for a required unit. The bare number then keeps `points`.
        hint
            Shown for a wrong answer that is none of the usual slips.
        slips
            Hints, each with the wrong answer that it is for.
        follows
            This answer as a formula in `sheet.earlier(...)`, so that a slip is paid for once.
        given
            Symbols that an answer may use, each with what it stands for.
        where
            Symbols, each with the range over which a formula must hold. By default `t` is 0 to
            5, `zeta` 0.02 to 0.9, `j` a whole number from 2 to 9, and any other 0.4 to 2.5.
        over
            The range over which a curve is compared, in SI units if its x has a unit.

        Returns
        -------
        A line that shows the answer, if that is numbers or a word.

        Examples
        --------
        >>> sheet = Worksheet("Weights")
        >>> sheet.expect("Q1", 1000 / 9.81, unit="kg", slips={"That is one of four.": 250 / 9.81})
        Answer to Q1: 101.937 kg
        >>> sheet.answer("Q1", 25.5)
        ✗ Q1: not yet. That is one of four.
        """
        curve = [] if over is None else curve_points(*over)
        reference = declared(id, value, unit, curve)
        varies = self.variants > 1 or bool(self._kept.picked_in)
        wrong = {
            text: declared(id, slip, unit, curve)
            for text, slip in (slips or {}).items()
            # With other data a slip may take the root of a negative number.
            if not (varies and read_answer(slip, curve).kind in ("blank", "unreadable"))
        }
        rule = None if follows is None else tree_of(follows)
        question = Question(
            checked_id(id),
            number("points", points, "zero or more"),
            [reference, *(declared(id, other, unit, curve) for other in also)],
            number("tolerance", tolerance, "positive"),
            number("within", within, "zero or more"),
            bool(reference.unit and any(reference.unit.powers) and not unit),
            number("unit_points", unit_points, "zero or more"),
            hint,
            wrong,
            rule,
            {tree_of(name): tree_of(meaning) for name, meaning in (given or {}).items()},
            {tree_of(name): list(map(tree_of, ends)) for name, ends in (where or {}).items()},
            unknowns_of(value) if reference.kind == "equation" else [],
            curve,
            {name: x for name, x in self._places.items() if rule and name in names_in(rule)},
        )
        try:
            self._declare(sound(question, self._questions, varies=varies))
        except RecursionError:
            raise ValueError(f"{id}: given or where defines a symbol by itself.") from None
        return None if reference.tree or curve else Note((f"Answer to {id}: {reference.text}",))

    def expect_function(
        self,
        id: str,
        reference: Callable[..., Any],
        *,
        cases: Iterable[tuple[Any, ...]],
        hidden_cases: Iterable[tuple[Any, ...]] = (),
        points: float = 1,
        tolerance: float = 0.005,
        within: float = 0,
        hint: str = "",
        seconds: float = 5,
    ) -> None:
        """Declare a question whose answer is the student's own function.

        It earns its points if it is right in every case, without the package's solvers.

        Parameters
        ----------
        id, points, hint
            As for `expect`.
        reference
            A right function. It returns a number, an array, several of those, or a word.
        cases
            Tuples of arguments: numbers, words, quantities, lists or arrays.
        hidden_cases
            More of them, which only the grader tries.
        tolerance, within
            The relative and the absolute error allowed in each number.
        seconds
            The time allowed for one call.

        Examples
        --------
        >>> sheet = Worksheet("Energies")
        >>> sheet.expect_function("Q1", lambda k, u: k * u**2 / 2, cases=[(100, 0.2)])
        >>> sheet.answer("Q1", lambda k, u: k * u**2)
        ✗ Q1: not yet. Case 1: given (100, 0.2), your function returns 4; expected 2.
        """
        if not callable(reference):
            raise ValueError(f"{id}: the reference must be a function, not {reference!r:.60}.")
        shown = cases_for(id, reference, cases, hidden=False)
        hidden = cases_for(id, reference, hidden_cases, hidden=True)
        if not shown:
            raise ValueError(f"{id}: give at least one case that the student can see.")
        question = Question(
            checked_id(id),
            number("points", points, "zero or more"),
            [Answer("function", "a function")],
            number("tolerance", tolerance, "positive"),
            number("within", within, "zero or more"),
            hint=hint,
            cases=shown + hidden,
            has_hidden_cases=bool(hidden),
            seconds=number("seconds", seconds, "positive"),
        )
        self._declare(question)

    def expect_review(self, id: str, *, points: float, guide: str = "") -> None:
        """Declare a comment or a plot, which a person marks.

        Parameters
        ----------
        id, points
            As for `expect`.
        guide
            What the marker should look for. It is in no student's copy.

        Examples
        --------
        >>> sheet = Worksheet("Reasons")
        >>> sheet.expect_review("Q1", points=4, guide="4 if the mass is seen to cancel.")
        >>> sheet.answer("Q1", "The frequency depends on the sag alone.")
        ✎ Q1: to review. A person marks this one.
        """
        self._declare(
            Question(checked_id(id), number("points", points, "zero or more"), hint=guide)
        )

    def earlier(self, id: str, *, at: Mapping[Any, Any] | None = None, rate: bool = False) -> Any:
        """A symbol for the student's own answer to an earlier question, for use in `follows`.

        Parameters
        ----------
        id
            Of that question. A number is in the unit of its reference answer. A formula is read
            with the `given` of the question that follows.
        at
            Values or formulas for the symbols of an earlier formula, such as `{t: t_d}`.
        rate
            Whether to differentiate that formula by `t` first.

        Examples
        --------
        >>> sheet = Worksheet("Chains")
        >>> first = sheet.expect("Q1", 400)
        >>> second = sheet.expect("Q2", 20, follows=sheet.earlier("Q1") ** 0.5)
        >>> [sheet.answer("Q1", 100).status, sheet.answer("Q2", 10).status]
        ['not yet', 'follows']
        """
        import sympy as sp

        question = self._questions.get(id)
        if question is None or not question.accepted or question.cases:
            raise ValueError(f"Declare question {id!r} with expect before another follows from it.")
        if not (at or rate):
            return sp.Symbol(EARLIER + id)
        name = f"{EARLIER}{id} #{len(self._places)}"
        values = {tree_of(symbol): tree_of(value) for symbol, value in (at or {}).items()}
        self._places[name] = {"id": id, "at": values, "rate": bool(rate)}
        return sp.Symbol(name)

    def _declare(self, question: Question) -> None:
        self._questions[question.id] = question
        journal.write(journal.current_folder(), "questions", question.to_data())
