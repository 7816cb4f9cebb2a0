"""From a model of the rows to a probability table over states.

A row of the table is the mean of the model's predictions for the cases in it. That matters where a parent is
a measurement, whose bin leaves its number open. A few imaginary cases are added, with each parent as it is in
that bin in general, so a row without cases still gets what the model expects.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from bnstudio.model.network import ProbabilityTable
from bnstudio.scoring.cases import Cases
from bnstudio.scoring.compiled import Floats, Ints
from bnstudio.scoring.maths import fill_normal_shares
from bnstudio.scoring.regression.features import Features, features_of, normal_cuts

IMAGINARY_CASES = 4.0  # More steadies rows with few cases, and heeds less how the parents go together.
AT_ONCE = 1 << 14


def slices(length: int) -> Iterator[slice]:
    return (slice(start, min(length, start + AT_ONCE)) for start in range(0, length, AT_ONCE))


def tabulate(
    cases: Cases,
    child: int,
    parents: Sequence[int],
    for_records: Callable[[slice], Floats],
    for_states: Callable[[Sequence[Ints]], Floats],
    smoothing: float,
) -> ProbabilityTable:
    """Both functions give chances [case, state]: for some records, or for cases with these parents' states.

    `smoothing` is spread over the whole table, so that the model's tails make nothing impossible.
    """
    features, shape, states = (
        cases.derived(features_of),
        cases.sizes[list(parents)].tolist(),
        cases.sizes[child],
    )
    table = np.empty((math.prod(shape), states))
    for rows in slices(len(table)):
        table[rows] = IMAGINARY_CASES * for_states(np.unravel_index(np.arange(rows.start, rows.stop), shape))
    for records in slices(0 if features.discrete[list(parents)].all() else len(features.weights)):
        rows_of = np.ravel_multi_index(tuple(features.states[list(parents), records]), shape)
        np.add.at(table, rows_of, for_records(records) * features.weights[records, None])
    table /= table.sum(axis=1, keepdims=True)
    even = smoothing / (cases.rows + smoothing)
    return ((1 - even) * table + even / states).reshape(*shape, states)


def by_state(cases: Cases, variable: int, values: Floats) -> tuple[Floats, Floats]:
    """The mean and variance of values [record] in each state. One without cases gets those of all."""
    features = cases.derived(features_of)
    powers = (np.ones_like(values), values, values**2)
    sums = np.array(
        [np.bincount(features.states[variable], features.weights * p, cases.sizes[variable]) for p in powers]
    )
    count, total, squares = np.where(sums[0] > 0, sums, sums.sum(axis=1, keepdims=True))
    return total / count, np.maximum(0, squares / count - (total / count) ** 2)


def normal_chances(cases: Cases, child: int) -> Callable[[Floats, Floats], Floats]:
    """For a measurement: from the mean and variance of its normal score to the chances of its bins."""
    features: Features = cases.derived(features_of)
    order = np.argsort(features.numbers[features.line[child]], kind="stable")
    states = features.states[child, order]
    starts = np.flatnonzero(np.diff(states, prepend=-1))  # Merged bins may hold several stretches.
    cuts = normal_cuts(np.add.reduceat(features.weights[order], starts))
    state_of_stretch = np.eye(cases.sizes[child])[states[starts]]

    def chances(mean: Floats, variance: Floats) -> Floats:
        below = (cuts - mean[:, None]) / np.sqrt(variance)[:, None]
        fill_normal_shares(below.reshape(-1))
        return np.diff(below, prepend=0, append=1).clip(0) @ state_of_stretch

    return chances
