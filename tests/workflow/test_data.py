from dataclasses import replace

import numpy as np

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.preparation.columns import edits
from bnstudio.workflow import data_changes, data_tables
from bnstudio.workflow.probabilities import fitted_network
from tests.preparation.tables import prepared_of, table_of

DATA = prepared_of(A="xxxyyz" * 5, B="pqppqq" * 5, C="mmnmnn" * 5)
EMPTY = data_tables.new_project(DATA)
PROJECT = replace(
    EMPTY,
    network=EMPTY.network.with_arcs([("A", "B"), ("B", "C")]),
    knowledge=Knowledge(required=[("A", "B")]),
)


def test_a_variable_left_out_comes_back_with_its_required_arc():
    without = data_changes.leave_out({"A"})(PROJECT)
    assert (without.network.arcs, list(without.data.left_out)) == ((("B", "C"),), ["A"])
    back = data_changes.change_columns(["A"], lambda column: edits.included(column, True))(without)
    assert back.network.arcs == PROJECT.network.arcs


def test_without_data_a_variable_just_leaves_the_network():
    assert data_changes.leave_out({"C"})(replace(PROJECT, data=None)).network.names == ("A", "B")


def test_a_change_that_changes_nothing_gives_the_same_project():
    assert data_changes.change_table(weights=None)(PROJECT) is PROJECT


def test_an_arc_edited_while_the_table_is_prepared_stays_edited():
    change = data_changes.change_table(markers=("z",))
    data = change.prepared(DATA)
    after = change.applied(PROJECT.with_network(PROJECT.network.with_arcs([("A", "B")])), data)
    assert after.network.arcs == (("A", "B"),)
    assert after.network.variable("A").states == ("x", "y", "(missing)")


def test_attaching_keeps_the_probabilities_of_families_that_did_not_change():
    matching = data_tables.match_table(PROJECT, table_of(A="xyz", B="qqp", C="nmm", D="uvu"), Monitor())
    attachment = data_tables.prepare_attachment(
        PROJECT, matching, Monitor(), add_spare=True, keep_probabilities=True
    )
    after = data_tables.attach(PROJECT.with_network(PROJECT.network.with_arcs([("A", "B")])), attachment)
    assert (after.dataset.rows, after.network.names) == (3, ("A", "B", "C", "D"))
    assert set(after.network.tables) == {"A", "B"}
    earlier = fitted_network(PROJECT)
    assert np.array_equal(after.network.tables["B"], earlier.tables["B"])


def test_reading_again_keeps_choices_and_drops_lost_columns():
    renamed = data_changes.change_columns(["A"], lambda column: edits.changed(column, name="Z"))(PROJECT)
    data = data_tables.prepare_reread(renamed.data, table_of(A="xyz", B="qqp"), Monitor())
    after = data_tables.with_reread(renamed, data)
    assert (after.network.arcs, set(after.network.names), data.news) == ((("Z", "B"),), {"Z", "B"}, ())
