"""What a notebook picks and declares in each of its variants, and a second opinion on it."""

import os
import tempfile
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from unittest.mock import patch

from course_files import read
from quiet_runs import in_fresh_process, run_cell

import sdofkit as sk
from sdofkit.coursework import journal
from sdofkit.coursework.answers import read_answer, read_function
from sdofkit.coursework.marking import mark
from sdofkit.coursework.question import Question

CLOSELY = 1e-4


@dataclass(frozen=True)
class Variant:
    picks: dict
    questions: dict

    def disagreements(self, answers):
        """Of `answers`, by id, those that differ from the notebook's, and the ids left out."""
        found = {}
        for id, question in self.questions.items():
            if id not in answers:
                found |= {id: "has no second method"} if question.accepted else {}
                continue
            probe = question.probe()
            if question.cases:
                answer = read_function(answers[id], probe["calls"], 60)
            else:
                answer = read_answer(answers[id], question.curve_points)
            # A wider tolerance or `within` is for a reading or an estimate; the default is not.
            tolerance = question.tolerance if question.tolerance > 0.005 else CLOSELY
            strict = replace(question, tolerance=tolerance, follows=None)
            if (result := mark(id, {id: strict}, {id: answer})).status != "right":
                found[id] = f"{answer.text:.80}, not {question.accepted[0].text:.80}: {result}"
        return found


@cache
def variants_of(path):
    return in_fresh_process(_run_each, path)


def _run_each(path):
    variants, count = [], 1
    while len(variants) < count:
        names, picks = {"__name__": "__main__", "display": lambda *_: None}, {}
        with tempfile.TemporaryDirectory() as folder, _noting(picks):
            os.environ[journal.FOLDER_VARIABLE] = folder
            journal.write(Path(folder), "variant", {"variant": len(variants)})
            for cell in read(path).cells:
                if cell.cell_type == "code" and not _only_draws(cell):
                    run_cell(cell.source, names)
            declared = map(Question.from_data, journal.read(Path(folder), "questions"))
            variants.append(Variant(picks, {question.id: question for question in declared}))
        count = names["sheet"].variants
    return variants


def _only_draws(cell):
    return cell.source.startswith(("# Drawing", "# Plot", "# Explorer"))


def _noting(picks):
    pick = sk.Worksheet.pick

    def noted(sheet, name, choices):
        picks[name] = pick(sheet, name, choices)
        return picks[name]

    return patch.object(sk.Worksheet, "pick", noted)
