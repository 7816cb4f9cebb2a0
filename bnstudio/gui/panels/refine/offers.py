"""A change that awaits the user's word, and the edits that take it or go back to an earlier network."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from bnstudio.model.change import Change
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.run import Outcome, Run
from bnstudio.review.table_checks import outdated_among
from bnstudio.review.wording import describe_certainty, describe_left_alone
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.refine.refiner import refine


@dataclass(frozen=True, eq=False)
class Offer:
    """`nodes` were free to change, and the kept tables of `refits` no longer match the data.

    `relative_dl` is that of the network before. `improvable` says that a longer search might do better.
    """

    change: Change
    nodes: tuple[str, ...]
    relative_dl: float
    note: str = ""
    refits: tuple[str, ...] = ()
    improvable: bool = False


def refinement(
    scorer: Scorer, project: Project, nodes: Iterable[str], thorough: bool, monitor: Monitor
) -> Offer:
    if thorough:
        scorer = scorer.with_settings(replace(scorer.settings, effort="thorough"))
    proposal = refine(scorer, project.network, project.active_knowledge, nodes, monitor)
    note = describe_certainty(proposal)
    if proposal.nodes and proposal.left_alone:
        note += " " + describe_left_alone(proposal.left_alone)
    refits = outdated_among(scorer, proposal.change.after, proposal.nodes)
    improvable = bool(proposal.nodes) and not proposal.optimal and scorer.settings.effort != "thorough"
    before = scorer.network(project.network).relative_dl
    return Offer(proposal.change, proposal.nodes, before, note, refits, improvable)


def trial(scorer: Scorer, project: Project, name: str, parents: Sequence[str]) -> Offer:
    change = Change.between(scorer, project.network, project.network.with_parents({name: parents}))
    return Offer(change, (name,), scorer.network(project.network).relative_dl)


def accepted(project: Project, offer: Offer, ticked: Collection[str]) -> Project:
    change = offer.change.only_at(ticked, project.active_knowledge)
    if change.nodes:
        outcome = Outcome(change.after.arcs, offer.relative_dl + change.delta)
        run = project.make_run("refinement", outcome, offer.nodes)
        project = _remembering(project, offer.relative_dl).with_run(run)
    return refitted(project, [name for name in offer.refits if name in ticked])


def refitted(project: Project, names: Collection[str]) -> Project:
    if project.network.tables.keys().isdisjoint(names):
        return project
    return replace(project, network=project.network.without_tables(names))


def network_of(run: Run, network: Network) -> Network:
    """Arcs at variables that have since been left out are passed over."""
    return network.with_arcs(arc for arc in run.outcome.arcs if all(end in network.parents for end in arc))


def restored(project: Project, run: Run, relative_dl: float, with_rules: bool) -> Project:
    """`relative_dl` is that of the present network, which joins the history if it is not there yet."""
    project = _remembering(project, relative_dl)
    network, knowledge = network_of(run, project.network), run.knowledge if with_rules else project.knowledge
    return replace(project, network=network, knowledge=knowledge, previous_arcs=project.network.arcs)


def _remembering(project: Project, relative_dl: float) -> Project:
    """So that a network that was opened or edited by hand can be compared and restored as well."""
    arcs = project.network.arcs
    if any(run.outcome.arcs == arcs for run in project.history):
        return project
    kind = "opened" if project.network.tables and project.previous_arcs is None else "edit"
    return replace(project, history=(*project.history, project.make_run(kind, Outcome(arcs, relative_dl))))
