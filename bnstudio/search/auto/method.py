"""The course of one search: a greedy pass, then rounds of walking over orders and exploring parent sets."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from bnstudio.model.errors import Stopped
from bnstudio.model.network import Network
from bnstudio.model.run import Outcome
from bnstudio.model.settings import Settings
from bnstudio.scoring.compiled import Floats, Ints
from bnstudio.scoring.scorer import Scorer
from bnstudio.search import exact
from bnstudio.search.auto.effort import Schedule, effort_for
from bnstudio.search.auto.exploration import new_explorer
from bnstudio.search.auto.greedy import GrowingNetwork, grow
from bnstudio.search.auto.population import Population
from bnstudio.search.auto.space import Shorts, search_space
from bnstudio.search.auto.synergy import hidden_pairs
from bnstudio.search.auto.thread_pool import ThreadPool, thread_pool
from bnstudio.search.constraints import Constraints
from bnstudio.search.tracker import Tracker

MOST_THREADS = 8  # No effort has more walkers than this.
INSTANT = 15_000_000  # Pairs times rows. Up to here, starting a thread would delay the first network.
FIRST_SHARE = 0.04  # Of the progress bar, for the first network.
LAST_SHARE = 0.98  # Where the rounds end, and the last polish begins.
PILOT_SHARE = 0.4  # Of the progress bar.
# In place of `space.WANTED`: the first network should come at once, and after a pilot each fit is slow.
FIRST_WANTED, WANTED_AFTER_PILOT = 3, 2
WARMING_ROUNDS = 6  # While the candidate sets are few, long walks are wasted.
SYNERGY_SHARE = 0.25  # Of the planned work. More tries more triples on wide tables, and leaves fewer rounds.
EXPLORING_SHARE = 0.1  # Likewise, for one round. More finds more sets, with fewer walks to rank them.


def run(
    scorer: Scorer,
    constraints: Constraints,
    settings: Settings,
    tracker: Tracker,
    start: Network | None = None,
) -> Outcome:
    """`start` is one more place to search from. As much of it is used as the knowledge allows."""
    finished = False
    with suppress(Stopped), thread_pool(tracker, min(tracker.threads, MOST_THREADS)) as threads:
        tracker.progress(0, "Counting cases")
        if len(scorer.names) ** 2 * max(scorer.rows, 1000) > INSTANT:
            threads.watch()
        scorer.prepare(threads.check)
        search = _Search(scorer, constraints, settings, tracker, threads)
        small = exact.is_small(scorer, constraints, settings)
        if not small and (sample := scorer.pilot_sample()) is not None:
            threads.watch()
            search.follow(_Search(sample, constraints, settings, tracker, threads), start)
        else:
            starts, savings = search.first_networks(start)
            if small:
                with tracker.stage(FIRST_SHARE, 1):
                    return exact.solve_small(scorer, constraints, settings, tracker)
            threads.watch()
            search.improve(starts, savings)
        finished = True
    tracker.stopped |= not finished
    return tracker.outcome(max_parents=settings.max_parents)


class _Search:
    def __init__(
        self,
        scorer: Scorer,
        constraints: Constraints,
        settings: Settings,
        tracker: Tracker,
        threads: ThreadPool,
    ) -> None:
        self._scorer, self._constraints, self._settings = scorer, constraints, settings
        self._tracker, self._threads = tracker, threads
        self._pricers = [scorer.new_pricer(threads.halt) for _ in range(threads.size)]
        self._explorers = [new_explorer(pricer.query) for pricer in self._pricers]
        self._space = search_space(scorer, self._pricers[0].query, constraints, settings.max_parents)
        self._price: Callable[[Ints, Ints], Floats] = scorer.families

    def follow(self, pilot: "_Search", start: Network | None) -> None:
        """Lets a search on a sample find the way, and goes on from its result with all the rows."""
        pilot._price = self._price_in_threads
        with self._tracker.stage(0, PILOT_SHARE):
            found = pilot.improve(*pilot.first_networks(start))
        network = GrowingNetwork(self._space, self._constraints.precedes)
        for child, place in np.argwhere(found >= 0).tolist():
            network.add(int(found[child, place]), child)
        self._space = self._space._replace(wanted=WANTED_AFTER_PILOT)
        with self._tracker.stage(PILOT_SHARE, 1):
            self.improve([network] if start is None else [network, self._legal_part(start)], None)

    def _price_in_threads(self, children: Ints, parents: Ints) -> Floats:
        """For families that are not in the cache: this can be stopped."""
        dl = np.empty(len(children))

        def price(thread: int, row: int) -> None:
            (dl[row],) = self._pricers[thread].answers(children[row : row + 1], parents[row : row + 1])

        self._threads.each(price, len(children))
        return dl

    def first_networks(self, start: Network | None) -> tuple[list[GrowingNetwork], Ints]:
        """The networks to search from, and what each parent alone saves."""
        tracker, greedy = self._tracker, GrowingNetwork(self._space, self._constraints.precedes)
        try:
            with tracker.stage(0, FIRST_SHARE):
                work = self._scorer.single_parent_work
                space = self._space._replace(wanted=FIRST_WANTED)
                savings = grow(greedy, space, self._explorers, self._threads, work, tracker.progress)
        except Stopped:
            if (greedy.parents >= 0).any():
                self._offer(greedy)
            raise
        starts = [greedy] if start is None else [greedy, self._legal_part(start)]
        tracker.progress(FIRST_SHARE, "Searching")
        for network in [greedy] if self._threads.halt[0] else starts[::-1]:  # Of equals, the first stays.
            self._offer(network)
        return starts, savings

    def _legal_part(self, network: Network) -> GrowingNetwork:
        part, index = GrowingNetwork(self._space, self._constraints.precedes), self._scorer.index
        for parent, child in network.arcs:
            if parent in index and child in index:
                part.add_if_affordable(index[parent], index[child], self._scorer)
        return part

    def improve(self, starts: Sequence[GrowingNetwork], savings: Ints | None) -> Shorts:
        """Runs the rounds and returns the best parents, or leaves by raising `Stopped` if asked to stop.

        `savings` is None after a pilot search, which has looked for hidden pairs and made the first rounds.
        """
        tracker, effort, nodes = self._tracker, effort_for(self._settings), len(self._scorer.names)
        schedule = Schedule(
            effort, nodes, self._scorer.rows, self._freedom(starts[0]), piloted=savings is None
        )
        cost, improved = math.inf, True

        def spend(work: int) -> None:
            schedule.spend(work)
            tracker.progress(FIRST_SHARE + (LAST_SHARE - FIRST_SHARE) * schedule.fraction)

        def keep_best() -> bool:
            nonlocal cost
            cost, before = min(cost, population.cost), cost
            if cost < before:
                self._offer(population)
                schedule.prolong()
            return cost < before

        self._heed_stop()
        population = Population(
            self._space,
            self._explorers,
            self._threads,
            self._constraints.precedes,
            starts,
            self._settings,
            spend,
        )
        keep_best()
        while not (schedule.finished and savings is None):
            self._heed_stop()
            if savings is not None and (schedule.half_done or not improved):
                budget = SYNERGY_SHARE * schedule.planned_work
                for pairs in hidden_pairs(self._scorer, self._space, self._threads, savings, budget, spend):
                    population.consider(pairs)
                savings = None
            population.walk(min(1, schedule.round / min(WARMING_ROUNDS, effort.rounds / 2)))
            improved = keep_best()
            self._heed_stop()
            population.explore(EXPLORING_SHARE * schedule.planned_work)
            improved |= keep_best()
            schedule.end_round()
        population.polish(only_news=False)
        while keep_best():
            self._heed_stop()
            population.polish(only_news=True)
        tracker.progress(1)
        return population.parents

    def _heed_stop(self) -> None:
        if self._tracker.should_stop():
            raise Stopped("Stopped with a network in hand.")

    def _freedom(self, greedy: GrowingNetwork) -> float:
        """The share of directions that the knowledge leaves open, among the first arcs and all pairs."""
        precedes, count = self._constraints.precedes, len(greedy.parents)
        children, places = np.nonzero(greedy.parents >= 0)
        open_arcs = np.count_nonzero(~precedes[greedy.parents[children, places], children])
        arcs = len(children) + np.count_nonzero(self._constraints.required)
        open_pairs = 1 - np.count_nonzero(precedes) / max(1, math.comb(count, 2))
        return float((open_arcs / arcs if arcs else open_pairs) * 2 + open_pairs) / 3

    def _offer(self, network: GrowingNetwork | Population) -> None:
        learned = network.parents
        parents: Ints = np.hstack((self._space.required, learned[:, : (learned >= 0).sum(axis=1).max()]))
        dl = self._price(np.arange(len(parents), dtype=np.int64), parents)
        self._tracker.offer(parents.tolist(), math.fsum(dl))
