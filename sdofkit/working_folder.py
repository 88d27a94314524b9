"""A student's own copy of the course."""

import hashlib
import json
from pathlib import Path

LEDGER = ".sdofkit-course.json"
"""What was copied, by checksum. A file that still matches is ours to update; any other is not."""
FORMAT = 1


def course_source() -> Path:
    """Inside the package when it came as a wheel; beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / "course" if (package / "course").is_dir() else package.parent / "notebooks"


def copy_course(folder: Path, *, solutions: bool = False) -> tuple[list[str], list[str]]:
    """Bring `folder` up to date. Returns the names written, and those kept as they were changed."""
    source = course_source()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder for the course.")
    folder.mkdir(parents=True, exist_ok=True)
    ledger, written, kept = _read_ledger(folder / LEDGER), [], []
    parts = ["", "practice", "assignments", *(["solutions"] if solutions else [])]
    for original in (path for part in parts for path in sorted((source / part).glob("*.ipynb"))):
        name, data = original.relative_to(source).as_posix(), original.read_bytes()
        target = folder / name
        found = _checksum(target.read_bytes()) if target.is_file() else None
        if found != _checksum(data):
            if target.is_symlink() or (target.exists() and found != ledger.get(name, "")):
                kept.append(name)
                continue
            _write(target, data)
            written.append(name)
        ledger[name] = _checksum(data)
    _write(folder / LEDGER, json.dumps({"format": FORMAT, "sha256": ledger}, indent=1).encode())
    return written, kept


def _read_ledger(path: Path) -> dict[str, str]:
    """Without a readable ledger every file counts as changed, so nothing can be lost."""
    try:
        stored = json.loads(path.read_bytes())
        return dict(stored["sha256"]) if stored["format"] == FORMAT else {}
    except (OSError, ValueError, LookupError, TypeError):
        return {}


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(data)
    partial.replace(path)
