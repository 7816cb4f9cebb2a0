"""A quick search for the best parents of one node at a time. `beam` has the method."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bnstudio.model.monitor import Monitor
from bnstudio.scoring.scorer import Parents, Scorer
from bnstudio.search.constraints import Constraints, Mask, parent_limit
from bnstudio.search.refine import beam
from bnstudio.search.refine.budget import PAIR_FAMILIES, at_size

MANY_VARIABLES = 64  # With more, a search in a hurry risks a miss to save most of its time.
ROWS_PER_STEP = 400_000_000  # Families times rows between two looks at the stop flag.


class Family(NamedTuple):
    dl: float
    parents: Parents


class ParentSearch:
    """For one thread. What it prices stays in the scorer's cache, so asking again is cheap."""

    def __init__(self, scorer: Scorer, monitor: Monitor | None = None) -> None:
        self.scorer, self.monitor = scorer, monitor or Monitor()
        self.limit = parent_limit(scorer.settings.max_parents)
        scorer.prepare(self.monitor.check)
        self._visited = beam.new_visited(scorer.cases.keys)

    def best(
        self, child: int, constraints: Constraints, among: Mask, starts: Sequence[Parents], hurry: bool
    ) -> Family:
        """The best legal set found, of the required parents and any `among` these. No start does better.

        `hurry` is for a caller that asks many times over: among many variables, it passes over most.
        """
        target = self._target(child, constraints, beam.BEAM)
        allowed = target.allowed & among
        screen = hurry and bool(allowed.sum() > MANY_VARIABLES)
        return self._family(self._run(target._replace(allowed=allowed, screen=screen), starts, pairs=False))

    def ranked(self, child: int, constraints: Constraints, current: Parents, count: int) -> list[Family]:
        """The best legal sets found, best first. Where that is affordable, every pair is tried too."""
        target = self._target(child, constraints, min(beam.MOST_KEPT, max(beam.BEAM, count)))
        pairs = math.comb(int(target.allowed.sum()), 2) <= at_size(PAIR_FAMILIES, self.scorer)
        self._run(target, [current], pairs)
        met = self._visited.state["sets"]
        dl, sizes = self._visited.dl[:met], self._visited.size[:met]
        # Ties go to fewer parents, then to earlier names, and not to rounding.
        order = np.lexsort((*self._visited.sets[:met, : sizes.max()].T[::-1], sizes, dl.round(6)))
        legal = order[(sizes[order] <= max(self.limit, target.required.sum())) & np.isfinite(dl[order])]
        return [self._family(place) for place in legal[:count]]

    def _target(self, child: int, constraints: Constraints, keep: int) -> beam.Target:
        # A variable with one state tells nothing, and would only pass for a near-equal alternative.
        allowed = constraints.allowed[:, child] & (self.scorer.sizes > 1)
        return beam.Target(
            int(child), self.limit, keep, False, constraints.required[:, child].copy(), allowed
        )

    def _family(self, place: int) -> Family:
        visited = self._visited
        return Family(float(visited.dl[place]), tuple(visited.sets[place, : visited.size[place]].tolist()))

    def _run(self, target: beam.Target, starts: Sequence[Parents], pairs: bool) -> int:
        """A search that pauses begins again with more steps, and finds its earlier work in the cache."""
        rows = np.full((1 + len(starts), max(map(len, starts))), -1, dtype=np.int64)
        for row, start in zip(rows[1:], starts, strict=True):
            row[: len(start)] = start
        steps, best = 0, beam.NONE
        while best == beam.NONE:
            self.monitor.check()
            steps += max(len(target.allowed), ROWS_PER_STEP // self.scorer.distinct_rows)
            self._visited.state["steps_left"] = steps
            with self.scorer.borrowed_pricer() as pricer:
                best = beam.search_parents(pricer.query, target, self._visited, rows, pairs)
        return best
