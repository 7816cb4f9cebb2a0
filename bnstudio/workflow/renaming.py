"""New names for variables, carried through the whole project."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from bnstudio.model.errors import BNStudioError
from bnstudio.model.network import Network
from bnstudio.model.prepared import Prepared
from bnstudio.model.project import Project
from bnstudio.model.run import Run
from bnstudio.model.variable import Arc, Variable, first_repeat
from bnstudio.workflow.staleness import data_after_renaming, stability_after_renaming


def with_new_names(project: Project, names: Mapping[str, str], data: Prepared) -> Project:
    """`names` takes old names to new ones. `data` already has the new ones, and is not put in place."""

    def name(old: str) -> str:
        return names.get(old, old)

    def arcs(old: Iterable[Arc]) -> tuple[Arc, ...]:
        return tuple(sorted((name(source), name(target)) for source, target in old))

    assert project.data is not None
    taken = {*project.network.names, *(column.plan.name for column in project.data.columns.values())}
    if (clash := first_repeat(map(name, taken | project.knowledge.names))) is not None:
        raise BNStudioError(f"There is already a variable named “{clash}”.")

    def run(old: Run) -> Run:
        if not old.knowledge.names.union(*old.outcome.arcs).isdisjoint(set(names.values()) - names.keys()):
            return old  # It speaks of an earlier variable of the new name.
        return replace(
            old,
            outcome=replace(old.outcome, arcs=arcs(old.outcome.arcs)),
            knowledge=old.knowledge.renamed(names),
            nodes=tuple(map(name, old.nodes)),
            data=data_after_renaming(old, project, data.dataset),
        )

    network = project.network
    network = Network(
        tuple(Variable(names[v.name], v.states) if v.name in names else v for v in network.variables),
        {name(child): tuple(map(name, parents)) for child, parents in network.parents.items()},
        {name(node): table for node, table in network.tables.items()},
        {name(node): point for node, point in network.positions.items()},
        network.name,
    )
    return replace(
        project,
        network=network,
        knowledge=project.knowledge.renamed(names),
        positions={name(node): point for node, point in project.positions.items()},
        previous_arcs=project.previous_arcs and arcs(project.previous_arcs),
        history=tuple(map(run, project.history)),
        stability=stability_after_renaming(project, names, data.dataset),
    )
