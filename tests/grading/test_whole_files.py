"""Files are replaced all together or not at all."""

import errno
from pathlib import Path

import pytest
from grading.class_files import saved

from sdofkit.cli import main
from sdofkit.grading.whole_files import replace_files

NEW = {"a.csv": b"new", "pages/a.html": b"new", "more/b.html": b"new"}


def contents(folder):
    return {
        x.relative_to(folder).as_posix(): x.is_file() and x.read_bytes() for x in folder.rglob("*")
    }


@pytest.mark.parametrize("set_aside", [{}, {"a.csv": "earlier/a.csv", "pages": "earlier/pages"}])
@pytest.mark.parametrize(
    ("method", "error"),
    [("write_bytes", OSError(errno.ENOSPC, "No space")), ("replace", KeyboardInterrupt())],
)
def test_a_failure_at_any_step_changes_nothing(tmp_path, monkeypatch, set_aside, method, error):
    for name in "a.csv", "pages/a.html":
        saved(tmp_path / name, b"old")
    before, real = contents(tmp_path), getattr(Path, method)
    for step in range(len(NEW) + len(set_aside) * (method == "replace")):
        calls = iter(range(9))

        def failing(*arguments, step=step, calls=calls):
            real(*arguments)
            if next(calls) == step:
                raise error

        with monkeypatch.context() as patch, pytest.raises(type(error)):
            patch.setattr(Path, method, failing)
            replace_files(tmp_path, NEW, set_aside)
        assert contents(tmp_path) == before
    replace_files(tmp_path, NEW, set_aside)
    assert contents(tmp_path).items() >= NEW.items()
    assert not set_aside or (tmp_path / "earlier/pages/a.html").read_bytes() == b"old"


@pytest.mark.parametrize("program", ["another program", "LibreOffice"])
def test_an_open_sheet_is_said_before_anything_runs(tmp_path, monkeypatch, capsys, program):
    def as_on_windows(path, target):
        raise PermissionError(errno.EACCES, "used by another process")

    saved(tmp_path / "review.csv", b"hours of work")
    if program == "LibreOffice":
        saved(tmp_path / ".~lock.review.csv#", b"")
    else:
        monkeypatch.setattr(Path, "rename", as_on_windows)
    before = contents(tmp_path)
    assert main(["grade", "never read.ipynb", "class.zip", "-o", str(tmp_path), "--force"]) == 1
    assert f"review.csv is open in {program}" in capsys.readouterr().err
    assert contents(tmp_path) == before
