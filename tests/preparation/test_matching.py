import pytest

from bnstudio.model.errors import BNStudioError
from bnstudio.model.preparation import Preparation
from bnstudio.model.variable import Variable
from bnstudio.preparation.columns import edits
from bnstudio.preparation.matching import match
from bnstudio.preparation.replay import replay
from tests.preparation.tables import cases, edited, prepared_of, table_of

SMOKER = Variable("smoke", ("yes", "former", "no"), "Smoker?")


def test_a_newer_export_gets_the_same_bins_names_and_spellings():
    old = prepared_of(size=[n / 10 for n in range(30)], ward=["North", "b", "b"] * 10, gone="xy" * 15)
    old = edited(edited(old, "size", edits.changed, name="Size"), "ward", edits.merged, ["b"], "South")
    new = replay(table_of(WARD=["NORTH", "b", "c"], size=["0,5", "1,500", "7"], extra="pqp"), old.preparation)
    assert cases(new, "Size") == list(old.dataset.variable("Size").states)
    assert cases(new, "ward") == ["North", "South", "c"]
    news = " ".join(note.text for note in new.news)
    assert all(words in news for words in ("before: “c”", "“extra” is a new column", "lacks “gone”"))


def test_a_newer_export_without_the_counts_says_so():
    new = replay(table_of(A="xy"), Preparation(weights="n"))
    assert new.dataset.rows == 2 and "no column of counts “n”" in new.warnings[0]


@pytest.mark.parametrize("heading", ["smoke", "SMOKE", "Smoker?"])
def test_declared_states_stay_in_the_networks_order(heading):
    prepared = match(
        table_of(**{heading: ["No", "TRUE", "no"]}, spare="xyx"), [SMOKER, Variable("far", "ab")]
    ).prepared()
    assert prepared.dataset.variables == (Variable("smoke", SMOKER.states),)
    assert prepared.dataset.column("smoke").tolist() == [2, 0, 2]
    assert list(prepared.left_out) == ["spare"]
    assert any("no column for “far”" in warning for warning in prepared.warnings)


def test_an_exact_name_beats_a_like_one():
    matching = match(table_of(a="xy", A="yx"), [Variable("A", "xy"), Variable("a", "xy")])
    assert {name: column.plan.column for name, column in matching.matched.items()} == {"A": "A", "a": "a"}


def test_a_state_that_the_network_lacks_is_reported_and_can_be_added_mapped_or_dropped():
    matching = match(table_of(smoke=["yes", "pipe", "pipe", ""]), [SMOKER])
    assert matching.unknown == {"smoke": {"pipe": 2, "(missing)": 1}}
    added = matching.prepared()
    assert added.dataset.variable("smoke").states == (*SMOKER.states, "pipe", "(missing)")
    assert "“pipe” (2 rows)" in added.warnings[0]
    mapped = matching.with_label("smoke", "pipe", "yes").with_label("smoke", "(missing)", None)
    assert (mapped.unknown, cases(mapped.prepared(), "smoke")) == ({}, ["yes"] * 3)
    dropped = matching.without_unknown().prepared()
    assert dropped.dataset.rows == 1 and any(
        "“pipe” (2). Those rows were dropped" in w for w in dropped.warnings
    )


@pytest.mark.parametrize(
    ("states", "cells", "expected"),
    [
        (("AA", "Aa", "aa"), ["aa", "Aa"], ["aa", "Aa"]),
        (("NA", "EU", "missing"), ["NA", ""], ["NA", "missing"]),
        (("at_home", "away"), ["At home", "away"], ["at_home", "away"]),
        (("1", "2"), ["1.0", "2.0"], ["1", "2"]),
        (("High", "high"), ["high", "High"], ["high", "High"]),
        (("(0, 1]", "(1, 2]"), ["1", "1.5"], ["(0, 1]", "(1, 2]"]),
        (("<5", ">=5", "(missing)"), ["5", "4,5", ""], [">=5", "<5", "(missing)"]),
        (("<5", "5-12", "12+"), ["5-12", "<5"], ["5-12", "<5"]),
        (("2023", "2024"), ["2023-05-01", "2024-06-01"], ["2023", "2024"]),
        (("b", "(other)"), ["b", "q"], ["b", "(other)"]),
        (tuple(map(str, range(20))), range(20), list(map(str, range(20)))),
    ],
)
def test_cells_find_their_states(states, cells, expected):
    matching = match(table_of(A=cells), [Variable("A", states)])
    assert not matching.unknown
    assert (cases(matching.prepared(), "A"), matching.prepared().dataset.variables[0].states) == (
        expected,
        states,
    )


def test_what_does_not_fit_is_never_guessed_into_a_state():
    assert match(table_of(A=["AA", "aa"]), [Variable("A", ("AA", "Bb"))]).unknown == {"A": {"aa": 1}}
    assert match(table_of(A=["0.5", "1.5", "9"]), [Variable("A", ("(0, 1]", "(1, 2]"))]).unknown == {
        "A": {">2": 1}
    }
    assert match(table_of(A=["B+", "B-"]), [Variable("A", ("B", "B+"))]).unknown == {"A": {"B-": 1}}


def test_a_projects_bins_follow_a_column_that_is_matched_by_hand():
    old = prepared_of(size=[n + 0.5 for n in range(30)], B="xy" * 15)
    old = edited(old, "size", edits.merged, [old.dataset.variable("size").states[2]], "large")
    matching = match(table_of(length=[99, 1], B="xy"), old.dataset.variables, old.preparation)
    assert (matching.uncovered, matching.spare) == (["size"], ["length"])
    assert cases(matching.with_column("size", "length").prepared(), "size") == ["large", "<10"]


def test_a_table_of_prepared_states_matches_the_project_that_made_it():
    old = prepared_of(size=[n + 0.5 for n in range(30)])
    new = match(table_of(size=cases(old, "size")), old.dataset.variables, old.preparation).prepared()
    assert new.dataset.fingerprint == old.dataset.fingerprint


def test_a_pool_does_not_swallow_measurements():
    old = prepared_of(A=["n.d.", *(n + 0.5 for n in range(30))])
    old = edited(old, "A", edits.pooled, ["<10"])
    assert (
        match(old.table, old.dataset.variables, old.preparation).prepared().dataset.codes.tolist()
        == old.dataset.codes.tolist()
    )


def test_a_state_that_only_dropped_rows_have_is_not_missed():
    old = edited(prepared_of(A=["x", "y", ""], B="ppq"), "A", edits.with_gaps_dropped, True)
    matching = match(old.table, old.dataset.variables, old.preparation)
    assert not matching.unknown and matching.prepared().dataset.fingerprint == old.dataset.fingerprint


def test_no_match_at_all():
    with pytest.raises(BNStudioError, match=r"No column.*“smoke”.*“B”"):
        match(table_of(B="xy"), [SMOKER]).prepared()
