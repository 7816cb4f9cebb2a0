"""The edits of arcs and rules, each a plain function from one project to the next."""

from dataclasses import replace
from itertools import pairwise

import networkx as nx

from bnstudio.model.errors import BNStudioError, KnowledgeError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.project import Project
from bnstudio.model.rules import PairKind, Rule
from bnstudio.model.timeline import Timeline, spell_out
from bnstudio.model.variable import Arc


def with_knowledge(project: Project, knowledge: Knowledge) -> Project:
    """Newly required arcs appear at once and newly forbidden ones go. Breaches of order are only reported."""
    if knowledge == project.knowledge:
        return project
    after = replace(project, knowledge=knowledge)
    old, new = project.active_knowledge, after.active_knowledge
    graph = nx.DiGraph([arc for arc in project.network.arcs if new.ban_on(*arc) is None or old.ban_on(*arc)])
    for source, target in sorted(set(new.required) - set(old.required)):
        graph.add_nodes_from((source, target))
        while nx.has_path(graph, target, source):
            way_back = pairwise(nx.shortest_path(graph, target, source))
            graph.remove_edge(*[arc for arc in way_back if arc not in new.required][-1])
        graph.add_edge(source, target)
    return after.with_network(project.network.with_arcs(graph.edges))


def add_rule(project: Project, kind: PairKind, *pairs: Arc) -> Project:
    knowledge = project.knowledge
    return with_knowledge(project, replace(knowledge, **{kind: (*getattr(knowledge, kind), *pairs)}))


def remove_rules(project: Project, *rules: Rule) -> Project:
    """An arc that was required stays, as an ordinary arc."""
    return with_knowledge(project, project.knowledge.without(*rules))


def remove_arc(project: Project, arc: Arc) -> Project:
    freed = remove_rules(project, Rule("required", *arc))
    return freed.with_network(freed.network.with_arcs(set(freed.network.arcs) - {arc}))


def forbid_arc(project: Project, arc: Arc) -> Project:
    """Unlike drawing a ban, this replaces a requirement of the same arc."""
    return add_rule(remove_rules(project, Rule("required", *arc)), "forbidden", arc)


def reverse_arc(project: Project, arc: Arc) -> Project:
    """A required arc is then required the other way."""
    source, target = arc
    without = remove_arc(project, arc)
    knowledge = without.active_knowledge
    if (ban := knowledge.ban_on(target, source)) is not None:
        raise KnowledgeError(f"{source} → {target} cannot be reversed, because {ban}.")
    if (path := Timeline(knowledge, without.network.arcs).path(source, target)) is not None:
        raise BNStudioError(f"{source} → {target} cannot be reversed, because {spell_out(path)}.")
    if arc in project.knowledge.required:
        without = add_rule(without, "required", (target, source))
    turned = without.with_network(without.network.with_arcs([*without.network.arcs, (target, source)]))
    return replace(turned, previous_arcs=project.network.arcs)
