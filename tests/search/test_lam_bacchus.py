from dataclasses import replace
from functools import cache
from itertools import combinations, count, permutations

import numpy as np
import pytest

from bnstudio.model.errors import Stopped
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.settings import Settings
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints
from bnstudio.search.lam_bacchus import run
from bnstudio.search.lam_bacchus.absorption import Absorber
from bnstudio.search.lam_bacchus.interpretation import Interpretation
from bnstudio.search.methods import search
from bnstudio.search.tracker import Tracker
from tests.search.exact.brute_force import assert_legal
from tests.support import COPY, INDEP, dataset_of, obeys, random_dataset, random_knowledge, slow_dl

PAPER = Settings(method="lam-bacchus")


def as_printed(dataset, knowledge, budget):
    """Section 5 step by step, on sets of arcs, with the slow score and the slow check of the knowledge."""
    names = sorted(dataset.names)
    node_dl = cache(lambda child, parents: slow_dl(dataset, child, parents))
    legal = cache(lambda arcs: obeys(knowledge, arcs))

    def dl(arcs):
        return sum(node_dl(name, tuple(sorted(a for a, b in arcs if b == name))) for name in names)

    def direct(arcs, node):
        attached = sorted((arc for arc in arcs if node in arc), key=lambda arc: arc[arc[0] == node])
        options = [turned for size in range(len(attached) + 1) for turned in combinations(attached, size)]
        networks = {turned: arcs - set(turned) | {arc[::-1] for arc in turned} for turned in options}
        best = min(
            (t for t in options if legal(networks[t])), key=lambda t: round(dl(networks[t]) - dl(arcs), 6)
        )
        arcs = networks[best]
        for arc in best:
            arcs = direct(arcs, arc[arc[0] == node])
        return arcs

    def open_next(arcs, first):
        for place in range(first, len(pairs)):
            source, target = pairs[place]
            if pairs[place] not in arcs and legal(arcs | {pairs[place]}):
                waiting.append((round(dl(arcs) + node_dl(target, (source,)), 6), next(numbers), arcs, place))
                return

    pairs = sorted(permutations(names, 2), key=lambda arc: round(node_dl(arc[1], arc[:1]), 6))
    met, waiting, closed, numbers = [frozenset(knowledge.required)], [], set(), count()
    open_next(met[0], 0)
    while waiting and len(closed) < budget:
        waiting.sort()
        _, _, old, place = waiting.pop(0)
        if (old, place) not in closed:
            closed.add((old, place))
            met.append(direct(old | {pairs[place]}, pairs[place][1]))
            open_next(met[-1], place + 1)
            open_next(old, place + 1)
    return min(map(dl, met))


@pytest.mark.parametrize("seed", range(24))
def test_follows_the_steps_of_the_paper(seed):
    dataset = random_dataset(seed, nodes=7, rows=600, max_parents=3)
    knowledge = random_knowledge(seed, dataset.names) if seed % 2 else Knowledge()
    budget = (None, 3, 12)[seed % 3]
    outcome = search(Scorer(dataset, replace(PAPER, expansions=budget)), knowledge)
    assert_legal(outcome, dataset, knowledge, PAPER)
    assert outcome.relative_dl == pytest.approx(as_printed(dataset, knowledge, budget or 49), abs=1e-5)
    assert not outcome.optimal and not outcome.stopped


@pytest.mark.parametrize("seed", range(20))
def test_every_reading_obeys_the_knowledge_and_the_limit_on_parents(seed):
    dataset = random_dataset(seed, nodes=9, rows=600, max_parents=3)
    knowledge, settings = random_knowledge(seed, dataset.names, 8), replace(PAPER, max_parents=seed % 3)
    scorer, reading = (
        Scorer(dataset, settings),
        Interpretation(*(np.random.default_rng(seed).random(5) < 0.5)),
    )
    constraints = Constraints.of(knowledge, scorer.names)
    outcome = run(scorer, constraints, settings, Tracker(scorer.names), reading=reading)
    assert_legal(outcome, dataset, knowledge, settings)


def test_absorption_reverses_an_old_arc_to_form_a_collider():
    a, b = np.random.default_rng(0).integers(2, size=(2, 1000))
    scorer = Scorer(dataset_of(a=a, b=b, c=a | b))

    def absorb(knowledge):
        absorber = Absorber(
            scorer, Constraints.of(knowledge, scorer.names), None, Interpretation(), lambda: None
        )
        return absorber.absorb([0b100, 0, 0], source=1, target=2)

    assert absorb(Knowledge()) == [0, 0, 0b011]
    assert absorb(Knowledge(required=[("c", "a")]))[0] == 0b100


def test_a_total_order_needs_no_loop_check_and_no_reversal(monkeypatch):
    dataset = random_dataset(1, nodes=7, rows=600, max_parents=3)
    knowledge = Knowledge(tiers=[[name] for name in dataset.names])
    monkeypatch.delattr(Absorber, "_leads_to")
    monkeypatch.delattr(Absorber, "_direct")
    outcome = search(Scorer(dataset, PAPER), knowledge)
    assert outcome.relative_dl == pytest.approx(as_printed(dataset, knowledge, 49))


def test_a_hub_with_many_arcs():
    rng = np.random.default_rng(0)
    hub = rng.random(2000) < 0.5
    star = dataset_of(hub=hub, **{f"leaf{k}": hub ^ (rng.random(2000) < 0.15) for k in range(24)})
    arcs = search(Scorer(star, PAPER), Knowledge()).arcs
    assert len(arcs) == 24 and all("hub" in arc for arc in arcs)


def test_small_cases():
    assert search(Scorer(INDEP, PAPER), Knowledge()).arcs == ()
    assert search(Scorer(INDEP, PAPER), Knowledge(required=[("A", "B")])).arcs == (("A", "B"),)
    assert search(Scorer(COPY.select(["B", "A"]), PAPER), Knowledge()).arcs == (("A", "B"),)
    assert search(Scorer(COPY, PAPER), Knowledge(forbidden=[("A", "B")])).arcs == (("B", "A"),)
    assert search(Scorer(COPY.select(["A"]), PAPER), Knowledge()).arcs == ()
    assert search(Scorer(COPY, replace(PAPER, expansions=0)), Knowledge()).arcs == ()


def test_a_stop_keeps_the_best_so_far_and_is_never_an_empty_result():
    scorer, seen = Scorer(random_dataset(0, nodes=12, rows=600), PAPER), []

    def stop_at_third(progress):
        if progress.arcs is not None:
            seen.append(progress.arcs)
        if len(seen) == 3:
            monitor.stop.set()

    monitor = Monitor(stop_at_third)
    outcome = search(scorer, Knowledge(), monitor=monitor)
    assert outcome.stopped and outcome.arcs == seen[2] and len(outcome.trace) == 3
    with pytest.raises(Stopped):
        search(scorer, Knowledge(), monitor=monitor)
