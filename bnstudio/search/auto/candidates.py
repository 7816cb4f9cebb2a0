"""For each node, the candidate sets of parents: those found so far that beat all their known subsets.

This is the ranked list of Teyssier and Koller (2005), from which a node's best parents under an order are
read without counting. Unlike theirs it is not made beforehand, but grown by `exploration`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnstudio.scoring.compiled import Ints, inlined, new_records, pasted, step
from bnstudio.search.auto.space import NEVER, WIDEST, Shorts

ABSENT = np.iinfo(np.int16).max
CAPACITY = 1024  # Sets for one node. More would slow the walkers and find no better networks.
MOST_SETS = 1 << 21  # In all, at about 130 bytes each.
# Past the first share of a node's room, its sets are thinned to the second. The further apart these are, the
# less often that takes time, and the more sets must be found again.
CROWDED_SHARE, KEPT_SHARE = 0.7, 0.35


class Candidates(NamedTuple):
    """Slot 0 is the empty set. A set's rank changes as better ones come; its slot only in `thin_out`."""

    tally: Any  # [node]: its `sets`, their `members` in all, and how many are `extended` and `indexed`.
    members: Shorts  # [node, slot, place], padded with -1.
    slots: Shorts  # [node, rank]
    costs: Ints  # [node, rank]
    signatures: Ints  # [node, rank]: bit p % 64 for each member p, to rule out subsets quickly.
    # [node, slot]: by how much the best network that used the set missed; NEVER if none did. Lowest first.
    priorities: Ints
    explored: NDArray[np.bool_]  # [node, slot]
    extended: Ints  # [node]: a hash table of the sets whose extensions have been priced.
    # The index takes 64 ranks at a time, and lists each parent in them with a bit for each set it is in.
    starts: NDArray[np.int32]  # [node, block]
    parents: Shorts  # [node, entry]
    uses: Ints  # [node, entry]
    first_use: (
        Shorts  # [a, b, AS_PARENT]: the best rank of b's sets that hold a. AS_CHILD: of a's that hold b.
    )


AS_PARENT, AS_CHILD = 0, 1


def new_candidates(nodes: int) -> Candidates:
    capacity = min(CAPACITY, max(256, 1 << (MOST_SETS // nodes // 2).bit_length()), 64 << nodes)
    shape = (nodes, capacity)
    return Candidates(
        tally=new_records(nodes, sets=int, members=int, extended=int, indexed=int),
        members=np.empty((*shape, WIDEST), dtype=np.int16),
        slots=np.empty(shape, dtype=np.int16),
        costs=np.empty(shape, dtype=np.int64),
        signatures=np.empty(shape, dtype=np.int64),
        priorities=np.empty(shape, dtype=np.int64),
        explored=np.empty(shape, dtype=np.bool_),
        extended=np.zeros((nodes, 4 * capacity), dtype=np.int64),
        starts=np.zeros((nodes, capacity // 64 + 1), dtype=np.int32),
        parents=np.empty((nodes, 5 * capacity), dtype=np.int16),
        uses=np.empty((nodes, 5 * capacity), dtype=np.int64),
        first_use=np.full((nodes, nodes, 2), ABSENT, dtype=np.int16),
    )


def thin_out(known: Candidates, check: Callable[[], None]) -> None:
    """Where a node has many sets, keeps those of the best networks. `reindex` must follow."""
    capacity, entries, tally = known.slots.shape[1], known.uses.shape[1], known.tally
    crowded = np.maximum(tally["sets"] / capacity, tally["members"] / entries) > CROWDED_SHARE
    for node in np.flatnonzero(crowded):
        check()
        own = tally[node]
        slots = known.slots[node, : own["sets"]]
        sizes = (known.members[node, slots] >= 0).sum(axis=1)
        # Of the sets that no network has used, small ones stay, since they suit the most orders.
        queue = np.lexsort((sizes, np.where(sizes, known.priorities[node, slots], -NEVER)))
        queue = queue[sizes[queue].cumsum() <= KEPT_SHARE * entries][: int(KEPT_SHARE * capacity)]
        kept, ranks = len(queue), np.sort(queue)
        for by_slot in (known.members, known.priorities, known.explored):
            by_slot[node, :kept] = by_slot[node, slots[queue]]
        for by_rank in (known.costs, known.signatures):
            by_rank[node, :kept] = by_rank[node, ranks]
        known.slots[node, :kept] = np.argsort(queue)
        own["sets"], own["members"], own["extended"], own["indexed"] = kept, sizes[queue].sum(), 0, 0
        known.extended[node] = 0


@pasted
def set_at(known: Candidates, node: int, rank: int) -> Shorts:
    return known.members[node, known.slots[node, rank]]


@step
def best_subset(known: Candidates, node: int, parents: Shorts, size: int, ceiling: int) -> int:
    """The cost of the best known subset, or a value above the ceiling if none is as low as that."""
    outside = -1
    for place in range(size):
        outside &= ~(1 << (parents[place] & 63))
    for rank in range(np.uint64(known.tally[node].sets)):
        if known.costs[node, rank] > ceiling:
            break
        if known.signatures[node, rank] & outside == 0:
            strangers = 0
            for member in set_at(known, node, rank):
                strangers += member >= 0
                for place in range(size):
                    strangers -= member == parents[place]
            if strangers == 0:
                return known.costs[node, rank]
    return NEVER


@step
def admit(known: Candidates, node: int, parents: Shorts, size: int, cost: int, share: float) -> None:
    """Adds a set, unless a subset is as good or this share of the node's room is used up."""
    tally = known.tally[node]
    slot, members = tally.sets, tally.members + size
    if slot >= share * known.slots.shape[1] or members > share * known.uses.shape[1]:
        return
    if best_subset(known, node, parents, size, cost) <= cost:
        return
    signature, rank = 0, slot
    for place in range(WIDEST):
        known.members[node, slot, place] = parents[place] if place < size else -1
        signature |= 1 << (parents[place] & 63) if place < size else 0
    slots, costs, signatures = known.slots[node], known.costs[node], known.signatures[node]
    while rank and costs[rank - 1] >= cost:
        if costs[rank - 1] == cost and (size == WIDEST or known.members[node, slots[rank - 1], size] < 0):
            break  # Ties go to the smaller set, and then to the older.
        slots[rank], costs[rank], signatures[rank] = slots[rank - 1], costs[rank - 1], signatures[rank - 1]
        rank -= 1
    slots[rank], costs[rank], signatures[rank] = slot, cost, signature
    known.priorities[node, slot], known.explored[node, slot] = NEVER, False
    tally.sets, tally.members = slot + 1, members


@inlined
def first_visit(known: Candidates, node: int, key: int) -> bool:
    """Notes that the set with this key is being extended, and tells whether that is new."""
    visited = known.extended[node]
    at = (key >> 8) & (len(visited) - 1)
    while visited[at] and visited[at] != key:
        at = (at + 1) & (len(visited) - 1)
    if visited[at]:
        return False
    if 4 * known.tally[node].extended < 3 * len(visited):
        visited[at] = key
        known.tally[node].extended += 1
    return True


@step
def reindex(known: Candidates, node: int, entry_of: Ints) -> None:
    """Brings the index up to date. `entry_of` is scratch, with room for every node."""
    tally, first_use, entries = known.tally[node], known.first_use, 0
    if tally.indexed == tally.sets:
        return
    for other in range(len(known.tally)):
        entry_of[other] = -1
        if first_use[node, other, AS_CHILD] != ABSENT:
            first_use[other, node, AS_PARENT] = first_use[node, other, AS_CHILD] = ABSENT
    for rank in range(tally.sets):
        block = rank >> 6
        for parent in set_at(known, node, rank):
            if parent < 0:
                break
            if entry_of[parent] < 0:
                first_use[parent, node, AS_PARENT] = first_use[node, parent, AS_CHILD] = rank
            if entry_of[parent] < known.starts[node, block]:
                entry_of[parent], known.parents[node, entries], known.uses[node, entries] = entries, parent, 0
                entries += 1
            known.uses[node, entry_of[parent]] |= 1 << (rank & 63)
        known.starts[node, block + 1] = entries
    tally.indexed = tally.sets
