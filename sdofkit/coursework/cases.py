"""The cases on which a student's function is tried: arguments and results, as plain data."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sdofkit.model.scalars import is_quantity, is_symbolic
from sdofkit.model.units import gathered, registry, si_magnitude

MAX_CASE_VALUES = 20_000
FEW = 6
"""Up to this many numbers are separate results, such as (u, v); more are a curve."""
NOTHING = "returns nothing. Is its `return` still to write?"


@dataclass(frozen=True)
class Outcome:
    """What one call gave: rows of numbers in SI units, a word, or a failure."""

    rows: list[list[float]] = field(default_factory=list)
    imaginary: list[list[float]] = field(default_factory=list)
    word: str = ""
    failure: str = ""
    """Goes on from "your function ..."."""

    @classmethod
    def of(cls, result: Any) -> "Outcome":
        parts = result if isinstance(result, list | tuple) and result else [result]
        if any(part is None or part is Ellipsis for part in parts):
            return cls(failure=NOTHING)
        if isinstance(result, str):
            return cls(word=result.strip().casefold()[:200])
        try:
            rows = [np.real_if_close(row) for row in _rows(result)]
        except (TypeError, ValueError, OverflowError) as error:
            if is_symbolic(result):
                return cls(failure=f"returns {result!s:.80}, which is a formula and not a number")
            cause = f" ({error})" if type(error) is OverflowError else ""
            return cls(failure=f"returns a {type(result).__name__} that is not numbers{cause}")
        imaginary = [row.imag.tolist() for row in rows] if any(map(np.iscomplexobj, rows)) else []
        return cls([row.real.tolist() for row in rows], imaginary)

    @classmethod
    def from_data(cls, data: Any) -> "Outcome":
        rows, imaginary = (
            [[float(x) for x in row] for row in data.get(name, [])]
            for name in ("rows", "imaginary")
        )
        if imaginary and list(map(len, imaginary)) != list(map(len, rows)):
            raise ValueError
        return cls(rows, imaginary, *(str(data.get(x, ""))[:400] for x in ("word", "failure")))

    def arrays(self) -> list[np.ndarray]:
        if self.imaginary:
            return [np.add(a, np.multiply(1j, b)) for a, b in zip(self.rows, self.imaginary)]  # noqa: B905
        return [np.array(row) for row in self.rows]

    def shape(self) -> str:
        if self.word:
            return "a word"
        sizes = [len(row) for row in self.rows]
        if sizes == [1]:
            return "one number"
        if len(sizes) == 1:
            return f"{sizes[0]} numbers"
        return f"{len(sizes)} arrays of {', '.join(map(str, sorted(set(sizes))[:4]))} numbers"

    def __str__(self) -> str:
        rows = [_brief(row[0] if len(row) == 1 else row) for row in self.arrays()[:3]]
        return repr(self.word) if self.word else ", ".join(rows) + ", ..." * (len(self.rows) > 3)


def _rows(result: Any) -> Iterator[np.ndarray]:
    """A number or an array is one row; a pair of arrays, or a table, is several."""
    is_list = isinstance(result, list | tuple)
    if is_list and any(np.ndim(part) for part in result):
        rows = [row for part in result for row in _rows(part)]
    else:
        parts = [gathered("it", part) for part in (result if is_list else [result])]
        numbers = np.array([si_magnitude(x) if is_quantity(x) else x for x in parts], complex)
        rows = list(numbers.reshape(-1, numbers.shape[-1] or 1))
    if sum(map(len, rows)) > MAX_CASE_VALUES:
        raise OverflowError(f"or is more than {MAX_CASE_VALUES:,} of them")
    yield from rows


@dataclass(frozen=True)
class Case:
    arguments: list[Any]
    """Each as `packed` gives it."""
    expected: Outcome
    hidden: bool = False

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Case":
        return cls(
            data["arguments"], Outcome.from_data(data["expected"]), data.get("hidden", False)
        )

    def call(self) -> str:
        return f"({', '.join(map(_brief, unpacked(self.arguments)))})"


def packed(argument: Any) -> Any:
    """An argument as JSON, from which `unpacked` makes a fresh one of the same type."""
    if isinstance(argument, np.generic):
        argument = argument.item()
    if argument is None or isinstance(argument, bool | int | float | str):
        return argument
    if isinstance(argument, complex):
        return {"complex": [argument.real, argument.imag]}
    if is_quantity(argument):
        return {"quantity": [packed(argument.magnitude), str(argument.units)]}
    if isinstance(argument, np.ndarray) and argument.size <= MAX_CASE_VALUES:
        return {"array": packed(argument.tolist())}
    if isinstance(argument, list | tuple) and len(argument) <= MAX_CASE_VALUES:
        items = [packed(item) for item in argument]
        return items if isinstance(argument, list) else {"tuple": items}
    raise ValueError(
        f"a case holds a {type(argument).__name__}. Its arguments may be numbers, words, "
        f"quantities, and lists or arrays of up to {MAX_CASE_VALUES:,} numbers"
    )


def unpacked(data: Any) -> Any:
    if not isinstance(data, dict):
        return [unpacked(item) for item in data] if isinstance(data, list) else data
    ((kind, content),) = data.items()
    makers: dict[str, Callable[[Any], Any]] = {
        "array": np.array,
        "tuple": tuple,
        "complex": lambda parts: complex(*parts),
        "quantity": lambda parts: registry().Quantity(*parts),
    }
    return makers[kind](unpacked(content))


def tried(function: Callable[..., Any], calls: Sequence[Any], seconds: float) -> list[Outcome]:
    """The outcome of each call, up to the first that fails."""
    from sdofkit.coursework.guarded_call import Failed, guarded_call

    outcomes: list[Outcome] = []
    for call in calls:
        arguments = unpacked(call)
        try:
            outcomes.append(Outcome.of(guarded_call(function, arguments, seconds)))
            for place, (now, before) in enumerate(zip(arguments, call, strict=True), 1):
                if _is_changed(now, before):
                    outcomes[-1] = Outcome(failure=f"changes its argument {place}. Work on a copy")
        except Failed as failure:
            outcomes.append(Outcome(failure=str(failure)))
        if outcomes[-1].failure:
            break
    return outcomes


def _is_changed(argument: Any, before: Any) -> bool:
    try:
        return repr(packed(argument)) != repr(packed(unpacked(before)))  # NaN is not equal to NaN
    except (ValueError, RecursionError):
        return True


def first_failure(
    cases: Sequence[Case], outcomes: Sequence[Outcome], tolerance: float, within: float
) -> str:
    """The first case that goes wrong, in words; empty if none does."""
    sizes = [np.abs(row).max(initial=0) for case in cases for row in case.expected.arrays()]
    floor = max(within, 1e-12 * max(sizes, default=0), 1e-300 if any(sizes) else 1e-12)
    for number, (case, outcome) in enumerate(zip(cases, outcomes, strict=False), 1):
        if finding := _difference(outcome, case.expected, tolerance, floor):
            name = "Hidden case" if case.hidden else "Case"
            ending = "" if finding.endswith("?") else "."
            return f"{name} {number}: given {case.call()}, your function {finding}{ending}"
    return "It was not tried on every case." if len(outcomes) < len(cases) else ""


def _difference(got: Outcome, wanted: Outcome, tolerance: float, floor: float) -> str:
    if got.failure:
        return got.failure
    if list(map(len, got.rows)) != list(map(len, wanted.rows)):
        return f"returns {got.shape()} ({got}); expected {wanted.shape()} ({wanted})"
    plainly = f"returns {got}; expected {wanted}"
    for place, (row, right) in enumerate(zip(got.arrays(), wanted.arrays(), strict=True), 1):
        size = np.abs(right)
        if len(right) > FEW:  # so that a point near a zero crossing is judged like the rest
            size = np.maximum(size, max(np.median(size), 1e-6 * size.max()))
        wrong = ~(np.abs(row - right) <= np.maximum(tolerance * size, floor))
        if wrong.any() and len(right) <= FEW and len(got.rows) <= 3:
            return plainly
        if wrong.any():
            index, where = wrong.argmax(), f" of result {place}" * (len(got.rows) > 1)
            return (
                f"first goes wrong at index {index}{where}: it returns {_brief(row[index])}; "
                f"expected {_brief(right[index])}"
            )
    return plainly if got.word != wanted.word else ""


def _brief(value: Any) -> str:
    if is_quantity(value):
        return f"{_brief(value.magnitude)} {value.units:~P}"
    if isinstance(value, list | tuple) or np.ndim(value):
        more = f", ... {len(value)} in all" * (len(value) > FEW)
        return f"[{', '.join(map(_brief, value[:FEW]))}{more}]"
    return f"{value + 0.0:.6g}" if isinstance(value, float | complex) else repr(value)
