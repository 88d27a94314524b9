"""The files in a folder or a zip. Nothing is ever unpacked to disk."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from sdofkit.grading.notebook_files import MAX_NOTEBOOK_BYTES, NotANotebook, TooLarge

MAX_ZIP_BYTES, MAX_ZIP_FILES = 2**30, 10_000
MAX_UNPACKED_BYTES = 4 * 2**30
UTF_8_FLAG = 0x800
JAPANESE = "\u3000-\u30ff\u4e00-\u9fff"


@dataclass(frozen=True)
class File:
    path: PurePosixPath
    load: Callable[[], bytes]
    name_is_guessed: bool = False

    def read(self) -> bytes:
        try:
            return self.load()
        except NotANotebook:
            raise
        except Exception as error:  # zipfile has an exception for each way to be damaged
            raise NotANotebook(f"it cannot be read ({type(error).__name__})") from None


def on_disk(path: Path, shown_as: str) -> File:
    def load() -> bytes:
        with path.open("rb") as file:
            return file.read(MAX_NOTEBOOK_BYTES + 1)

    return File(PurePosixPath(shown_as), load)


def in_zip(path: Path) -> list[File]:
    too_large = ValueError(
        f"{path} is past a zip's limits ({MAX_ZIP_BYTES >> 30} GiB, "
        f"{MAX_UNPACKED_BYTES >> 30} GiB unpacked, {MAX_ZIP_FILES:,} files). Split the class."
    )
    if path.stat().st_size > MAX_ZIP_BYTES:
        raise too_large
    try:
        return list(_members(lambda: path))
    except TooLarge:
        raise too_large from None
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError):
        raise ValueError(f"{path} is not a whole zip file. Download it again.") from None


def in_inner_zip(file: File) -> list[File]:
    """A student's own zip. If it cannot be opened, it is a file like any other."""
    with suppress(NotANotebook, zipfile.BadZipFile, NotImplementedError, ValueError):
        return list(_members(lambda: io.BytesIO(file.read())))
    return []


def _members(source: Callable[[], Path | io.BytesIO]) -> Iterator[File]:
    with zipfile.ZipFile(source()) as archive:
        members = archive.infolist()
    # An oversized member is never read, so it must not cost the rest of the class their marks.
    unpacked = sum(x.file_size for x in members if x.file_size <= MAX_NOTEBOOK_BYTES)
    if len(members) > MAX_ZIP_FILES or unpacked > MAX_UNPACKED_BYTES:
        raise TooLarge
    for member in sorted(members, key=lambda member: member.filename):
        name, guessed = _name(member)
        # In a code page of two-byte letters, the second byte may be that of a backslash.
        parts = re.split(r"/|(?<![^\0-\x7f])\\" if guessed == "cp850" else r"[/\\]", name)
        if parts[-1]:
            path = PurePosixPath(*(part for part in parts if part.strip(".")))
            yield File(path, partial(_read_member, source, member), bool(guessed))


def _name(member: zipfile.ZipInfo) -> tuple[str, str]:
    """The name, and the code page if that had to be guessed: a zip can only say UTF-8 or not."""
    if member.flag_bits & UTF_8_FLAG:
        return member.filename, ""
    raw = member.orig_filename.encode("cp437")
    with suppress(UnicodeError):
        return raw.decode(), ""
    with suppress(UnicodeError):
        name = raw.decode("cp932")
        # Björn in cp850 is also valid cp932, with a kanji in the middle of a word.
        if not re.search(rf"[^\0-\x7f{JAPANESE}]|[a-zA-Z][{JAPANESE}]|[{JAPANESE}][a-z]", name):
            return name, "cp932"
    return raw.decode("cp850"), "cp850"


def _read_member(source: Callable[[], Path | io.BytesIO], member: zipfile.ZipInfo) -> bytes:
    if member.file_size > MAX_NOTEBOOK_BYTES:
        raise TooLarge
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile unpacks the other methods without a bound on memory.
        raise NotANotebook("it is compressed in an unusual way; unpack the zip first")
    with zipfile.ZipFile(source()) as archive, archive.open(member) as file:
        return file.read(MAX_NOTEBOOK_BYTES + 1)
