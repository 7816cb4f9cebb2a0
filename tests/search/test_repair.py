from itertools import product

import pytest

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.repair import repair
from tests.support import COPY, INDEP, obeys, random_dataset, random_knowledge, random_network


def minimal_repairs(network, knowledge):
    """Each arc kept, dropped or turned, where no dropped or turned arc could have stayed as it was."""
    free = [arc for arc in network.arcs if arc not in knowledge.required]
    for fates in product("kdt", repeat=len(free)):
        kept = {*knowledge.required, *(arc for arc, fate in zip(free, fates, strict=True) if fate == "k")}
        arcs = kept | {arc[::-1] for arc, fate in zip(free, fates, strict=True) if fate == "t"}
        if obeys(knowledge, arcs) and not any(obeys(knowledge, kept | {a}) for a in free if a not in kept):
            yield network.with_arcs(arcs)


def test_the_repair_is_the_cheapest_of_all_minimal_ones():
    repaired = 0
    for seed in range(50):
        network, scorer = random_network(seed), Scorer(random_dataset(seed))
        knowledge = random_knowledge(seed, network.names, rules=5)
        result = repair(scorer, network, knowledge)
        assert obeys(knowledge, result.arcs)
        cheapest = min(scorer.network(other).relative_dl for other in minimal_repairs(network, knowledge))
        assert scorer.network(result).relative_dl == pytest.approx(cheapest)
        assert (result is network) == obeys(knowledge, network.arcs)
        repaired += result is not network
    assert repaired > 25


@pytest.mark.parametrize("covered", [0, 12, 25])
def test_larger_networks_obey_afterwards_and_keep_other_tables(covered):
    for seed in range(4):
        network = random_network(seed, nodes=25, max_parents=3)
        scorer = Scorer(random_dataset(seed, nodes=25).select(network.names[:covered])) if covered else None
        knowledge = random_knowledge(seed, network.names, rules=20)
        result = repair(scorer, network, knowledge)
        assert obeys(knowledge, result.arcs)
        for name in network.names:
            same = set(result.parents[name]) == set(network.parents[name])
            assert (name in result.tables) == same
            assert not same or (result.tables[name] == network.tables[name]).all()


@pytest.mark.parametrize(("data", "arcs"), [(COPY, (("B", "A"),)), (INDEP, ()), (None, (("B", "A"),))])
def test_an_arc_against_the_tiers_is_turned_unless_the_data_say_it_is_useless(data, arcs):
    network = Network.from_arcs(COPY.variables, [("A", "B")])
    assert repair(data and Scorer(data), network, Knowledge(tiers=[["B"], ["A"]])).arcs == arcs
