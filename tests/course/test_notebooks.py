"""What holds for every notebook, so that a new one is covered as soon as it exists."""

import re
import subprocess
import sys
from urllib.parse import unquote

import nbformat
import pytest
from course_files import (
    EVERY_NOTEBOOK,
    LESSONS,
    NOTEBOOKS,
    PRACTICE,
    SOLUTIONS,
    anchor,
    headings,
    links,
    prose,
    read,
    short_name,
)

INDEX = NOTEBOOKS / "index.ipynb"
STORED_WITH_OUTPUTS = [INDEX, *LESSONS, *PRACTICE, *SOLUTIONS]


@pytest.mark.parametrize("path", EVERY_NOTEBOOK, ids=short_name)
def test_every_internal_link_leads_somewhere(path):
    for link in links(path):
        name, _, fragment = unquote(link).partition("#")
        target = (path.parent / name).resolve() if name else path
        # `sdofkit lab` copies nothing but notebooks, and solutions only on request.
        assert target in EVERY_NOTEBOOK, link
        assert target not in SOLUTIONS or path in SOLUTIONS, link
        assert not fragment or fragment in map(anchor, headings(target)), link


def test_the_index_links_every_notebook_example_problem_and_question():
    wanted, labels = set(), []
    for path in set(EVERY_NOTEBOOK) - {INDEX, *SOLUTIONS}:
        name = f"{short_name(path)}.ipynb"
        wanted.add(name)
        for heading in headings(path):
            if label := re.match(r"(Example|Problem|Question) [\d.]+|Worked example.*", heading):
                wanted.add(f"{name}#{anchor(heading)}")
                labels += [label[0]] if label[1] else []
    assert wanted <= set(links(INDEX))
    counts = {"Example 2.": 5, "Example 3.": 2, "Example 4.": 5, "Problem 4.": 28, "Question ": 4}
    expected = [f"{kind}{n + 1}" for kind, count in counts.items() for n in range(count)]
    of_the_syllabus = [label for label in labels if not re.search(r"\.1\d\d$", label)]
    assert sorted(of_the_syllabus) == sorted(expected)
    assert len(set(labels)) == len(labels)


@pytest.mark.parametrize("path", LESSONS, ids=short_name)
def test_the_index_gives_a_lessons_own_title_and_time(path):
    minutes = re.search(r"Allow (\d+) minutes", prose(path))[1]
    (row,) = (x for x in prose(INDEX).splitlines() if f"[{headings(path)[0]}]({path.name}) |" in x)
    assert f"| {minutes}&nbsp;min |" in row


@pytest.mark.parametrize("place", range(len(LESSONS)), ids=lambda i: short_name(LESSONS[i]))
def test_a_lesson_ends_with_links_to_its_neighbours(place):
    ending = read(LESSONS[place]).cells[-1].source
    for neighbour in {INDEX, *LESSONS[max(place - 1, 0) : place + 2]} - {LESSONS[place]}:
        assert f"({neighbour.name})" in ending


@pytest.mark.parametrize("path", LESSONS, ids=short_name)
def test_a_lesson_has_three_checked_exercises_with_folded_solutions(path):
    cells = read(path).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    asked = set(re.findall(r'sheet\.answer\(\s*"(.*?)"', code))
    assert asked == set(re.findall(r'sheet\.expect\w*\(\s*"(.*?)"', code))
    solutions = [cell for cell in cells if cell.source.startswith("#### Solution")]
    assert len(asked) >= len(solutions) >= 3
    assert all(cell.metadata.get("jp-MarkdownHeadingCollapsed") for cell in solutions)


@pytest.mark.parametrize("path", STORED_WITH_OUTPUTS, ids=short_name)
def test_stored_outputs_are_complete_quiet_and_described(path):
    nbformat.validate(read(path))
    for cell in read(path).cells:
        assert cell.get("execution_count", 1), "nbval compares no cell that was never run"
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            assert output.output_type != "error" and output.get("name") != "stderr"
            assert not any("widget" in kind for kind in data)
            assert "image/png" not in data or len(output.metadata["image/png"]["alt"]) > 15
            text = output.get("text") or data.get("text/plain", "")
            assert not re.search(r"-0\.0+(?!\d)|\de-(1[3-9]|[2-9]\d)|0x[0-9a-f]{8}", text), text


@pytest.mark.parametrize(("stored", "code"), [("0.6736", 0), ("0.6737", 1)])
def test_nbval_fails_on_a_changed_stored_number(stored, code, tmp_path):
    text = INDEX.read_text(encoding="utf-8")
    assert "moves it 0.6736 in" in text
    (tmp_path / "a.ipynb").write_text(text.replace("0.6736 in", f"{stored} in"), encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "a.ipynb"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == code, run.stdout
    assert ("Cell outputs differ" in run.stdout) == bool(code)
