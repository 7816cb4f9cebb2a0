"""The move of the local search: take one node out of the order, and insert it where it does best.

The node passes one neighbour at a time, which can change only those two nodes' parents. So one sweep to each
side prices every place (Alonso-Barba and others, 2011).
"""

from typing import NamedTuple

from numba import int64, uint64

from bnstudio.scoring.compiled import inlined
from bnstudio.search.auto.candidates import AS_CHILD, AS_PARENT, Candidates
from bnstudio.search.auto.walker import Precedence, Walker, best_rank, draw, rerank


class _Stretch(NamedTuple):
    """Neighbouring places, from `first` to `last`, that give the same network."""

    change: int  # In its cost.
    rank: int  # Of the moving node's set there.
    first: int
    last: int
    equals: int  # How many stretches have been met that are as good.


@inlined
def _rank_of_passed(known: Candidates, walker: Walker, node: int, other: int, at: int, way: int) -> int:
    """The other node's rank once the moving node has passed it, or -1 if that cannot have changed."""
    rank, first_use = walker.ranks[other], known.first_use[uint64(node), other, AS_PARENT]
    if first_use <= rank and (way < 0 or known.signatures[other, uint64(rank)] >> (node & 63) & 1):
        return best_rank(known, walker.places, other, at, first_use if way < 0 else rank)
    return -1


@inlined
def _rank_of_mover(known: Candidates, walker: Walker, node: int, rank: int, at: int, way: int) -> int:
    """The moving node's rank once it has passed the node at `at`, or -1 if that cannot have changed."""
    other = walker.order[uint64(at)]
    first_use = known.first_use[uint64(node), uint64(other), AS_CHILD]
    if first_use <= rank and (way > 0 or known.signatures[uint64(node), uint64(rank)] >> (other & 63) & 1):
        return best_rank(known, walker.places, node, at + (way > 0), rank if way < 0 else first_use)
    return -1


@inlined
def _sweep(
    known: Candidates, precedence: Precedence, walker: Walker, node: int, home: int, way: int, best: _Stretch
) -> _Stretch:
    """The best stretch so far after a look to one side. Each of equals has the same chance."""
    order, ranks, costs, row = walker.order, walker.ranks, known.costs, uint64(node)
    first_use, ties = known.first_use[row], precedence[row]
    least, best_own, first, last, equals = best
    walker.places[node] = -1 if way < 0 else len(order)
    own, change, at, lookups, in_best = ranks[node], 0, home + way, 0, first == home
    if in_best:
        first, last = last, home
    while 0 <= at < len(order):
        other = uint64(order[uint64(at)])
        if ties[other]:
            break
        old, old_own = ranks[other], own
        new = old
        if first_use[other, AS_PARENT] <= old or first_use[other, AS_CHILD] <= own:  # Seldom.
            new = _rank_of_passed(known, walker, node, other, at, way)
            own = _rank_of_mover(known, walker, node, own, at, way)
            lookups += (new >= 0) + (own >= 0)
            new, own = old if new < 0 else new, old_own if own < 0 else own
        walker.other_ranks[other] = new
        if new != old or own != old_own:
            change += costs[other, new] - costs[other, old] + costs[row, own] - costs[row, old_own]
            equals = 1 if change < least else equals + (change == least)
            in_best = change <= least and draw(walker, equals) == 0
            if in_best:
                least, best_own, first, last = change, own, at, at
        elif in_best:
            last = at
        at += way
    walker.state.work += 2 * len(order) + 90 * lookups + 50
    return _Stretch(least, best_own, first, last, equals)


@inlined
def insert_best(known: Candidates, precedence: Precedence, walker: Walker, node: int, sideways: bool) -> bool:
    """Puts a node in its best place. A gain wakes the nodes involved; with `sideways`, so does any change.

    Tells whether it made such a sideways move, which changed the network and not its cost.
    """
    order, places, ranks, home = walker.order, walker.places, walker.ranks, walker.places[node]
    best = _Stretch(int64(0), ranks[node], home, home, int64(1))
    best = _sweep(known, precedence, walker, node, home, int64(-1), best)
    best = _sweep(known, precedence, walker, node, home, int64(1), best)
    target = best.first + (1 if best.last >= best.first else -1) * draw(
        walker, abs(best.last - best.first) + 1
    )
    way, waking, changed = 1 if target > home else -1, sideways or best.change < 0, best.rank != ranks[node]
    for at in range(home, target, way):
        other = order[at] = order[at + way]
        places[other] = at
        if walker.other_ranks[other] != ranks[other]:
            rerank(known, walker, other, walker.other_ranks[other], waking)
            changed = True
    order[target], places[node] = node, target
    if changed:
        rerank(known, walker, node, best.rank, waking)
    return changed and sideways and best.change == 0
