"""The ALARM network, samples from it, and how far a result is from it."""

from functools import cache

from benchmarks import data
from bnstudio.infer.equivalence import compare
from bnstudio.infer.sampling import sample
from bnstudio.model.dataset import Dataset
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.run import Outcome


@cache
def alarm() -> Network:
    return data.network("alarm")


@cache
def cases(rows: int, seed: int) -> Dataset:
    return sample(alarm(), rows, seed)


def total_order() -> Knowledge:
    return Knowledge(tiers=[[name] for name in alarm().order])


def errors(outcome: Outcome) -> tuple[int, int, int]:
    """Extra links, missing links, and edits from the true equivalence class."""
    comparison = compare(Network.from_arcs(alarm().variables, outcome.arcs), alarm())
    return len(comparison.extra), len(comparison.missing), comparison.shd
