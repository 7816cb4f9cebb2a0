"""The search over orders, on problems too large to go to the exact method."""

import math
import threading
import time
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import Stopped
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.scoring import layout as records
from bnstudio.scoring.scorer import Scorer
from bnstudio.search import exact
from bnstudio.search.auto import candidates, greedy, method, thread_pool
from bnstudio.search.methods import search
from bnstudio.workflow.warmup import warm_up
from tests.support import dataset_of, layout_of, obeys, random_dataset, random_knowledge, slow_dl

QUICK = Settings(effort="quick")
NOTHING = Knowledge()


@pytest.fixture(scope="module")
def dataset():
    warm_up()
    return random_dataset(11, nodes=30, rows=1500, max_parents=3)


def essence(outcome):
    return outcome.arcs, outcome.relative_dl, [dl for _, dl in outcome.trace]


def parents_in(arcs, child):
    return [source for source, target in arcs if target == child]


@pytest.mark.parametrize("seed", range(40))
def test_every_network_shown_obeys_random_knowledge(seed):
    dataset = random_dataset(seed, nodes=15 + seed % 9, rows=400, max_parents=3)
    knowledge = random_knowledge(seed, dataset.names, rules=25)
    limit = [None, 0, 1, 2][seed % 4]
    shown = []
    outcome = search(
        Scorer(dataset),
        knowledge,
        replace(QUICK, max_parents=limit, seed=seed),
        monitor=Monitor(shown.append),
    )
    networks = [progress.arcs for progress in shown if progress.arcs is not None]
    assert networks[-1] == outcome.arcs
    required = Counter(child for _, child in knowledge.required)
    for arcs in networks:
        assert obeys(knowledge, arcs)
        for child, count in Counter(child for _, child in arcs).items():
            assert limit is None or count <= max(limit, required[child])
    slow = sum(slow_dl(dataset, name, parents_in(outcome.arcs, name)) for name in dataset.names)
    assert outcome.relative_dl == pytest.approx(slow, abs=1e-6)


@pytest.mark.parametrize("seed", range(25))
def test_the_search_finds_the_proved_optimum(seed, monkeypatch):
    shape = [{}, {"concentration": 0.05}, {"max_states": 6}][seed % 3]
    dataset = random_dataset(seed, nodes=9, rows=600, max_parents=3, **shape)
    scorer = Scorer(dataset, Settings(score=["mdl", "bic"][seed % 2]))
    knowledge = random_knowledge(seed, dataset.names, rules=6)
    proved = search(scorer, knowledge, replace(scorer.settings, method="exact"))
    monkeypatch.setattr(exact, "is_small", lambda *_: False)
    assert proved.optimal
    assert search(scorer, knowledge).relative_dl == pytest.approx(proved.relative_dl, abs=1e-6)


def test_no_change_of_one_parent_improves_a_result(dataset):
    scorer = Scorer(dataset)
    order = list(Network.from_arcs(dataset.variables, arcs := search(scorer, NOTHING, QUICK).arcs).order)
    for child in order:
        parents = set(parents_in(arcs, child))
        ancestors, frontier = set(parents), list(parents)
        while frontier:
            frontier += (further := set(parents_in(arcs, frontier.pop())) - ancestors)
            ancestors |= further
        for changed in (*combinations(ancestors, 1), *((a, b) for a in parents for b in ancestors - parents)):
            assert scorer.node(child, parents ^ set(changed)).dl >= scorer.node(child, parents).dl - 1e-6


@pytest.mark.parametrize("settings", [QUICK, Settings(seed=2**70)])
def test_threads_and_the_order_of_rows_and_columns_change_nothing(dataset, settings, monkeypatch):
    monkeypatch.setattr(greedy, "BRIEF", 0)
    knowledge, rng = random_knowledge(3, dataset.names, 8), np.random.default_rng(0)
    shuffled = dataset.select(rng.permutation(dataset.names).tolist())
    shuffled = replace(shuffled, codes=shuffled.codes[:, rng.permutation(dataset.records)])
    expected = essence(search(Scorer(dataset), knowledge, settings, threads=1))
    assert len(expected[2]) > 1
    for threads in (2, 5):
        assert essence(search(Scorer(shuffled), knowledge, settings, threads=threads)) == expected


def test_learning_again_reuses_the_cache_and_equals_a_cold_run(dataset, monkeypatch):
    knowledge = random_knowledge(4, dataset.names, 8)
    cold = Scorer(dataset)
    expected = essence(search(cold, knowledge))
    warm = Scorer(dataset)
    search(warm, NOTHING, Settings(bits_per_parameter=2))
    before = layout_of(warm).cache.copy()
    assert essence(search(warm, knowledge)) == expected
    assert np.count_nonzero(layout_of(warm).cache != before) < np.count_nonzero(layout_of(cold).cache) / 2
    monkeypatch.setattr(records, "MAX_CACHE_SLOTS", 16)
    assert essence(search(Scorer(dataset), knowledge)) == expected


def test_weights_give_exactly_the_result_of_the_expanded_rows(dataset):
    weights = np.random.default_rng(0).multinomial(dataset.rows, [1 / dataset.rows] * dataset.rows)
    expanded = Dataset(dataset.variables, np.repeat(dataset.codes, weights, axis=1))
    weighted = search(Scorer(Dataset(dataset.variables, dataset.codes, weights)), NOTHING, QUICK)
    assert essence(weighted) == essence(search(Scorer(expanded), NOTHING, QUICK))


@pytest.mark.parametrize("settings", [QUICK, Settings()])
def test_parents_that_pay_only_together_are_found(settings):
    columns = {
        f"n{number:02}": cells
        for number, cells in enumerate(np.random.default_rng(0).integers(0, 2, (40, 600)))
    }
    dataset = dataset_of(**columns, xor=columns["n07"] ^ columns["n31"])
    knowledge = Knowledge(tiers=[list(columns), ["xor"]])
    assert parents_in(search(Scorer(dataset), knowledge, settings).arcs, "xor") == ["n07", "n31"]
    free = search(Scorer(dataset), NOTHING, settings)
    assert {name for arc in free.arcs for name in arc} >= {"n07", "n31", "xor"}


def test_many_states_and_certain_tables():
    rng = np.random.default_rng(0)
    wide, noise = rng.integers(0, 250, 8000), {f"n{k}": rng.integers(0, 64, 8000) for k in range(14)}
    dataset = dataset_of(wide=wide, parity=wide % 2, seventh=wide % 7, **noise)
    arcs = search(Scorer(dataset), NOTHING).arcs
    assert {frozenset(arc) for arc in arcs} == {frozenset(("wide", "parity")), frozenset(("wide", "seventh"))}


@pytest.mark.parametrize("bits", [0, 1e300])
def test_extreme_prices_of_a_parameter(bits):
    dataset = random_dataset(2, nodes=18, rows=100)
    start = Network.from_arcs(dataset.variables, [(name, "v0") for name in dataset.names[1:]])
    settings = replace(QUICK, score="bic", bits_per_parameter=bits)
    outcome = search(Scorer(dataset), NOTHING, settings, start=start)
    assert math.isfinite(outcome.relative_dl)
    assert (len(outcome.arcs) > 18) if bits == 0 else outcome.arcs == ()


def test_required_parents_go_beyond_the_limit_and_may_fill_a_large_table(dataset):
    required = [(name, "v0") for name in dataset.names[1:14]]
    outcome = search(Scorer(dataset), Knowledge(required=required), replace(QUICK, max_parents=1))
    assert [arc for arc in outcome.arcs if arc[1] == "v0"] == sorted(required)
    assert max(Counter(child for _, child in outcome.arcs if child != "v0").values()) == 1


def test_little_room_for_candidates_still_gives_a_good_legal_network(monkeypatch):
    dataset = random_dataset(5, nodes=30, rows=3000, max_parents=3, concentration=0.1)
    knowledge = random_knowledge(0, dataset.names, 8)
    monkeypatch.setattr(candidates, "CAPACITY", 64)
    outcome = search(Scorer(dataset), knowledge, QUICK)
    assert obeys(knowledge, outcome.arcs)
    assert outcome.relative_dl < outcome.trace[0][1]
    slow = sum(slow_dl(dataset, name, parents_in(outcome.arcs, name)) for name in dataset.names)
    assert outcome.relative_dl == pytest.approx(slow, abs=1e-6)


def test_a_start_is_kept_unless_beaten_and_is_used_only_where_legal(dataset):
    best = search(Scorer(dataset), NOTHING)
    start = Network.from_arcs(dataset.variables, best.arcs)
    assert search(Scorer(dataset), NOTHING, replace(QUICK, seed=5), start=start).arcs == best.arcs
    knowledge = Knowledge(before=[best.arcs[0][::-1]], forbidden=best.arcs[1:4])
    assert obeys(knowledge, search(Scorer(dataset), knowledge, QUICK, start=start).arcs)


def test_progress_only_rises_and_each_network_shown_is_better(dataset):
    shown = []
    outcome = search(Scorer(dataset), NOTHING, monitor=Monitor(shown.append))
    steps = np.diff([progress.fraction for progress in shown])
    assert (shown[0].fraction, shown[-1].fraction) == (0, 1)
    assert 0 <= steps.min() <= steps.max() < 0.1
    scores = [progress.relative_dl for progress in shown if progress.arcs is not None]
    assert scores == [dl for _, dl in outcome.trace]
    assert all(later < earlier for earlier, later in pairwise(scores))
    assert not (outcome.stopped or outcome.optimal)


def test_effort_and_knowledge_decide_the_number_of_rounds(dataset):
    def rounds(knowledge, effort):
        shown = []
        search(Scorer(dataset), knowledge, Settings(effort=effort), monitor=Monitor(shown.append))
        return len({progress.fraction for progress in shown})

    total_order = Knowledge(tiers=[[name] for name in dataset.names])
    assert 4 * max(rounds(total_order, "normal"), rounds(NOTHING, "quick")) < rounds(NOTHING, "normal")
    assert rounds(total_order, "normal") < rounds(total_order, "thorough")


@pytest.mark.parametrize("after", [1, 2])
def test_a_stop_keeps_the_best_so_far(dataset, after):
    networks = []

    def watch(progress):
        networks.extend([progress.arcs] if progress.arcs else [])
        if len(networks) == after:
            monitor.stop.set()

    monitor, threads = Monitor(watch), threading.active_count()
    outcome = search(Scorer(dataset), NOTHING, monitor=monitor)
    assert outcome.stopped
    assert outcome.arcs == networks[after - 1]
    assert threading.active_count() == threads


def test_a_stop_halts_a_long_first_pass(dataset, monkeypatch):
    def stop_and_linger(progress):
        if progress.fraction > 0:
            monitor.stop.set()
            time.sleep(0.05)

    monkeypatch.setattr(method, "INSTANT", 0)
    monkeypatch.setattr(greedy, "BRIEF", 0)
    monitor = Monitor(stop_and_linger)
    with pytest.raises(Stopped, match="before the first network"):
        search(Scorer(dataset), NOTHING, monitor=monitor, threads=1)


def test_a_time_limit_of_nothing_gives_the_first_network(dataset):
    outcome = search(Scorer(dataset), NOTHING, Settings(time_limit=0))
    assert outcome.stopped
    assert outcome.relative_dl == search(Scorer(dataset), NOTHING, QUICK).trace[0][1]


def test_a_halt_at_any_point_gives_no_empty_network_and_spoils_no_cache(dataset, monkeypatch):
    scorer, check, results = Scorer(dataset), thread_pool.ThreadPool.check, set()
    scorer.prepare()
    for allowed in (0, 1, 5, 40, 45, 50, 55):
        calls = iter(range(allowed))

        def halting(self, calls=calls):
            check(self)
            self.halt[0] = next(calls, None) is None

        monkeypatch.setattr(thread_pool.ThreadPool, "check", halting)
        try:
            outcome = search(scorer, NOTHING)
            results.add((outcome.stopped, bool(outcome.arcs)))
        except Stopped:
            results.add(None)
    assert results - {None} == {(True, True)}
    monkeypatch.undo()
    assert essence(search(scorer, NOTHING)) == essence(search(Scorer(dataset), NOTHING))


def test_an_error_in_a_listener_ends_the_search(dataset):
    def fail(progress):
        if progress.fraction > 0.2:
            raise KeyError

    with pytest.raises(KeyError):
        search(Scorer(dataset), NOTHING, monitor=Monitor(fail))
