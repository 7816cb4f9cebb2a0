"""A quick search for the best parents of one node at a time. `beam` has the method."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bnstudio.model.monitor import Monitor
from bnstudio.model.scores import TOLERANCE
from bnstudio.scoring.scorer import Ints, Parents, Scorer
from bnstudio.search.constraints import Constraints, Mask, parent_limit
from bnstudio.search.refine import beam
from bnstudio.search.refine.budget import PAIR_FAMILIES, at_size

MANY_VARIABLES = 64  # With more, a search in a hurry risks a miss to save most of its time.
FITTED_SHARE = 0.25  # Of the families asked about, where a code may pass over the others.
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
        target = self._target(child, constraints, beam.BEAM, TOLERANCE)
        allowed = target.allowed & among
        screen = hurry and bool(allowed.sum() > MANY_VARIABLES)
        place = self._run(target._replace(allowed=allowed, screen=screen), starts, pairs=False)
        return self._priced(child, np.array([place]))[0]

    def ranked(
        self, child: int, constraints: Constraints, current: Parents, count: int, within: float = beam.SLACK
    ) -> list[Family]:
        """The best legal sets found, best first. Where that is affordable, every pair is tried too.

        Those that are not `within` so many bits of the best may be missed.
        """
        target = self._target(child, constraints, min(beam.MOST_KEPT, max(beam.BEAM, count)), within)
        pairs = math.comb(int(target.allowed.sum()), 2) <= at_size(PAIR_FAMILIES, self.scorer)
        self._run(target, [current], pairs)
        met = self._visited.state["sets"]
        dl, sizes = self._visited.dl[:met], self._visited.size[:met]
        # Ties go to fewer parents, then to earlier names, and not to rounding.
        order = np.lexsort((*self._visited.sets[:met, : sizes.max()].T[::-1], sizes, dl.round(6)))
        legal = order[(sizes[order] <= max(self.limit, target.required.sum())) & np.isfinite(dl[order])]
        return sorted(self._priced(child, legal[:count]), key=lambda family: np.round(family.dl, 6))

    def _target(self, child: int, constraints: Constraints, keep: int, within: float) -> beam.Target:
        # A variable with one state tells nothing, and would only pass for a near-equal alternative.
        allowed = constraints.allowed[:, child] & (self.scorer.sizes > 1)
        return beam.Target(
            int(child), self.limit, keep, float(within), False, constraints.required[:, child].copy(), allowed
        )

    def _priced(self, child: int, places: Ints) -> list[Family]:
        """Exactly. During the search, a code may have passed over a set that another has priced too high."""
        sizes = self._visited.size[places]
        sets = self._visited.sets[places, : sizes.max(initial=0)]
        dl = self.scorer.families(child, sets).tolist()
        return [
            Family(bits, tuple(row[:size].tolist())) for bits, row, size in zip(dl, sets, sizes, strict=True)
        ]

    def _run(self, target: beam.Target, starts: Sequence[Parents], pairs: bool) -> int:
        """A search that pauses begins again with more steps, and finds its earlier work in the cache."""
        rows = np.full((1 + len(starts), max(map(len, starts))), -1, dtype=np.int64)
        for row, start in zip(rows[1:], starts, strict=True):
            row[: len(start)] = start
        steps, best = 0, beam.NONE
        slowness = max(1.0, self.scorer.effort(target.child) * FITTED_SHARE)
        while best == beam.NONE:
            self.monitor.check()
            steps += max(len(target.allowed), int(ROWS_PER_STEP // self.scorer.distinct_rows // slowness))
            self._visited.state["steps_left"] = steps
            with self.scorer.borrowed_pricer() as pricer:
                best = beam.search_parents(pricer.query, target, self._visited, rows, pairs)
        return best
