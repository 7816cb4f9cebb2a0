"""What the search costs apart from any rival: memory, the wait after Stop, and starting up."""

import gc
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

from benchmarks.timing import timed
from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import Stopped
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search

# Not getrusage, whose peak is inherited from the parent process.
LEARN_AND_TELL_PEAK = """
import sys, pathlib, bnstudio
bnstudio.learn_network(sys.argv[1])
status = pathlib.Path("/proc/self/status")
print(status.read_text().split("VmHWM:")[1].split()[0] if status.exists() else "nan")
"""


def peak_megabytes(network_file: Path, rows: int) -> float:
    """Of a fresh process that goes from a CSV file to a result. Known on Linux only."""
    with tempfile.TemporaryDirectory() as folder:
        table = str(Path(folder) / "rows.csv")
        _python("-m", "bnstudio", "sample", str(network_file), "--rows", str(rows), "--out", table)
        return float(_python("-c", LEARN_AND_TELL_PEAK, table)) / 1024


def start_up_seconds() -> tuple[float, float]:
    """A fresh process that gets the search ready: when it must compile, and when that has been done."""
    script = "from bnstudio.workflow.warmup import warm_up; warm_up()"
    with tempfile.TemporaryDirectory() as folder:
        first, later = (timed(lambda: _python("-c", script, NUMBA_CACHE_DIR=folder))[1] for _ in range(2))
    return first, later


def _python(*arguments: str, **environment: str) -> str:
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, env={**os.environ, **environment}, capture_output=True, encoding="utf-8", check=True
    ).stdout


def stop_after(dataset: Dataset, seconds: float) -> tuple[float, float]:
    """How long a search takes to end when stopped then, and the longest it kept this thread from running."""
    monitor = Monitor()

    def learn() -> None:
        with suppress(Stopped):
            search(Scorer(dataset), Knowledge(), monitor=monitor)

    worker, stall = threading.Thread(target=learn), 0.0
    gc.disable()  # As in the window, which collects from a timer of its own.
    start = now = time.perf_counter()
    worker.start()
    while now - start < seconds and worker.is_alive():
        time.sleep(0.001)
        before, now = now, time.perf_counter()
        stall = max(stall, now - before)
    monitor.stop.set()
    wait = timed(worker.join)[1]
    gc.enable()
    return wait, stall
