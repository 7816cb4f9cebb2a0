"""Refinement and highlights against a full search, and how well they mend a damaged ALARM.

    python -m benchmarks.refinement [--triples N] [SAMPLE ...]

Every timed job gets a new scorer, so that it has counted nothing yet, except in the row "as in the
window", which uses the scorer of the search before it. Kernels are warm.
"""

import argparse
import random
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

from benchmarks import data
from benchmarks.timing import machine, markdown_table, timed
from bnstudio.api.data import load_data
from bnstudio.model.dataset import Dataset
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.scores import TOLERANCE
from bnstudio.review.highlights import review
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search
from bnstudio.search.refine.refiner import refine, with_neighbours

SELECTIONS = 20
NOTHING = Knowledge()


def load(sample: str) -> tuple[Network, Dataset]:
    """The true network, and the sample with that network's states."""
    true = data.network(data.split(sample)[0])
    return true, load_data(data.table(sample), network=true).dataset


def cold(dataset: Dataset, job: Callable[[Scorer], object]) -> float:
    return timed(partial(job, Scorer(dataset)))[1]


def neighbourhood(network: Network, rng: random.Random) -> list[str]:
    """Five linked nodes: the hard case, since their choices depend on each other."""
    nodes = [rng.choice(network.arcs)[0]]
    while len(nodes) < 5:
        around = with_neighbours(network, nodes)
        nodes.append(rng.choice(sorted(around.difference(nodes) or set(network.names).difference(nodes))))
    return nodes


def speed(sample: str) -> Iterator[list[object]]:
    true, dataset = load(sample)
    scorer, names, rng = Scorer(dataset), sorted(true.names), random.Random(0)
    learned = Network.from_arcs(true.variables, search(scorer, NOTHING).arcs)
    for count in (1, 5):
        refine(Scorer(dataset), learned, NOTHING, names[:count])
    full = statistics.median(cold(dataset, partial(search, knowledge=NOTHING)) for _ in range(3))

    def row(job: str, seconds: list[float]) -> list[object]:
        middle, worst = statistics.median(seconds), max(seconds)
        return [sample, job, f"{1000 * middle:,.0f}", f"{1000 * worst:,.0f}", middle / full, worst / full]

    def refining(selections: list[list[str]], damage: bool = False) -> list[float]:
        starts = [learned.with_parents(dict.fromkeys(nodes if damage else (), ())) for nodes in selections]
        jobs = zip(starts, selections, strict=True)
        return [cold(dataset, partial(refine, network=n, knowledge=NOTHING, nodes=s)) for n, s in jobs]

    def reviewing(network: Network, knowledge: Knowledge) -> list[float]:
        return [cold(dataset, partial(review, network=network, knowledge=knowledge)) for _ in range(3)]

    linked = [neighbourhood(learned, rng) for _ in range(SELECTIONS)]
    yield row("full search", [full])
    yield row("refine 1 node", refining([rng.sample(names, 1) for _ in range(SELECTIONS)]))
    yield row("refine 5 random nodes", refining([rng.sample(names, 5) for _ in range(SELECTIONS)]))
    yield row("refine 5 linked nodes", refining(linked))
    yield row("refine 5 linked nodes, parents removed", refining(linked, damage=True))
    shared = [timed(partial(refine, scorer, learned, NOTHING, nodes))[1] for nodes in linked]
    yield row("refine 5 linked nodes, as in the window", shared)
    yield row("all highlights", reviewing(learned, NOTHING))
    tiers = Knowledge(tiers=[true.order[len(names) * k // 4 : len(names) * (k + 1) // 4] for k in range(4)])
    ordered = learned.with_arcs(search(scorer, tiers).arcs)
    yield row("all highlights and rule costs, 4 tiers", reviewing(ordered, tiers))


def recovery(count: int) -> list[object]:
    """The true ALARM with the parents of three nodes removed, for some or all of the triples."""
    true, dataset = load("alarm_10000")
    scorer = Scorer(dataset)
    whole = scorer.network(true)
    triples = list(combinations(sorted(name for name in true.names if true.parents[name]), 3))
    triples = random.Random(0).sample(triples, min(count, len(triples)))
    shown = restored = 0
    for nodes in triples:
        damaged = true.with_parents(dict.fromkeys(nodes, ()))
        gains = review(scorer, damaged, NOTHING).gains
        shown += all(gains[n] >= scorer.node(n, ()).dl - whole.nodes[n].dl - TOLERANCE for n in nodes)
        after = refine(scorer, damaged, NOTHING, nodes).change.after
        restored += scorer.network(after).relative_dl <= whole.relative_dl + TOLERANCE
    return [len(triples), shown, restored]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("samples", nargs="*", default=["alarm_10000", "andes_10000"])
    parser.add_argument("--triples", type=int, default=100, help="how many of ALARM's 2,300 to try")
    args = parser.parse_args()
    header = ("Sample", "Job", "Median ms", "Worst ms", "Median / search", "Worst / search")
    print(markdown_table(header, [row for sample in args.samples for row in speed(sample)]), end="\n\n")
    header_of_recovery = (
        "Triples of nodes",
        "Each gain at least the loss",
        "DL as low as the true network's",
    )
    print(markdown_table(header_of_recovery, [recovery(args.triples)]), end="\n\n")
    print(f"{machine()}. {data.origin()}")


if __name__ == "__main__":
    main()
