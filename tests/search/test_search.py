"""What a user may expect of any default search."""

import csv
import gzip
import os
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from bnstudio.model.errors import LimitError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.rules import Tier
from bnstudio.model.settings import Settings
from bnstudio.scoring.scorer import Scorer
from bnstudio.search import exact
from bnstudio.search.methods import search
from tests.support import COPY, INDEP, dataset_of


@pytest.fixture(params=["proved", "searched"])
def learn(request, monkeypatch):
    """Tables this small would always go to the exact method, so each case also runs with that shut off."""
    if request.param == "searched":
        monkeypatch.setattr(exact, "is_small", lambda *_: False)

    def run(dataset, **rules):
        outcome = search(Scorer(dataset), Knowledge(**rules))
        assert outcome.optimal == (request.param == "proved")
        return outcome

    return run


def test_a_required_arc_stays_at_its_cost(learn):
    free, forced = learn(INDEP), learn(INDEP, required=[("A", "B")])
    assert (free.arcs, forced.arcs) == ((), (("A", "B"),))
    assert forced.relative_dl - free.relative_dl == pytest.approx(4.32, abs=0.005)


@pytest.mark.parametrize(
    ("rules", "arc"),
    [
        ({}, ("A", "B")),
        ({"tiers": [["B"], ["A"]]}, ("B", "A")),
        ({"tiers": [["A"], ["B"]]}, ("A", "B")),
        ({"forbidden": [("A", "B")]}, ("B", "A")),
        ({"before": [("B", "A")]}, ("B", "A")),
    ],
)
def test_knowledge_settles_a_direction_that_the_data_cannot(learn, rules, arc):
    assert learn(COPY, **rules).arcs == learn(COPY.select("BA"), **rules).arcs == (arc,)


def test_before_forbids_a_path_and_not_only_the_arc(learn):
    rng = np.random.default_rng(0)
    c = rng.integers(0, 2, 2000)
    m = c ^ (rng.random(2000) < 0.1)
    dataset = dataset_of(C=c, M=m, A=m ^ (rng.random(2000) < 0.1))
    assert nx.has_path(nx.DiGraph(learn(dataset, required=[("C", "M")]).arcs), "C", "A")
    arcs = learn(dataset, before=[("A", "C")], required=[("C", "M")]).arcs
    assert ("C", "M") in arcs
    assert not nx.has_path(nx.DiGraph(arcs), "C", "A")


def test_a_tier_may_forbid_arcs_within_itself(learn):
    dataset = dataset_of(A=[0, 1] * 50, B=[0, 1] * 50, C=[0, 1] * 50)
    assert learn(dataset, tiers=[["A"], Tier(("B", "C"), forbid_within=True)]).arcs == (
        ("A", "B"),
        ("A", "C"),
    )


def test_independent_and_constant_columns_stay_unconnected(learn):
    dataset = dataset_of(A=[0, 1] * 50, B=[0, 1] * 50, noise=[0, 0, 1, 1] * 25, same=[7] * 100)
    assert learn(dataset).arcs == (("A", "B"),)
    assert learn(dataset, required=[("same", "B"), ("A", "same")]).arcs == (
        ("A", "B"),
        ("A", "same"),
        ("same", "B"),
    )


@pytest.mark.parametrize("columns", [{"A": [0, 1]}, {"A": [0], "B": [1]}, {"A": [0, 0], "B": [1, 1]}])
def test_tables_with_nothing_to_learn(learn, columns):
    assert learn(dataset_of(**columns)).arcs == ()


def test_rules_about_absent_variables_are_left_aside(learn):
    assert learn(COPY, before=[("B", "gone"), ("gone", "A")]).arcs == (("B", "A"),)


def test_35_required_parents_are_refused():
    dataset = dataset_of(**{f"c{number}": [0, 1] for number in range(36)})
    with pytest.raises(LimitError, match="35 parents"):
        search(Scorer(dataset), Knowledge(required=[(f"c{number}", "c0") for number in range(1, 36)]))


def test_a_stop_before_the_start_still_gives_the_first_network():
    monitor = Monitor()
    monitor.stop.set()
    assert search(Scorer(COPY), Knowledge(), monitor=monitor).arcs == (("A", "B"),)


def test_the_hash_seed_changes_nothing():
    script = (
        "from tests.support import *; from bnstudio.scoring.scorer import Scorer;"
        "from bnstudio.search.methods import search; data = random_dataset(1, nodes=20);"
        "outcome = search(Scorer(data), random_knowledge(1, data.names, 9), Settings(effort='quick'));"
        "print(outcome.arcs, outcome.relative_dl.hex())"
    )
    first, second = (
        subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second
    assert first.startswith(b"((")


def read_sample(path, delimiter=","):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        header, *rows = csv.reader(file, delimiter=delimiter)
    counts = Counter(map(tuple, rows))
    dataset = dataset_of(**dict(zip(header, zip(*counts, strict=True), strict=True)))
    return Scorer(replace(dataset, weights=np.array(list(counts.values()))))


@pytest.mark.parametrize(
    ("name", "optimum"), [("child", -70603.92), ("insurance", -116781.15), ("alarm", -141130.47)]
)
def test_the_proved_optimum_is_reached_from_every_seed(shared_data, name, optimum):
    scorer = read_sample(shared_data / f"samples/{name}_10000.csv.gz")
    found = [search(scorer, Knowledge(), Settings(seed=seed)).relative_dl for seed in range(5)]
    assert found == pytest.approx([optimum] * 5, abs=0.01)


@pytest.mark.parametrize(
    ("name", "tiers", "optimum"),
    [
        ("college-plans", [], -5476.447),
        ("college-plans", [["sex", "ses"], ["iq", "pe"], ["cp"]], -5367.855),
        ("sachs", [], -19608.232),
    ],
)
def test_optima_of_real_studies(shared_data, name, tiers, optimum):
    outcome = search(read_sample(shared_data / f"real/{name}.txt", "\t"), Knowledge(tiers=tiers))
    assert outcome.relative_dl == pytest.approx(optimum, abs=0.001)
