"""The edits of tiers, each a plain function from one project to the next."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from bnstudio.model.errors import KnowledgeError
from bnstudio.model.project import Project
from bnstudio.model.rules import Tier
from bnstudio.workflow.edits import with_knowledge


def _with_tiers(project: Project, tiers: Sequence[Tier]) -> Project:
    return with_knowledge(project, replace(project.knowledge, tiers=tuple(tiers)))


def _with_tier(project: Project, index: int, tier: Tier) -> Project:
    tiers = project.knowledge.tiers
    return _with_tiers(project, [*tiers[:index], tier, *tiers[index + 1 :]])


def add_tier(project: Project, members: Iterable[str] = ()) -> Project:
    added = _with_tiers(project, [*project.knowledge.tiers, Tier()])
    return assign(added, members, len(project.knowledge.tiers))


def rename_tier(project: Project, index: int, name: str) -> Project:
    if not name.strip():
        raise KnowledgeError("A tier needs a name.")
    return _with_tier(project, index, replace(project.knowledge.tiers[index], name=name.strip()))


def forbid_within(project: Project, index: int, forbidden: bool) -> Project:
    return _with_tier(project, index, replace(project.knowledge.tiers[index], forbid_within=forbidden))


def move_tier(project: Project, index: int, destination: int) -> Project:
    tiers = list(project.knowledge.tiers)
    tiers.insert(max(0, destination), tiers.pop(index))
    return _with_tiers(project, tiers)


def delete_tier(project: Project, index: int) -> Project:
    """Its variables become free."""
    tiers = project.knowledge.tiers
    return _with_tiers(project, [*tiers[:index], *tiers[index + 1 :]])


def assign(project: Project, names: Iterable[str], index: int | None) -> Project:
    """Put variables into a tier, or with None into no tier."""
    moved = set(names)
    tiers = [
        replace(
            tier, members=tuple(moved.union(tier.members) if place == index else set(tier.members) - moved)
        )
        for place, tier in enumerate(project.knowledge.tiers)
    ]
    return _with_tiers(project, tiers)
