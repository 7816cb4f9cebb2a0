"""What each rule costs: the bits that the best network would save if that rule alone were dropped."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bnstudio.model.change import Change
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.rules import PAIR_KINDS, Rule
from bnstudio.model.scores import TOLERANCE
from bnstudio.model.timeline import Timeline
from bnstudio.model.variable import Arc
from bnstudio.model.violations import violations
from bnstudio.model.wording import bits_text
from bnstudio.review.wording import would_happen
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.refine.refiner import Refiner, scorable
from bnstudio.search.repair import repair

LOCAL_NODES = 5  # A local estimate refines at most this many nodes, with the rule and without.


@dataclass(frozen=True)
class RuleCost:
    """`bits` is None where the data do not cover the rule. `full` tells a full search from a local estimate.

    `change` says what would happen without the rule, and `node` is the one that would gain most.
    """

    rule: Rule
    bits: float | None
    full: bool = False
    change: str = ""
    node: str = ""

    @property
    def basis(self) -> str:
        if self.bits is None:
            return "not in the data"
        return "full search" if self.full else "local estimate"

    @property
    def sentence(self) -> str:
        if self.bits is None:
            return f"The table cannot price your rule that {self.rule}."
        if not self.bits:
            return f"Your rule that {self.rule} costs nothing."
        return f"Your rule that {self.rule} costs {bits_text(self.bits)}: without it, {self.change}."


def rule_costs(
    scorer: Scorer,
    network: Network,
    knowledge: Knowledge,
    *,
    full: bool = False,
    rules: Iterable[Rule] | None = None,
    monitor: Monitor | None = None,
) -> tuple[RuleCost, ...]:
    """The cost of these rules, or of all, dearest first. `full` runs one search for each."""
    monitor, knowledge = monitor or Monitor(), knowledge.restricted_to(network.parents)
    wanted = knowledge.rules if rules is None else [rule for rule in rules if rule in knowledge.rules]
    if not wanted:
        return ()
    # A rule is priced by what obeying it costs, so the network must obey it first.
    obedient = repair(scorer, network, knowledge, monitor.silent())
    pricing = _Pricing(Refiner(scorer, monitor.silent()), obedient, knowledge, full)
    costs = []
    for done, rule in enumerate(wanted):
        monitor.step(done / len(wanted), "Pricing your rules")
        costs.append(pricing.cost(rule))
    monitor.check()  # A search that was cut short would pass for a full one.
    return dearest_first(costs)


def dearest_first(costs: Iterable[RuleCost]) -> tuple[RuleCost, ...]:
    return tuple(sorted(costs, key=lambda cost: (cost.bits is None, -round(cost.bits or 0, 6))))


class _Pricing:
    def __init__(self, refiner: Refiner, network: Network, knowledge: Knowledge, full: bool) -> None:
        self._refiner, self._network, self._knowledge, self._full = refiner, network, knowledge, full
        self._scorable = scorable(refiner.scorer, network, knowledge, network.names)

    def cost(self, rule: Rule) -> RuleCost:
        if not self._is_covered(rule):
            return RuleCost(rule, None, self._full)
        if not (self._full or rule.kind == "required" or rule in self._held_back):
            return RuleCost(rule, 0.0)
        rest = self._knowledge.without(rule)
        nodes = self._scorable if self._full else self._nodes_near(rule, rest)
        if not nodes:
            return RuleCost(rule, 0.0, self._full)
        bound = self._best_overall if self._full else self._network
        free = self._freed(bound, rest, nodes)
        # What these nodes could gain under the rule as well is no cost of it.
        if (
            free is not bound
            and not self._full
            and (better := self._refined(bound, self._knowledge, nodes)) is not bound
        ):
            bound, free = better, self._freed(better, rest, nodes)
        change = Change.between(self._refiner.scorer, bound, free)
        if change.delta > -TOLERANCE:
            return RuleCost(rule, 0.0, self._full)
        named = [name for name in self._named_by(rule) if name in change.deltas]
        node = min(named or change.deltas, key=lambda name: round(change.deltas[name], 6))
        return RuleCost(rule, -change.delta, self._full, would_happen(change), node)

    def _freed(self, bound: Network, rest: Knowledge, nodes: list[str]) -> Network:
        """A gain that keeps to the rule anyway was the luck of a second search, and does not count."""
        free = self._refined(bound, rest, nodes)
        return free if free is not bound and violations(self._knowledge, free.arcs) else bound

    def _refined(self, network: Network, knowledge: Knowledge, nodes: list[str]) -> Network:
        return self._refiner.refine(network, knowledge, nodes, prove=self._full).change.after

    @cached_property
    def _best_overall(self) -> Network:
        return self._refined(self._network, self._knowledge, self._scorable)

    def _named_by(self, rule: Rule) -> list[str]:
        return (
            [rule.source, rule.target] if rule.kind in PAIR_KINDS else [rule.source] * (rule.kind == "tier")
        )

    def _is_covered(self, rule: Rule) -> bool:
        changing = [rule.target] if rule.kind in ("required", "forbidden") else []
        in_data = self._refiner.scorer.dataset.covers(*self._named_by(rule))
        return in_data and set(changing).issubset(self._scorable)

    def _nodes_near(self, rule: Rule, rest: Knowledge) -> list[str]:
        """The rule's own nodes, the ends of the best arcs that it alone holds back, and their parents."""
        order = Timeline(rest)
        freed = [
            arc
            for arc in self._held_back.get(rule, [])
            if not (rest.ban_on(*arc) or order.path(arc[1], arc[0]))
        ]
        if not freed and rule.kind != "required":
            return []
        nodes = dict.fromkeys(self._named_by(rule))
        for arc in freed:
            if len({*nodes, *arc}) <= LOCAL_NODES:
                nodes.update(dict.fromkeys(arc))
        nodes.update(dict.fromkeys([p for name in nodes for p in sorted(self._network.parents[name])]))
        return sorted(set(list(nodes)[:LOCAL_NODES]).intersection(self._scorable))

    @cached_property
    def _held_back(self) -> dict[Rule, list[Arc]]:
        """For each rule, the arcs it stands in the way of that would save bits, best first."""
        knowledge = self._knowledge
        order, timeline = Timeline(knowledge), Timeline(knowledge, self._network.arcs)
        found: dict[Rule, list[Arc]] = {}
        for _, (source, target) in sorted(self._wanted_arcs()):
            path = order.path(target, source) or timeline.path(target, source) or []
            rules = [rule for step in path for rule in step.rules]
            if (ban := knowledge.ban_on(source, target)) is not None:
                members = (source, target) if ban.kind == "within" else ()
                rules += [ban, *(Rule("tier", name, ban.source) for name in members)]
            for rule in rules:
                found.setdefault(rule, []).append((source, target))
        return found

    def _wanted_arcs(self) -> Iterator[tuple[float, Arc]]:
        """Arcs that would save bits at their child, beside its parents or in place of one."""
        scorer = self._refiner.scorer
        usable = [
            n for n, name in enumerate(scorer.names) if name in self._network.parents and scorer.sizes[n] > 1
        ]
        for name in self._scorable:
            self._refiner.monitor.check()
            child, current = scorer.index[name], scorer.numbers(self._network.parents[name])
            others = np.setdiff1d(usable, [child, *current])
            bases = [current, *(tuple(p for p in current if p != gone) for gone in current)]
            now = scorer.family(child, current)
            deltas = np.min([scorer.extensions(child, base, others, now) for base in bases], axis=0) - now
            for place in np.flatnonzero(deltas < -TOLERANCE):
                yield round(float(deltas[place]), 6), (scorer.names[others[place]], name)
