import numpy as np
import openpyxl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

import sdofkit as sk
from sdofkit import loads
from sdofkit.records.reader import MAX_BYTES

PEER = "PEER NGA STRONG MOTION DATABASE RECORD\nA test, 090\n{} TIME SERIES IN UNITS OF {}\n{}\n"
AT2 = PEER.format("ACCELERATION", "G", "NPTS=    4, DT=   .0100 SEC")


@pytest.fixture
def read(tmp_path):
    def read(content, name="record.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return sk.read_record(tmp_path / name, **options)

    return read


def signal(seed, count):
    noise = np.random.default_rng(seed).normal(size=count + 4)
    return np.convolve(noise, np.ones(5) / 5, "valid").round(5)


@settings(max_examples=400)
@given(st.data())
def test_a_table_in_any_dialect_reads_like_a_clean_one(tmp_path_factory, data):
    def choose(*options):
        return data.draw(st.sampled_from(options))

    count, seed = choose(25, 60, 400), choose(*range(9))
    delimiter, decimal, quote = (
        choose(",", ";", "\t", " ", "   ", ", "),
        choose(".", ","),
        choose("", '"'),
    )
    assume(decimal not in delimiter or quote)
    header, channels = choose("brackets", "square", "row", "comment", None), choose(1, 3)
    scale, start, jitter = choose(1, 1000) if header else 1, choose(0, 1234.5), choose(0, 0.02)
    time = start + 0.02 * (
        np.arange(count) + jitter * np.random.default_rng(seed).uniform(-1, 1, count)
    )
    columns = [time * scale, *(signal(seed + index, count) for index in range(channels))]
    style = choose("{:.6f}", "{:.10E}", "{:+.6f}")

    def line(cells):
        return delimiter.join(f"{quote}{cell}{quote}" for cell in cells)

    rows = [
        line(style.format(x).replace(".", decimal) for x in row)
        for row in zip(*columns, strict=True)
    ]
    names = [choose("time", "Zeit", "t"), *["acc_x", "acc_y", "acc_z"][:channels]]
    units = ["s" if scale == 1 else "ms", *["m/s²"] * channels]
    titled = [
        f"{x} [{y}]" if header == "square" else f"{x} ({y})"
        for x, y in zip(names, units, strict=True)
    ]
    heading = {"row": [line(names), line(units)], "comment": ["# " + line(titled)], None: []}
    above = (
        choose([], ["Shake table, run 3", ""], ["# café, 20 °C", "# gain = 2"]) if header else []
    )
    if choose(False, True):
        rows.insert(count // 2, choose("", delimiter.strip() * channels))
    lines = [*above, *heading.get(header, [line(titled)]), *rows, *choose([], ["", "End of data"])]
    path = tmp_path_factory.getbasetemp() / "dialect.csv"
    encoding = choose("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")
    path.write_bytes(choose("\n", "\r\n", "\r").join(lines).encode(encoding))

    column = None if channels == 1 else choose("acc_z", 3) if header else 3
    record = sk.read_record(path, column=column)
    assert record.values.tolist() == columns[-1].tolist()
    assert record.dt == 0.02
    assert record.time == approx(0.02 * np.arange(count))
    assert record.units == ("m/s²" if header else None)


@settings(max_examples=200)
@given(st.data())
def test_values_without_times_in_any_layout(tmp_path_factory, data):
    def choose(*options):
        return data.draw(st.sampled_from(options))

    values, width = signal(choose(*range(9)), choose(40, 83, 400)), choose(1, 5, 8)
    style, delimiter, decimal = choose(
        ("{:10.5f}", "", "."),
        ("{:12.5E}", "", "."),
        ("{}", ",", "."),
        ("{:.5f}", ";", ","),
        ("{}", "\t", ","),
    )
    rows = [values[first : first + width] for first in range(0, len(values), width)]
    lines = [delimiter.join(style.format(x).replace(".", decimal) for x in row) for row in rows]
    path = tmp_path_factory.getbasetemp() / "values.txt"
    path.write_text("\n".join([*choose([], ["# a record"]), *lines, *choose([], ["*** End ***"])]))
    record = sk.read_record(path, dt=0.01)
    assert (record.values.tolist(), record.units) == (values.tolist(), None)


@pytest.mark.parametrize(
    ("content", "units"),
    [
        (",time,acc\n0,0.0,1\n1,0.5,-2\n2,1.0,3\n", None),
        ("sample,time_ms,acc_g\n1,0,1\n2,500,-2\n3,1000,3\n", "g"),
        ("t,u_g\n0,1\n0.5,-2\n1,3\n", None),
        ("Time,Acc (NS)\n0,1\n0.5,-2\n1,3\n", None),
        ("sep=;\nt / s;a / m/s^2\n0;1\n0,5;−2\n1;3\n", "m/s^2"),
        ("time,x,note\n0,1,start\n0.5,-2,\n1,3,end\n", None),
        ("time,x,\n0,1,\n0.5,-2,\n1,3,\n,,\nMean,0.67,\n", None),
        ("Rate,2\ntime,x\n0,1\n# pause\n0.5,-2\n1,3\n", None),
        ("time,x\n12:00:59.5,1\n12:01:00.0,-2\n12:01:00.5,3\n", None),
        (
            "time,x\n2024-01-01T23:59:59.5,1\n2024-01-02T00:00:00,-2\n2024-01-02T00:00:00.5,3\n",
            None,
        ),
        ('time (ms),x\n"1,000.0",1\n"1,500.0",-2\n"2,000.0",3\n', None),
        ("acc (gal),time (s)\n1,0\n-2,0.5\n3,1\n", "gal"),
        ("time （s）,x （mm）\n0,1\n0.5,-2\n1,3\n", "mm"),
        ("time,x (mm)\ns,-\n0,1\n0.5,-2\n1,3\n", "mm"),
        ("time,x (yd/s2)\n0,1\n0.5,-2\n1,3\n", "yd/s2"),
        (b"# caf\xe9\n" + "t,a (m/s²)\n0,1\n0.5,-2\n1,3\n".encode(), "m/s²"),
        ("0.0D0 1.0D0\n5.0D-1 -2.0D0\n1.0D0 3.0D0\n", None),
    ],
)
def test_other_ways_to_save_the_same_three_values(read, content, units):
    record = read(content)
    assert (record.values.tolist(), record.dt, record.units) == ([1, -2, 3], 0.5, units)


@pytest.mark.parametrize("header", ["", "millis{}counts\n"])
@pytest.mark.parametrize("delimiter", ", ")
def test_two_columns_of_integers_are_not_one_of_decimals_or_thousands(read, header, delimiter):
    rows = "".join(f"{10 * i}{delimiter}{500 + i % 3}\n" for i in range(1, 30))
    record = read(header.format(delimiter) + rows, dt=0.01)
    assert record.values[:4].tolist() == [501, 502, 500, 501]


@pytest.mark.parametrize("header", ["", "acc\n", "acc, g\n"])
def test_one_column_with_decimal_commas(read, header):
    assert read(header + "0,05\n-0,5\n1,25\n", dt=1).values.tolist() == [0.05, -0.5, 1.25]


def test_a_peer_header_above_times_and_values(read):
    record = read(AT2 + "0.00 5\n0.01 6\n0.02 7\n0.03 8\n", "converted.txt")
    assert (record.values.tolist(), record.dt) == ([5, 6, 7, 8], 0.01)


def test_each_run_has_its_own_clock_and_length(read):
    content = "t (s) #1;x (m) #1;t (s) #2;x (m) #2\n0;1;0;4\n1;2;0,5;5\n2;3;1;6\n;;1,5;7\n"
    assert (read(content, column=1).dt, read(content, column=1).values.tolist()) == (1, [1, 2, 3])
    assert (read(content, column=3).dt, read(content, column=3).values.tolist()) == (
        0.5,
        [4, 5, 6, 7],
    )


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Data")
    for row in (
        ["Run 3"],
        [],
        [None, "Time", "Acc"],
        [None, "ms", "g"],
        *([None, 10 * i, i / 7] for i in range(9)),
    ):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    record = sk.read_record(tmp_path / "a.xlsx")
    assert (record.values, record.dt, record.units) == (approx(np.arange(9) / 7), 0.01, "g")
    sheet["C8"] = "lost"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(ValueError, match="line 8.*lost"):
        sk.read_record(tmp_path / "a.xlsx")


def test_numbers_that_run_together_are_told_apart(read):
    record = read(AT2 + ".1000000E-01-.2000000E-01 .3000000E+00-.4000000E-01\n", "a.AT2")
    assert record.values.tolist() == [0.01, -0.02, 0.3, -0.04]


@pytest.mark.parametrize("name", ["a.AT2", "a.at2", "a.txt"])
@pytest.mark.parametrize("counts", ["NPTS=    4, DT=   .0100 SEC", "4    0.0100    NPTS, DT"])
def test_peer_headers_old_and_new_in_any_case(read, name, counts):
    record = read((PEER.format("ACCELERATION", "G", counts) + "1 2\n3 4\n").lower(), name)
    assert (record.values.tolist(), record.dt, record.units) == ([1, 2, 3, 4], 0.01, "g")


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (PEER.format("DISPLACEMENT", "CM", "NPTS= 3, DT= .01") + "1 2 3", "a.DT2"),
        (PEER.format("DISPLACEMENT", "CM", "NPTS= 3, DT= .01") + "1 2 3", "renamed.AT2"),
        (PEER.format("VELOCITY", "CM/SEC", "NPTS= 3, DT= .01") + "1 2 3", "a.VT2"),
        ("time,displacement\n0,1\n1,2\n", "a.csv"),
        ("time,x (mm)\n0,1\n1,2\n", "a.csv"),
    ],
)
def test_only_an_acceleration_is_used_as_one(read, content, name):
    record = read(content, name)
    for use in loads.ground_acceleration, lambda record: sk.response_spectrum(record, [1]):
        with pytest.raises(ValueError, match="not acceleration"):
            use(record)


def test_lost_samples_are_refused_unless_allowed(read):
    time = np.delete(np.arange(100) / 100, [40, 41])
    content = "time,acc\n" + "".join(f"{x},{np.sin(9 * x)}\n" for x in time)
    with pytest.raises(ValueError, match="line 42: a gap in time"):
        read(content)
    record = read(content, allow_gaps=True)
    assert (record.time.tolist(), record.evenly_sampled) == (time.tolist(), False)
    assert loads.ground_acceleration(record)(0.5) == approx(np.sin(4.5))


ROWS = "".join(f"{index / 10},{(-1) ** index}.5\n" for index in range(1, 9))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (AT2 + "1 2 3\n", {}, "promises 4 values, but 3"),
        (AT2 + "1 2 3 4 5\n", {}, "promises 4 values, but 5"),
        (AT2 + "1 2 3\nx 4\n5", {}, "line 6"),
        (AT2 + "1 2 3 4\n", {"dt": 0.02}, "header says 0.01"),
        (AT2 + "1 2 3 4\n", {"units": "m/s^2"}, "file says 'g'"),
        ("t,a,b\n0,1,2\n1,2,3\n", {}, "2 channels.*1 'a', 2 'b'"),
        ("t,a,b\n0,1,2\n1,2,3\n", {"column": "c"}, "no column 'c'"),
        ("t,a,b\n0,1,2\n1,2,3\n", {"column": 0}, "is the time"),
        ("acc\n1\n2\n", {}, "Give dt"),
        ("acc\n1\nlost\n2\n", {"dt": 1}, "line 3.*'lost'"),
        ("acc\nNaN\n1\n2\n", {"dt": 1}, "line 2.*'NaN'"),
        ("t,a\n0,\n" + ROWS, {}, "line 2.*gap"),
        ("t,a\nabout 0,1\n" + ROWS, {}, "line 2.*'about 0'"),
        ("t,a\n" + ROWS.replace(",", "s,"), {}, "line 2.*'0.1s'"),
        ("t,a\n0,oops\n" + ROWS, {}, "line 2.*'oops'"),
        ("t,a\n" + ROWS + "0.9,#N/A\n", {}, "line 10.*#N/A"),
        ("t,a\n" + ROWS + "0.9\n", {}, "line 10.*gap"),
        ("t,a\n" + ROWS + "0.9,1e999\n", {}, "line 10"),
        ("t,a\n" + ROWS + "0.9,1,5\n", {}, "line 10 has 3 cells"),
        ("t,a\n" + ROWS + "0.7,1\n", {}, "line 10: the time goes backwards"),
        (ROWS + "0.7,1\n", {"dt": 0.1}, "line 9: the time goes backwards"),
        ("t,a\n" + ROWS, {"dt": 0.5}, "times step by 0.1"),
        ("t (fortnights),a\n" + ROWS, {}, "fortnights"),
        ("1 -5 3\n-2 4\n7 -1 2\n0 9 1\n3 3 3\n", {"dt": 1}, "line 2 has 2 values"),
        (
            "".join(f"{np.sin(i / 9):.3f} 9.8 {np.cos(i / 9):.3f}\n" for i in range(99)),
            {"dt": 1},
            "separate channels",
        ),
        ("EVENT_NAME: A\nNDATA: 3\n1\n2\n3\n", {"dt": 1}, "ESM.*pass the array"),
        ("", {}, "empty"),
        ("time,acc\n", {}, "no rows of numbers"),
        ("<!DOCTYPE html>\n1\n2\n", {"dt": 1}, "web page"),
        (b"PK\x03\x04broken", {}, "damaged workbook"),
        (bytes(range(256)) * 9, {}, "binary"),
    ],
    ids=lambda value: repr(value)[-24:],
)
def test_what_is_ambiguous_or_damaged_is_named(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(ValueError, match="over 128 MiB"):
        sk.read_record(tmp_path / "huge.csv")
    with pytest.raises(ValueError, match="No such file"):
        sk.read_record(tmp_path / "absent.csv")
