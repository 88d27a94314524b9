import csv
import io

import numpy as np
import pytest
from PIL import Image
from pytest import approx

import sdofkit as sk
from sdofkit.cli import main


@pytest.fixture
def spectrum(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def spectrum(content, *options):
        (tmp_path / "a.csv").write_text(content, encoding="utf-8")
        try:
            code = main(["spectrum", "a.csv", *options])
        except SystemExit as stop:
            code = stop.code
        printed = capsys.readouterr()
        return code, list(csv.reader(io.StringIO(printed.out))), printed.err

    return spectrum


@pytest.mark.parametrize(
    ("title", "size", "options", "unit", "pseudo"),
    [
        ("acc (g)", 1, [], "g", 2),
        ("acc (m/s²)", 9.80665, [], "m/s^2", 19.6133),
        ("acc", 1, ["--units", "g"], "g", 2),
    ],
)
def test_one_g_held_for_two_seconds(spectrum, title, size, options, unit, pseudo):
    content = f"{title}\n" + f"{size}\n" * 201
    code, (header, rigid, row), _ = spectrum(
        content, "--dt", "0.01", "--damping", "0", "--periods", "0,1", *options
    )
    assert code == 0
    assert header == [
        "period (s)",
        "displacement (m)",
        "pseudo_velocity (m/s)",
        f"pseudo_acceleration ({unit})",
    ]
    assert np.array(rigid, float) == approx([0, 0, 0, size])
    assert np.array(row, float) == approx([1, 0.49681, 3.12155, pseudo], rel=1e-5)


def test_el_centro_by_column_with_a_plot(spectrum, tmp_path):
    record = sk.el_centro()
    rows = "".join(f"{t:.2f},0,{a}\n" for t, a in zip(record.time, record.values, strict=True))
    options = "--column", "NS", "--damping", "2%", "--periods", "0.5", "2", "--plot", "s.png"
    code, (_, *found), _ = spectrum("time,UP (g),NS (g)\n" + rows, *options)
    assert code == 0
    assert np.array(found, float)[:, 1] / 0.0254 == approx([2.68706, 7.46629], abs=1e-5)
    assert Image.open(tmp_path / "s.png").format == "PNG"


def test_units_are_not_guessed(spectrum):
    _, (header, *rows), _ = spectrum("0,0\n0.01,1.5\n0.02,0\n")
    assert (header[3], len(rows)) == ("pseudo_acceleration (record units)", 100)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("1\n2\n3\n", [], "Give dt"),
        ("t,x (mm)\n0,1\n1,2\n", [], "not acceleration"),
        ("t,a\n0,1\n1,x\n2,1\n", [], "line 3"),
        ("t,a\n0,1\n1,2\n", ["--periods", "-1"], "periods"),
        ("t,a\n0,1\n1,2\n", ["--periods", "soon"], "periods"),
        ("t,a\n0,1\n1,2\n", ["--damping", "-0.05"], "zero or more"),
        ("t,a\n0,1\n1,2\n", ["--damping", "some"], "no ratio"),
        ("t,a\n0,1\n1,2\n", ["--plot", "a.csv"], "must end in .png"),
        ("t,a\n0,1\n1,2\n", ["--plot", "absent/a.png"], "No such file"),
    ],
)
def test_bad_input_gives_one_line(spectrum, content, options, message):
    code, rows, error = spectrum(content, *options)
    assert code != 0
    assert not rows
    assert message in error
    assert error.count("\n") == 1


@pytest.mark.parametrize("column", ["90", "2", "-1"])
def test_a_component_may_be_named_by_a_number(spectrum, column):
    content = "time,360,90\n0,1,3\n0.1,2,-7\n0.2,1,0\n"
    code, (_, rigid), _ = spectrum(content, "--column", column, "--periods", "0")
    assert (code, float(rigid[3])) == (0, 7)
