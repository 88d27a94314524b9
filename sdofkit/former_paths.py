"""Keeps each module importable at every path under which it was released.

A table serves in place of a file for each alias, so that the folders show only real modules.
"""

from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# A former path, and the modules that now hold its names.
MOVED = {
    "coursework.feedback": "grading.pages grading.results",
    "coursework.grade": "grading.grade",
    "coursework.kernels": "grading.kernels",
    "coursework.marksheet": "grading.ledger grading.marks_folder grading.totals",
    "coursework.notebook_files": "grading.notebook_files",
    "coursework.processes": "grading.processes",
    "coursework.release": "grading.student_copy grading.release",
    "coursework.rerun": "grading.rerun",
    "coursework.spreadsheets": "grading.csv_files",
    "coursework.submissions": "grading.submissions",
    "coursework.watcher": "grading.watcher",
    "coursework.worker": "grading.worker",
    "display.canvas": "display.explorer.canvas",
    "display.explore": "display.explorer.ready_made",
    "display.measured": "display.signal_plots",
    "display.results": "display.history_plots",
    "display.spectra": "display.spectrum_plots",
    "model.load": "model.excitation",
    "model.loads": "loads",
    "model.parts": "model.pieces",
    "model.stiffness": "stiffness",
    "model.symbols": "symbols",
    "numeric.blocks": "numeric.engine.block_products",
    "numeric.cells": "numeric.engine.stretches",
    "numeric.decay": "numeric.fit_decay",
    "numeric.estimates": (
        "numeric.half_power numeric.log_decrement numeric.damping_from_decrement"
    ),
    "numeric.flow": "numeric.engine.exponential",
    "numeric.friction": "numeric.coulomb_decay",
    "numeric.motion": "numeric.engine.motion",
    "numeric.peaks": "numeric.engine.peak_search",
    "numeric.record_peaks": "numeric.engine.many_periods",
    "numeric.response": "numeric.solve",
    "numeric.sampled": "numeric.engine.even_samples",
    "numeric.shock": "numeric.shock_spectrum",
    "numeric.spectrum": "numeric.response_spectrum",
    "numeric.state_space": "numeric.engine.state_space",
    "numeric.steady": "numeric.steady_state numeric.equivalent_damping",
    "numeric.stepping": (
        "numeric.engine.marching numeric.recurrence numeric.central_difference numeric.newmark"
    ),
    "numeric.times": "numeric.engine.horizon numeric.time_grid",
    "records.cells": "records.dialect",
    "symbolic.setting": "symbolic.named_problem",
}


class FormerPaths:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, path = name.partition(".")
        if package == "sdofkit" and path in MOVED:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in MOVED[module.__name__.partition(".")[2]].split():
            for name, value in vars(import_module(f"sdofkit.{home}")).items():
                if name == "__all__" or not name.startswith("__"):
                    setattr(module, name, value)
