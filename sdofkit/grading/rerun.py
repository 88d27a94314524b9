"""One notebook, rerun in a fresh kernel and a scratch folder, under limits."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from sdofkit.coursework import journal
from sdofkit.coursework.answers import Answer
from sdofkit.coursework.question import Question
from sdofkit.grading.kernels import kernel_environment
from sdofkit.grading.processes import end_processes

START_SECONDS = 120
"""Allowed for the kernel to start. A submission's own time runs from its first cell."""


@dataclass(frozen=True)
class Conditions:
    timeout: float = 120
    memory_mib: int = 2048
    data: Sequence[Path] = ()
    """Files that the notebook finds in its working folder."""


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
class Run:
    faults: list[Fault]
    answers: list[tuple[str, Answer]] = field(default_factory=list)
    pictures: list[str] = field(default_factory=list)
    declared: list[dict[str, Any]] = field(default_factory=list)

    def questions(self) -> dict[str, Question]:
        """What `expect` was given. It is read from a solution's run only."""
        return {data["id"]: Question.from_data(data) for data in self.declared}


def rerun(
    notebook: NotebookNode,
    conditions: Conditions,
    questions: Mapping[str, Question] | None = None,
    cancelled: threading.Event | None = None,
) -> Run:
    with tempfile.TemporaryDirectory(prefix="sdofkit-", ignore_cleanup_errors=True) as folder:
        scratch = Path(folder)
        (scratch / "work").mkdir()
        for path in conditions.data:
            shutil.copy(path, scratch / "work")
        sources = [cell.source if cell.cell_type == "code" else "" for cell in notebook.cells]
        sources = [source.encode(errors="replace").decode() for source in sources]
        (scratch / "cells.json").write_text(json.dumps(sources), encoding="ascii")
        curves = {id: q.curve_points for id, q in (questions or {}).items() if q.curve_points}
        journal.write(scratch, "curves", curves)
        in_time = _supervise(scratch, conditions, cancelled or threading.Event())
        faults = _faults(scratch, in_time, conditions.timeout)
        openings = {n: x.strip().partition("\n")[0][:80] for n, x in enumerate(sources, 1)}
        return Run(
            [replace(x, opening=openings.get(x.cell, "")) for x in faults],
            [
                (str(entry.get("id")), Answer.from_data(entry.get("answer")))
                for entry in journal.read(scratch, "answers")
            ],
            [re.sub(r"[^\w+/=]", "", str(x.get("png"))) for x in journal.read(scratch, "pictures")],
            list(journal.read(scratch, "questions")),
        )


def _supervise(scratch: Path, conditions: Conditions, cancelled: threading.Event) -> bool:
    """Run the worker, and say whether it ended by itself."""
    module = "sdofkit.grading.worker"
    with subprocess.Popen(
        [sys.executable, "-m", module, str(scratch), str(conditions.memory_mib)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=scratch,
        env=kernel_environment(scratch) | {"TMPDIR": str(scratch)},
        start_new_session=True,
    ) as worker:
        try:
            started, deadline = False, time.monotonic() + START_SECONDS
            while (
                worker.poll() is None and time.monotonic() < deadline and not cancelled.wait(0.05)
            ):
                if not started and (started := (scratch / "events.jsonl").exists()):
                    deadline = time.monotonic() + conditions.timeout
            return worker.poll() is not None
        finally:
            end_processes(scratch)
            worker.kill()


def _faults(scratch: Path, in_time: bool, timeout: float) -> list[Fault]:
    faults, cell, done = [], 0, False
    for event in journal.read(scratch, "events"):
        cell = event["cell"] if isinstance(event.get("cell"), int) else cell
        done = done or "done" in event
        if "cause" in event:
            faults.append(Fault(str(event["cause"])[:40], cell, str(event.get("detail"))))
    if not done and not cell:
        faults.append(Fault("kernel did not start", 0, "the memory limit may be too low"))
    elif not done and in_time:
        faults.append(Fault("dead kernel", cell, "the run was killed"))
    elif not done:
        faults.append(Fault("timeout", cell, f"still running after {timeout:g} s"))
    return faults


def reference_run(solution: NotebookNode, conditions: Conditions) -> Run:
    """The run of a solution, which must be clean and must hand in all that it declares."""
    run = rerun(solution, conditions)
    if run.faults:
        raise ValueError(f"The solution does not run: {run.faults[0]}: {run.faults[0].detail}")
    if not run.declared:
        raise ValueError("The solution declares no answers with expect. Is it a student's copy?")
    handed_in = dict(run.answers)
    if missing := [id for id in run.questions() if id not in handed_in]:
        raise ValueError(f'The solution declares {missing[0]}, but has no answer("{missing[0]}").')
    return run
