"""The networks that a search may consider, and their costs, as compiled code needs them.

A node's cost is its dl in the scorer's whole units, less a constant. Sums of costs are exact, so networks
that the score cannot tell apart cost the same. Required parents are implied; "parents" means the others.
"""

from typing import NamedTuple

import numpy as np
from numba import int64
from numpy.typing import NDArray

from bnstudio.scoring.compiled import Floats, Ints, inlined, kernel
from bnstudio.scoring.query import NO_PARENT, Query, bound_extensions, price_extensions, price_members
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints, parent_limit

Shorts = NDArray[np.int16]

WIDEST = 16  # Learned parents of one node. Every stored set takes room for this many.
NEVER = 1 << 62  # Above any cost.
WANTED = 8  # Extensions of a set, where each needs a fit. More finds more candidates, from fewer sets.
CALL_WORK = 1000  # Nanoseconds for a batch of extensions, however few.


class SearchSpace(NamedTuple):
    optional: NDArray[np.bool_]  # [child, parent]
    required: Ints  # [child, place], padded with NO_PARENT.
    room: Ints  # How many more parents each node may have.
    base_units: Floats  # The model with the required parents alone, which may be too large for a cost.
    most_cells: int
    wanted: int
    sizes: Ints
    keys: Ints


class Extensions(NamedTuple):
    """A set's cost, how many extensions of it were priced, and the work that took."""

    cost: int
    found: int
    work: int


def search_space(
    scorer: Scorer, query: Query, constraints: Constraints, max_parents: int | None
) -> SearchSpace:
    counts = constraints.required.sum(axis=0)
    required = np.full((len(counts), counts.max() + 1), NO_PARENT, dtype=np.int64)
    for child in np.flatnonzero(counts).tolist():
        required[child, : counts[child]] = constraints.required_of(child)
    optional = (constraints.allowed & ~constraints.required).T & ~constraints.precedes
    space = SearchSpace(
        optional=np.ascontiguousarray(optional),
        required=required,
        room=np.clip(parent_limit(max_parents) - counts, 0, WIDEST).astype(np.int64),
        base_units=np.zeros(len(counts)),
        most_cells=scorer.affordable_cells,
        wanted=WANTED,
        sizes=scorer.sizes,
        keys=scorer.cases.keys,
    )
    _price_required(query, space)
    return space


@inlined
def _load_required(query: Query, space: SearchSpace, child: int) -> int:
    size = int64(0)
    while space.required[child, size] != NO_PARENT:
        query.members[size] = space.required[child, size]
        size += 1
    return size


@kernel
def _price_required(query: Query, space: SearchSpace) -> None:
    for child in range(len(space.room)):
        price_members(query, child, _load_required(query, space, child))
        space.base_units[child] = query.model_units[0]


@inlined
def _cost(query: Query, space: SearchSpace, child: int, place: int) -> int:
    if query.dl[place] == np.inf:
        return NEVER
    return int(query.model_units[place] - space.base_units[child]) - query.saved_units[place]


@kernel
def extend(
    query: Query, space: SearchSpace, child: int, parents: Shorts, ceiling: int, costs: Ints
) -> Extensions:
    """Prices these parents, and each way to add one that might beat both them and the ceiling.

    Leaves each such parent in `query.extras`, and the cost with it in `costs`.
    """
    members, extras, size = query.members, query.extras, _load_required(query, space, child)
    required = size
    for parent in parents:
        if parent != NO_PARENT:
            members[size] = parent
            size += 1
    to_beat = price_members(query, child, size)
    cost, cells, count = _cost(query, space, child, 0), space.sizes[child], int64(0)
    to_beat -= (cost - min(cost, ceiling)) / query.units_per_bit
    for place in range(size):
        cells *= space.sizes[members[place]]
    for extra in range(len(space.room) if size - required < space.room[child] else 0):
        legal = space.optional[child, extra] and cells * space.sizes[extra] <= space.most_cells
        for place in range(size):
            legal &= members[place] != extra
        extras[count] = extra
        count += legal
    bound_extensions(query, child, size, count, size)
    hopeful = int64(0)
    for place in range(count):
        extras[hopeful] = extras[place]
        hopeful += query.floor[place] < to_beat and query.most_gain[place] > 0
    query.work[0] = CALL_WORK
    price_extensions(query, child, size, hopeful, to_beat, space.wanted)
    for place in range(hopeful):
        costs[place] = _cost(query, space, child, place)
    return Extensions(cost, hopeful, query.work[0])
