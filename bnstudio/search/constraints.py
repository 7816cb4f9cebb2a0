"""Knowledge as matrices over variable numbers, which is how the searches use it."""

from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.knowledge import Knowledge

Matrix = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Constraints:
    """All three are indexed [from, to].

    `precedes` is the transitive closure of required arcs, "before" pairs and tiers. A network is legal when
    it has every `required` arc, only `allowed` arcs, and no cycle together with `precedes`.
    """

    required: Matrix
    allowed: Matrix
    precedes: Matrix

    @classmethod
    def of(cls, knowledge: Knowledge, names: Sequence[str]) -> "Constraints":
        knowledge = knowledge.restricted_to(names)
        index = {name: number for number, name in enumerate(names)}

        def matrix(pairs: Sequence[tuple[str, str]]) -> Matrix:
            marked = np.zeros((len(names), len(names)), dtype=np.bool_)
            for source, target in pairs:
                marked[index[source], index[target]] = True
            return marked

        required, banned = matrix(knowledge.required), matrix(knowledge.forbidden)
        direct = required | matrix(knowledge.before)
        earlier: list[int] = []
        for tier in knowledge.tiers:
            members = [index[name] for name in tier.members]
            if members:
                direct[np.ix_(earlier, members)] = True
                banned[np.ix_(members, members)] |= tier.forbid_within
                earlier = members
        precedes = transitive_closure(direct)
        return cls(required, ~(banned | precedes.T | np.eye(len(names), dtype=np.bool_)), precedes)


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
