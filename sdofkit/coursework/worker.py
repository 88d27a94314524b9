"""Reruns one notebook, in a process of its own: `python -m sdofkit.coursework.worker SCRATCH MIB`.

Whatever the notebook does to this process, the grader's is untouched. It reports through the
journal as it goes, and ends its kernel when the grader closes its standard input.
"""

import asyncio
import json
import os
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError

from sdofkit.coursework import journal
from sdofkit.coursework.kernels import kernel_manager
from sdofkit.coursework.processes import end_processes

MAX_CELL_TEXT = 5_000_000
MAX_CELL_OUTPUTS = 3000
MAX_PICTURE_BYTES = 20 * 2**20
CAUSES = {"StdinNotImplementedError": "input", "SystemExit": "exit", "MemoryError": "out of memory"}


class Watcher(NotebookClient):
    """Keeps no outputs but pictures, and interrupts a cell that floods."""

    scratch: Path
    cell_number = text = outputs = pictures = 0
    flooded = False

    def report(self, cause: str, detail: str) -> None:
        entry = {"cause": cause, "cell": self.cell_number, "detail": detail[:300]}
        journal.write(self.scratch, "events", entry)

    def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> Any:
        if msg["msg_type"] == "status":
            return super().process_message(msg, cell, cell_index)
        if msg["msg_type"].startswith("comm") or self.flooded:
            return None
        data = dict(msg["content"].get("data", {}))
        picture = data.pop("image/png", "")
        if picture and self.pictures + len(picture) <= MAX_PICTURE_BYTES:
            self.pictures += len(picture)
            journal.write(self.scratch, "pictures", {"png": picture})
        self.outputs += 1
        self.text += len(msg["content"].get("text", "")) + sum(map(len, map(str, data.values())))
        if self.text > MAX_CELL_TEXT or self.outputs > MAX_CELL_OUTPUTS:
            self.flooded = True
            self.report("output flood", "the cell printed too much and was interrupted")
            assert isinstance(self.km, AsyncKernelManager)
            self._interrupt = asyncio.ensure_future(self.km.interrupt_kernel())
        return None

    def starting(self, cell: Any, cell_index: int) -> None:
        self.cell_number, self.text, self.outputs, self.flooded = cell_index + 1, 0, 0, False
        journal.write(self.scratch, "events", {"cell": self.cell_number})

    def finished(self, cell: Any, cell_index: int, execute_reply: dict[str, Any]) -> None:
        reply = execute_reply["content"]
        if any(payload.get("source") == "ask_exit" for payload in reply.get("payload", [])):
            self.report("exit", "exit() ended the kernel")
            raise SystemExit
        if reply["status"] == "error" and not self.flooded:
            name = str(reply.get("ename"))
            self.report(CAUSES.get(name, "error"), f"{name}: {reply.get('evalue')}")


def limit_memory(mebibytes: int) -> None:
    """For this process and its kernel, where the system has such a limit."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (mebibytes * 2**20,) * 2)


def run(scratch: Path, mebibytes: int) -> None:
    def end_with_grader() -> None:
        os.read(0, 1)
        end_processes(scratch)
        os._exit(1)

    if os.name == "posix":  # on Windows a blocked read of standard input stalls other threads
        threading.Thread(target=end_with_grader, daemon=True).start()
    limit_memory(mebibytes)
    sources = json.loads((scratch / "cells.json").read_text(encoding="ascii"))
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    client = Watcher(notebook, kernel_manager(scratch), timeout=None, allow_errors=True)
    client.scratch = scratch
    client.on_cell_execute, client.on_cell_executed = client.starting, client.finished
    try:
        client.execute(cwd=str(scratch / "work"))
    except DeadKernelError:
        client.report("dead kernel", "the kernel died")
    except SystemExit:
        pass
    journal.write(scratch, "events", {"done": True})
    os._exit(0)  # the grader ends the kernel, sooner than a polite shutdown would


if __name__ == "__main__":
    run(Path(sys.argv[1]), int(sys.argv[2]))
