"""The course of one search."""

import math
from collections.abc import Sequence
from contextlib import ExitStack, suppress

import numpy as np

from bnstudio.model.errors import Stopped
from bnstudio.model.network import Network
from bnstudio.model.run import Outcome
from bnstudio.model.settings import Settings
from bnstudio.scoring.counting import Ints, Workspace
from bnstudio.scoring.layout import workspace
from bnstudio.scoring.scorer import Scorer
from bnstudio.search import exact
from bnstudio.search.auto.effort import EFFORTS, Schedule
from bnstudio.search.auto.greedy import Sketch, grow
from bnstudio.search.auto.population import Population
from bnstudio.search.auto.problem import price_extensions, problem_of, relative_dl
from bnstudio.search.auto.synergy import hidden_pairs
from bnstudio.search.auto.team import Team, team_for
from bnstudio.search.constraints import Constraints
from bnstudio.search.tracker import Tracker

MOST_THREADS = 8
INSTANT = 15_000_000  # Pairs times rows. Up to here, starting a thread would delay the first network.
FIRST_SHARE = 0.04  # Of the progress bar, for the first network.
LAST_SHARE = 0.98  # Where the rounds end, and the last polish begins.
WARMING_ROUNDS = 6  # While the pool is poor, long walks are wasted.
SYNERGY_SHARE = 0.25  # Of the planned work.
EXPLORING_SHARE = 0.1  # Likewise, for one round.


def run(
    scorer: Scorer,
    constraints: Constraints,
    settings: Settings,
    tracker: Tracker,
    start: Network | None = None,
) -> Outcome:
    """`start` is one more place to search from. As much of it is used as the knowledge allows."""
    finished = False
    with (
        suppress(Stopped),
        team_for(tracker, min(tracker.threads, MOST_THREADS)) as team,
        ExitStack() as loans,
    ):
        tracker.progress(0, "Counting cases")
        if len(scorer.names) ** 2 * max(scorer.rows, 1000) > INSTANT:
            team.watch()
        scorer.layout(team.check)
        search = _Search(scorer, constraints, settings, tracker, team, loans)
        sketches, savings = search.sketch(start)
        if exact.is_small(scorer, constraints, settings):
            with tracker.stage(FIRST_SHARE, 1):
                return exact.solve_small(scorer, constraints, settings, tracker)
        team.watch()
        search.improve(sketches, savings)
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
        team: Team,
        loans: ExitStack,
    ) -> None:
        self._scorer, self._constraints, self._settings = scorer, constraints, settings
        self._tracker, self._team = tracker, team
        self._records, _ = scorer.layout()
        self._problem = problem_of(scorer, constraints, settings.max_parents)
        cells = self._new_sketch().most_cells
        self._spaces: list[Workspace] = [
            loans.enter_context(workspace(len(scorer.names), cells))._replace(halt=team.halt)
            for _ in range(team.size)
        ]

    def _new_sketch(self) -> Sketch:
        return Sketch(self._records, self._problem, self._constraints.precedes)

    def sketch(self, start: Network | None) -> tuple[list[Sketch], Ints]:
        """The networks to search from, and what each parent alone saves."""
        tracker, greedy = self._tracker, self._new_sketch()
        try:
            with tracker.stage(0, FIRST_SHARE):
                savings = grow(
                    greedy, self._records, self._problem, self._spaces, self._team, tracker.progress
                )
        except Stopped:
            if (greedy.parents >= 0).any():
                self._offer(greedy)
            raise
        sketches = [greedy]
        if start is not None:
            sketches.append(self._legal_part(start))
        tracker.progress(FIRST_SHARE, "Searching")
        for sketch in [greedy] if self._team.halt[0] else sketches[::-1]:  # Of equals, the first stays.
            self._offer(sketch)
        return sketches, savings

    def _legal_part(self, network: Network) -> Sketch:
        sketch, index = self._new_sketch(), self._scorer.index
        for parent, child in network.arcs:
            if parent in index and child in index:
                sketch.add(index[parent], index[child])
        for node, parents in enumerate(sketch.parents):
            priced = price_extensions(self._records, self._spaces[0], self._problem, node, parents, 0)
            sketch.costs[node] = priced[0]
        return sketch

    def improve(self, sketches: Sequence[Sketch], savings: Ints) -> None:
        """Runs the rounds, and leaves by raising `Stopped` if asked to stop."""
        tracker, effort = self._tracker, EFFORTS[self._settings.effort]
        schedule = Schedule(effort, len(savings), self._scorer.rows, self._freedom(sketches[0]))
        tools = (self._records, self._problem, self._spaces, self._team)
        cost, improved, paired = math.inf, True, False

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
            *tools, self._constraints.precedes, sketches, effort, self._settings.seed, spend
        )
        keep_best()
        while not (schedule.finished and paired):
            self._heed_stop()
            if not paired and (schedule.half_done or not improved):
                for pairs in hidden_pairs(*tools, savings, SYNERGY_SHARE * schedule.planned_work, spend):
                    population.consider(pairs)
                paired = True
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

    def _heed_stop(self) -> None:
        if self._tracker.should_stop():
            raise Stopped("Stopped with a network in hand.")

    def _freedom(self, greedy: Sketch) -> float:
        """The share of directions that the knowledge leaves open, among the first arcs and all pairs."""
        precedes, count = self._constraints.precedes, len(greedy.parents)
        children, places = np.nonzero(greedy.parents >= 0)
        open_arcs = np.count_nonzero(~precedes[greedy.parents[children, places], children])
        arcs = len(children) + np.count_nonzero(self._constraints.required)
        open_pairs = 1 - np.count_nonzero(precedes) / max(1, math.comb(count, 2))
        return float((open_arcs / arcs if arcs else open_pairs) * 2 + open_pairs) / 3

    def _offer(self, network: Sketch | Population) -> None:
        learned = network.parents
        parents = np.hstack((self._problem.required, learned[:, : (learned >= 0).sum(axis=1).max()]))
        self._tracker.offer(
            parents.tolist(), relative_dl(self._scorer, self._problem, learned, network.costs)
        )
