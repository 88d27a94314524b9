"""The project's tasks, on any system: `python tools/tasks.py TASK [ARGUMENTS]`.

Each installs what it needs into .venv, and hands its arguments to the tool that it runs. The
Makefile only calls this. It uses nothing but the standard library, and starts on an old Python.
"""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
WINDOWS = os.name == "nt"
PYTHON = VENV / ("Scripts/python.exe" if WINDOWS else "bin/python")
OLDEST_PYTHON = (3, 11)
LONGEST_ROOT = 90
"""Windows allows 259 characters, and JupyterLab's longest path in .venv takes about 160."""

# Work runs side by side, and a benchmark must not measure threads.
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}
# The tests' own files are UTF-8, which is not the default on Windows.
TESTING = ONE_THREAD | {"PYTHONUTF8": "1"} if WINDOWS else ONE_THREAD
NBVAL = "--nbval --nbval-current-env --nbval-cell-timeout 120"


@dataclass(frozen=True)
class Task:
    about: str
    extras: list[str]
    commands: list[str]
    variables: dict[str, str] = field(default_factory=dict)


TASKS = {
    "lab": Task(
        "open the course in JupyterLab",
        [],
        ["-m jupyterlab notebooks --LabApp.default_url=/lab/tree/index.ipynb --allow-root"],
    ),
    "test": Task(
        "rerun every notebook, and test the package",
        ["dev"],
        [f"-m pytest -q {NBVAL} -n auto --dist loadscope"],
        TESTING,
    ),
    "test-browser": Task(
        "test the notebooks and the book in Chromium",
        ["dev", "browser", "book"],
        ["-m pytest -q tests/browser -n 2 --dist loadgroup"],
        TESTING,
    ),
    "test-install": Task(
        "install into new environments, and test there",
        ["dev", "packaging"],
        ["-m pytest -q tests/install -rs -n 2 --dist loadscope"],
        TESTING,
    ),
    "lint": Task(
        "check style and types",
        ["dev"],
        ["-m ruff check .", "-m ruff format --check .", "-m mypy"],
    ),
    "notebooks": Task(
        "rerun notebooks, and store their outputs", [], ["tools/refresh_notebooks.py"]
    ),
    "bench": Task(
        "run the benchmarks",
        ["bench", "browser"],
        ["-m benchmarks"],
        {**TESTING, "PYTHONPATH": "tests"},
    ),
    "book": Task(
        "build the static site into build/book",
        ["book"],
        ["-m book"],
        {**ONE_THREAD, "PYTHONPATH": "tools"},
    ),
}


def main(name: str = "", *arguments: str) -> None:
    if name not in TASKS:
        listing = "".join(f"\n  {key:14}{task.about}" for key, task in TASKS.items())
        sys.exit(f"Usage: python tools/tasks.py TASK [ARGUMENTS], where TASK is one of{listing}")
    task = TASKS[name]
    if not PYTHON.exists():
        make_environment()
    install(task.extras)
    for command in task.commands:
        if status := run([PYTHON, *command.split(), *arguments], task.variables):
            sys.exit(status)


def make_environment() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            "The course needs Python 3.11 or later. Name one: make PYTHON=python3.12 ..., "
            r"or on Windows py -3.12 tools\tasks.py ..."
        )
    if status := run([sys.executable, "-m", "venv", "--clear", VENV]):
        shutil.rmtree(VENV, ignore_errors=True)
        sys.exit(status)


def install(extras: list[str]) -> None:
    """A stamp in .venv, newer than pyproject.toml, says that there is nothing to do."""
    stamps = [VENV / ".course", *(VENV / f".with-{extra}" for extra in extras)]
    changed = (ROOT / "pyproject.toml").stat().st_mtime
    if all(stamp.exists() and stamp.stat().st_mtime >= changed for stamp in stamps):
        return
    wanted = f".[{','.join(extras)}]" if extras else "."
    print(f"Installing {wanted} into .venv", flush=True)
    if status := run([PYTHON, "-m", "pip", "install", "--quiet", "--editable", wanted]):
        if WINDOWS and len(str(ROOT)) > LONGEST_ROOT:
            print(rf"The path {ROOT} may be too long for Windows. Move it to, say, C:\sdofkit.")
        sys.exit(status)
    for stamp in stamps:
        stamp.touch()


def run(command: list[str | Path], variables: dict[str, str] | None = None) -> int:
    """Ctrl-C reaches the tool too, which decides what it means: JupyterLab asks before it stops."""
    with subprocess.Popen(command, cwd=ROOT, env={**os.environ, **(variables or {})}) as process:
        signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                continue


if __name__ == "__main__":
    main(*sys.argv[1:])
