"""Ending every process of one rerun."""

import os
import time
from contextlib import suppress
from pathlib import Path

import psutil

from sdofkit.coursework.journal import FOLDER_VARIABLE


def end_processes(scratch: Path) -> None:
    """They are known by the scratch folder in their environment, which also an orphan keeps."""
    for _ in range(100):
        found = False
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                ours = process.environ().get(FOLDER_VARIABLE) == str(scratch)
                if ours and process.pid != os.getpid():
                    process.kill()
                    found = True
        if not found:
            return
        time.sleep(0.01)
