"""All marginals under random evidence, beside pyAgrum in the same run; and logic sampling."""

import statistics
from functools import partial
from typing import Any

import numpy as np
import pyagrum

from benchmarks import data
from benchmarks.timing import machine, markdown_table, median_seconds, timed
from bnstudio.infer.query import Question
from bnstudio.infer.sampling import sample
from bnstudio.model.network import Network

QUESTIONS = 30
MOST_OBSERVED = 5


def as_pyagrum(network: Network) -> Any:
    """Built from the tables, since pyAgrum's reader refuses some of the state names in child.bif."""
    copy = pyagrum.BayesNet()
    for variable in network.variables:
        copy.add(variable.name, len(variable.states))
    for name in network.names:
        for parent in reversed(network.parents[name]):  # pyAgrum puts each new parent on the slowest axis.
            copy.addArc(parent, name)
        copy.cpt(name).fillWith(network.tables[name].ravel().tolist())
    return copy


def our_marginals(network: Network, evidence: dict[str, int]) -> list[list[float]]:
    labelled = {name: network.variable(name).states[state] for name, state in evidence.items()}
    return [list(shares.values()) for shares in Question(network, labelled).answer().marginals.values()]


def their_marginals(engine: Any, network: Network, evidence: dict[str, int]) -> list[Any]:
    engine.setEvidence(evidence)
    engine.makeInference()
    return [engine.posterior(name) for name in network.names]


def measure(title: str) -> list[object]:
    network, rng = data.network(title), np.random.default_rng(0)
    # pyAgrum keeps its engine between questions, as an interactive program would. We start afresh each time.
    engine, cases = pyagrum.LazyPropagation(as_pyagrum(network)), sample(network, QUESTIONS)
    ours_ms, theirs_ms, gap = [], [], 0.0
    for row in range(QUESTIONS):
        seen = rng.choice(network.names, row % (MOST_OBSERVED + 1), replace=False).tolist()
        evidence = {name: int(cases.column(name)[row]) for name in seen}
        found, seconds = timed(partial(our_marginals, network, evidence))
        ours_ms.append(1000 * seconds)
        expected, seconds = timed(partial(their_marginals, engine, network, evidence))
        theirs_ms.append(1000 * seconds)
        gap = max(gap, *(np.abs(b.toarray() - a).max() for a, b in zip(found, expected, strict=True)))
    ours, rival = statistics.median(ours_ms), statistics.median(theirs_ms)
    figures = (ours, max(ours_ms), rival, ours / rival)
    return [title, len(network.names), *(f"{figure:.2f}" for figure in figures), f"{gap:.0e}"]


def main() -> None:
    header = [
        "Network",
        "Nodes",
        "Median ms",
        "Slowest ms",
        "pyAgrum median ms",
        "Ratio",
        "Largest difference",
    ]
    print(markdown_table(header, [measure(name) for name in data.NETWORKS]))
    alarm = data.network("alarm")
    seconds = median_seconds(lambda: sample(alarm, 1_000_000), repeats=3)
    print(f"\nSampling a million rows from ALARM takes {seconds:.2f} s.")
    print(f"{machine()}, pyAgrum {pyagrum.__version__}")


if __name__ == "__main__":
    main()
