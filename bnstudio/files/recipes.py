"""Examples made from the recipes in resources/examples."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bnstudio.files.resources import resource_path
from bnstudio.files.tables import table_from_dataset
from bnstudio.infer.sampling import sample
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network, ProbabilityTable
from bnstudio.model.project import Project
from bnstudio.model.rules import Tier
from bnstudio.model.variable import Variable
from bnstudio.preparation.prepared import prepare


@dataclass(frozen=True)
class ExampleRecipe:
    """Rows are drawn from `world`. `outdated` is a network of that world before it changed."""

    world: Network
    outdated: Network | None
    knowledge: Knowledge
    rows: int
    seed: int

    def project(self, title: str) -> Project:
        data = prepare(table_from_dataset(sample(self.world, self.rows, self.seed), title))
        network = self.outdated or Network(data.dataset.variables)
        return Project(replace(network, name=title), data, self.knowledge)


def read_recipe(key: str) -> ExampleRecipe:
    recipe = tomllib.loads(resource_path("examples", f"{key}.toml").read_text(encoding="utf-8"))
    nodes, changed = recipe["variables"], recipe.get("changed", {})
    variables = tuple(Variable(name, node["states"]) for name, node in nodes.items())
    tiers = [Tier(members, name) for name, members in recipe.get("tiers", {}).items()]
    outdated = _network(variables, nodes) if changed else None
    world = _network(variables, nodes | changed)
    return ExampleRecipe(world, outdated, Knowledge(tiers=tiers), recipe["rows"], recipe["seed"])


def _network(variables: tuple[Variable, ...], nodes: Mapping[str, Any]) -> Network:
    parents = {name: tuple(node.get("parents", node.get("effects", ()))) for name, node in nodes.items()}
    bare = Network(variables, parents)
    return replace(bare, tables={name: _table(node, bare.table_shape(name)) for name, node in nodes.items()})


def _table(node: Mapping[str, Any], shape: tuple[int, ...]) -> ProbabilityTable:
    """As written out, or by an ordered logistic model in which the parents' effects add up."""
    if "table" in node:
        return np.reshape(node["table"], shape).astype(np.float64)
    effects = zip(node.get("effects", {}).values(), shape, strict=False)
    shift = np.asarray(sum(np.ix_(*(np.linspace(-0.5, 0.5, size) * effect for effect, size in effects))))
    at_most = np.cumsum(node["base"])[:-1]
    odds = at_most / (1 - at_most) * np.exp(-shift)[..., None]
    return np.diff(odds / (1 + odds), prepend=0, append=1)
