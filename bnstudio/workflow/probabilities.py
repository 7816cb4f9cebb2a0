"""Probability tables: the one way by which queries, samples and exports get them."""

from collections.abc import Collection
from dataclasses import replace

from bnstudio.infer.fitting import Counts, fit, has_family, table_counts
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.workflow.scorers import scorer_for


def fitted_network(project: Project, monitor: Monitor | None = None, *, refit: bool = False) -> Network:
    """The project's network with a table for each node whose whole family is in the data.

    Tables that the network came with are kept, unless `refit`. If there is nothing to fit, as without data,
    this is `project.network` itself. `staleness.affects_probabilities` must name all that is read here.
    """
    if project.dataset is None:
        return project.network
    estimate = scorer_for(project).probabilities
    return fit(project.network, project.dataset, project.settings.smoothing, refit, monitor, estimate)


def cases_by_row(project: Project, fitted: Network, name: str) -> Counts | None:
    """How many cases lie behind each row of a node's table. None if the data lack the node or a parent."""
    if project.dataset is None or not has_family(project.dataset, fitted, name):
        return None
    return table_counts(fitted, project.dataset, name).sum(axis=-1).reshape(-1)


def refittable(project: Project) -> list[str]:
    """The nodes that came with a table, and could take it from the data instead."""
    network, dataset = project.network, project.dataset
    return [] if dataset is None else sorted(n for n in network.tables if has_family(dataset, network, n))


def refit(project: Project, names: Collection[str]) -> Project:
    """These nodes give up the tables that they came with, and are fitted to the data from now on."""
    if project.network.tables.keys().isdisjoint(names):
        return project
    return replace(project, network=project.network.without_tables(names))
