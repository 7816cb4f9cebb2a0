"""The default handling of a column, its note, and the way back."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bnstudio.files.tables import table_from_text
from bnstudio.model.errors import BNStudioError
from bnstudio.model.preparation import Preparation
from bnstudio.preparation.prepared import prepare
from tests.preparation.tables import cases, note_on, prepared_of, reversed_note, table_of

SIZES = [f"{n * 1.5}" for n in range(1, 31)]


def states(prepared, name="A"):
    return prepared.dataset.variable(name).states


def test_states_are_kept_as_typed():
    cells = ["None", "TRUE", "01", "1", "<5", "5-12", "null", "-"] * 2
    prepared = prepared_of(A=cells)
    assert cases(prepared, "A") == cells
    assert not prepared.notes


@pytest.mark.parametrize(
    ("cells", "state"),
    [
        (["Yes", "yes", " YES ", "Yes"], "Yes"),
        (["1", "1.0", "1.0", "1,00"], "1"),
        (["Male", "male", "Male.", "Male"], "Male"),
    ],
)
def test_spellings_of_one_state_are_merged_with_a_note(cells, state):
    prepared = prepared_of(A=[*cells, "other"])
    assert cases(prepared, "A") == [state] * 4 + ["other"]
    assert f"became “{state}”" in note_on(prepared, "spelling").text
    assert len(states(reversed_note(prepared, "spelling"))) == 4


@pytest.mark.parametrize("cells", [["AA", "Aa", "aa"], ["AaBb", "Aabb", "aabb"]])
def test_genotypes_stay_apart_and_a_note_offers_to_merge_them(cells):
    prepared = prepared_of(A=cells)
    assert cases(prepared, "A") == cells
    assert len(states(reversed_note(prepared, "case"))) < 3


def test_missing_cells_are_a_state_and_are_counted():
    prepared = prepared_of(A=["", "NA", "N/A", "NaN", "?", "*", "#N/A", "x", "y"], B="pqpqpqpqr")
    assert cases(prepared, "A") == ["(missing)"] * 7 + ["x", "y"]
    assert "7 missing cells" in note_on(prepared, "gaps").text
    assert prepared.rows_with_gaps("A") == 7
    dropped = reversed_note(prepared, "gaps")
    assert (dropped.dataset.rows, states(dropped), states(dropped, "B")) == (2, ("x", "y"), ("q", "r"))
    assert "Dropped 7 of 9 rows" in note_on(dropped, "rows").text
    assert reversed_note(dropped, "dropped").dataset.fingerprint == prepared.dataset.fingerprint


def test_a_marker_can_be_a_real_value():
    prepared = prepared_of(A=["EU", "NA", "NA", ""])
    assert cases(reversed_note(prepared, "gaps", 1), "A") == ["EU", "NA", "NA", "(missing)"]


def test_more_than_ten_numbers_are_binned_by_quantile():
    assert len(states(prepared_of(A=SIZES[:10]))) == 10
    prepared = prepared_of(A=SIZES)
    assert cases(prepared, "A") == ["<16"] * 10 + ["16 to <31"] * 10 + [">=31"] * 10
    assert states(prepared) == ("<16", "16 to <31", ">=31")
    assert cases(reversed_note(prepared, "bins"), "A") == SIZES


@pytest.mark.parametrize(("common", "sizes"), [("0", [270, 15, 15]), ("100", [30, 270]), ("20", None)])
def test_measurements_that_are_mostly_one_value_still_get_bins(common, sizes):
    counts = np.bincount(prepared_of(A=[common] * 270 + SIZES).dataset.column("A"))
    assert len(counts) >= 2 and counts.min() > 0
    assert sizes is None or counts.tolist() == sizes


def test_strays_leave_measurements_as_measurements():
    prepared = prepared_of(A=["<0.01", "n.d.", "n.d.", ">100", *SIZES])
    assert cases(prepared, "A")[:4] == [states(prepared)[0], "(missing)", "(missing)", states(prepared)[2]]
    assert "“<0.01” (1)" in note_on(prepared, "limits").text
    assert "“n.d.” (2)" in note_on(prepared, "strays").text
    assert states(reversed_note(prepared, "strays"))[-1] == "n.d."
    assert cases(reversed_note(prepared, "limits"), "A")[:4] == ["(missing)"] * 4


@pytest.mark.parametrize("form", ["{:,.2f}", "${:,.0f}", "{:.0f} kg", "{:.3e}", "{:_.1f} %"])
def test_decorated_numbers(form):
    values = [n * 317 for n in range(1, 31)]
    prepared = prepared_of(A=[form.format(value).replace("_", "\u00a0") for value in values])
    assert prepared.dataset.column("A").tolist() == [0] * 10 + [1] * 10 + [2] * 10
    assert states(prepared)[0] == "<3300"


def test_a_number_that_reads_two_ways_is_reported_unless_the_table_settles_it():
    grouped = [f"{n * 317:,}".replace(",", ".") for n in range(1, 31)]
    unsure = prepared_of(A=grouped)
    assert "read as 1.268, not 1268" in note_on(unsure, "decimal").text
    settled = prepared_of(A=grouped, B=[size.replace(".", ",") for size in SIZES])
    assert not any(note.doubt for note in settled.notes)
    assert cases(reversed_note(unsure, "decimal"), "A") == cases(settled, "A")
    assert states(settled)[0] == "<3300"


def test_a_code_for_missing_is_suggested_and_can_be_set():
    prepared = prepared_of(A=["-99.0"] * 9 + SIZES)
    assert note_on(prepared, "code").doubt
    expected = ["(missing)"] * 9 + cases(prepared_of(A=SIZES), "A")
    assert cases(reversed_note(prepared, "code"), "A") == expected
    everywhere = prepared.preparation.with_table_choices(markers=("-99",))
    assert cases(prepare(prepared.table, everywhere), "A") == expected


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("A", range(1, 41)),
        ("A", [n * 2 + n % 2 for n in range(40)]),
        ("patient_id", [n * 977 for n in range(20)] * 2),
        ("A", [f"Person {n}" for n in range(40)]),
        ("A", [f"Said something about {n % 35} things" for n in range(40)]),
    ],
)
def test_record_numbers_names_and_free_text_are_left_out_and_can_be_put_back(name, cells):
    prepared = prepared_of(**{name: cells}, B="xy" * 20)
    assert (prepared.dataset.names, list(prepared.left_out)) == (("B",), [name])
    assert reversed_note(prepared, "left out").dataset.names == (name, "B")


def test_an_unnamed_index_is_left_out_even_in_a_tiny_table():
    assert prepare(table_from_text(",A,B\n0,x,y\n")).dataset.names == ("A", "B")


def test_whole_measurements_that_never_repeat_and_padded_codes_are_kept():
    prepared = prepared_of(
        income=[n * n * 91 + 500 for n in range(60)], district=[f"{n % 15:02}" for n in range(60)]
    )
    assert [len(variable.states) for variable in prepared.dataset.variables] == [3, 15]


def test_constant_columns_stay_and_empty_ones_go():
    prepared = prepared_of(A="xx", B=["", "NA"])
    assert (prepared.dataset.names, prepared.left_out) == (("A",), {"B": "it is empty"})
    with pytest.raises(BNStudioError, match="No column is left"):
        prepared_of(B=["", ""])


def test_dates_become_periods():
    days = [f"{n % 28 + 1}/{n % 12 + 1}/{2001 + n % 4}" for n in range(60)]
    prepared = prepared_of(A=days, B=["3 Mar 2020", "2020-03-04 10:00", "March 3, 2020"] * 20)
    assert states(prepared) == ("2001", "2002", "2003", "2004")
    assert states(prepared, "B") == ("2020-03-03", "2020-03-04")
    assert not any(note.doubt for note in prepared.notes)
    assert cases(prepared_of(visit_date=["45322", "20240201"]), "visit_date") == ["2024-01-31", "2024-02-01"]


def test_an_ambiguous_day_and_month_is_reported():
    prepared = prepared_of(A=["01/02/2024", "03/04/2024"])
    assert "1 February 2024" in note_on(prepared, "day and month").text
    assert states(reversed_note(prepared, "day and month")) == ("2024-01-02", "2024-03-04")
    assert states(prepared_of(A=["01/02/2024", "03/14/2024"])) == ("2024-01-02", "2024-03-14")
    assert note_on(prepared_of(A=["01/02/2024", "13/04/2024", "04/13/2024"]), "day and month").doubt


@pytest.mark.parametrize(
    "order", [("<5", "5-12", "12+"), ("-1", "2", "10"), ("Low", "Medium", "High"), ("T2", "T10", "(missing)")]
)
def test_states_come_in_reading_order(order):
    assert states(prepared_of(A=order[::-1])) == order


CELLS = st.sampled_from(["yes", "Yes", "no", "", "NA", "1", "1.0", "n.d.", "1/2/2020"]) | st.integers(0, 99)
ROWS = st.lists(st.tuples(st.integers(0, 60), CELLS, st.integers(0, 4)), min_size=14, max_size=40)


@given(ROWS)
def test_counts_give_exactly_the_result_of_the_expanded_rows(rows):
    a, b, counts = zip(*rows, (1, "no", 1), strict=True)
    weighted = prepare(table_of(A=a, B=b, C="x" * len(a), n=counts), Preparation(weights="n"))
    order = np.repeat(np.arange(len(a)), counts)
    expanded = prepared_of(A=[a[row] for row in order], B=[b[row] for row in order], C="x" * len(order))
    assert weighted.dataset.variables == expanded.dataset.variables
    assert np.array_equal(weighted.dataset.codes.repeat(weighted.dataset.weights, 1), expanded.dataset.codes)


@given(ROWS, st.randoms())
def test_row_order_does_not_matter_and_a_saved_preparation_gives_the_same_cases(rows, rng):
    def prepared(rows):
        return prepared_of(**dict(zip("ABC", zip(*rows, strict=True), strict=True)))

    first, second = prepared(rows), prepared(rng.sample(rows, len(rows)))
    assert (first.preparation, first.warnings) == (second.preparation, second.warnings)
    saved = Preparation.from_json(json.loads(json.dumps(first.preparation.to_json())))
    again = prepare(first.table, saved)
    assert (again.preparation, again.dataset.fingerprint) == (first.preparation, first.dataset.fingerprint)


def test_a_frequency_table_is_pointed_out_but_not_assumed():
    prepared = prepared_of(A="xxyy", B="pqpq", Freq=[10, 2, 3, 12])
    assert (prepared.dataset.rows, note_on(prepared, "counts").column) == (4, "Freq")


@pytest.mark.parametrize(
    ("counts", "total"), [(["1,200", "7"], 1207), (["1.200", "7"], 1207), (["2.000", "7.000"], 9)]
)
def test_counts_as_they_are_typed(counts, total):
    assert prepare(table_of(A="xy", n=counts), Preparation(weights="n")).dataset.rows == total


@pytest.mark.parametrize("bad", ["-1", "0.5", "many", ""])
def test_a_bad_count_is_named_with_its_row(bad):
    with pytest.raises(BNStudioError, match=f"row 2 of the data.*{bad}"):
        prepare(table_of(A="xy", n=["3", bad]), Preparation(weights="n"))


def test_routine_notes_on_many_columns_become_one_warning():
    prepared = prepared_of(**{f"c{n}": ["x", "y", ""] for n in range(30)})
    (warning,) = prepared.warnings
    assert len(prepared.notes) == 30 and "“c29” (1)" in warning
