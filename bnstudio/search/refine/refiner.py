"""Refinement: new parents for the chosen nodes, found together (Lam and Bacchus, 1993, theorem 7.1)."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import or_

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from bnstudio.model.change import Change
from bnstudio.model.errors import BNStudioError, KnowledgeError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.run import Outcome
from bnstudio.model.scores import TOLERANCE
from bnstudio.model.violations import violations
from bnstudio.scoring.scorer import Parents, Scorer
from bnstudio.search import auto
from bnstudio.search.constraints import Constraints
from bnstudio.search.exact.parent_sets import ParentSets, parent_sets
from bnstudio.search.refine.budget import affordable_limit
from bnstudio.search.refine.joint import Pick, Picker, best_parents
from bnstudio.search.refine.parent_search import Family, ParentSearch
from bnstudio.search.tracker import Tracker

JOINT_NODES = 8  # Up to here every order is considered,
EXACT_NODES = 12  # and up to here if every parent set can be listed too.


@dataclass(frozen=True, eq=False)
class Proposal:
    """What refinement suggests for `nodes`. Those `left_alone` were chosen too, but cannot be scored.

    `optimal`: no parents within the settings' limit do better. Otherwise none do better with up to
    `proved_up_to` parents a node, if that is given.
    """

    change: Change
    nodes: tuple[str, ...]
    left_alone: tuple[str, ...] = ()
    optimal: bool = False
    proved_up_to: int | None = None
    stopped: bool = False

    def outcome(self, scorer: Scorer) -> Outcome:
        """For the history, which records the description length of the whole network."""
        after, limit = self.change.after, scorer.settings.max_parents
        return Outcome(
            after.arcs, scorer.network(after).relative_dl, self.optimal, self.stopped, max_parents=limit
        )


def refine(
    scorer: Scorer,
    network: Network,
    knowledge: Knowledge,
    nodes: Iterable[str],
    monitor: Monitor | None = None,
) -> Proposal:
    """The best parents for these nodes together, under the knowledge and with all other arcs as they are."""
    chosen = sorted({network.variable(name).name for name in nodes})
    if not chosen:
        raise BNStudioError("Choose at least one node to refine.")
    knowledge, _ = knowledge.bound_to(network.variables, left_out=knowledge.names)
    free = scorable(scorer, network, knowledge, chosen)
    fixed = [arc for arc in network.arcs if arc[1] not in free]
    if broken := violations(knowledge, [*fixed, *(arc for arc in knowledge.required if arc[1] in free)]):
        others = ", ".join(sorted({arc[1] for violation in broken for arc in violation.arcs})[:10])
        raise KnowledgeError(
            f"{broken[0].message} Refining the chosen nodes cannot mend that. Repair the network first, or "
            f"refine these too: {others}."
        )
    proposal = Refiner(scorer, monitor).refine(network, knowledge, free)
    return replace(proposal, left_alone=tuple(name for name in chosen if name not in free))


def scorable(scorer: Scorer, network: Network, knowledge: Knowledge, names: Iterable[str]) -> list[str]:
    """Those of these nodes that are in the data, with their parents and those that they must have. Sorted."""
    covers = scorer.dataset.covers
    lacking = {target for source, target in knowledge.required if not covers(source)}
    return sorted(name for name in names if name not in lacking and covers(name, *network.parents[name]))


def with_neighbours(network: Network, nodes: Iterable[str]) -> set[str]:
    return {other for name in nodes for other in (name, *network.parents[name], *network.children[name])}


class Refiner:
    """Local searches on one scorer, which share what they have counted."""

    def __init__(self, scorer: Scorer, monitor: Monitor | None = None) -> None:
        self.scorer, self.monitor = scorer, monitor or Monitor()
        self.search = ParentSearch(scorer, self.monitor)

    def refine(
        self, network: Network, knowledge: Knowledge, nodes: Sequence[str], *, prove: bool = True
    ) -> Proposal:
        """The nodes must be scorable, and the arcs into all others must obey the knowledge."""
        scorer, settings = self.scorer, self.scorer.settings
        constraints = Constraints.around(network, knowledge, scorer.names, nodes)
        numbers = [scorer.index[name] for name in nodes]
        limit: int | None = 0
        if prove and 0 < len(nodes) <= EXACT_NODES:
            thorough = settings.effort == "thorough" or settings.method == "exact"
            limit = affordable_limit(scorer, constraints, numbers, thorough)
        if len(nodes) > JOINT_NODES and limit is not None:
            return self._search_many(network, knowledge, nodes)

        # For each variable, the nodes that it is or descends from. The spare last entry serves the padding.
        behind = np.zeros(len(scorer.names) + 1, dtype=np.int64)
        for place, child in enumerate(numbers):
            behind[:-1][constraints.precedes[child]] |= 1 << place
        after = behind[numbers].tolist()
        behind[numbers] |= 1 << np.arange(len(nodes))

        pickers, complete = [], bool(nodes) and limit != 0
        for place, (name, child) in enumerate(zip(nodes, numbers, strict=True)):
            listed = None
            if limit != 0:
                self.monitor.step(place / len(nodes), f"Trying parents for {name}")
                listed = self._listed(child, constraints, limit)
                complete &= listed.complete
            current = scorer.numbers(network.parents[name])
            pickers.append(self._picker(child, constraints, current, behind, listed, hurry=len(nodes) > 1))
        found = zip(nodes, best_parents(pickers, after), strict=True)
        result = network.with_parents({name: scorer.named(parents) for name, parents in found})
        change = Change.between(scorer, network, result, nodes)
        return Proposal(
            change, tuple(nodes), optimal=complete, proved_up_to=None if complete else limit or None
        )

    def _listed(self, child: int, constraints: Constraints, limit: int | None) -> ParentSets:
        """Every set worth having, up to this limit, or with None up to that of the settings."""
        required, optional = (
            constraints.required_of(child),
            np.flatnonzero(constraints.allowed[:, child]).tolist(),
        )
        most = self.search.limit if limit is None else min(limit, self.search.limit)
        listed = parent_sets(self.scorer, child, required, optional, most, lambda _: self.monitor.check())
        return replace(listed, complete=listed.complete or limit is None)

    def _picker(
        self,
        child: int,
        constraints: Constraints,
        parents: Parents,
        behind: NDArray[np.int64],
        listed: ParentSets | None,
        hurry: bool,
    ) -> Picker:
        current, may_stay = (
            Family(self.scorer.family(child, parents), parents),
            constraints.permit(child, parents),
        )
        listed_needs = None if listed is None else np.bitwise_or.reduce(behind[listed.parents], axis=1)

        def needs(parents: Parents) -> int:
            return reduce(or_, (int(behind[parent]) for parent in parents), 0)

        def pick(available: int) -> Pick:
            starts = [current.parents]
            if listed is not None and listed_needs is not None:
                choice = int(((listed_needs & ~available) == 0).argmax())
                best = Family(float(listed.dl[choice]), listed.family(choice))
                starts.append(best.parents)
            if listed is None or not listed.complete:
                best = self.search.best(child, constraints, (behind[:-1] & ~available) == 0, starts, hurry)
            # A change must pay a little, or arcs would be turned round for no gain at all.
            cost = best.dl + TOLERANCE
            if may_stay and current.dl <= cost and not needs(current.parents) & ~available:
                best, cost = current, current.dl
            return cost, needs(best.parents), best.parents

        return pick

    def _search_many(self, network: Network, knowledge: Knowledge, nodes: Sequence[str]) -> Proposal:
        """The ordinary search, in which the rest of the network is only an order to keep to."""
        scorer, free = self.scorer, set(nodes)
        constraints = Constraints.around(network, knowledge, scorer.names, nodes, whole_order=True)
        obeyed = not violations(knowledge, network.arcs)
        start = Network.from_arcs(scorer.dataset.variables, [arc for arc in network.arcs if arc[1] in free])
        tracker = Tracker(scorer.names, self.monitor, scorer.settings.time_limit)
        outcome = auto.run(scorer, constraints, scorer.settings, tracker, start if obeyed else None)
        found = start.with_arcs(outcome.arcs)
        result = network.with_parents({name: found.parents[name] for name in nodes})
        if obeyed:
            result = _without_idle_changes(Change.between(scorer, network, result), knowledge)
        if not (outcome.stopped or outcome.optimal):
            for name in nodes:
                result = self.refine(result, knowledge, [name], prove=False).change.after
        # A node that has come back to its old parents keeps its old table.
        change = Change.between(scorer, network, network.with_parents(result.parents), nodes)
        return Proposal(change, tuple(nodes), optimal=outcome.optimal, stopped=outcome.stopped)


def _without_idle_changes(change: Change, knowledge: Knowledge) -> Network:
    """A search from afar ends in an equivalent network as readily as in the one it was given."""
    if change.delta > -TOLERANCE:
        return change.before
    linked = nx.Graph(change.reversed)
    linked.add_nodes_from(change.nodes)
    for group in sorted(map(sorted, nx.connected_components(linked))):
        if math.fsum(change.deltas[name] for name in group) > -TOLERANCE:
            try:
                change = change.only_at(set(change.nodes).difference(group), knowledge)
            except BNStudioError:
                continue  # It makes room for a gain elsewhere.
    return change.after
