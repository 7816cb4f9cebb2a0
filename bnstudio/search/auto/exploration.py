"""Grows the candidate sets where the search over orders needs them.

To explore a set is to price every set that is one addition, removal or swap away, and to admit the best. This
is greedy parent set selection (Scanagatta and others, 2015), steered by which sets good networks have used.
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from bnstudio.scoring.compiled import Ints, atomic_add, inlined, kernel, pasted
from bnstudio.scoring.query import Query
from bnstudio.search.auto.candidates import (
    ABSENT,
    KEPT_SHARE,
    Candidates,
    admit,
    best_subset,
    first_visit,
    reindex,
)
from bnstudio.search.auto.space import NEVER, WIDEST, Extensions, SearchSpace, Shorts, extend

GIVEN = -1  # In place of a slot.
OPEN_SHARE = 0.9  # Of a node's room. The rest is for what the best network needs.
SLICE_WORK = 400_000_000  # Between two reports of progress. Each costs a hand-over between threads.


class Agenda(NamedTuple):
    """What to explore at each node: its `given` set, then up to `quota` others by priority."""

    given: Shorts  # [node, place]. None if it starts with ABSENT. It is explored again if need be,
    places: Ints  # to find what suits this order.
    quota: int
    spare: int  # Of the quota, how many may go to sets that no network has used.
    breadth: int  # Extensions admitted of each set.
    stepping_stones: int  # Parents that do not pay, tried as a way on from each given set.
    # Shared by the threads, and added to atomically.
    next_node: Ints
    work: Ints


class Explorer(NamedTuple):
    """One thread's query and scratch arrays."""

    query: Query
    base: Shorts  # The set being extended,
    costs: Ints  # and the cost of each extension.
    stones: Shorts


def new_explorer(query: Query) -> Explorer:
    base, stones = np.empty(WIDEST, dtype=np.int16), np.empty(len(query.extras), dtype=np.int16)
    return Explorer(query, base, np.empty(len(query.extras), dtype=np.int64), stones)


@inlined
def _take_best(explorer: Explorer, count: int, ceiling: int, places: Ints, before: int) -> tuple[int, int]:
    """Takes out the best extension placed before `before`: its parent and cost, or -1 and the ceiling."""
    extras, costs, chosen, lowest = explorer.query.extras, explorer.costs, -1, ceiling
    for place in range(count):
        if costs[place] < lowest and places[extras[place]] < before:
            chosen, lowest = place, costs[place]
    if chosen < 0:
        return -1, ceiling
    costs[chosen] = NEVER
    return extras[chosen], lowest


@pasted
def _admit_extensions(
    explorer: Explorer, space: SearchSpace, known: Candidates, agenda: Agenda, node: int, given: bool
) -> Extensions:
    """Admits the base, its best extension that suits the order, and its best others.

    Those not admitted are left with the explorer.
    """
    base, places, size, key = explorer.base, agenda.places, int64(0), int64(1)
    while size < WIDEST and base[size] >= 0:
        key += space.keys[base[size]]
        size += 1
    fresh = first_visit(known, node, key)
    if not (fresh or given):
        return Extensions(0, 0, 0)
    ceiling = best_subset(known, node, base, size, int64(NEVER))
    cost, count, work = extend(explorer.query, space, node, base, ceiling, explorer.costs)
    if explorer.query.halt[0]:
        return Extensions(0, 0, 0)
    admit(known, node, base, size, cost, 1.0 if given else OPEN_SHARE)
    ceiling = min(ceiling, cost)
    for turn in range(agenda.breadth + 1 if fresh else 1):
        before = len(places) if turn else places[node]
        base[min(size, WIDEST - 1)], lowest = _take_best(explorer, count, ceiling, places, before)
        if lowest < ceiling:
            admit(known, node, base, size + 1, lowest, 1.0 if given and not turn else OPEN_SHARE)
            work += count + known.tally[node].sets
        elif turn:
            break
    return Extensions(cost, count, work)


@inlined
def _set_base(base: Shorts, source: Shorts, dropped: int, added: int) -> None:
    """The source without the member at one place, and with one more parent. -1 means none."""
    size = 0
    for place in range(WIDEST):
        if source[place] >= 0 and place != dropped:
            base[size] = source[place]
            size += 1
    for place in range(size, WIDEST):
        base[place] = added if place == size else -1


@pasted
def _explore_set(
    explorer: Explorer, space: SearchSpace, known: Candidates, agenda: Agenda, node: int, slot: int
) -> int:
    """The set in this slot, or the GIVEN one. Returns the work done."""
    given, places, work = slot == GIVEN, agenda.places, 0
    source = agenda.given[node] if given else known.members[node, slot]
    stones = explorer.stones[: agenda.stepping_stones if given else 0]
    # The bases are the set itself, then the set less each member, then the set and each stepping stone.
    for change in range(-1, WIDEST + len(stones)):
        added = stones[change - WIDEST] if change >= WIDEST else -1
        if change >= 0 and (source[change] if change < WIDEST else added) < 0:
            continue
        _set_base(explorer.base, source, change, added)
        extensions = _admit_extensions(explorer, space, known, agenda, node, given)
        work += extensions.work
        for stone in range(len(stones) if change < 0 else 0):
            stones[stone] = _take_best(explorer, extensions.found, NEVER, places, places[node])[0]
    return work


@inlined
def _most_urgent(known: Candidates, node: int, also_unused: bool) -> int:
    """The slot of the unexplored set with the first priority, or -1."""
    chosen, lowest = int64(-1), NEVER + also_unused
    for slot in known.slots[node, : known.tally[node].sets]:
        if known.priorities[node, slot] < lowest and not known.explored[node, slot]:
            chosen, lowest = slot, known.priorities[node, slot]
    return chosen


@kernel
def explore(explorer: Explorer, space: SearchSpace, known: Candidates, agenda: Agenda) -> None:
    """Takes one node after another from the agenda, until all are taken or a slice of work is done."""
    while not explorer.query.halt[0] and agenda.work[0] < SLICE_WORK:
        node, work = atomic_add(agenda.next_node, 0, 1), 0
        if node >= len(agenda.given):
            break
        roomy = known.tally[node].sets < KEPT_SHARE * known.slots.shape[1]
        for turn in range(-1 if agenda.given[node, 0] != ABSENT else 0, agenda.quota):
            slot = GIVEN
            if turn >= 0:
                slot = _most_urgent(known, node, roomy and turn < agenda.spare)
                if slot < 0:
                    break
                known.explored[node, slot] = True
            work += _explore_set(explorer, space, known, agenda, node, slot)
        reindex(known, node, explorer.costs)
        atomic_add(agenda.work, 0, work)
