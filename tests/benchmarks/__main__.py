import os
import platform
import sys
from importlib import import_module

from benchmarks import measuring

BENCHMARKS = [
    "sliders",
    "browser",
    "derive",
    "spectrum",
    "yielding",
    "solve",
    "importing",
    "reading",
    "grading",
]

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark is called {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
print("| Work | Ours | Baseline | Ours / baseline | At most | CPU / wall | |\n" + "|---" * 7 + "|")
for name in sys.argv[1:] or BENCHMARKS:
    import_module(f"benchmarks.{name}").run()
print("", *measuring.NOTES, sep="\n")
