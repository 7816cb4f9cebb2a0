"""The difference between two networks over the same variables, node by node and in bits."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.scores import NetworkScore, NodeScore
from bnstudio.model.timeline import Timeline, spell_out
from bnstudio.model.variable import Arc

Arcs = tuple[Arc, ...]


class Prices(Protocol):
    """What a change asks of a scorer."""

    @property
    def dataset(self) -> Dataset: ...

    def node(self, name: str, parent_names: Iterable[str], /) -> NodeScore: ...

    def network(self, network: Network, /) -> NetworkScore: ...


@dataclass(frozen=True, eq=False)
class Change:
    """`scores` holds the score before and after for each node of interest that can be scored both times.

    `entropy_bits` is what each of their columns takes to write down with no parents at all.
    """

    before: Network
    after: Network
    scores: Mapping[str, tuple[NodeScore, NodeScore]] = field(default_factory=dict)
    entropy_bits: Mapping[str, float] = field(default_factory=dict)

    @staticmethod
    def between(scorer: Prices | None, before: Network, after: Network, also: Iterable[str] = ()) -> "Change":
        """Scores the nodes whose parents differ, and any others named."""
        scores = {}
        for name in sorted({*_changed(before, after), *also}):
            old, new = before.parents[name], after.parents[name]
            if scorer is not None and scorer.dataset.covers(name, *old, *new):
                scores[name] = (scorer.node(name, old), scorer.node(name, new))
        unlinked = Network(tuple(map(before.variable, scores)))
        entropy = {} if scorer is None else scorer.network(unlinked).entropy_bits
        return Change(before, after, scores, entropy)

    @cached_property
    def nodes(self) -> tuple[str, ...]:
        """Those whose parents change."""
        return _changed(self.before, self.after)

    @cached_property
    def deltas(self) -> Mapping[str, float]:
        """The dl after minus the dl before, so that a gain is negative."""
        return {name: new.dl - old.dl for name, (old, new) in self.scores.items()}

    @property
    def delta(self) -> float:
        return math.fsum(self.deltas.values())

    def parts(self, names: Iterable[str]) -> list[tuple[float, float]]:
        """The model bits and the data bits of these nodes together: before, and after."""
        scored = [name for name in names if name in self.scores]
        return [
            (
                math.fsum(self.scores[name][when].model_bits for name in scored),
                math.fsum(self.entropy_bits[name] - self.scores[name][when].saved_bits for name in scored),
            )
            for when in (0, 1)
        ]

    @cached_property
    def _differences(self) -> tuple[Arcs, Arcs, Arcs]:
        return arc_differences(self.after.arcs, self.before.arcs)

    @property
    def added(self) -> Arcs:
        return self._differences[0]

    @property
    def removed(self) -> Arcs:
        return self._differences[1]

    @property
    def reversed(self) -> Arcs:
        """As they point afterwards."""
        return self._differences[2]

    def only_at(self, nodes: Collection[str], knowledge: Knowledge) -> "Change":
        """The change at these nodes alone. Refused, naming what else it needs, if that would make a loop."""
        declined = [name for name in self.nodes if name not in nodes]
        parents = {**self.after.parents, **{name: self.before.parents[name] for name in declined}}
        arcs = sorted((parent, child) for child in parents for parent in parents[child])
        if Timeline(knowledge, self.before.arcs).loop() is not None:
            # Mending a part of a network that breaks the order is no worse than none.
            knowledge = Knowledge()
        if (loop := Timeline(knowledge, arcs).loop()) is not None:
            needed = next(
                step.target
                for step in loop
                if step.source not in self.after.parents[step.target] and not step.rules
            )
            raise BNStudioError(
                f"This needs the change at {needed} too, or there would be a loop: {spell_out(loop)}."
            )
        scores = {name: (old, old if name in declined else new) for name, (old, new) in self.scores.items()}
        return replace(self, after=self.before.with_parents(parents), scores=scores)


def arc_differences(arcs: Iterable[Arc], reference: Iterable[Arc]) -> tuple[Arcs, Arcs, Arcs]:
    """The extra, missing and reversed arcs, each sorted."""
    ours, theirs = set(arcs), set(reference)
    return (
        tuple(sorted(arc for arc in ours - theirs if arc[::-1] not in theirs)),
        tuple(sorted(arc for arc in theirs - ours if arc[::-1] not in ours)),
        tuple(sorted(arc for arc in ours if arc[::-1] in theirs)),
    )


def _changed(before: Network, after: Network) -> tuple[str, ...]:
    return tuple(sorted(n for n in before.names if set(before.parents[n]) != set(after.parents[n])))
