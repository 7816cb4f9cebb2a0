"""For each node, the sets of parents found so far that beat all their known subsets.

The search over orders reads the pool and counts nothing. It marks the sets that it would like to see
improved, and between its rounds those are explored: every set one addition, removal or swap away is priced.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba import int64
from numpy.typing import NDArray

from bnstudio.scoring.compiled import atomic_add, inlined, kernel, step
from bnstudio.scoring.counting import Ints, Records, Workspace
from bnstudio.search.auto.problem import NEVER, WIDEST, Problem, Shorts, price_extensions

ABSENT = np.iinfo(np.int16).max
OPEN_SHARE = 0.9  # Of a node's room. The rest is for what the best network needs.
CROWDED_SHARE = 0.7
KEPT_SHARE = 0.35
CAPACITY = 1024  # Sets for one node. More would slow the walkers and find no better networks.
SLICE_WORK = 400_000_000
MOST_SETS = 1 << 21  # In all, at about 130 bytes each.


class Pool(NamedTuple):
    """Slot 0 is the empty set. A set's rank changes as better ones come; its slot only in `thin_out`."""

    counts: Ints  # [node, what]: sets, their members in all, sets extended, and sets in the index.
    members: Shorts  # [node, slot, place], padded with -1.
    slots: Shorts  # [node, rank]
    costs: Ints  # [node, rank]
    signs: Ints  # [node, rank]: bit p % 64 for each member p, to rule out subsets quickly.
    wishes: Ints  # [node, slot]: by how much the best network that used the set missed; NEVER if none did.
    explored: NDArray[np.bool_]  # [node, slot]
    extended: Ints  # [node]: a hash table of the sets whose extensions have been priced.
    # The index takes 64 ranks at a time, and lists each parent in them with a bit for each set it is in.
    starts: NDArray[np.int32]  # [node, block]
    parents: Shorts  # [node, entry]
    uses: Ints  # [node, entry]
    first_use: Shorts  # [a, b, 0]: the best rank of b's sets that hold a. [a, b, 1]: of a's that hold b.


def new_pool(nodes: int) -> Pool:
    capacity = min(CAPACITY, max(256, 1 << (MOST_SETS // nodes // 2).bit_length()), 64 << nodes)
    shape = (nodes, capacity)
    return Pool(
        counts=np.zeros((nodes, 8), dtype=np.int64),
        members=np.empty((*shape, WIDEST), dtype=np.int16),
        slots=np.empty(shape, dtype=np.int16),
        costs=np.empty(shape, dtype=np.int64),
        signs=np.empty(shape, dtype=np.int64),
        wishes=np.empty(shape, dtype=np.int64),
        explored=np.empty(shape, dtype=np.bool_),
        extended=np.zeros((nodes, 4 * capacity), dtype=np.int64),
        starts=np.zeros((nodes, capacity // 64 + 1), dtype=np.int32),
        parents=np.empty((nodes, 5 * capacity), dtype=np.int16),
        uses=np.empty((nodes, 5 * capacity), dtype=np.int64),
        first_use=np.full((nodes, nodes, 2), ABSENT, dtype=np.int16),
    )


def thin_out(pool: Pool, check: Callable[[], None]) -> None:
    """Where a node has many sets, keeps those of the best networks. `explore` must follow."""
    capacity, entries = pool.slots.shape[1], pool.uses.shape[1]
    crowded = np.maximum(pool.counts[:, 0] / capacity, pool.counts[:, 1] / entries) > CROWDED_SHARE
    for node in np.flatnonzero(crowded):
        check()
        slots = pool.slots[node, : pool.counts[node, 0]]
        sizes = (pool.members[node, slots] >= 0).sum(axis=1)
        # Of the sets that no network has used, small ones stay, since they suit the most orders.
        queue = np.lexsort((sizes, np.where(sizes, pool.wishes[node, slots], -NEVER)))
        queue = queue[sizes[queue].cumsum() <= KEPT_SHARE * entries][: int(KEPT_SHARE * capacity)]
        kept, ranks = len(queue), np.sort(queue)
        for by_slot in (pool.members, pool.wishes, pool.explored):
            by_slot[node, :kept] = by_slot[node, slots[queue]]
        for by_rank in (pool.costs, pool.signs):
            by_rank[node, :kept] = by_rank[node, ranks]
        pool.slots[node, :kept] = np.argsort(queue)
        pool.counts[node, :4] = kept, sizes[queue].sum(), 0, 0
        pool.extended[node] = 0


@step
def _best_subset(pool: Pool, node: int, parents: Shorts, size: int, ceiling: int) -> int:
    """The cost of the best known subset, or a value above the ceiling if none is as low as that."""
    outside = -1
    for place in range(size):
        outside &= ~(1 << (parents[place] & 63))
    for rank in range(np.uint64(pool.counts[node, 0])):
        if pool.costs[node, rank] > ceiling:
            break
        if pool.signs[node, rank] & outside == 0:
            strangers = 0
            for member in pool.members[node, pool.slots[node, rank]]:
                strangers += member >= 0
                for place in range(size):
                    strangers -= member == parents[place]
            if strangers == 0:
                return pool.costs[node, rank]
    return NEVER


@step
def _admit(pool: Pool, node: int, parents: Shorts, size: int, cost: int, share: float) -> bool:
    """Adds a set, unless a subset is as good or this share of the node's room is used up."""
    slot, members = pool.counts[node, 0], pool.counts[node, 1] + size
    if slot >= share * pool.slots.shape[1] or members > share * pool.uses.shape[1]:
        return False
    if _best_subset(pool, node, parents, size, cost) <= cost:
        return False
    sign, rank = 0, slot
    for place in range(WIDEST):
        pool.members[node, slot, place] = parents[place] if place < size else -1
        sign |= 1 << (parents[place] & 63) if place < size else 0
    slots, costs, signs = pool.slots[node], pool.costs[node], pool.signs[node]
    while rank and costs[rank - 1] >= cost:
        if costs[rank - 1] == cost and (size == WIDEST or pool.members[node, slots[rank - 1], size] < 0):
            break  # Ties go to the smaller set, and then to the older.
        slots[rank], costs[rank], signs[rank] = slots[rank - 1], costs[rank - 1], signs[rank - 1]
        rank -= 1
    slots[rank], costs[rank], signs[rank] = slot, cost, sign
    pool.wishes[node, slot], pool.explored[node, slot] = NEVER, False
    pool.counts[node, 0], pool.counts[node, 1] = slot + 1, members
    return True


@inlined
def _first_visit(pool: Pool, node: int, key: int) -> bool:
    table = pool.extended[node]
    at = (key >> 8) & (len(table) - 1)
    while table[at] and table[at] != key:
        at = (at + 1) & (len(table) - 1)
    if table[at]:
        return False
    if 4 * pool.counts[node, 2] < 3 * len(table):
        table[at] = key
        pool.counts[node, 2] += 1
    return True


@inlined
def _take_best(space: Workspace, count: int, ceiling: int, places: Ints, before: int) -> tuple[int, int]:
    """Takes out the best extension placed before `before`: its parent and cost, or -1 and the ceiling."""
    chosen, lowest = -1, ceiling
    for place in range(count):
        if space.joint[place] < lowest and places[space.candidates[place]] < before:
            chosen, lowest = place, space.joint[place]
    if chosen < 0:
        return -1, ceiling
    space.joint[chosen] = NEVER
    return space.candidates[chosen], lowest


@step
def _extend(
    records: Records,
    space: Workspace,
    problem: Problem,
    pool: Pool,
    node: int,
    base: Shorts,
    size: int,
    places: Ints,
    breadth: int,
    urgent: bool,
) -> tuple[int, int]:
    """Admits the base and its best extensions, and the best that suits the order given by `places`.

    Returns the work done and the number of extensions. Those not admitted are left in the workspace.
    """
    key = int64(1)
    for place in range(WIDEST):
        if place < size:
            key += records.keys[base[place]]
        else:
            base[place] = -1
    fresh = _first_visit(pool, node, key)
    if not (fresh or urgent):
        return 0, 0
    ceiling = _best_subset(pool, node, base, size, int64(NEVER))
    cost, count, work = price_extensions(records, space, problem, node, base, ceiling)
    if space.halt[0]:
        return 0, 0
    _admit(pool, node, base, size, cost, 1.0 if urgent else OPEN_SHARE)
    ceiling = min(ceiling, cost)
    for turn in range(breadth + 1 if fresh else 1):
        before = len(places) if turn else places[node]
        base[min(size, WIDEST - 1)], lowest = _take_best(space, count, ceiling, places, before)
        if lowest < ceiling:
            _admit(pool, node, base, size + 1, lowest, 1.0 if urgent and not turn else OPEN_SHARE)
            work += count + pool.counts[node, 0]
        elif turn:
            break
    return work, count


@step
def _reindex(pool: Pool, node: int, entry_of: Ints) -> None:
    count, entries = pool.counts[node, 0], 0
    for other in range(len(pool.counts)):
        entry_of[other] = -1
        if pool.first_use[node, other, 1] != ABSENT:
            pool.first_use[other, node, 0] = pool.first_use[node, other, 1] = ABSENT
    for rank in range(count):
        block = rank >> 6
        for parent in pool.members[node, pool.slots[node, rank]]:
            if parent < 0:
                break
            if entry_of[parent] < 0:
                pool.first_use[parent, node, 0] = pool.first_use[node, parent, 1] = rank
            if entry_of[parent] < pool.starts[node, block]:
                entry_of[parent], pool.parents[node, entries], pool.uses[node, entries] = entries, parent, 0
                entries += 1
            pool.uses[node, entry_of[parent]] |= 1 << (rank & 63)
        pool.starts[node, block + 1] = entries
    pool.counts[node, 3] = count


@kernel
def explore(
    records: Records,
    space: Workspace,
    problem: Problem,
    pool: Pool,
    given: Shorts,
    places: Ints,
    quota: int,
    spare: int,
    breadth: int,
    tally: Ints,
    base: Shorts,
    leaps: Shorts,
) -> None:
    """Explores up to `quota` of each node's wishes, and its `given` set unless that starts with ABSENT.

    A given set is explored again if need be, to find what suits the order of `places`. Threads share the
    nodes through tally[0], and return for a report when their work in tally[1] fills a slice. `base` and
    `leaps` are scratch arrays; the length of the latter is how many stepping stones to try.
    """
    while not space.halt[0] and tally[1] < SLICE_WORK:
        node, work = atomic_add(tally, 0, 1), 0
        if node >= len(given):
            break
        roomy = pool.counts[node, 0] < KEPT_SHARE * pool.slots.shape[1]
        for turn in range(quota + 1):
            urgent, source = turn == 0, given[node]
            if not urgent:
                slot, lowest = -1, NEVER + (roomy and turn <= spare)
                for other in pool.slots[node, : pool.counts[node, 0]]:
                    if pool.wishes[node, other] < lowest and not pool.explored[node, other]:
                        slot, lowest = other, pool.wishes[node, other]
                if slot < 0:
                    break
                pool.explored[node, slot], source = True, pool.members[node, slot]
            elif source[0] == ABSENT:
                continue
            # The bases are the set itself, then the set less each member, then the set and each leap.
            for change in range(-1, WIDEST + len(leaps) * urgent):
                if change >= 0 and (source[change] if change < WIDEST else leaps[change - WIDEST]) < 0:
                    continue
                size = int64(0)
                for place in range(WIDEST):
                    if source[place] >= 0 and place != change:
                        base[size] = source[place]
                        size += 1
                if change >= WIDEST:
                    base[size] = leaps[change - WIDEST]
                    size += 1
                done, count = _extend(
                    records, space, problem, pool, node, base, size, places, breadth, urgent
                )
                work += done
                for leap in range(len(leaps) if urgent and change < 0 else 0):
                    leaps[leap] = _take_best(space, count, NEVER, places, places[node])[0]
        if pool.counts[node, 3] != pool.counts[node, 0]:
            _reindex(pool, node, space.missing)
        atomic_add(tally, 1, work)
