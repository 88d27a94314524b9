"""The files through which a rerun notebook reports to whoever reruns it: one JSON value a line.

A file outlives a kernel that dies, and is not drowned by a flood of output.
"""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

FOLDER_VARIABLE = "SDOFKIT_JOURNAL"
MAX_BYTES = 64 * 2**20


def current_folder() -> Path | None:
    """Where to report, in a notebook that is being rerun."""
    folder = os.environ.get(FOLDER_VARIABLE)
    return Path(folder) if folder else None


def write(folder: Path | None, name: str, entry: dict[str, Any]) -> None:
    if folder is not None:
        with (folder / f"{name}.jsonl").open("a", encoding="ascii") as file:
            file.write(json.dumps(entry) + "\n")


def read(folder: Path | None, name: str) -> Iterator[dict[str, Any]]:
    """The entries that can be read; a run that is cut off may leave half a line."""
    if folder is None or not (path := folder / f"{name}.jsonl").is_file():
        return
    with path.open("rb") as file:
        lines = file.read(MAX_BYTES).splitlines()
    for line in lines:
        try:
            entry = json.loads(line)
        except (ValueError, RecursionError):
            continue
        if isinstance(entry, dict):
            yield entry
