import tempfile
from pathlib import Path

import numpy as np

import sdofkit as sk
from benchmarks.measuring import agree, race, row


def run():
    table = np.column_stack([np.arange(10**6) / 200, np.random.default_rng(0).normal(size=10**6)])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "long.csv"
        np.savetxt(path, table, "%.6f", ",", header="time (s),acceleration (g)")
        works = lambda: sk.read_record(path).values, lambda: np.loadtxt(path, delimiter=",")[:, 1]
        row("`read_record`, 1,000,000 rows; `numpy.loadtxt`", *race(*works, rounds=5), 2.5)
        agree("read_record and loadtxt", *(work() for work in works), 0)
