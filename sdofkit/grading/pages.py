"""The HTML pages: one for each student, and one for each question that a person marks."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader

from sdofkit.coursework.marking import STATUSES
from sdofkit.grading import markup
from sdofkit.grading.ledger import (
    FEEDBACK,
    REVIEW_PAGES,
    WHOLE,
    WORKING,
    Entry,
    Ledger,
    Total,
    sheet_id,
    unused_stem,
)
from sdofkit.grading.results import Cell, Result

TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    trim_blocks=True,
)
TEMPLATES.globals.update(markup=markup, symbols=STATUSES, WHOLE=WHOLE, FEEDBACK=FEEDBACK)
TEMPLATES.globals.update(sheet_id=sheet_id)
TEMPLATES.filters["g"] = "{:g}".format


def page_path(entry: Entry) -> str:
    return f"{FEEDBACK}/{entry.stem}.html"


def working_path(entry: Entry) -> str:
    return f"{WORKING}/{entry.stem}.json"


def stored_result(folder: Path, entry: Entry) -> Result | None:
    """None for a submission that was graded into format 1, which kept only its page."""
    path = folder / working_path(entry)
    try:
        return Result.from_bytes(path.read_bytes())
    except FileNotFoundError:
        return None
    except (ValueError, LookupError, TypeError):
        raise ValueError(f"{path} is damaged. Delete it: its page is then kept as it is.") from None


def _rendered(template: str, **values: object) -> bytes:
    return TEMPLATES.get_template(template).render(values).encode(errors="replace")


def feedback_page(total: Total, result: Result) -> bytes:
    return _rendered("feedback.html", total=total, result=result)


def with_final_marks(page: bytes, total: Total) -> bytes:
    """For a page that cannot be made again: the marks go under its heading."""
    block = _rendered("final_marks.html", total=total)
    place = re.compile(rb'</h1>(<section id="final">.*?</section>)?', re.DOTALL)
    return place.sub(lambda _: b"</h1>" + block.strip(), page, count=1)


def review_pages(
    ledger: Ledger, results: Mapping[str, Result | None]
) -> Iterator[tuple[str, bytes]]:
    totals, taken = ledger.totals(), set[str]()
    for id in ledger.max_points | {WHOLE: 0}:
        path = f"{REVIEW_PAGES}/{unused_stem(sheet_id(id), taken)}.html"
        waiting = [(total, results.get(total.name)) for total in totals if id in total.waiting]
        if waiting:
            most = ledger.max_points.get(id, sum(ledger.max_points.values()))
            known = [result for _, result in waiting if result]
            guides = {result.guides.get(id, "") for result in known}
            guide = guides.pop() if len(guides) == 1 else None  # else it depends on the variant
            values = {"most": most, "waiting": waiting, "guide": guide}
            yield path, _rendered("review.html", id=id, text=_question_text(id, known), **values)


def _question_text(id: str, results: Sequence[Result]) -> list[Cell]:
    """The Markdown that was handed out. What was computed differs from student to student."""
    texts = [
        [x for x in result.cells if id in x.questions and not x.is_own and x.kind == "markdown"]
        for result in results
    ]
    return max(texts, key=len, default=[])
