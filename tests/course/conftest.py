import pytest
from course_files import NOTEBOOKS, read

import sdofkit as sk
from sdofkit.coursework.question import from_key, variants_in
from sdofkit.grading.notebook_files import stored_key


@pytest.fixture
def key(request):
    """From the student copy of the assignment that the test module calls NAME."""
    return stored_key(read(NOTEBOOKS / "assignments" / f"{request.module.NAME}.ipynb"))


@pytest.fixture
def sheet(key, request):
    """As a student who gives no id has it."""
    sheet = sk.Worksheet(request.module.__name__, variants=len(variants_in(key)))
    sheet.use_key(key)
    return sheet


@pytest.fixture
def right_number(key):
    """By id, for that student."""
    answers = {x.id: x.accepted[0].values for x in from_key(key) if x.accepted}
    return {id: values[0] for id, values in answers.items() if len(values) == 1}
