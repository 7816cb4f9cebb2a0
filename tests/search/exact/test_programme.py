from itertools import combinations

import highspy
import numpy as np
import pytest

from bnstudio.search.exact import programme, relaxation, subsets
from bnstudio.search.exact.cut_finder import CutFinder
from bnstudio.search.exact.cuts import DIMENSION, LABELS_WITHIN, SPAN, allowances, charges, coefficients
from bnstudio.search.exact.programme import Programme
from bnstudio.search.exact.selection import Selection, strong_components


def random_selection(seed, nodes, choices=12):
    """Costs with no data behind them, which gives weak bounds and many loops."""
    rng = np.random.default_rng(seed)
    needs = rng.random((nodes, choices, nodes)) < 0.3
    needs[np.arange(nodes), :, np.arange(nodes)] = needs[:, -1] = False
    costs = -needs.sum(axis=2) * rng.uniform(1, 2, (nodes, choices))
    order = np.argsort(costs, axis=1)
    needs, costs = np.take_along_axis(needs, order[..., None], 1), np.take_along_axis(costs, order, 1)
    return Selection(
        np.arange(nodes), np.arange(nodes + 1) * choices, needs.reshape(-1, nodes), costs.ravel()
    )


def assert_solves(selection):
    best = selection.costs[subsets.solve(selection)].sum()

    def check():
        assert solver.lower_bound <= best

    solver = Programme(selection, selection.starts[1:] - 1, check, lambda chosen: None)
    chosen = solver.solve()
    assert len(strong_components(selection.needs[chosen].T)) == len(selection)
    assert selection.costs[chosen].sum() == pytest.approx(best)


@pytest.mark.parametrize("attempts", [0, 18])
@pytest.mark.parametrize("seed", range(6))
def test_agrees_with_dynamic_programming(seed, attempts, monkeypatch):
    monkeypatch.setattr(programme, "ATTEMPTS", attempts)
    monkeypatch.setattr(relaxation, "SPARE_COLUMNS_PER_NODE", 1)
    assert_solves(random_selection(seed, nodes=7 + seed))


def test_a_failing_solver_does_not_spoil_the_proof(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda self: highspy.HighsModelStatus.kSolveError)
    monkeypatch.setattr(relaxation, "MAX_PAUSES", 1)
    assert_solves(random_selection(0, nodes=5, choices=4))


def test_the_labels_are_the_subspaces():
    assert LABELS_WITHIN == [1, 2, 5, 16, 67]  # The Galois numbers for a field of two elements.
    assert np.bincount(DIMENSION).tolist() == [1, 15, 35, 15, 1]
    assert all(SPAN[:count, :count].max() == count - 1 for count in LABELS_WITHIN)


@pytest.mark.parametrize("seed", range(5))
def test_no_network_breaks_any_cut_and_complete_ones_meet_them_all(seed):
    rng, nodes = np.random.default_rng(seed), 7
    cuts = rng.integers(len(SPAN), size=(300, nodes), dtype=np.uint8) * (rng.random((300, nodes)) < 0.7)
    place, everyone = rng.permutation(nodes), np.arange(nodes)
    for density in (0.3, 0.7, 1):
        needs = (place < place[:, None]) & (rng.random((nodes, nodes)) < density)
        network = Selection(everyone, np.arange(nodes + 1), needs, np.zeros(nodes))
        rows, prices = coefficients(cuts, network, everyone), rng.random(len(cuts))
        assert (rows.sum(axis=0) <= allowances(cuts)).all()
        assert charges(cuts, prices, network, everyone) == pytest.approx(rows @ prices)
    assert (rows.sum(axis=0) == allowances(cuts)).all()


@pytest.mark.parametrize("seed", range(20))
def test_a_broken_cluster_cut_is_found_whenever_there_is_one(seed):
    selection, rng = random_selection(seed, nodes=6, choices=4), np.random.default_rng(seed)
    shares = rng.dirichlet([1, 1, 1, 1 + seed / 4], size=6).ravel()
    broken = any(
        shares[np.isin(selection.owners, cluster) & ~selection.needs[:, cluster].any(axis=1)].sum() < 0.995
        for size in range(2, 7)
        for cluster in combinations(range(6), size)
    )
    assert bool(len(CutFinder(selection, lambda: None).find(shares, attempts=0))) == broken


def test_annealing_finds_what_no_cluster_shows():
    # Half the time each of three nodes has both others as parents, and otherwise none.
    needs = np.array([[0, 1, 1], [0, 0, 0], [1, 0, 1], [0, 0, 0], [1, 1, 0], [0, 0, 0]], dtype=np.bool_)
    finder = CutFinder(Selection(np.arange(3), np.arange(0, 7, 2), needs, np.zeros(6)), lambda: None)
    assert len(finder.find(np.full(6, 0.5), attempts=0)) == 0
    assert len(finder.find(np.full(6, 0.5), attempts=9)) > 0
