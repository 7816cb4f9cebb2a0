import json
from dataclasses import replace

import pytest

from bnstudio.model.errors import BNStudioError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.stability import LinkFrequency, Stability, knowledge_fingerprint
from tests.support import COPY

KNOWLEDGE = Knowledge(tiers=[["A"], ["B"]])
LINKS = (
    LinkFrequency("B", "A", 0, 0, 10, 10),
    LinkFrequency("C", "B", 1, 8, 1, 10),
    LinkFrequency("C", "D", 3, 0, 0, 10),
    LinkFrequency("A", "E", 6, 0, 0, 10),
)
STABILITY = Stability(LINKS, 10, COPY.fingerprint, knowledge_fingerprint(KNOWLEDGE))


def test_links_face_their_likelier_way_and_open_ones_favour_neither():
    shown = [(link.source, link.target, link.present, link.direction) for link in STABILITY.links]
    assert shown == [("A", "B", 1, 0.5), ("B", "C", 1, 0.85), ("A", "E", 0.6, 1), ("C", "D", 0.3, 1)]
    assert STABILITY.link("C", "B").direction == 0.15
    assert STABILITY.link("A", "D").present == 0


def test_unstable_nodes_have_rare_reversed_or_lacking_links():
    reasons = STABILITY.unstable_nodes([("A", "B"), ("C", "B"), ("C", "D")])
    assert list(reasons) == ["B", "D", "E"]
    assert "other way in 80%" in reasons["B"] and "only 30%" in reasons["D"] and "lacks" in reasons["E"]
    assert list(STABILITY.unstable_nodes([("B", "A"), ("B", "C"), ("A", "E")])) == ["E"]


def test_arcs_outside_the_data_are_not_held_against_a_node():
    partial = replace(STABILITY, variables=frozenset("ABCDE"))
    assert "Z" in STABILITY.unstable_nodes([("A", "Z")]) and "Z" not in partial.unstable_nodes([("A", "Z")])
    assert Stability.from_json(partial.to_json()) == partial
    renamed = partial.renamed({"E": "Z"})
    assert renamed.link("A", "Z").present == 0.6 and "Z" in renamed.unstable_nodes([("A", "Z")])


def test_json_round_trip():
    assert Stability.from_json(json.loads(json.dumps(STABILITY.to_json()))) == STABILITY


@pytest.mark.parametrize(
    "damage",
    [{"replicates": 0}, {"replicates": 5}, {"replicates": "10"}, {"links": [3]}, {"settings": {"seed": -1}}],
)
def test_damaged_json_is_refused(damage):
    with pytest.raises(BNStudioError):
        Stability.from_json(STABILITY.to_json() | damage)
