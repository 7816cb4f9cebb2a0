import pytest

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.rules import Rule, Tier
from bnstudio.model.settings import Settings
from bnstudio.review.rule_costs import rule_costs
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search
from tests.support import COPY, INDEP, dataset_of, random_dataset, random_knowledge


def costs_after_learning(data, knowledge, **options):
    scorer = Scorer(data, Settings(method="exact"))
    network = Network.from_arcs(data.variables, search(scorer, knowledge).arcs)
    return {cost.rule: cost for cost in rule_costs(scorer, network, knowledge, **options)}


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("arcs", [[], [("A", "B")], [("B", "A")]])
def test_a_required_arc_between_independent_columns_costs_its_description(arcs, full):
    network = Network.from_arcs(INDEP.variables, arcs)
    (cost,) = rule_costs(Scorer(INDEP), network, Knowledge(required=[("A", "B")]), full=full)
    assert cost.bits == pytest.approx(4.32, abs=0.005)
    assert (cost.node, cost.basis) == ("B", "full search" if full else "local estimate")


def test_a_rule_that_only_picks_a_direction_is_free():
    costs = costs_after_learning(COPY, Knowledge(forbidden=[("A", "B")], tiers=[["B"], ["A"]]))
    assert [cost.bits for cost in costs.values()] == [0, 0, 0]
    assert costs[Rule("forbidden", "A", "B")].sentence == "Your rule that A → B is forbidden costs nothing."


def test_a_tier_without_arcs_costs_the_arc_it_prevents():
    costs = costs_after_learning(COPY, Knowledge(tiers=[Tier(("A", "B"), "Tests", forbid_within=True)]))
    assert costs[Rule("within", "Tests")].bits == pytest.approx(100 - 4.32, abs=0.005)


def test_an_order_that_blocks_an_arc_through_a_path_is_priced():
    data = dataset_of(A=[0, 1] * 50, M=[0, 1] * 50, C=[0, 0, 1, 1] * 25)
    knowledge = Knowledge(required=[("C", "M")], forbidden=[("A", "M")], before=[("A", "C")])
    cost = costs_after_learning(data, knowledge)[Rule("before", "A", "C")]
    assert cost.bits > 90
    assert cost.change == "M → A would appear"


def test_a_full_search_gives_the_true_cost_and_the_local_estimate_most_of_it():
    true_total = local_total = 0
    for seed in range(25):
        data = random_dataset(seed, nodes=6, rows=500)
        knowledge, scorer = random_knowledge(seed, data.names), Scorer(data, Settings(method="exact"))
        local, full = (costs_after_learning(data, knowledge, full=full) for full in (False, True))
        bound = search(scorer, knowledge).relative_dl
        for rule in knowledge.rules:
            true = bound - search(scorer, knowledge.without(rule)).relative_dl
            assert full[rule].bits == pytest.approx(true, abs=1e-4)
            assert 0 <= local[rule].bits <= true + 1e-4
            true_total, local_total = true_total + true, local_total + local[rule].bits
    assert local_total > 0.8 * true_total > 0
