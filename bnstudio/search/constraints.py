"""Knowledge as matrices over variable numbers: the one form in which every search takes it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.limits import MAX_PARENTS
from bnstudio.model.network import Network
from bnstudio.model.timeline import Timeline
from bnstudio.model.variable import Arc

Matrix = NDArray[np.bool_]
Mask = NDArray[np.bool_]
Index = Mapping[str, int]


@dataclass(frozen=True, eq=False)
class Constraints:
    """All three are indexed [from, to].

    `precedes` holds the precedence constraints, closed under paths. A network is legal when it has every
    `required` arc, only `allowed` arcs, and no cycle together with `precedes`.
    """

    required: Matrix
    allowed: Matrix
    precedes: Matrix

    @classmethod
    def of(cls, knowledge: Knowledge, names: Sequence[str]) -> "Constraints":
        """For learning a whole network over these variables."""
        knowledge, index = knowledge.restricted_to(names), _index(names)
        required = _matrix(knowledge.required, index)
        direct = required | _matrix(knowledge.before, index)
        earlier: list[int] = []
        for tier in knowledge.tiers:
            if members := [index[name] for name in tier.members]:
                direct[np.ix_(earlier, members)] = True
                earlier = members
        precedes = transitive_closure(direct)
        return cls(required, ~(_banned(knowledge, index) | precedes.T), precedes)

    @classmethod
    def around(
        cls,
        network: Network,
        knowledge: Knowledge,
        names: Sequence[str],
        nodes: Collection[str],
        *,
        each_alone: bool = False,
        whole_order: bool = False,
    ) -> "Constraints":
        """For choosing new parents for `nodes`, while the network's other arcs stay and count as an order.

        Other variables get no parents. With `each_alone`, a node's column holds for changing that node only.
        `precedes` has rows just for the nodes, which is much quicker, unless the `whole_order` is asked for.
        """
        index, chosen = _index(names), set(nodes)
        timeline = Timeline(knowledge, [arc for arc in network.arcs if each_alone or arc[1] not in chosen])
        precedes = np.zeros((len(names), len(names)), dtype=np.bool_)
        for name in names if whole_order else chosen:
            precedes[index[name]] = _mask(timeline.later_than(name), index)
        free = _mask(chosen, index)
        required = _matrix(knowledge.required, index) & free
        allowed = ~(_banned(knowledge, index) | precedes.T) & free & _mask(network.names, index)[:, None]
        return cls(required, allowed | required, precedes)

    def required_of(self, child: int) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self.required[:, child]).tolist())

    def permit(self, child: int, parents: Iterable[int]) -> bool:
        """Whether these include the node's required parents, and are all allowed."""
        family = list(parents)
        return set(self.required_of(child)).issubset(family) and bool(self.allowed[family, child].all())


def parent_limit(max_parents: int | None) -> int:
    """Required parents count towards it, but are kept even beyond it."""
    return MAX_PARENTS if max_parents is None else min(max_parents, MAX_PARENTS)


def _index(names: Sequence[str]) -> Index:
    return {name: number for number, name in enumerate(names)}


def _mask(names: Iterable[str], index: Index) -> Mask:
    marked = np.zeros(len(index), dtype=np.bool_)
    marked[[index[name] for name in names if name in index]] = True
    return marked


def _matrix(pairs: Iterable[Arc], index: Index) -> Matrix:
    marked = np.zeros((len(index), len(index)), dtype=np.bool_)
    for source, target in pairs:
        if source in index and target in index:
            marked[index[source], index[target]] = True
    return marked


def _banned(knowledge: Knowledge, index: Index) -> Matrix:
    """The arcs that are ruled out whatever the order."""
    banned = _matrix(knowledge.forbidden, index)
    for tier in knowledge.tiers:
        if tier.forbid_within:
            members = _mask(tier.members, index)
            banned[np.ix_(members, members)] = True
    np.fill_diagonal(banned, True)
    return banned


def transitive_closure(edges: Matrix) -> Matrix:
    """Who reaches whom along an acyclic [from, to] matrix."""
    successors = {
        int(node): np.flatnonzero(edges[node]).tolist() for node in np.flatnonzero(edges.any(axis=1))
    }
    reach = np.packbits(edges, axis=1)
    for node in TopologicalSorter(successors).static_order():
        if node in successors:
            reach[node] |= np.bitwise_or.reduce(reach[successors[node]], axis=0)
    return np.unpackbits(reach, axis=1, count=len(edges)).astype(np.bool_)
