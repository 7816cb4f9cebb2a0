"""Bootstrap samples and folds that depend on which cases a table holds, not on their order."""

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor

MAX_HYPERGEOMETRIC = 10**9  # numpy draws without replacement only from fewer cases than this.


def distinct_cases(dataset: Dataset, monitor: Monitor | None = None) -> Dataset:
    """Each different row once, with its count. Variables are sorted by name and rows by their labels."""
    monitor = monitor or Monitor()
    variables = sorted(dataset.variables, key=lambda variable: variable.name)
    # A row's key has one digit for each variable. Before it overflows, keys are replaced by their ranks.
    keys, span = np.zeros(dataset.records, dtype=np.int64), 1
    for variable in variables:
        monitor.step(None, "Sorting the cases")
        if span * len(variable.states) >= 2**63:
            keys, span = np.unique(keys, return_inverse=True)[1].astype(np.int64), dataset.records
        rank = {state: number for number, state in enumerate(sorted(variable.states))}
        keys *= len(rank)
        keys += np.array([rank[s] for s in variable.states], dtype=np.uint8)[dataset.column(variable.name)]
        span *= len(rank)
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    counts = np.zeros(len(first), dtype=np.int64)
    np.add.at(counts, group, 1 if dataset.weights is None else dataset.weights)
    kept = first[counts > 0]
    codes = np.array([dataset.column(variable.name).take(kept) for variable in variables])
    return Dataset(tuple(variables), codes, counts[counts > 0])


def counts_of(cases: Dataset) -> NDArray[np.int64]:
    return np.ones(cases.records, dtype=np.int64) if cases.weights is None else cases.weights


def with_counts(cases: Dataset, counts: NDArray[np.int64]) -> Dataset:
    return Dataset(cases.variables, cases.codes.compress(counts > 0, axis=1), counts[counts > 0])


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
