"""New names for variables, carried through the whole project."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from bnstudio.model.errors import BNStudioError
from bnstudio.model.network import Network
from bnstudio.model.prepared import Prepared
from bnstudio.model.project import Project
from bnstudio.model.run import Run
from bnstudio.model.stability import knowledge_fingerprint
from bnstudio.model.variable import Arc, Variable, first_repeat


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
    # Results made on these very data stay current, since only names have changed.
    fingerprints = {project.data.dataset.fingerprint: data.dataset.fingerprint}

    def run(old: Run) -> Run:
        if not old.knowledge.names.union(*old.outcome.arcs).isdisjoint(set(names.values()) - names.keys()):
            return old  # It speaks of an earlier variable of the new name.
        return replace(
            old,
            outcome=replace(old.outcome, arcs=arcs(old.outcome.arcs)),
            knowledge=old.knowledge.renamed(names),
            nodes=tuple(map(name, old.nodes)),
            data=fingerprints.get(old.data, old.data),
        )

    network, stability, knowledge = project.network, project.stability, project.knowledge.renamed(names)
    if stability is not None:
        current = stability.knowledge == knowledge_fingerprint(
            project.knowledge.restricted_to(project.data.dataset.index)
        )
        now = knowledge_fingerprint(knowledge.restricted_to(data.dataset.index))
        stability = replace(
            stability.renamed(names),
            data=fingerprints.get(stability.data, stability.data),
            knowledge=now if current else stability.knowledge,
        )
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
        knowledge=knowledge,
        positions={name(node): point for node, point in project.positions.items()},
        previous_arcs=project.previous_arcs and arcs(project.previous_arcs),
        history=tuple(map(run, project.history)),
        stability=stability,
    )
