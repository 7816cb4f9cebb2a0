from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest

from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError, KnowledgeError, Stopped
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.refine import budget, parent_search
from bnstudio.search.refine.refiner import refine
from bnstudio.search.repair import repair
from tests.support import (
    COPY,
    dataset_of,
    obeys,
    random_dataset,
    random_knowledge,
    random_network,
    slow_dl,
)


def problem(seed, nodes, settings=None, rules=4):
    """Data, knowledge, and a network that obeys it but comes from elsewhere."""
    data = random_dataset(seed, nodes, rows=200)
    knowledge = random_knowledge(seed, data.names, rules)
    network = Network.from_arcs(data.variables, random_network(seed + 1000, nodes).arcs)
    return Scorer(data, settings), repair(None, network, knowledge), knowledge


def brute_force(scorer, network, knowledge, nodes, limit=None):
    """The lowest dl of the nodes over every legal choice of their parents."""
    options = []
    for name in nodes:
        others = [other for other in network.names if other != name]
        required = sum(target == name for _, target in knowledge.required)
        most = len(others) if limit is None else max(limit, required)
        sets = {s for size in range(most + 1) for s in combinations(others, size)} | {network.parents[name]}
        options.append(sorted((slow_dl(scorer.dataset, name, s, scorer.settings), s) for s in sets))
    best = np.inf

    def choose(place, arcs, dl):
        nonlocal best
        later = [arc for arc in knowledge.required if arc[1] in nodes[place:]]
        if dl + sum(rest[0][0] for rest in options[place:]) >= best or not obeys(knowledge, arcs + later):
            return
        if place == len(nodes):
            best = dl
            return
        for cost, parents in options[place]:
            choose(place + 1, arcs + [(parent, nodes[place]) for parent in parents], dl + cost)

    choose(0, [arc for arc in network.arcs if arc[1] not in nodes], 0.0)
    return best


def dl_after(proposal):
    return sum(new.dl for _, new in proposal.change.scores.values())


@pytest.mark.parametrize("seed", range(60))
def test_refinement_equals_brute_force_under_random_knowledge(seed):
    settings = Settings(score=("mdl", "bic")[seed % 2], max_parents=(None, None, 1)[seed % 3])
    scorer, network, knowledge = problem(seed, 6, settings)
    nodes = list(network.names[: 1 + seed % 4])
    proposal = refine(scorer, network, knowledge, nodes)
    after = proposal.change.after
    assert proposal.optimal
    assert obeys(knowledge, after.arcs)
    assert set(proposal.change.nodes) <= set(nodes)
    expected = brute_force(scorer, network, knowledge, nodes, settings.max_parents)
    assert dl_after(proposal) == pytest.approx(expected)
    whole = scorer.network(after).total_dl - scorer.network(network).total_dl
    assert proposal.change.delta == pytest.approx(whole, abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_a_partial_proof_claims_no_more_than_it_has_shown(seed, monkeypatch):
    for name, families in (
        ("PROOF_FAMILIES", 0),
        ("SMALL_SET_FAMILIES", 0),
        ("DEEP_FAMILIES", 0),
        ("FEW_FAMILIES", 70),
    ):
        monkeypatch.setattr(budget, name, families)
    scorer, network, _ = problem(seed, 7, Settings(bits_per_parameter=1))
    nodes = list(network.names[:3])
    proposal = refine(scorer, network, Knowledge(), nodes)
    limit = None if proposal.optimal else proposal.proved_up_to
    assert proposal.optimal or limit
    assert dl_after(proposal) <= brute_force(scorer, network, Knowledge(), nodes, limit) + 1e-6


@pytest.mark.parametrize("count", [5, 8, 11, 15, 22])
def test_any_number_of_nodes_keeps_the_rules_and_never_gets_worse(count):
    scorer, network, knowledge = problem(count, 22, Settings(effort="quick"), rules=12)
    nodes = network.names[:count]
    first = refine(scorer, network, knowledge, nodes).change
    assert obeys(knowledge, first.after.arcs)
    assert set(first.nodes) <= set(nodes)
    assert first.delta < 0
    second = refine(scorer, first.after, knowledge, nodes).change
    assert second.delta < -1e-6 or second.after is first.after


@pytest.mark.parametrize("seed", range(6))
def test_many_nodes_keep_the_rules_through_variables_that_the_table_lacks(seed):
    scorer, network, knowledge = problem(seed, 24, Settings(effort="quick"), rules=10)
    part = Scorer(scorer.dataset.select(network.names[2:]), scorer.settings, 24)
    proposal = refine(part, network, knowledge, network.names)
    assert len(proposal.nodes) > 12 and proposal.change.delta < 0
    assert obeys(knowledge, proposal.change.after.arcs)
    assert set(proposal.change.nodes).isdisjoint(proposal.left_alone)


@pytest.mark.parametrize("seed", [1, 2])
def test_refining_every_node_of_a_network_that_breaks_the_rules_mends_it(seed):
    scorer, _, knowledge = problem(seed, 20, Settings(effort="quick"), rules=15)
    broken = random_network(seed, 20)
    assert not obeys(knowledge, broken.arcs)
    assert obeys(knowledge, refine(scorer, broken, knowledge, broken.names).change.after.arcs)


def test_passing_over_unpromising_variables_loses_next_to_nothing(monkeypatch):
    scorer, true = (
        Scorer(random_dataset(0, 80, rows=1000, max_parents=3)),
        random_network(0, 80, max_parents=3),
    )
    selections = [true.order[first : first + 4] for first in range(30, 78, 4)]

    def gain(nodes):
        return -refine(scorer, true.with_parents(dict.fromkeys(nodes, ())), Knowledge(), nodes).change.delta

    hurried = sum(map(gain, selections))
    monkeypatch.setattr(parent_search, "MANY_VARIABLES", 1000)
    assert hurried > 0.99 * sum(map(gain, selections)) > 0


def test_an_arc_is_not_turned_round_for_no_gain():
    for arc in permutations("AB"):
        network = Network.from_arcs(COPY.variables, [arc])
        proposal = refine(Scorer(COPY), network, Knowledge(), "AB")
        assert proposal.change.after is network
        assert proposal.change.deltas == {"A": 0, "B": 0}


def test_parents_that_only_matter_together_are_found_among_many():
    coins = np.random.default_rng(0).integers(0, 2, (30, 2000))
    data = dataset_of(either=coins[3] ^ coins[17], **{f"c{k:02}": coin for k, coin in enumerate(coins)})
    proposal = refine(Scorer(data), Network(data.variables), Knowledge(), ["either"])
    assert proposal.change.added == (("c03", "either"), ("c17", "either"))
    assert not proposal.optimal


def test_untouched_nodes_keep_their_tables_and_are_never_scored():
    network, scored = random_network(3, nodes=8), set()

    class Watched(Scorer):
        def __getattribute__(self, name):
            method = super().__getattribute__(name)
            if name in ("family", "families", "extensions"):
                return lambda child, *rest: scored.add(self.names[child]) or method(child, *rest)
            return method

    node = next(name for name in network.names if network.parents[name])
    data = random_dataset(3, nodes=8)
    shuffled = data.codes.copy()
    np.random.default_rng(0).shuffle(shuffled[data.position(node)])
    after = refine(Watched(replace(data, codes=shuffled)), network, Knowledge(), [node]).change.after
    assert scored == {node}
    assert set(after.tables) == set(network.names) - {node}
    assert all((table == network.tables[name]).all() for name, table in after.tables.items())


def test_nodes_outside_the_data_are_left_alone_and_still_rule_out_loops():
    variables = dataset_of(A=[0], B=[0], hidden=[0], C=[0]).variables
    data = dataset_of(A=[0, 1] * 50, B=[0, 1] * 50)
    network = Network.from_arcs((*data.variables, variables[2]), [("A", "hidden"), ("hidden", "B")])
    proposal = refine(Scorer(data, variable_count=3), network, Knowledge(), network.names)
    assert (proposal.nodes, proposal.left_alone) == (("A",), ("B", "hidden"))
    assert proposal.change.after is network
    assert refine(Scorer(data), network, Knowledge(), ["hidden"]).change.deltas == {}


def test_broken_rules_are_mended_inside_the_selection_and_refused_outside_it():
    network, knowledge = Network.from_arcs(COPY.variables, [("A", "B")]), Knowledge(before=[("B", "A")])
    assert refine(Scorer(COPY), network, knowledge, "AB").change.reversed == (("B", "A"),)
    assert refine(Scorer(COPY), network, knowledge, "B").change.delta > 0
    with pytest.raises(KnowledgeError, match=r"B comes before A.*refine these too: B"):
        refine(Scorer(COPY), network, knowledge, "A")


def test_part_of_a_proposal_is_accepted_exactly_where_it_is_legal():
    refused = 0
    for seed in range(25):
        scorer, network, knowledge = problem(seed, 6)
        change = refine(scorer, network, knowledge, network.names).change
        for part in combinations(change.nodes, 2):
            parents = {**network.parents, **{name: change.after.parents[name] for name in part}}
            arcs = {(parent, child) for child in parents for parent in parents[child]}
            if obeys(knowledge, arcs):
                taken = change.only_at(part, knowledge)
                assert set(taken.after.arcs) == arcs
                assert taken.delta == pytest.approx(sum(change.deltas[name] for name in part))
            else:
                refused += 1
                with pytest.raises(BNStudioError, match=f"needs the change at (?!{'|'.join(part)})"):
                    change.only_at(part, knowledge)
    assert refused > 5


def test_the_order_of_columns_and_nodes_does_not_matter():
    scorer, network, knowledge = problem(5, 9)
    data, nodes = scorer.dataset, network.names[:5]
    mirrored = Dataset(data.variables[::-1], data.codes[::-1, ::-1])
    other = refine(Scorer(mirrored), replace(network, variables=mirrored.variables), knowledge, nodes[::-1])
    assert other.change.after.arcs == refine(scorer, network, knowledge, nodes).change.after.arcs


def test_bad_selections_and_a_stop_are_reported():
    scorer, network, monitor = Scorer(COPY), Network(COPY.variables), Monitor()
    with pytest.raises(BNStudioError, match="at least one"):
        refine(scorer, network, Knowledge(), [])
    with pytest.raises(BNStudioError, match="Did you mean “A”"):
        refine(scorer, network, Knowledge(), ["a"])
    monitor.stop.set()
    with pytest.raises(Stopped):
        refine(scorer, network, Knowledge(), ["A"], monitor)
