import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError, LimitError
from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.scoring import layout as records
from bnstudio.scoring.scorer import Scorer
from tests.support import INDEP, dataset_of, layout_of, random_dataset, slow_dl


def all_sets(count, child, most=3):
    others = [number for number in range(count) if number != child]
    sets = [chosen for size in range(most + 1) for chosen in combinations(others, size)]
    return np.array([[*chosen, *[-1] * (most - len(chosen))] for chosen in sets])


def expanded(dataset):
    return Dataset(dataset.variables, np.repeat(dataset.codes, dataset.weights, axis=1))


@pytest.mark.parametrize(
    ("rows", "max_states", "heaviest"),
    [(1, 2, 0), (64, 3, 0), (513, 4, 0), (300, 3, 9), (400, 40, 0), (400, 200, 3), (10_500, 30, 0)],
)
@pytest.mark.parametrize("settings", [Settings(), Settings(score="bic", bits_per_parameter=0.25)])
def test_every_way_of_scoring_equals_the_papers_formula(rows, max_states, heaviest, settings):
    dataset = random_dataset(rows, nodes=4, rows=rows, max_states=max_states, max_parents=1)
    if heaviest:
        dataset = replace(dataset, weights=np.random.default_rng(0).integers(0, heaviest + 1, rows))
    scorer = Scorer(dataset, settings)
    sets = all_sets(4, 1, most=3 if max_states < 40 else 2)
    for row, dl in zip(sets, scorer.families(1, sets), strict=True):
        parents = [int(parent) for parent in row if parent >= 0]
        names = [scorer.names[parent] for parent in parents]
        expected = pytest.approx(slow_dl(dataset, scorer.names[1], names, settings), abs=1e-6)
        assert dl == expected
        assert scorer.family(1, parents[::-1]) == dl
        assert scorer.node(scorer.names[1], names).dl == expected
        if parents:
            assert scorer.extensions(1, parents[1:], parents[:1]) == [dl]


def test_the_worked_value(shared_data):
    scorer = Scorer(dataset_of(**pd.read_csv(shared_data / "real/college-plans.txt", sep="\t")))
    assert scorer.node("cp", ["iq", "pe", "ses"]).dl == pytest.approx(-2976.679, abs=1e-3)
    parents = [scorer.index[name] for name in ("iq", "pe", "ses")]
    assert scorer.family(scorer.index["cp"], parents) == pytest.approx(-2976.679, abs=1e-3)


def test_a_useless_arc_costs_its_model_bits():
    scorer = Scorer(INDEP)
    assert scorer.node("B", ["A"]).dl - scorer.node("B", []).dl == pytest.approx(4.32, abs=0.005)
    assert scorer.node("B", ["A"]).saved_bits == 0


@pytest.mark.parametrize("nodes", [5, 12])
def test_weights_give_exactly_the_scores_of_the_expanded_rows(nodes):
    dataset = random_dataset(3, nodes=nodes, rows=12_000, max_states=5, concentration=2)
    weights = np.random.default_rng(1).poisson(1, dataset.records)
    weighted = Scorer(Dataset(dataset.variables, dataset.codes, weights))
    sets = all_sets(nodes, 0, most=4)
    assert (
        weighted.families(0, sets).tolist() == Scorer(expanded(weighted.dataset)).families(0, sets).tolist()
    )


def test_huge_weights_keep_their_precision():
    dataset = replace(dataset_of(A=[0, 1], B=[0, 1]), weights=np.array([10**11, 10**11]))
    scorer = Scorer(dataset)
    assert scorer.family(0, [1]) == pytest.approx(scorer.node("A", ["B"]).model_bits - 2e11, abs=0.01)


@pytest.mark.parametrize(
    "limits", [{"MAX_BITSET_BYTES": 0}, {"MAX_BITSET_BYTES": 9000}, {"MAX_CACHE_SLOTS": 2}, {"SLICE": 100}]
)
def test_memory_limits_change_no_score(monkeypatch, limits):
    dataset, sets = random_dataset(5, nodes=9, rows=20_000, max_states=4), all_sets(9, 2)
    expected = Scorer(dataset).families(2, sets).tolist()
    for name, value in limits.items():
        monkeypatch.setattr(records, name, value)
    assert Scorer(dataset).families(2, sets).tolist() == expected


def test_threads_that_fight_over_a_tiny_cache_get_the_same_scores(monkeypatch):
    dataset, sets = random_dataset(6, nodes=14, rows=200), all_sets(14, 0)
    expected = Scorer(dataset).families(0, sets).tolist()
    monkeypatch.setattr(records, "MAX_CACHE_SLOTS", 64)
    scorer = Scorer(dataset)
    with ThreadPoolExecutor(4) as pool:
        assert all(dl.tolist() == expected for dl in pool.map(scorer.families, [0] * 200, [sets] * 200))


def test_rows_that_differ_only_in_a_late_column_are_not_merged():
    columns = {f"c{number:03}": [0, 1] * 200 for number in range(150)}
    dataset = dataset_of(**columns, z=[0, 1, 2, 1] * 100)
    scorer = Scorer(dataset)
    assert scorer.distinct_rows == 3
    assert scorer.family(150, [0]) == pytest.approx(slow_dl(dataset, "z", ["c000"]))


def test_a_table_past_the_limit_is_infinite_or_refused():
    scorer = Scorer(dataset_of(**{f"c{number:02}": [0, 1] for number in range(36)}))
    assert scorer.family(0, range(1, 36)) == math.inf
    assert scorer.families(0, [[1, *[-1] * 34], range(1, 36), [2, *[-1] * 34]])[2] == scorer.family(0, [2])
    with pytest.raises(LimitError, match="35 parents"):
        scorer.node("c00", scorer.names[1:])
    with pytest.raises(BNStudioError, match="Did you mean"):
        scorer.node("c00", ["c1"])
    with pytest.raises(IndexError):
        scorer.family(0, [36])


def test_other_settings_share_the_cache_and_change_the_price():
    dataset = random_dataset(7)
    scorer, settings = Scorer(dataset), Settings(bits_per_parameter=3)
    other = scorer.with_settings(settings)
    assert layout_of(other) is layout_of(scorer)
    assert other.family(0, [1, 2]) == pytest.approx(slow_dl(dataset, "v0", ["v1", "v2"], settings))
    assert scorer.family(0, [1, 2]) == pytest.approx(slow_dl(dataset, "v0", ["v1", "v2"]))


def test_a_job_can_have_its_own_cache():
    scorer, sets = Scorer(random_dataset(7)), all_sets(5, 0)
    before = layout_of(scorer).cache.copy()
    scores = scorer.with_own_cache(len(sets)).families(0, sets)
    assert (layout_of(scorer).cache == before).all()
    assert (scores == scorer.families(0, sets)).all()


def test_the_variable_count_prices_the_naming_of_parents():
    assert Scorer(INDEP, variable_count=64).family(0, [1]) - Scorer(INDEP).family(0, [1]) == pytest.approx(5)


def test_a_network_is_scored_where_its_families_are_in_the_data():
    dataset = random_dataset(8, nodes=4)
    network = Network.from_arcs(dataset.variables, [("v0", "v1"), ("v3", "v2")])
    score = Scorer(dataset.select(["v0", "v1", "v2"])).network(network)
    assert set(score.nodes) == {"v0", "v1"}
    shares = np.bincount(dataset.column("v0")) / dataset.rows
    assert score.entropy_bits["v0"] == pytest.approx(-dataset.rows * (shares * np.log2(shares)).sum())


def test_scoring_a_network_needs_no_compiler():
    script = (
        "import sys; from tests.support import COPY; from bnstudio.scoring.scorer import Scorer;"
        "Scorer(COPY).node('A', ['B']); sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
