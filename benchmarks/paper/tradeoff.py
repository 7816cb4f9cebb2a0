"""The first experiment. The paper prints no parameters, so the network here is synthetic."""

from itertools import product

import numpy as np

from benchmarks.timing import markdown_table
from bnstudio.infer.equivalence import compare
from bnstudio.infer.fitting import fit
from bnstudio.infer.sampling import sample
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.model.variable import Variable
from bnstudio.scoring.scorer import Floats, Scorer
from bnstudio.search.methods import search

ROWS = 10_000
PARENTS = {"A": (), "B": ("A",), "C": ("A",), "D": ("B", "C"), "E": ("D",)}
# The chance of "yes" for each state of the parents.
STRONG = {"A": 0.4, "B": [0.2, 0.8], "C": [0.7, 0.2], "D": [[0.1, 0.5], [0.6, 0.9]], "E": [0.15, 0.8]}
FAINT_C = {"D": [[0.1, 0.12], [0.8, 0.82]]}
PARAMETERS = {
    "Every arc strong": STRONG,
    "C hardly moves D": STRONG | FAINT_C,
    "A hardly moves B": STRONG | {"B": [0.5, 0.51]},
    "C hardly moves D, nor D E": STRONG | FAINT_C | {"E": [0.5, 0.53]},
}


def original(chances: dict[str, object]) -> Network:
    variables = tuple(Variable(name, ("no", "yes")) for name in PARENTS)
    tables = {name: np.stack((1 - np.array(yes), np.array(yes)), axis=-1) for name, yes in chances.items()}
    return Network(variables, PARENTS, tables)


def joint(network: Network) -> Floats:
    chances = np.ones(2 ** len(PARENTS))
    for event, states in enumerate(product((0, 1), repeat=len(PARENTS))):
        state_of = dict(zip(PARENTS, states, strict=True))
        for name, parents in network.parents.items():
            chances[event] *= network.tables[name][tuple(state_of[member] for member in (*parents, name))]
    return chances


def divergence(truth: Network, model: Network) -> float:
    """Kullback-Leibler, in bits a case."""
    return float((joint(truth) * np.log2(joint(truth) / joint(model))).sum())


def table() -> str:
    """Accuracy against simplicity: 5 nodes and 5 arcs, searched exhaustively"""
    rows = []
    for title, chances in PARAMETERS.items():
        truth = original(chances)
        dataset = sample(truth, ROWS)
        scorer = Scorer(dataset, Settings(method="exact"))
        learned = Network.from_arcs(truth.variables, search(scorer, Knowledge()).arcs)
        comparison = compare(learned, truth)
        changes = [f"without {a} → {b}" for a, b in comparison.missing]
        changes += [f"with {a} → {b}" for a, b in comparison.extra]
        same = "other directions" if comparison.shd else "the original's class"
        both = (learned, Network(truth.variables, PARENTS))
        bits = [sum(node.model_bits for node in scorer.network(each).nodes.values()) for each in both]
        divergences = [f"{divergence(truth, fit(each, dataset)):.4f}" for each in both]
        rows.append(
            [
                title,
                ", ".join(changes) or same,
                f"{bits[0]:.0f} ({bits[1]:.0f})",
                "{} ({})".format(*divergences),
            ]
        )
    return markdown_table(
        ["Parameters", "Learned", "Model bits (original)", "KL, bits a case (original)"], rows
    )
