"""A quick search for the best parents of one node at a time."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bnstudio.model.limits import MAX_PARENTS
from bnstudio.model.monitor import Monitor
from bnstudio.scoring.counting import BATCH_CELLS
from bnstudio.scoring.layout import workspace
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.refine import beam
from bnstudio.search.refine.budget import PAIR_FAMILIES, at_size
from bnstudio.search.refine.choices import Mask, Parents

MANY_VARIABLES = 64
ROWS_PER_STEP = 400_000_000  # Families times rows between two looks at the stop flag.


class Family(NamedTuple):
    dl: float
    parents: Parents


class ParentSearch:
    """For one thread. What it counts stays in the scorer's cache, so asking again is cheap."""

    def __init__(self, scorer: Scorer, monitor: Monitor | None = None) -> None:
        self.scorer, self.monitor = scorer, monitor or Monitor()
        limit = scorer.settings.max_parents
        self.limit = MAX_PARENTS if limit is None else min(limit, MAX_PARENTS)
        self._records, self._entropy = scorer.layout(self.monitor.check)
        self._prices = (float(scorer.parent_bits), float(scorer.parameter_bits))
        self._notes = beam.new_notes(len(scorer.names))
        self._cells = BATCH_CELLS

    def best(
        self, name: str, required: Parents, allowed: Mask, starts: Sequence[Parents], hurry: bool
    ) -> Family:
        """The best set found of the required parents and any allowed ones. No start does better.

        `hurry` is for a caller that asks many times over: among many variables, it passes over most.
        """
        screen = hurry and allowed.sum() > MANY_VARIABLES
        return self._family(self._run(name, required, allowed, starts, beam.BEAM, screen=bool(screen)))

    def ranked(
        self, name: str, required: Parents, allowed: Mask, current: Parents, count: int
    ) -> list[Family]:
        """The best sets found, best first. Where that is affordable, every pair of parents is tried too."""
        pairs = math.comb(int(allowed.sum()), 2) <= at_size(PAIR_FAMILIES, self.scorer)
        self._run(name, required, allowed, [current], min(beam.MOST_KEPT, max(beam.BEAM, count)), pairs=pairs)
        met = self._notes.status[beam.COUNT]
        dl, sizes = self._notes.dl[:met], self._notes.size[:met]
        # Ties go to fewer parents, then to earlier names, and not to rounding.
        order = np.lexsort((*self._notes.sets[:met, : sizes.max()].T[::-1], sizes, dl.round(6)))
        legal = order[(sizes[order] <= max(self.limit, len(required))) & np.isfinite(dl[order])]
        return [self._family(place) for place in legal[:count]]

    def _family(self, place: int) -> Family:
        notes = self._notes
        return Family(float(notes.dl[place]), tuple(notes.sets[place, : notes.size[place]].tolist()))

    def _run(
        self,
        name: str,
        required: Parents,
        allowed: Mask,
        starts: Sequence[Parents],
        keep: int,
        *,
        pairs: bool = False,
        screen: bool = False,
    ) -> int:
        """A search that pauses begins again with more steps, and finds its earlier work in the cache."""
        must = np.zeros(len(allowed), dtype=np.bool_)
        must[list(required)] = True
        node = beam.Node(
            self.scorer.index[name], self._entropy, *self._prices, self.limit, keep, screen, must, allowed
        )
        rows = np.full((1 + len(starts), max(map(len, starts))), -1, dtype=np.int64)
        for row, start in zip(rows[1:], starts, strict=True):
            row[: len(start)] = start
        status, steps, best = self._notes.status, 0, -1
        while best < 0:
            self.monitor.check()
            steps += max(len(allowed), ROWS_PER_STEP // self._records.length)
            status[beam.STEPS_LEFT], status[beam.CELLS_NEEDED] = steps, 0
            with workspace(len(allowed), 4 * self._cells) as space:
                best = beam.search_parents(self._records, space, node, self._notes, rows, pairs)
            self._cells = max(self._cells, int(status[beam.CELLS_NEEDED]))
        return best
