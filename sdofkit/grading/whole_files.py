"""Replacing files all together or not at all, also on Ctrl-C or a full disk."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path


def require_closed(paths: Iterable[Path]) -> None:
    """Say now, and not after a long run, that a spreadsheet holds one of the files."""
    for path in filter(Path.is_file, paths):
        try:
            path.open("r+b").close()
            path.rename(path)  # Windows refuses this while another program has the file
        except OSError:
            raise ValueError(
                f"{path} is open in another program, or is read-only. Save and close it first."
            ) from None
        if (lock := path.with_name(f".~lock.{path.name}#")).exists():
            raise ValueError(f"{path} is open in LibreOffice. Close it, or else delete {lock}.")


def replace_files(
    folder: Path, contents: Mapping[str, bytes], set_aside: Mapping[str, str] | None = None
) -> None:
    """Move what `set_aside` names, then write `contents`. All paths are relative to `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".incoming-", dir=folder) as staging:
        # Whatever needs room on the disk comes first. What follows only renames.
        moves = [(folder / old, folder / new, None) for old, new in (set_aside or {}).items()]
        staged = [
            _staged(Path(staging, str(index)), data, folder / name, backed_up=not set_aside)
            for index, (name, data) in enumerate(contents.items())
        ]
        begun: list[tuple[Path, Path, Path | None]] = []
        try:
            for source, target, backup in [*moves, *staged]:
                begun.append((source, target, backup))
                target.parent.mkdir(exist_ok=True)
                source.replace(target)
        except BaseException:
            for source, target, backup in reversed(begun):
                if not source.exists():
                    os.replace(backup, target) if backup else os.replace(target, source)
                with suppress(OSError):
                    target.parent.rmdir()  # if it was made for this, and is empty again
            raise


def _staged(
    path: Path, data: bytes, target: Path, backed_up: bool
) -> tuple[Path, Path, Path | None]:
    try:
        path.write_bytes(data)
        if not (backed_up and target.is_file()):
            return path, target, None
        return path, target, Path(shutil.copy2(target, path.with_suffix(".old")))
    except OSError as error:
        raise OSError(error.errno, f"{error.strerror}; nothing was changed", str(target)) from None
