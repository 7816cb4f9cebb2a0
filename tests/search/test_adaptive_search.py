"""Searching, refining and explaining under the adaptive score."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import bnstudio
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.review.highlights import review
from bnstudio.scoring.regression import code
from bnstudio.scoring.scorer import Scorer
from bnstudio.search import exact
from bnstudio.search.methods import search
from bnstudio.search.refine.refiner import refine
from tests.scoring.slow_adaptive import KINDS, mixed_dataset, slow_prices
from tests.search.exact.brute_force import optimum
from tests.support import obeys, random_knowledge

ADAPTIVE = Settings(score="adaptive")


def links(result):
    return {"".join(sorted(arc)) for arc in result.arcs}


def learn(table, **options):
    return bnstudio.learn_network(table, score="adaptive", **options)


@pytest.mark.parametrize("seed", range(30))
def test_every_search_equals_brute_force_under_random_knowledge(seed, monkeypatch):
    dataset = mixed_dataset(seed, (*KINDS, "categories")[seed % 2 :])
    knowledge, settings = (
        random_knowledge(seed, dataset.names),
        replace(ADAPTIVE, max_parents=[None, 2][seed % 3 > 1]),
    )
    judge = Scorer(dataset, settings)
    best = pytest.approx(optimum(dataset, knowledge, settings, lambda c, p: judge.node(c, p).dl), abs=1e-5)
    proved = search(Scorer(dataset, replace(settings, method="exact")), knowledge)
    assert proved.optimal and proved.relative_dl == best and obeys(knowledge, proved.arcs)
    start = Network.from_arcs(dataset.variables, knowledge.required)
    assert (
        judge.network(
            refine(Scorer(dataset, settings), start, knowledge, dataset.names).change.after
        ).relative_dl
        == best
    )
    monkeypatch.setattr(exact, "is_small", lambda *_: False)
    found = search(Scorer(dataset, settings), knowledge)
    assert found.relative_dl == best and obeys(knowledge, found.arcs)


def test_the_optimum_is_that_of_the_slow_fits():
    dataset = mixed_dataset(5, KINDS[:4], rows=120)
    price = cache(lambda child, parents: min(slow_prices(dataset, child, parents, ADAPTIVE).values()))
    best = optimum(
        dataset, Knowledge(), ADAPTIVE, lambda child, parents: price(child, tuple(sorted(parents)))
    )
    assert search(Scorer(dataset, ADAPTIVE), Knowledge()).relative_dl == pytest.approx(best, abs=0.02)


@pytest.mark.parametrize("piloted", [False, True])
def test_threads_and_the_cache_change_nothing_and_each_network_shown_is_priced_on_all_rows(
    piloted, monkeypatch
):
    if piloted:
        monkeypatch.setattr(code, "MANY_RECORDS", 300)
        monkeypatch.setattr(code, "PILOT_RECORDS", 150)
    dataset = mixed_dataset(1, KINDS * 3, rows=500)
    knowledge, scorer, shown = random_knowledge(1, dataset.names, 8), Scorer(dataset, ADAPTIVE), []
    assert (scorer.pilot_sample() is not None) == piloted
    cold = search(scorer, knowledge, threads=1, monitor=Monitor(shown.append))
    assert search(scorer, knowledge, threads=3).arcs == cold.arcs
    assert (np.diff([progress.fraction for progress in shown]) >= 0).all()
    networks = [progress for progress in shown if progress.arcs is not None]
    assert len(networks) > 1
    for progress in networks:
        network = Network.from_arcs(dataset.variables, progress.arcs)
        assert obeys(knowledge, network.arcs)
        assert scorer.network(network).relative_dl == pytest.approx(progress.relative_dl, abs=1e-6)


def test_a_stop_during_the_pilot_keeps_its_network(monkeypatch):
    monkeypatch.setattr(code, "MANY_RECORDS", 300)
    monitor = Monitor(lambda progress: progress.arcs and monitor.stop.set())
    outcome = search(Scorer(mixed_dataset(1, KINDS * 3, rows=500), ADAPTIVE), Knowledge(), monitor=monitor)
    assert outcome.stopped and outcome.arcs


def test_a_chain_of_measurements_gets_no_shortcut_whatever_the_cuts_and_units():
    x, second, third = np.random.default_rng(0).normal(size=(3, 50_000))
    table = np.exp(pd.DataFrame({"X": x, "Y": x + second, "Z": x + second + third})).round(5)
    results = [
        learn(table),
        learn(table.assign(Y=np.log(table["Y"]))),
        learn(bnstudio.load_data(table, cuts={"X": [1], "Y": [0.1, 0.5, 2, 9], "Z": [20]})),
    ]
    assert [links(result) for result in results] == [{"XY", "YZ"}] * 3
    assert len({round(result.relative_dl, 6) for result in results}) == 1


def test_a_dependence_on_the_distance_from_the_mean_is_found():
    x, noise = np.random.default_rng(0).normal(size=(2, 300))
    assert links(learn(pd.DataFrame({"X": x, "Y": abs(x - x.mean()) + noise}))) == {"XY"}


def test_two_seven_point_items_are_linked(shared_data):
    assert len(learn(shared_data / "cases/seven_point_items.csv").arcs) == 1


def test_a_required_arc_does_not_push_out_past_failures(shared_data):
    result = learn(shared_data / "real/student.txt", knowledge={"required": [["studytime", "G1"]]})
    assert {"G1", "G2", "G3"} & {name for arc in result.arcs if "failures" in arc for name in arc}
    usual, failed = (
        bnstudio.query(result, evidence=e).marginals["G3"]["<10"] for e in ({}, {"failures": "2"})
    )
    assert failed > usual + 0.2


def test_outliers_and_zeros_seldom_invent_links():
    def arcs(seed):
        rng = np.random.default_rng(seed)
        columns = {f"z{k}": rng.lognormal(size=300) * (rng.random(300) < 0.08) for k in range(8)}
        table = pd.DataFrame(columns | {f"t{k}": rng.standard_cauchy(300) for k in range(8)}).round(4)
        table.loc[0] = 1e6
        return len(learn(table).arcs)

    assert sum(map(arcs, range(10))) < 10


def test_deltas_add_up_and_explanations_agree_with_the_score():
    rng = np.random.default_rng(0)
    a, *noise = rng.normal(size=(4, 400))
    scale = np.digitize(a + noise[0], [-2, -1, 0, 1, 2])
    table = pd.DataFrame({"A": a, "B": scale, "C": a - scale + noise[1], "D": 1 * (a + noise[2] > 0)})
    start = bnstudio.score([("D", "B")], table, score="adaptive")
    refined = bnstudio.refine(start, nodes=["B", "C"])
    assert math.fsum(refined.deltas.values()) == pytest.approx(refined.relative_dl - start.relative_dl)
    explained = bnstudio.explain(start, node="C", between=("A", "C"))
    assert len(explained.alternatives) > 2
    for other in explained.alternatives:
        there = bnstudio.score(
            [("D", "B"), *((parent, "C") for parent in other.parents)], table, score="adaptive"
        )
        assert other.delta == pytest.approx(there.relative_dl - start.relative_dl, abs=1e-6)
    assert not any(highlight.reason == "thin" for highlight in bnstudio.explain(refined).highlights)


def test_every_score_is_validated_on_the_same_folds():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"A": rng.normal(size=90), "B": rng.integers(0, 3, 90), "C": rng.normal(size=90)})
    papers, ours = (bnstudio.validate(table, score=score).empty.by_fold for score in ("mdl", "adaptive"))
    assert ours == pytest.approx(papers) and len(set(ours)) == 5


def test_a_proof_that_is_too_large_says_why():
    with pytest.raises(bnstudio.BNStudioError, match="Each needs a fit of its own"):
        search(Scorer(mixed_dataset(0, KINDS * 10), replace(ADAPTIVE, method="exact")), Knowledge())


def test_explaining_ends_where_rounding_is_coarser_than_the_search_s_tolerance():
    dataset = mixed_dataset(0).take(np.arange(200), np.full(200, 10**7))
    scorer = Scorer(dataset, ADAPTIVE)
    network = Network.from_arcs(dataset.variables, search(scorer, Knowledge()).arcs)
    assert min(node.dl for node in scorer.network(network).nodes.values()) < -(2**30)
    assert set(review(scorer, network, Knowledge()).gains) == set(dataset.names)
