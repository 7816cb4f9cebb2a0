"""How much work a proof would be, known before any of it is done."""

import math
from collections import Counter
from functools import cached_property

import numpy as np

from bnstudio.model.errors import LimitError
from bnstudio.model.limits import MAX_PARENTS, MAX_TABLE_CELLS
from bnstudio.model.settings import Settings
from bnstudio.scoring.compiled import Floats, Ints
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints, parent_limit
from bnstudio.search.exact.selection import strong_components

DEFAULT_PARENTS = 4  # Each more covers larger families, and multiplies the time by about the variables.
MAX_COMPONENT = 200  # Variables whose order the knowledge leaves open among one another.
MAX_FAMILIES = 30_000_000
MAX_ROWS_COUNTED = 600_000_000_000  # Families times distinct rows.
MAX_CHOICES = 500_000  # Sets of parents left after pruning.
UNLIMITED_FAMILIES = 500_000  # Up to here, a proof with no limit on parents is the default.

# Up to these, `auto` proves its answer. Higher would give more proofs, and a later answer.
SMALL_NODES = 14
SMALL_FAMILIES = 8_000
SMALL_ROWS_COUNTED = 60_000_000
TINY_FAMILIES = 500  # No more than any search would score, however many rows there are.

STEPS_PER_DOUBLING = 8  # Sizes are rounded down to these steps. More gives a closer count, more slowly.
OR_SEARCH = "or use the “auto” method, which searches without a proof."


class Workload:
    """Upper bounds on the families to score: those that do not cost more than they can save."""

    def __init__(self, scorer: Scorer, constraints: Constraints) -> None:
        self._scorer, self._constraints = scorer, constraints

    @cached_property
    def _counts(self) -> Floats:
        """Indexed [child, limit on parents]."""
        return np.array([self._by_size(child) for child in range(len(self._scorer.names))]).cumsum(axis=1)

    def _by_size(self, child: int) -> Floats:
        scorer, required = self._scorer, self._constraints.required[:, child]
        sizes = scorer.sizes[self._constraints.allowed[:, child] & ~required & (scorer.sizes > 1)]
        if not len(sizes):
            return np.eye(1, MAX_PARENTS + 1)[0]
        parents = self._constraints.required_of(child)
        cells = math.prod(scorer.sizes[[child, *parents]].tolist())
        growth = min(MAX_TABLE_CELLS / cells, scorer.most_growth(child, parents))
        steps = (STEPS_PER_DOUBLING * np.log2(sizes)).astype(np.int64)
        added = _count_sets(steps, int(STEPS_PER_DOUBLING * math.log2(max(1, growth))))
        # The required parents alone are a choice under any limit.
        counts = np.concatenate(([1], np.zeros(required.sum()), added[1:], np.zeros(MAX_PARENTS)))
        return counts[: MAX_PARENTS + 1]

    def by_child(self, limit: int | None) -> Floats:
        return self._counts[:, parent_limit(limit)]

    def families(self, limit: int | None) -> float:
        return float(self.by_child(limit).sum())

    def efforts(self, limit: int | None) -> Floats:
        """For each node, how many tables could be counted in the time that its families take."""
        return self.by_child(limit) * self._effort_of_one

    @cached_property
    def _effort_of_one(self) -> Floats:
        return np.array([self._scorer.effort(child) for child in range(len(self._scorer.names))])

    @property
    def _most_families(self) -> int:
        return min(MAX_FAMILIES, MAX_ROWS_COUNTED // self._scorer.distinct_rows)

    def fits(self, limit: int | None) -> bool:
        return bool(self.efforts(limit).sum() <= self._most_families)

    def default_limit(self, parents_in_use: int = 0) -> int | None:
        """No limit if that is cheap; else 4, raised as far as fits to cover the network in hand."""
        if self.efforts(None).sum() <= UNLIMITED_FAMILIES and self.fits(None):
            return None
        return max([DEFAULT_PARENTS, *filter(self.fits, range(parents_in_use + 1))])

    def check_variables(self) -> None:
        constraints = self._constraints
        if len(constraints.allowed) > MAX_COMPONENT:
            largest = len(strong_components(constraints.allowed | constraints.precedes)[-1])
            if largest > MAX_COMPONENT:
                raise LimitError(
                    f"This is too large to prove: {largest:,} variables could come in any order, and the "
                    f"limit is {MAX_COMPONENT}. Put them in tiers or leave some out, {OR_SEARCH}"
                )

    def check_families(self, limit: int | None) -> None:
        if limit is None or self.fits(limit):
            return
        lower = max(filter(self.fits, range(min(limit, MAX_PARENTS))), default=0)
        most = self._most_families * self.families(limit) / self.efforts(limit).sum()
        fitted = " Each needs a fit of its own, and no bound rules it out." * bool(
            self._effort_of_one.max() > 1
        )
        advice = f"Limit the number of parents to {lower}, add" if lower else "Add"
        raise LimitError(
            f"This is too large to prove: with up to {limit} parents there are about "
            f"{self.families(limit):,.0f} sets of parents to try, and the limit for this many rows is "
            f"{most:,.0f}.{fitted} {advice} tiers or leave out variables, {OR_SEARCH}"
        )


def check_choices(kept: int) -> None:
    """The one limit that cannot be checked beforehand. It takes a score that hardly charges for parents."""
    if kept > MAX_CHOICES:
        raise LimitError(
            f"This is too large to prove: more than {MAX_CHOICES:,} sets of parents are worth considering. "
            f"Lower the limit on parents or raise the bits per parameter, {OR_SEARCH}"
        )


def is_small(scorer: Scorer, constraints: Constraints, settings: Settings) -> bool:
    """Whether `solve_small` takes no more than a few tens of milliseconds, or than any search would."""
    if len(scorer.names) > SMALL_NODES:
        return False
    families = float(Workload(scorer, constraints).efforts(settings.max_parents).sum())
    return families <= max(TINY_FAMILIES, min(SMALL_FAMILIES, SMALL_ROWS_COUNTED / scorer.rows))


def _count_sets(steps: Ints, budget: int) -> Floats:
    """How many subsets of each size have `steps` that add up to no more than the budget."""
    ways = np.zeros((budget // STEPS_PER_DOUBLING + 1, budget + 1))
    ways[0, 0] = 1
    for step, equals in Counter(steps.tolist()).items():
        without = ways.copy()
        for taken in range(1, min(equals, budget // step) + 1):
            ways[taken:, taken * step :] += (
                float(math.comb(equals, taken)) * without[:-taken, : -taken * step]
            )
    return ways.sum(axis=1)
