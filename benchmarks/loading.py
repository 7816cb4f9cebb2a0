"""How loading a table compares with pandas' own categorical `read_csv`, and how it grows with the rows.

    python -m benchmarks.loading [--rows N] [--repeats R]

The largest file, of ten times N rows, takes 2.1 GB of temporary space at the default N.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import data
from benchmarks.timing import machine, markdown_table, peak_megabytes, timed
from bnstudio.api.data import load_data
from bnstudio.files.tables import delimited  # noqa: F401  (So that importing it is not timed.)
from bnstudio.files.tables.writer import write_dataset
from bnstudio.infer.sampling import sample

WIDE_COLUMNS = 2_000


def measure(reader: str, path: str) -> None:
    """Ours reads, guesses, prepares and writes its notes; pandas only reads."""
    before = peak_megabytes()
    if reader == "pandas":
        _, seconds = timed(lambda: pd.read_csv(path, dtype="category"))
    else:
        _, seconds = timed(lambda: load_data(path).warnings)
    print(json.dumps([seconds, peak_megabytes() - before]))


def in_fresh_process(reader: str, path: Path, repeats: int) -> tuple[float, float]:
    """The median seconds, and the megabytes that the peak rose by."""
    command = [sys.executable, "-m", "benchmarks.loading", "--measure", reader, str(path)]
    runs = [
        json.loads(subprocess.run(command, capture_output=True, check=True).stdout) for _ in range(repeats)
    ]
    return statistics.median(run[0] for run in runs), statistics.median(run[1] for run in runs)


def write_tables(folder: Path, rows: int) -> dict[str, Path]:
    alarm, rng, paths = data.network("alarm"), np.random.default_rng(0), {}
    for size in (rows // 10, rows, rows * 10):
        paths[f"ALARM, {size:,} rows"] = path = folder / f"alarm_{size}.csv"
        write_dataset(sample(alarm, size), path)
    others = {
        f"{WIDE_COLUMNS:,} columns of codes": rng.integers(0, 3, (rows // 100, WIDE_COLUMNS)),
        "10 columns of six-digit measurements": rng.normal(100, 15, (rows // 4, 10)).round(3),
    }
    for place, (title, cells) in enumerate(others.items()):
        paths[f"{title}, {len(cells):,} rows"] = path = folder / f"other_{place}.csv"
        pd.DataFrame(cells).add_prefix("v").to_csv(path, index=False)
    return paths


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--measure", nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.measure:
        measure(*args.measure)
        return
    lines, ours = [], []
    with tempfile.TemporaryDirectory() as folder:
        for title, path in write_tables(Path(folder), args.rows).items():
            (seconds, memory), (rival, rival_memory) = (
                in_fresh_process(reader, path, args.repeats) for reader in ("bnstudio", "pandas")
            )
            ours.append((seconds, memory))
            lines.append(
                (
                    title,
                    f"{seconds:.2f}",
                    f"{rival:.2f}",
                    f"{seconds / rival:.2f}",
                    f"{memory:.0f}",
                    f"{rival_memory:.0f}",
                )
            )
    print(
        markdown_table(("Table", "BN Studio, s", "pandas, s", "Ratio", "BN Studio, MB", "pandas, MB"), lines)
    )
    print()
    for rows, (small, large) in ((args.rows // 10, ours[:2]), (args.rows, ours[1:3])):
        growth = (
            f"{large[0] / small[0]:.1f} times the time and {large[1] / max(small[1], 1):.1f} times the memory"
        )
        print(f"From {rows:,} to {rows * 10:,} ALARM rows: {growth}.")
    print(f"Medians of {args.repeats} runs, each in a fresh process; {machine()}; pandas {pd.__version__}.")


if __name__ == "__main__":
    main()
