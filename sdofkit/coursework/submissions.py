"""Finding a class's notebooks in files, folders and zips. Nothing is ever unpacked to disk."""

import re
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

from nbformat import NotebookNode

from sdofkit.coursework.notebook_files import MAX_NOTEBOOK_BYTES, NotANotebook, TooLarge, parse

MAX_ZIP_BYTES, MAX_ZIP_FILES = 2**30, 10_000
MAX_UNPACKED_BYTES = 4 * 2**30
MOODLE = re.compile(r"_assignsubmission_(file|onlinetext)_?")
CLUTTER = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")

Loader = Callable[[], bytes]


@dataclass(frozen=True)
class Submission:
    name: str
    load: Loader

    def notebook(self) -> NotebookNode:
        try:
            data = self.load()
        except NotANotebook:
            raise
        except Exception as error:  # zipfile has an exception for each way to be damaged
            raise NotANotebook(f"it cannot be read ({type(error).__name__})") from None
        return parse(data)


def collect(paths: Sequence[Path], output: Path) -> tuple[list[Submission], list[str]]:
    """The submissions, each under a name of its own, and the files that were passed over."""
    found: list[Submission] = []
    ignored: list[str] = []
    paths = list({path.resolve(): path for path in paths}.values())
    stems = Counter(path.stem for path in paths)
    for path in paths:
        if path.is_dir():
            found += _by_student(dict(_folder(path, output)), path.resolve().name, ignored)
        elif not path.is_file():
            raise ValueError(f"{path} does not exist.")
        elif path.suffix.lower() == ".zip":
            found += _by_student(dict(_archive(path)), path.stem, ignored)
        else:
            folder = f"{path.resolve().parent.name}/" if stems[path.stem] > 1 else ""
            found.append(Submission(folder + path.stem, partial(_read_file, path)))
    if not found:
        raise ValueError(f"No notebook was found in {', '.join(map(str, paths))}.")
    return list(_named_apart(found)), ignored


def _folder(folder: Path, output: Path) -> Iterator[tuple[PurePosixPath, Loader]]:
    output = output.resolve()
    for path in sorted(folder.rglob("*")):
        own = output != folder.resolve() and output in path.resolve().parents
        if path.is_file() and not own:
            yield PurePosixPath(path.relative_to(folder).as_posix()), partial(_read_file, path)


def _archive(path: Path) -> Iterator[tuple[PurePosixPath, Loader]]:
    sizes = f"{MAX_ZIP_BYTES >> 30} GiB, {MAX_UNPACKED_BYTES >> 30} GiB unpacked"
    limits = f"{sizes}, {MAX_ZIP_FILES:,} files"
    too_large = ValueError(f"{path} is past a zip's limits ({limits}). Split the class.")
    if path.stat().st_size > MAX_ZIP_BYTES:
        raise too_large
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
    except zipfile.BadZipFile:
        raise ValueError(f"{path} is not a whole zip file. Download it again.") from None
    # An oversized member is never read, so it must not cost the rest of the class their marks.
    unpacked = sum(m.file_size for m in members if m.file_size <= MAX_NOTEBOOK_BYTES)
    if len(members) > MAX_ZIP_FILES or unpacked > MAX_UNPACKED_BYTES:
        raise too_large
    for member in sorted(members, key=lambda member: member.filename):
        parts = [part for part in re.split(r"[/\\]", _member_name(member)) if part.strip(".")]
        yield PurePosixPath(*parts), partial(_read_member, path, member)


def _member_name(member: zipfile.ZipInfo) -> str:
    """Some archivers write UTF-8 names without saying so."""
    try:
        return member.filename.encode("cp437").decode()
    except UnicodeError:
        return member.filename


def _read_file(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(MAX_NOTEBOOK_BYTES + 1)


def _read_member(path: Path, member: zipfile.ZipInfo) -> bytes:
    if member.file_size > MAX_NOTEBOOK_BYTES:
        raise TooLarge
    with zipfile.ZipFile(path) as archive, archive.open(member) as file:
        return file.read(MAX_NOTEBOOK_BYTES + 1)


def _by_student(
    files: dict[PurePosixPath, Loader], source: str, ignored: list[str]
) -> Iterator[Submission]:
    files = {
        path: load
        for path, load in files.items()
        if path.parts and not any(part.startswith(".") or part in CLUTTER for part in path.parts)
    }
    # A folder that wraps the whole class is no student.
    while len(files) > 1 and len({path.parts[0] for path in files}) == 1:
        if sum(map(_is_notebook, files)) < 2 or MOODLE.search(next(iter(files)).parts[0]):
            break
        files = {PurePosixPath(*path.parts[1:]): load for path, load in files.items()}
    for top in dict.fromkeys(path.parts[0] for path in files):
        own = [path for path in files if path.parts[0] == top]
        notebooks, is_folder = list(filter(_is_notebook, own)), len(own[0].parts) > 1
        for path in notebooks:
            name = top if is_folder and len(notebooks) == 1 else str(path.with_suffix(""))
            yield Submission(name, files[path])
        if not notebooks and (is_folder or MOODLE.search(top)):
            yield Submission(top, partial(_no_notebook, [path.name for path in own]))
        elif not notebooks:
            ignored.append(f"{source}/{top}")


def _is_notebook(path: PurePosixPath) -> bool:
    """Browsers and Windows add .txt or .json to a notebook's name."""
    return bool(re.search(r"\.ipynb(\.txt|\.json)?$", path.name, re.IGNORECASE))


def _no_notebook(names: list[str]) -> bytes:
    raise NotANotebook(f"only {', '.join(names[:5])} was handed in")


def _named_apart(submissions: list[Submission]) -> Iterator[Submission]:
    taken: set[str] = set()
    for submission in submissions:
        base = unicodedata.normalize("NFC", MOODLE.sub("_", submission.name).replace("_/", "/"))
        base = "".join(c if c.isprintable() else "?" for c in base).strip("_ ") or "unnamed"
        name, copy = base, 1
        while name.casefold() in taken:
            copy += 1
            name = f"{base} ({copy})"
        taken.add(name.casefold())
        yield replace(submission, name=name)
