"""The cheapest way to make a network obey the knowledge.

Missing required arcs are added and forbidden ones taken out. Each loop with the expert's order must lose one
of its arcs, and the choices are searched. An arc that was taken out comes back the other way round if that is
legal and pays. No other link is touched: finding better parents is the job of refinement.

The loops make it a weighted feedback arc set problem, which is searched depth first within a budget.
"""

import math
from collections.abc import Collection, Iterator
from itertools import combinations

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.timeline import Timeline
from bnstudio.model.variable import Arc
from bnstudio.scoring.scorer import Scorer

LOOP_CHECKS = 400  # How long to look for a cheaper repair once there is one.
JOINT_TURNS = 6  # Up to this many arcs, every combination of turning them round is tried.


def repair(
    scorer: Scorer | None, network: Network, knowledge: Knowledge, monitor: Monitor | None = None
) -> Network:
    """The repair with the lowest description length; without data, the one that loses the fewest links.

    A network that obeys the knowledge is returned as it is, and unchanged nodes keep their tables.
    """
    knowledge, _ = knowledge.bound_to(network.variables, left_out=knowledge.names)
    return network.with_arcs(_Repair(scorer, network, knowledge, monitor or Monitor()).cheapest())


class _Repair:
    def __init__(
        self, scorer: Scorer | None, network: Network, knowledge: Knowledge, monitor: Monitor
    ) -> None:
        self._scorer, self._network, self._knowledge, self._monitor = scorer, network, knowledge, monitor
        self._arcs = frozenset(network.arcs).union(knowledge.required)
        order = Timeline(knowledge)
        self._banned = frozenset(
            arc for arc in network.arcs if knowledge.ban_on(*arc) or order.path(arc[1], arc[0])
        )
        self._checks = 0

    def cheapest(self) -> frozenset[Arc]:
        repairs = [(removed, self._best_turns(removed)) for removed in self._removals()]
        removed, turned = min(repairs, key=lambda option: self._price(*option))
        return (self._arcs - removed) | turned

    def _removals(self) -> Iterator[frozenset[Arc]]:
        """Sets of arcs whose removal leaves no loop, with none to spare, the most promising first."""
        waiting, seen, last_check = [self._banned], set(), math.inf
        while waiting and self._checks < last_check:
            removed = waiting.pop()
            if removed in seen:
                continue
            seen.add(removed)
            if culprits := self._loop(self._arcs - removed):
                culprits.sort(key=self._estimate, reverse=True)
                waiting.extend(removed | {arc} for arc in culprits)
                continue
            for arc in sorted(removed - self._banned):
                if not self._loop((self._arcs - removed) | {arc}):
                    removed -= {arc}
            yield removed
            last_check = min(last_check, self._checks + LOOP_CHECKS)

    def _loop(self, arcs: Collection[Arc]) -> list[Arc]:
        """The arcs of one loop that no rule demands. The rules alone have no loop, so there is always one."""
        self._checks += 1
        self._monitor.step(None, "Looking for the cheapest repair")
        loop = Timeline(self._knowledge, sorted(arcs)).loop() or []
        return [(step.source, step.target) for step in loop if not step.rules]

    def _estimate(self, arc: Arc) -> tuple[tuple[float, int], Arc]:
        return min(self._price({arc}, ()), self._price({arc}, {arc[::-1]})), arc

    def _best_turns(self, removed: frozenset[Arc]) -> frozenset[Arc]:
        kept = self._arcs - removed
        turns = [arc[::-1] for arc in sorted(removed)]
        turns = [arc for arc in turns if arc not in kept and not self._knowledge.ban_on(*arc)]
        if len(turns) <= JOINT_TURNS:
            choices = [frozenset(c) for size in range(len(turns) + 1) for c in combinations(turns, size)]
            choices.sort(key=lambda turned: self._price(removed, turned))
            return next(turned for turned in choices if not turned or not self._loop(kept | turned))
        turned: frozenset[Arc] = frozenset()
        for arc in sorted(turns, key=lambda arc: self._price({arc[::-1]}, {arc})):
            more = turned | {arc}
            if self._price(removed, more) < self._price(removed, turned) and not self._loop(kept | more):
                turned = more
        return turned

    def _price(self, removed: Collection[Arc], turned: Collection[Arc]) -> tuple[float, int]:
        """Bits added, then the edits made: a lost link counts as two, a turned one as one."""
        bits = 0.0
        for child in sorted({target for _, target in (*removed, *turned)}):
            before = {source for source, target in self._arcs if target == child}
            after = {source for source in before if (source, child) not in removed}
            after.update(source for source, target in turned if target == child)
            bits += self._bits_added(child, before, after)
        return round(bits, 6), 2 * len(removed) - len(turned)

    def _bits_added(self, child: str, before: set[str], after: set[str]) -> float:
        scorer = self._scorer
        if scorer is None or not scorer.dataset.covers(child, *before, *after):
            return 0.0
        limit = scorer.settings.max_parents
        if limit is not None and len(after) > limit and not after <= before:
            return math.inf
        old, new = (
            scorer.family(scorer.index[child], scorer.numbers(parents)) for parents in (before, after)
        )
        return new if math.isinf(old) else new - old
