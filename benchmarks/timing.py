"""What the benchmarks share: time, memory and tables."""

import os
import platform
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


def timed(job: Callable[[], T]) -> tuple[T, float]:
    """What the job returns, and the seconds it took."""
    start = time.perf_counter()
    result = job()
    return result, time.perf_counter() - start


def median_seconds(job: Callable[[], object], repeats: int = 5) -> float:
    return statistics.median(timed(job)[1] for _ in range(repeats))


def peak_megabytes() -> float:
    """Linux's own record. `ru_maxrss` would include that of the parent process."""
    status = Path("/proc/self/status")
    lines = status.read_text(encoding="utf-8").splitlines() if status.exists() else []
    return next((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM")), float("nan"))


def markdown_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """A table to paste into the docs. Floats get three decimals; format them yourself for others."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(map(_line, lines))


def print_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """Each row as soon as it is measured, so that a run that is cut short still shows something."""
    print(markdown_table(header, []), flush=True)
    for row in rows:
        print(_line(row), flush=True)
    print(flush=True)


def _line(cells: Sequence[object]) -> str:
    return "| " + " | ".join(map(_cell, cells)) + " |"


def _cell(value: object) -> str:
    return f"{value:,.3f}" if isinstance(value, float) else str(value).replace("|", "\\|")


def machine() -> str:
    """The hardware line that goes with any figure."""
    system = f"{platform.system()} {platform.machine()}"
    return f"{os.cpu_count()} cores, {system}, Python {platform.python_version()}"
