import subprocess
import sys

from benchmarks.measuring import Timing, race, row


def run():
    def starting(statement):
        return lambda: subprocess.run([sys.executable, "-c", statement], check=True)

    ours, numpy, bare = race(*map(starting, ["import sdofkit", "import numpy", "pass"]))
    without_start_up = (Timing(x.seconds - bare.seconds) for x in (ours, numpy))
    row("`import sdofkit`; `import numpy`", *without_start_up, 2)
