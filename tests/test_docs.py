"""The manual's examples run and print what it says, and its links lead somewhere."""

import doctest
import re

import pytest
from course_files import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"^```(python|pycon)\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, source in examples(page):
        if language == "python":
            exec(source, names)
        else:
            session = doctest.DocTestParser().get_doctest(source, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(session, clear_globs=False).failed
            names = session.globs


def test_the_readmes_three_views_agree():
    ((_, source),) = examples(ROOT / "README.md")
    names = {}
    exec(source, names)
    derivation, response, explorer = (eval(line, names) for line in source.splitlines()[-3:])
    peak = response.peak()
    assert peak.value == pytest.approx(0.673640, abs=2e-6)
    at_peak = derivation.displacement.subs(names["sk"].symbols.t, peak.time)
    assert float(at_peak) == pytest.approx(peak.value, rel=1e-9)
    assert "peak 0.6736" in explorer.caption


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r'(?:\]\(|src=")(?!https?:)([^)" ]+)', text(page)):
        name, _, fragment = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if fragment:
            headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings]
            assert fragment in anchors, link
