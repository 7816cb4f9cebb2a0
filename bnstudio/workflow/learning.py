"""Learning the whole network, and proving it the best."""

import time
from dataclasses import replace

from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.run import Run
from bnstudio.model.wording import counted
from bnstudio.search.methods import search
from bnstudio.workflow.score_choice import check_method
from bnstudio.workflow.scorers import required_dataset, scorer_for
from bnstudio.workflow.warmup import jobs_for, warm_up


def learn(project: Project, monitor: Monitor, *, prove: bool = False) -> Run:
    """Search for the best network that obeys the knowledge. `Project.with_run` applies the result.

    `prove` uses the exact method, whatever the settings say, and keeps the present network unless there is a
    better one. A stop or the time limit gives the best network so far.
    """
    check_learnable(project)
    method = search_method(project, prove)
    project = replace(project, settings=replace(project.settings, method=method))
    check_method(project.settings)
    for job in jobs_for(method, project.settings.score):
        warm_up(monitor, job)
    # The clock starts once the kernels are loaded, and covers making the scorer.
    started = time.perf_counter()
    scorer = scorer_for(project)
    setup = time.perf_counter() - started
    start = project.network if prove else None
    outcome = search(scorer, project.active_knowledge, start=start, monitor=monitor)
    trace = tuple((seconds + setup, dl) for seconds, dl in outcome.trace)
    return project.make_run("search", replace(outcome, seconds=outcome.seconds + setup, trace=trace))


def search_method(project: Project, prove: bool) -> str:
    """The method that `learn` will use, for a caller that wants to have it compiled beforehand."""
    return "exact" if prove else project.settings.method


def check_learnable(project: Project) -> None:
    """Refuse a table that lacks some of the network's variables: a search would drop their arcs."""
    if not required_dataset(project).covers(*project.network.names):
        raise BNStudioError(
            "The table covers only some of the network’s variables, so the whole network cannot be "
            "learned from it. With Refine you can improve the part that it covers."
        )


def remarks(run: Run, monitor: Monitor) -> list[str]:
    """What to know about a search that has just ended. `monitor` tells a stop from the time limit."""
    if run.outcome.stopped:
        cause = "was stopped" if monitor.stopped else "reached its time limit"
        return [f"The search {cause}. This is the best network found so far."]
    found = []
    if not run.outcome.arcs:
        arc = "arc that is allowed" if run.knowledge or run.settings.max_parents == 0 else "arc"
        found.append(
            f"No {arc} pays for itself: none saves more bits than it costs, so the network has none."
        )
    if limit := limit_of_proof(run):
        found.append(limit)
    return found


def limit_of_proof(run: Run) -> str:
    """A warning if a search proved its answer only up to a number of parents that the user did not choose."""
    limit = run.outcome.max_parents
    if not run.outcome.optimal or limit is None or limit == run.settings.max_parents:
        return ""
    return (
        f"The proof covers only networks with up to {counted(limit, 'parent')} a node, and one with more may "
        "be better. Set a higher limit on parents to prove more."
    )
