import pytest
from course_files import NOTEBOOKS, read

import sdofkit as sk
from sdofkit.grading.notebook_files import stored_key


@pytest.fixture
def key(request):
    """From the student copy of the assignment that the test module calls NAME."""
    return stored_key(read(NOTEBOOKS / "assignments" / f"{request.module.NAME}.ipynb"))


@pytest.fixture
def sheet(key, request):
    sheet = sk.Worksheet(request.module.__name__)
    sheet.use_key(key)
    return sheet
