import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from course_files import EVERY_NOTEBOOK, NOTEBOOKS, PRACTICE
from jupyter_servers import served

DATA_FILES = (
    "py.typed",
    "__init__.pyi",
    "display/explorer/picture.js",
    "grading/templates/feedback.html",
)
SERVER_CONFIG = "etc/jupyter/jupyter_server_config.d/sdofkit.json"


def python_of(version):
    if sys.version.startswith(f"{version}."):
        return sys.executable
    if found := shutil.which(f"python{version}"):
        asked = subprocess.run(
            [found, "-c", "import sys; print(sys.executable)"],
            env=os.environ | {"PYENV_VERSION": version},  # in case it is one of pyenv's shims
            capture_output=True,
            text=True,
        )
        if asked.returncode == 0:
            return asked.stdout.strip()
    pytest.skip(f"there is no python{version} on the PATH")


@pytest.fixture(scope="module")
def sources(repository, tmp_path_factory, run):
    built = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", built, repository)  # by way of the sdist
    return {"wheel": next(built.glob("*.whl")), "git": f"git+{repository.as_uri()}"}


def test_the_wheel_carries_every_file_of_the_package_and_the_course(sources, repository, run):
    with zipfile.ZipFile(sources["wheel"]) as wheel:
        carried = set(wheel.namelist())
    tracked = run("git", "ls-files", "sdofkit", "notebooks", cwd=repository).split()
    wanted = {name.replace("notebooks/", "sdofkit/course/") for name in tracked}
    assert wanted >= {f"sdofkit/{name}" for name in DATA_FILES}
    assert {name for name in carried if name.startswith("sdofkit/")} == wanted
    assert any(name.endswith(f".data/data/{SERVER_CONFIG}") for name in carried)


@pytest.fixture(scope="module", params=["3.11", "3.13"])
def scripts(request, tmp_path_factory, run):
    environment = tmp_path_factory.mktemp("environment")
    run(python_of(request.param), "-m", "venv", environment)
    yield environment / "bin"
    shutil.rmtree(environment)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_course_opens_runs_and_grades(scripts, sources, source, run, tmp_path):
    run(scripts / "pip", "uninstall", "--yes", "sdofkit")
    run(scripts / "pip", "install", "--no-compile", sources[source])
    assert (scripts.parent / SERVER_CONFIG).is_file()
    course = tmp_path / "sdofkit-course"
    run(scripts / "sdofkit", "lab", "--no-launch", cwd=tmp_path)
    assert PRACTICE and all((course / x.relative_to(NOTEBOOKS)).is_file() for x in PRACTICE)
    assert not (course / "solutions").exists()
    run(scripts / "sdofkit", "lab", "--no-launch", "--solutions", cwd=tmp_path)
    assert len(list(course.rglob("*.ipynb"))) == len(EVERY_NOTEBOOK)

    # This lesson and grading need the package's data files: the earthquake, the feedback page.
    lesson = "5a_earthquake_spectra.ipynb"
    # A newer Python gets newer libraries, which may print differently, so there all are rerun.
    is_newer = source == "wheel" and "3.13" in run(scripts / "python", "--version")
    strict = "--nbval", "--nbval-current-env"
    run(scripts / "python", "-m", "pytest", *strict, "." if is_newer else lesson, cwd=course)
    solution = "solutions/assignment_1.ipynb"
    run(scripts / "sdofkit", "grade", solution, solution, "-o", tmp_path / "marks", cwd=course)
    marks = (tmp_path / "marks/marks.csv").read_text(encoding="utf-8-sig")
    assert "assignment_1,ok (no id),90,10,100," in marks  # earned, to review, in all

    (course / lesson).write_text("my work")
    with served([scripts / "sdofkit", "lab"], tmp_path, tmp_path / "home") as server:
        assert "/lab/tree/index.ipynb" in server.get("").url
        assert json.load(server.get("api/contents/index.ipynb"))["type"] == "notebook"
    assert (course / lesson).read_text() == "my work"
