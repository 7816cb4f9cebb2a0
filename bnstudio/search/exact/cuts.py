"""Inequalities that every acyclic selection obeys, and that fractional ones may break.

A cut gives each node v a subspace L(v) of a small vector space over the field of two elements. Write P(v) for
the span of the subspaces of the nodes that v's choice needs, and S for the span of all. The cut says

    the sum over v of dim(L(v) ∩ P(v))  ≤  the sum over v of dim L(v)  −  dim S.

It holds for every acyclic selection:

1. Take the nodes in an order in which each comes after those that it needs. Let E(v) be the span of the
   subspaces of the nodes before v. Then P(v) lies within E(v).
2. By the dimension formula, adding L(v) to E(v) raises the dimension by dim L(v) − dim(L(v) ∩ E(v)).
3. These rises add up to dim S. So the sum of dim(L(v) ∩ E(v)) equals the right-hand side.
4. By 1, each term on the left is at most dim(L(v) ∩ E(v)).

Each term on the left depends on one node's choice alone, so the cut is linear in the choices. If the members
of a cluster C all get the same line, and the others the origin, it says that at most |C| − 1 members have a
parent in C: the cluster cut of Jaakkola and others (2010). More dimensions give much tighter bounds.
"""

from functools import reduce

import numpy as np
from numpy.typing import NDArray

from bnstudio.scoring.compiled import Floats, Ints, kernel
from bnstudio.search.exact.selection import Selection

Labels = NDArray[np.uint8]

MAX_DIMENSIONS = 4  # 67 subspaces. A fifth dimension would make 374, which no longer fit a byte.


def _lattice() -> tuple[Labels, Labels, list[int]]:
    """Numbers the subspaces so that those of each smaller space come first. 0 is the origin, 1 a line."""
    spaces = {frozenset([0])}
    for vector in range(1 << MAX_DIMENSIONS):
        spaces |= {space | {member ^ vector for member in space} for space in spaces}
    ordered = sorted(spaces, key=lambda space: sorted(space, reverse=True))
    bits = np.array([sum(1 << member for member in space) for space in ordered])
    dimensions = np.array([len(space).bit_length() - 1 for space in ordered], dtype=np.uint8)
    holds = (bits[:, None] | bits)[..., None] & ~bits == 0
    spans = np.where(holds, dimensions, MAX_DIMENSIONS + 1).argmin(axis=-1).astype(np.uint8)
    within = [sum(max(space) < 1 << size for space in ordered) for size in range(MAX_DIMENSIONS + 1)]
    return spans, dimensions, within


# SPAN[a, b] is the least subspace that holds both. Labels below LABELS_WITHIN[d] use the first d dimensions.
SPAN, DIMENSION, LABELS_WITHIN = _lattice()
SHARED = DIMENSION[:, None] + DIMENSION - DIMENSION[SPAN]


def allowances(cuts: Labels) -> Floats:
    """The right-hand side of each cut."""
    spans = reduce(lambda so_far, labels: SPAN[so_far, labels], cuts.T)
    return DIMENSION[cuts].sum(axis=1, dtype=np.float64) - DIMENSION[spans]


def coefficients(cuts: Labels, selection: Selection, choices: Ints) -> Labels:
    """Indexed [choice, cut]."""
    by_node = np.ascontiguousarray(cuts.T)
    result = np.zeros((len(choices), len(cuts)), dtype=np.uint8)
    _coefficients(by_node, choices, selection.owners, *selection.needed, SPAN, SHARED, result)
    return result


@kernel
def _coefficients(
    labels: Labels,
    choices: Ints,
    owners: Ints,
    starts: Ints,
    needed: Ints,
    span: Labels,
    shared: Labels,
    result: Labels,
) -> None:
    for row, choice in enumerate(choices):
        for cut in range(labels.shape[1]):
            own = labels[owners[choice], cut]
            if own:
                given = np.uint8(0)
                for place in range(starts[choice], starts[choice + 1]):
                    given = span[given, labels[needed[place], cut]]
                result[row, cut] = shared[own, given]


def charges(cuts: Labels, prices: Floats, selection: Selection, choices: Ints) -> Floats:
    """What each choice pays for the cuts at these prices, without forming the matrix. Choices are sorted."""
    bounds = np.searchsorted(choices, selection.starts)
    result = np.zeros(len(choices))
    _charges(cuts, prices, choices, bounds, *selection.needed, SPAN, SHARED, result)
    return result


@kernel
def _charges(
    cuts: Labels,
    prices: Floats,
    choices: Ints,
    bounds: Ints,
    starts: Ints,
    needed: Ints,
    span: Labels,
    shared: Labels,
    result: Floats,
) -> None:
    for node in range(cuts.shape[1]):
        for cut in range(len(cuts)):
            own = cuts[cut, node]
            if own:
                for row in range(bounds[node], bounds[node + 1]):
                    given = np.uint8(0)
                    for place in range(starts[choices[row]], starts[choices[row] + 1]):
                        given = span[given, cuts[cut, needed[place]]]
                    result[row] += prices[cut] * shared[own, given]
