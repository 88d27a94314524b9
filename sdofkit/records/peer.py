"""The PEER strong motion database's files: .AT2, .VT2 and .DT2, with old or new headers."""

import re
from dataclasses import replace

import numpy as np

from sdofkit.model.record import Record
from sdofkit.records.channels import even_record
from sdofkit.records.dialect import SPACES, Dialect, is_value
from sdofkit.records.headers import Column

SPACED = Dialect(SPACES)
SUFFIXES = {".at2": "acceleration", ".vt2": "velocity", ".dt2": "displacement"}
STEP = r"(-?\d*[.,]?\d+(?:E[-+]?\d+)?)"
COUNT_LINES = [
    re.compile(rf"NPTS\s*=\s*(\d{{1,12}})\s*[,;]?\s*DT\s*=\s*{STEP}", re.IGNORECASE),
    re.compile(rf"^\s*(\d{{1,12}})[\s,]+{STEP}[\s,]+NPTS\s*,?\s*DT", re.IGNORECASE),
]
UNITS = re.compile(r"UNITS (?:OF|ARE)\s+\(?([\w/^*²]+)", re.IGNORECASE)


def peer_record(lines: list[str], suffix: str) -> Record | None:
    """The record, or None if the lines are not PEER's."""
    says_peer = "PEER" in lines[0].upper()
    for index, line in enumerate(lines[:40]):
        if found := next(filter(None, (x.search(line[:200]) for x in COUNT_LINES)), None):
            below = next(filter(None, map(SPACED.split, lines[index + 1 : index + 5])), [])
            per_second = 1000 if re.match(r"(?i)\s*ms", line[found.end() :]) else 1
            dt = float(found[2].replace(",", ".")) / per_second
            # Two values to a row may be a converted copy: times beside values.
            runs = len(below) > 2 or (says_peer and not _times_beside(lines[index + 1 :], dt))
            if suffix in SUFFIXES or (runs and all(map(is_value, below))):
                return _read(lines, index, int(found[1]), dt, suffix)
    if suffix in SUFFIXES and says_peer:
        raise ValueError("its PEER header has no line with NPTS and DT. Download it again.")
    return None


def require_promised_count(lines: list[str], count: int) -> None:
    """For a table that has kept a line such as NPTS=4000 above it."""
    for number, line in enumerate(lines[:40], 1):
        found = re.search(r"(?i)\bNPTS\s*[=:]\s*(\d{1,12})", line[:200])
        if found and count < int(found[1]):
            raise ValueError(
                f"line {number}: the header promises {found[1]} values, but {count} follow. Fetch "
                "it anew, or mend that line if you cut the record yourself."
            )


def _times_beside(lines: list[str], dt: float) -> bool:
    rows = [row for row in map(SPACED.split, lines[:5]) if len(row) == 2]
    try:
        firsts = np.array([row[0] for row in rows], dtype=float)
    except ValueError:
        return True  # column titles
    return len(rows) > 1 and any(np.allclose(np.diff(firsts), step) for step in (dt, 1000 * dt))


def _read(lines: list[str], header_end: int, count: int, dt: float, suffix: str) -> Record:
    if dt <= 0:
        raise ValueError(f"line {header_end + 1}: DT is {dt:g}; it must be positive.")
    rows = list(enumerate(map(SPACED.split, lines[header_end + 1 :]), header_end + 2))
    while rows and not (rows[-1][1] and is_value(rows[-1][1][0])):  # a trailer
        rows.pop()
    cells = [cell for _, row in rows for cell in row]
    numbers = [number for number, row in rows for _ in row]
    values = SPACED.numbers(cells, numbers, "the record")
    if len(values) < count or values[count:].any():
        where = f"line {numbers[-1]}: " if numbers else ""
        raise ValueError(
            f"{where}the header promises {count} values, but {len(values)} follow. Fetch it anew."
        )
    exponents = [bool(re.search(r"[eE][-+]\d\d", cell)) for cell in cells[-6:]]
    if exponents == [True] * 5 + [False] and values[-1]:
        raise ValueError(f"line {numbers[-1]}: the last value is cut short. Download it again.")

    header = "\n".join(lines[:header_end])
    units = UNITS.search(header)
    said = re.search(r"(?i)\b(acceleration|velocity|displacement) time (series|history)", header)
    unit = units[1].lower().replace("sec", "s") if units else None
    title = lines[1].strip() if "PEER" in lines[0].upper() else lines[0].strip()
    record = even_record(values[:count], dt, Column(name=title, unit=unit))
    return replace(record, quantity=said[1].lower() if said else SUFFIXES.get(suffix))
