"""Sorting a class's files into one submission for each student."""

import glob
import hashlib
import mimetypes
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from nbformat import NotebookNode

from sdofkit.grading.archives import File, in_inner_zip, in_zip, on_disk
from sdofkit.grading.ledger import FOLDERS, SHEETS, unused_name
from sdofkit.grading.notebook_files import NotANotebook, parse
from sdofkit.grading.senders import BLACKBOARD, Sender, senders

# Browsers and Windows add .txt or .json to a notebook's name.
NOTEBOOK_ENDING = re.compile(r"(\.ipynb)+(\.txt|\.json)?$", re.IGNORECASE)
CLUTTER = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Submission:
    name: str
    notebooks: Sequence[File]
    """Several only where a course system says that they are one student's."""
    others: Sequence[File] = ()
    sender: Sender = Sender()
    remarks: Sequence[str] = ()

    def notebook(self, which: int = 0) -> NotebookNode:
        if not self.notebooks:
            names = ", ".join(file.path.name for file in self.others[:5])
            raise NotANotebook(f"only {names} was handed in")
        return parse(self.notebooks[which].read())

    def digest(self) -> str:
        found = hashlib.sha256()
        for file in [*self.notebooks, *self.others[:50]]:
            with suppress(NotANotebook):
                found.update(file.read())
        return found.hexdigest()[:16]


def expanded(paths: Iterable[Path]) -> list[Path]:
    """A Windows shell leaves `*.ipynb` to the program."""
    found = []
    for path in paths:
        matches = [path] if path.exists() else sorted(map(Path, glob.glob(str(path.expanduser()))))
        if not matches:
            raise ValueError(f"{path} does not exist.")
        found += matches
    return list({path.resolve(): path for path in found}.values())


def collect(paths: Sequence[Path], output: Path) -> tuple[list[Submission], list[str]]:
    """The submissions, each under a name of its own, and the files that were passed over."""
    paths = expanded(paths)
    sources = [_source(path, output) for path in paths]
    sent, unclaimed = _by_sender([file for _, files in sources for file in files])
    found = [(submission.sender.system, submission) for submission in sent]
    ignored: list[str] = []
    for path, (source, files) in zip(paths, sources, strict=True):
        # The first part of each path is the source, which only a course system's names need.
        own = [replace(x, path=PurePosixPath(*x.path.parts[1:])) for x in files if x in unclaimed]
        if path.is_file() and not _is_zip(path.name):
            found += [(source, Submission(_stem(path.name), [file])) for file in own]
            continue
        named = list(_by_place(own, source, ignored))
        if len(named) == 1 and len(paths) > 1 and not sent:  # one student's folder
            named = [replace(named[0], name=f"{source}/{named[0].name}")]
        found += [(source, submission) for submission in named]
    if not found:
        raise ValueError(f"No notebook was found in {', '.join(map(str, paths))}.")
    return list(_named_apart(found)), ignored


def _source(path: Path, output: Path) -> tuple[str, list[File]]:
    """What to call a folder, zip or file's place, and its files with that name in front."""
    if path.is_dir():
        source = path.resolve().name or "class"
        inside = (
            x for x in sorted(path.rglob("*")) if x.is_file() and not _is_ours(x, path, output)
        )
        files = [on_disk(x, x.relative_to(path).as_posix()) for x in inside]
    elif _is_zip(path.name) and not senders({path.name: bytes}):
        source, files = path.stem, in_zip(path)
    else:
        source = path.resolve().parent.name or "class"
        return source, [on_disk(path, f"{source}/{path.name}")]
    return source, [replace(x, path=source / x.path) for x in files if not _is_clutter(x)]


def _is_ours(path: Path, folder: Path, output: Path) -> bool:
    """Whether an earlier grading wrote it."""
    if not path.resolve().is_relative_to(output := output.resolve()):
        return False
    first = path.resolve().relative_to(output).parts[0]
    written = first in (*FOLDERS, *SHEETS) or first.startswith("earlier-")
    return written or not folder.resolve().is_relative_to(output)


def _is_clutter(file: File) -> bool:
    return not file.path.parts or any(x.startswith(".") or x in CLUTTER for x in file.path.parts)


def _by_sender(files: list[File]) -> tuple[list[Submission], set[File]]:
    """The submissions that a course system named, and the files that it did not."""
    named = senders({part: file.read for file in files for part in file.path.parts})
    students: dict[tuple[str, str], dict[Sender, list[File]]] = {}
    unclaimed = set()
    for file in files:
        parts = file.path.parts
        # A student's own file may be named like a system's, so the outermost name decides.
        place = next((index for index, part in enumerate(parts) if part in named), None)
        if place is None:
            unclaimed.add(file)
            continue
        sender, own_name = named[parts[place]]
        path = PurePosixPath(*parts[place + 1 :] or [own_name or parts[place]])
        attempts = students.setdefault(sender.key, {})
        same = next((x for x in attempts if x.sent == sender.sent), sender)
        attempts.setdefault(same, []).append(replace(file, path=path))
    return list(map(_latest, students.values())), unclaimed


def _latest(attempts: dict[Sender, list[File]]) -> Submission:
    """The last attempt that has a notebook: a later one may only add a scan."""
    in_order = sorted(attempts, key=lambda sender: sender.sent)
    sorted_files = {sender: _notebooks_and_others(attempts[sender]) for sender in in_order}
    sender = next((x for x in reversed(in_order) if sorted_files[x][0]), in_order[-1])
    number = in_order.index(sender) + 1
    others = [file for x in in_order[number - 1 :] for file in sorted_files[x][1]]
    if sorted_files[sender][0]:  # Blackboard's receipt is no work, and changes with the grade
        others = [file for file in others if not BLACKBOARD.fullmatch(file.path.name)]
    remarks = ["late"] * sender.late + _spelling(sender.name, attempts[sender])
    if len(in_order) > 1:
        which = "the latest" if number == len(in_order) else "the latest with a notebook"
        remarks.append(f"attempt {number} of {len(in_order)} counts: {which}, {sender.sent}")
    return Submission(sender.name, sorted_files[sender][0], others, sender, remarks)


def _by_place(files: list[File], source: str, ignored: list[str]) -> Iterator[Submission]:
    """Where no system says whose a file is, each notebook is a submission, named by its folder."""
    while _is_wrapped(files):
        files = [replace(x, path=PurePosixPath(*x.path.parts[1:])) for x in files]
    places: dict[str, list[File]] = {}
    for file in files:
        places.setdefault(file.path.parts[0], []).append(file)
    for place, own in places.items():
        notebooks, others = _notebooks_and_others(own)
        is_loose = own[0].path.parts == (place,)
        if is_loose and _is_zip(place):  # a download that was put into the folder unopened
            sent, _ = _by_sender([*notebooks, *others])
            yield from sent
            if sent:
                continue
        name, remarks = re.sub(r"(?i)\.zip$", "", _stem(place)), _spelling(place, own)
        if is_loose and not notebooks and not _is_zip(place):
            ignored.append(f"{source}/{place}")
        elif len(notebooks) <= 1:
            yield Submission(name, notebooks, others, remarks=remarks)
        else:
            for file in notebooks:
                yield Submission(f"{name}/{_stem(file.path.name)}", [file], others, remarks=remarks)


def _is_wrapped(files: list[File]) -> bool:
    """Whether one folder holds the whole class, and so is no student."""
    tops = {file.path.parts[0] for file in files}
    if len(tops) != 1 or any(len(file.path.parts) == 1 for file in files):
        return False
    return sum(bool(NOTEBOOK_ENDING.search(x.path.name)) or _is_zip(x.path.name) for x in files) > 1


def _notebooks_and_others(files: list[File]) -> tuple[list[File], list[File]]:
    unpacked: list[File] = []
    for file in files:
        inside = in_inner_zip(file) if _is_zip(file.path.name) else []
        unpacked += [x for x in inside if not _is_clutter(x)] or [file]
    notebooks = [file for file in unpacked if NOTEBOOK_ENDING.search(file.path.name)]
    notebooks = notebooks or list(filter(_holds_cells, unpacked))
    return notebooks, [file for file in unpacked if file not in notebooks]


def _holds_cells(file: File) -> bool:
    """A notebook that has lost its extension."""
    with suppress(NotANotebook):
        if mimetypes.guess_type(file.path.name)[0] in (None, "application/json"):
            return bool(parse(file.read()).cells)
    return False


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _stem(name: str) -> str:
    return NOTEBOOK_ENDING.sub("", name)


def _spelling(name: str, files: list[File]) -> list[str]:
    is_unsure = not name.isascii() and any(file.name_is_guessed for file in files)
    return ["name may be misspelt: the zip does not say its encoding"] * is_unsure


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
        sender = submission.sender if submission.sender.system else Sender(name=base)
        yield replace(submission, name=unused_name(base, taken), sender=sender)
