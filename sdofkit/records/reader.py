"""`read_record`: from a file, as it was saved, to a Record."""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from sdofkit.model.record import MotionUnit, Record
from sdofkit.model.scalars import is_quantity, number
from sdofkit.model.text import decoded
from sdofkit.model.units import to_si
from sdofkit.records.channels import record_from
from sdofkit.records.dialect import Dialect
from sdofkit.records.peer import SUFFIXES, peer_record, require_promised_count
from sdofkit.records.table import Table
from sdofkit.records.workbook import sheet_lines

MAX_BYTES = 128 * 2**20
MAX_LINES = 10_000_000
# Arduino's serial monitor puts the time of arrival before the first cell of each row.
ARRIVAL = re.compile(r"(?m)^\d\d:\d\d:\d\d\.\d+ -> (?=.*[,;])")
# Each of these has a block of numbers that would pass for a table, and be read wrongly as one.
AGENCY_HEADERS = {
    "USGS SMC": r"\A\s*\d ((UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT)\s*\n",
    "K-NET or KiK-net": r"^Origin Time\s[\s\S]*^Scale Factor\s",
    "ESM or ITACA": r"^(EVENT_NAME|EVENT_ID|SAMPLING_INTERVAL_S):",
    "COSMOS": r"\(Format v\d\d\.\d\d",
    "CSMIP V1 or V2": (
        r"(?i)points of .* data equally spaced|accelerogram( points at|.*\bchan +\d+:)"
        r"|\Auncorrected accelerogram data"
    ),
    "GeoNet": r"(?i)orrected accelerogram.*GNS",
    "SAC": r"(-12345(\.0*)?\s+){5}",
    "SLIST or TSPAIR": r"\ATIMESERIES \S+, \d+ samples",
    "Taiwan CWB": r"^#Earthquake Information",
    "Mexican ASA": r"ARCHIVO ESTANDAR DE ACELERACION",
    "Turkish AFAD": r"STRONG GROUND MOTION RECORDS OF T",
}
AGENCY_SUFFIX = re.compile(r"\.(smc|v[0-3][ac]?|(ns|ew|ud)[12]?|sac|m(ini)?seed|evt)")
ADVICE = (
    "Read it with a tool for that format, such as ObsPy, and pass the array: "
    "loads.sampled(values, dt)."
)


def read_record(
    path: str | PathLike[str],
    *,
    column: str | int | None = None,
    dt: Any = None,
    units: Any = None,
    allow_gaps: bool = False,
) -> Record:
    """Read one channel of a PEER file, a text table or an .xlsx workbook.

    The separator, the decimal mark, the encoding, the header and the clock are found from the
    file. A time step or a unit that it does not give is never guessed.

    Parameters
    ----------
    path
        The file.
    column
        Which channel, if there are several: its title, a whole word of its title, or its
        position among all the file's columns, from 0.
    dt
        The time step, in seconds or as a quantity, if the file does not settle it.
    units
        The unit of the values, such as ``"g"`` or ``"cm/s^2"``, if the file names none.
    allow_gaps
        Accept lost samples, blank or NaN cells and repeated time stamps. The samples that remain
        keep their own times, and are joined by straight lines.

    Returns
    -------
    Record
        With ``.values``, ``.time`` (in seconds from the first sample), ``.dt`` and ``.units``.

    Raises
    ------
    ValueError
        If the file is damaged or could mean two things, or if `dt` or `units` contradicts it.
        The message gives the cause and a cure.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "shake.csv")
    >>> _ = path.write_text("time (ms);east (g);north (g)\\n0;0;0\\n20;0,1;-0,3\\n40;0;0")
    >>> read_record(path, column="north")
    <Record: 3 values at 0.02 s; peak -0.3 g at 0.02 s>
    >>> folder.cleanup()
    """
    path = Path(path).expanduser()
    if dt is not None:
        dt = number("dt", to_si("dt", dt, "time") if is_quantity(dt) else dt, "positive")
    try:
        return _with_units(_read(path, column, dt, allow_gaps), units)
    except OSError as error:
        raise UnreadableFile(f"{path}: {error.strerror}. Check the name and the folder.") from None
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None


class UnreadableFile(FileNotFoundError, ValueError):
    """Both, so that either way of catching a bad path works."""


def el_centro() -> Record:
    """The north-south ground acceleration at El Centro, California, on 18 May 1940.

    Returns
    -------
    Record
        In g, as digitised in Chopra's *Dynamics of Structures*. To shake a structure with it,
        pass ``loads.ground_acceleration(record)`` to `solve`.

    Examples
    --------
    >>> el_centro()
    <Record: 1560 values at 0.02 s; peak -0.31882 g at 2.04 s>
    """
    record = read_record(Path(__file__).with_name("el_centro_1940_ns.csv"))
    return replace(record, name="El Centro 1940 NS")


def _read(path: Path, column: str | int | None, dt: float | None, allow_gaps: bool) -> Record:
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"it is over {MAX_BYTES >> 20} MiB. Cut out the part that you need.")
    if data.startswith(b"PK\x03\x04"):
        lines = sheet_lines(data, MAX_BYTES)
        # A sheet of one column may hold whole lines of a CSV file.
        dialect = Dialect("\t") if "\t" in lines[0] else None
        return record_from(Table(lines, dialect), column, dt, allow_gaps)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("it is an old or protected Excel file. Save it as .xlsx or CSV.")
    text, suffix = decoded(data), path.suffix.lower()
    _refuse_other_formats(text[:8000], suffix)
    if text.count("\n") > MAX_LINES:
        raise ValueError(f"it has over {MAX_LINES:,} lines. Cut out the part that you need.")
    lines = (ARRIVAL.sub("", text) if " -> " in text[:8000] else text).split("\n")
    record = peer_record(lines, suffix, dt)
    if record is None:
        record = record_from(Table(lines), column, dt, allow_gaps)
        require_promised_count(lines, len(record.values))
        return replace(record, quantity=SUFFIXES[suffix]) if suffix in SUFFIXES else record
    if column not in (None, 0):
        raise ValueError("a PEER file holds one channel. Leave column out.")
    return record


def _refuse_other_formats(head: str, suffix: str) -> None:
    if not head.strip():
        raise ValueError("it is empty.")
    for name, signature in AGENCY_HEADERS.items():
        if re.search(signature, head, re.MULTILINE):
            raise ValueError(f"it is in the {name} format, which is not read here. {ADVICE}")
    if AGENCY_SUFFIX.fullmatch(suffix):
        raise ValueError(f"{suffix} is an agency's format, which is not read here. {ADVICE}")
    if "\0" in head:
        raise ValueError(f"it is a binary file, not a table. {ADVICE}")
    if re.match(r"\s*(<!doctype|<html|<\?xml|\{\\rtf|%PDF|\{\s*\")", head, re.IGNORECASE):
        raise ValueError(
            "it is a web page or a document, not a table. Save the data as plain text."
        )


def _with_units(record: Record, units: Any) -> Record:
    if units is not None:
        units = units.strip() if isinstance(units, str) else f"{units:~C}"
        given, own = MotionUnit.named(units), MotionUnit.named(record.units)
        if own and given != own:
            raise ValueError(
                f"units is {units!r}, but the file says {record.units!r}. Leave units out."
            )
        record = replace(record, units=record.units if own else units)
    unit = MotionUnit.named(record.units)
    if unit and record.quantity not in (None, unit.quantity):
        raise ValueError(f"it holds {record.quantity}, which cannot be in {record.units}.")
    return replace(record, quantity=unit.quantity) if unit and not record.quantity else record
