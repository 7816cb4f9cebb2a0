from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError, Stopped
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.settings import Settings
from bnstudio.model.stability import knowledge_fingerprint
from bnstudio.review.bootstrap import bootstrap
from bnstudio.review.resampling import cases_for, fold_counts, resample
from tests.support import COPY, dataset_of, obeys, random_dataset, random_knowledge

QUICK = Settings(effort="quick")


def rearranged(dataset):
    """The same cases with rows, columns and states in another order."""
    rows = np.random.default_rng(0).permutation(dataset.records)
    variables = [replace(variable, states=variable.states[::-1]) for variable in dataset.variables]
    last = np.array([[len(variable.states) - 1] for variable in variables], dtype=np.uint8)
    return Dataset(variables[::-1], (last - dataset.codes)[::-1, rows])


def test_cases_for_equal_a_sorted_tally_however_wide_the_table():
    rng = np.random.default_rng(0)
    rows = np.tile(rng.integers(3, size=150), (300, 1))
    rows[np.arange(300), rng.integers(150, size=300)] = rng.integers(3, size=300)
    data = dataset_of(**{f"v{k:03}": column for k, column in enumerate(rows.T)})
    cases = cases_for(data, Settings())
    found = list(zip(map(tuple, cases.codes.T), cases.weights, strict=True))
    assert found == sorted(Counter(map(tuple, data.codes.T)).items())


def test_a_resample_draws_every_row_equally_often():
    cases = cases_for(dataset_of(A="a" * 90 + "b" * 10), Settings())
    rare = [np.dot(r.codes[0], r.weights) for r in (resample(cases, 0, k) for k in range(400))]
    assert resample(cases, 0, 1).rows == 100
    assert np.mean(rare) == pytest.approx(10, abs=0.5) and np.std(rare) == pytest.approx(3, abs=0.4)


@pytest.mark.parametrize("scale", [1, 10**9])
def test_folds_hold_out_every_row_once(scale):
    cases = cases_for(random_dataset(0, rows=103), Settings())
    cases = replace(cases, weights=cases.weights * scale)
    folds = fold_counts(cases, 5, 0)
    assert (np.sum(folds, axis=0) == cases.weights).all()
    assert [fold.sum() / scale for fold in folds] == pytest.approx([20.6] * 5, abs=0.7)


def test_an_open_direction_is_no_evidence_but_knowledge_is():
    (undecided,) = bootstrap(COPY, Knowledge(), QUICK, 6).links
    assert (undecided.present, undecided.direction, undecided.open) == (1, 0.5, 6)
    (known,) = bootstrap(COPY, Knowledge(tiers=[["B"], ["A"]]), QUICK, 6).links
    assert (known.source, known.present, known.direction) == ("B", 1, 1)


def test_a_collider_is_evidence_of_direction():
    data = dataset_of(A="0011" * 100, B="0101" * 100, C="0112" * 100)
    stability = bootstrap(data, Knowledge(), QUICK, 6)
    assert [(k.source, k.target, k.direction) for k in stability.links] == [("A", "C", 1), ("B", "C", 1)]


@pytest.mark.parametrize("seed", range(5))
def test_replicates_obey_the_knowledge(seed):
    data = random_dataset(seed)
    knowledge = random_knowledge(seed, data.names)
    stability = bootstrap(data, knowledge, QUICK, 5)
    assert all(stability.link(*arc).forward == 5 for arc in knowledge.required)
    for link in (*stability.links, *(link.reversed() for link in stability.links)):
        if link.forward or link.open:
            assert obeys(knowledge, [(link.source, link.target), *knowledge.required])
    assert (stability.data, stability.knowledge) == (data.fingerprint, knowledge_fingerprint(knowledge))


def test_only_the_cases_and_the_seed_decide():
    data = random_dataset(4, nodes=6, rows=150)
    links = bootstrap(data, Knowledge(), QUICK, 12).links
    assert any(0 < link.present < 1 for link in links)
    assert bootstrap(rearranged(data), Knowledge(), QUICK, 12).links == links
    assert bootstrap(cases_for(data, Settings()), Knowledge(), QUICK, 12).links == links
    with ThreadPoolExecutor(1) as single:
        assert bootstrap(data, Knowledge(), QUICK, 12, executor=single).links == links
    assert bootstrap(data, Knowledge(), replace(QUICK, seed=1), 12).links != links


def test_stop_keeps_the_finished_replicates():
    monitor = Monitor(lambda progress: monitor.stop.set() if progress.text.startswith("3 of") else None)
    stability = bootstrap(COPY, Knowledge(), QUICK, 200, monitor=monitor)
    assert stability.stopped and stability.replicates == 3 and stability.links[0].present == 1
    with pytest.raises(Stopped):
        bootstrap(COPY, Knowledge(), QUICK, 5, monitor=monitor)


@pytest.mark.parametrize("replicates", [0, 10**9, 2.5])
def test_bad_replicate_counts_are_refused(replicates):
    with pytest.raises(BNStudioError, match="number of replicates"):
        bootstrap(COPY, Knowledge(), QUICK, replicates)
