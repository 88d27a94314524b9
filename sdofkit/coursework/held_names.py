"""Names that should be symbols, but to which a student has given values, as one does on paper."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from sdofkit.coursework.answers import Answer
from sdofkit.coursework.formulas import Tree, names_in, spelling, to_tree
from sdofkit.coursework.question import Question
from sdofkit.model.scalars import is_quantity, is_symbolic

OTHER = ["Add"]
"""Stands for an array or a quantity. It has no value."""
SYMPYS_OWN: dict[str, Tree] = {"E": math.e, "I": ["ImaginaryUnit"]}
COURSE_SYMBOLS = "m c k t u p r g tau zeta omega omega_n omega_D T_n t_d t_r p_0 u_st u_g u_0 v_0"


def held_in(names: Mapping[str, Any], symbols: Collection[str], value: Any) -> dict[str, Tree]:
    """Which of `symbols` stand for something else among a notebook's `names`, and for what."""
    held = {}
    for name, thing in list(names.items()):
        if spelling(name) in symbols and not name.startswith("_"):
            tree = _stands_for(thing)
            if tree is not None and spelling(name) not in map(spelling, names_in(tree)):
                held[name] = tree
    if is_symbolic(value):
        import sympy as sp

        if "E" in symbols and any(x.is_number for x in value.atoms(sp.exp, type(sp.E))):
            held["E"] = SYMPYS_OWN["E"]
        if "I" in symbols and value.has(sp.I):
            held["I"] = SYMPYS_OWN["I"]
    return held


def _stands_for(thing: Any) -> Tree:
    if is_quantity(thing) or isinstance(thing, np.ndarray | list):
        return OTHER
    try:
        tree = float(thing) if isinstance(thing, Number) else to_tree(thing)  # type: ignore[arg-type]
        names_in(tree)
    except (AttributeError, TypeError, ValueError, OverflowError):
        return None
    return tree


def in_play(question: Question, answer: Answer) -> dict[str, Tree]:
    """The held names that may have gone into this answer in place of their symbols."""
    trees = [x.tree for x in question.accepted if x.tree is not None]
    used = _spelt(answer.tree)
    needed = set().union(*map(_spelt, trees)) - used
    # A symbol that `given` only allows is suspected if the answer shows a trace of a number.
    plain = {abs(x) for tree in trees for x in _constants(tree)} | {0.5, 1, 2, 3, 4, math.pi}
    traces = answer.tree is None or any(abs(x) not in plain for x in _constants(answer.tree))
    suspects = set(question.symbols()) - used if traces else needed
    return {name: tree for name, tree in answer.held.items() if spelling(name) in suspects}


def with_values(question: Question, answer: Answer, held: dict[str, Tree]) -> Question | None:
    """The question for these values alone, if a formula that holds for them is surely right."""
    values = list(held.values())
    repeats = any(values.count(x) > 1 for x in values)
    hides_slips = any(x in (0, 1, -1, 2, OTHER) or isinstance(x, str) for x in values)
    varies = any("t" in names_in(x) for x in values) or {*map(spelling, held)} & {"t", "u"}
    if repeats or hides_slips or varies or not _spelt(answer.tree):
        return None
    return replace(question, given=question.given | held)


def advice(held: dict[str, Tree]) -> str:
    if own := [name for name in held if held[name] == SYMPYS_OWN.get(name)]:
        meaning = {"E": "2.718...", "I": "the square root of -1"}[own[0]]
        return (
            f"SymPy took {own[0]} for {meaning}, as sympify does. Make the symbol with "
            f'{own[0]} = sp.Symbol("{own[0]}"), and write the formula without quotes.'
        )
    things = [
        f"{name} holds the number {tree:.6g}"
        if isinstance(tree, float)
        else f"{name} holds {'numbers' if tree == OTHER else 'a formula'}"
        for name, tree in held.items()
    ]
    names = ", ".join(held)
    if set(held) <= set(COURSE_SYMBOLS.split()):
        cure = f"from sdofkit.symbols import {names}"
    else:
        cure = f'{names} = sp.symbols("{" ".join(held)}", positive=True)'
    return (
        f"In this notebook {', and '.join(things)}, where the formula needs a symbol. "
        f"Put `{cure}` above your formula, and run it again."
    )


def _spelt(tree: Tree) -> set[str]:
    return set() if tree is None else {spelling(name).rstrip("'") for name in names_in(tree)}


def _constants(tree: Tree) -> Iterator[float]:
    if isinstance(tree, float):
        yield tree
    elif isinstance(tree, list):
        for operand in tree[1:]:
            yield from _constants(operand)
