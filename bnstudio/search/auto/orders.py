"""Iterated local search over orders of the nodes. Each node takes its best pooled set that the order allows.

`fences[a, b]` is 1 if the knowledge puts a before b, -1 if after, and else 0. `fences[a, a]` tells whether a
has any fence. No move crosses one, so every order gives a legal network.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64
from numpy.typing import NDArray

from bnstudio.scoring.compiled import atomic_min, inlined, kernel, lowest_bit, step
from bnstudio.scoring.counting import Ints
from bnstudio.search.auto.pool import Pool

Fences = NDArray[np.int8]

MOST_JUMPS = 10  # In one kick.
WANDERS = 4


class Walker(NamedTuple):
    """An order, and the scratch arrays for moving it."""

    order: Ints
    places: Ints  # The inverse of `order`.
    ranks: Ints  # Of each node's set in the pool.
    kept_order: Ints  # What a failed kick returns to.
    kept_ranks: Ints
    other_ranks: Ints
    awake: Ints  # The nodes whose move may pay, as a list
    is_awake: Ints  # and as flags.
    movers: Ints
    is_mover: Ints
    state: Ints
    halt: Ints


RANDOM, AWAKE, WORK, TOTAL, KEPT = range(5)  # The fields of `Walker.state`.


def new_walker(order: Ints, seed: int, halt: Ints) -> Walker:
    arrays = np.zeros((10, len(order)), dtype=np.int64)
    arrays[0] = order
    return Walker(*arrays, np.array([seed, *[0] * 15], dtype=np.int64), halt)  # type: ignore[call-arg]


@inlined
def _random(state: Ints, below: int) -> int:
    """A linear congruential generator: the same numbers with any version of any library."""
    state[RANDOM] = state[RANDOM] * 6364136223846793005 + 1442695040888963407
    return ((state[RANDOM] >> 33) & 0x7FFFFFFF) * below >> 31


@inlined
def _best(pool: Pool, places: Ints, node: int, before: int, rank: int) -> int:
    """The first rank, from the block of `rank` on, whose parents all have places before `before`."""
    row, block = uint64(node), uint64(rank >> 6)
    while True:
        blocked = 0
        for entry in range(uint64(pool.starts[row, block]), uint64(pool.starts[row, block + uint64(1)])):
            blocked |= pool.uses[row, entry] & ((before - 1 - places[uint64(pool.parents[row, entry])]) >> 63)
        if blocked != -1:
            return int64(block) * 64 + lowest_bit(~blocked)
        block += uint64(1)


@inlined
def _wake(walker: Walker, node: int) -> None:
    if not walker.is_awake[node]:
        walker.is_awake[node] = 1
        walker.awake[walker.state[AWAKE]] = node
        walker.state[AWAKE] += 1


@step
def _rerank(pool: Pool, walker: Walker, node: int, rank: int, wake: bool) -> None:
    old, walker.ranks[node] = walker.ranks[node], rank
    walker.state[TOTAL] += pool.costs[node, rank] - pool.costs[node, old]
    if wake:
        _wake(walker, node)
        for either in (old, rank):
            for parent in pool.members[node, pool.slots[node, either]]:
                if parent < 0:
                    break
                _wake(walker, int64(parent))


@inlined
def _move(pool: Pool, fences: Fences, walker: Walker, node: int, wander: bool) -> bool:
    """Puts a node in its best place, choosing among equals by lot. Tells whether it only wandered."""
    order, places, ranks, costs = walker.order, walker.places, walker.ranks, pool.costs
    first_use, fence, home, row = pool.first_use[node], fences[node], places[node], uint64(node)
    best_change, best_rank, best_from, best_to, stretches, looks = 0, ranks[node], home, home, 1, 0
    for way in (-1, 1):
        places[node] = -1 if way < 0 else len(order)
        rank, change, at, extending = ranks[node], 0, home + way, best_from == home
        if extending:
            best_from, best_to = best_to, home
        while 0 <= at < len(order):
            other = uint64(order[uint64(at)])
            if fence[other]:
                break
            old = new = ranks[other]
            old_own, holds = rank, first_use[other, 0] <= old
            if holds and (way < 0 or pool.signs[other, uint64(old)] >> (node & 63) & 1):
                new = _best(pool, places, other, at, first_use[other, 0] if way < 0 else old)
                looks += 1
            holds = first_use[other, 1] <= rank
            if holds and (way > 0 or pool.signs[row, uint64(rank)] >> (int64(other) & 63) & 1):
                rank = _best(pool, places, node, at + (way > 0), rank if way < 0 else first_use[other, 1])
                looks += 1
            walker.other_ranks[other] = new
            if new != old or rank != old_own:
                change += costs[other, new] - costs[other, old] + costs[row, rank] - costs[row, old_own]
                stretches = 1 if change < best_change else stretches + (change == best_change)
                extending = change <= best_change and _random(walker.state, stretches) == 0
                if extending:
                    best_change, best_rank, best_from, best_to = change, rank, at, at
            elif extending:
                best_to = at
            at += way
    walker.state[WORK] += 4 * len(order) + 90 * looks + 100
    way = 1 if best_to >= best_from else -1
    target = best_from + way * _random(walker.state, abs(best_to - best_from) + 1)
    way, wake, changed = 1 if target > home else -1, wander or best_change < 0, best_rank != ranks[node]
    for at in range(home, target, way):
        other = order[at] = order[at + way]
        places[other] = at
        if walker.other_ranks[other] != ranks[other]:
            _rerank(pool, walker, other, walker.other_ranks[other], wake)
            changed = True
    order[target], places[node] = node, target
    if changed:
        _rerank(pool, walker, node, best_rank, wake)
    return changed and wander and best_change == 0


@inlined
def _wish(pool: Pool, walker: Walker, node: int, handicap: int) -> None:
    """Asks for the node's set to be explored; the sooner, the better this network is."""
    wishes, slot = pool.wishes[node], pool.slots[node, walker.ranks[node]]
    loss = max(0, walker.state[TOTAL] - walker.state[KEPT]) + handicap
    if wishes[slot] > loss:
        atomic_min(wishes, slot, loss)


@step
def _descend(pool: Pool, fences: Fences, walker: Walker) -> None:
    """Moves awake nodes until none gains. The first few moves that neither gain nor lose are followed up."""
    state, awake, wanders = walker.state, walker.awake, WANDERS
    while state[AWAKE]:
        drawn = _random(state, state[AWAKE])
        state[AWAKE] -= 1
        node, awake[drawn] = awake[drawn], awake[state[AWAKE]]
        if not walker.halt[0]:
            _wish(pool, walker, node, int64(2))
            wanders -= _move(pool, fences, walker, node, wanders > 0)
        walker.is_awake[node] = 0


@step
def _jump(pool: Pool, fences: Fences, walker: Walker, node: int, over: int, with_kin: bool) -> None:
    """Moves a node just past another. With it go those that the knowledge ties to it, and if asked, its
    ancestors or descendants on the way, so that no other arcs break."""
    order, places, ranks, movers, is_mover = (
        walker.order,
        walker.places,
        walker.ranks,
        walker.movers,
        walker.is_mover,
    )
    home, target, count, possible = places[node], places[over], 0, True
    way = 1 if target > home else -1
    for at in range(home, target + way, way):
        other, tied = order[at], False
        for place in range(count if fences[other, other] else 0):
            tied |= fences[other, movers[place]] != 0
        if at == target:
            possible, is_mover[other] = not tied, 0
            break
        moves = tied or at == home or is_mover[other] != 0
        parents = pool.members[other, pool.slots[other, ranks[other]]]
        for parent in parents:
            if parent < 0 or not with_kin:
                break
            if way > 0:
                moves |= is_mover[parent] != 0
            elif moves and places[parent] > target:
                is_mover[parent] = 1
        if moves:
            is_mover[other], movers[count] = 1, other
            count += 1
    if possible:
        free = home
        for at in range(home, target + way, way):
            if not is_mover[order[at]]:
                order[free] = order[at]
                free += way
        for place in range(count):
            order[free + way * place] = movers[place]
        for at in range(home, target + way, way):
            places[order[at]] = at
        for at in range(home, target + way, way):
            other = order[at]
            touched = is_mover[other] != 0 or count > 8
            for place in range(0 if touched else count):
                touched |= pool.first_use[movers[place], other, 0] <= ranks[other]
            rank = _best(pool, places, other, at, int64(0)) if touched else ranks[other]
            if rank != ranks[other]:
                _rerank(pool, walker, other, rank, possible)
    for place in range(count):
        is_mover[movers[place]] = 0
    walker.state[WORK] += 10 * abs(target - home)


@inlined
def _kick(pool: Pool, fences: Fences, walker: Walker, node: int, jumps: int) -> None:
    """Swaps the order of a few related pairs, on a random walk through nodes and their possible parents."""
    state = walker.state
    for _ in range(jumps):
        rank = walker.ranks[node]
        if _random(state, 2) or pool.slots[node, rank] == 0:
            rank = _random(state, 1 + _random(state, pool.counts[node, 0]))
        parents, size = pool.members[node, pool.slots[node, rank]], 0
        while size < len(parents) and parents[size] >= 0:
            size += 1
        if size:
            other = int64(parents[_random(state, size)])
            mover, over = (node, other) if _random(state, 2) else (other, node)
            if not fences[node, other]:
                _jump(pool, fences, walker, mover, over, _random(state, 4) > 0)
            node = other if _random(state, 2) else node


@kernel
def settle(pool: Pool, walker: Walker) -> None:
    """Works out places, ranks and the total from the order, as is needed after the pool has grown."""
    for at in range(len(walker.order)):
        walker.places[walker.order[at]] = at
    walker.state[TOTAL] = 0
    for node in range(len(walker.order)):
        walker.ranks[node] = _best(pool, walker.places, node, walker.places[node], int64(0))
        walker.state[TOTAL] += pool.costs[node, walker.ranks[node]]


@kernel
def walk(pool: Pool, fences: Fences, walker: Walker, sites: Ints, kicks: int) -> None:
    """Descends to a local optimum, then kicks it at random sites and descends again.

    A kick that loses is undone. Sets that occur are wished for.
    """
    order, ranks, state, nodes = walker.order, walker.ranks, walker.state, len(walker.order)
    settle(pool, walker)
    for turn in range(kicks + 2):
        if walker.halt[0]:
            break
        state[KEPT], sweep = state[TOTAL], turn == 0 or turn > kicks
        for node in range(nodes):
            walker.kept_order[node], walker.kept_ranks[node] = order[node], ranks[node]
        if sweep:
            for node in range(nodes):
                _wake(walker, node)
        else:
            _kick(pool, fences, walker, sites[_random(state, len(sites))], 1 + _random(state, MOST_JUMPS))
        _descend(pool, fences, walker)
        for node in range(nodes):
            if sweep or ranks[node] != walker.kept_ranks[node]:
                _wish(pool, walker, node, int64(not sweep))
        if state[TOTAL] > state[KEPT]:
            state[TOTAL] = state[KEPT]
            for node in range(nodes):
                order[node], ranks[node] = walker.kept_order[node], walker.kept_ranks[node]
                walker.places[order[node]] = node
        state[WORK] += 3 * nodes
