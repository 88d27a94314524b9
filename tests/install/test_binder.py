"""As much of a Binder build as needs no container engine. pip stands in for conda."""

import os
import re
import shutil
import sys

import pytest
import yaml
from course_files import EVERY_NOTEBOOK, LESSONS, ROOT, short_name
from jupyter_servers import served

STRICT = "--nbval", "--nbval-current-env", "--nbval-cell-timeout", "120"
# The kernel is pytest's child, so one run tells both that a lesson passes and what it takes.
PYTEST_THEN_PEAK_MEMORY = """
import resource, sys, pytest
assert pytest.main(sys.argv[1:]) == 0
per_mebibyte = 2**20 if sys.platform == "darwin" else 2**10
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // per_mebibyte)
"""


def test_repo2docker_picks_the_binder_folder(repository, run):
    options = "--no-build", "--no-run", "--user-name", "jovyan", "--user-id", "1000"
    dockerfile = run(sys.executable, "-m", "repo2docker", *options, repository)
    assert '--file "binder/environment.yml"' in dockerfile
    assert "RUN ./binder/postBuild" in dockerfile


@pytest.fixture(scope="module")
def built(repository, tmp_path_factory, run):
    home, environment = tmp_path_factory.mktemp("home"), tmp_path_factory.mktemp("environment")
    _, *listed = yaml.safe_load((repository / "binder/environment.yml").read_text())["dependencies"]
    run(sys.executable, "-m", "venv", environment)
    run(environment / "bin/pip", "install", *(re.sub(r"(?<=\w)=", "==", x) for x in listed))
    path = f"{environment / 'bin'}{os.pathsep}{os.environ['PATH']}"
    run("./binder/postBuild", cwd=repository, PATH=path, JUPYTER_CONFIG_DIR=str(home / ".jupyter"))
    yield environment / "bin/python", home
    shutil.rmtree(environment)


def test_the_notebooks_other_than_lessons_pass_there(built, repository, run):
    others = [path.relative_to(ROOT) for path in EVERY_NOTEBOOK if path not in LESSONS]
    assert " passed" in run(built[0], "-m", "pytest", *STRICT, *others, cwd=repository)


def test_it_opens_on_the_index(built, repository):
    python, home = built
    with served([python, "-m", "jupyterlab"], repository, home) as server:
        assert "/lab/tree/notebooks/index.ipynb" in server.get("").url


@pytest.mark.parametrize("path", LESSONS, ids=short_name)
def test_a_lesson_passes_there_in_under_half_of_binders_memory(built, repository, path, run):
    arguments = *STRICT, path.relative_to(ROOT)
    printed = run(built[0], "-c", PYTEST_THEN_PEAK_MEMORY, *arguments, cwd=repository)
    mebibytes = int(printed.split()[-1])
    print(f"{path.name}: {mebibytes} MiB")
    assert 50 < mebibytes < 512
