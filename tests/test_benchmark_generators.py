"""The synthetic tables of the benchmarks have the arcs that they claim."""

import numpy as np
import pytest

import bnstudio
from benchmarks.adaptive.flop import DIRECTED, OPEN, arcs_in_class
from benchmarks.adaptive.generators import TRAITS, generate, independent
from benchmarks.rivals.synthetic import Shape, random_network
from bnstudio.infer.equivalence import open_arcs


@pytest.mark.parametrize("trait", TRAITS)
def test_a_seed_fixes_the_table_and_every_column_is_usable(trait: str) -> None:
    frame, arcs = generate(trait, 300, 0)
    assert frame.equals(generate(trait, 300, 0).frame)
    assert arcs == generate("additive", 1000, 0).arcs != generate(trait, 300, 1).arcs
    assert set(bnstudio.load_data(frame).dataset.names) == set(frame.columns)


def test_independent_columns_share_no_random_stream() -> None:
    frame = independent(3000, 0).frame
    correlations = frame.select_dtypes("number").corr("spearman").to_numpy()
    assert frame.shape[1] == 30 and np.abs(np.triu(correlations, 1)).max() < 0.08


@pytest.mark.parametrize("seed", range(20))
def test_a_class_in_flops_form_gives_a_network_of_that_class(seed: int) -> None:
    truth = random_network(Shape(9, (2,), 3, 1.0, reach=3), seed)
    marks, undirected = np.zeros((9, 9)), open_arcs(truth)
    for arc in truth.arcs:
        source, target = map(truth.names.index, arc)
        marks[source, target], marks[target, source] = (OPEN, OPEN) if arc in undirected else (DIRECTED, 0)
    assert bnstudio.compare(arcs_in_class(marks, truth.names), truth).shd == 0
