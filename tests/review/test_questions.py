from itertools import combinations

import numpy as np
import pytest

from bnstudio.model.errors import BNStudioError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.review.alternatives import alternatives
from bnstudio.review.links import explain_link
from bnstudio.scoring.scorer import Scorer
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

FLIPS = np.random.default_rng(0).random((3, 2000)) < [[0.5], [0.1], [0.1]]
CHAIN = dataset_of(**dict(zip("AMC", np.logical_xor.accumulate(FLIPS), strict=True)))


def why(data, arcs, pair, **rules):
    network = Network.from_arcs(data.variables, map(tuple, arcs))
    link = explain_link(Scorer(data), network, Knowledge(**rules), *pair)
    return link, " ".join(link.sentences)


def test_alternatives_are_priced_right_and_blocked_exactly_when_illegal():
    blocked = 0
    for seed in range(15):
        data = random_dataset(seed)
        knowledge = random_knowledge(seed, data.names)
        network = repair(None, random_network(seed), knowledge)
        for name in data.names:
            now = slow_dl(data, name, network.parents[name])
            rest = [arc for arc in network.arcs if arc[1] != name]
            sets = [s for size in range(5) for s in combinations(sorted(set(data.names) - {name}), size)]
            legal = {s for s in sets if obeys(knowledge, rest + [(p, name) for p in s])}
            found = alternatives(Scorer(data), network, knowledge, name)
            for other in found:
                assert other.delta == pytest.approx(slow_dl(data, name, other.parents) - now, abs=1e-6)
                assert bool(other.blocked) == (other.parents not in legal)
                blocked += bool(other.blocked)
            rivals = legal - {tuple(sorted(network.parents[name]))}
            best = min((slow_dl(data, name, s) - now for s in rivals), default=np.inf)
            assert best > 60 or found[0].delta == pytest.approx(best, abs=1e-6)
    assert blocked > 20


@pytest.mark.parametrize(
    ("arcs", "rules", "reason"),
    [
        ([("A", "B")], {}, "it would close the loop A → B → A"),
        ([], {"forbidden": [("B", "A")]}, "B → A is forbidden"),
        ([], {"before": [("A", "B")]}, "A comes before B"),
        ([], {"tiers": [["A"], ["B"]]}, "A (in “Tier 1”) is in an earlier tier than B (in “Tier 2”)"),
    ],
)
def test_a_blocked_alternative_names_its_reason(arcs, rules, reason):
    (found,) = alternatives(Scorer(COPY), Network.from_arcs(COPY.variables, arcs), Knowledge(**rules), "A")
    assert (found.parents, found.blocked) == (("B",), reason)


def test_an_arc_is_explained_by_its_bits_and_its_direction():
    link, text = why(COPY, ["AB"], "BA")
    assert (link.question, link.bits) == ("Why A → B?", pytest.approx(95.678, abs=0.001))
    assert "A tells 100 bits about B, and the arc takes 4.32 bits" in text
    assert "direction is open" in text
    assert "cannot be turned round: A comes before B" in why(COPY, ["AB"], "AB", before=[("A", "B")])[1]
    assert "your rules about other arcs" in why(CHAIN, ["AM", "MC"], "MC", required=[("A", "M")])[1]
    assert "Turning it round would save" in why(CHAIN, ["AM", "CM"], "CM")[1]
    assert "You required it. It costs 4.32 bits" in why(INDEP, ["AB"], "AB", required=[("A", "B")])[1]


def test_a_missing_arc_is_explained_by_its_price_a_path_or_a_rule():
    link, text = why(INDEP, [], "AB")
    assert (link.present, link.bits) == (False, pytest.approx(-4.32, abs=0.005))
    assert "the data show no link" in text
    assert "already links them through M" in why(CHAIN, ["AM", "MC"], "AC")[1]
    link, text = why(COPY, [], "AB", forbidden=[("A", "B")])
    assert link.arc == ("B", "A")
    assert text == "B → A would save 95.7 bits. A → B would save 95.7 bits, but A → B is forbidden."


def test_questions_about_what_the_table_lacks_get_a_plain_answer():
    scorer, network = Scorer(CHAIN.select("AC")), Network.from_arcs(CHAIN.variables, [("M", "C")])
    for pair in ("MC", "AM"):
        assert explain_link(scorer, network, Knowledge(), *pair).bits is None
    with pytest.raises(BNStudioError, match="cannot be scored"):
        alternatives(scorer, network, Knowledge(), "C")
    with pytest.raises(BNStudioError, match="twice"):
        explain_link(scorer, network, Knowledge(), "A", "A")
