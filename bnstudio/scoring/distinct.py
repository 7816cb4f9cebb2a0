"""A dataset in a form that depends on which cases it holds, and not on their order. Light to import."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.dataset import Dataset


def distinct_cases(
    dataset: Dataset, with_numbers: bool, on_step: Callable[[], None] = lambda: None
) -> Dataset:
    """Each different row once, with its count. Variables are sorted by name, and rows by their labels.

    `with_numbers`, scales and measurements count and are sorted by their numbers. Without, those are dropped.
    """
    names = sorted(dataset.names)
    dataset = dataset if with_numbers else replace(dataset, quantities={})
    keys = case_numbers(dataset, with_numbers, on_step)
    on_step()
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    counts = np.zeros(len(first), dtype=np.int64)
    np.add.at(counts, group, 1 if dataset.weights is None else dataset.weights)
    on_step()
    return dataset.select(names).take(first[counts > 0], counts[counts > 0], on_step)


def case_numbers(
    dataset: Dataset, with_numbers: bool, on_step: Callable[[], None] = lambda: None
) -> NDArray[np.int64]:
    """A number for each record, shared by equal ones, that rises in the order of `distinct_cases`."""
    # A row's key has one digit for each variable. Before it overflows, keys are replaced by their ranks.
    keys, span = np.zeros(dataset.records, dtype=np.int64), 1
    for name in sorted(dataset.names):
        on_step()
        states = dataset.variable(name).states
        place = {state: number for number, state in enumerate(sorted(states))}
        digits = np.array([place[state] for state in states])[dataset.column(name)]
        base = len(states)
        if with_numbers and name in dataset.quantities:
            ranks = dataset.quantities[name].ranks()
            digits, base = np.where(ranks < 0, digits, base + ranks), base + int(ranks.max()) + 1
        if span * base >= 2**63:
            found, keys = np.unique(keys, return_inverse=True)
            if (span := len(found)) == dataset.records:
                break
        keys, span = keys * base + digits, span * base
    return keys


def shuffled(distinct: Dataset, on_step: Callable[[], None]) -> Dataset:
    """In an order that looks random, and is the same every time."""
    order = np.argsort(np.random.PCG64(0).random_raw(distinct.records))
    return distinct.take(order, None if distinct.weights is None else distinct.weights[order], on_step)
