"""Reruns one notebook, in a process of its own: `python -m sdofkit.grading.worker SCRATCH MIB`.

Whatever the notebook does to this process, the grader's is untouched. It ends its kernel when the
grader closes its standard input.
"""

import json
import os
import sys
import threading
from contextlib import suppress
from pathlib import Path

from sdofkit.grading.processes import end_processes

MAX_FILE_BYTES = 256 * 2**20


def limit_resources(mebibytes: int) -> None:
    """For this process and its kernel, where the system has such limits."""
    with suppress(ImportError):
        import resource

        limits = {resource.RLIMIT_DATA: mebibytes * 2**20, resource.RLIMIT_FSIZE: MAX_FILE_BYTES}
        for kind, size in (limits | {resource.RLIMIT_CORE: 0}).items():
            with suppress(ValueError, OverflowError, OSError):
                resource.setrlimit(kind, (size, size))


def run(scratch: Path, mebibytes: int) -> None:
    def end_with_grader() -> None:
        os.read(0, 1)
        end_processes(scratch)
        os._exit(1)

    if os.name == "posix":  # on Windows a blocked read of standard input stalls other threads
        threading.Thread(target=end_with_grader, daemon=True).start()
    # If this optional package is there, nbformat's jsonschema builds its grammar of web addresses:
    # over a second for each submission, and nothing here uses it.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    from sdofkit.grading.watcher import Watcher

    limit_resources(mebibytes)
    Watcher(scratch, json.loads((scratch / "cells.json").read_text(encoding="ascii"))).watch()
    os._exit(0)  # the grader ends the kernel, sooner than a polite shutdown would


if __name__ == "__main__":
    run(Path(sys.argv[1]), int(sys.argv[2]))
