"""Takes into one network each part of another that improves it.

Two good networks tend to differ in several separate places, and each is right in some of them. This
is partition crossover (Whitley, Hains and Howe, 2009), carried over from tours to networks.
"""

from numba import int64

from bnstudio.scoring.compiled import Ints, inlined, kernel
from bnstudio.search.auto.candidates import Candidates, set_at
from bnstudio.search.auto.space import NEVER
from bnstudio.search.auto.walker import Precedence, Walker

LARGEST_PART = 64  # Nodes. Larger parts seldom close, and each attempt at one takes long.


@inlined
def _break_loop(known: Candidates, host: Walker, donor: Ints, node: int) -> int:
    """If a loop runs through the node, the cheapest node on it whose donor parents break it; else -1."""
    ranks, queue, child_of, count, done, last = host.ranks, host.awake, host.is_awake, 1, 0, -1
    queue[0] = node
    while done < count and last < 0:
        child = queue[done]
        done += 1
        for parent in set_at(known, child, ranks[child]):
            if parent < 0:
                break
            if parent == node:
                last = child
            elif not child_of[parent]:
                child_of[parent], queue[count] = child + 1, parent
                count += 1
    cheapest, lowest, parent = -1, NEVER, node
    while last >= 0:
        keeps_arc = False
        for member in set_at(known, last, donor[last]):
            keeps_arc |= member == parent
        change = known.costs[last, donor[last]] - known.costs[last, ranks[last]]
        if not keeps_arc and change < lowest:
            cheapest, lowest = last, change
        parent, last = last, child_of[last] - 1
    for place in range(count):
        child_of[queue[place]] = 0
    host.state.work += 15 * count
    return cheapest


@inlined
def _reorder(known: Candidates, precedence: Precedence, host: Walker) -> bool:
    """Sorts the order to suit the ranks and the precedence constraints, if they allow that."""
    nodes, stack, cursor, sorted_order, placed = (
        len(host.order),
        host.awake,
        host.is_awake,
        host.kept_order,
        0,
    )
    width, depth = known.members.shape[2], 0
    for root in host.order:
        if not cursor[root] and not depth:
            stack[0], cursor[root], depth = root, 1, 1
            while depth:
                node = stack[depth - 1]
                at, earlier = cursor[node] - 1, -1
                cursor[node] += 1
                if at < width:
                    earlier = set_at(known, node, host.ranks[node])[at]
                elif at < width + nodes and precedence[node, node]:
                    earlier = at - width if precedence[node, at - width] < 0 else -1
                else:
                    sorted_order[placed], cursor[node] = node, -1
                    placed, depth = placed + 1, depth - 1
                if earlier >= 0 and cursor[earlier] > 0:
                    break
                if earlier >= 0 and cursor[earlier] == 0:
                    stack[depth], cursor[earlier] = earlier, 1
                    depth += 1
    for at in range(nodes):
        cursor[at] = 0
        if placed == nodes:
            host.order[at] = sorted_order[at]
    return placed == nodes


@kernel
def absorb(known: Candidates, precedence: Precedence, host: Walker, donor: Ints) -> None:
    """Changes the host's order and ranks, given the donor's ranks. The host must then be settled.

    A part starts from a node that is better off in the donor, and grows until it leaves no loop.
    """
    ranks, part = host.ranks, host.movers
    for first in range(len(ranks)):
        if host.halt[0] or known.costs[first, donor[first]] >= known.costs[first, ranks[first]]:
            continue
        size, checked, change, node = 0, 0, 0, int64(first)
        while (node >= 0 or checked < size) and size < LARGEST_PART:
            if node >= 0:
                change += known.costs[node, donor[node]] - known.costs[node, ranks[node]]
                part[size], host.kept_ranks[node], ranks[node] = node, ranks[node], donor[node]
                size += 1
            node = _break_loop(known, host, donor, part[checked])
            checked += node < 0
        if checked < size or change >= 0 or not _reorder(known, precedence, host):
            for node in part[:size]:
                ranks[node] = host.kept_ranks[node]
