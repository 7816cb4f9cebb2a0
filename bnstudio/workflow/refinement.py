"""Refinement: better parents for chosen nodes are proposed, and then accepted in whole or in part."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from bnstudio.model.change import Change
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.run import Outcome
from bnstudio.model.wording import counted
from bnstudio.review.table_checks import outdated_among
from bnstudio.review.wording import describe_left_alone
from bnstudio.search.refine.refiner import Proposal, refine, with_neighbours
from bnstudio.workflow.figures import network_score, priced_change
from bnstudio.workflow.probabilities import refit
from bnstudio.workflow.scorers import scorer_for
from bnstudio.workflow.staleness import current_search

__all__ = ["PendingChange", "accept", "no_change", "propose", "try_parents", "with_neighbours"]

_NONE_SCORED = "None of the chosen nodes can be scored on this table."
_EXACT = "Exact: no other choice of parents does better."


@dataclass(frozen=True, eq=False)
class PendingChange:
    """A change to the network that awaits the user's word."""

    change: Change
    nodes: tuple[str, ...]
    """Those that were free to change."""
    outcome: Outcome
    """The whole network afterwards. Here `optimal` says that no other parents for `nodes` do better."""
    certainty: str = ""
    """A sentence that says whether the answer is exact or heuristic."""
    exact_up_to: int | None = None
    """Short of optimal, the number of parents a node up to which nothing does better, if that is known."""
    proved: bool = False
    """Nothing was found, and the proof of the last search, which still holds, says why."""
    improvable: bool = False
    """A longer search is worth offering."""
    refits: tuple[str, ...] = ()
    """Nodes that keep their parents, but whose kept table no longer matches the data."""
    warnings: tuple[str, ...] = ()

    @property
    def relative_dl_before(self) -> float:
        return self.outcome.relative_dl - self.change.delta

    @property
    def no_gain(self) -> str:
        """The headline for a change that leaves every arc as it is."""
        if not self.proved:
            return "Nothing to gain"
        limit = self.exact_up_to
        return "Nothing to gain: proved" + ("" if limit is None else f" for up to {counted(limit, 'parent')}")


def propose(
    project: Project, nodes: Iterable[str], monitor: Monitor, *, longer: bool = False
) -> PendingChange:
    """The best parents for these nodes together, with all other arcs as they are.

    `longer` searches at thorough effort, whatever the settings say.
    """
    scorer = scorer_for(project)
    if longer:
        scorer = scorer.with_settings(replace(scorer.settings, effort="thorough"))
    proposal = refine(scorer, project.network, project.active_knowledge, nodes, monitor)
    pending = PendingChange(
        proposal.change,
        proposal.nodes,
        proposal.outcome(scorer),
        _certainty(proposal),
        proposal.proved_up_to,
        improvable=bool(proposal.nodes) and not proposal.optimal and scorer.settings.effort != "thorough",
        refits=outdated_among(scorer, proposal.change.after, proposal.nodes),
        warnings=(describe_left_alone(proposal.left_alone),) if proposal.left_alone else (),
    )
    search = current_search(project)
    if search is None or not search.outcome.optimal or pending.change.nodes:
        return pending
    return _backed_by_proof(pending, search.outcome.max_parents, project.settings.max_parents)


def _backed_by_proof(pending: PendingChange, covered: int | None, allowed: int | None) -> PendingChange:
    """A proof for the whole network holds for any of its nodes, up to the number of parents it `covered`."""
    pending = replace(pending, proved=True, improvable=False)
    if pending.outcome.optimal:
        return pending
    if covered is None or covered == allowed:
        outcome = replace(pending.outcome, optimal=True, stopped=False)
        return replace(pending, outcome=outcome, certainty=_EXACT, exact_up_to=None)
    limit = max(covered, pending.exact_up_to or 0)
    return replace(pending, certainty=_exact_up_to(limit), exact_up_to=limit)


def try_parents(project: Project, name: str, parents: Sequence[str]) -> PendingChange:
    """The change that gives one node exactly these parents, whether or not it pays."""
    change = priced_change(project, project.network, project.network.with_parents({name: parents}))
    outcome = Outcome(change.after.arcs, network_score(project).relative_dl + change.delta)
    return PendingChange(change, (name,), outcome)


def no_change(project: Project) -> PendingChange:
    """What stands for a refinement in which no node was chosen."""
    network, relative_dl = project.network, network_score(project).relative_dl
    outcome = Outcome(network.arcs, relative_dl, max_parents=project.settings.max_parents)
    return PendingChange(Change(network, network), (), outcome, _NONE_SCORED)


def accept(project: Project, pending: PendingChange, only: Collection[str] | None = None) -> Project:
    """Take the change, or `only` its part at these nodes, and add it to the history.

    A part that would make a loop without the rest is refused.
    """
    outcome = pending.outcome
    if only is not None and not set(only).issuperset(pending.change.nodes):
        part = pending.change.only_at(only, project.active_knowledge)
        outcome = Outcome(part.after.arcs, pending.relative_dl_before + part.delta)
    project = project.with_run(project.make_run("refinement", outcome, pending.nodes))
    return refit(project, [name for name in pending.refits if only is None or name in only])


def _exact_up_to(limit: int) -> str:
    return f"Exact up to {limit} parents a node, heuristic beyond that."


def _certainty(proposal: Proposal) -> str:
    if not proposal.nodes:
        return _NONE_SCORED
    if proposal.stopped:
        return "Stopped early: this is the best found so far."
    if proposal.optimal:
        return _EXACT
    if proposal.proved_up_to is not None:
        return _exact_up_to(proposal.proved_up_to)
    return "Heuristic: the best found, as there are too many choices to try them all."
