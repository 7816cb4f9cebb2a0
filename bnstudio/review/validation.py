"""Cross-validation: learn from all folds but one, and see how well that one is predicted."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from bnstudio.infer.fitting import Counts, fit
from bnstudio.infer.prediction import confusion, log_likelihood
from bnstudio.model.dataset import Dataset
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.model.variable import Arc
from bnstudio.review.repeats import check_count, run_batch
from bnstudio.review.resampling import cases_for, counts_of, matching_fold_counts, with_counts
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search

FOLDS = 5
MAX_FOLDS = 100

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class HeldOut:
    """How well rows were predicted by networks that had not seen them.

    Log-likelihoods are in bits per row, so they are negative and higher is better. A confusion matrix counts
    rows by [actual, predicted] state.
    """

    nodes: Mapping[str, float]
    by_fold: tuple[float, ...]
    confusion: Mapping[str, Counts]

    @property
    def log_likelihood(self) -> float:
        return math.fsum(self.nodes.values())

    def accuracy(self, target: str) -> float:
        return float(self.confusion[target].trace() / self.confusion[target].sum())

    def gain_over(self, other: "HeldOut") -> tuple[float, float]:
        """The gain in bits per row, and its standard error over the folds."""
        gains = np.subtract(self.by_fold, other.by_fold)
        return self.log_likelihood - other.log_likelihood, float(gains.std(ddof=1)) / math.sqrt(len(gains))


@dataclass(frozen=True, eq=False)
class Validation:
    """The search under the knowledge, beside the same search without it and a network with no arcs."""

    learned: HeldOut
    without_knowledge: HeldOut
    empty: HeldOut
    folds: int
    states: Mapping[str, tuple[str, ...]]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Tally:
    """The sums for one fold."""

    rows: int
    bits: dict[str, float]
    confusion: dict[str, Counts]


class Folds:
    """A table split for cross-validation. Every trial on it sees the same folds."""

    def __init__(self, dataset: Dataset, folds: int, settings: Settings, monitor: Monitor | None) -> None:
        self.count = check_count(folds, "folds", 2, MAX_FOLDS)
        self.cases = cases_for(dataset, settings, monitor)
        self._held_out: list[NDArray[np.int64]] = matching_fold_counts(self.cases, self.count, settings.seed)
        self._smoothing = settings.smoothing or Settings().smoothing
        self.warnings: tuple[str, ...] = ()
        if not settings.smoothing:
            self.warnings = (
                "Without smoothing, one unforeseen row would count as infinitely bad, so validation uses a "
                f"smoothing of {self._smoothing:g}.",
            )

    def training(self, fold: int) -> Dataset:
        return with_counts(self.cases, counts_of(self.cases) - self._held_out[fold])

    def tally(
        self, fold: int, scorer: Scorer, arcs: Sequence[Arc], targets: Sequence[str], monitor: Monitor
    ) -> Tally:
        """`scorer` is that of the fold's training rows."""
        structure = Network.from_arcs(self.cases.variables, arcs)
        network = fit(structure, scorer.dataset, self._smoothing, False, monitor, scorer.probabilities)
        unseen = with_counts(self.cases, self._held_out[fold])
        bits = {name: log_likelihood(network, unseen, name) for name in network.names}
        matrices = {}
        for target in targets:
            monitor.check()
            matrices[target] = confusion(network, unseen, target)
        return Tally(unseen.rows, bits, matrices)

    def pooled(self, tallies: Sequence[Tally]) -> HeldOut:
        return HeldOut(
            {name: math.fsum(t.bits[name] for t in tallies) / self.cases.rows for name in self.cases.names},
            tuple(math.fsum(t.bits.values()) / t.rows for t in tallies),
            {name: np.sum([t.confusion[name] for t in tallies], axis=0) for name in tallies[0].confusion},
        )


def run_all(task: Callable[[int, Monitor], Result], count: int, monitor: Monitor | None) -> list[Result]:
    """On the local cores. Part of a validation says nothing, so a stop raises `Stopped`."""
    monitor = monitor or Monitor()
    results = run_batch(
        lambda _, number, inner: task(number, inner or Monitor()), None, count, "trials", monitor
    )
    monitor.check()
    return list(results.values())


def cross_validate(
    dataset: Dataset,
    knowledge: Knowledge,
    settings: Settings,
    folds: int = FOLDS,
    targets: Sequence[str] = (),
    monitor: Monitor | None = None,
) -> Validation:
    """Structure and tables are learned anew in each fold. Each of the `targets` gets a confusion matrix."""
    states = {target: dataset.variable(target).states for target in targets}
    split = Folds(dataset, folds, settings, monitor)
    rules: list[Knowledge | None] = [knowledge, Knowledge(), None] if knowledge.rules else [knowledge, None]

    def trial(number: int, inner: Monitor) -> Tally:
        fold, under = number // len(rules), rules[number % len(rules)]
        arcs: Sequence[Arc] = ()
        scorer = Scorer(split.training(fold), settings)
        if under is not None:
            arcs = search(scorer, under, monitor=inner, threads=1).arcs
        return split.tally(fold, scorer, arcs, targets, inner)

    tallies = run_all(trial, split.count * len(rules), monitor)
    pooled = [split.pooled(tallies[place :: len(rules)]) for place in range(len(rules))]
    return Validation(pooled[0], pooled[-2], pooled[-1], split.count, states, split.warnings)
