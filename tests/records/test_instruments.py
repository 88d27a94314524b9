"""Files laid out as lab software, phones and oscilloscopes save them. The numbers are made up."""

import re
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import sdofkit as sk
from sdofkit.records import samples

pytestmark = pytest.mark.filterwarnings("error")

DT = 0.002
VALUES = (0.3 * np.sin(1.3 * np.arange(30) + 0.4)).round(4).tolist()


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "record.csv").write_text(content, encoding="utf-8")
        return sk.read_record(tmp_path / "record.csv", **options)

    return read


def rows(style, beside=()):
    left = [*beside, *[",,"] * len(VALUES)]
    return "".join(
        style.format(i=i, t=f"{(i - 5) * DT:.6e}", ms=2 * i, a=a, left=left[i]) + "\n"
        for i, a in enumerate(VALUES)
    )


def lvm(titles, style, step="0.002000\t0.002000", axis="Time"):
    head = "LabVIEW Measurement\t\nSeparator\tTab\nTime\t10:00:00.125\n***End_of_Header***\t\n\t\n"
    segment = (
        "Channels\t2\t\t\nSamples\t30\t30\t\nY_Unit_Label\tVolts\t\tg\t\n"
        if titles.count("X_Value") > 1
        else "Channels\t2\t\t\nSamples\t30\t30\t\nY_Unit_Label\tVolts\tg\t\n"
    )
    segment += f"X_Dimension\t{axis}\t{axis}\t\nDelta_X\t{step}\t\n***End_of_Header***\t\t\t\n"
    return f"{head}{segment}{titles}\tComment\n{rows(style)}"


UNTIMED = "X_Value\tForce\tAcc", "\t0.5\t{a}"
TEK = ["Record Length,3.0e+01,", "Sample Interval,2.0e-03,", ",,", "Source,CH1,"]
TEK += ["Vertical Units,V,", "Vertical Scale,2.0e-01,", "Horizontal Units,s,", "Yzero,0.0,"]
LAYOUTS = {
    "Keysight": ("x-axis,1,2\nsecond,Volt,Volt\n" + rows("{t},5,{a}"), "2", "Volt"),
    "Keysight, late": (
        "x-axis,1\nsecond,Volt\n-1.4e-2,\n-1.2e-2,\n" + rows("{t},{a}"),
        None,
        "Volt",
    ),
    "Rigol": (
        "CH1,CH2,Start,Increment,\nVolt,Volt,-1e-3,2.0e-03\n" + rows("5,{a},"),
        "CH2",
        "Volt",
    ),
    "Rigol, alone": ("CH1,Start,Increment,\nVolt,-1e-3,2e-3\n" + rows("{a},"), None, "Volt"),
    "Rigol, counted": (
        "X,CH1,Start,Increment,\nSequence,Volt,-1e-3,2.0e-03\n" + rows("{i},{a},"),
        None,
        "Volt",
    ),
    "Rigol, timed": ("X,CH1,\nSecond,Volt,\n" + rows("{t},{a},"), "CH1", "Volt"),
    "Rigol, no title": (",CH2,CH4\nSecond,Volt,Volt\n" + rows("{t},1,{a}, "), "CH4", "Volt"),
    "Rigol, one header": ("X,CH 1 (V),CH 2 (V)\n" + rows("{t},1,{a}"), "CH 2", "V"),
    "Rigol, tInc": ("CH1V,CH2V,t0 =-0.01s, tInc = 2e-03,\n" + rows("1,{a},,"), "CH2", "V"),
    "Tektronix, beside": (rows("{left},{t},{a},", TEK), None, "V"),
    "Tektronix, two": (rows("{left},{t},1,,{left},{t},{a},", TEK), 10, "V"),
    "Tektronix, above": (
        "Model,MDO\n\nSample Interval,0.002,0.002\nRecord Length,30,30\nVertical Units,V,A\n,,\n"
        "Label,,\nTIME,CH1,CH2\n" + rows("{t},1,{a}"),
        "CH2",
        "A",
    ),
    "Tektronix, blocks": (
        "Record Length,30,,Record Length,30\nVertical Units,V,,Vertical Units,A\n"
        "TIME,CH1,,TIME,CH2\n" + rows("{t},1,,{t},{a}"),
        "CH2",
        "A",
    ),
    "Siglent": (
        "Record Length,Analog:30\nSample Interval,CH1:0.002\nVertical Units,CH1:V,\n"
        "Source,CH1\nSecond,Value\n" + rows("{t},{a}"),
        "CH1",
        "V",
    ),
    "Siglent, beside": (
        "Record Length,30,,Source,CH1,CH2\nSample Interval,CH1:0.002,,Second,Volt,Volt\n"
        + rows("{left},{t},1,{a}", ["Vertical Unit,CH1:V,", "Vertical Scale,0.2,"]),
        "CH2",
        "Volt",
    ),
    "PicoScope": ("Time,Channel A,Channel B\n(ms),(V),(mV)\n\n" + rows("{ms},1,{a}"), "B", "mV"),
    "LabVIEW, no times": (lvm(*UNTIMED), "Acc", "g"),
    "LabVIEW, commas": (lvm(*UNTIMED).replace("\t", ","), "Acc", "g"),
    "LabVIEW, decimal commas": (lvm(*UNTIMED).replace(".", ","), "Acc", "g"),
    "LabVIEW, times": (lvm(UNTIMED[0], "{t}\t0.5\t{a}", "1.0\t1.0"), "Acc", "g"),
    "LabVIEW, two clocks": (lvm("X_Value\tF\tX_Value\tAcc", "{i}\t0.5\t{t}\t{a}"), "Acc", "g"),
    "Tracker": (
        "mass A\nt\tx\tv_{x}\ta_{x}\n-1.4E-2\t1\t\t\n\n-1.2E-2\t1\t2\t\n"
        + rows("{t}\t1\t2\t{a}")
        + "5.0E-2\t1\t2\t\n5.2E-2\t1\t\t\n",
        "a_{x}",
        None,
    ),
    "Capstone, a short second run": (
        '"Time (s) Run #1","x (m) Run #1","Time (s) Run #2","x (m) Run #2"\n'
        + rows("{i},1,{t},{a}")
        + "".join(f"{i},1,,\n" for i in range(30, 900)),
        "x Run #2",
        "m",
    ),
    "Capstone, a short first run": (
        "Run #1,Run #1,Run #2,Run #2\nTime (s),x (m),Time (s),x (m)\n"
        + rows("{t},{a},{i},1")
        + "".join(f",,{i},1\n" for i in range(30, 900)),
        1,
        "m",
    ),
    "Capstone, dated": (
        "Date and Time,Time (s),x (m)\n" + rows("10/05/2024 02:33:11 PM,{t},{a}"),
        None,
        "m",
    ),
    "Sensor Logger": (
        "time,seconds_elapsed,z,y,x\n" + rows("1700000000{ms:03}000000,{t},1,2,{a}"),
        "x",
        None,
    ),
    "Physics Toolbox": ("time,gFx,gFy,\n" + rows("13:26:02:{ms:03},{a},1,"), "gFx", None),
    "dates": ("time,a\n" + rows("2024-03-04 10:15:22.{ms:03}0,{a}"), None, None),
    "padded milliseconds": ("time,a\n" + rows("13:26:02:{ms:04},{a}"), None, None),
    "axes": ("time,x-axis,y-axis\n" + rows("{t},{ms},{a}"), "y", None),
    "a note above": ("Run 3\n\nCH1,Start,Increment,\nV,0,2e-3\n" + rows("{a},"), None, "V"),
    "named": ("Cart time,Cart position\n" + rows("{t},{a}"), None, None),
    "numbered": ("1 Time,1 Position\n" + rows("{t},{a}"), None, None),
    "labelled": ("Run 2: Time,Run 2: Position\n" + rows("{t},{a}"), None, None),
    "capitals": ("TIME (MS),ACCELERATION (M/S^2)\n" + rows("{ms},{a}"), None, "m/s^2"),
    "capital ns": ("TIME (NS),ACC (G)\n" + rows("{ms}000000,{a}"), None, "g"),
    "scaled time": ("time (0.002 s),a\n" + rows("{i},{a}"), None, None),
}


@pytest.mark.parametrize(("content", "column", "units"), LAYOUTS.values(), ids=LAYOUTS)
def test_a_layout_gives_its_values_step_and_unit(read, content, column, units):
    for dt in None, DT:
        record = read(content, column=column, dt=dt)
        assert (record.values.tolist(), record.dt, record.units) == (VALUES, DT, units)
    with pytest.raises(ValueError, match="dt is 0.005.*Leave dt out"):
        read(content, column=column, dt=0.005)


@pytest.mark.parametrize("column", [179, "a (g) run 2"])
def test_a_header_of_any_length_is_kept(read, column):
    others = "".join(f"displacement of floor {i} east (mm)," for i in range(177))
    body = "".join(f"{i / 10},{'1.5,' * 177}{i / 50},{a}\n" for i, a in enumerate(VALUES))
    record = read(f"time (s),{others}time (s) run 2,a (g) run 2\n{body}", column=column)
    assert (record.values.tolist(), record.dt, record.units) == (VALUES, 0.02, "g")


def test_a_derived_column_may_be_blank_at_its_ends_only(read):
    content = "time (s),x (m),v (m/s)\n0,0,\n0.1,1,10\n0.2,2,5\n0.3,2,-5\n0.4,1,\n"
    record = read(content, column="v")
    assert (record.values.tolist(), record.dt) == ([10, 5, -5], 0.1)
    with pytest.raises(ValueError, match="line 4.*gap"):
        read(content.replace("2,5", "2,"), column="v")


def following_the_advice(read, content, **options):
    """Take the first option that each refusal offers, as a user would."""
    for _ in range(3):
        try:
            return read(content, **options)
        except ValueError as error:
            name, value = re.search(r"(dt|allow_gaps)=([-\w.]+\w|\d)", str(error)).groups()
            options[name] = value == "True" or float(value)
    pytest.fail("the advice goes in a circle")


def stamped(stamps, title="time"):
    return f"{title},ax\n" + "".join(f"{stamp},{i}\n" for i, stamp in enumerate(stamps))


def test_bunched_stamps_keep_the_last_row_of_each(read):
    record = following_the_advice(read, stamped([0.003, 0.003, 0.003, 0.004, 0.02, 0.025, 0.03]))
    assert record.values.tolist() == [2, 3, 4, 5, 6]
    assert record.time == approx([0, 0.001, 0.017, 0.022, 0.027])


@pytest.mark.parametrize("options", [{}, {"dt": 0.002}])
def test_microseconds_without_a_unit(read, options):
    content = stamped(19_000_000 + np.cumsum([1889, 1871] * 20), "Time Stamp")
    assert following_the_advice(read, content, **options).dt == approx(0.00188, rel=1e-4)


@pytest.mark.parametrize(
    ("stamps", "dt"),
    [
        ([f"{i / 30:.2E}" for i in range(600)], 1 / 30),  # three digits, as Tracker shows them
        ([f"{i / 1600:.3f}" for i in range(600)], 1 / 1600),
        ([int(0.4 * i) for i in range(600)], 0.0004),  # a board's millis()
    ],
)
def test_rounded_stamps_are_told_their_step(read, stamps, dt):
    record = following_the_advice(read, stamped(stamps))
    assert (len(record.values), record.dt) == (600, approx(dt, rel=1e-5))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from([0, 1, 9, 10, 11, 50]), min_size=5, max_size=40), st.booleans())
def test_advice_on_any_clock_that_never_runs_back_ends_in_a_record(tmp_path_factory, steps, bare):
    def read(content, **options):
        path = tmp_path_factory.getbasetemp() / "clock.csv"
        path.write_text(content)
        return sk.read_record(path, **options)

    stamps = np.cumsum([*steps, 11, 9])
    record = following_the_advice(read, stamped(stamps, "time" if bare else "time (ms)"))
    assert record.values[-1] == len(stamps) - 1
    assert (np.diff(record.time) > 0).all()


def test_one_blank_in_the_only_channel_is_a_lost_value(read):
    assert read("t,v\n0,\n0.1,10\n0.2,5\n0.3,\n").values.tolist() == [10, 5]
    content = "t,v\n0,\n0.1,10\n0.2,5\n"
    with pytest.raises(ValueError, match="line 2.*gap"):
        read(content)
    assert following_the_advice(read, content).values.tolist() == [10, 5]


def test_channels_that_take_turns(read):
    body = "".join(f"{i / 100},{a},,,\n{i / 100 + 0.005},,1,2,3\n" for i, a in enumerate(VALUES))
    record = following_the_advice(read, "time,a,b,c,d\n" + body, column="a")
    assert (record.values.tolist(), record.dt) == (VALUES, 0.01)


def test_labview_cures(read):
    with pytest.raises(ValueError, match="Give dt"):
        read(lvm(*UNTIMED, step="1.000000\t1.000000"), column="Acc")
    assert read(lvm(*UNTIMED, step="1.000000\t1.000000"), column="Acc", dt=DT).dt == DT
    whole = lvm(*UNTIMED)
    with pytest.raises(ValueError, match="LabVIEW file holds several segments.*Keep one"):
        read(whole + whole[whole.index("Channels") :], column="Acc")
    with pytest.raises(ValueError, match="runs over Frequency"):
        read(lvm(*UNTIMED, axis="Frequency"), column="Acc")


def test_damage_in_an_instruments_file_is_found_on_its_own_line(read):
    lines = LAYOUTS["Rigol, counted"][0].split("\n")
    with pytest.raises(ValueError, match="line 21: a gap in time"):
        read("\n".join(lines[:20] + lines[22:]))
    with pytest.raises(ValueError, match="line 4: .*'∞'"):
        read("Time,Channel A\n(ms),(V)\n\n-2,∞\n" + rows("{ms},{a}"))


@pytest.mark.parametrize(
    ("line", "units"),
    [
        ("Acceleration in g", "g"),
        ("ACCELERATION (CM/SEC/SEC)", "cm/s/s"),
        ("Accelerations, scaled, in gal.", "gal"),
        ("Units: m/s^2", "m/s^2"),
        ("Acceleration in 0.001 g", "0.001 g"),
        ("Velocity [cm/s]", "cm/s"),
        ("Acceleration in Kobe, depth in m", None),
        ("Peak acceleration in g: 0.3", None),
    ],
)
def test_a_unit_in_a_peer_header(read, line, units):
    content = f"Scaled record\n{line}\n5 0.0050 NPTS, DT\n0.1 0.2 -0.3 0.1 0.0\n"
    assert read(content).units == units
    if units == "g":
        with pytest.raises(ValueError, match="file says 'g'"):
            read(content, units="m/s^2")


def one_column(values):
    return "".join(f"{value}\n" for value in values)


def test_pandas_labels_are_no_sample(read):
    assert read(one_column([0, 0.0, *VALUES]), dt=DT).values.tolist() == [0, *VALUES]
    assert read("0,1\n" + rows("{ms}.0,{a}"), dt=DT).values.tolist() == VALUES
    precise = np.cos(np.arange(1, 30)).tolist()
    with pytest.warns(UserWarning, match="read as a header"):
        assert read(one_column([0, *precise]), dt=DT).values.tolist() == precise


@pytest.mark.parametrize("values", [VALUES, [512, 514, 509] * 5])
def test_a_first_zero_that_may_be_a_label_is_pointed_out(read, values):
    with pytest.warns(UserWarning, match="pandas' header.*read as a sample") as caught:
        read(one_column([0, *values]), dt=DT)
    assert caught[0].filename == __file__
    for cured in values, [0.0, *values]:
        assert read(one_column(cured), dt=DT).values.tolist() == cured


@pytest.mark.parametrize("values", [[0, *VALUES, 0], [0, 0.5, 1, 0.5], [0, 3, -2, 5] * 5])
def test_a_first_zero_among_other_whole_numbers_is_quietly_a_sample(read, values):
    assert read(one_column(values), dt=DT).values.tolist() == values


@pytest.mark.parametrize("last", [["=A4+0.1", "=B4"], [0.3, "=B4"]])
def test_a_formula_counts_once_it_is_calculated(tmp_path, last):
    book = openpyxl.Workbook()
    for row in ["t (s)", "a (g)"], [0, 1], [0.1, 2], [0.2, 0.3], last:
        book.active.append(row)
    book.save(tmp_path / "fresh.xlsx")

    def stored(result):
        with (
            zipfile.ZipFile(tmp_path / "fresh.xlsx") as fresh,
            zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as saved,
        ):
            for name in fresh.namelist():
                saved.writestr(name, re.sub(rb"<v ?/>|<v></v>", result, fresh.read(name)))
        return sk.read_record(tmp_path / "saved.xlsx")

    for placeholder in b"<v/>", b"<v>0</v>":
        with pytest.raises(ValueError, match="line 5 has a formula that was never calculated"):
            stored(placeholder)
    assert stored(b"<v>0.3</v>").values.tolist() == [1, 2, 0.3, 0.3]


CELLS = ["", " ", "nan", "1e999", "x", "1,5", "1;5", "#1", '"2"', '"', "1 2", "1_0", "1D1", "1.000"]


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.sampled_from(",;\t "), st.integers(0, 29), st.integers(0, 3), st.sampled_from(CELLS))
def test_numpys_parser_lets_nothing_by(tmp_path_factory, delimiter, row, place, cell):
    table = [line.split(",") for line in rows("{i},{t},{a},7").split()]
    table[row][place] = cell
    path = tmp_path_factory.getbasetemp() / "spoilt.csv"
    path.write_text("\n".join(map(delimiter.join, [["n", "time", "acc", "gain"], *table])))

    def outcome():
        try:
            record = sk.read_record(path, column="acc")
            return record.values.tolist(), record.time.tolist()
        except ValueError as error:
            return str(error)

    quick = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(samples, "_all_at_once", lambda *_: None)
        assert outcome() == quick


@pytest.mark.parametrize("sign", ["", "-"])
def test_labview_with_one_channel_no_times_and_decimal_commas(read, sign):
    head = "***End_of_Header***\t\nDelta_X\t0,002000\t\n***End_of_Header***\t\nX_Value\tAcc\n"
    record = read(head + "".join(f"\t{sign}{i},25\n" for i in range(30)))
    assert (record.dt, list(record.values)) == (DT, [float(f"{sign}{i}.25") for i in range(30)])


def test_dt_may_give_the_digits_that_a_header_has_rounded_away(read):
    content = lvm(*UNTIMED, step="0.000195\t0.000195")
    assert read(content, column="Acc", dt=1 / 5120).dt == 1 / 5120
    with pytest.raises(ValueError, match="its header says 0.000195 s"):
        read(content, column="Acc", dt=1 / 5000)


@pytest.mark.parametrize("mark", ["NaN", "#N/A", "#DIV/0!", "null"])
def test_allow_gaps_leaves_out_cells_that_hold_no_reading(read, mark):
    content = f"t,x,v\n0,0,{mark}\n0.1,1,10\n0.2,2,{mark}\n0.3,2,-5\n0.4,1,3\n0.5,1,{mark}\n"
    with pytest.raises(ValueError, match="line 2.*allow_gaps"):
        read(content, column="v")
    record = read(content, column="v", allow_gaps=True)
    assert (list(record.values), record.time) == ([10, -5, 3], approx([0, 0.2, 0.3]))


@pytest.mark.parametrize("mark", ["inf", "ovf", "0.1O"])
def test_allow_gaps_hides_no_overflow_or_spoilt_number(read, mark):
    with pytest.raises(ValueError, match=f"line 4.*{mark}"):
        read(f"t,x\n0,0\n0.1,1\n0.2,{mark}\n0.3,2\n0.4,1\n", allow_gaps=True)


@pytest.mark.parametrize(
    "stamps",
    [
        ["11:59:59.5 AM", "12:00:00.0 PM", "12:00:00.5 PM"],
        ["12:59:59.5 PM", "1:00:00.0 PM", "1:00:00.5 PM"],
        ["12:59:59.5AM", "1:00:00.0AM", "1:00:00.5AM"],
    ],
)
def test_a_twelve_hour_clock(read, stamps):
    record = read("Time,a (g)\n" + "".join(f"{x},0.{i}\n" for i, x in enumerate(stamps)))
    assert (record.dt, list(record.values)) == (0.5, [0, 0.1, 0.2])


@pytest.mark.parametrize("date", ["10/09/2026", "09.10.2026", "2026/10/09", "09-Oct-2026"])
def test_stamps_with_a_local_date_are_refused_with_cures_that_work(read, date):
    content = "Time,a (g)\n" + "".join(
        f"{date} 14:15:{i * DT:06.3f},{a}\n" for i, a in enumerate(VALUES)
    )
    with pytest.raises(ValueError, match="line 2.*holds a date.*2026-10-09.*without.*give dt"):
        read(content)
    cured = [read(content.replace(f"{date} ", x)) for x in ("2026-10-09 ", "")]
    for record in *cured, read(content, dt=DT):
        assert (record.dt, list(record.values)) == (approx(DT), VALUES)


@pytest.mark.parametrize(("title", "unit"), [("C1 in V", "V"), ("acc in N", None), ("C1 V", None)])
def test_a_single_letter_is_a_unit_only_where_the_title_says_so(read, title, unit):
    assert read(f"in s,{title}\n" + rows("{t},{a}")).units == unit


@pytest.mark.parametrize(
    ("line", "unit"),
    [
        ("Ground motion in g", "g"),
        ("Data for Kobe, M 6.9, in g", "g"),
        ("Data for Kobe (M=6.9)", None),
        ("Data in m, 5 points", "m"),
    ],
)
def test_a_magnitude_in_a_peer_header_is_no_metre(read, line, unit):
    assert read(f"Scaled\n{line}\n5 0.0050 NPTS, DT\n0.1 0.2 -0.3 0.1 0.0\n").units == unit


@pytest.mark.parametrize("style", ["{ms} ms,{a} g", "{ms}ms;{a}", "{ms} ms\t{a} g"])
def test_units_in_the_cells_are_named_as_the_cause(read, style):
    with pytest.raises(ValueError, match="cells hold units"):
        read("time,a\n" + rows(style))
    assert read("time (ms),a (g)\n" + rows("{ms},{a}")).dt == approx(DT)
