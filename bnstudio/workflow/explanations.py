"""Where to look in a network, what each rule costs, and why it is as it is. None changes the project."""

from collections.abc import Iterable

from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.rules import Rule
from bnstudio.review.alternatives import Alternative, alternatives
from bnstudio.review.highlights import REASONS, Highlight, Review, review_nodes
from bnstudio.review.links import LinkExplanation, explain_link
from bnstudio.review.rule_costs import RuleCost, dearest_first, rule_costs
from bnstudio.workflow.scorers import scorer_for
from bnstudio.workflow.staleness import current_stability

__all__ = [
    "REASONS",
    "Alternative",
    "Highlight",
    "LinkExplanation",
    "Review",
    "RuleCost",
    "dearest_first",
    "explain_pair",
    "other_parents",
    "price_rules",
    "review_network",
    "review_without_rules",
]


def review_network(project: Project, monitor: Monitor, *, full_search: bool = False) -> Review:
    """The nodes that deserve a look, ranked, and the cost of every rule."""
    found = review_without_rules(project, monitor)
    return found.with_costs(price_rules(project, monitor, full_search=full_search))


def review_without_rules(project: Project, monitor: Monitor) -> Review:
    """The quick part of `review_network`. Stability counts only while it is up to date."""
    stability = current_stability(project)
    return review_nodes(scorer_for(project), project.network, project.active_knowledge, stability, monitor)


def price_rules(
    project: Project, monitor: Monitor, *, full_search: bool = False, rules: Iterable[Rule] | None = None
) -> tuple[RuleCost, ...]:
    """The bits that dropping each of these rules, or of all, would save, dearest first.

    Each is estimated by refining the nodes near it or, with `full_search`, by a search without it.
    """
    scorer, knowledge = scorer_for(project), project.active_knowledge
    return rule_costs(scorer, project.network, knowledge, full=full_search, rules=rules, monitor=monitor)


def other_parents(project: Project, name: str, monitor: Monitor) -> tuple[Alternative, ...]:
    """A node's best other sets of parents, then better ones that a rule or a loop stands in the way of."""
    return alternatives(scorer_for(project), project.network, project.active_knowledge, name, monitor)


def explain_pair(project: Project, first: str, second: str) -> LinkExplanation:
    """Why there is an arc between two variables, or why there is none."""
    return explain_link(scorer_for(project), project.network, project.active_knowledge, first, second)
