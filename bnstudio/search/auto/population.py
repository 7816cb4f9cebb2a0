"""Several walkers that share one pool, and the best network that can be put together from theirs.

Within a round the pool does not change and each walker has its own random numbers, so it does not matter
which thread moves which.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from bnstudio.scoring.counting import Ints, Records, Workspace
from bnstudio.search.auto.crossover import absorb
from bnstudio.search.auto.effort import Effort
from bnstudio.search.auto.greedy import Sketch
from bnstudio.search.auto.orders import TOTAL, WORK, Walker, new_walker, settle, walk
from bnstudio.search.auto.pool import ABSENT, explore, new_pool, thin_out
from bnstudio.search.auto.problem import NEVER, WIDEST, Problem, Shorts
from bnstudio.search.auto.team import Team
from bnstudio.search.constraints import Matrix

PATIENCE = 3  # Rounds without gain before a walker starts afresh.


class Population:
    def __init__(
        self,
        records: Records,
        problem: Problem,
        spaces: Sequence[Workspace],
        team: Team,
        precedes: Matrix,
        sketches: Sequence[Sketch],
        effort: Effort,
        seed: int,
        on_work: Callable[[int], None],
    ) -> None:
        """Some walkers start from the sketches, and the others from random orders."""
        self._records, self._problem, self._spaces, self._team = records, problem, spaces, team
        self._precedes, self._effort = precedes, effort
        self._random = np.random.PCG64(seed)  # Its raw numbers are the same in every version of numpy.
        self._nodes = np.arange(len(precedes))
        self._pool = new_pool(len(precedes))
        self._fences = np.ascontiguousarray(precedes.astype(np.int8) - precedes.T)
        np.fill_diagonal(self._fences, self._fences.any(axis=1))
        self._on_work = on_work
        orders = [sketch.order() for sketch in sketches]
        self._best = self._new_walker(orders[0])
        orders += [self._random_order() for _ in range(effort.walkers - len(orders))]
        self._walkers = [self._new_walker(order) for order in orders]
        self._lows = [(NEVER, 0)] * len(orders)  # Each walker's lowest cost, and the rounds since.
        self._best.places[self._best.order] = self._nodes
        self._explored = np.full((len(precedes), WIDEST), -1, dtype=np.int16)
        self._explore(self._explored)
        self._wish_work = max(self._explore(sketch.parents) for sketch in sketches) + 1  # For a quota of one.
        settle(self._pool, self._best)

    @property
    def cost(self) -> int:
        return int(self._best.state[TOTAL])

    @property
    def costs(self) -> Ints:
        return self._pool.costs[self._nodes, self._best.ranks]

    @property
    def parents(self) -> Shorts:
        """Of the best network, without the required ones."""
        return self._pool.members[self._nodes, self._pool.slots[self._nodes, self._best.ranks]]

    def walk(self, vigour: float) -> None:
        """Moves every walker, and takes over whatever they found."""
        pool, effort = self._pool, self._effort
        sites = np.flatnonzero(((pool.first_use[:, :, 1] < ABSENT) & (self._fences == 0)).any(axis=1))
        kicks = int(vigour * effort.kicks * len(sites))
        walkers = self._walkers if len(sites) else []
        self._team.each(lambda _, k: walk(pool, self._fences, walkers[k], sites, kicks), len(walkers))
        for number, walker in enumerate(walkers):
            self._absorb(walker)
            low, idle = self._lows[number]
            self._lows[number] = (walker.state[TOTAL], 0) if walker.state[TOTAL] < low else (low, idle + 1)
            if self._lows[number][1] >= PATIENCE:
                walker.order[:], self._lows[number] = self._random_order(), (NEVER, 0)
        self._descend()

    def explore(self, allowance: float) -> None:
        """Grows the pool around what is new in the best network, and around what the walkers wished for.

        As many wishes are heard as the allowance of work is likely to cover.
        """
        self._make_room()
        quota = min(self._effort.quota, max(1, int(allowance / self._wish_work)))
        self._wish_work = self._explore(self._news(), quota, self._effort.leaps) // quota + 1
        self._descend()

    def polish(self, only_news: bool) -> None:
        """Tries every parent that could be added to the best network, dropped from it or swapped."""
        parents, news = self.parents, self._news()
        self._make_room()
        self._explore(news if only_news else parents, 0, self._effort.leaps)
        self._descend()

    def consider(self, sets: Mapping[int, Sequence[int]]) -> None:
        """Prices these parents for these nodes, and their neighbours."""
        given = np.full_like(self._explored, -1)
        given[:, 0] = ABSENT
        for node, parents in sets.items():
            given[node, : len(parents)] = parents
        self._explore(given)
        settle(self._pool, self._best)

    def _news(self) -> Shorts:
        """The best network's sets, but ABSENT where nothing has changed since this was last asked."""
        news, before, self._explored = self.parents, self._explored, self.parents
        news[(news == before).all(axis=1), 0] = ABSENT
        return news

    def _make_room(self) -> None:
        self._pool.wishes[self._nodes, self._pool.slots[self._nodes, self._best.ranks]] = -1
        thin_out(self._pool, self._team.check)

    def _explore(self, given: Shorts, quota: int = 0, leaps: int = 0) -> int:
        tally, effort = np.zeros(2, dtype=np.int64), self._effort

        def share(member: int, _: int) -> None:
            explore(
                self._records,
                self._spaces[member],
                self._problem,
                self._pool,
                given,
                self._best.places,
                quota,
                effort.spare,
                effort.breadth,
                tally,
                np.empty(WIDEST, dtype=np.int16),
                np.empty(leaps, dtype=np.int16),
            )

        work = 0
        while tally[0] < len(given):
            self._team.each(share, self._team.size)
            work += int(tally[1])
            self._on_work(int(tally[1]))
            tally[1] = 0
        return work

    def _descend(self) -> None:
        walk(self._pool, self._fences, self._best, self._nodes, 0)
        self._team.check()
        walkers = (self._best, *self._walkers)
        self._on_work(sum(int(walker.state[WORK]) for walker in walkers))
        for walker in walkers:
            walker.state[WORK] = 0

    def _absorb(self, walker: Walker) -> None:
        best, donor = self._best, walker.ranks
        if walker.state[TOTAL] < best.state[TOTAL]:
            donor = best.ranks.copy()
            best.order[:], best.ranks[:] = walker.order, walker.ranks
        absorb(self._pool, self._fences, best, donor)
        settle(self._pool, best)

    def _new_walker(self, order: Ints) -> Walker:
        return new_walker(order, int(self._random.random_raw()) >> 1, self._team.halt)

    def _random_order(self) -> Ints:
        keys = (self._random.random_raw(len(self._nodes)) >> np.uint64(40)).astype(np.int32)
        if not self._fences.diagonal().any():
            return np.argsort(keys, kind="stable")
        # No node may draw an earlier place than those that must precede it.
        latest = np.maximum(keys, (self._precedes * keys[:, None]).max(axis=0))
        return np.lexsort((self._precedes.sum(axis=0), latest))
