import math
from itertools import product

import numpy as np
import pytest

from bnstudio.infer.prediction import confusion
from bnstudio.infer.query import Question
from bnstudio.model.errors import BNStudioError, Stopped
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.settings import Settings
from bnstudio.review.detail import DetailCurve, Level, candidates, compare_detail
from bnstudio.review.validation import cross_validate
from tests.review.test_bootstrap import rearranged
from tests.support import COPY, INDEP, dataset_of, random_dataset, random_network

QUICK = Settings(effort="quick")


def test_leave_one_out_equals_the_figures_worked_on_paper():
    data = dataset_of(A="01" * 10, B="01" * 10)
    result = cross_validate(data, Knowledge(required=[("A", "B")]), QUICK, folds=20, targets=["B"])
    alone, given = math.log2(9.5 / 20), math.log2(9.5 / 10)
    assert result.learned.nodes == pytest.approx({"A": alone, "B": given})
    assert result.empty.log_likelihood == pytest.approx(2 * alone)
    assert result.learned.confusion["B"].tolist() == [[10, 0], [0, 10]]
    # The held-out row's state is always the rarer one among the rest.
    assert result.empty.accuracy("B") == 0


def test_wrong_knowledge_shows_beside_the_run_without_it():
    result = cross_validate(COPY, Knowledge(forbidden=[("A", "B"), ("B", "A")]), QUICK)
    assert result.learned.log_likelihood == result.empty.log_likelihood
    gain, error = result.without_knowledge.gain_over(result.learned)
    assert gain == pytest.approx(1, abs=0.05) and error < 0.05


def test_overfitting_is_punished_since_each_fold_is_relearned():
    noise = dataset_of(**dict(zip("ABCD", np.random.default_rng(0).integers(3, size=(4, 60)), strict=True)))
    result = cross_validate(noise, Knowledge(), Settings(effort="quick", bits_per_parameter=0))
    assert result.learned.log_likelihood < result.empty.log_likelihood - 0.5


@pytest.mark.parametrize("seed", range(3))
def test_predictions_equal_the_likeliest_state_of_a_full_query(seed):
    network, data = random_network(seed), random_dataset(seed, rows=25)
    for target in network.variables:
        expected = np.zeros([len(target.states)] * 2, dtype=int)
        for row in data.codes.T:
            case = {v.name: v.states[code] for v, code in zip(data.variables, row, strict=True)}
            actual = target.states.index(case.pop(target.name))
            chances = Question(network, case).answer().marginals[target.name]
            expected[actual, np.argmax(list(chances.values()))] += 1
        assert (confusion(network, data, target.name) == expected).all()


def test_the_order_of_rows_columns_and_states_does_not_matter():
    data = random_dataset(1)
    one, other = (cross_validate(d, Knowledge(), QUICK, targets=["v1"]) for d in (data, rearranged(data)))
    assert one.learned.nodes == pytest.approx(other.learned.nodes, abs=1e-12)
    assert (one.learned.confusion["v1"] == other.learned.confusion["v1"][::-1, ::-1]).all()


def test_no_smoothing_stays_finite_and_says_so():
    result = cross_validate(dataset_of(A="aaaaaaaaab"), Knowledge(), Settings(smoothing=0))
    assert math.isfinite(result.learned.log_likelihood) and "smoothing" in result.warnings[0]


def test_bad_requests_and_stop():
    with pytest.raises(BNStudioError, match="number of folds"):
        cross_validate(COPY, Knowledge(), QUICK, folds=1)
    with pytest.raises(BNStudioError, match="at least 5 rows"):
        cross_validate(dataset_of(A="abc"), Knowledge(), QUICK)
    with pytest.raises(BNStudioError, match="no variable named “Z”"):
        cross_validate(COPY, Knowledge(), QUICK, targets=["Z"])
    monitor = Monitor(lambda progress: monitor.stop.set() if progress.fraction else None)
    with pytest.raises(Stopped):
        cross_validate(COPY, Knowledge(), QUICK, monitor=monitor)


def test_cross_validation_finds_a_weak_link_that_the_default_d_misses():
    cells = list(product(range(4), repeat=2))
    a, b = np.repeat(cells, [79 if x == y else 47 for x, y in cells], axis=0).T
    curve = compare_detail(dataset_of(A=a, B=b), Knowledge(), QUICK)
    arcs = {level.bits_per_parameter: len(level.arcs) for level in curve.levels}
    assert list(arcs) == list(candidates(Settings(), 880)) and list(arcs.values()) == sorted(arcs.values())
    assert arcs[curve.default] == 0 and len(curve.chosen.arcs) == 1


def test_the_default_d_stays_when_nothing_is_better():
    curve = compare_detail(INDEP, Knowledge(), QUICK)
    assert curve.chosen.bits_per_parameter == curve.default == math.log2(100) / 2


def test_the_simplest_level_within_one_standard_error_is_chosen():
    figures = [(9, -3.0, 0.1), (6, -2.1, 0.2), (3, -2.0, 0.0), (1, -2.05, 0.1)]
    levels = tuple(Level(d, (("A", str(d)),), fit, error) for d, fit, error in figures)
    curve = DetailCurve(levels, default=3, folds=5)
    assert (curve.best.bits_per_parameter, curve.chosen.bits_per_parameter) == (3, 6)
