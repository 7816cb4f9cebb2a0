"""Tables of measurements only, beside FLOP (Wienöbst, Henckel and Weichwald, 2025)."""

import statistics
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchmarks.adaptive import cases
from benchmarks.adaptive.generators import Synthetic
from benchmarks.adaptive.runs import Arcs, Options, Rows, Run, errors, learn, median_run, ratio
from benchmarks.timing import timed

PENALTY, RESTARTS = 2.0, 20
DIRECTED, OPEN = 1, 2  # The entries of FLOP's matrix.


def arcs_in_class(marks: NDArray[Any], names: Sequence[str]) -> Arcs:
    """One network of an equivalence class. Maximum cardinality search directs open links with no collider."""
    arcs = [(names[source], names[target]) for source, target in np.argwhere(marks == DIRECTED)]
    waiting = dict.fromkeys(range(len(names)), 0)
    while waiting:
        del waiting[node := max(waiting, key=waiting.__getitem__)]
        for other in np.flatnonzero(marks[node] == OPEN).tolist():
            if other in waiting:
                waiting[other] += 1
                arcs.append((names[node], names[other]))
    return arcs


def run_flop(frame: pd.DataFrame) -> Run:
    """Only the search is timed, on columns that are standardised already."""
    try:
        import flopsearch
    except ImportError:
        raise SystemExit("This part needs FLOP: pip install flopsearch") from None
    values = np.ascontiguousarray((frame - frame.mean()) / frame.std())
    marks, seconds = timed(partial(flopsearch.flop, values, PENALTY, restarts=RESTARTS))
    return Run(arcs_in_class(marks, list(frame.columns)), seconds, seconds)


def normal_scores(frame: pd.DataFrame) -> pd.DataFrame:
    return (frame.rank() / (len(frame) + 1)).map(statistics.NormalDist().inv_cdf)


def _tables(options: Options) -> Iterator[tuple[str, Synthetic]]:
    for name, table in cases.studies().items():
        if cases.measurements_only(table.frame) and options.wants(f"studies/{name}", len(table.frame)):
            yield f"studies/{name}", table
    for name, skewed, rows in product(cases.GAUSSIAN, (False, True), (500, 5_000)):
        for seed in range(options.seeds or 1):
            if options.wants(title := f"{name}{'_skewed' * skewed}_{rows}, seed {seed}", rows):
                yield title, cases.gaussian(name, rows, seed, skewed)


def beside_flop(options: Options) -> Rows:
    """Measurements only, beside FLOP with 20 restarts and penalty 2, as medians of the repeats"""
    each = (f"{score}: {figure}" for score in options.scores for figure in ("s", "times FLOP's", "edits"))
    yield ("Table", "FLOP: s", "FLOP: edits (range)", "FLOP on ranks: edits", *each)
    for title, (frame, truth) in _tables(options):
        # In turns, so that a busy spell slows all alike.
        turns = [
            [run_flop(frame), *(learn(frame, score) for score in options.scores)]
            for _ in range(options.repeats)
        ]
        flop, *ours = map(median_run, zip(*turns, strict=True))
        # FLOP takes no seed, so its result varies from run to run.
        edits = [errors(turn[0].arcs, truth).edits for turn in turns]
        row: list[object] = [title, f"{flop.end:.3g}"]
        row.append(f"{statistics.median(edits):g} ({min(edits)} to {max(edits)})")
        row.append(errors(run_flop(normal_scores(frame)).arcs, truth).edits)
        for run in ours:
            row += [f"{run.end:.3g}", ratio(run.end, flop.end), errors(run.arcs, truth).edits]
        yield row
