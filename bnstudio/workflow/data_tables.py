"""A table starts a project, joins one, or takes the place of an earlier reading of its file.

What takes a monitor is slow, and leaves the project alone. What returns a project is quick.
"""

from dataclasses import dataclass, replace

from bnstudio.model.data_table import DataTable
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.prepared import Prepared
from bnstudio.model.project import Project
from bnstudio.preparation.matching import Matching, match
from bnstudio.preparation.replay import replay
from bnstudio.workflow.following import with_data, without_variables
from bnstudio.workflow.probabilities import fitted_network
from bnstudio.workflow.score_choice import as_new


def new_project(data: Prepared) -> Project:
    """One variable for each column in use, and no arcs."""
    return as_new(Project(Network(data.dataset.variables), data))


@dataclass(frozen=True)
class Attachment:
    """A table that is ready to join a project, and the network with the probabilities that are to be kept."""

    data: Prepared
    network: Network


def match_table(project: Project, table: DataTable, monitor: Monitor) -> Matching:
    """Pair the table's columns with the project's variables, with the bins of its present table."""
    earlier = None if project.data is None else project.data.preparation
    return match(table, project.network.variables, earlier, monitor)


def prepare_attachment(
    project: Project, matching: Matching, monitor: Monitor, *, add_spare: bool, keep_probabilities: bool
) -> Attachment:
    """Refuses whatever `attach` would.

    With `add_spare`, unmatched columns become variables. With `keep_probabilities`, the network keeps those
    of the present table, and so can show where the new one differs.
    """
    network = fitted_network(project, monitor) if keep_probabilities else project.network
    attachment = Attachment(matching.prepared(add_spare, monitor, keep_states=bool(network.tables)), network)
    attach(project, attachment).hash_ahead()
    return attachment


def attach(project: Project, attachment: Attachment) -> Project:
    """A node whose parents have changed since `prepare_attachment` does not keep its probabilities."""
    then, now = attachment.network, project.network
    tables = {
        name: table for name, table in then.tables.items() if now.parents.get(name) == then.parents[name]
    }
    return with_data(replace(project, network=replace(now, tables=tables)), attachment.data)


def prepare_reread(before: Prepared, table: DataTable, monitor: Monitor) -> Prepared:
    """`table` is the same file read another way. The user's choices carry over; guesses are made afresh."""
    edited = tuple(plan for plan in before.preparation.columns if plan.edited)
    return replace(replay(table, replace(before.preparation, columns=edited), monitor), news=())


def with_reread(project: Project, data: Prepared) -> Project:
    """Unlike with another table, variables that the new reading lacks were mistakes, and go."""
    gone = set(project.dataset.names if project.dataset else ()).difference(data.dataset.names)
    return without_variables(with_data(project, data), gone)
