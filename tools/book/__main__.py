"""Build the book: film the explorers, prepare each notebook as a page, and run Sphinx."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat

from book.frames import filmed
from book.pages import Page, contents

HERE = Path(__file__).resolve().parent
NOTEBOOKS = HERE.parents[1] / "notebooks"
BUILD = HERE.parents[1] / "build"
INDEX = NOTEBOOKS / "index.ipynb"
PARTS = {
    "Lessons": "[1-9]*.ipynb",
    "Practice": "practice/*.ipynb",
    "Assignments": "assignments/*.ipynb",
    "Solutions": "solutions/*.ipynb",
}


def main() -> None:
    parser = argparse.ArgumentParser("book", description="Build the course as a static site.")
    parser.add_argument("only", nargs="*", type=Path, help="notebooks to build; by default all")
    parser.add_argument("--solutions", action="store_true", help="add the assignments' solutions")
    parser.add_argument("--output", type=Path, help="a new folder; by default build/book")
    options = parser.parse_args()
    if options.output and options.output.exists():
        parser.error(f"{options.output} exists already. Name a new folder.")

    parts = {part: sorted(NOTEBOOKS.glob(pattern)) for part, pattern in PARTS.items()}
    if not options.solutions:
        del parts["Solutions"]
    if only := {path.resolve() for path in options.only}:
        if unknown := only.difference([INDEX], *parts.values()):
            parser.error(f"{min(unknown)} is no page of the book. A solution needs --solutions.")
        parts = {part: [path for path in paths if path in only] for part, paths in parts.items()}

    site = options.output or BUILD / "book"
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "site")
        prepare(parts, source, built)
        sphinx = sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning"
        if subprocess.call([*sphinx, "-c", HERE, "-d", Path(scratch, "trees"), source, built]):
            sys.exit(f"Mend what Sphinx reports above. {site} is as it was.")
        # Always afresh, so that no solution stays behind from an earlier build.
        if site.exists():
            shutil.rmtree(site)
        shutil.move(built, site)
    print(f"The book is at {site / 'index.html'}")


def prepare(parts: dict[str, list[Path]], source: Path, site: Path) -> None:
    paths = [INDEX, *(path for paths in parts.values() for path in paths)]
    left_out = set(NOTEBOOKS.rglob("*")).difference(paths)
    caches = [BUILD / "frames" / path.relative_to(NOTEBOOKS).with_suffix("") for path in paths]
    with ProcessPoolExecutor() as pool:
        for path, frames in zip(paths, pool.map(filmed, paths, caches), strict=True):
            name = path.relative_to(NOTEBOOKS)
            notebook = Page(path, site / name.parent, frames, left_out).prepared()
            if path == INDEX:
                notebook.cells.append(contents(parts, NOTEBOOKS))
            (source / name.parent).mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, source / name)
            print(name.as_posix(), flush=True)


if __name__ == "__main__":
    main()
