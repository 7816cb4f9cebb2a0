"""Turning what a caller hands over into a network, data, knowledge and settings."""

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

from bnstudio.api.data import load_data
from bnstudio.api.loaded import LoadedProject
from bnstudio.api.result import Result
from bnstudio.files.knowledge import knowledge_from_json, read_knowledge
from bnstudio.files.networks import read_network
from bnstudio.files.project import is_project_file, load_project
from bnstudio.files.text import FilePath
from bnstudio.model.errors import BNStudioError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.prepared import Prepared
from bnstudio.model.project import Project
from bnstudio.model.variable import Variable
from bnstudio.workflow.score_choice import rescored

if TYPE_CHECKING:
    import pandas as pd

NetworkLike: TypeAlias = Network | Result | Project | LoadedProject | FilePath | Iterable[Sequence[str]]
DataLike: TypeAlias = "pd.DataFrame | Prepared | Project | FilePath"
KnowledgeLike: TypeAlias = Knowledge | Mapping[str, Any] | FilePath


def as_project(network: NetworkLike, monitor: Monitor | None = None) -> LoadedProject:
    """A network, with any data, knowledge and settings that came with it, and warnings from reading it."""
    if isinstance(network, LoadedProject):
        return network
    if isinstance(network, Project):
        return LoadedProject(network)
    if isinstance(network, Result):
        return LoadedProject(network._project)
    if isinstance(network, Network):
        return LoadedProject(Project(network))
    if not isinstance(network, str | os.PathLike):
        return LoadedProject(Project(_bare_network(network)))
    if is_project_file(network):
        return LoadedProject(load_project(network, monitor))
    notes: list[str] = []
    return LoadedProject(Project(read_network(network, notes, monitor)), tuple(notes))


def _bare_network(arcs: Any) -> Network:
    pairs: list[Any] = list(arcs) if isinstance(arcs, list | tuple | set | frozenset) else [None]
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
        raise BNStudioError(
            "A network is a Network, a Result, the path of a file or a list of (from, to) pairs, "
            f"not this {type(arcs).__name__}."
        )
    names = {Variable(name).name for pair in pairs for name in pair}
    return Network.from_arcs(map(Variable, sorted(names)), pairs)


def as_knowledge(knowledge: KnowledgeLike, names: Sequence[str]) -> tuple[Knowledge, list[str]]:
    """The rules, and warnings about reading them. Wildcards in a file are matched against `names`."""
    if isinstance(knowledge, Knowledge):
        return knowledge, []
    if isinstance(knowledge, str | os.PathLike):
        rules, warnings = read_knowledge(knowledge, names)
        return rules, list(warnings)
    if isinstance(knowledge, Mapping):
        plain = {
            key: list(rules) if isinstance(rules, tuple | Set) else rules for key, rules in knowledge.items()
        }
        return knowledge_from_json(plain), []
    raise BNStudioError(
        f"Knowledge is a Knowledge, a dict or the path of a file, not this {type(knowledge).__name__}."
    )


def assemble(
    network: NetworkLike | None,
    data: "DataLike | None",
    *,
    knowledge: KnowledgeLike | None = None,
    monitor: Monitor | None = None,
    needs_data: bool = True,
    **settings: Any,
) -> LoadedProject:
    """One project from a call's inputs, which are checked against each other.

    `settings` are fields of `Settings`; None leaves one alone. Unless `needs_data`, there may be no table.
    Without a network there is one without arcs. A project or a result, given as either, supplies its table,
    bins, knowledge and settings wherever the call gives none.
    """
    given = as_project(Project() if network is None else network, monitor)
    project = given.project
    if isinstance(data, str | os.PathLike) and is_project_file(data):
        data = load_project(data, monitor)
    if isinstance(data, Project):
        if data.data is None:
            raise BNStudioError("The project that was given as the data holds no table.")
        if network is None:
            project = data
        elif project.data is None and not project.knowledge:
            project = replace(project, knowledge=data.knowledge, settings=data.settings)
        data = data.data
    settings = {key: value for key, value in settings.items() if value is not None}
    chosen = replace(rescored(project.settings, settings.get("score", project.settings.score)), **settings)
    data = project.data if data is None else data
    if data is None:
        if needs_data:
            raise BNStudioError("This needs a table of data, and none was given or saved with the network.")
        return _without_data(replace(project, settings=chosen), knowledge, given.warnings)
    if not (isinstance(data, Prepared) and (data is project.data or _fits(data, project.network))):
        data = load_data(data, monitor=monitor, **reading_options(project))
    project = replace(project, network=_network_over(project.network, data), data=data, settings=chosen)

    warnings = [*given.warnings, *data.warnings]
    left_out = set(data.left_out)
    if knowledge is None:
        # A project may keep rules about columns of an earlier table.
        left_out |= project.knowledge.names
    else:
        rules, remarks = as_knowledge(knowledge, [*project.network.names, *sorted(left_out)])
        project = replace(project, knowledge=rules)
        warnings += remarks
    warnings += project.knowledge.bound_to(project.network.variables, left_out)[1]
    return LoadedProject(project, tuple(warnings))


def _without_data(
    project: Project, knowledge: KnowledgeLike | None, warnings: Sequence[str]
) -> LoadedProject:
    if knowledge is None:
        return LoadedProject(project, tuple(warnings))
    rules, remarks = as_knowledge(knowledge, project.network.names)
    rules, _ = rules.bound_to(project.network.variables)
    return LoadedProject(replace(project, knowledge=rules), (*warnings, *remarks))


def reading_options(project: Project) -> dict[str, Any]:
    """How another table is read so that it fits this project: by its states and with its bins."""
    return {
        "network": project.network if declares_states(project.network) else None,
        "preparation": None if project.data is None else project.data.preparation,
    }


def declares_states(network: Network) -> bool:
    return any(variable.states for variable in network.variables)


def _fits(data: Prepared, network: Network) -> bool:
    """Whether the table needs no matching: each of its variables is the network's, with the same states."""
    declared = {variable.name: variable.states for variable in network.variables}
    same = (declared.get(variable.name) == variable.states for variable in data.dataset.variables)
    return not declares_states(network) or all(same)


def _network_over(network: Network, data: Prepared) -> Network:
    """A bare list of arcs takes its states, and the variables that it leaves unconnected, from the table."""
    if declares_states(network):
        return network
    for name in network.names:
        if name in data.left_out:
            raise BNStudioError(f"The network uses “{name}”, but that column of the table was left out.")
        data.dataset.variable(name)
    return replace(network, variables=data.dataset.variables)
