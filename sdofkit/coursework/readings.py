"""The ways in which an answer may fairly be meant, where its form leaves that open."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sdofkit.coursework.answers import Answer, Unit
from sdofkit.coursework.question import Question

PREFIXES = 1, 1e3, 1e-3, 1e6, 1e-2, 1e-6


def readings(question: Question, answer: Answer) -> Iterator[Answer]:
    """The plainest first."""
    reference = question.accepted[0]
    if answer.between and len(answer.values) == len(reference.values):
        rows = np.array([answer.values, *answer.between])
        scale = answer.unit.factor_to(reference.unit) if answer.unit and reference.unit else 1
        nearest = np.nan_to_num(np.abs(rows * scale - reference.values), nan=np.inf).argmin(axis=0)
        answer = replace(answer, values=rows[nearest, np.arange(len(nearest))].tolist())
    yield answer
    if not (question.needs_unit and reference.unit and answer.values):
        return
    if answer.unit is None:
        for unit in _units_left_unsaid(reference.unit):
            factor = unit.factor_to(reference.unit)
            yield replace(answer, values=[value * factor for value in answer.values])
    elif reference.unit.counts and not answer.unit.counts:  # a bare 1/s
        for counts in "cycles", "radians":
            yield replace(answer, unit=replace(answer.unit, counts=counts))


def _units_left_unsaid(like: Unit) -> list[Unit]:
    """For a bare number: the reference's unit or SI, with a prefix; or Hz, rad/s and rpm."""
    if like.counts:
        sizes = {"radians": (1, math.tau / 60), "cycles": (1,)}
        return [Unit(size, like.powers, counts) for counts in sizes for size in sizes[counts]]
    return [replace(like, size=size * prefix) for size in (like.size, 1) for prefix in PREFIXES]
