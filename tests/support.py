"""Random problems and slow, independent answers to them."""

import math
from collections import Counter
from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import numpy as np

from bnstudio.files.tables import table_from_dataset
from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import KnowledgeError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.rules import Tier
from bnstudio.model.settings import Settings
from bnstudio.model.variable import Variable
from bnstudio.preparation.prepared import prepare


def dataset_of(**columns):
    variables, codes = [], []
    for name, cells in columns.items():
        states, column = np.unique([str(cell) for cell in cells], return_inverse=True)
        variables.append(Variable(name, tuple(map(str, states))))
        codes.append(column)
    return Dataset(tuple(variables), np.array(codes, dtype=np.uint8))


def project_of(dataset, arcs=(), **fields):
    data = prepare(table_from_dataset(dataset))
    return Project(Network.from_arcs(data.dataset.variables, arcs), data, **fields)


INDEP = dataset_of(A=[0, 0, 1, 1] * 25, B=[0, 1, 0, 1] * 25)
COPY = dataset_of(A=[0, 1] * 50, B=[0, 1] * 50)


def random_network(seed, nodes=5, max_states=3, max_parents=2, concentration=0.5):
    rng = np.random.default_rng(seed)
    names = [f"v{number}" for number in rng.permutation(nodes)]
    sizes = {name: int(rng.integers(2, max_states + 1)) for name in names}
    parents, tables = {}, {}
    for place, name in enumerate(names):
        chosen = (
            rng.choice(place, rng.integers(0, min(place, max_parents) + 1), replace=False) if place else []
        )
        parents[name] = tuple(names[number] for number in chosen)
        tables[name] = rng.dirichlet([concentration] * sizes[name], [sizes[p] for p in parents[name]])
    variables = [Variable(name, tuple(f"s{k}" for k in range(sizes[name]))) for name in sorted(names)]
    return Network(tuple(variables), parents, tables)


def random_dataset(seed, nodes=5, rows=300, **shape):
    network, rng, columns = random_network(seed, nodes, **shape), np.random.default_rng(seed), {}
    for name in network.order:
        chances = network.tables[name][tuple(columns[parent] for parent in network.parents[name])]
        columns[name] = (rng.random((rows, 1)) > chances.cumsum(axis=-1)[..., :-1]).sum(axis=1)
    return Dataset(network.variables, np.array([columns[name] for name in network.names], dtype=np.uint8))


def mixed_frame(seed=0, rows=400):
    """Two measurements, a scale and categories, in a chain so strong that any score finds it."""
    import pandas as pd

    rng = np.random.default_rng(seed)
    age = rng.normal(50, 10, rows)
    dose = age + rng.normal(0, 5, rows)
    pain = np.digitize(dose + rng.normal(0, 5, rows), [40, 47, 53, 60]) + 1
    visit = np.where(pain + rng.normal(0, 1, rows) > 3, "clinic", "home")
    return pd.DataFrame({"Age": age.round(2), "Dose": dose.round(2), "Pain": pain, "Visit": visit})


def random_knowledge(seed, names, rules=4):
    rng = np.random.default_rng([seed, 1])
    places = {name: rng.integers(-3, 3) for name in names}
    tiers = [
        Tier(tuple(n for n in names if places[n] == k), forbid_within=rng.random() < 0.3) for k in range(3)
    ]
    knowledge = Knowledge(tiers=tiers if rng.random() < 0.6 else ())
    for _ in range(rng.integers(0, rules + 1)):
        kind = str(rng.choice(["required", "forbidden", "before"]))
        pair = tuple(map(str, rng.choice(names, 2, replace=False)))
        try:
            knowledge = replace(knowledge, **{kind: (*getattr(knowledge, kind), pair)})
        except KnowledgeError:
            continue
    return knowledge


def obeys(knowledge, arcs):
    arcs = {tuple(arc) for arc in arcs}
    order = set(knowledge.before)
    for earlier, later in combinations(knowledge.tiers, 2):
        order.update(product(earlier.members, later.members))
    banned = set(knowledge.forbidden)
    for tier in knowledge.tiers:
        banned.update(product(tier.members, repeat=2) if tier.forbid_within else ())
    acyclic = nx.is_directed_acyclic_graph(nx.DiGraph(list(arcs | order)))
    return acyclic and set(knowledge.required) <= arcs and not banned & arcs


def slow_dl(dataset, child, parents, settings=None):
    """Equation 7, straight from the paper."""
    settings = settings or Settings()
    repeats = 1 if dataset.weights is None else dataset.weights
    columns = [np.repeat(dataset.column(name), repeats).tolist() for name in (child, *parents)]
    joint = Counter(zip(*columns, strict=True))
    own, given, rows = Counter(columns[0]), Counter(), len(columns[0])
    for cell, cases in joint.items():
        given[cell[1:]] += cases
    saved = sum(
        cases * math.log2(cases * rows / (own[cell[0]] * given[cell[1:]])) for cell, cases in joint.items()
    )
    sizes = [len(dataset.variable(name).states) for name in (child, *parents)]
    d = math.log2(rows) / 2 if settings.bits_per_parameter is None else settings.bits_per_parameter
    naming = len(parents) * math.log2(len(dataset.names)) if settings.score == "mdl" else 0
    return naming + d * (sizes[0] - 1) * math.prod(sizes[1:]) - saved


def layout_of(scorer):
    from bnstudio.scoring.layout import lay_out

    return scorer.cases.derived(lay_out)
