"""Making a network obey the knowledge."""

from dataclasses import replace

from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.run import Outcome, Run
from bnstudio.search.repair import repair as cheapest_repair
from bnstudio.workflow.figures import network_score
from bnstudio.workflow.scorers import scorer_if_data


def repair(project: Project, monitor: Monitor) -> Run | None:
    """The repair that costs the fewest bits or, without data, loses the fewest links.

    `Project.with_run` applies it. None if the network obeys the knowledge already.
    """
    mended = cheapest_repair(scorer_if_data(project), project.network, project.active_knowledge, monitor)
    if mended is project.network:
        return None
    relative_dl = network_score(replace(project, network=mended)).relative_dl
    return project.make_run("repair", Outcome(mended.arcs, relative_dl))
