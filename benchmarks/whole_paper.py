"""The paper's 11,500 runs by the clock, report included, and what a second worker gains. Keep the machine idle.

Arguments go to `mokp reproduce`; an `--out` folder must be a new one, or there would be nothing to run.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
from harness import save, timed

from mokp_nb.experiments import paper_study


def workers() -> pd.DataFrame:
    """One run of each setting on each problem, by one worker and by two in turn; the best of two tries."""
    paper_study(1, evaluations=1000).run(progress=False)  # compile
    tries = [[timed(lambda n=n: paper_study(1).run(workers=n, progress=False))[1] for n in (1, 2)] for _ in range(2)]
    one, two = map(min, zip(*tries, strict=True))
    return pd.DataFrame([{"runs": 115, "one_worker_seconds": one, "two_workers_seconds": two, "ratio": one / two}])


def whole_paper() -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        command = [Path(sys.executable).with_name("mokp"), "reproduce", "--runs", "100", "--out", folder, *sys.argv[1:]]
        _, wall, _ = timed(lambda: subprocess.run(command, check=True))
    instances = "original" if "--original" in command else "built-in"
    return pd.DataFrame([{"runs": 11_500, "instances": instances, "cores": os.cpu_count(), "minutes": wall / 60}])


if __name__ == "__main__":
    save("workers", workers())
    save("whole_paper", whole_paper())
