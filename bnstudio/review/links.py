"""Why this arc, or why no arc?"""

from dataclasses import dataclass

import networkx as nx

from bnstudio.infer.equivalence import open_arcs
from bnstudio.model.errors import BNStudioError, LimitError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.scores import TOLERANCE
from bnstudio.model.timeline import Timeline
from bnstudio.model.variable import Arc
from bnstudio.model.wording import arrow, bits_text, signed_bits
from bnstudio.review.alternatives import obstacle
from bnstudio.review.wording import listing
from bnstudio.scoring.scorer import Scorer


@dataclass(frozen=True)
class LinkExplanation:
    """`arc` is the one in the network, or else the better of the two that could be added.

    `bits` is what that arc saves or would save, net of its cost, and None if it cannot be scored.
    """

    arc: Arc
    present: bool
    bits: float | None
    sentences: tuple[str, ...]

    @property
    def question(self) -> str:
        return (
            f"Why {arrow(self.arc)}?" if self.present else f"Why no arc between {listing(sorted(self.arc))}?"
        )


@dataclass(frozen=True)
class _Price:
    """What an arc takes off the description of the data, and adds to that of the model.

    `recoded` tells that the child is described in another way with the arc than without.
    """

    data: float
    model: float
    recoded: bool

    @property
    def net(self) -> float:
        return self.data - self.model


def explain_link(
    scorer: Scorer, network: Network, knowledge: Knowledge, first: str, second: str
) -> LinkExplanation:
    if network.variable(first) is network.variable(second):
        raise BNStudioError(f"Name two different variables, not “{first}” twice.")
    question = _Question(scorer, network, knowledge.restricted_to(network.parents))
    for arc in ((first, second), (second, first)):
        if arc[0] in network.parents[arc[1]]:
            return question.why(arc)
    return question.why_not(first, second)


class _Question:
    def __init__(self, scorer: Scorer, network: Network, knowledge: Knowledge) -> None:
        self._scorer, self._network, self._knowledge = scorer, network, knowledge

    def why(self, arc: Arc) -> LinkExplanation:
        price, required = self._price(arc), arc in self._knowledge.required
        if price is None:
            worth = "The table does not cover this arc, so it cannot be priced."
        elif price.net > 0:
            worth = f"It saves {bits_text(price.net)}: {self._account(arc, price)}."
        else:
            worth = f"It costs {bits_text(price.net)} more than it saves: {self._account(arc, price)}."
        sentences = ("You required it.", worth) if required else (worth, self._direction(arc, price))
        return LinkExplanation(arc, True, None if price is None else price.net, sentences)

    def _direction(self, arc: Arc, price: _Price | None) -> str:
        network, knowledge = self._network, self._knowledge
        if arc in open_arcs(network, knowledge):
            if self._scorer.settings.reads_numbers:
                return (
                    "Its direction is open: a network with this arc the other way says the same about what "
                    "goes with what, so do not read it as a cause."
                )
            return (
                "Its direction is open: a network with this arc the other way fits just as well, so do not "
                "read it as a cause."
            )
        blocked = obstacle(
            knowledge, Timeline(knowledge, (a for a in network.arcs if a != arc)), arc[1], arc[0]
        )
        if blocked:
            return f"It cannot be turned round: {blocked}."
        if arc in open_arcs(network):
            return (
                "The data alone would leave its direction open; it follows from your rules about other arcs."
            )
        if price is None or (turned := self._price(arc[::-1])) is None:
            return "Its direction follows from the arcs around it."
        loss = price.net - turned.net
        return f"Turning it round would {'cost' if loss > -TOLERANCE else 'save'} {bits_text(loss)}."

    def why_not(self, first: str, second: str) -> LinkExplanation:
        network, knowledge = self._network, self._knowledge
        arcs = sorted([(first, second), (second, first)])
        sentences = [
            f"You required {arrow(a)}, but the network lacks it." for a in arcs if a in knowledge.required
        ]
        # An arc that closes a loop is not priced: it would be paid for what the path already tells.
        paths, timeline = Timeline(Knowledge(), network.arcs), Timeline(knowledge, network.arcs)
        loops = {arc: why for arc in arcs if (why := obstacle(Knowledge(), paths, *arc))}
        prices = {arc: price for arc in arcs if arc not in loops and (price := self._price(arc)) is not None}
        if not prices:
            why = "The arc cannot be priced: the data lack a variable, or its table would be too large."
            return LinkExplanation(arcs[0], False, None, (*sentences, why))
        blocked = {arc: obstacle(knowledge, timeline, *arc) for arc in prices}
        ranked = sorted(prices, key=lambda arc: (bool(blocked[arc]), -round(prices[arc].net, 6)))
        for arc in ranked:
            price, rule = prices[arc], blocked[arc]
            if price.net > 0:
                sentences.append(f"{arrow(arc)} would save {bits_text(price.net)}{rule and f', but {rule}'}.")
            else:
                account = f": {self._account(arc, price)}" if arc == ranked[0] else ""
                verdict = f"{arrow(arc)} would cost {bits_text(price.net)} more than it saves"
                sentences.append(f"{verdict}{account}.{rule and f' Besides, {rule}.'}")
        sentences.extend(f"{arrow(arc)} is not possible: {why}." for arc, why in loops.items())
        if all(price.net <= 0 for price in prices.values()):
            sentences.extend(self._association(*ranked[0]))
        return LinkExplanation(ranked[0], False, prices[ranked[0]].net, tuple(sentences))

    def _association(self, first: str, second: str) -> list[str]:
        """Experts miss an arc between things they know go together, so say where that has gone."""
        together = self._scorer.node(second, [first])
        if together.dl >= self._scorer.node(second, []).dl:
            return ["Even on their own, the data show no link between them that would pay for an arc."]
        # Only a common ancestor, or one being the other's, makes two variables go together.
        graph = nx.DiGraph(self._network.arcs)
        graph.add_nodes_from((first, second))
        ways = [nx.single_target_shortest_path(graph, name) for name in (first, second)]
        routes = [[*ways[0][top][::-1], *ways[1][top][1:]] for top in ways[0].keys() & ways[1].keys()]
        route = min(routes, key=lambda route: (len(route), route), default=None)
        shared = f"On their own they do go together, by {bits_text(together.saved_bits)}"
        return [
            f"{shared}, but the network already links them through {listing(route[1:-1])}."
            if route
            else f"{shared}."
        ]

    def _account(self, arc: Arc, price: _Price) -> str:
        if price.recoded:
            return (
                f"with it, {arc[1]} is described in another way, which changes its model by "
                f"{signed_bits(price.model)} and its data by {signed_bits(-price.data)}"
            )
        others = [parent for parent in self._network.parents[arc[1]] if parent != arc[0]]
        beyond = f" beyond {listing(others)}" if others else ""
        return (
            f"{arc[0]} tells {bits_text(price.data)} about {arc[1]}{beyond}, and the arc takes "
            f"{bits_text(price.model)} to describe"
        )

    def _price(self, arc: Arc) -> _Price | None:
        source, target = arc
        others = [parent for parent in self._network.parents[target] if parent != source]
        if not self._scorer.dataset.covers(*arc, *others):
            return None
        try:
            without, within = self._scorer.node(target, others), self._scorer.node(target, [*others, source])
        except LimitError:
            return None
        data, model = within.saved_bits - without.saved_bits, within.model_bits - without.model_bits
        return _Price(
            data, model, bool(others) and (within.code != without.code or min(data, model) < -TOLERANCE)
        )
