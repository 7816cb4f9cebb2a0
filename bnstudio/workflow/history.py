"""Earlier networks: keeping, comparing and restoring them."""

from dataclasses import replace

from bnstudio.model.change import Change
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.run import Outcome, Run
from bnstudio.review.wording import describe_run
from bnstudio.workflow.figures import priced_change
from bnstudio.workflow.staleness import run_out_of_date


def describe_entry(project: Project, run: Run) -> str:
    """One line of the history, which does not pass off an old proof as one that still holds."""
    lapsed = run.kind == "search" and run.outcome.optimal and run_out_of_date(run, project)
    return describe_run(run) + (" (out of date)" if lapsed else "")


def compare_entries(project: Project, earlier: Run, later: Run | None = None) -> Change:
    """From one entry's network to another's, or to the present one, priced as the project is now."""
    after = project.network if later is None else _network_of(later, project)
    return priced_change(project, _network_of(earlier, project), after)


def remember(project: Project, relative_dl: float) -> Project:
    """Add the present network to the history unless it is there, so that it can be restored later.

    Its `relative_dl` is passed in because an edit must be quick.
    """
    arcs = project.network.arcs
    if any(run.outcome.arcs == arcs for run in project.history):
        return project
    kind = "opened" if project.network.tables and project.previous_arcs is None else "edit"
    return replace(project, history=(*project.history, project.make_run(kind, Outcome(arcs, relative_dl))))


def restore(project: Project, run: Run, *, with_rules: bool = False) -> Project:
    """Go back to an entry's arcs, and if asked to the knowledge that it was made under."""
    network, knowledge = _network_of(run, project), run.knowledge if with_rules else project.knowledge
    return replace(project, network=network, knowledge=knowledge, previous_arcs=project.network.arcs)


def _network_of(run: Run, project: Project) -> Network:
    """Arcs at variables that have since been left out are passed over."""
    network = project.network
    return network.with_arcs(arc for arc in run.outcome.arcs if all(end in network.parents for end in arc))
