import shutil

import pytest
from course_files import NOTEBOOKS
from lab_pages import Lab, chromium, lab_server


@pytest.fixture(scope="session")
def course(tmp_path_factory):
    return shutil.copytree(NOTEBOOKS, tmp_path_factory.mktemp("work") / "course")


@pytest.fixture(scope="session")
def server(course, tmp_path_factory):
    with lab_server(course, tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def window(server, browser):
    return Lab(browser, server)


@pytest.fixture
def lab(window):
    yield window
    window.close()
