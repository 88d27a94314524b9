"""Ending every process of one rerun."""

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from sdofkit.coursework.journal import FOLDER_VARIABLE


def end_processes(scratch: Path) -> None:
    for _ in range(100):  # one may start another meanwhile
        found = {process for process in _processes(scratch) if process.pid != os.getpid()}
        if not found:
            return
        for process in found:
            with suppress(psutil.Error):
                process.kill()
        time.sleep(0.01)


def _processes(scratch: Path) -> Iterator[psutil.Process]:
    """They are known by the scratch folder in their environment, which also an orphan keeps."""
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if process.environ().get(FOLDER_VARIABLE) == str(scratch):
                yield process
                children = process.children(recursive=True)
                yield from (x for x in children if x.status() != psutil.STATUS_ZOMBIE)
