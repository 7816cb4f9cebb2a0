"""How well a network predicts complete cases. The cases must have the network's own states."""

import numpy as np
from numpy.typing import NDArray

from bnstudio.infer.fitting import Counts, family_counts
from bnstudio.model.dataset import Dataset
from bnstudio.model.network import Network

BLOCK_CELLS = 1 << 20


def log_likelihood(network: Network, cases: Dataset, name: str) -> float:
    """The sum over the cases of log2 P(the node's state | its parents' states)."""
    counts = family_counts(cases, name, network.parents[name])
    return float((counts[counts > 0] * np.log2(network.tables[name][counts > 0])).sum())


def confusion(network: Network, cases: Dataset, target: str) -> Counts:
    """Cases by [actual, predicted] state, predicting the likeliest state given all other variables."""
    states = len(network.variable(target).states)
    # Ties go to the first label in the alphabet, whatever order the states are listed in.
    by_label = np.argsort(np.array(network.variable(target).states, dtype=object))
    factors = []
    for name in (target, *network.children[target]):
        family = [*network.parents[name], name]
        with np.errstate(divide="ignore"):
            logs = np.moveaxis(np.log(network.tables[name]), family.index(target), -1)[..., by_label]
        factors.append((logs, [cases.column(member) for member in family if member != target]))
    predicted: NDArray[np.intp] = np.empty(cases.records, dtype=np.intp)
    step = BLOCK_CELLS // states
    for start in range(0, cases.records, step):
        block = slice(start, start + step)
        support = sum(logs[tuple(column[block] for column in columns)] for logs, columns in factors)
        predicted[block] = by_label[np.argmax(support, axis=-1)]
    cells = cases.column(target).astype(np.intp) * states + predicted
    return np.bincount(cells, cases.weights, states**2).astype(np.int64).reshape(states, states)
