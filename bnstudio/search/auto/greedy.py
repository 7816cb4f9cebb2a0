"""The first network: add the legal arc that saves most, until none pays. This is Buntine's algorithm B."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from bnstudio.scoring.compiled import Ints
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.auto.exploration import Explorer
from bnstudio.search.auto.space import NEVER, WIDEST, SearchSpace, extend
from bnstudio.search.auto.thread_pool import ThreadPool
from bnstudio.search.constraints import Matrix

BRIEF = 100_000  # Nanoseconds for one node. Less is not worth another thread, nor a report.


class GrowingNetwork:
    """A legal network that gains one arc at a time. `parents` leaves out the required ones."""

    def __init__(self, space: SearchSpace, precedes: Matrix) -> None:
        self._space = space
        self._counts = [0] * len(precedes)
        self.parents = np.full((len(precedes), WIDEST), -1, dtype=np.int16)
        self.reach = precedes | np.eye(len(precedes), dtype=np.bool_)

    def add(self, parent: int, child: int) -> bool:
        """Adds the arc if that is legal."""
        space, reach = self._space, self.reach
        if (
            self._counts[child] >= space.room[child]
            or not space.optional[child, parent]
            or reach[child, parent]
        ):
            return False
        self.parents[child, self._counts[child]] = parent
        self._counts[child] += 1
        if not reach[parent, child]:
            reach[reach[:, parent] > reach[:, child]] |= reach[child]
        return True

    def add_if_affordable(self, parent: int, child: int, scorer: Scorer) -> None:
        """For an arc that has not been priced: the family must not cost more than it could ever save."""
        required = [int(member) for member in self._space.required[child] if member >= 0]
        learned = [*self.parents[child, : self._counts[child]], parent]
        growth = math.prod(scorer.sizes[learned].tolist())
        cells = growth * math.prod(scorer.sizes[[child, *required]].tolist())
        if growth < scorer.most_growth(child, required) and cells <= self._space.most_cells:
            self.add(parent, child)

    def order(self) -> Ints:
        """An order of the nodes that agrees with the arcs and the knowledge."""
        return np.argsort(self.reach.sum(axis=0), kind="stable")


def grow(
    network: GrowingNetwork,
    space: SearchSpace,
    explorers: Sequence[Explorer],
    threads: ThreadPool,
    family_work: float,
    on_step: Callable[[float], None],
) -> Ints:
    """Grows a network that has no arcs yet. Returns what each parent alone saves, indexed [child, parent]."""
    count = len(space.room)
    savings, best = np.zeros((count, count), dtype=np.int64), np.zeros(count, dtype=np.int64)
    brief = count * family_work < BRIEF

    def price(thread: int, child: int) -> None:
        query, costs, row = explorers[thread].query, explorers[thread].costs, savings[child]
        cost, found, _ = extend(query, space, child, network.parents[child], NEVER, costs)
        row.fill(0)
        row[query.extras[:found]] = cost - costs[:found]
        best[child] = row[row.argmax()]

    def price_singles(thread: int, child: int) -> None:
        price(thread, child)
        if thread == 0 and not brief:
            on_step(child / count / 2)

    threads.each(price_singles, count, alone=brief)
    singles, added = savings.copy(), 0
    # Of equal arcs, the one from the earliest name to the latest comes first.
    while best[child := count - 1 - int(best[::-1].argmax())] > 0:
        row = savings[child]
        if network.add(int(row.argmax()), child):
            price(0, child)
            threads.check()
            added += 1
            if not brief:
                on_step(1 - np.count_nonzero(best) / (count + added) / 2)
        else:
            row[row.argmax()] = row[network.reach[child]] = 0
            best[child] = row[row.argmax()]
    return singles
