"""The integer programme, by branch and cut over the linear one, as in Bartlett and Cussens (2017)."""

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from bnstudio.scoring.compiled import Floats, Ints, kernel
from bnstudio.search.constraints import transitive_closure
from bnstudio.search.exact.cut_finder import CutFinder
from bnstudio.search.exact.relaxation import Flags, Relaxation
from bnstudio.search.exact.selection import Selection

GAP = 1e-5  # Bits. A bound this close to the best network proves it.
ATTEMPTS = 45  # At annealing a cut, in each round. More means fewer rounds, each of them longer.
# Cutting gives way to branching once so many rounds have not closed this share of the gap.
PATIENCE, ROOT_PATIENCE, HEADWAY = 6, 12, 0.1

# (earlier, node, whether the node's choice needs it)
Decision = tuple[int, int, bool]


class _Branch(NamedTuple):
    bound: float
    number: int
    decisions: tuple[Decision, ...]


class Programme:
    """`best` and `lower_bound` hold at every call of `check`, which may raise to stop."""

    def __init__(
        self, selection: Selection, start: Ints, check: Callable[[], None], on_better: Callable[[Ints], None]
    ) -> None:
        self._selection, self._check, self._on_better = selection, check, on_better
        self.best, self._best_cost = start, math.fsum(selection.costs[start])
        self._relaxation = Relaxation(selection, check)
        self._finder = CutFinder(selection, check)
        self._alive = np.ones(len(selection.costs), dtype=np.bool_)
        self._numbers = count()
        self._bound = math.fsum(selection.costs[selection.starts[:-1]])  # Of the branch being explored.
        self._waiting = [_Branch(self._bound, next(self._numbers), ())]

    @property
    def lower_bound(self) -> float:
        return min(self._best_cost, self._bound, self._waiting[0].bound if self._waiting else math.inf) - GAP

    @property
    def _enough(self) -> float:
        return self._best_cost - GAP

    def solve(self) -> Ints:
        while self._waiting and self._waiting[0].bound < self._enough:
            self._bound, _, decisions = heapq.heappop(self._waiting)
            if (arc := self._explore(decisions)) is not None:
                for needed in (True, False):
                    branch = _Branch(self._bound, next(self._numbers), (*decisions, (*arc, needed)))
                    heapq.heappush(self._waiting, branch)
        return self.best

    def _explore(self, decisions: tuple[Decision, ...]) -> tuple[int, int] | None:
        """Raises the branch's bound by cuts. Gives an arc to branch on, unless nothing better is left."""
        alive, shares = self._alive_under(decisions), np.zeros(len(self._alive))
        shares[self.best] = 1
        patience = PATIENCE if decisions else ROOT_PATIENCE
        gaps = []
        while (feasible := self._round(shares, alive)) is not None:
            self._relaxation.restrict(alive, feasible)
            shares, bound, regrets = self._relaxation.solve(self._enough)
            self._bound = max(self._bound, bound)
            known = self._best_cost
            self._round(shares, alive)
            if self._bound >= self._enough:
                return None
            if self._best_cost < known:
                continue
            gaps.append(self._best_cost - self._bound)
            stalled = len(gaps) > patience and gaps[-1] > (1 - HEADWAY) * gaps[-1 - patience]
            if not stalled:
                cuts = self._finder.find(shares, ATTEMPTS)
                cuts = cuts if len(cuts) else self._finder.find(shares, 4 * ATTEMPTS)
            alive = alive & (bound + regrets < self._enough)
            if not decisions:
                self._alive = alive
            if stalled or not len(cuts):
                return self._arc_to_branch_on(shares, alive)
            self._relaxation.add_cuts(cuts)
        return None

    def _alive_under(self, decisions: tuple[Decision, ...]) -> Flags:
        selection, alive = self._selection, self._alive.copy()
        before = np.zeros((len(selection), len(selection)), dtype=np.bool_)
        for earlier, node, needed in decisions:
            rows = slice(*selection.starts[node : node + 2])
            alive[rows] &= selection.needs[rows, earlier] == needed
            before[earlier, node] = needed
        # Only arcs that some live choice has and another lacks are branched on, so these form no loop.
        before = transitive_closure(before)
        for node in np.flatnonzero(before.any(axis=1)).tolist():
            rows = slice(*selection.starts[node : node + 2])
            alive[rows] &= ~selection.needs[rows][:, before[node]].any(axis=1)
        return alive

    def _round(self, shares: Floats, alive: Flags) -> Ints | None:
        """A loop-free selection of live choices that follows the shares, or None if there is none at all."""
        selection = self._selection
        missing = np.where(alive, np.diff(selection.needed.starts), len(selection))
        best, chosen = np.full((2, len(selection)), len(alive))
        _build_order(
            selection.owners, missing, shares, *selection.needed_by, np.zeros(len(best)), best, chosen
        )
        if (chosen == len(alive)).any():
            return None
        if (cost := math.fsum(selection.costs[chosen])) < self._best_cost - GAP / 2:
            self.best, self._best_cost = chosen, cost
            self._on_better(chosen)
        return chosen

    def _arc_to_branch_on(self, shares: Floats, alive: Flags) -> tuple[int, int] | None:
        """The arc that the solution is least sure of, weighted by the bits that hang on it."""
        selection = self._selection
        firsts, needs = selection.starts[:-1], selection.needs
        live = alive[:, None]
        undecided = np.logical_or.reduceat(needs & live, firsts) & np.logical_or.reduceat(
            ~needs & live, firsts
        )
        if not undecided.any():
            self._round(shares, alive)
            return None
        used = np.flatnonzero(shares)
        weight, bits = np.zeros(undecided.shape), np.zeros(undecided.shape)
        costs = selection.costs[used] - selection.costs[firsts[selection.owners[used]]]
        np.add.at(weight, selection.owners[used], needs[used] * shares[used, None])
        np.add.at(bits, selection.owners[used], needs[used] * (shares[used] * costs)[:, None])
        average = np.bincount(selection.owners[used], shares[used] * costs, len(selection))
        merit = weight * (1 - weight) + np.abs(bits - weight * average[:, None])
        node, earlier = np.unravel_index(np.where(undecided, merit, -1).argmax(), merit.shape)
        return int(earlier), int(node)


@kernel
def _build_order(
    owners: Ints,
    missing: Ints,
    shares: Floats,
    starts: Ints,
    needing: Ints,
    ready: Floats,
    best: Ints,
    chosen: Ints,
) -> None:
    """Next comes the node with the largest share on choices whose needs are met; it takes the best of those.

    `missing` counts each choice's unmet needs. Placing a node never takes a choice from another, so this is
    left with an unplaced node (choice `len(owners)`) only if there is no loop-free selection.
    """
    nodes, none = len(chosen), len(owners)
    for choice in range(none):
        if missing[choice] == 0:
            best[owners[choice]] = min(best[owners[choice]], choice)
            ready[owners[choice]] += shares[choice]
    for _ in range(nodes):
        node = -1
        for other in range(nodes):
            if chosen[other] == none and best[other] != none and (node < 0 or ready[other] > ready[node]):
                node = other
        if node < 0:
            break
        chosen[node] = best[node]
        for place in range(starts[node], starts[node + 1]):
            choice = needing[place]
            missing[choice] -= 1
            if missing[choice] == 0:
                best[owners[choice]] = min(best[owners[choice]], choice)
                ready[owners[choice]] += shares[choice]
