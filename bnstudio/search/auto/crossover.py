"""Takes into one network each part of another that improves it.

Two good networks tend to differ in several separate places, and each is right in some of them.
"""

from numba import int64

from bnstudio.scoring.compiled import inlined, kernel
from bnstudio.scoring.counting import Ints
from bnstudio.search.auto.orders import WORK, Fences, Walker
from bnstudio.search.auto.pool import Pool
from bnstudio.search.auto.problem import NEVER

LARGEST_PART = 64


@inlined
def _break_loop(pool: Pool, host: Walker, donor: Ints, node: int) -> int:
    """If a loop runs through the node, the cheapest node on it whose donor parents break it; else -1."""
    ranks, queue, child_of, count, done, last = host.ranks, host.awake, host.is_awake, 1, 0, -1
    queue[0] = node
    while done < count and last < 0:
        child = queue[done]
        done += 1
        for parent in pool.members[child, pool.slots[child, ranks[child]]]:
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
        for member in pool.members[last, pool.slots[last, donor[last]]]:
            keeps_arc |= member == parent
        change = pool.costs[last, donor[last]] - pool.costs[last, ranks[last]]
        if not keeps_arc and change < lowest:
            cheapest, lowest = last, change
        parent, last = last, child_of[last] - 1
    for place in range(count):
        child_of[queue[place]] = 0
    host.state[WORK] += 15 * count
    return cheapest


@inlined
def _reorder(pool: Pool, fences: Fences, host: Walker) -> bool:
    """Sorts the order to suit the ranks and the fences, if they allow that."""
    nodes, stack, cursor, sorted_order, placed = (
        len(host.order),
        host.awake,
        host.is_awake,
        host.kept_order,
        0,
    )
    width, depth = pool.members.shape[2], 0
    for root in host.order:
        if not cursor[root] and not depth:
            stack[0], cursor[root], depth = root, 1, 1
            while depth:
                node = stack[depth - 1]
                at, earlier = cursor[node] - 1, -1
                cursor[node] += 1
                if at < width:
                    earlier = pool.members[node, pool.slots[node, host.ranks[node]], at]
                elif at < width + nodes and fences[node, node]:
                    earlier = at - width if fences[node, at - width] < 0 else -1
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
def absorb(pool: Pool, fences: Fences, host: Walker, donor: Ints) -> None:
    """Changes the host's order and ranks, given the donor's ranks. The host must then be settled.

    A part starts from a node that is better off in the donor, and grows until it leaves no loop.
    """
    ranks, part = host.ranks, host.movers
    for first in range(len(ranks)):
        if host.halt[0] or pool.costs[first, donor[first]] >= pool.costs[first, ranks[first]]:
            continue
        size, checked, change, node = 0, 0, 0, int64(first)
        while (node >= 0 or checked < size) and size < LARGEST_PART:
            if node >= 0:
                change += pool.costs[node, donor[node]] - pool.costs[node, ranks[node]]
                part[size], host.kept_ranks[node], ranks[node] = node, ranks[node], donor[node]
                size += 1
            node = _break_loop(pool, host, donor, part[checked])
            checked += node < 0
        if checked < size or change >= 0 or not _reorder(pool, fences, host):
            for node in part[:size]:
                ranks[node] = host.kept_ranks[node]
