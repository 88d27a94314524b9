"""The `sdofkit` command."""

import argparse
import math
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sdofkit import __version__

if TYPE_CHECKING:
    from sdofkit.coursework.rerun import Conditions


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        return options.run(options) or 0
    except KeyboardInterrupt:
        print("sdofkit: interrupted.", file=sys.stderr)
        return 130
    except OSError as error:
        print(f"sdofkit: {error.filename}: {error.strerror}.", file=sys.stderr)
    except ValueError as error:
        print("sdofkit:", " ".join(str(error).split()), file=sys.stderr)
    return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="sdofkit", description="Tools of the sdofkit course.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[[argparse.Namespace], Any]) -> argparse.ArgumentParser:
        made = commands.add_parser(run.__name__, help=run.__doc__, description=run.__doc__)
        made.set_defaults(run=run)
        return made

    releasing = command(release)
    releasing.add_argument("solution", type=Path, metavar="SOLUTION")
    releasing.add_argument("-o", "--output", type=Path, required=True, metavar="STUDENT")
    releasing.add_argument("--exam", action="store_true", help="leave out self-checking")

    grading = command(grade)
    grading.add_argument("solution", type=Path, metavar="SOLUTION")
    grading.add_argument(
        "submissions", type=Path, nargs="+", metavar="SUBMISSION", help="notebook, folder or zip"
    )
    grading.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    grading.add_argument("--jobs", type=_positive(int), metavar="N", help="default: one a core")
    grading.add_argument("--force", action="store_true", help="replace marks that exist")

    for rerunning in releasing, grading:
        add = rerunning.add_argument
        add("--timeout", type=_positive(float), default=120, metavar="SECONDS", help="default: 120")
        add("--memory", type=_positive(int), default=2048, metavar="MIB", help="default: 2048")
        add(
            "--data", type=Path, action="append", default=[], metavar="FILE", help="a file it reads"
        )

    command(total).add_argument("folder", type=Path, metavar="DIR")
    return parser


def _positive(kind: type) -> Callable[[str], Any]:
    def positive(text: str) -> Any:
        if not 0 < kind(text) < math.inf:
            raise argparse.ArgumentTypeError(f"{text} must be above 0")
        return kind(text)

    return positive


def _conditions(options: argparse.Namespace) -> "Conditions":
    from sdofkit.coursework.rerun import Conditions

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as after Ctrl-C
    return Conditions(options.timeout, options.memory, options.data)


def release(options: argparse.Namespace) -> None:
    """Cut the student's copy from a solution notebook."""
    from sdofkit.coursework.release import release

    release(options.solution, options.output, exam=options.exam, conditions=_conditions(options))
    print(f"Wrote {options.output}.")


def grade(options: argparse.Namespace) -> None:
    """Rerun and mark submissions."""
    from sdofkit.coursework.grade import grade

    results = grade(
        options.solution,
        options.submissions,
        options.output,
        conditions=_conditions(options),
        jobs=options.jobs,
        force=options.force,
    )
    faulty = sum(bool(result.faults) for result in results)
    print(f"Wrote {options.output / 'marks.csv'}: {len(results)} graded, {faulty} with faults.")
    if any(mark.status == "to review" for result in results for mark in result.marks):
        print(f"Type the remaining marks into review.csv, then run: sdofkit total {options.output}")


def total(options: argparse.Namespace) -> None:
    """Add the marks typed into DIR/review.csv to the automatic ones."""
    from sdofkit.coursework.marksheet import TOTALS, write_totals

    missing = write_totals(options.folder)
    print(f"Wrote {options.folder / TOTALS}. Answers still to review: {missing}.")
