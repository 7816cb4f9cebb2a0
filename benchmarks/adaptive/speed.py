"""How long each score takes on the same table, and how time and memory grow with the rows."""

import multiprocessing
import random
import statistics
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import pandas as pd

from benchmarks import data
from benchmarks.adaptive import cases
from benchmarks.adaptive.accuracy import REAL
from benchmarks.adaptive.generators import generate
from benchmarks.adaptive.runs import Options, Rows, learn, median_run, ratio, warm_up
from benchmarks.refinement import neighbourhood
from benchmarks.timing import peak_megabytes, timed
from bnstudio.api.data import load_data
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.review.highlights import review
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search
from bnstudio.search.refine.refiner import refine

COLUMNS = 37
SELECTIONS = 9


def _tables(options: Options) -> Iterator[tuple[str, pd.DataFrame | Path]]:
    for name, (frame, _) in cases.studies().items():
        if not cases.measurements_only(frame) and options.wants(f"studies/{name}", len(frame)):
            yield f"studies/{name}", frame
    for name, path in data.files_in("real").items():
        if name in REAL and options.wants(f"real/{name}"):
            yield f"real/{name}", path
    for name, rows in product(cases.CATEGORICAL, (1_000, 10_000)):
        if options.wants(title := f"{name}_{rows}", rows):
            yield title, cases.categorical(name, rows, 0).frame
    for rows in (1_000, 10_000):
        if options.wants(title := f"mixed_{rows}", rows):
            yield title, generate("additive", rows, 0, COLUMNS).frame


def times(options: Options) -> Rows:
    """Time to the first network and to the end, in whole runs of the first score: medians of the repeats"""
    base = options.scores[0]
    figures = ("s", f"first network / {base}'s end", f"end / {base}'s end")
    yield (
        "Table",
        f"{base}: s",
        *(f"{score}: {figure}" for score in options.scores[1:] for figure in figures),
    )
    for title, table in _tables(options):
        # In turns, so that a busy spell slows all alike.
        turns = [[learn(table, score) for score in options.scores] for _ in range(options.repeats)]
        unit, *others = map(median_run, zip(*turns, strict=True))
        row = [title, f"{unit.end:.3g}"]
        for run in others:
            row += [f"{run.end:.3g}", ratio(run.first, unit.end), ratio(run.end, unit.end)]
        yield row


def _seconds_and_peak(table: Path, score: str) -> tuple[float, float]:
    warm_up(score)
    return learn(table, score).end, peak_megabytes()


def growth(options: Options) -> Rows:
    """37 synthetic mixed columns: one search each, and the peak memory of a fresh process, from a CSV file"""
    figures = ("s", "times the row above", "peak MB")
    yield ("Rows", *(f"{score}: {figure}" for score in options.scores for figure in figures))
    before: dict[str, float] = {}
    for rows in (rows for rows in (1_000, 10_000, 100_000, 1_000_000) if rows <= options.most_rows):
        row = [f"{rows:,}"]
        with tempfile.TemporaryDirectory() as folder:
            table = Path(folder) / "rows.csv"
            generate("additive", rows, 0, COLUMNS).frame.to_csv(table, index=False)
            for score in options.scores:
                with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
                    seconds, peak = fresh.submit(_seconds_and_peak, table, score).result()
                row += [f"{seconds:.3g}", ratio(seconds, before.get(score, 0)), f"{peak:,.0f}"]
                before[score] = seconds
        yield row


def refining(options: Options) -> Rows:
    """Refining 5 linked nodes of the learned network, and all highlights, in whole searches of that score"""
    yield ("Table", "Score", "Search: s", "Refine: median", "Refine: worst", "Highlights")
    for (title, table), score in product(_tables(options), options.scores):
        dataset, settings, rng = load_data(table).dataset, Settings(score=score), random.Random(0)
        scorer = Scorer(dataset, settings)
        outcome, whole = timed(partial(search, scorer, Knowledge()))
        learned = Network.from_arcs(dataset.variables, outcome.arcs)
        # As in the window, these find the search's cache.
        looking = timed(partial(review, scorer, learned, Knowledge()))[1]
        selections = [neighbourhood(learned, rng) for _ in range(SELECTIONS)]
        seconds = [timed(partial(refine, scorer, learned, Knowledge(), nodes))[1] for nodes in selections]
        shares = (ratio(each, whole) for each in (statistics.median(seconds), max(seconds), looking))
        yield title, score, f"{whole:.3g}", *shares
