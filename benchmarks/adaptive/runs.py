"""One search through the public API, and what the parts share in reporting on it."""

import statistics
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from benchmarks.adaptive.generators import generate
from bnstudio.api.data import load_data
from bnstudio.api.learning import learn_network
from bnstudio.api.networks import compare
from bnstudio.model.monitor import Monitor, Progress

Arcs = Sequence[tuple[str, str]]
Rows = Iterator[Sequence[object]]


@dataclass(frozen=True)
class Options:
    """The first of the `scores` is the one that the others are measured against."""

    scores: Sequence[str]
    only: Sequence[str] = ()
    seeds: int | None = None
    repeats: int = 3
    most_rows: int = 1_000_000

    def wants(self, title: str, rows: int = 0) -> bool:
        return rows <= self.most_rows and (not self.only or any(word in title for word in self.only))

    @property
    def ratio_headings(self) -> list[str]:
        return [f"{score} / {self.scores[0]}" for score in self.scores[1:]]


class Run(NamedTuple):
    """Seconds from the call on a loaded table: to the first network that has an arc, and to the return."""

    arcs: Arcs
    first: float
    end: float


class Errors(NamedTuple):
    """Edits are between equivalence classes; the other two count links."""

    edits: float
    false: float
    missed: float


def learn(table: pd.DataFrame | Path, score: str) -> Run:
    """The clock is ours, so that it covers whatever a score prepares before its search starts."""
    loaded, moments = load_data(table), []
    _ = loaded.warnings  # These notes are part of loading, but are worded only when asked for.

    def note(progress: Progress) -> None:
        if progress.arcs:
            moments.append(time.perf_counter())

    start = time.perf_counter()
    result = learn_network(loaded, score=score, monitor=Monitor(note))
    moments.append(time.perf_counter())
    return Run(result.arcs, moments[0] - start, moments[-1] - start)


def median_run(runs: Sequence[Run]) -> Run:
    firsts, ends = [run.first for run in runs], [run.end for run in runs]
    return Run(runs[0].arcs, statistics.median(firsts), statistics.median(ends))


def warm_up(score: str) -> None:
    learn(generate("additive", 200, 0).frame, score)


def errors(arcs: Arcs, truth: Arcs) -> Errors:
    found = compare(list(arcs), list(truth))
    return Errors(found.shd, len(found.extra), len(found.missing))


def ratio(value: float, base: float) -> str:
    return f"{value / base:.2f}" if base > 0 else "–"
