"""Bootstrap samples and folds that depend on which cases a table holds, not on their order."""

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.settings import Settings
from bnstudio.scoring.distinct import case_numbers, distinct_cases

MOST_DEALT = 20_000_000  # Rows that are dealt to the folds one by one.
MAX_HYPERGEOMETRIC = 10**9  # numpy draws without replacement only from fewer cases than this.


def cases_for(dataset: Dataset, settings: Settings, monitor: Monitor | None = None) -> Dataset:
    """Each row that the score can tell from the others once, with its count, in a fixed order."""
    step = (monitor or Monitor()).step
    return distinct_cases(dataset, settings.reads_numbers, lambda: step(None, "Sorting the cases"))


def counts_of(cases: Dataset) -> NDArray[np.int64]:
    return np.ones(cases.records, dtype=np.int64) if cases.weights is None else cases.weights


def with_counts(cases: Dataset, counts: NDArray[np.int64]) -> Dataset:
    return cases.take(np.flatnonzero(counts), counts[counts > 0])


def resample(cases: Dataset, seed: int, number: int) -> Dataset:
    """As many rows as there are, drawn with replacement."""
    rng = np.random.default_rng([seed, number])
    return with_counts(cases, rng.multinomial(cases.rows, counts_of(cases) / cases.rows))


def fold_counts(cases: Dataset, folds: int, seed: int) -> list[NDArray[np.int64]]:
    """For each fold, how many of each case it holds out. Every row is held out exactly once."""
    if cases.rows < folds:
        raise BNStudioError(f"{folds} folds need at least {folds} rows, and the table has {cases.rows}.")
    rng, left, held_out = np.random.default_rng(seed), counts_of(cases), []
    for remaining in range(folds, 0, -1):
        rows = int(left.sum())
        if rows < MAX_HYPERGEOMETRIC:
            held_out.append(rng.multivariate_hypergeometric(left, rows // remaining))
        else:
            held_out.append(rng.binomial(left, 1 / remaining))
        left = left - held_out[-1]
    return held_out


def matching_fold_counts(cases: Dataset, folds: int, seed: int) -> list[NDArray[np.int64]]:
    """Like `fold_counts`, but each fold has the same states whether or not the cases have their numbers.

    So validations under different scores differ by the score alone, and not by the luck of the split.
    """
    if not cases.quantities or cases.rows > MOST_DEALT:
        return fold_counts(cases, folds, seed)
    group_of = case_numbers(cases, with_numbers=False)
    by_group = np.array(fold_counts(distinct_cases(cases, with_numbers=False), folds, seed)).T
    rows = np.random.default_rng([seed, 1]).permutation(np.repeat(np.arange(cases.records), counts_of(cases)))
    rows = rows[np.argsort(group_of[rows], kind="stable")]
    fold_of = np.repeat(np.tile(np.arange(folds), len(by_group)), by_group.reshape(-1))
    return [np.bincount(rows[fold_of == fold], minlength=cases.records) for fold in range(folds)]
