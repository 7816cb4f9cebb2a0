"""Arcs, "before" pairs and tiers as one graph. All ordering knowledge holds when it has no cycle."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import networkx as nx

from bnstudio.model.rules import Rule, Tier
from bnstudio.model.variable import Arc

EDGES_TRIED = 4  # Of the first cycle found, in looking for a shorter one.


class OrderingRules(Protocol):
    """The part of the knowledge that says what is earlier than what."""

    @property
    def required(self) -> tuple[Arc, ...]: ...
    @property
    def before(self) -> tuple[Arc, ...]: ...
    @property
    def tiers(self) -> tuple[Tier, ...]: ...
    @property
    def tier_of(self) -> Mapping[str, int]: ...


@dataclass(frozen=True)
class Precedence:
    """One reason why `source` is earlier than `target`. An ordinary arc has no rules behind it."""

    source: str
    target: str
    text: str
    rules: tuple[Rule, ...] = ()


def spell_out(steps: Iterable[Precedence]) -> str:
    return "; ".join(step.text for step in steps)


class Timeline:
    """Tiers are joined through one numbered gate each, so the graph stays linear in their size."""

    def __init__(self, knowledge: OrderingRules, arcs: Iterable[Arc] = ()) -> None:
        self._knowledge = knowledge
        graph: nx.DiGraph[str | int] = nx.DiGraph()
        graph.add_edges_from(arcs, kind="arc")
        graph.add_edges_from(knowledge.before, kind="before")
        graph.add_edges_from(knowledge.required, kind="required")
        filled = [tier for tier in knowledge.tiers if tier.members]
        for gate, (earlier, later) in enumerate(pairwise(filled)):
            graph.add_edges_from((name, gate) for name in earlier.members)
            graph.add_edges_from((gate, name) for name in later.members)
            if gate:
                graph.add_edge(gate - 1, gate)
        self._graph = graph

    def loop(self) -> list[Precedence] | None:
        """A short cycle, if there is any."""
        if nx.is_directed_acyclic_graph(self._graph):
            return None
        edges = [edge[:2] for edge in nx.find_cycle(self._graph) if isinstance(edge[0], str)][:EDGES_TRIED]
        return min(
            (self._steps([source, *self._shortest(target, source)]) for source, target in edges), key=len
        )

    def path(self, source: str, target: str) -> list[Precedence] | None:
        """Why `source` is earlier than `target`, or None if nothing says so."""
        try:
            return self._steps(self._shortest(source, target))
        except (nx.NetworkXNoPath, nx.NodeNotFound):
            return None

    def later_than(self, name: str) -> set[str]:
        found = nx.descendants(self._graph, name) if name in self._graph else ()
        return {node for node in found if isinstance(node, str)}

    def earlier_than(self, name: str) -> set[str]:
        found = nx.ancestors(self._graph, name) if name in self._graph else ()
        return {node for node in found if isinstance(node, str)}

    def _shortest(self, source: str | int, target: str) -> list[str | int]:
        """Passing a gate is free, so that the explanation has the fewest sentences."""
        return nx.dijkstra_path(self._graph, source, target, lambda _from, to, _edge: isinstance(to, str))

    def _steps(self, path: list[str | int]) -> list[Precedence]:
        names = [node for node in path if isinstance(node, str)]
        return [self._step(source, target) for source, target in pairwise(names)]

    def _step(self, source: str, target: str) -> Precedence:
        kind = self._graph.get_edge_data(source, target, {}).get("kind")
        if kind == "arc":
            return Precedence(source, target, f"there is an arc {source} → {target}")
        if kind is not None:
            rule = Rule(kind, source, target)
            return Precedence(source, target, str(rule), (rule,))
        tiers, tier_of = self._knowledge.tiers, self._knowledge.tier_of
        earlier, later = tiers[tier_of[source]].name, tiers[tier_of[target]].name
        text = f"{source} (in “{earlier}”) is in an earlier tier than {target} (in “{later}”)"
        return Precedence(source, target, text, (Rule("tier", source, earlier), Rule("tier", target, later)))
