"""The search repeated on resampled rows, to see which links come back."""

from collections import Counter
from concurrent.futures import Executor
from dataclasses import dataclass

from bnstudio.infer.equivalence import open_arcs
from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import Stopped
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.model.stability import LinkFrequency, Stability, knowledge_fingerprint
from bnstudio.model.variable import Arc
from bnstudio.review.repeats import check_count, run_batch
from bnstudio.review.resampling import cases_for, resample
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search

REPLICATES = 100
MAX_REPLICATES = 10_000


@dataclass(frozen=True, eq=False)
class Study:
    """All that a replicate needs, wherever it runs."""

    cases: Dataset
    knowledge: Knowledge
    settings: Settings


def bootstrap(
    dataset: Dataset,
    knowledge: Knowledge,
    settings: Settings,
    replicates: int = REPLICATES,
    *,
    executor: Executor | None = None,
    monitor: Monitor | None = None,
) -> Stability:
    """A stop keeps the replicates that had finished, or raises `Stopped` if there are none."""
    replicates = check_count(replicates, "replicates", 1, MAX_REPLICATES)
    knowledge, _ = knowledge.bound_to(dataset.variables, left_out=knowledge.names)
    study = Study(cases_for(dataset, settings, monitor), knowledge, settings)
    found = run_batch(replicate, study, replicates, "resamples", monitor or Monitor(), executor).values()
    if not found:
        raise Stopped("Stopped before the first resample was finished.")
    directed = Counter(arc for fixed, _ in found for arc in fixed)
    undirected = Counter(min(arc, arc[::-1]) for _, undecided in found for arc in undecided)
    pairs = {min(arc, arc[::-1]) for arc in directed} | undirected.keys()
    links = tuple(
        LinkFrequency(a, b, directed[a, b], directed[b, a], undirected[a, b], len(found)) for a, b in pairs
    )
    fingerprints = dataset.fingerprint_under(settings), knowledge_fingerprint(knowledge)
    stopped = len(found) < replicates
    return Stability(links, len(found), *fingerprints, settings, stopped, frozenset(dataset.names))


def replicate(study: Study, number: int, monitor: Monitor | None) -> tuple[frozenset[Arc], frozenset[Arc]]:
    """The arcs learned from one resample: those whose direction is fixed, and those where it is open."""
    scorer = Scorer(resample(study.cases, study.settings.seed, number), study.settings)
    arcs = search(scorer, study.knowledge, monitor=monitor, threads=1).arcs
    undecided = open_arcs(Network.from_arcs(study.cases.variables, arcs), study.knowledge)
    return frozenset(arcs) - undecided, undecided
