import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bnstudio.model.errors import BNStudioError
from bnstudio.model.preparation import Bins, Cut
from bnstudio.preparation.columns.bins import (
    bin_labels,
    bin_of,
    cuts_from_labels,
    find_cuts,
    format_cuts,
    parse_cuts,
)
from bnstudio.preparation.columns.numbers import parse_number

NUMBERS = st.floats(-1e9, 1e9).map(lambda value: round(value, 4))
CUTS = st.sets(st.builds(Cut, NUMBERS, st.booleans()), min_size=1, max_size=5).map(
    lambda cuts: tuple(sorted(cuts))
)


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("1,234", 1234, 1.234),
        ("1.234", 1.234, 1234),
        ("0,234", 0.234, 0.234),
        ("1,5", 1.5, 1.5),
        ("1.234,5", 1234.5, 1234.5),
        ("1,234.5", 1234.5, 1234.5),
        ("1.234.567", 1234567, 1234567),
        ("12,34,567", 1234567, 1234567),
        ("1'234.5", 1234.5, 1234.5),
        ("−2,5e1", -25, -25),
        ("(12)", -12, -12),
        ("３３．６", 33.6, 33.6),
    ],
)
def test_numbers_under_either_decimal_mark(text, point, comma):
    assert (parse_number(text, "."), parse_number(text, ",")) == (point, comma)


@pytest.mark.parametrize(
    "text", ["", "inf", "1_0", "1,2,3", "5-12", "1.2.2020", "1e999", "10²", "12:30", "1 2"]
)
def test_not_numbers(text):
    assert math.isnan(parse_number(text)) and math.isnan(parse_number(text, ","))


@pytest.mark.parametrize("count", [2, 3, 7])
def test_quantiles_of_different_values_share_the_cases_out_evenly(count):
    values = np.random.default_rng(count).lognormal(size=500)
    sizes = np.bincount(bin_of(values, find_cuts(Bins(count=count), values, np.ones(500, dtype=np.int64))))
    assert len(sizes) == count and np.ptp(sizes) <= 1


def test_equal_widths():
    assert find_cuts(Bins("width", 4), np.array([2.0, 3, 10]), np.ones(3)) == (Cut(4), Cut(6), Cut(8))


@given(CUTS)
def test_cuts_survive_as_typed_text_and_as_labels(cuts):
    assert parse_cuts(format_cuts(cuts)) == cuts
    labels = bin_labels(cuts)
    assert cuts_from_labels(labels[::-1]) == (cuts, labels)


def test_typed_cuts():
    assert (
        parse_cuts("140, 120") == parse_cuts("120 140") == parse_cuts("120,0; >= 140") == (Cut(120), Cut(140))
    )
    with pytest.raises(BNStudioError, match="one cut point or two"):
        parse_cuts("120,140")
    with pytest.raises(BNStudioError, match="“high” is not a number"):
        parse_cuts("1; high")


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["(0, 1]", "(1, 2]"], {0: None, 0.5: "(0, 1]", 1: "(0, 1]", 2: "(1, 2]", 2.1: None}),
        (["12+", "<5", "5-12"], {4.9: "<5", 5: "5-12", 12: "12+"}),
        (
            ["0-3_days", "4-10_days", "20-30_days"],
            {3: "0-3_days", 10: "4-10_days", 15: None, 30: "20-30_days"},
        ),
        (["0", "1 to 5", "over 5"], {0: "0", 5: "1 to 5", 5.5: "over 5"}),
        (["[-inf, -1.5)", "[-1.5, inf)"], {-9: "[-inf, -1.5)", -1.5: "[-1.5, inf)"}),
    ],
)
def test_other_programs_range_labels(labels, expected):
    cuts, names = cuts_from_labels(labels)
    assert [names[place] for place in bin_of(np.array(list(expected)), cuts)] == list(expected.values())


@pytest.mark.parametrize("labels", [["low", "high"], ["1", "2"], ["<5", "other"], ["0-10", "5-15"]])
def test_labels_that_are_not_bins(labels):
    assert cuts_from_labels(labels) is None


@pytest.mark.parametrize(
    ("labels", "hole"),
    [(["0-0.5", "0.9-1"], True), (["0-3", "5-9"], True), (["18.5-24.9", "25-29.9"], False)],
)
def test_values_between_two_ranges_are_not_put_into_either(labels, hole):
    _, names = cuts_from_labels(labels)
    assert (None in names[1:-1]) == hole
