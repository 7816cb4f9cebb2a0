"""Which row of the picture each node is in: tier by tier, and within a tier below its parents."""

import math
from dataclasses import dataclass

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network

NARROWEST = 6  # Nodes without arcs fill rows up to this many nodes, or to the widest row there is.


@dataclass(frozen=True)
class Band:
    """The title is empty if there are no tiers."""

    title: str
    rows: list[list[str]]


def bands(network: Network, knowledge: Knowledge) -> list[Band]:
    groups = [
        (tier.name + ", no arcs within" * tier.forbid_within, set(tier.members))
        for tier in knowledge.tiers
        if tier.members
    ]
    if free := set(network.names) - knowledge.tier_of.keys():
        groups.append(("In no tier" if groups else "", free))
    return [Band(title, _rows(network, members)) for title, members in groups]


def _rows(network: Network, members: set[str]) -> list[list[str]]:
    linked = [n for n in network.order if n in members and (network.parents[n] or network.children[n])]
    depth: dict[str, int] = {}
    for name in linked:
        depth[name] = 1 + max(
            (depth[parent] for parent in network.parents[name] if parent in depth), default=-1
        )
    for name in reversed(linked):
        # A node with more children than parents moves down to them, which shortens its arcs.
        below = [depth[child] for child in network.children[name] if child in members]
        if len(below) > len(network.parents[name]):
            depth[name] = min(below) - 1
    rows = [[name for name in linked if depth[name] == level] for level in sorted(set(depth.values()))]
    width = max(NARROWEST, math.ceil(math.sqrt(len(members))), *map(len, rows))
    spare: list[list[str]] = []
    for name in sorted(members - depth.keys()):
        if not spare or len(spare[-1]) == width:
            spare.append([])
        spare[-1].append(name)
    return rows + spare
