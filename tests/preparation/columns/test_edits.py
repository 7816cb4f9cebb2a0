import pytest

from bnstudio.model.errors import BNStudioError
from bnstudio.model.preparation import Bins, Cut
from bnstudio.preparation.columns import edits
from tests.preparation.tables import cases, edited, prepared_of

WARDS = prepared_of(A=[*"aaaabbbcd", ""])
SIZES = prepared_of(A=[n + 0.5 for n in range(30)])


def states(prepared):
    return prepared.dataset.variable("A").states


def test_rename_merge_and_restore():
    renamed = edited(WARDS, "A", edits.merged, ["a"], "North")
    merged = edited(renamed, "A", edits.merged, ["North", "c", "(missing)"], "Most")
    assert cases(merged, "A") == [*["Most"] * 4, *"bbb", "Most", "d", "Most"]
    assert cases(edited(merged, "A", edits.split, "Most"), "A") == cases(WARDS, "A")
    with pytest.raises(BNStudioError, match="already has a state “b”"):
        edits.merged(WARDS.columns["A"], ["a"], "b")


def test_two_states_can_swap_names():
    swapped = WARDS
    for old, new in (("a", "spare"), ("b", "a"), ("spare", "b")):
        swapped = edited(swapped, "A", edits.merged, [old], new)
    assert cases(swapped, "A")[:7] == [*"bbbbaaa"]


def test_reordering_keeps_every_case():
    turned = edited(WARDS, "A", edits.reordered, states(WARDS)[::-1])
    assert (states(turned), cases(turned, "A")) == (states(WARDS)[::-1], cases(WARDS, "A"))


def test_pooling_rare_states_and_parting_them():
    pooled = edited(WARDS, "A", edits.pooled, edits.rare_states(WARDS.columns["A"], 2))
    assert pooled.columns["A"].state_counts == {"a": 4, "b": 3, "(other)": 2, "(missing)": 1}
    renamed = edited(pooled, "A", edits.merged, ["(other)"], "rest")
    assert states(renamed) == ("a", "b", "rest", "(missing)")
    assert edited(renamed, "A", edits.split, "rest").dataset.fingerprint == WARDS.dataset.fingerprint


def test_named_bins_keep_their_names_when_a_cut_moves():
    named = edited(SIZES, "A", edits.merged, [states(SIZES)[2]], "high")
    moved = edited(named, "A", edits.with_bins, Bins("own", cuts=(Cut(5), Cut(28))))
    assert moved.columns["A"].state_counts == {"<5": 5, "5 to <28": 23, "high": 2}
    assert states(edited(moved, "A", edits.with_bins, Bins("own", cuts=(Cut(5),)))) == ("<5", ">=5")


def test_a_bin_without_cases_is_no_state():
    assert states(edited(SIZES, "A", edits.with_bins, Bins("own", cuts=(Cut(5), Cut(99))))) == (
        "<5",
        "5 to <99",
    )


def test_a_kind_that_the_cells_cannot_have_is_refused():
    for kind in ("numbers", "dates"):
        with pytest.raises(BNStudioError, match=f"holds no {kind}"):
            edits.with_kind(WARDS.columns["A"], kind)


def test_periods():
    days = prepared_of(A=["2024-01-01", "2023-12-31", "2024-12-30"])
    assert cases(edited(days, "A", edits.with_period, period="weekday"), "A") == ["Mon", "Sun", "Mon"]
    assert states(edited(days, "A", edits.with_period, period="month of year")) == ("Jan", "Dec")
