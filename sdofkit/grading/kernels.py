"""Kernels of this very Python, whichever kernel a notebook names."""

import math
import os
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode

from sdofkit.coursework.journal import FOLDER_VARIABLE

STARTS = 3
"""How often a kernel is started before it is given up: two may have wanted the same port."""


def kernel_manager(scratch: Path) -> AsyncKernelManager:
    # With no folders to search, "python3" is the kernel of the running interpreter.
    manager = AsyncKernelManager(
        kernel_name="python3",
        kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
        connection_file=str(scratch / "kernel.json"),
    )
    # Kernels that start together can race for a TCP port. A socket's path must be short.
    if os.name == "posix" and len(os.fsencode(scratch)) < 90:
        manager.transport, manager.ip = "ipc", str(scratch / "socket")
    return manager


def kernel_environment(scratch: Path) -> dict[str, str]:
    """Without the user's IPython profile or plot backend, and on one thread, as others run too."""
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    own = {FOLDER_VARIABLE: str(scratch), "IPYTHONDIR": str(scratch / "ipython")}
    inherited = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    # A stray `%pip install` must not change the packages under the rest of the class.
    return inherited | threads | own | {"PIP_NO_INDEX": "1"}


def store_outputs(
    notebook: NotebookNode, scratch: Path, cwd: Path, timeout: float, allow_errors: bool = False
) -> None:
    """Run a notebook of the author's own, with its journal in `scratch`, and keep what it shows."""
    for start in range(1, STARTS + 1):
        client = NotebookClient(
            notebook,
            kernel_manager(scratch),
            timeout=math.ceil(timeout),
            allow_errors=allow_errors,
            record_timing=False,
            coalesce_streams=True,
        )
        try:
            client.execute(cwd=str(cwd), env=kernel_environment(scratch), cleanup_kc=True)
            break
        except (RuntimeError, TimeoutError) as error:
            if client.code_cells_executed or start == STARTS:
                raise ValueError(f"The notebook did not run to its end: {error}") from None
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            # Without its kernel a stored widget shows an error in place of the picture beside it.
            for kind in [kind for kind in output.get("data", {}) if "widget-view" in kind]:
                del output.data[kind]
