"""Real files of other people's, which are read where they lie and never copied here."""

import os
from pathlib import Path

import pytest


def real_file(pattern):
    if "SDOFKIT_RECORDS" not in os.environ:
        pytest.skip("SDOFKIT_RECORDS names no folder of real records")
    (path,) = Path(os.environ["SDOFKIT_RECORDS"]).glob(pattern)
    return path
