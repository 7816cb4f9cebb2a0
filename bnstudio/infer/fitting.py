"""Probability tables from counts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.limits import check_table_size
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network, ProbabilityTable
from bnstudio.model.settings import Settings
from bnstudio.model.wording import quoted

Counts = NDArray[np.int64]
Estimator = Callable[[str, Sequence[str], float], ProbabilityTable]  # Of node, parents and smoothing.


def family_counts(dataset: Dataset, child: str, parents: Sequence[str]) -> Counts:
    """Cases in each cell: one axis for each parent, in the order given, and a last one for the child."""
    family = (*parents, child)
    shape = tuple(len(dataset.variable(name).states) for name in family)
    check_table_size(child, shape[-1], shape[:-1])
    cells = np.zeros(dataset.records, dtype=np.intp)
    for name, size in zip(family, shape, strict=True):
        cells *= size
        cells += dataset.column(name)
    return np.bincount(cells, dataset.weights, math.prod(shape)).astype(np.int64).reshape(shape)


def smoothed(counts: Counts, smoothing: float, shares: ProbabilityTable | None = None) -> ProbabilityTable:
    """Spread `smoothing` imaginary cases over each row, evenly or in these shares. Empty rows get those."""
    states = counts.shape[-1]
    totals = counts.sum(axis=-1, keepdims=True)
    extra = np.where(totals == 0, 1.0, smoothing)
    return (counts + (extra / states if shares is None else extra * shares)) / (totals + extra)


def has_family(dataset: Dataset, network: Network, name: str) -> bool:
    return dataset.covers(name, *network.parents[name])


def table_counts(network: Network, dataset: Dataset, name: str) -> Counts:
    """The cases behind each cell of a node's table. Cases in states that the network lacks are left out."""
    counts = family_counts(dataset, name, network.parents[name])
    for axis, member in enumerate((*network.parents[name], name)):
        declared, seen = network.variable(member).states, dataset.variable(member).states
        if declared != seen:
            place = {state: number for number, state in enumerate(seen)}
            unseen = np.zeros_like(counts.take([0], axis))
            counts = np.concatenate([counts, unseen], axis).take([place.get(s, -1) for s in declared], axis)
    return counts


def fit(
    network: Network,
    dataset: Dataset,
    smoothing: float = 1.0,
    refit: bool = False,
    monitor: Monitor | None = None,
    estimate: Estimator | None = None,
) -> Network:
    """Give a table to each node that lacks one, or with `refit` to every node, if its family is in the data.

    A variable takes its states from the data, unless a table that is kept depends on them. Tables are
    smoothed counts, or come from `estimate` wherever the states are those of the data.
    """
    smoothing = Settings(smoothing=smoothing).smoothing
    monitor = monitor or Monitor()
    wanted = [
        name
        for name in network.names
        if (refit or name not in network.tables) and has_family(dataset, network, name)
    ]
    if not wanted:
        return network
    tables = {name: network.tables[name] for name in sorted(network.tables.keys() - set(wanted))}
    pinned = {member for name in tables for member in (name, *network.parents[name])}
    variables = tuple(
        replace(variable, states=dataset.variable(variable.name).states)
        if variable.name in dataset.index and variable.name not in pinned
        else variable
        for variable in network.variables
    )
    shaped = replace(network, variables=variables, tables={})
    for done, name in enumerate(wanted):
        monitor.step(done / len(wanted), "Counting cases")
        family = (name, *shaped.parents[name])
        if estimate and all(shaped.variable(v).states == dataset.variable(v).states for v in family):
            tables[name] = estimate(name, shaped.parents[name], smoothing)
        else:
            tables[name] = smoothed(table_counts(shaped, dataset, name), smoothing)
    return replace(shaped, tables=tables)


def require_tables(network: Network) -> None:
    """Refuse a network that cannot give probabilities, naming the nodes at fault."""
    if not network.names:
        raise BNStudioError("The network has no variables.")
    bare = sorted(name for name in network.names if name not in network.tables)
    if bare:
        raise BNStudioError(
            f"The network has no probabilities for {quoted(bare, 5)}. They can be estimated from a table "
            "of cases that holds each of these variables and its parents."
        )
