"""Finding a class's notebooks in files, folders and zips. Nothing is ever unpacked to disk."""

import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

from nbformat import NotebookNode

from sdofkit.grading import feedback
from sdofkit.grading.notebook_files import MAX_NOTEBOOK_BYTES, NotANotebook, TooLarge, parse

MAX_ZIP_BYTES, MAX_ZIP_FILES = 2**30, 10_000
MAX_UNPACKED_BYTES = 4 * 2**30
MOODLE = re.compile(r"(.*?)_assignsubmission_(?:file|onlinetext)_?")
"""Starts the name of a student's folder or file in a zip from Moodle."""
# Browsers and Windows add .txt or .json to a notebook's name.
NOTEBOOK_ENDING = re.compile(r"(\.ipynb)+(\.txt|\.json)?$", re.IGNORECASE)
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
    found: list[tuple[str, Submission]] = []
    ignored: list[str] = []
    paths = list({path.resolve(): path for path in paths}.values())
    for path in paths:
        if path.is_dir():
            source, files = path.resolve().name, dict(_folder(path, output))
        elif not path.is_file():
            raise ValueError(f"{path} does not exist.")
        elif path.suffix.lower() == ".zip":
            source, files = path.stem, dict(_archive(path))
        else:
            source = path.resolve().parent.name
            student = MOODLE.match(source) or MOODLE.match(path.name)
            name = student[1] if student else _stem(path.name)
            found.append((source, Submission(name, partial(_read_file, path))))
            continue
        if MOODLE.match(source):
            files = {source / name: load for name, load in files.items()}
        own = list(_by_student(files, source, ignored))
        if len(own) == 1 and len(paths) > 1 and not MOODLE.match(source):  # one student's folder
            own = [replace(own[0], name=f"{source}/{own[0].name}")]
        found += [(source, submission) for submission in own]
    if not found:
        raise ValueError(f"No notebook was found in {', '.join(map(str, paths))}.")
    return list(_named_apart(found)), ignored


def _folder(folder: Path, output: Path) -> Iterator[tuple[PurePosixPath, Loader]]:
    output = output.resolve()
    written = output / feedback.FOLDER if folder.resolve().is_relative_to(output) else output
    for path in sorted(folder.rglob("*")):
        if path.is_file() and not path.resolve().is_relative_to(written):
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
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError):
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
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile unpacks the other methods without a bound on memory.
        raise NotANotebook("it is compressed in an unusual way; unpack the zip first")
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
    while _is_wrapped(list(files)):
        files = {PurePosixPath(*path.parts[1:]): load for path, load in files.items()}
    students: dict[str, list[PurePosixPath]] = {}
    for path in files:
        student = MOODLE.match(path.parts[0])
        students.setdefault(student[1] if student else path.parts[0], []).append(path)
    for student_name, own in students.items():
        notebooks = list(filter(_is_notebook, own))
        if own == [PurePosixPath(student_name)]:  # a loose file
            if notebooks:
                yield Submission(_stem(student_name), files[own[0]])
            else:
                ignored.append(f"{source}/{student_name}")
        elif not notebooks:
            yield Submission(student_name, partial(_no_notebook, [path.name for path in own]))
        else:
            for path in notebooks:
                which = f"/{_stem(MOODLE.sub('', path.name))}" if len(notebooks) > 1 else ""
                yield Submission(student_name + which, files[path])


def _is_wrapped(paths: list[PurePosixPath]) -> bool:
    """Whether one folder holds the whole class, and so is no student."""
    tops = {path.parts[0] for path in paths}
    if (
        len(tops) != 1
        or MOODLE.match(paths[0].parts[0])
        or any(len(path.parts) == 1 for path in paths)
    ):
        return False
    return sum(map(_is_notebook, paths)) > 1 or any(MOODLE.match(x.parts[1]) for x in paths)


def _is_notebook(path: PurePosixPath) -> bool:
    return bool(NOTEBOOK_ENDING.search(path.name))


def _stem(name: str) -> str:
    return NOTEBOOK_ENDING.sub("", name)


def _no_notebook(names: list[str]) -> bytes:
    raise NotANotebook(f"only {', '.join(names[:5])} was handed in")


def _named_apart(found: list[tuple[str, Submission]]) -> Iterator[Submission]:
    """Names that clash get their folder or zip in front, or else a number behind."""
    sources: dict[str, set[str]] = {}
    for source, submission in found:
        sources.setdefault(submission.name, set()).add(source)
    taken: set[str] = set()
    for source, submission in found:
        base = submission.name
        base = f"{source}/{base}" if len(sources[base]) > 1 else base
        base = " ".join(unicodedata.normalize("NFC", base).split())
        base = "".join(c if c.isprintable() else "?" for c in base) or "unnamed"
        name, copy = base, 1
        while name.casefold() in taken:
            copy += 1
            name = f"{base} ({copy})"
        taken.add(name.casefold())
        yield replace(submission, name=name)
