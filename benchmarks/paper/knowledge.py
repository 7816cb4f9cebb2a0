"""The third experiment: what true knowledge does to the time of a search."""

import math
import random
import statistics
from collections.abc import Callable

import networkx as nx

from benchmarks.paper.alarm import alarm, cases, total_order
from benchmarks.timing import markdown_table
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.settings import Settings
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search

DRAWS = 11
# A network is accurate once it saves this share of the bits that the true one saves.
ACCURATE = {"lam-bacchus": 0.95, "auto": 1.0}


def orderings(count: int, seed: int) -> Knowledge:
    """Pairs of a variable and one of its descendants."""
    paths = nx.transitive_closure_dag(nx.DiGraph(alarm().arcs))
    return Knowledge(before=random.Random(seed).sample(sorted(paths.edges), count))


def causes(count: int, seed: int) -> Knowledge:
    return Knowledge(required=random.Random(seed).sample(alarm().arcs, count))


# Each with the paper's time, in per cent.
CONDITIONS: dict[str, tuple[Callable[[int], Knowledge], int]] = {
    "None": (lambda seed: Knowledge(), 100),
    "10 orderings": (lambda seed: orderings(10, seed), 84),
    "20 orderings": (lambda seed: orderings(20, seed), 60),
    "A total order": (lambda seed: total_order(), 20),
    "10 required arcs": (lambda seed: causes(10, seed), 74),
    "20 required arcs": (lambda seed: causes(20, seed), 25),
}


def seconds(method: str, knowledge: Knowledge, seed: int) -> tuple[float, float]:
    """To an accurate network, and to the end, with nothing cached."""
    scorer = Scorer(cases(10_000, seed), Settings(method=method))
    outcome = search(scorer, knowledge)
    target = ACCURATE[method] * scorer.network(alarm()).relative_dl + 1e-3
    return next((time for time, dl in outcome.trace if dl <= target), math.inf), outcome.seconds


def table() -> str:
    """Time with knowledge, as a share of the time without: medians of 11 samples of 10,000 ALARM rows"""
    rows = {title: [title, f"{paper}%"] for title, (_, paper) in CONDITIONS.items()}
    for method in ACCURATE:
        # The conditions take turns, so that a change in the machine's load touches all alike.
        runs = [
            {title: seconds(method, draw(seed), seed) for title, (draw, _) in CONDITIONS.items()}
            for seed in range(DRAWS)
        ]
        for measure in range(2):
            medians = {title: statistics.median(run[title][measure] for run in runs) for title in rows}
            for title, median in medians.items():
                share = f"{median / medians['None']:.0%}" if math.isfinite(median) else "not reached"
                rows[title].append(f"{share} ({1000 * median:,.0f} ms)" if title == "None" else share)
    header = [f"`{method}`: {measure}" for method in ACCURATE for measure in ("accurate", "end")]
    return markdown_table(["Knowledge", "The paper", *header], rows.values())
