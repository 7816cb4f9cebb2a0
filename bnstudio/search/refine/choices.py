"""Which parents the rules leave open to each node."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.scoring.scorer import Scorer

Parents = tuple[int, ...]
Mask = NDArray[np.bool_]


class Choices:
    """Required and forbidden arcs in the scorer's numbers. Order and loops are left to a `Timeline`."""

    def __init__(self, scorer: Scorer, network: Network, knowledge: Knowledge) -> None:
        self.scorer, self.network, self.knowledge = scorer, network, knowledge
        # A variable with one state tells nothing, and would only pass for a near-equal alternative.
        self.informative: Mask = self.mask(network.names) & (scorer.sizes > 1)
        self._required: dict[str, list[str]] = {}
        self._forbidden: dict[str, list[str]] = {}
        for found, pairs in ((self._required, knowledge.required), (self._forbidden, knowledge.forbidden)):
            for source, target in pairs:
                found.setdefault(target, []).append(source)

    def mask(self, names: Iterable[str]) -> Mask:
        index = self.scorer.index
        marked = np.zeros(len(index), dtype=np.bool_)
        marked[[index[name] for name in names if name in index]] = True
        return marked

    def numbers(self, names: Iterable[str]) -> Parents:
        return tuple(sorted(self.scorer.index[name] for name in names))

    def names(self, parents: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.scorer.names[parent] for parent in parents)

    def can_score(self, name: str) -> bool:
        """Whether the node, its parents and those it must have are all in the data."""
        return self.scorer.dataset.covers(name, *self.network.parents[name], *self._required.get(name, ()))

    def current(self, name: str) -> Parents:
        return self.numbers(self.network.parents[name])

    def required(self, name: str) -> Parents:
        return self.numbers(self._required.get(name, ()))

    def permitted(self, name: str) -> Mask:
        """The variables that no rule forbids to point at this node."""
        banned = [name, *self._forbidden.get(name, ())]
        place = self.knowledge.tier_of.get(name)
        if place is not None and self.knowledge.tiers[place].forbid_within:
            banned.extend(self.knowledge.tiers[place].members)
        return self.informative & ~self.mask(banned)

    def obeys(self, name: str) -> bool:
        """Whether the node has its required parents and no forbidden one."""
        parents = self.network.parents[name]
        has_required = set(self._required.get(name, ())).issubset(parents)
        return has_required and not any(self.knowledge.ban_on(parent, name) for parent in parents)
