"""Best-first search over pairs of a network and an arc that it could take next (Lam and Bacchus, 1993)."""

import heapq
import math
from contextlib import suppress
from itertools import count

import numpy as np

from bnstudio.model.errors import Stopped
from bnstudio.model.run import Outcome
from bnstudio.model.scores import TOLERANCE
from bnstudio.model.settings import Settings
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints
from bnstudio.search.lam_bacchus.absorption import Absorber, Graph, as_graph, members
from bnstudio.search.lam_bacchus.interpretation import Interpretation
from bnstudio.search.tracker import Tracker

REPORT_SECONDS = 0.05
OUR_READING = Interpretation()

Frozen = tuple[int, ...]
Changes = tuple[tuple[int, int], ...]  # Nodes with their new parents.
# The heuristic value, a serial number so that of equals the older goes first, the arc's place in PAIRS, and
# the network with its dl. The network is kept as changes to an earlier one, since most are never expanded.
# These are plain tuples because the cycle collector, which holds up the window, learns to skip those.
Element = tuple[float, int, int, Frozen, Changes, float]


def run(
    scorer: Scorer,
    constraints: Constraints,
    settings: Settings,
    tracker: Tracker,
    reading: Interpretation = OUR_READING,
) -> Outcome:
    """The best network met. As in the paper it starts from the required arcs."""
    search = _BestFirst(scorer, constraints, settings, tracker, reading)
    with suppress(Stopped):
        search.run(len(scorer.names) ** 2 if settings.expansions is None else settings.expansions)
    search.release()
    return tracker.outcome(max_parents=settings.max_parents)


class _BestFirst:
    def __init__(
        self,
        scorer: Scorer,
        constraints: Constraints,
        settings: Settings,
        tracker: Tracker,
        reading: Interpretation,
    ) -> None:
        self._scorer, self._constraints, self._tracker, self._interpretation = (
            scorer,
            constraints,
            tracker,
            reading,
        )
        self._absorber = Absorber(scorer, constraints, settings.max_parents, reading, self._check)
        self._open: list[Element] = []
        self._closed: set[tuple[Frozen, int]] = set()
        self._numbers = count()
        self._pair_dl, self._pairs = np.empty(0), np.empty((0, 2), dtype=np.int64)

    def run(self, budget: int) -> None:
        tracker = self._tracker
        tracker.progress(0, "Ranking the arcs")
        self._scorer.prepare(self._check)
        self._rank_pairs()
        graph = as_graph(self._constraints.required)
        best, expansions, next_report = self._total(graph), 0, 0.0
        # The paper opens the first network with every arc at once. Each of those elements is the successor
        # of the one before and no better, so opening them in turn comes to the same, apart from ties.
        self._open_next(0, graph, graph, (), best)
        while self._open and expansions < budget:
            self._check()
            _, _, place, base, changes, dl = heapq.heappop(self._open)
            old = _changed(base, changes)
            if self._interpretation.skip_closed and (old, place) in self._closed:
                continue
            self._closed.add((old, place))
            new, new_dl = self._expand(old, dl, place)
            if new_dl < best - TOLERANCE:
                best = new_dl
                self._offer(new)
            expansions += 1
            if tracker.seconds >= next_report:
                next_report = tracker.seconds + REPORT_SECONDS
                tracker.progress(expansions / budget, f"Trying arcs: {expansions:,} of {budget:,} expansions")
        # Only now is it known whether the required arcs alone are the answer.
        self._offer(graph)

    def release(self) -> None:
        """Frees the lists bit by bit. All at once, it would keep other threads waiting."""
        for elements in (self._open, self._closed):
            while elements:
                elements.pop()

    def _check(self) -> None:
        if self._tracker.should_stop():
            raise Stopped("Stopped before the search had finished.")

    def _rank_pairs(self) -> None:
        """PAIRS: each arc that may be added, by its target's dl with that one parent. Ties go by name."""
        addable = self._constraints.allowed & ~self._constraints.required
        dl = np.full(addable.shape, np.inf)
        for target, column in enumerate(addable.T):
            sets = np.argwhere(column)
            dl[column, target] = self._scorer.families_in_batches(target, sets, lambda _: self._check())
        dl = dl.round(6)
        if not self._interpretation.both_directions:
            dl[(dl > dl.T) | np.tril(dl == dl.T)] = np.inf
        usable = np.isfinite(dl)
        order = np.argsort(dl[usable], kind="stable")
        self._pair_dl, self._pairs = dl[usable][order], np.argwhere(usable)[order]

    def _expand(self, old: Frozen, old_dl: float, place: int) -> tuple[Graph, float]:
        dl = self._absorber.dl
        new = self._absorber.absorb(old, *self._pairs[place].tolist())
        changes = tuple((node, family) for node, family in enumerate(new) if family != old[node])
        new_dl = old_dl + sum(dl(node, family) - dl(node, old[node]) for node, family in changes)
        if math.isfinite(new_dl):
            self._open_next(place + 1, new, old, changes, new_dl)
        self._open_next(place + 1, old, old, (), old_dl)
        return new, new_dl

    def _open_next(self, first: int, graph: Graph, base: Frozen, changes: Changes, dl: float) -> None:
        """Puts a network, which is `base` with `changes`, on OPEN with the next arc that it could take."""
        for place in range(first, len(self._pairs)):
            if self._absorber.can_add(graph, *self._pairs[place].tolist()):
                heuristic = round(dl + float(self._pair_dl[place]), 6)
                heapq.heappush(self._open, (heuristic, next(self._numbers), place, base, changes, dl))
                return
            self._check()

    def _total(self, graph: Graph) -> float:
        return math.fsum(self._absorber.dl(*family) for family in enumerate(graph))

    def _offer(self, graph: Graph) -> None:
        self._tracker.offer(map(members, graph), self._total(graph))


def _changed(base: Frozen, changes: Changes) -> Frozen:
    graph = list(base)
    for node, parents in changes:
        graph[node] = parents
    return tuple(graph) if changes else base
