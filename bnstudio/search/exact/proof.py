"""From data to proof: list each node's choices, split the problem, and solve each part."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial

import numpy as np

from bnstudio.model.errors import Stopped
from bnstudio.model.run import Outcome
from bnstudio.model.settings import Settings
from bnstudio.scoring.compiled import Ints
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints
from bnstudio.search.exact import subsets
from bnstudio.search.exact.parent_sets import NOISE, ParentSets, parent_sets
from bnstudio.search.exact.selection import Selection, split
from bnstudio.search.exact.size import Workload, check_choices
from bnstudio.search.tracker import Tracker

REPORT_SECONDS = 0.05


class Proof:
    """Knows a valid lower bound at every moment, so that it can be left by `Stopped` from anywhere."""

    def __init__(self, scorer: Scorer, constraints: Constraints, limit: int | None, tracker: Tracker) -> None:
        self._scorer, self._constraints, self._limit, self._tracker = scorer, constraints, limit, tracker
        count = len(scorer.names)
        self._required = [constraints.required_of(child) for child in range(count)]
        self._choices: dict[int, ParentSets] = {}
        self._scored, self._kept = np.zeros(count), np.zeros(count)
        self._solved = False
        self._next_report = REPORT_SECONDS
        # Shares of the bound. Until more is known, each is the scorer's floor.
        required = np.full((count, max(map(len, self._required))), -1)
        for row, parents in zip(required, self._required, strict=True):
            row[: len(parents)] = parents
        self._floors = scorer.floors(np.arange(count), required)
        self._families: list[tuple[int, ...]] = []
        self._dl = np.zeros(count)

    def _check(self) -> None:
        if self._tracker.should_stop():
            raise Stopped("Stopped before the proof was complete.")

    def list_choices(self, child: int) -> None:
        def count(families: int) -> None:
            self._scored[child] += families
            self._check()
            check_choices(int(self._kept.sum()))

        count(0)
        optional = np.flatnonzero(self._constraints.allowed[:, child]).tolist()
        sets = parent_sets(self._scorer, child, self._required[child], optional, self._limit, count)
        if self._tracker.best_parents is not None:
            family = self._tracker.best_parents[child]
            sets = sets.including(family, self._scorer.family(child, family))
        self._choices[child], self._floors[child] = sets, sets.dl.min()
        self._kept[child] = len(sets.dl)
        count(0)

    def list_choices_in_threads(self, work: Workload) -> None:
        expected = work.by_child(self._limit)
        order = np.argsort(-work.efforts(self._limit), kind="stable").tolist()
        with ThreadPoolExecutor(self._tracker.threads) as pool:
            jobs = [pool.submit(self.list_choices, child) for child in order]
            try:
                while wait(jobs, REPORT_SECONDS).not_done:
                    finished = np.isin(np.arange(len(expected)), list(self._choices))
                    share = np.where(finished, expected, self._scored).sum() / expected.sum()
                    text = f"Trying every set of parents: {self._scored.sum():,.0f} so far"
                    self._tracker.progress(share, text)
            except BaseException:
                self._tracker.stopped = True  # Or the pool would finish every job before Ctrl+C gets through.
                raise
        for job in jobs:
            job.result()

    def solve(self) -> None:
        choices = [self._choices[child] for child in range(len(self._choices))]
        known = self._tracker.best_parents or self._required
        picks = np.array([sets.best_within(known[sets.child]) for sets in choices], dtype=np.int64)
        self._families = [sets.family(pick) for sets, pick in zip(choices, picks, strict=True)]
        self._dl = np.array([sets.dl[pick] for sets, pick in zip(choices, picks, strict=True)])
        for part in split(choices, self._constraints.precedes):
            if len(part) <= subsets.MAX_NODES:
                chosen = subsets.solve(part, lambda share: self._report(share, "Trying every order"))
            else:
                chosen = self._branch_and_cut(part, part.starts[:-1] + picks[part.nodes])
            self._adopt(part, chosen)
            self._floors[part.nodes] = self._dl[part.nodes]
        self._offer()
        self._solved = True

    def _branch_and_cut(self, part: Selection, start: Ints) -> Ints:
        from bnstudio.search.exact.programme import Programme  # Spares small problems the loading of HiGHS.

        def check() -> None:
            self._floors[part.nodes] = programme.lower_bound / len(part)
            # How long the last bits will take cannot be known, so the bar shows no share.
            gap = max(0.0, self._tracker.best_dl - self._floors.sum())
            self._report(None, f"Proving: at most {math.ceil(gap * 10) / 10:,.1f} bits from the best")

        programme = Programme(part, start, check, partial(self._adopt, part))
        return programme.solve()

    def _report(self, share: float | None, text: str) -> None:
        self._check()
        if self._tracker.seconds >= self._next_report:
            self._next_report = self._tracker.seconds + REPORT_SECONDS
            self._tracker.progress(share, text)

    def _adopt(self, part: Selection, chosen: Ints) -> None:
        if math.fsum(part.costs[chosen]) >= math.fsum(self._dl[part.nodes]) - NOISE:
            return
        for node, pick in zip(part.nodes, chosen - part.starts[:-1], strict=True):
            sets = self._choices[node]
            self._families[node], self._dl[node] = sets.family(pick), sets.dl[pick]
        # With no network to start from, the other parts have no arcs yet: that is no result to show.
        if self._tracker.best_parents is not None:
            self._offer()

    def _offer(self) -> None:
        self._tracker.offer(self._families, math.fsum(self._dl))

    def outcome(self, settings: Settings) -> Outcome:
        best, covered = self._tracker.best_dl, self._limit
        if self._solved and settings.max_parents is None and all(s.complete for s in self._choices.values()):
            covered = None
        bound = best if self._solved else min(best, math.fsum(self._floors))
        return self._tracker.outcome(optimal=self._solved, lower_bound=bound, max_parents=covered)
