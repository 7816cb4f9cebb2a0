from itertools import combinations

import pytest

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.settings import Settings
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints
from bnstudio.search.refine import parent_search
from bnstudio.search.refine.parent_search import ParentSearch
from tests.support import random_dataset, slow_dl


def ranked(scorer, child, required=(), current=()):
    knowledge = Knowledge(required=[(name, scorer.names[child]) for name in scorer.named(required)])
    return ParentSearch(scorer).ranked(child, Constraints.of(knowledge, scorer.names), current, 5)


@pytest.mark.parametrize("limit", [None, 2, 0])
def test_the_sets_found_keep_to_the_rules_and_the_best_is_the_best(limit):
    for seed in range(6):
        scorer = Scorer(random_dataset(seed, nodes=9, rows=600, max_parents=3), Settings(max_parents=limit))
        for child in range(1, 9):
            found = ranked(scorer, child, required=(0,), current=tuple({1, 2, 3, 4} - {child}))
            others = sorted(set(range(1, 9)) - {child})
            most = 8 if limit is None else max(limit, 1)
            legal = [(0, *rest) for size in range(most) for rest in combinations(others, size)]
            assert {family.parents for family in found} <= set(legal)
            assert found[0].dl == pytest.approx(min(scorer.family(child, parents) for parents in legal))
            assert [family.dl for family in found] == pytest.approx(sorted(family.dl for family in found))


def test_pausing_to_look_at_the_stop_flag_changes_nothing(monkeypatch):
    scorer = Scorer(random_dataset(1, nodes=12, rows=500))
    expected = [ranked(scorer, child) for child in range(12)]
    monkeypatch.setattr(parent_search, "ROWS_PER_STEP", 1)
    assert [ranked(Scorer(scorer.dataset), child) for child in range(12)] == expected


def test_tables_with_far_more_cells_than_rows_are_scored():
    data = random_dataset(0, nodes=4, rows=400, max_states=120, max_parents=1)
    scorer = Scorer(data, Settings(bits_per_parameter=0))
    for dl, parents in ranked(scorer, 0):
        names = [scorer.names[parent] for parent in parents]
        assert dl == pytest.approx(slow_dl(data, scorer.names[0], names, scorer.settings))
