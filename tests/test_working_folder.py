import json

import pytest
from course_files import EVERY_NOTEBOOK, NOTEBOOKS, SOLUTIONS

from sdofkit import working_folder
from sdofkit.cli import main
from sdofkit.working_folder import LEDGER, copy_course


def contents(folder, paths=None):
    return {x.relative_to(folder): x.read_bytes() for x in paths or folder.rglob("*.ipynb")}


def test_solutions_come_only_on_request(tmp_path):
    assert main(["lab", str(tmp_path / "my course"), "--no-launch"]) == 0
    for_students = set(EVERY_NOTEBOOK) - set(SOLUTIONS)
    assert contents(tmp_path / "my course") == contents(NOTEBOOKS, for_students)
    main(["lab", str(tmp_path / "my course"), "--no-launch", "--solutions"])
    assert contents(tmp_path / "my course") == contents(NOTEBOOKS, EVERY_NOTEBOOK)


@pytest.fixture
def publish(tmp_path, monkeypatch):
    source = tmp_path / "source"
    source.mkdir()
    monkeypatch.setattr(working_folder, "course_source", lambda: source)

    def publish(text):
        for name in "abc":
            (source / f"{name}.ipynb").write_text(text)

    return publish


def test_a_new_edition_replaces_only_what_the_student_left_alone(publish, tmp_path):
    folder = tmp_path / "work"
    publish("first")
    copy_course(folder)
    (folder / "a.ipynb").write_text("my answers")
    (folder / "b.ipynb").unlink()
    publish("second")
    assert copy_course(folder) == (["b.ipynb", "c.ipynb"], ["a.ipynb"])
    assert copy_course(folder) == ([], ["a.ipynb"])
    assert [x.read_text() for x in sorted(folder.glob("*.ipynb"))] == [
        "my answers",
        "second",
        "second",
    ]


FIRST = "a7937b64b8caa58f03721bb6bacf5c78cb235febe0e70b1b84cd99541461a08e"


@pytest.mark.parametrize(
    ("ledger", "expected"),
    [
        (json.dumps({"format": 1, "sha256": {"a.ipynb": FIRST}}), "second"),
        (json.dumps({"format": 99, "sha256": {"a.ipynb": FIRST}}), "first"),
        ("{cut", "first"),
        ("[]", "first"),
    ],
)
def test_a_file_is_replaced_only_on_the_word_of_a_sound_ledger(publish, tmp_path, ledger, expected):
    (tmp_path / "a.ipynb").write_text("first")
    (tmp_path / LEDGER).write_text(ledger)
    publish("second")
    copy_course(tmp_path)
    assert (tmp_path / "a.ipynb").read_text() == expected


def test_a_file_in_place_of_the_folder_is_named(tmp_path, capsys):
    (tmp_path / "notes").write_text("mine")
    assert main(["lab", str(tmp_path / "notes"), "--no-launch"]) == 1
    assert "is a file" in capsys.readouterr().err
