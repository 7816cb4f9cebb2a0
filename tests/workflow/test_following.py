from dataclasses import replace

import numpy as np
import pytest

from bnstudio.infer.fitting import fit
from bnstudio.model.errors import BNStudioError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.run import Outcome, Run
from bnstudio.preparation.columns import edits
from bnstudio.preparation.matching import match
from bnstudio.workflow.following import with_data
from tests.preparation.tables import edited, prepared_of, table_of

DATA = prepared_of(A="xxxyyz" * 5, B="pqppqq" * 5, C="mmnmnn" * 5)
ARCS = (("A", "B"), ("B", "C"))
KNOWLEDGE = Knowledge(required=[("A", "B")], tiers=[["A"], ["C"]])
PROJECT = Project(
    fit(Network.from_arcs(DATA.dataset.variables, ARCS), DATA.dataset),
    DATA,
    KNOWLEDGE,
    positions={"A": (1.0, 2.0)},
    previous_arcs=ARCS[:1],
    history=(Run("search", Outcome(ARCS, -1.0), KNOWLEDGE, nodes=("A",), data=DATA.dataset.fingerprint),),
)


def test_everything_follows_a_new_name():
    after = with_data(PROJECT, edited(DATA, "A", edits.changed, name="Größe"))
    arcs, (run,) = (("B", "C"), ("Größe", "B")), after.history
    assert after.network.arcs == run.outcome.arcs == arcs
    assert after.knowledge == run.knowledge == Knowledge(required=[("Größe", "B")], tiers=[["Größe"], ["C"]])
    assert (after.positions, after.previous_arcs, run.nodes) == ({"Größe": (1.0, 2.0)}, arcs[1:], ("Größe",))
    assert run.data == after.dataset.fingerprint
    assert np.array_equal(after.network.tables["Größe"], PROJECT.network.tables["A"])


def test_a_name_that_is_taken_by_a_column_left_out_is_refused():
    without = with_data(PROJECT, edited(DATA, "C", edits.included, False))
    with pytest.raises(BNStudioError, match="already a variable named “C”"):
        with_data(without, edited(without.data, "A", edits.changed, name="C"))


def test_tables_follow_renamed_and_reordered_states():
    renamed = with_data(PROJECT, edited(DATA, "A", edits.merged, ["x"], "w"))
    after = with_data(renamed, edited(renamed.data, "A", edits.reordered, ["z", "w", "y"]))
    refitted = fit(after.network, after.dataset, refit=True)
    assert all(np.allclose(after.network.tables[name], refitted.tables[name]) for name in "ABC")


def test_merging_states_lets_go_of_only_the_tables_that_used_them():
    after = with_data(PROJECT, edited(DATA, "A", edits.merged, ["x", "y"], "w"))
    assert (list(after.network.tables), after.network.arcs) == (["C"], ARCS)


def test_a_column_left_out_leaves_the_network_but_not_the_knowledge():
    after = with_data(PROJECT, edited(DATA, "A", edits.included, False))
    assert (after.network.names, after.network.arcs, after.knowledge) == (("B", "C"), ARCS[1:], KNOWLEDGE)
    back = with_data(after, edited(after.data, "A", edits.included, True))
    assert "A" in back.network.names and ("A", "B") in back.network.arcs


def test_another_table_leaves_uncovered_nodes_and_their_tables_alone():
    data = match(table_of(A="xy", B="pq"), PROJECT.network.variables, DATA.preparation).prepared()
    after = with_data(PROJECT, data)
    assert after.network is PROJECT.network and after.dataset.names == ("A", "B")


def test_a_new_state_extends_a_table_that_cannot_be_refitted():
    data = match(table_of(A="xy", B="pr"), PROJECT.network.variables).prepared()
    tables = with_data(replace(PROJECT, data=None), data).network.tables
    assert sorted(tables) == ["A", "C"]
    assert np.array_equal(tables["C"][:2], PROJECT.network.tables["C"]) and tables["C"].shape == (3, 2)
