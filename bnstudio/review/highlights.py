"""Which nodes deserve a look, and why.

After a good search no node can be improved alone (Theorem 3.4), so a gain is only one reason of several.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.scores import TOLERANCE
from bnstudio.model.stability import Stability
from bnstudio.model.wording import bits_text
from bnstudio.review.rule_costs import RuleCost, rule_costs
from bnstudio.review.table_checks import outdated_table, thin_rows
from bnstudio.review.wording import parents_edit
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints
from bnstudio.search.refine.parent_search import ParentSearch
from bnstudio.search.refine.refiner import scorable

CLOSE_BITS = 3.0  # Odds of 8 to 1.
# With few cases half the nodes are close calls, and halos on them all would point nowhere.
MOST_SHOWN = {"close": 10, "thin": 10}

# The reasons in the order of their rank, each with its heading.
REASONS = {
    "gain": "Better parents",
    "table": "Table out of date",
    "rule": "Data against a rule",
    "unstable": "Unstable",
    "close": "Close call",
    "thin": "Thin evidence",
}


@dataclass(frozen=True)
class Highlight:
    """`bits` are those to be saved, those a rule costs, or the margin of a close call."""

    node: str
    reason: str
    sentence: str
    bits: float | None = None


@dataclass(frozen=True)
class Review:
    """`gains` has every node that can be scored: the bits that changing its parents alone would save.

    `findings` are ranked, and may name a node more than once.
    """

    gains: Mapping[str, float]
    findings: tuple[Highlight, ...]
    rule_costs: tuple[RuleCost, ...]
    unscored: tuple[str, ...]

    @cached_property
    def highlights(self) -> tuple[Highlight, ...]:
        """The first finding about each node."""
        first: dict[str, Highlight] = {}
        taken: Counter[str] = Counter()
        for finding in self.findings:
            if finding.node not in first and taken[finding.reason] < MOST_SHOWN.get(finding.reason, math.inf):
                first[finding.node] = finding
                taken[finding.reason] += 1
        return tuple(first.values())

    @property
    def passed_over(self) -> int:
        """How many more nodes have a milder close call or thin evidence."""
        return len({finding.node for finding in self.findings}) - len(self.highlights)

    def with_costs(self, costs: tuple[RuleCost, ...]) -> "Review":
        costly = [Highlight(cost.node, "rule", cost.sentence, cost.bits) for cost in costs if cost.bits]
        return replace(self, findings=_by_reason([*self.findings, *costly]), rule_costs=costs)


def review(
    scorer: Scorer,
    network: Network,
    knowledge: Knowledge,
    *,
    stability: Stability | None = None,
    full_costs: bool = False,
    monitor: Monitor | None = None,
) -> Review:
    """Look at every node and every rule."""
    found = review_nodes(scorer, network, knowledge, stability, monitor)
    return found.with_costs(rule_costs(scorer, network, knowledge, full=full_costs, monitor=monitor))


def review_nodes(
    scorer: Scorer,
    network: Network,
    knowledge: Knowledge,
    stability: Stability | None = None,
    monitor: Monitor | None = None,
) -> Review:
    """All but the costs of rules. Give `stability` only if it is up to date."""
    monitor = monitor or Monitor()
    bound, _ = knowledge.bound_to(network.variables, left_out=knowledge.names)
    search, nodes = ParentSearch(scorer, monitor), scorable(scorer, network, bound, network.names)
    constraints = Constraints.around(network, bound, scorer.names, nodes, each_alone=True)
    gains: dict[str, float] = {}
    found: list[tuple[float, Highlight]] = []
    for done, name in enumerate(nodes):
        monitor.step(done / len(nodes), "Looking at each variable")
        gains[name], rival = _against_rival(search, constraints, network, name)
        found.extend([*rival, *_about_table(scorer, network, name)])
    findings = [highlight for _, highlight in sorted(found, key=lambda pair: -round(pair[0], 6))]
    if stability is not None:
        doubts = stability.unstable_nodes(network.arcs)
        findings += [Highlight(name, "unstable", why) for name, why in doubts.items() if name in gains]
    return Review(gains, _by_reason(findings), (), tuple(sorted(set(network.names).difference(nodes))))


def _by_reason(findings: list[Highlight]) -> tuple[Highlight, ...]:
    return tuple(sorted(findings, key=lambda finding: list(REASONS).index(finding.reason)))


def _against_rival(
    search: ParentSearch, constraints: Constraints, network: Network, name: str
) -> tuple[float, list[tuple[float, Highlight]]]:
    """The node's gain, and a highlight with its urgency if its best other parents win or come close."""
    scorer = search.scorer
    child, current = scorer.index[name], scorer.numbers(network.parents[name])
    if scorer.sizes[child] == 1 and not current:
        return 0.0, []
    if any(constraints.precedes[child, p] for p in constraints.required_of(child) if p not in current):
        return 0.0, []  # Only a repair can let this node have the parent it must have.
    ranked = search.ranked(child, constraints, current, 2, within=CLOSE_BITS + 1)
    rival = next((family for family in ranked if family.parents != current), None)
    if rival is None:
        return 0.0, []
    gain = scorer.family(child, current) - rival.dl
    edit = parents_edit(scorer.named(current), scorer.named(rival.parents))
    if gain > TOLERANCE:
        return gain, [(gain, Highlight(name, "gain", f"{edit} would save {bits_text(gain)}.", gain))]
    if gain < -CLOSE_BITS:
        return 0.0, []
    margin = "just as well" if gain > -0.005 else f"almost as well: only {bits_text(gain)} worse"
    return 0.0, [(gain, Highlight(name, "close", f"{edit} would fit {margin}.", abs(gain)))]


def _about_table(scorer: Scorer, network: Network, name: str) -> Iterator[tuple[float, Highlight]]:
    """A kept table is checked against the cases; a fitted one rests on them."""
    if name in network.tables:
        if (misfit := outdated_table(scorer, network, name)) is not None:
            yield misfit.size, Highlight(name, "table", misfit.sentence, misfit.size)
    elif scorer.node(name, network.parents[name]).code != "table":
        return  # Every row of a regression's table rests on all the cases.
    elif (thin := thin_rows(scorer.dataset, network, name)) is not None:
        yield thin.size, Highlight(name, "thin", thin.sentence)
