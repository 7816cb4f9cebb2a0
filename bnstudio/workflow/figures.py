"""The figures of a project's network, in bits, and what a reader should know beside them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from bnstudio.infer.equivalence import open_arcs
from bnstudio.model.change import Change
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.scores import NetworkScore, NodeScore
from bnstudio.model.variable import Arc
from bnstudio.model.violations import Violation, violations
from bnstudio.model.wording import quoted
from bnstudio.review.gap_arcs import gap_warnings
from bnstudio.workflow.scorers import scorer_for, scorer_if_data
from bnstudio.workflow.staleness import search_out_of_date


@dataclass(frozen=True)
class Figures:
    """Without data there is no `score`, and only `open_arcs` is filled.

    `deltas` are each node's DL minus its DL in the network before.
    `arc_bits` is how much longer the description would be without each arc: negative if it does not pay.
    `stale` says why the last search is out of date, if it is.
    `descriptions` say how each node is described, under a score that has more than one way.
    """

    score: NetworkScore | None = None
    deltas: Mapping[str, float] = field(default_factory=dict)
    arc_bits: Mapping[Arc, float] = field(default_factory=dict)
    open_arcs: frozenset[Arc] = frozenset()
    stale: str = ""
    descriptions: Mapping[str, str] = field(default_factory=dict)


def network_figures(project: Project, monitor: Monitor) -> Figures:
    """All that the canvas and the report show of a network."""
    undecided = open_directions(project)
    if project.dataset is None:
        return Figures(open_arcs=undecided)
    scorer, score = scorer_for(project), network_score(project)
    earlier: dict[str, list[str]] = {name: [] for name in score.nodes}
    for source, target in project.previous_arcs or ():
        earlier.setdefault(target, []).append(source)
    deltas, arc_bits = {}, {}
    for done, (name, node) in enumerate(score.nodes.items()):
        monitor.step(done / len(score.nodes), "Pricing the arcs")
        if project.previous_arcs is not None and project.dataset.covers(*earlier[name]):
            same = set(earlier[name]) == set(node.parents)
            deltas[name] = 0.0 if same else node.dl - scorer.node(name, earlier[name]).dl
        for parent in node.parents:
            others = [other for other in node.parents if other != parent]
            arc_bits[parent, name] = scorer.node(name, others).dl - node.dl
    descriptions = {name: node.description for name, node in score.nodes.items() if has_codes(project)}
    return Figures(score, deltas, arc_bits, undecided, search_out_of_date(project), descriptions)


def has_codes(project: Project) -> bool:
    """Whether nodes differ in how they are described. Where each is a table, nothing need say so."""
    return project.settings.reads_numbers


def described_node(project: Project, name: str) -> NodeScore | None:
    """One node with its code and description. None unless `has_codes` and its family is in the data."""
    parents, dataset = project.network.parents[name], project.dataset
    if not has_codes(project) or dataset is None or not dataset.covers(name, *parents):
        return None
    return scorer_for(project).node(name, parents)


def network_score(project: Project) -> NetworkScore:
    """The description length of each node whose whole family is in the data: of none, without data."""
    scorer = scorer_if_data(project)
    return NetworkScore({}, {}) if scorer is None else scorer.network(project.network)


def priced_change(project: Project, before: Network, after: Network, also: Iterable[str] = ()) -> Change:
    """Two networks over the project's variables, priced at the nodes whose parents differ and at `also`."""
    return Change.between(scorer_if_data(project), before, after, also)


def open_directions(project: Project) -> frozenset[Arc]:
    """The arcs whose direction neither the data nor the knowledge fixes."""
    return open_arcs(project.network, project.active_knowledge)


def broken_rules(project: Project) -> list[Violation]:
    """Empty exactly when the network obeys the knowledge."""
    return violations(project.active_knowledge, project.network.arcs)


def faults(project: Project) -> list[str]:
    """Sentences on broken rules, nodes that the totals leave out, and nodes with too many parents."""
    parents, dataset, limit = project.network.parents, project.dataset, project.settings.max_parents
    found = [violation.message for violation in broken_rules(project)]
    if dataset is not None and (unscored := [n for n in parents if not dataset.covers(n, *parents[n])]):
        found.append(
            f"The totals leave out {quoted(unscored)}: the table lacks the node or one of its parents."
        )
    if limit is not None and (over := [name for name in parents if len(parents[name]) > limit]):
        found.append(f"The limit of {limit} on parents is exceeded at {quoted(over)}.")
    return found


def gap_cautions(project: Project) -> list[str]:
    """A sentence on the arcs that merely link columns which are missing together, if there are any."""
    return [] if project.data is None else gap_warnings(project.data, project.network.arcs)
