"""An order of the nodes, in which each takes its best candidate set among the nodes before it."""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64
from numpy.typing import NDArray

from bnstudio.scoring.compiled import Ints, inlined, kernel, lowest_bit, new_record, step
from bnstudio.search.auto.candidates import Candidates, set_at
from bnstudio.search.constraints import Matrix

# [a, b] is 1 if the knowledge puts a before b, -1 if after, and else 0. [a, a] tells whether a has any such
# precedence constraint. No move breaks one, so every order gives a legal network.
Precedence = NDArray[np.int8]


def precedence_of(precedes: Matrix) -> Precedence:
    precedence = np.ascontiguousarray(precedes.astype(np.int8) - precedes.T)
    np.fill_diagonal(precedence, precedence.any(axis=1))
    return precedence


class Walker(NamedTuple):
    """An order, and the scratch arrays for moving it."""

    order: Ints
    places: Ints  # The inverse of `order`.
    ranks: Ints  # Of each node's set among its candidates.
    kept_order: Ints  # What a failed kick returns to.
    kept_ranks: Ints
    other_ranks: Ints  # What each node's rank would be if the moving node passed it.
    awake: Ints  # The nodes whose move may pay, as a list
    is_awake: Ints  # and as flags.
    movers: Ints
    is_mover: Ints
    state: (
        Any  # The `random` generator, how many are `awake`, the `work` done, the `cost`, and the `kept_cost`.
    )
    halt: Ints


def new_walker(order: Ints, seed: int, halt: Ints) -> Walker:
    arrays = np.zeros((10, len(order)), dtype=np.int64)
    state = new_record(random=int, awake=int, work=int, cost=int, kept_cost=int)
    arrays[0], state["random"] = order, seed
    return Walker(*arrays, state, halt)  # type: ignore[call-arg]


@inlined
def draw(walker: Walker, below: int) -> int:
    """A linear congruential generator: the same numbers with any version of any library."""
    walker.state.random = walker.state.random * 6364136223846793005 + 1442695040888963407
    return ((walker.state.random >> 33) & 0x7FFFFFFF) * below >> 31


@inlined
def best_rank(known: Candidates, places: Ints, node: int, before: int, rank: int) -> int:
    """The first rank, from the block of `rank` on, whose parents all have places before `before`."""
    row, block = uint64(node), uint64(rank >> 6)
    while True:
        blocked = 0
        for entry in range(uint64(known.starts[row, block]), uint64(known.starts[row, block + uint64(1)])):
            too_late = (before - 1 - places[uint64(known.parents[row, entry])]) >> 63
            blocked |= known.uses[row, entry] & too_late
        if blocked != -1:
            return int64(block) * 64 + lowest_bit(~blocked)
        block += uint64(1)


@inlined
def wake(walker: Walker, node: int) -> None:
    if not walker.is_awake[node]:
        walker.is_awake[node] = 1
        walker.awake[walker.state.awake] = node
        walker.state.awake += 1


@step
def rerank(known: Candidates, walker: Walker, node: int, rank: int, waking: bool) -> None:
    """Gives a node another set, and may wake it with its old and new parents."""
    old, walker.ranks[node] = walker.ranks[node], rank
    walker.state.cost += known.costs[node, rank] - known.costs[node, old]
    if waking:
        wake(walker, node)
        for either in (old, rank):
            for parent in set_at(known, node, either):
                if parent < 0:
                    break
                wake(walker, int64(parent))


@kernel
def settle(known: Candidates, walker: Walker) -> None:
    """Works out places, ranks and the cost from the order, as is needed after the candidates have changed."""
    for at in range(len(walker.order)):
        walker.places[walker.order[at]] = at
    walker.state.cost = 0
    for node in range(len(walker.order)):
        walker.ranks[node] = best_rank(known, walker.places, node, walker.places[node], int64(0))
        walker.state.cost += known.costs[node, walker.ranks[node]]
