"""The PEER strong motion database's files: .AT2, .VT2 and .DT2, with old or new headers."""

import re
from dataclasses import replace

import numpy as np

from sdofkit.model.record import MotionUnit, Record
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
UNITS_OF = re.compile(r"(?i)UNITS (?:OF|ARE)\s+(?:IN\s+)?\(?((?:[\d.]+ ?)?[\w/^*²%]+)")
SUBJECT = re.compile(r"\b(acc|vel|disp|unit|value|data|ground motion)")
# The m of "Kobe, M 6.9" is a magnitude, and the in of ", in g" is no inch.
MAYBE_UNIT = re.compile(
    r"(?:\bin\s+|[(\[:=,]\s*)(?!m\s*=?\s*\d|in +\w)(?=(0\.0*1 ?|1/10+ ?)?([a-zµ%][\w/^*²'-]*))"
)


def peer_record(lines: list[str], suffix: str, given_dt: float | None) -> Record | None:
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
                return _read(lines, index, int(found[1]), dt, suffix, given_dt)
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


def _read(
    lines: list[str], header_end: int, count: int, dt: float, suffix: str, given_dt: float | None
) -> Record:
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

    header = "\n".join(line[:500] for line in lines[: header_end + 1])
    said = re.search(r"(?i)\b(acceleration|velocity|displacement) time (series|history)", header)
    title = lines[1].strip() if "PEER" in lines[0].upper() else lines[0].strip()
    record = even_record(values[:count], given_dt, Column(name=title, unit=_unit(header), step=dt))
    return replace(record, quantity=said[1].lower() if said else SUFFIXES.get(suffix))


def _unit(header: str) -> str | None:
    """From PEER's own words, or from a line such as "Acceleration in g" or "Units: cm/s2"."""
    if found := UNITS_OF.search(header):
        return found[1].lower().replace("sec", "s")
    for line in header.lower().split("\n"):
        subject = SUBJECT.search(line)
        # The unit of a peak value, or of a depth, need not be the record's.
        if not subject or re.search(r"\b(peak|pg[avd]|max|depth|shear)", line[: subject.end()]):
            continue
        for scale, text in MAYBE_UNIT.findall(line, subject.end()):
            unit = MotionUnit.named(text)
            if unit and Column(name=subject[0]).quantity in (None, unit.quantity):
                return scale + text.replace("sec", "s")
    return None
