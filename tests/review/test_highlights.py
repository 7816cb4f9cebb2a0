from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from bnstudio.api.inputs import assemble
from bnstudio.infer.sampling import sample
from bnstudio.model.errors import Stopped
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.review.bootstrap import bootstrap
from bnstudio.review.highlights import REASONS, review
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search
from bnstudio.search.refine.refiner import refine
from bnstudio.search.repair import repair
from tests.support import (
    COPY,
    INDEP,
    dataset_of,
    obeys,
    random_dataset,
    random_knowledge,
    random_network,
    slow_dl,
)


def reasons(found):
    return {(finding.node, finding.reason) for finding in found.findings}


@pytest.mark.parametrize("seed", range(20))
def test_gains_equal_brute_force_under_random_knowledge(seed):
    data = random_dataset(seed, nodes=6)
    knowledge = random_knowledge(seed, data.names)
    network = repair(None, Network.from_arcs(data.variables, random_network(seed + 99, 6).arcs), knowledge)
    found = review(Scorer(data), network, knowledge)
    for name in data.names:
        rest = [arc for arc in network.arcs if arc[1] != name]
        sets = (s for size in range(6) for s in combinations(set(data.names) - {name}, size))
        best = min(slow_dl(data, name, s) for s in sets if obeys(knowledge, rest + [(p, name) for p in s]))
        gain = slow_dl(data, name, network.parents[name]) - best
        assert found.gains[name] == pytest.approx(gain, abs=1e-6)
        assert ((name, "gain") in reasons(found)) == (gain > 1e-6)
    places = [list(REASONS).index(finding.reason) for finding in found.findings]
    assert places == sorted(places)


def test_a_rule_the_data_disagree_with_is_the_only_highlight():
    knowledge = Knowledge(required=[("A", "B")])
    found = review(Scorer(INDEP), Network.from_arcs(INDEP.variables, knowledge.required), knowledge)
    assert found.gains == {"A": 0, "B": 0}
    assert reasons(found) == {("B", "rule")}
    assert "costs 4.32 bits: without it, A → B would go" in found.highlights[0].sentence


def test_a_twin_of_the_parent_is_a_close_call_but_a_constant_is_not():
    data = dataset_of(A=[0, 1] * 50, twin=[0, 1] * 50, C=[0, 1] * 49 + [1, 0], constant=[0] * 100)
    found = review(Scorer(data), Network.from_arcs(data.variables, [("A", "twin"), ("A", "C")]), Knowledge())
    assert reasons(found) == {("C", "close")}
    assert found.highlights[0].sentence == "Using twin instead of A would fit just as well."


def test_rows_with_few_cases_are_thin_evidence():
    data = dataset_of(A=["x"] * 60 + ["y"] * 60 + ["z"] * 2, B=[0] * 60 + [1] * 62)
    found = review(Scorer(data), Network.from_arcs(data.variables, [("A", "B")]), Knowledge())
    assert reasons(found) == {("B", "thin")}
    assert found.highlights[0].sentence == "1 of the 3 rows of its table rests on fewer than 5 cases."


def test_only_the_kept_table_that_the_world_has_left_behind_is_out_of_date():
    for seed in range(12):
        network = random_network(seed, nodes=8, concentration=2)
        same = review(Scorer(sample(network, 3000, seed)), network, Knowledge())
        assert not [finding for finding in same.findings if finding.reason == "table"]
        node = network.order[-1]
        table = network.tables[node]
        shifted = 0.4 * table + 0.6 * np.eye(table.shape[-1])[table.argmin(axis=-1)]
        world = replace(network, tables={**network.tables, node: shifted})
        changed = review(Scorer(sample(world, 3000, seed)), network, Knowledge())
        assert [finding.node for finding in changed.findings if finding.reason == "table"] == [node]


def test_one_case_that_a_kept_table_calls_impossible_is_reported():
    data = dataset_of(A=["no", "yes"] * 50, B=["no", "yes"] * 49 + ["no", "no"])
    network = Network(data.variables, {"B": ("A",)}, {"B": np.eye(2)})
    (highlight,) = review(Scorer(data), network, Knowledge()).highlights
    assert highlight.sentence.endswith("where A is yes, it gives “no” 0%, but 2% of 50 cases have it.")


def test_extreme_shares_are_not_rounded_to_certainty_or_written_with_an_exponent():
    data = dataset_of(A=["no"] + ["yes"] * 4999)
    network = Network(data.variables, {}, {"A": np.array([1 - 1e-8, 1e-8])})
    (highlight,) = review(Scorer(data), network, Knowledge()).highlights
    assert highlight.sentence.endswith("it gives “yes” under 0.001%, but over 99.9% of 5,000 cases have it.")


def test_nodes_that_the_table_does_not_cover_are_set_aside():
    network = random_network(2, nodes=8)
    hidden = next(name for name in network.names if network.children[name])
    data = random_dataset(2, nodes=8).select(set(network.names) - {hidden})
    knowledge = Knowledge(required=[(hidden, network.children[hidden][0])])
    found = review(Scorer(data, variable_count=8), network, knowledge)
    assert set(found.unscored) == {hidden, *network.children[hidden]}
    assert set(found.gains) == set(network.names) - set(found.unscored)
    assert [cost.bits for cost in found.rule_costs] == [None]


def test_a_network_that_breaks_the_knowledge_can_still_be_reviewed():
    for seed in range(15):
        network = random_network(seed, nodes=7)
        found = review(Scorer(random_dataset(seed, 7)), network, random_knowledge(seed, network.names, 8))
        assert set(found.gains) == set(network.names)
        assert min(found.gains.values()) >= 0


def test_many_close_calls_do_not_flood_the_list():
    data = dataset_of(**{f"v{number:02}": [0, 1] * 50 for number in range(15)})
    star = Network.from_arcs(data.variables, [("v00", name) for name in data.names[1:]])
    found = review(Scorer(data), star, Knowledge())
    assert (len(found.findings), len(found.highlights), found.passed_over) == (14, 10, 4)


def test_unstable_nodes_join_in():
    data = random_dataset(4, nodes=7, rows=80)
    scorer = Scorer(data)
    network = Network.from_arcs(data.variables, search(scorer, Knowledge()).arcs)
    stability = bootstrap(data, Knowledge(), scorer.settings, 12)
    doubtful = {(name, "unstable") for name in stability.unstable_nodes(network.arcs)}
    assert doubtful and doubtful <= reasons(review(scorer, network, Knowledge(), stability=stability))
    assert doubtful.isdisjoint(reasons(review(scorer, network, Knowledge())))


def test_a_review_can_be_stopped():
    monitor = Monitor(lambda progress: monitor.stop.set())
    with pytest.raises(Stopped):
        review(Scorer(COPY), Network(COPY.variables), Knowledge(), monitor=monitor)


def test_alarm_without_the_parents_of_three_nodes_shows_and_regains_what_it_lost(shared_data):
    loaded = assemble(shared_data / "networks/alarm.bif", shared_data / "samples/alarm_10000.csv.gz")
    scorer, true = Scorer(loaded.project.dataset), loaded.project.network
    whole = scorer.network(true)
    triples = [("CATECHOL", "VENTLUNG", "PRESS"), ("VENTTUBE", "VENTLUNG", "VENTALV"), ("HR", "CO", "BP")]
    for nodes in triples:
        damaged = true.with_parents(dict.fromkeys(nodes, ()))
        gains = review(scorer, damaged, Knowledge()).gains
        for name in nodes:
            assert gains[name] >= scorer.node(name, ()).dl - whole.nodes[name].dl - 1e-6
        after = refine(scorer, damaged, Knowledge(), nodes).change.after
        assert scorer.network(after).relative_dl <= whole.relative_dl + 1e-6
