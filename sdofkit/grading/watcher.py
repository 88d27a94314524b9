"""The nbclient that reruns a submission, and reports through the journal as it goes."""

import asyncio
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError

from sdofkit.coursework import journal
from sdofkit.grading.kernels import kernel_manager

MAX_CELL_TEXT = 5_000_000
MAX_CELL_OUTPUTS = 3000
MAX_PICTURE_BYTES = 20 * 2**20
KEPT_CELL_TEXT = 8000
FORMS = {
    "image/png": "picture",
    "image/jpeg": "picture",
    "text/markdown": "markdown",
    "text/latex": "markdown",
    "text/plain": "text",
}
FLOOD_SECONDS = 3
"""A cell that floods may go on this long, so that one that is merely wordy reaches its answer."""
CAUSES = {"StdinNotImplementedError": "input", "SystemExit": "exit", "MemoryError": "out of memory"}


class _Exited(Exception):
    pass


class Watcher(NotebookClient):
    """Journals what a marker needs of the outputs, and interrupts a cell that floods."""

    cell_number = text = kept = outputs = pictures = 0
    flood: asyncio.Task[None] | None = None

    def __init__(self, scratch: Path, sources: list[str]) -> None:
        # Not new_code_cell, which spends longer on the schema than many a cell takes to run.
        cells = [{"cell_type": "code", "source": x, "metadata": {}} for x in sources]
        notebook = nbformat.from_dict({"cells": cells, "metadata": {}})
        super().__init__(notebook, kernel_manager(scratch), allow_errors=True, record_timing=False)
        self.scratch = scratch
        self.on_cell_execute, self.on_cell_executed = self.starting, self.finished

    def watch(self) -> None:
        try:
            self.execute(cwd=str(self.scratch / "work"))
        except _Exited:
            self.report("exit", "exit() ended the kernel")
        except DeadKernelError:
            self.report("dead kernel", "the kernel died")
        except Exception as error:
            cause = "not graded" if self.cell_number else "kernel did not start"
            self.report(CAUSES.get(type(error).__name__, cause), f"{type(error).__name__}: {error}")
        journal.write(self.scratch, "events", {"done": True})

    def report(self, cause: str, detail: str) -> None:
        entry = {"cause": cause, "cell": self.cell_number, "detail": detail[:300]}
        journal.write(self.scratch, "events", entry)

    def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> Any:
        if msg["msg_type"] == "status":
            return super().process_message(msg, cell, cell_index)
        if msg["msg_type"].startswith("comm") or self.flood:
            return None
        data = dict(msg["content"].get("data", {}))
        self.keep(msg["content"].get("text", ""), data)
        data.pop("image/png", None)
        data.pop("image/jpeg", None)
        self.outputs += 1
        self.text += len(msg["content"].get("text", "")) + sum(map(len, map(str, data.values())))
        if self.text > MAX_CELL_TEXT or self.outputs > MAX_CELL_OUTPUTS:
            self.report("output flood", "the cell printed too much")
            self.flood = asyncio.ensure_future(self.interrupt_until_cancelled())
        return None

    def keep(self, printed: str, data: dict[str, Any]) -> None:
        """The form of an output that a feedback page can show, as far as there is room."""
        forms = ((kind, data[name]) for name, kind in FORMS.items() if data.get(name))
        kind, value = next(forms, ("text", printed))
        if kind == "picture":
            self.pictures += len(value)
            value = value if self.pictures <= MAX_PICTURE_BYTES else ""
        else:
            value = str(value)[: max(KEPT_CELL_TEXT - self.kept, 0)]
            self.kept += len(value)
        if value:
            entry = {"cell": self.cell_number, "kind": kind, "value": value}
            journal.write(self.scratch, "outputs", entry)

    async def interrupt_until_cancelled(self) -> None:
        assert isinstance(self.km, AsyncKernelManager)
        while True:  # an interrupt is lost if it lands in a finaliser
            await asyncio.sleep(FLOOD_SECONDS)
            await self.km.interrupt_kernel()

    def starting(self, cell: Any, cell_index: int) -> None:
        self.cell_number, self.flood = cell_index + 1, None
        self.text = self.kept = self.outputs = 0
        journal.write(self.scratch, "events", {"cell": self.cell_number})

    def finished(self, cell: Any, cell_index: int, execute_reply: dict[str, Any]) -> None:
        reply = execute_reply["content"]
        name = str(reply.get("ename"))
        if self.flood:
            self.flood.cancel()
        if any(payload.get("source") == "ask_exit" for payload in reply.get("payload", [])):
            raise _Exited
        if reply["status"] == "error" and not (self.flood and name == "KeyboardInterrupt"):
            self.report(CAUSES.get(name, "error"), f"{name}: {reply.get('evalue')}")
