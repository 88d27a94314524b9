"""One short signal, as various programs save it and as it gets damaged."""

import numpy as np
import openpyxl
import pytest
from pytest import approx

import sdofkit as sk
from sdofkit.records.reader import MAX_LINES

COUNT, DT = 24, 0.02
VALUES = (0.3 * np.sin(1.3 * np.arange(COUNT) + 0.4)).round(4)


def rows(style="{t:.2f},{a}", values=VALUES):
    return "".join(
        style.format(i=i, t=i * DT, ms=900 + 20 * i, a=a) + "\n" for i, a in enumerate(values)
    )


def wrapped(values, width):
    return "".join(
        " ".join(map(str, values[i : i + width])) + "\n" for i in range(0, len(values), width)
    )


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "record.txt").write_bytes(content.encode())
        return sk.read_record(tmp_path / "record.txt", **options)

    return read


IN_MS, ALONE = rows("{ms},{a}"), rows("{a}")
LABVIEW = "LabVIEW Measurement\t\nTime\t10:00:00.1\nDelta_X\t0.02\t\n***End_of_Header***\t\t\n"
SAME = {
    "camel case": ("timeMs,accel\n" + IN_MS, {}, None),
    "north-south": ("time,acc_ns,acc_ew\n" + rows("{t:.2f},{a},0"), {"column": "acc_ns"}, None),
    "horizontal": ("time,acc (h)\n" + rows(), {}, None),
    "north": ("time,acc_N\n" + rows(), {}, None),
    "newtons": ("time,force_N\n" + rows(), {}, "N"),
    "a depth": ("time,acc at 10 m\n" + rows(), {}, None),
    "a scaled unit": ("time,acc (0.001 g)\n" + rows(), {}, "0.001 g"),
    "temperature": ("time,T,acc\n" + rows("{t:.2f},20,{a}"), {"column": "acc"}, None),
    "a column of steps": ("time,dt (s),acc\n" + rows("{t:.2f},0.02,{a}"), {"column": 2}, None),
    "position as text": ("t,a,b\n" + rows("{t:.2f},0,{a}"), {"column": "2"}, None),
    "an unused title": ("time (ms),acc (g),comment\n" + IN_MS, {}, "g"),
    "LabVIEW": (LABVIEW + "X_Value\tAcc\tComment\n" + rows("{t:.6f}\t{a}"), {}, None),
    "savetxt": ("# time(ms) acc(g)\n" + IN_MS, {}, "g"),
    "commas over spaces": ("Time in ms, acceleration in g\n" + rows("{ms} {a}"), {}, "g"),
    "a comment below the header": ("time (ms),acc (g)\n# started, well\n" + IN_MS, {}, "g"),
    "remarks below the units": ("Time,Acc\nms,g\nclock,sensor\n" + IN_MS, {}, "g"),
    "settings for a header": ("NPTS=24, DT=0.02\n" + rows(), {}, None),
    "a title of two words": ("El Centro\n" + rows("{t:.2f} {a}"), {}, None),
    "a title of four words": ("El Centro 1940 NS\n" + wrapped(VALUES, 4), {"dt": DT}, None),
    "a title with a number first": ("1940 El Centro\n" + ALONE, {"dt": DT}, None),
    "a title with the step": ("Sampled every 0.02 s\n" + ALONE, {"dt": DT}, None),
    "a title like an agency's": ("# accelerogram, channel 1\nt,a\n" + rows(), {}, None),
    "a date for a title": ("3 May 2024\n" + rows("{a} 1.5 2.5"), {"dt": DT, "column": 0}, None),
    "a number in the title": ("Test 3\nt (s), a (g)\n" + rows("{t:.2f}, {a}"), {}, "g"),
    "Excel's separator": ("sep=;\nDate;01/02/2024\n" + rows("{t:.1e};{a}"), {}, None),
    "a tally": (rows("{t:.2f} {a}") + "24 samples", {}, None),
    "a count": ("24\n" + ALONE, {"dt": DT}, None),
    "a count and a step": ("24 0.02\n" + rows("{t:.2f} {a}"), {}, None),
    "pandas, index of times": (",acc\n" + rows(), {}, None),
    "pandas, no names": (",0\n" + rows(), {}, None),
    "ms without a unit": ("time,acc\n" + IN_MS, {"dt": DT}, None),
    "Arduino's stamps": (rows("12:00:00.000 -> {t:.2f},{a}"), {}, None),
    "each line one cell": ('"t (s),a (g)"\n' + rows('"{t:.2f},{a}"'), {}, "g"),
    "a note beside": ("t,a,,\n" + rows("{t:.2f},{a},,").replace(",,", ",peak,3", 1), {}, None),
    "padding": ("t,a\n" + rows() + "\0" * 200, {}, None),
    "times that repeat by rounding": ("t,a\n" + rows("{t:.1f},{a}"), {"dt": DT}, None),
    "PEER, in ms": ("PEER\nNPTS= 24, DT= 20 MSEC\n" + wrapped(VALUES, 5), {}, None),
}


@pytest.mark.parametrize(("content", "options", "units"), SAME.values(), ids=SAME)
def test_it_reads_like_a_clean_file(read, content, options, units):
    record = read(content, **options)
    assert (record.values.tolist(), record.dt, record.units) == (VALUES.tolist(), DT, units)


PAIRS = np.column_stack([DT * np.arange(COUNT), VALUES]).round(4)
REFUSED = {
    "ms or s": ("time,acc\n" + IN_MS, {}, "line 3: the time has no unit and steps by 20"),
    "a count or s": (rows("{i},{a}"), {}, "no unit and steps by 1.*Give dt"),
    "a spectrum": ("Period (s),PSA (g)\n" + rows(), {}, "2 channels"),
    "an unknown word for time": ("Aika [x],a\n" + rows(), {}, r"head it 'time \(s\)'"),
    "cut short": ("# NPTS=30\n" + ALONE, {"dt": DT}, "promises 30 values, but 24"),
    "two uses of commas": (rows().replace(".", ","), {"dt": DT}, "line 4: commas mark both"),
    "too few titles": ("t,a\n" + rows("{t:.2f},{a},1"), {}, "line 1 names 2 columns"),
    "times along a row": (wrapped(PAIRS.T.ravel(), COUNT), {"dt": DT}, "along a row"),
    "pairs": (wrapped(PAIRS.ravel(), 6), {"column": 1}, "several pairs"),
    "a row twice": ("t,a\n0,1\n" + rows(), {"dt": DT}, "line 3.*repeats.*Remove one"),
    "no first value": ("0.00\n" + rows("{t:.2f} {a}")[12:], {}, "line 1 has 1 cells"),
    "units in the cells": ("t,a\n" + rows("{t:.2f},{a} g"), {}, "line 2: .*'0.1168 g'"),
    "labelled values": (rows("ax:{a}"), {"dt": DT}, "lines such as 'ax:"),
    "V1": ("Uncorrected Accelerogram Data\n" + wrapped(VALUES, 4), {"dt": DT}, "pass the array"),
    "too many lines": ("1\n" * (MAX_LINES + 1), {"dt": DT}, "over 10,000,000 lines"),
}


@pytest.mark.parametrize(("content", "options", "message"), REFUSED.values(), ids=REFUSED)
def test_it_is_refused_with_the_cause(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


@pytest.mark.parametrize("row", [0, 11, COUNT - 1])
@pytest.mark.parametrize("damage", ["0.1O", "1.2.3", "-", "ovf", "#NV", "0.1 g", '""'])
@pytest.mark.parametrize("style", ["{bad}", "{bad};{a}", "{t};{bad}"])
def test_damage_is_no_title_and_no_trailer(read, row, damage, style):
    alone = style == "{bad}"
    lines = (ALONE if alone else rows("{t:.2f};{a}")).splitlines()
    lines[row] = style.format(bad=damage, t=row * DT, a=VALUES[row])
    with pytest.raises(ValueError, match=f"line {row + 2}[: ]"):
        read("\n".join(["acc" if alone else "time;acc", *lines]), dt=DT)


@pytest.mark.parametrize("mark", ",.")
def test_thousands_among_whole_numbers(read, mark):
    content = "t (ms);F (N)\n0;850\n20;1,200\n40;-2,050\n".replace(",", mark)
    assert read(content).values.tolist() == [850, 1200, -2050]


def test_a_jittering_clock_in_ms_without_a_unit_takes_its_scale_from_dt(read):
    stamps = 20 * np.arange(COUNT) + 7 * (np.arange(COUNT) % 4 == 1)
    record = read("".join(f"{t},{a}\n" for t, a in zip(stamps, VALUES, strict=True)), dt=DT)
    assert record.time == approx(stamps / 1000)


def test_large_values_with_decimal_commas_are_one_column(read):
    assert read("acc\n226,59\n108,15\n-113,175\n", dt=DT).values.tolist() == [
        226.59,
        108.15,
        -113.175,
    ]


def test_titles_do_not_outvote_a_short_table(read):
    assert read("3 May 2024\nt a\n0 5\n0.1 7\nTotal samples: 2").values.tolist() == [5, 7]


def test_two_rows_of_values_are_no_clock(read):
    assert read("1 5 2 4\n3 0 1\n", dt=DT).values.tolist() == [1, 5, 2, 4, 3, 0, 1]


def test_a_long_record_on_one_line(read):
    values = np.tile(VALUES, 800).tolist()
    assert read(",".join(map(str, values)), dt=DT).values.tolist() == values


def test_a_scaled_unit_is_not_taken_for_the_plain_one(read):
    with pytest.raises(ValueError, match="0.001 g, which is no known unit"):
        sk.response_spectrum(read("time,acc (0.001 g)\n" + rows()), [1])


@pytest.mark.parametrize("form", ["whole lines in one column", "a note beside"])
def test_workbooks(tmp_path, form):
    book = openpyxl.Workbook()
    for row in [["t (s)", "a (g)"], *PAIRS.tolist()]:
        book.active.append(row if form == "a note beside" else [f"{row[0]},{row[1]}"])
    if form == "a note beside":
        book.active["D4"], book.active["E4"] = "peak", 0.3
    book.save(tmp_path / "a.xlsx")
    record = sk.read_record(tmp_path / "a.xlsx")
    assert (record.values.tolist(), record.dt, record.units) == (VALUES.tolist(), DT, "g")


def test_a_unit_is_drawn_as_text(read):
    assert read("t,a\n" + rows(), units=r"$\x$").plot().png()


def test_a_record_has_a_time_for_each_value():
    with pytest.raises(ValueError, match="lengths differ"):
        sk.Record(VALUES, np.arange(4.0), 1)
