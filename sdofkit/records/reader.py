"""`read_record`: from a file, as it was saved, to a Record."""

import math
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
    """One channel of a PEER file, a text table or an .xlsx workbook.

    `column` is a name, or a position among all the file's columns, from 0. `dt` (in seconds) and
    `units` supply what the file does not say; neither is ever guessed.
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
    record = peer_record(lines, suffix)
    if record is None:
        record = record_from(Table(lines), column, dt, allow_gaps)
        require_promised_count(lines, len(record.values))
        return replace(record, quantity=SUFFIXES.get(suffix, record.quantity))
    if column not in (None, 0):
        raise ValueError("a PEER file holds one channel. Leave column out.")
    if dt is not None and not math.isclose(dt, record.dt):
        raise ValueError(f"dt is {dt:g}, but its header says {record.dt:g} s. Leave dt out.")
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
    return replace(record, quantity=unit.quantity) if unit else record
