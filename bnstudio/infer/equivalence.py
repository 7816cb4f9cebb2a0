"""Which directions the data cannot tell, and how far apart two networks are once those are set aside.

Networks with the same links and the same colliders (A → C ← B, with A and B not linked) fit all data equally
well. Meek's rules find the arcs on which they all agree, but take knowledge only as directed arcs, whereas
"before" speaks of paths. So the question is put directly: each such network can be taken apart by removing a
childless node at a time, and removing one node never makes another harder to remove. An arc U → V can
therefore be turned exactly when U can be removed while V stays. Where Meek's rules apply, both agree.
"""

from dataclasses import dataclass

from bnstudio.model.change import Arcs, arc_differences
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.timeline import Timeline
from bnstudio.model.variable import Arc


@dataclass(frozen=True)
class Comparison:
    """How a network differs from a reference.

    `extra` and `reversed` are arcs as the network has them, `missing` as the reference has them. `shd` counts
    the pairs of variables that the two equivalence classes join differently: not at all, by an open link, or
    by an arc in one direction or the other.
    """

    extra: Arcs
    missing: Arcs
    reversed: Arcs
    shd: int


def compare(network: Network, reference: Network) -> Comparison:
    differing = _class_marks(network) ^ _class_marks(reference)
    differences = arc_differences(network.arcs, reference.arcs)
    return Comparison(*differences, shd=len({frozenset(arc) for arc in differing}))


def _class_marks(network: Network) -> set[Arc]:
    """The arcs, with the open ones in both directions."""
    return {*network.arcs, *(arc[::-1] for arc in open_arcs(network))}


def open_arcs(network: Network, knowledge: Knowledge | None = None) -> frozenset[Arc]:
    """The arcs that point the other way in some network that fits as well and obeys the knowledge."""
    return _EquivalenceClass(network, knowledge or Knowledge()).open_arcs()


class _EquivalenceClass:
    def __init__(self, network: Network, knowledge: Knowledge) -> None:
        self._network = network
        knowledge = knowledge.restricted_to(network.parents)
        self._linked = {name: {*network.parents[name], *network.children[name]} for name in network.names}
        self._fixed = {arc for arc in network.arcs if knowledge.ban_on(arc[1], arc[0]) is not None}
        self._timeline = Timeline(knowledge, network.arcs)
        if self._timeline.loop() is not None:
            # No equivalent network need obey the order, so it only counts for the arcs that it names.
            order = Timeline(knowledge)
            self._fixed.update(arc for arc in network.arcs if order.path(*arc) is not None)
            knowledge = Knowledge()
            self._timeline = Timeline(knowledge, network.arcs)
        self._fixed.update(set(knowledge.required).intersection(network.arcs))
        self._fix_colliders_and_what_follows()

        self._later: dict[str, set[str]] = {name: set() for name in network.names}
        for source, target in (*self._fixed, *knowledge.required, *knowledge.before):
            self._later[source].add(target)
        filled = [frozenset(tier.members) for tier in knowledge.tiers if tier.members]
        self._next_tier = {name: tier for k, tier in enumerate(filled[1:]) for name in filled[k]}

    def _fix_colliders_and_what_follows(self) -> None:
        """Colliders, and Meek's first rule: turning the second arc of A → B → C would make a new collider."""
        parents, linked, fixed = self._network.parents, self._linked, self._fixed
        for child in self._network.order:
            for parent in parents[child]:
                collides = any(other != parent and other not in linked[parent] for other in parents[child])
                if collides or any((a, parent) in fixed and a not in linked[child] for a in parents[parent]):
                    fixed.add((parent, child))

    def open_arcs(self) -> frozenset[Arc]:
        found: set[Arc] = set()
        settled = set(self._fixed)
        for child in reversed(self._network.order):
            if any((parent, child) not in settled for parent in self._network.parents[child]):
                turned = self._turned_while_holding(child)
                found |= turned
                settled |= turned
        return frozenset(found)

    def _turned_while_holding(self, held: str) -> set[Arc]:
        """Remove all that can go before `held`, and return the arcs that were turned round on the way."""
        left = self._timeline.earlier_than(held) | {held}
        turned: set[Arc] = set()
        count = 0
        while count != len(left):
            count, waiting = len(left), sorted(left)
            while waiting:
                name = waiting.pop()
                if name != held and name in left and self._can_be_childless(name, left):
                    left.remove(name)
                    turned.update((name, child) for child in self._network.children[name] if child in left)
                    waiting.extend(self._linked[name] & left)
        return turned

    def _can_be_childless(self, name: str, left: set[str]) -> bool:
        if not (left.isdisjoint(self._later[name]) and left.isdisjoint(self._next_tier.get(name, ()))):
            return False
        neighbours = self._linked[name] & left
        turning = neighbours.difference(self._network.parents[name])
        return all(neighbours - {child} <= self._linked[child] for child in turning)
