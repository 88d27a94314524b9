"""Kernels of this very Python, whichever kernel a notebook names."""

import os
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from sdofkit.coursework.journal import FOLDER_VARIABLE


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
