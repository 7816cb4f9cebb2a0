from itertools import combinations

import pytest

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.settings import Settings
from bnstudio.scoring import scorer as scoring
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints
from bnstudio.search.exact import is_small
from bnstudio.search.exact import parent_sets as module
from bnstudio.search.exact.parent_sets import parent_sets
from bnstudio.search.exact.size import Workload
from tests.support import dataset_of, random_dataset, slow_dl


@pytest.mark.parametrize("seed", range(16))
def test_pruning_keeps_exactly_the_sets_that_beat_their_subsets(seed, monkeypatch):
    monkeypatch.setattr(module, "SETS_PER_BATCH", 3)
    monkeypatch.setattr(scoring, "WORK_PER_BATCH", 1000)
    dataset = random_dataset(seed, nodes=7, rows=400, max_states=4, max_parents=4, concentration=0.2)
    settings = Settings(bits_per_parameter=(None, 0.3, 0, 1)[seed % 4], score=("mdl", "bic")[seed % 2])
    scorer, required, limit = Scorer(dataset, settings), [3][: seed % 3], (None, 2, 3)[seed // 3 % 3]
    optional = [other for other in range(1, 7) if other not in required]
    dl = {
        frozenset(family): slow_dl(dataset, "v0", [f"v{parent}" for parent in family], settings)
        for size in range(7)
        for family in ((*required, *extra) for extra in combinations(optional, size))
    }
    needed = {family for family in dl if all(dl[family] < dl[less] - 1e-7 for less in dl if less < family)}
    within = {family for family in needed if limit is None or len(family) <= limit}

    scored = []
    found = parent_sets(scorer, 0, required, optional, limit, scored.append)
    families = [frozenset(found.family(row)) for row in range(len(found.dl))]
    assert set(families) == within
    assert found.dl == pytest.approx([dl[family] for family in families])
    assert found.dl == pytest.approx(sorted(found.dl))
    assert not found.complete or within == needed
    knowledge = Knowledge(required=[(f"v{parent}", "v0") for parent in required])
    assert sum(scored) < Workload(scorer, Constraints.of(knowledge, scorer.names)).by_child(limit)[0]


def test_equal_sets_go_by_name_and_a_constant_is_never_tried():
    copies = dataset_of(a=[0, 1] * 50, b=[0] * 100, c=[1, 0] * 50, d=[0, 1] * 50)
    scored = []
    found = parent_sets(Scorer(copies), 3, [], range(3), on_batch=scored.append)
    assert [found.family(row) for row in range(len(found.dl))] == [(0,), (2,), ()]
    assert sum(scored) == 2 and found.complete


@pytest.mark.parametrize(
    ("nodes", "limit", "small"), [(8, None, True), (14, None, False), (14, 2, True), (15, 1, False)]
)
def test_small_means_few_variables_and_few_sets(nodes, limit, small):
    scorer = Scorer(random_dataset(0, nodes=nodes, rows=5000, max_states=2))
    assert is_small(scorer, Constraints.of(Knowledge(), scorer.names), Settings(max_parents=limit)) == small
