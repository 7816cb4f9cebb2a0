from itertools import combinations, product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bnstudio.model.errors import KnowledgeError, LimitError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.rules import Rule, Tier
from bnstudio.model.variable import Variable
from bnstudio.model.violations import violations
from bnstudio.search.constraints import Constraints
from tests.support import obeys, random_knowledge, random_network

seeds = st.integers(0, 10_000)


def variables(*names):
    return [Variable(name, ("no", "yes")) for name in names]


def order_of(knowledge):
    pairs = {*knowledge.required, *knowledge.before}
    for earlier, later in combinations(knowledge.tiers, 2):
        pairs.update(product(earlier.members, later.members))
    return set(nx.transitive_closure(nx.DiGraph(list(pairs))).edges)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"tiers": [["A"], ["B"]], "required": [("B", "A")]}, ["B → A is required", "A (in “Tier 1”)"]),
        ({"required": [("A", "B"), ("B", "C"), ("C", "A")]}, ["A → B", "B → C", "C → A"]),
        ({"before": [("A", "B"), ("C", "D")], "required": [("B", "C"), ("D", "A")]}, ["C comes before D"]),
        ({"required": [("A", "B")], "forbidden": [("A", "B")]}, ["required", "forbidden"]),
        ({"required": [("A", "B")], "tiers": [Tier(("A", "B"), "T", True)]}, ["“T” allows no arcs"]),
        ({"tiers": [["A"], ["A"]]}, ["two tiers"]),
        ({"tiers": [Tier((), "T"), Tier((), "T")]}, ["named “T”"]),
        ({"required": [("A", "A")]}, ["two different"]),
        ({"required": ["AB"]}, ["pair"]),
        ({"tiers": ["AB"]}, ["list of variable names"]),
    ],
)
def test_contradictions_are_refused_and_spelled_out(rules, words):
    with pytest.raises(KnowledgeError) as refusal:
        Knowledge(**rules)
    assert all(word in str(refusal.value) for word in words)


def test_a_loop_is_told_in_the_fewest_steps():
    with pytest.raises(KnowledgeError) as refusal:
        Knowledge(tiers=[["A"], ["B"], [], ["C"]], required=[("B", "C"), ("C", "A")])
    assert str(refusal.value).count(";") == 1


def test_a_mistyped_name_gets_a_suggestion_and_a_left_out_one_a_warning():
    knowledge = Knowledge(required=[("Smokng", "Cancer")])
    with pytest.raises(KnowledgeError, match="Did you mean “Smoking”"):
        knowledge.bound_to(variables("Smoking", "Cancer"))
    bound, warnings = knowledge.bound_to(variables("Cancer"), left_out=["Smokng"])
    assert not bound
    assert "Smokng" in warnings[0]


def test_too_many_required_parents_are_refused_by_size():
    names = [f"p{number}" for number in range(35)]
    with pytest.raises(LimitError, match="35 parents"):
        Knowledge(required=[(name, "child") for name in names]).bound_to(variables("child", *names))


def test_a_path_may_not_sneak_back_through_a_free_variable():
    (found,) = violations(Knowledge(before=[("A", "C")]), [("C", "M"), ("M", "A")])
    assert set(found.arcs) == {("C", "M"), ("M", "A")}
    assert found.rules == (Rule("before", "A", "C"),)


@given(seeds)
def test_violations_agree_with_the_definition(seed):
    network = random_network(seed, nodes=6)
    knowledge = random_knowledge(seed, network.names, rules=2)
    assert (not violations(knowledge, network.arcs)) == obeys(knowledge, network.arcs)


@given(seeds)
def test_leaving_variables_out_keeps_the_order_among_the_rest(seed):
    names = list("abcdefg")
    knowledge, kept = random_knowledge(seed, names, rules=9), names[:4]
    expected = {pair for pair in order_of(knowledge) if set(pair) <= set(kept)}
    assert order_of(knowledge.restricted_to(kept)) == expected


@given(seeds)
def test_the_matrices_say_what_the_rules_say(seed):
    names = list("abcdefghij")
    knowledge = random_knowledge(seed, names, rules=9)
    constraints, order = Constraints.of(knowledge, names), order_of(knowledge)
    for (i, a), (j, b) in product(enumerate(names), repeat=2):
        assert constraints.precedes[i, j] == ((a, b) in order)
        assert constraints.allowed[i, j] == (a != b and obeys(knowledge, {*knowledge.required, (a, b)}))


def test_rules_follow_a_rename():
    knowledge = Knowledge(required=[("A", "B")], tiers=[Tier(("A",), "Early", True)]).renamed({"A": "Z"})
    assert knowledge == Knowledge(required=[("Z", "B")], tiers=[Tier(("Z",), "Early", True)])
