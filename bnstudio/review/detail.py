"""Choosing d, the price of one probability in bits, by cross-validation. A lower d gives more arcs."""

import math
from dataclasses import dataclass, replace

from bnstudio.model.dataset import Dataset
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.settings import Settings
from bnstudio.model.variable import Arc
from bnstudio.review.validation import FOLDS, Folds, Tally, run_all
from bnstudio.scoring.rates import default_parameter_bits
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search

STEPS = (15.0, 10.0, 6.5, 4.5, 3.0, 2.0, 1.5, 1.0)
ADAPTIVE_STEPS = (4.5, 3.0, 2.0, 1.5, 1.25, 1.0, 0.85)  # Its default is low, so the range lies around that.


@dataclass(frozen=True)
class Level:
    """One value of d, the network that all rows give at it, and the held-out fit in bits per row.

    `error` is the standard error, over the folds, of the gap to the level that fits best.
    """

    bits_per_parameter: float
    arcs: tuple[Arc, ...]
    log_likelihood: float
    error: float

    @property
    def links(self) -> set[frozenset[str]]:
        return {frozenset(arc) for arc in self.arcs}


@dataclass(frozen=True)
class DetailCurve:
    """The levels from the simplest to the most detailed."""

    levels: tuple[Level, ...]
    default: float
    folds: int
    warnings: tuple[str, ...] = ()

    @property
    def best(self) -> Level:
        return max(self.levels, key=lambda level: level.log_likelihood)

    @property
    def chosen(self) -> Level:
        """The simplest level that fits within one standard error of the best.

        Where the default is as good and gives the same links, there is no reason to leave it.
        """
        good = [k for k in self.levels if k.log_likelihood + k.error >= self.best.log_likelihood - 1e-9]
        usual = (k for k in good if k.bits_per_parameter == self.default and k.links == good[0].links)
        return next(usual, good[0])


def candidates(settings: Settings, rows: int) -> tuple[float, ...]:
    """The values of d to try, simplest first. The default takes the place of a step that is close to it."""
    default = default_parameter_bits(settings, rows)
    steps = ADAPTIVE_STEPS if settings.reads_numbers else STEPS
    others = (step for step in steps if not math.isclose(step, default, rel_tol=0.12))
    return tuple(sorted([default, *others], reverse=True))


def compare_detail(
    dataset: Dataset,
    knowledge: Knowledge,
    settings: Settings,
    folds: int = FOLDS,
    monitor: Monitor | None = None,
) -> DetailCurve:
    """Search at each candidate d, once in every fold and once on all rows."""
    split, values = Folds(dataset, folds, settings, monitor), candidates(settings, dataset.rows)
    arcs: dict[float, tuple[Arc, ...]] = {}
    tallies: dict[tuple[float, int], Tally] = {}

    def trial(number: int, inner: Monitor) -> None:
        # Cheap and dear values of d alternate, which keeps the progress bar even.
        fold, d = number // len(values), values[number % len(values)]
        rows = split.cases if fold == split.count else split.training(fold)
        scorer = Scorer(rows, replace(settings, bits_per_parameter=d))
        found = search(scorer, knowledge, monitor=inner, threads=1).arcs
        if fold == split.count:
            arcs[d] = found
        else:
            tallies[d, fold] = split.tally(fold, scorer, found, (), inner)

    run_all(trial, (split.count + 1) * len(values), monitor)
    fits = {d: split.pooled([tallies[d, fold] for fold in range(split.count)]) for d in values}
    best = max(fits.values(), key=lambda fit: fit.log_likelihood)
    levels = tuple(Level(d, arcs[d], fit.log_likelihood, fit.gain_over(best)[1]) for d, fit in fits.items())
    return DetailCurve(levels, default_parameter_bits(settings, dataset.rows), split.count, split.warnings)
