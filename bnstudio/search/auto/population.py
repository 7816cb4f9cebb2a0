"""Several walkers that share the candidate sets, and the best network that can be put together from theirs.

Restarts and recombination make this a memetic search, as in Lee and van Beek (2017).

Within a round the candidates stay and each walker has its own random numbers, so it does not matter
which thread moves which.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from bnstudio.model.settings import Settings
from bnstudio.scoring.compiled import Ints
from bnstudio.search.auto.candidates import ABSENT, AS_CHILD, new_candidates, thin_out
from bnstudio.search.auto.crossover import absorb
from bnstudio.search.auto.effort import effort_for
from bnstudio.search.auto.exploration import Agenda, Explorer, explore
from bnstudio.search.auto.greedy import GrowingNetwork
from bnstudio.search.auto.orders import walk
from bnstudio.search.auto.space import NEVER, WIDEST, SearchSpace, Shorts
from bnstudio.search.auto.thread_pool import ThreadPool
from bnstudio.search.auto.walker import Walker, new_walker, precedence_of, settle
from bnstudio.search.constraints import Matrix

PATIENCE = 3  # Rounds without gain before a walker starts afresh. More digs deeper, and fewer ranges wider.


class Population:
    def __init__(
        self,
        space: SearchSpace,
        explorers: Sequence[Explorer],
        threads: ThreadPool,
        precedes: Matrix,
        starts: Sequence[GrowingNetwork],
        settings: Settings,
        on_work: Callable[[int], None],
    ) -> None:
        """Some walkers begin at the `starts`, and the others at random orders."""
        self._space, self._explorers, self._threads = space, explorers, threads
        self._precedes, self._precedence = precedes, precedence_of(precedes)
        self._effort, self._on_work = effort_for(settings), on_work
        self._random = np.random.PCG64(settings.seed)  # Its raw numbers are alike in every numpy.
        self._nodes = np.arange(len(precedes))
        self._known = new_candidates(len(precedes))
        orders = [start.order() for start in starts]
        self._best = self._new_walker(orders[0])
        orders += [self._random_order() for _ in range(self._effort.walkers - len(orders))]
        self._walkers = [self._new_walker(order) for order in orders]
        self._lows = [(NEVER, 0)] * len(orders)  # Each walker's lowest cost, and the rounds since.
        self._best.places[self._best.order] = self._nodes
        self._explored = np.full((len(precedes), WIDEST), -1, dtype=np.int16)
        self._explore(self._explored)
        self._work_per_quota = max(self._explore(start.parents) for start in starts) + 1
        settle(self._known, self._best)

    @property
    def cost(self) -> int:
        return int(self._best.state["cost"])

    @property
    def parents(self) -> Shorts:
        """Of the best network, without the required ones."""
        return self._known.members[self._nodes, self._known.slots[self._nodes, self._best.ranks]]

    def walk(self, vigour: float) -> None:
        """Moves every walker, and takes over whatever they found."""
        known, effort = self._known, self._effort
        sites = np.flatnonzero(
            ((known.first_use[:, :, AS_CHILD] < ABSENT) & (self._precedence == 0)).any(axis=1)
        )
        kicks = int(vigour * effort.kicks * len(sites))
        walkers = self._walkers if len(sites) else []
        self._threads.each(lambda _, k: walk(known, self._precedence, walkers[k], sites, kicks), len(walkers))
        for number, walker in enumerate(walkers):
            self._absorb(walker)
            low, idle = self._lows[number]
            self._lows[number] = (walker.state["cost"], 0) if walker.state["cost"] < low else (low, idle + 1)
            if self._lows[number][1] >= PATIENCE:
                walker.order[:], self._lows[number] = self._random_order(), (NEVER, 0)
        self._descend()

    def explore(self, allowance: float) -> None:
        """Finds candidates around what is new in the best network, and around what the walkers used.

        As many sets are explored as the allowance of work is likely to cover.
        """
        self._make_room()
        quota = min(self._effort.quota, max(1, int(allowance / self._work_per_quota)))
        self._work_per_quota = self._explore(self._news(), quota, self._effort.stepping_stones) // quota + 1
        self._descend()

    def polish(self, only_news: bool) -> None:
        """Tries every parent that could be added to the best network, dropped from it or swapped."""
        parents, news = self.parents, self._news()
        self._make_room()
        self._explore(news if only_news else parents, 0, self._effort.stepping_stones)
        self._descend()

    def consider(self, sets: Mapping[int, Sequence[int]]) -> None:
        """Prices these parents for these nodes, and their neighbours."""
        given = np.full_like(self._explored, -1)
        given[:, 0] = ABSENT
        for node, parents in sets.items():
            given[node, : len(parents)] = parents
        self._explore(given)
        settle(self._known, self._best)

    def _news(self) -> Shorts:
        """The best network's sets, but ABSENT where nothing has changed since this was last asked."""
        news, before, self._explored = self.parents, self._explored, self.parents
        news[(news == before).all(axis=1), 0] = ABSENT
        return news

    def _make_room(self) -> None:
        self._known.priorities[self._nodes, self._known.slots[self._nodes, self._best.ranks]] = -1
        thin_out(self._known, self._threads.check)

    def _explore(self, given: Shorts, quota: int = 0, stepping_stones: int = 0) -> int:
        """Returns the work done."""
        effort, (next_node, work) = self._effort, np.zeros((2, 1), dtype=np.int64)
        agenda = Agenda(
            given, self._best.places, quota, effort.spare, effort.breadth, stepping_stones, next_node, work
        )

        def share(thread: int, _: int) -> None:
            explore(self._explorers[thread], self._space, self._known, agenda)

        total = 0
        while next_node[0] < len(given):
            self._threads.each(share, self._threads.size)
            total += int(work[0])
            self._on_work(int(work[0]))
            work[0] = 0
        return total

    def _descend(self) -> None:
        walk(self._known, self._precedence, self._best, self._nodes, 0)
        self._threads.check()
        walkers = (self._best, *self._walkers)
        self._on_work(sum(int(walker.state["work"]) for walker in walkers))
        for walker in walkers:
            walker.state["work"] = 0

    def _absorb(self, walker: Walker) -> None:
        best, donor = self._best, walker.ranks
        if walker.state["cost"] < best.state["cost"]:
            donor = best.ranks.copy()
            best.order[:], best.ranks[:] = walker.order, walker.ranks
        absorb(self._known, self._precedence, best, donor)
        settle(self._known, best)

    def _new_walker(self, order: Ints) -> Walker:
        return new_walker(order, int(self._random.random_raw()) >> 1, self._threads.halt)

    def _random_order(self) -> Ints:
        keys = (self._random.random_raw(len(self._nodes)) >> np.uint64(40)).astype(np.int32)
        if not self._precedence.diagonal().any():
            return np.argsort(keys, kind="stable")
        # No node may draw an earlier place than those that must precede it.
        latest = np.maximum(keys, (self._precedes * keys[:, None]).max(axis=0))
        return np.lexsort((self._precedes.sum(axis=0), latest))
