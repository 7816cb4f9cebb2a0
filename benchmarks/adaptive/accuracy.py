"""How close each score comes to the true arcs, and how well it predicts rows that it has not seen."""

import math
import statistics
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from benchmarks import data
from benchmarks.adaptive import cases, generators
from benchmarks.adaptive.generators import Synthetic
from benchmarks.adaptive.runs import Options, Rows, errors, learn, ratio
from bnstudio.api.data import load_data
from bnstudio.api.validate import validate

REAL = ("student", "pima", "symptoms", "reservoirs")


def _error_table(options: Options, groups: dict[str, Iterable[tuple[str, Sequence[Synthetic]]]]) -> Rows:
    """A row for each title, with means over its tables, and a sum after each group."""
    each = (f"{score}: {figure}" for score in options.scores for figure in ("edits", "false", "missed"))
    yield ("Table", "True arcs", *each, *options.ratio_headings)

    def measure(table: Synthetic) -> list[float]:
        found = (errors(learn(table.frame, score).arcs, table.arcs) for score in options.scores)
        return [len(table.arcs), *(figure for counts in found for figure in counts)]

    def row(title: str, figures: NDArray[np.float64]) -> list[str]:
        base, *others = figures[1::3]
        return [title, *(f"{round(figure, 1):g}" for figure in figures), *(ratio(e, base) for e in others)]

    for sum_title, group in groups.items():
        means = []
        for title, tables in group:
            means.append(np.mean([measure(table) for table in tables], axis=0))
            yield row(title, means[-1])
        if means:
            yield row(sum_title, np.sum(means, axis=0))


def studies(options: Options) -> Rows:
    """Errors on the stored studies without gaps"""
    stored = cases.studies().items()
    chosen = [(name, [table]) for name, table in stored if options.wants(name, len(table.frame))]
    return _error_table(options, {"Sum": chosen})


def categories(options: Options) -> Rows:
    """Errors on synthetic rows of networks of categories, as means over the seeds"""

    def group(rows: int) -> Iterable[tuple[str, list[Synthetic]]]:
        for name in cases.CATEGORICAL:
            if options.wants(title := f"{name}_{rows}", rows):
                yield title, [cases.categorical(name, rows, seed) for seed in range(options.seeds or 3)]

    return _error_table(options, {f"Sum at {rows:,} rows": group(rows) for rows in (200, 1_000, 10_000)})


def generated(options: Options) -> Rows:
    """Errors on synthetic mixed tables with one trait each, as means over the seeds"""

    def group(rows: int) -> Iterable[tuple[str, list[Synthetic]]]:
        for trait in generators.TRAITS:
            if options.wants(title := f"{trait}, {rows:,} rows", rows):
                yield title, [generators.generate(trait, rows, seed) for seed in range(options.seeds or 3)]

    return _error_table(options, {f"Sum at {rows:,} rows": group(rows) for rows in (300, 1_000)})


def independent(options: Options) -> Rows:
    """Arcs among 30 independent synthetic columns of all kinds, in 300 rows"""
    yield ("Score", "Tables", "Arcs a table", "Most in one", "Tables with none")
    tables = [generators.independent(300, seed) for seed in range(options.seeds or 20)]
    for score in options.scores:
        counts = [len(learn(table.frame, score).arcs) for table in tables]
        yield score, len(counts), f"{statistics.mean(counts):.2f}", max(counts), counts.count(0)


def held_out(options: Options) -> Rows:
    """Bits a row gained over no arcs on held-out rows of real tables, as means over the seeds of the folds"""
    yield ("Table", *options.scores, *options.ratio_headings, "Same bits with no arcs")
    stored, ratios = data.files_in("real"), []
    for name in (name for name in REAL if name in stored and options.wants(name)):
        table, gains, empties = load_data(stored[name]), [], []
        for score in options.scores:
            runs = [validate(table, score=score, seed=seed) for seed in range(options.seeds or 3)]
            empties.append(statistics.mean(run.empty.log_likelihood for run in runs))
            gains.append(statistics.mean(run.learned.log_likelihood for run in runs) - empties[-1])
        ratios.append([gain / gains[0] if gains[0] > 0 else math.nan for gain in gains[1:]])
        # If not, the scores predicted different states or cells, and their gains do not compare.
        same = all(math.isclose(empty, empties[0]) for empty in empties)
        yield name, *gains, *ratios[-1], "yes" if same else "no"
    for title, summary in (("Median", statistics.median), ("Least", min)) if ratios else ():
        yield title, *[""] * len(options.scores), *map(summary, zip(*ratios, strict=True)), ""
