import threading
from dataclasses import replace

import numpy as np
import pytest

from bnstudio.api.data import load_data
from bnstudio.model.errors import LimitError, Stopped
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.scoring.scorer import Scorer
from bnstudio.search import auto
from bnstudio.search.exact import method, programme, size, subsets, warm_up
from bnstudio.search.methods import search
from bnstudio.search.tracker import Tracker
from tests.search.exact.brute_force import assert_legal, optimum
from tests.support import COPY, INDEP, dataset_of, random_dataset, random_knowledge

EXACT = Settings(method="exact")


def random_problem(seed):
    dataset = random_dataset(seed, nodes=4 + seed % 3, rows=200, max_parents=3)
    settings = Settings(
        method="exact",
        score=("mdl", "bic")[seed % 2],
        max_parents=(None, 0, 1, 2, None)[seed % 5],
        bits_per_parameter=(None, 0.0, 0.5, None, 1.0, None, 0.2)[seed % 7],
    )
    return dataset, random_knowledge(seed, dataset.names) if seed % 4 else Knowledge(), settings


@pytest.fixture
def poor_start(monkeypatch):
    """Takes the route of large problems, starting from the required arcs alone."""

    def required_only(scorer, constraints, settings, tracker):
        families = [np.flatnonzero(column).tolist() for column in constraints.required.T]
        tracker.offer(families, sum(scorer.family(*family) for family in enumerate(families)))

    monkeypatch.setattr(method, "is_small", lambda *problem: False)
    monkeypatch.setattr(auto, "run", required_only)


@pytest.fixture(params=["subsets", "cuts", "branching"])
def each_solver(request, monkeypatch):
    if request.param != "subsets":
        request.getfixturevalue("poor_start")
        monkeypatch.setattr(subsets, "MAX_NODES", 1)
    if request.param == "branching":
        monkeypatch.setattr(programme, "ATTEMPTS", 0)


@pytest.mark.parametrize("seed", range(35))
def test_equals_brute_force(seed, each_solver):
    dataset, knowledge, settings = random_problem(seed)
    outcome = search(Scorer(dataset, settings), knowledge)
    assert_legal(outcome, dataset, knowledge, settings)
    assert outcome.relative_dl == pytest.approx(optimum(dataset, knowledge, settings), abs=1e-5)
    assert outcome.optimal and not outcome.stopped and outcome.lower_bound == outcome.relative_dl
    assert outcome.max_parents == settings.max_parents


def test_a_tie_goes_to_the_earlier_name():
    for dataset in (COPY, COPY.select(["B", "A"])):
        assert search(Scorer(dataset, EXACT), Knowledge()).arcs == (("A", "B"),)


def test_no_arc_where_none_pays():
    outcome = search(Scorer(INDEP, EXACT), Knowledge())
    assert outcome.arcs == () and outcome.optimal


def test_a_start_that_is_optimal_is_kept(each_solver):
    start = Network.from_arcs(COPY.variables, [("B", "A")])
    outcome = search(Scorer(COPY, EXACT), Knowledge(), start=start)
    assert outcome.arcs == start.arcs and outcome.optimal


@pytest.mark.parametrize(
    ("knowledge", "limit", "arcs"),
    [
        (Knowledge(forbidden=[("B", "A")]), None, (("A", "B"),)),
        (Knowledge(before=[("A", "B")]), None, (("A", "B"),)),
        (Knowledge(required=[("A", "B")]), 0, (("A", "B"),)),
        (Knowledge(), 0, ()),
    ],
)
def test_a_start_that_breaks_the_rules_is_not_kept(knowledge, limit, arcs):
    start = Network.from_arcs(COPY.variables, [("B", "A")])
    assert search(Scorer(COPY, replace(EXACT, max_parents=limit)), knowledge, start=start).arcs == arcs


def test_before_bars_a_path_through_a_free_variable(each_solver):
    rng = np.random.default_rng(0)
    c = rng.random(2000) < 0.5
    m = c ^ (rng.random(2000) < 0.1)
    chain = dataset_of(C=c, M=m, A=m ^ (rng.random(2000) < 0.1))
    knowledge = Knowledge(before=[("A", "C")], required=[("C", "M")])
    start = Network.from_arcs(chain.variables, [("C", "M"), ("M", "A")])
    outcome = search(Scorer(chain, EXACT), knowledge, start=start)
    assert_legal(outcome, chain, knowledge, EXACT)
    assert outcome.relative_dl == pytest.approx(optimum(chain, knowledge, EXACT))


def test_required_parents_may_pass_the_limit(each_solver):
    dataset, settings = random_dataset(3, nodes=5), replace(EXACT, max_parents=1)
    knowledge = Knowledge(required=[("v0", "v4"), ("v1", "v4"), ("v2", "v4")])
    outcome = search(Scorer(dataset, settings), knowledge)
    assert_legal(outcome, dataset, knowledge, settings)
    assert outcome.relative_dl == pytest.approx(optimum(dataset, knowledge, settings))


def test_stopping_at_any_moment_gives_a_legal_network_and_a_valid_bound(poor_start, monkeypatch):
    monkeypatch.setattr(subsets, "MAX_NODES", 1)
    monkeypatch.setattr(programme, "ATTEMPTS", 0)
    dataset, knowledge = (
        random_dataset(5, nodes=7, rows=1000, max_parents=4),
        Knowledge(before=[("v1", "v2")]),
    )
    settings = replace(EXACT, bits_per_parameter=0.5, max_parents=3)
    best, bounds = optimum(dataset, knowledge, settings), []
    for patience in (int(1.5**power) for power in range(40)):
        answers = iter([False] * patience)

        def should_stop(tracker, answers=answers):
            tracker.stopped = next(answers, True)
            return tracker.stopped

        monkeypatch.setattr(Tracker, "should_stop", should_stop)
        outcome = search(Scorer(dataset, settings), knowledge, threads=1)
        assert_legal(outcome, dataset, knowledge, settings)
        assert outcome.lower_bound <= best + 1e-6 <= outcome.relative_dl + 2e-6
        assert outcome.stopped != outcome.optimal
        bounds.append(outcome.lower_bound)
        if outcome.optimal:
            break
    assert outcome.optimal and bounds == sorted(bounds) and len(set(bounds)) > 5


def test_a_stop_before_any_network_is_no_result():
    stop = threading.Event()
    stop.set()
    with pytest.raises(Stopped):
        search(Scorer(COPY, EXACT), Knowledge(), monitor=Monitor(stop=stop))


def test_a_time_limit_gives_a_network_but_no_proof():
    dataset = random_dataset(0, nodes=25, rows=1000)
    outcome = search(Scorer(dataset, replace(EXACT, time_limit=0)), Knowledge())
    assert outcome.arcs and outcome.stopped and not outcome.optimal
    assert outcome.lower_bound < outcome.relative_dl


def test_the_proof_is_the_same_on_any_threads_and_any_order_of_rows_and_columns(poor_start):
    dataset, settings = random_dataset(2, nodes=30, rows=2000, max_parents=3), replace(EXACT, max_parents=2)
    shuffled = replace(dataset, codes=dataset.codes[:, ::-1]).select(dataset.names[::-1])
    reports = []
    first = search(Scorer(dataset, settings), Knowledge(), threads=1, monitor=Monitor(reports.append))
    second = search(Scorer(shuffled, settings), Knowledge(), threads=3)
    assert first.optimal and first.arcs == second.arcs
    assert [report.arcs for report in reports if report.arcs is not None][-1] == first.arcs


def parity_of_five():
    bits = np.random.default_rng(0).integers(2, size=(7, 2000))
    dataset = dataset_of(sum=bits[:5].sum(axis=0) % 2, **{f"x{k}": row for k, row in enumerate(bits)})
    return dataset, Network.from_arcs(dataset.variables, [(f"x{k}", "sum") for k in range(5)])


def test_with_no_limit_set_a_cheap_proof_has_none(poor_start):
    outcome = search(Scorer(parity_of_five()[0], EXACT), Knowledge())
    assert outcome.optimal and outcome.max_parents is None and len(outcome.arcs) == 5


def test_with_no_limit_set_a_dear_proof_says_what_it_covers(poor_start, monkeypatch):
    monkeypatch.setattr(size, "UNLIMITED_FAMILIES", 0)
    dataset, start = parity_of_five()
    scorer = Scorer(dataset, EXACT)
    plain = search(scorer, Knowledge())
    assert (plain.optimal, plain.max_parents, plain.arcs) == (True, 4, ())
    raised = search(scorer, Knowledge(), start=start)
    assert (raised.optimal, raised.max_parents, len(raised.arcs)) == (True, 5, 5)
    monkeypatch.setattr(size, "MAX_FAMILIES", 800)  # Room for 4 parents of 7, but not for 5.
    beyond = search(scorer, Knowledge(), start=start)
    assert (beyond.optimal, beyond.max_parents, beyond.arcs) == (True, 4, start.arcs)


@pytest.mark.parametrize(
    ("nodes", "way_out"),
    [(80, "Limit the number of parents to 3"), (201, "201 variables .* Put them in tiers")],
)
def test_too_large_a_problem_is_refused_before_any_search(nodes, way_out, monkeypatch):
    monkeypatch.setattr(auto, "run", None)
    with pytest.raises(LimitError, match=way_out):
        search(Scorer(random_dataset(0, nodes=nodes, rows=2000, max_states=2), EXACT), Knowledge())


def test_tiers_make_a_wide_table_provable(monkeypatch):
    monkeypatch.setattr(size, "MAX_COMPONENT", 10)
    dataset = random_dataset(0, nodes=30, rows=200)
    knowledge = Knowledge(tiers=[dataset.names[first : first + 10] for first in range(0, 30, 10)])
    settings = replace(EXACT, max_parents=1, effort="quick")
    outcome = search(Scorer(dataset, settings), knowledge)
    assert_legal(outcome, dataset, knowledge, settings)
    assert outcome.optimal


def test_too_many_sets_worth_considering_are_refused(poor_start, monkeypatch):
    monkeypatch.setattr(size, "MAX_CHOICES", 100)
    with pytest.raises(LimitError, match="raise the bits per parameter"):
        search(Scorer(random_dataset(0, nodes=7), replace(EXACT, bits_per_parameter=0)), Knowledge())


def test_an_error_in_the_progress_callback_ends_the_threads(poor_start):
    def fail(progress):
        if progress.text.startswith("Trying every set"):
            raise KeyboardInterrupt

    before = threading.active_count()
    scorer = Scorer(random_dataset(0, nodes=55, rows=5000, max_states=2), EXACT)
    with pytest.raises(KeyboardInterrupt):
        search(scorer, Knowledge(), monitor=Monitor(fail))
    assert threading.active_count() == before


def test_warming_up_heeds_a_stop():
    warm_up()
    monitor = Monitor()
    monitor.stop.set()
    with pytest.raises(Stopped):
        warm_up(monitor)


@pytest.mark.parametrize(
    ("path", "tiers", "limit", "expected"),
    [
        ("real/college-plans.txt", [], None, -5476.447),
        ("real/college-plans.txt", [["sex", "ses"], ["iq", "pe"], ["cp"]], None, -5367.855),
        ("real/sachs.txt", [], None, -19608.232),
        ("samples/child_10000.csv.gz", [], 4, -70603.92),
        ("samples/insurance_10000.csv.gz", [], 4, -116781.15),
    ],
)
def test_known_optima(shared_data, path, tiers, limit, expected, poor_start):
    scorer = Scorer(load_data(shared_data / path).dataset, replace(EXACT, max_parents=limit))
    outcome = search(scorer, Knowledge(tiers=tiers))
    assert outcome.optimal and outcome.relative_dl == pytest.approx(expected, abs=0.005)


def test_heavy_weights_do_not_make_a_short_table_too_large():
    dataset = random_dataset(0, nodes=10, rows=50)
    assert search(Scorer(replace(dataset, weights=np.full(50, 10**7)), EXACT), Knowledge()).optimal
