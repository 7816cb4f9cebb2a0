"""ARC-ABSORPTION of Lam and Bacchus (1993): add an arc, then direct the arcs around it most cheaply."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.scores import TOLERANCE
from bnstudio.scoring.scorer import Floats, Scorer
from bnstudio.search.constraints import Constraints, Matrix, parent_limit
from bnstudio.search.lam_bacchus.interpretation import Interpretation

# Each node's parents, as the bits of a number.
Graph = Sequence[int]

MAX_COMBINATIONS = 1024  # All of them for up to 10 arcs at a node.


def members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def as_graph(edges: Matrix) -> tuple[int, ...]:
    columns = np.packbits(edges.T, axis=1, bitorder="little")
    return tuple(int.from_bytes(column.tobytes(), "little") for column in columns)


@cache
def _reversals(arcs: int, jointly: bool) -> Matrix:
    """One row for each set of arcs to reverse, fewest first. At a hub only the smaller sets are tried."""
    sets: list[tuple[int, ...]] = []
    for size in range(1, arcs + 1 if jointly else 2):
        if sets and len(sets) + math.comb(arcs, size) > MAX_COMBINATIONS:
            break
        sets += combinations(range(arcs), size)
    rows = np.zeros((len(sets), arcs), dtype=np.bool_)
    for row, chosen in zip(rows, sets, strict=True):
        row[list(chosen)] = True
    return rows


class Absorber:
    """Knows which arcs a network may take, and how it takes them."""

    def __init__(
        self,
        scorer: Scorer,
        constraints: Constraints,
        max_parents: int | None,
        reading: Interpretation,
        check: Callable[[], None],
    ) -> None:
        self._scorer, self._interpretation, self._check = scorer, reading, check
        self._earlier = as_graph(constraints.precedes)
        self._reversible = as_graph(constraints.allowed & constraints.allowed.T)
        self._limits = np.maximum(parent_limit(max_parents), constraints.required.sum(axis=0)).tolist()
        # Under a total order no allowed arc can close a loop, and none can be reversed.
        self._ordered = constraints.precedes.sum() == math.comb(len(scorer.names), 2)
        self.dl = lru_cache(1 << 17)(self._dl)

    def _dl(self, child: int, parents: int) -> float:
        self._check()
        if parents.bit_count() > self._limits[child]:
            return math.inf
        return self._scorer.family(child, list(members(parents)))

    def can_add(self, graph: Graph, source: int, target: int) -> bool:
        """For an arc that the knowledge allows."""
        if graph[target] >> source & 1 or graph[target].bit_count() >= self._limits[target]:
            return False
        return self._ordered or not self._leads_to(graph, target, source)

    def _leads_to(self, graph: Graph, source: int, target: int) -> bool:
        """Whether a path of arcs and "before" pairs runs from one to the other."""
        seen = frontier = graph[target] | self._earlier[target]
        while frontier and not seen >> source & 1:
            reached = 0
            for node in members(frontier):
                reached |= graph[node] | self._earlier[node]
            frontier = reached & ~seen
            seen |= reached
        return bool(seen >> source & 1)

    def absorb(self, graph: Graph, source: int, target: int) -> list[int]:
        """The network with the arc added. No link is removed, whatever it costs."""
        new = list(graph)
        new[target] |= 1 << source
        if self._ordered or math.isinf(self.dl(target, new[target])):
            return new
        fixed = {} if self._interpretation.reverse_new_arc else {target: 1 << source, source: 1 << target}
        unsettled = [source, target] if self._interpretation.both_ends else [target]
        # Every reversal shortens the description, so the recursion ends.
        while unsettled:
            node = unsettled.pop()
            affected = self._direct(new, node, self._reversible[node] & ~fixed.get(node, 0))
            unsettled += reversed(affected)
            if affected and not self._interpretation.jointly:
                unsettled.append(node)
        return new

    def _direct(self, graph: list[int], node: int, reversible: int) -> list[int]:
        """Gives the arcs at a node their best legal directions. Returns the far ends of those reversed."""
        own, parents = 1 << node, graph[node]
        children = sum(1 << child for child, family in enumerate(graph) if family & own)
        free = list(members((parents | children) & reversible))
        effects = {other: self.dl(other, graph[other] ^ own) - self.dl(other, graph[other]) for other in free}
        free = [other for other in free if math.isfinite(effects[other])]
        if not free:
            return []
        reversals = _reversals(len(free), self._interpretation.jointly)
        changes = (reversals * [effects[other] for other in free]).sum(axis=1) - self.dl(node, parents)
        candidates = np.array([*free, *(other for other in members(parents) if other not in free)])
        present = np.tile([bool(parents >> int(other) & 1) for other in candidates], (len(reversals), 1))
        present[:, : len(free)] ^= reversals
        changes += self._families(node, candidates, present, -changes)
        better = np.flatnonzero(changes < -TOLERANCE)
        for row in better[np.argsort(changes[better].round(6), kind="stable")]:
            others, trial = [free[place] for place in np.flatnonzero(reversals[row])], graph.copy()
            for other in others:
                trial[other] ^= own
                trial[node] ^= 1 << other
            if not self._leads_to(trial, node, node):
                graph[:] = trial
                return others
        return []

    def _families(
        self, node: int, candidates: NDArray[np.int64], present: Matrix, ceilings: Floats
    ) -> Floats:
        """The dl with each row's parents; infinite if too many, or if it cannot get below the ceiling."""
        scorer = self._scorer
        sets, dl = np.where(present, candidates, -1), np.full(len(present), np.inf)
        rows = np.flatnonzero(
            (scorer.floors(node, sets) < ceilings) & (present.sum(axis=1) <= self._limits[node])
        )
        dl[rows] = scorer.families_in_batches(node, sets[rows], lambda families: self._check())
        return dl
