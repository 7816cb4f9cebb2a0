"""The best order for a few nodes, each taking the best parents that the nodes before it leave open.

A parent that is, or descends from, one of the nodes can be used only after that node. Sets of the nodes are
bits in an integer, and the search is A* over the sets placed so far (Yuan and Malone, 2013).
"""

import heapq
import math
from collections.abc import Callable, Sequence

from bnstudio.scoring.scorer import Parents

# Asked with the nodes that a node may follow: its best parents' cost, the nodes they need, and the set.
Pick = tuple[float, int, Parents]
Picker = Callable[[int], Pick]


def best_parents(pickers: Sequence[Picker], after: Sequence[int]) -> list[Parents]:
    """`after[k]` are the nodes that node k follows whatever its parents. Exact if the pickers are."""
    everyone = (1 << len(pickers)) - 1
    known: list[dict[int, Pick]] = [{} for _ in pickers]

    def pick(node: int, placed: int) -> Pick:
        """Gives up one node at a time, so that orders which differ only in idle nodes share one answer."""
        available = everyone & ~(1 << node)
        while True:
            if available not in known[node]:
                known[node][available] = pickers[node](available)
            found = known[node][available]
            if not (unplaced := found[1] & ~placed):
                return found
            available &= ~(unplaced & -unplaced)

    ideal = [pick(node, everyone)[0] for node in range(len(pickers))]
    lowest = {0: 0.0}
    # Costs are measured from each node's ideal, which makes them A*'s estimate as well.
    queue: list[tuple[float, int, int, tuple[tuple[int, Parents], ...]]] = [(0.0, 0, 0, ())]
    while True:
        excess, depth, placed, chosen = heapq.heappop(queue)
        if placed == everyone:
            return [parents for _, parents in sorted(chosen)]
        if excess > lowest[placed]:
            continue
        ready = [k for k in range(len(pickers)) if not placed >> k & 1 and not after[k] & ~placed]
        # Placing a node that can already have its ideal costs nothing, and only helps the others.
        content = [k for k in ready if not pick(k, everyone)[1] & ~placed]
        for node in content[:1] or ready:
            cost, _, parents = pick(node, placed)
            total, then = excess + (cost - ideal[node]), placed | 1 << node
            if total < lowest.get(then, math.inf):
                lowest[then] = total
                heapq.heappush(queue, (total, depth - 1, then, (*chosen, (node, parents))))
