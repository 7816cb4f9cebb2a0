"""Tables with known arcs: stored studies, and synthetic rows of published networks."""

import json
from graphlib import TopologicalSorter

import numpy as np
import pandas as pd

from benchmarks import data
from benchmarks.adaptive.generators import Floats, Synthetic
from bnstudio.api.networks import sample

CATEGORICAL = ("child", "insurance", "alarm", "hailfinder", "hepar2", "win95pts")
GAUSSIAN = ("ecoli70", "magic-niab", "arth150")


def studies() -> dict[str, Synthetic]:
    """The tables without gaps in the folder's `studies/`, each of which has a NAME.truth.json beside it."""
    found = {}
    for name, path in data.files_in("studies").items():
        truth = path.with_name(f"{name}.truth.json")
        if truth.exists() and not (frame := pd.read_csv(path)).isna().to_numpy().any():
            arcs = json.loads(truth.read_text(encoding="utf-8"))["arcs"]
            found[name] = Synthetic(frame, [(source, target) for source, target in arcs])
    return found


def measurements_only(frame: pd.DataFrame) -> bool:
    return all(pd.api.types.is_float_dtype(dtype) for dtype in frame.dtypes)


def categorical(name: str, rows: int, seed: int) -> Synthetic:
    """States become unordered text, since digits or names such as LOW and HIGH would pass for a scale."""
    network = data.network(name)
    drawn = sample(network, rows=rows, seed=seed)
    frame = pd.DataFrame({column: "s" + drawn[column].cat.codes.astype(str) for column in drawn})
    return Synthetic(frame, list(network.arcs))


def gaussian(name: str, rows: int, seed: int, skewed: bool = False) -> Synthetic:
    """Rows of a linear Gaussian network. With `skewed`, every other column is made log-normal."""
    nodes = json.loads(data.packaged_file(f"{name}.json").read_text(encoding="utf-8"))["cpds"]
    parents = {node: nodes[node]["parents"] for node in sorted(nodes)}
    rng = np.random.default_rng(seed)
    columns: dict[str, Floats] = {}
    for node in TopologicalSorter(parents).static_order():
        weights = nodes[node]["coefficients"]
        noise = rng.normal(weights["(Intercept)"][0], np.sqrt(nodes[node]["variance"][0]), rows)
        columns[node] = noise + sum(weights[parent][0] * columns[parent] for parent in parents[node])
    for node in list(parents)[::2] if skewed else ():
        columns[node] = np.exp((columns[node] - columns[node].mean()) / columns[node].std())
    # The prefix is for arth150, whose names are numbers and so would not be taken for headings.
    frame = pd.DataFrame({f"v{node}": columns[node].round(4) for node in parents})
    return Synthetic(frame, [(f"v{parent}", f"v{node}") for node in parents for parent in parents[node]])
