"""The `sdofkit` command."""

import argparse
import io
import math
import signal
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from sdofkit import __version__

if TYPE_CHECKING:
    from sdofkit.grading.rerun import Conditions

FOLDER = "sdofkit-course"
UNKNOWN_UNITS = ["record units * s^2", "record units * s", "record units"]
ASCII_UNITS = str.maketrans({"²": "^2", "µ": "u", "μ": "u", "⁻": "-", "·": "*"})


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # a Windows console may lack a name's letters
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        return options.run(options) or 0
    except KeyboardInterrupt:
        print("sdofkit: interrupted.", file=sys.stderr)
        return 130
    except ValueError as error:
        print("sdofkit:", " ".join(str(error).split()), file=sys.stderr)
    except BrokenPipeError:
        sys.stdout = None  # the reader, such as head, has had enough
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        print(f"sdofkit: {cause}.", file=sys.stderr)
    return 1


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="sdofkit", description="Tools of the sdofkit course.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[[argparse.Namespace], Any]) -> argparse.ArgumentParser:
        made = commands.add_parser(run.__name__, help=run.__doc__, description=run.__doc__)
        made.set_defaults(run=run)
        return made

    add = command(lab).add_argument
    add("folder", type=Path, nargs="?", default=FOLDER, metavar="DIR", help=f"default: {FOLDER}")
    add("--solutions", action="store_true", help="copy the assignments' solutions too")
    add("--no-launch", action="store_true", help="only copy")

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
    grading.add_argument("--force", action="store_true", help="move old marks to DIR/earlier-N")
    grading.add_argument("--add", action="store_true", help="late work; keeps the marks in DIR")

    for rerunning in releasing, grading:
        add = rerunning.add_argument
        add("--timeout", type=_positive(float), default=120, metavar="SECONDS", help="default: 120")
        add("--memory", type=_positive(int), default=2048, metavar="MIB", help="default: 2048")
        add(
            "--data", type=Path, action="append", default=[], metavar="FILE", help="a file it reads"
        )

    add = command(total).add_argument
    add("folder", type=Path, metavar="DIR")
    add("--gradebook", type=Path, metavar="EXPORT", help="a course system's CSV, to be filled in")
    add("--column", metavar="NAME", help="the export's column for these marks")

    add = command(spectrum).add_argument
    add("file", type=Path, metavar="FILE")
    add("--damping", type=_ratio, default=0.05, help="0.05 or 5%%, which is the default")
    add("--periods", nargs="+", metavar="T", help="in s; default: 100 from 0.01 to 10")
    add("--column", help="a name, or a position from 0")
    add("--dt", type=float, help="the time step in s, if the file has no times")
    add("--units", help="such as g or m/s^2, if the file does not say")
    add("--peaks", choices=["continuous", "sampled"], default="continuous")
    add(
        "--allow-gaps",
        action="store_true",
        help="accept lost samples, blank cells and repeated stamps",
    )
    add("--plot", type=Path, metavar="PNG", help="also draw the spectrum into this file")
    return parser


def _ratio(text: str) -> float:
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is no ratio; write 0.05 or 5%") from None


def _positive(kind: type) -> Callable[[str], Any]:
    def positive(text: str) -> Any:
        if not 0 < kind(text) < math.inf:
            raise argparse.ArgumentTypeError(f"{text} must be above 0")
        return kind(text)

    return positive


def _conditions(options: argparse.Namespace) -> "Conditions":
    from sdofkit.grading.rerun import Conditions
    from sdofkit.grading.submissions import expanded

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as after Ctrl-C
    return Conditions(options.timeout, options.memory, expanded(options.data))


def lab(options: argparse.Namespace) -> None:
    """Copy the course into a working folder, and open JupyterLab there."""
    from sdofkit.working_folder import copy_course

    folder = options.folder.expanduser().absolute()
    written, kept = copy_course(folder, solutions=options.solutions)
    print(f"The course is in {folder}. Notebooks copied: {len(written)}.")
    if kept:
        print(f"Kept as you left them: {', '.join(kept)}. For a fresh copy, rename yours first.")
    if not options.no_launch:
        from jupyterlab.labapp import LabApp

        opening = "--LabApp.default_url=/lab/tree/index.ipynb"
        LabApp.launch_instance([str(folder), opening, "--allow-root"])


def release(options: argparse.Namespace) -> None:
    """Cut the student's copy from a solution notebook."""
    from sdofkit.grading.release import release

    release(options.solution, options.output, exam=options.exam, conditions=_conditions(options))
    print(f"Wrote {options.output}.")


def grade(options: argparse.Namespace) -> None:
    """Rerun and mark submissions."""
    from sdofkit.grading.grade import grade
    from sdofkit.grading.ledger import Ledger

    results = grade(
        options.solution,
        options.submissions,
        options.output,
        conditions=_conditions(options),
        jobs=options.jobs,
        force=options.force,
        add=options.add,
    )
    faulty = sum(bool(result.faults) for result in results)
    print(f"Wrote {options.output / 'marks.csv'}: {len(results)} graded, {faulty} with faults.")
    ledger = Ledger.read(options.output)
    causes = Counter(cause for x in results for cause in {fault.cause for fault in x.faults})
    causes.update(flag.partition(" with ")[0] for flag in ledger.id_flags().values())
    for cause, count in causes.most_common():
        print(f"  {cause}: {count}")
    if any(total.waiting for total in ledger.totals()):
        print(f"Read the pages in {options.output / 'review'}, and type the marks into review.csv.")
    print(f"Then run: sdofkit total {options.output}")


def spectrum(options: argparse.Namespace) -> None:
    """Print the response spectrum of a ground acceleration as CSV."""
    import numpy as np

    from sdofkit import read_record, response_spectrum

    try:
        periods = [float(x) for x in " ".join(options.periods or []).replace(",", " ").split()]
    except ValueError:
        raise ValueError("--periods takes numbers in seconds, such as 0.1,0.5,1.") from None
    if options.plot and options.plot.suffix.lower() != ".png":
        raise ValueError(f"--plot writes a PNG picture; {options.plot} must end in .png.")
    column = int(options.column) if (options.column or "").isdecimal() else options.column
    record = read_record(
        options.file,
        column=column,
        dt=options.dt,
        units=options.units,
        allow_gaps=options.allow_gaps,
    )
    found = response_spectrum(
        record, periods or np.geomspace(0.01, 10, 100), options.damping, peaks=options.peaks
    )
    if options.plot:
        options.plot.write_bytes(found.plot().png())
    if options.damping >= 1:
        print(f"sdofkit: note: that damping is {options.damping:.0%} of critical.", file=sys.stderr)
    unit = record.unit_as("acceleration")
    names = [unit.length, f"{unit.length}/s", record.units] if unit else UNKNOWN_UNITS
    fields = "period", "displacement", "pseudo_velocity", "pseudo_acceleration"
    header = ",".join(f"{field} ({x})" for field, x in zip(fields, ["s", *names], strict=True))
    print(header.translate(ASCII_UNITS))
    columns = [getattr(found, field) for field in fields]
    for row in zip(*(x.magnitude if unit else x for x in columns), strict=True):
        print(",".join(f"{value:.7g}" for value in row))


def total(options: argparse.Namespace) -> None:
    """Add the marks typed into DIR/review.csv to the automatic ones."""
    from sdofkit.grading.ledger import GRADEBOOK, TOTALS
    from sdofkit.grading.totals import add_up

    if bool(options.gradebook) != bool(options.column):
        raise ValueError("Give --gradebook EXPORT.csv and --column NAME together.")
    report = add_up(options.folder, options.gradebook, options.column or "")
    print(*report.questions, sep="\n")
    print(f"Wrote {options.folder / TOTALS}. Answers still to review: {report.still_to_review}.")
    if options.gradebook:
        print(f"Wrote {options.folder / GRADEBOOK}.", *report.gradebook, sep="\n  ")
    elif (options.folder / GRADEBOOK).exists():
        print(f"{options.folder / GRADEBOOK} is from an earlier run. To renew it, add --gradebook.")
