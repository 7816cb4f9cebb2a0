"""Dynamic programming over subsets: the best network on a set of nodes ends in one of them.

This follows Silander and Myllymäki (2006).
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from bnstudio.scoring.compiled import Floats, Ints, inlined, kernel
from bnstudio.search.exact.parent_sets import NOISE
from bnstudio.search.exact.selection import Selection

MAX_NODES = 20  # The tables then take 50 MB.
SUBSETS_PER_STEP = 1 << 16  # Between two chances to stop.
NONE = np.iinfo(np.int32).max

BestWithin = NDArray[np.int32]


def solve(selection: Selection, on_step: Callable[[float], None] | None = None) -> Ints:
    """Each node's choice in the best network. Among equals, earlier names come first in the order.

    `on_step` is told the share done every few milliseconds, and may raise to stop.
    """
    count, starts = len(selection), selection.starts
    if count == 1:
        return starts[:1]
    report = on_step or (lambda share: None)
    masks = selection.needs @ (1 << np.arange(count, dtype=np.int64))
    best_within = np.empty((count, 1 << (count - 1)), dtype=np.int32)
    for node in range(count):
        _tabulate(best_within[node], node, masks, starts[node], starts[node + 1])
        report(0.5 * (node + 1) / count)
    totals = np.zeros(1 << count)
    for first in range(1, len(totals), SUBSETS_PER_STEP):
        _extend(totals, best_within, selection.costs, first, min(first + SUBSETS_PER_STEP, len(totals)))
        report(0.5 + 0.5 * first / len(totals))
    chosen = np.empty(count, dtype=np.int64)
    _unwind(totals, best_within, selection.costs, chosen)
    return chosen


@inlined
def _without(subset: int, node: int) -> int:
    """The subset's number among those of the other nodes."""
    return (subset & ((1 << node) - 1)) | (subset >> (node + 1) << node)


@kernel
def _tabulate(best: BestWithin, node: int, masks: Ints, first: int, end: int) -> None:
    """The node's best choice within each subset of the others."""
    for subset in range(len(best)):
        best[subset] = NONE
    for choice in range(end - 1, first - 1, -1):
        best[_without(masks[choice], node)] = choice
    step = 1
    while step < len(best):
        for block in range(0, len(best), 2 * step):
            for subset in range(block, block + step):
                best[subset + step] = min(best[subset + step], best[subset])
        step *= 2


@inlined
def _ending_in(node: int, subset: int, totals: Floats, best_within: BestWithin, costs: Floats) -> float:
    choice = best_within[node, _without(subset, node)]
    return np.inf if choice == NONE else totals[subset ^ (1 << node)] + costs[choice]


@kernel
def _extend(totals: Floats, best_within: BestWithin, costs: Floats, first: int, end: int) -> None:
    for subset in range(first, end):
        lowest = np.inf
        for node in range(len(best_within)):
            if subset >> node & 1:
                lowest = min(lowest, _ending_in(node, subset, totals, best_within, costs))
        totals[subset] = lowest


@kernel
def _unwind(totals: Floats, best_within: BestWithin, costs: Floats, chosen: Ints) -> None:
    subset = len(totals) - 1
    while subset:
        for node in range(len(best_within) - 1, -1, -1):
            if (
                subset >> node & 1
                and _ending_in(node, subset, totals, best_within, costs) <= totals[subset] + NOISE
            ):
                chosen[node] = best_within[node, _without(subset, node)]
                subset ^= 1 << node
                break
