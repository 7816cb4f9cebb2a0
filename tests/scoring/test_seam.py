"""What the searches rely on: valid bounds, and prices that they need know nothing about."""

import math
from dataclasses import replace
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
import pytest

from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.scoring import scorer as scoring
from bnstudio.scoring.code import Code, Kernels, Price
from bnstudio.scoring.compiled import entry
from bnstudio.scoring.query import NO_PARENT, offer_bound, offer_price
from bnstudio.scoring.scorer import Scorer
from bnstudio.search import exact
from bnstudio.search.methods import search
from bnstudio.search.refine.refiner import refine
from tests.search.exact.brute_force import optimum
from tests.support import random_dataset, random_knowledge, slow_dl


def random_arc_bits(seed, names):
    rng, arcs = np.random.default_rng(seed), list(permutations(names, 2))
    return {arcs[place]: float(rng.choice([-9, -2, 30])) for place in rng.choice(len(arcs), 10)}


def assert_all_searches_reach(best, scorer, knowledge, monkeypatch):
    proved = search(scorer, knowledge, replace(scorer.settings, method="exact"))
    assert proved.optimal and proved.relative_dl == pytest.approx(best, abs=1e-6)
    start = Network.from_arcs(scorer.dataset.variables, knowledge.required)
    refined = refine(scorer, start, knowledge, scorer.names).change.after
    assert scorer.network(refined).relative_dl == pytest.approx(best, abs=1e-5)
    monkeypatch.setattr(exact, "is_small", lambda *_: False)
    assert search(scorer, knowledge).relative_dl == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_no_family_is_below_the_floor_of_any_of_its_subsets(seed):
    dataset = random_dataset(seed, nodes=6, rows=60, concentration=0.1)
    scorer = Scorer(
        dataset, Settings(bits_per_parameter=seed / 2), arc_bits=random_arc_bits(seed, dataset.names)
    )
    sets = [chosen for size in range(6) for chosen in combinations(range(1, 6), size)]
    floors = {chosen: scorer.floors(0, [chosen])[0] for chosen in sets}
    assert all(map(math.isfinite, floors.values()))
    for chosen in sets:
        assert (
            scorer.family(0, chosen) >= max(floors[less] for less in sets if set(less) <= set(chosen)) - 1e-7
        )


@pytest.mark.parametrize("seed", range(12))
def test_searches_heed_the_price_of_each_arc(seed, monkeypatch):
    dataset = random_dataset(seed, nodes=5, rows=150)
    arc_bits, knowledge = random_arc_bits(seed, dataset.names), random_knowledge(seed, dataset.names)

    def price(child, parents):
        usual = math.log2(5)
        return slow_dl(dataset, child, parents) + sum(
            arc_bits.get((p, child), usual) - usual for p in parents
        )

    best = optimum(dataset, knowledge, Settings(), price)
    assert_all_searches_reach(best, Scorer(dataset, arc_bits=arc_bits), knowledge, monkeypatch)


class Gifts(NamedTuple):
    bits: np.ndarray


@entry
def price_gifts(own, asked, child, size, count, _):
    gifts, query = own[0].bits[child], asked[0]
    for place in range(count):
        saved = 0 if query.extras[place] == NO_PARENT else gifts[query.extras[place]]
        for member in query.members[:size]:
            saved += gifts[member]
        offer_price(query, place, 20.0, 20 * query.units_per_bit, int(saved * query.units_per_bit))


@entry
def bound_gifts(own, asked, child, size, count, _):
    for place in range(count):
        offer_bound(asked[0], place, -np.inf, np.inf)


class GiftCode(Code):
    """It has nothing to do with entropies or even with the rows: each parent saves a fixed sum."""

    def prepare(self, check):
        pass

    def kernels(self, halt):
        return Kernels(price_gifts, bound_gifts, Gifts(GIFTS))

    def price(self, child, parents, to_beat):
        return Price(20.0, float(GIFTS[child, list(parents)].sum()), "gifts", "by gifts")

    def probabilities(self, child, parents, smoothing):
        raise NotImplementedError


GIFTS = np.random.default_rng(0).integers(-20, 40, (5, 5))


@pytest.mark.parametrize("seed", range(8))
def test_searches_need_no_change_for_another_code(seed, monkeypatch):
    monkeypatch.setitem(scoring.OTHER_CODES, "bic", ("tests.scoring.test_seam:GiftCode",))
    dataset, settings = random_dataset(seed, nodes=5, rows=150), Settings(score="bic")
    knowledge = random_knowledge(seed, dataset.names)

    def price(child, parents):
        gifts = sum(GIFTS[int(child[1]), int(parent[1])] for parent in parents)
        return min(slow_dl(dataset, child, parents, settings), 20 - gifts)

    best = optimum(dataset, knowledge, settings, price)
    assert best < optimum(dataset, knowledge, settings)
    assert_all_searches_reach(best, Scorer(dataset, settings), knowledge, monkeypatch)
