"""Runs in a solution's kernel before each variant, so that one kernel can serve them all."""

import os
import sys
from typing import Any

from sdofkit.coursework import journal

JOURNALS = ("sheets", "picks", "questions", "answers")


def begin(shell: Any, variant: int, cwd: str) -> None:
    shell.reset(new_session=False)
    shell.display_formatter.format = lambda *_, **__: ({}, {})  # nobody looks at the pictures
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
    os.chdir(cwd)
    for name in JOURNALS:
        journal.write(journal.current_folder(), name, {"new round": True})
    journal.write(journal.current_folder(), "variant", {"variant": variant})
