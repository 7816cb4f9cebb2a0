"""The prices and probabilities of the adaptive score."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from bnstudio.api.data import load_data
from bnstudio.model.errors import LimitError
from bnstudio.model.settings import Settings
from bnstudio.scoring.maths import fill_normal_quantiles
from bnstudio.scoring.regression import features
from bnstudio.scoring.scorer import Scorer
from tests.scoring.slow_adaptive import mixed_dataset, slow_prices

ADAPTIVE = Settings(score="adaptive")


def scorer_of(**columns):
    return Scorer(load_data(pd.DataFrame(columns)).dataset, ADAPTIVE)


def all_families(names, most):
    return [
        (child, parents)
        for child in names
        for size in range(most + 1)
        for parents in combinations(sorted(set(names) - {child}), size)
    ]


def all_dl(dataset):
    scorer = Scorer(dataset, ADAPTIVE)
    return [scorer.family(scorer.index[c], scorer.numbers(p)) for c, p in all_families(scorer.names, 2)]


@pytest.mark.parametrize(
    ("seed", "rows", "d"), [(0, 200, None), (1, 120, 1.0), (2, 300, 4.0), (3, 3300, None)]
)
def test_each_price_equals_a_slow_fit(seed, rows, d):
    dataset, settings = mixed_dataset(seed, rows=rows), replace(ADAPTIVE, bits_per_parameter=d)
    scorer, families, codes = Scorer(dataset, settings), all_families(dataset.names, 3), set()
    for child, parents in families[seed :: 3 if rows < 1000 else 7]:
        prices, node = slow_prices(dataset, child, parents, settings), scorer.node(child, parents)
        assert node.dl == pytest.approx(min(prices.values()), abs=0.01)
        assert prices[node.code] == pytest.approx(node.dl, abs=0.01)
        assert scorer.family(scorer.index[child], scorer.numbers(parents)[::-1]) == pytest.approx(
            node.dl, abs=1e-7
        )
        codes.add(node.code)
    assert len(codes) >= 3


def test_parents_that_decide_the_child_get_a_finite_price():
    x = np.random.default_rng(0).normal(size=150).round(4)
    scorer = scorer_of(
        x=x, sign=np.where(x > 0.3, "up", "down"), level=np.digitize(x, [-1, 0, 1]), twin=2 * x
    )
    for child in ("sign", "level"):
        slow = min(slow_prices(scorer.dataset, child, ("x",), ADAPTIVE).values())
        assert scorer.node(child, ["x"]).dl == pytest.approx(slow, abs=0.02)
    assert scorer.node("twin", ["x"]).saved_bits == pytest.approx(150 * math.log2(150), rel=1e-3)
    assert scorer.node("twin", ["level", "x"]).dl > scorer.node("twin", ["x"]).dl


@pytest.mark.parametrize("seed", range(3))
def test_no_price_is_below_a_floor(seed):
    scorer = Scorer(mixed_dataset(seed, rows=40), ADAPTIVE)
    for child, parents in all_families(range(5), 4):
        floors = [scorer.floors(child, [parents[:size]])[0] for size in range(len(parents) + 1)]
        assert math.isfinite(max(floors)) and scorer.family(child, parents) >= max(floors) - 1e-7


def test_the_order_of_rows_and_columns_changes_nothing_and_counts_equal_rows_written_out():
    dataset, rng = mixed_dataset(4), np.random.default_rng(0)
    assert all_dl(dataset.select(dataset.names[::-1]).take(rng.permutation(200), None)) == all_dl(dataset)
    counts, everyone = rng.integers(0, 4, 200), np.arange(200)
    assert all_dl(dataset.take(everyone, counts)) == all_dl(dataset.take(everyone.repeat(counts), None))


def test_equivalent_networks_of_measurements_tie():
    rng = np.random.default_rng(0)
    a = rng.normal(size=500)
    scorer = scorer_of(a=a, b=a + rng.normal(size=500), c=rng.normal(size=500) - a)
    totals = [
        math.fsum(scorer.node(name, order[:place]).saved_bits for place, name in enumerate(order))
        for order in ("abc", "cab", "bca")
    ]
    assert totals[0] == totals[1] == totals[2] > 100


def test_a_hurried_answer_is_never_too_low_and_finds_the_best_parent():
    for seed in range(5):
        scorer = Scorer(mixed_dataset(seed), ADAPTIVE)
        for child in range(5):
            others, alone = [other for other in range(5) if other != child], scorer.family(child, [])
            exact, hurried = scorer.extensions(child, [], others), scorer.extensions(child, [], others, alone)
            assert (hurried >= exact).all() and min(alone, *hurried) == min(alone, *exact)


def test_nodes_say_how_they_are_described():
    rng = np.random.default_rng(0)
    age, dose, sex = rng.normal(size=600), rng.normal(size=600), rng.integers(0, 2, 600)
    coin, noise = rng.integers(0, 2, 600), rng.normal(size=(3, 600))
    scorer = scorer_of(
        Age=age,
        Dose=dose,
        Sex=sex,
        Coin=coin,
        Either=sex ^ coin,
        Pressure=age - dose + sex + noise[0],
        Risk=2 * abs(dose) + noise[1],
        Pain=np.digitize(age + noise[2], [-2, -1, 0, 1, 2]),
        Ill=1 * (rng.random(600) < special.expit(age + dose)),
    )
    for child, parents, code, words in [
        (
            "Pressure",
            ["Age", "Dose", "Sex"],
            "measurement",
            "rises with Age; falls with Dose; differs by Sex",
        ),
        ("Risk", ["Dose"], "measurement", "bends with Dose"),
        ("Pain", ["Age"], "slope", "rises with Age"),
        ("Ill", ["Age", "Dose"], "additive", "each parent adds its own effect"),
        ("Either", ["Coin", "Sex"], "table", "a table"),
    ]:
        assert (scorer.node(child, parents).code, scorer.node(child, parents).description) == (code, words)


@pytest.mark.parametrize("seed", range(3))
def test_probabilities_come_close_to_the_shares_in_many_rows(seed):
    dataset = mixed_dataset(seed, rows=20_000)
    scorer = Scorer(dataset, ADAPTIVE)
    for child, parents in all_families(dataset.names, 2)[seed::5]:
        table = scorer.probabilities(child, parents[::-1], 1.0)
        cells = tuple(dataset.column(name) for name in (*parents[::-1], child))
        counts = np.zeros(table.shape)
        np.add.at(counts, cells, 1)
        assert table.sum(axis=-1) == pytest.approx(1) and table.min() > 0
        assert np.abs(table * counts.sum(axis=-1, keepdims=True) - counts).sum() / 2 < 0.09 * dataset.rows


def test_a_row_without_cases_gets_what_the_fit_expects():
    rng = np.random.default_rng(0)
    a, b = rng.integers(1, 6, (2, 1500))
    seen, ill = a + b < 9, 1 * (rng.random(1500) < special.expit(0.7 * (a + b) - 4))
    scorer = scorer_of(a=a[seen], b=b[seen], ill=ill[seen])
    assert scorer.probabilities("ill", "ab", 1.0)[4, 4, 1] == pytest.approx(special.expit(3), abs=0.03)
    p, extra, noise = rng.normal(size=(3, 400))
    table = scorer_of(p=p, q=p + 0.3 * extra, z=3 * p - 2 * extra + noise).probabilities("z", "pq", 1.0)
    assert table[2, 0, 2] > 0.9 and table[0, 2, 0] > 0.9


def test_normal_quantiles_match_scipy():
    shares = np.concatenate([np.random.default_rng(0).random(200), [1e-12, 0.5, 1 - 1e-9, 1e-7, 0.999]])
    expected = stats.norm.ppf(shares)
    fill_normal_quantiles(shares)
    assert shares == pytest.approx(expected, abs=1e-7)


def test_too_wide_a_table_is_refused(monkeypatch):
    monkeypatch.setattr(features, "MAX_FEATURES", 10)
    with pytest.raises(LimitError, match="too wide for the adaptive score"):
        Scorer(mixed_dataset(0), ADAPTIVE).prepare()


def test_a_child_with_many_states_and_a_parent_with_many():
    rng = np.random.default_rng(0)
    x = rng.normal(size=3000)
    logits = (
        np.outer(x, np.tile([-2, -1, 0, 1, 2], 6)) + 3 * (np.arange(30) < 10) + rng.gumbel(size=(3000, 30))
    )
    scorer = scorer_of(
        x=x, place=np.array([a + b + "x" for a in "qwert" for b in "asdfgh"])[logits.argmax(axis=1)]
    )
    assert scorer.node("place", ["x"]).code == "additive" and scorer.node("x", ["place"]).saved_bits > 1000
    for child, parent in (("place", "x"), ("x", "place")):
        table, given = scorer.probabilities(child, [parent], 1.0), scorer.dataset.column(parent)
        shares = np.bincount(scorer.dataset.column(child)) / 3000
        assert table[given].mean(axis=0) == pytest.approx(shares, abs=0.04)
