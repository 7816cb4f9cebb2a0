"""Iterated local search over orders of the nodes.

The space is that of Teyssier and Koller (2005). Descending by insertions, and kicking the order out of each
local optimum, follows Lee and van Beek (2017). Our kicks are aimed at pairs that could be linked.
"""

from numba import int64

from bnstudio.scoring.compiled import Ints, atomic_min, inlined, kernel, step
from bnstudio.search.auto.candidates import AS_PARENT, Candidates, set_at
from bnstudio.search.auto.insertion import insert_best
from bnstudio.search.auto.walker import Precedence, Walker, best_rank, draw, rerank, settle, wake

MOST_JUMPS = 10  # In one kick. Larger kicks leave deeper optima, and take longer to descend from.
SIDEWAYS_MOVES = (
    4  # Followed up in one descent. They cross plateaus of equivalent networks, at a cost in time.
)
FEW_MOVERS = 8  # With more, ranking every node that was passed is quicker than finding those affected.
# These break ties between priorities, by where a set was met.
AT_OPTIMUM, AFTER_KICK, IN_PASSING = 0, 1, 2


@inlined
def _nominate(known: Candidates, walker: Walker, node: int, handicap: int) -> None:
    """Asks for the node's set to be explored; the sooner, the better this network is."""
    priorities, slot = known.priorities[node], known.slots[node, walker.ranks[node]]
    loss = max(0, walker.state.cost - walker.state.kept_cost) + handicap
    if priorities[slot] > loss:
        atomic_min(priorities, slot, loss)


@step
def _descend(known: Candidates, precedence: Precedence, walker: Walker) -> None:
    """Moves awake nodes until none gains."""
    state, awake, sideways_left = walker.state, walker.awake, SIDEWAYS_MOVES
    while state.awake:
        drawn = draw(walker, state.awake)
        state.awake -= 1
        node, awake[drawn] = awake[drawn], awake[state.awake]
        if not walker.halt[0]:
            _nominate(known, walker, node, int64(IN_PASSING))
            sideways_left -= insert_best(known, precedence, walker, node, sideways_left > 0)
        walker.is_awake[node] = 0


@inlined
def _gather_movers(
    known: Candidates, precedence: Precedence, walker: Walker, home: int, target: int, with_kin: bool
) -> tuple[int, bool]:
    """Lists the node at `home` and those on its way that the knowledge ties to it. `with_kin` adds its
    ancestors or descendants there, so that no other arcs break.

    Returns how many they are, and whether the knowledge lets them pass the node at `target`.
    """
    movers, is_mover, count, way = walker.movers, walker.is_mover, 0, 1 if target > home else -1
    for at in range(home, target + way, way):
        other, tied = walker.order[at], False
        for place in range(count if precedence[other, other] else 0):
            tied |= precedence[other, movers[place]] != 0
        if at == target:
            is_mover[other] = 0
            return count, not tied
        moves = tied or at == home or is_mover[other] != 0
        for parent in set_at(known, other, walker.ranks[other]):
            if parent < 0 or not with_kin:
                break
            if way > 0:
                moves |= is_mover[parent] != 0
            elif moves and walker.places[parent] > target:
                is_mover[parent] = 1
        if moves:
            is_mover[other], movers[count] = 1, other
            count += 1
    return count, False


@inlined
def _shift_movers(known: Candidates, walker: Walker, home: int, target: int, count: int) -> None:
    order, places, movers, is_mover = walker.order, walker.places, walker.movers, walker.is_mover
    free, way = home, 1 if target > home else -1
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
        rank, touched = walker.ranks[other], is_mover[other] != 0 or count > FEW_MOVERS
        for place in range(0 if touched else count):
            touched |= known.first_use[movers[place], other, AS_PARENT] <= rank
        new = best_rank(known, places, other, at, int64(0)) if touched else rank
        if new != rank:
            rerank(known, walker, other, new, touched)


@step
def _jump(
    known: Candidates, precedence: Precedence, walker: Walker, node: int, over: int, with_kin: bool
) -> None:
    """Moves a node just past another, with those that must go along."""
    home, target = walker.places[node], walker.places[over]
    count, possible = _gather_movers(known, precedence, walker, home, target, with_kin)
    if possible:
        _shift_movers(known, walker, home, target, count)
    for place in range(count):
        walker.is_mover[walker.movers[place]] = 0
    walker.state.work += 10 * abs(target - home)


@inlined
def _kick(known: Candidates, precedence: Precedence, walker: Walker, node: int, jumps: int) -> None:
    """Swaps the order of a few related pairs, on a random walk through nodes and their possible parents."""
    for _ in range(jumps):
        rank = walker.ranks[node]
        if draw(walker, 2) or known.slots[node, rank] == 0:
            rank = draw(walker, 1 + draw(walker, known.tally[node].sets))
        parents, size = set_at(known, node, rank), 0
        while size < len(parents) and parents[size] >= 0:
            size += 1
        if size:
            other = int64(parents[draw(walker, size)])
            mover, over = (node, other) if draw(walker, 2) else (other, node)
            if not precedence[node, other]:
                _jump(known, precedence, walker, mover, over, draw(walker, 4) > 0)
            node = other if draw(walker, 2) else node


@kernel
def walk(known: Candidates, precedence: Precedence, walker: Walker, sites: Ints, kicks: int) -> None:
    """Descends to a local optimum, then kicks it at random sites and descends again.

    A kick that loses is undone. Sets that occur are nominated for exploring.
    """
    order, ranks, state, nodes = walker.order, walker.ranks, walker.state, len(walker.order)
    settle(known, walker)
    for turn in range(kicks + 2):
        if walker.halt[0]:
            break
        state.kept_cost, sweep = state.cost, turn == 0 or turn > kicks
        for node in range(nodes):
            walker.kept_order[node], walker.kept_ranks[node] = order[node], ranks[node]
        if sweep:
            for node in range(nodes):
                wake(walker, node)
        else:
            _kick(known, precedence, walker, sites[draw(walker, len(sites))], 1 + draw(walker, MOST_JUMPS))
        _descend(known, precedence, walker)
        for node in range(nodes):
            if sweep or ranks[node] != walker.kept_ranks[node]:
                _nominate(known, walker, node, int64(AT_OPTIMUM if sweep else AFTER_KICK))
        if state.cost > state.kept_cost:
            state.cost = state.kept_cost
            for node in range(nodes):
                order[node], ranks[node] = walker.kept_order[node], walker.kept_ranks[node]
                walker.places[order[node]] = node
        state.work += 3 * nodes
