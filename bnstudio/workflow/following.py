"""How the rest of a project follows a change to its data."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.limits import check_table_size
from bnstudio.model.network import Network, ProbabilityTable
from bnstudio.model.prepared import Prepared
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.model.project import Project
from bnstudio.model.variable import Variable
from bnstudio.workflow.renaming import with_new_names


def with_data(project: Project, data: Prepared) -> Project:
    """The project on another table, or on another preparation of the same one.

    New variables join the network. A variable whose column is left out leaves it, though the
    rules about it are kept. Variables that another table lacks stay as they are.
    """
    before = project.data
    gone: set[str] = set()
    state_names: dict[str, dict[str, str]] = {}
    if before is not None and before.table is data.table:
        pairs = [
            (old, data.columns[heading]) for heading, old in before.columns.items() if heading in data.columns
        ]
        names = {old.plan.name: new.plan.name for old, new in pairs if old.plan.name != new.plan.name}
        project = with_new_names(project, names, data) if names else project
        gone = {names.get(name, name) for name in before.dataset.names}.difference(data.dataset.names)
        state_names = {new.plan.name: _renamed_states(old, new) for old, new in pairs if old is not new}
    project = without_variables(project, gone)
    returned = set(data.dataset.names).difference(project.network.names)
    network = _over(project.network, data.dataset, state_names)
    project.knowledge.restricted_to(network.parents).bound_to(network.variables)
    project = replace(project, network=network, data=data)
    return _with_required_arcs(project, returned)


def _with_required_arcs(project: Project, returned: set[str]) -> Project:
    """A variable that is put back brings its required arcs, unless they would close a loop."""
    network = project.network
    for arc in project.active_knowledge.required if returned else ():
        if not returned.isdisjoint(arc):
            with suppress(BNStudioError):
                network = network.with_arcs([*network.arcs, arc])
    return replace(project, network=network)


def _renamed_states(old: PreparedColumn, new: PreparedColumn) -> dict[str, str]:
    """Each state's new name, if the same cases make up the same states. Otherwise nothing."""
    if old.labels != new.labels or not np.array_equal(old.label_of, new.label_of):
        return {}
    if len(old.plan.states) != len(new.plan.states):
        return {}
    by_labels = {tuple(labels): state for state, labels in new.members.items() if labels}
    names = {state: by_labels.get(tuple(labels), state) for state, labels in old.members.items()}
    spare = sorted(set(new.plan.states) - set(names.values()))
    lost = [state for state, name in names.items() if name not in new.plan.states]
    if len(lost) == len(spare) == 1 and not old.members[lost[0]]:  # A state that no case has was renamed.
        names[lost[0]] = spare[0]
    return names


def without_variables(project: Project, names: Iterable[str]) -> Project:
    """Their arcs go too, and their children's tables with them. The rules about them are kept."""
    network, previous = project.network, project.previous_arcs
    if not (gone := set(names).intersection(network.names)):
        return project
    if len(gone) == len(network.names) and project.data is None:
        raise BNStudioError("A network needs at least one variable.")
    network = network.with_arcs(arc for arc in network.arcs if gone.isdisjoint(arc))
    network = replace(
        network,
        variables=tuple(variable for variable in network.variables if variable.name not in gone),
        parents={name: parents for name, parents in network.parents.items() if name not in gone},
        tables={name: table for name, table in network.tables.items() if name not in gone},
    )
    previous = previous and tuple(arc for arc in previous if gone.isdisjoint(arc))
    return replace(project, network=network, previous_arcs=previous)


def _over(network: Network, dataset: Dataset, state_names: Mapping[str, Mapping[str, str]]) -> Network:
    """The network with the dataset's variables and states. Tables follow where they still mean the same."""
    variables = {variable.name: variable for variable in network.variables}
    sources: dict[str, list[int | None]] = {}  # Where each new state was among the old ones.
    for variable in dataset.variables:
        old = variables.get(variable.name, variable)
        variables[variable.name] = replace(old, states=variable.states)
        if old.states != variable.states:
            names = state_names.get(variable.name, {})
            places = {names.get(state, state): place for place, state in enumerate(old.states)}
            sources[variable.name] = [places.get(state) for state in variable.states]
    for name, parents in network.parents.items():
        if not sources.keys().isdisjoint((name, *parents)):
            check_table_size(name, len(variables[name].states), [len(variables[p].states) for p in parents])
    tables = {}
    for name, table in network.tables.items():
        family = [network.variable(member) for member in (*network.parents[name], name)]
        refittable = dataset.covers(name, *network.parents[name])
        if (followed := _followed(table, family, sources, refittable)) is not None:
            tables[name] = followed
    if not sources and len(variables) == len(network.variables):
        return network
    return replace(network, variables=tuple(variables.values()), tables=tables)


def _followed(
    table: ProbabilityTable, family: list[Variable], sources: Mapping[str, list[int | None]], refittable: bool
) -> ProbabilityTable | None:
    """None if it must be fitted afresh. One that cannot be gives a new state no chance and no influence."""
    for axis, member in enumerate(family):
        places = sources.get(member.name)
        if places is None:
            continue
        if set(places) - {None} != set(range(len(member.states))) or (None in places and refittable):
            return None
        filler = table.mean(axis, keepdims=True) * (member is not family[-1])
        table = np.concatenate([table, filler], axis).take([-1 if p is None else p for p in places], axis)
    return table
