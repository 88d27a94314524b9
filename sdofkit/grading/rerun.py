"""One notebook, rerun in a fresh kernel and a scratch folder, under limits."""

import json
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from sdofkit.coursework import journal
from sdofkit.coursework.answers import Answer
from sdofkit.coursework.question import Question
from sdofkit.grading.fresh_round import JOURNALS
from sdofkit.grading.kernels import STARTS, kernel_environment
from sdofkit.grading.processes import end_processes

START_SECONDS = 120
"""Allowed for the kernel to start. A notebook's own time runs from its first cell."""
NO_START = "kernel did not start"

Questions = Mapping[str, Question]


@dataclass(frozen=True)
class Conditions:
    timeout: float = 120
    memory_mib: int = 2048
    data: Sequence[Path] = ()
    """Files that the notebook finds in its working folder."""
    cancelled: threading.Event = field(default_factory=threading.Event, compare=False, repr=False)


@dataclass(frozen=True)
class Fault:
    cause: str
    cell: int
    detail: str
    opening: str = ""
    """The cell's first line, since Jupyter does not show a cell's position."""

    def __str__(self) -> str:
        return f"{self.cause} in cell {self.cell}" if self.cell else self.cause


@dataclass(frozen=True)
class Sheet:
    """A worksheet, as a run made it."""

    title: str = ""
    student: str = ""
    variant: int = 0
    variants: int = 1


@dataclass(frozen=True)
class Run:
    faults: list[Fault]
    answers: list[tuple[str, Answer]] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)
    picks: dict[str, str] = field(default_factory=dict)
    declared: list[dict[str, Any]] = field(default_factory=list)
    outputs: list[dict[str, Any]] = field(default_factory=list)
    """Each with its `cell`, its `kind` (picture, markdown or text) and its `value`."""

    @property
    def sheet(self) -> Sheet:
        return self.sheets[-1] if self.sheets else Sheet()

    def questions(self) -> dict[str, Question]:
        """What `expect` was given. It is read from a solution's run only."""
        return {data["id"]: Question.from_data(data) for data in self.declared}


def reported(scratch: Path, faults: Sequence[Fault] = (), round: int = 0) -> Run:
    """What a run left in its journal, in a round counted from 1 if it had rounds."""

    def entries(name: str) -> Iterator[dict[str, Any]]:
        current = 0
        for entry in journal.read(scratch, name):
            current += "new round" in entry
            if current == round and "new round" not in entry:
                yield entry

    sheets, picks, declared, answers = map(entries, JOURNALS)
    return Run(
        list(faults),
        [(str(x.get("id")), Answer.from_data(x.get("answer"))) for x in answers],
        [
            Sheet(str(x["title"]), str(x["student"])[:100], x["variant"], x["variants"])
            for x in sheets
        ],
        {str(x.get("name"))[:100]: str(x.get("text"))[:200] for x in picks},
        list(declared),
        list(entries("outputs")),
    )


def rerun(notebook: NotebookNode, conditions: Conditions, asked: Mapping[int, Questions]) -> Run:
    """A submission's run. `asked` has the questions of the variants that it may turn out to be."""
    probes = [
        {"variant": variant, "probes": {id: question.probe() for id, question in questions.items()}}
        for variant, questions in asked.items()
    ]
    with _executed(_sources(notebook), conditions, probes) as (scratch, faults):
        return reported(scratch, faults)


def rerun_variants(
    solution: NotebookNode, conditions: Conditions, variants: Sequence[int], cwd: Path | None = None
) -> list[Run]:
    """A solution's run for each variant, in one kernel and with no pictures drawn."""
    folder = repr(str(cwd)) if cwd else "get_ipython().starting_dir"
    begin = "from sdofkit.grading.fresh_round import begin\nbegin(get_ipython(), {}, {})"
    rounds = [[begin.format(variant, folder), *_sources(solution)] for variant in variants]
    length = len(rounds[0])
    with _executed(sum(rounds, []), conditions, [], in_rounds=True) as (scratch, faults):
        by_round = groupby(faults, lambda fault: max(fault.cell - 1, 0) // length)
        own = {n: [replace(x, cell=max(x.cell - 1, 0) % length) for x in xs] for n, xs in by_round}
        return [reported(scratch, own.get(n, []), n + 1) for n in range(len(rounds))]


def _sources(notebook: NotebookNode) -> list[str]:
    sources = (cell.source if cell.cell_type == "code" else "" for cell in notebook.cells)
    return [source.encode(errors="replace").decode() for source in sources]


@contextmanager
def scratch_folder(conditions: Conditions) -> Iterator[Path]:
    """For the journal. The notebook works in the folder `work` within it."""
    with tempfile.TemporaryDirectory(prefix="sdofkit-", ignore_cleanup_errors=True) as folder:
        Path(folder, "work").mkdir()
        for path in conditions.data:
            shutil.copy(path, Path(folder, "work"))
        yield Path(folder)


@contextmanager
def _executed(
    sources: list[str], conditions: Conditions, probes: list[Any], in_rounds: bool = False
) -> Iterator[tuple[Path, list[Fault]]]:
    openings = {n: x.strip().partition("\n")[0][:80] for n, x in enumerate(sources, 1)}
    for start in range(1, STARTS + 1):
        with scratch_folder(conditions) as scratch:
            (scratch / "cells.json").write_text(json.dumps(sources), encoding="ascii")
            for entry in probes:
                journal.write(scratch, "probes", entry)
            faults = _faults(scratch, _supervise(scratch, conditions, in_rounds), conditions)
            failed = faults and faults[0].cause == NO_START and not conditions.cancelled.is_set()
            if start == STARTS or not failed:
                yield scratch, [replace(x, opening=openings.get(x.cell, "")) for x in faults]
                return


def _supervise(scratch: Path, conditions: Conditions, in_rounds: bool) -> bool:
    """Run the worker, and say whether it ended by itself."""

    def stage() -> int:
        """The time allowed begins anew with the first cell, and with each round."""
        rounds = sum(1 for _ in journal.read(scratch, "variant")) if in_rounds else 0
        return (scratch / "events.jsonl").exists() + rounds

    module = "sdofkit.grading.worker"
    with (
        (scratch / "errors.txt").open("wb") as errors,
        subprocess.Popen(
            [sys.executable, "-m", module, str(scratch), str(conditions.memory_mib)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            cwd=scratch,
            env=kernel_environment(scratch) | {"TMPDIR": str(scratch)},
            start_new_session=True,
        ) as worker,
    ):
        try:
            reached, deadline = 0, time.monotonic() + START_SECONDS
            while worker.poll() is None and time.monotonic() < deadline:
                if conditions.cancelled.wait(0.05):
                    break
                if (now := stage()) > reached:
                    reached, deadline = now, time.monotonic() + conditions.timeout
            return worker.poll() is not None
        finally:
            end_processes(scratch)
            worker.kill()


def _faults(scratch: Path, in_time: bool, conditions: Conditions) -> list[Fault]:
    faults, cell, done = [], 0, False
    for event in journal.read(scratch, "events"):
        cell = event["cell"] if isinstance(event.get("cell"), int) else cell
        done = done or "done" in event
        if "cause" in event:
            faults.append(Fault(str(event["cause"])[:40], cell, str(event.get("detail"))))
    if not cell and (faults or not done):
        said = (scratch / "errors.txt").read_text(errors="replace").strip().splitlines()[-1:]
        why = "; ".join([*(fault.detail for fault in faults), *said]) or "it gave no sign of life"
        if conditions.memory_mib < 512:
            why += f"; --memory {conditions.memory_mib} is very little"
        return [Fault(NO_START, 0, why[-500:])]
    if not done and in_time:
        faults.append(Fault("dead kernel", cell, "the run was killed"))
    elif not done:
        faults.append(Fault("timeout", cell, f"still running after {conditions.timeout:g} s"))
    return faults
