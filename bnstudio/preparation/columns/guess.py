"""The default plan for a column. It rests on counts alone, so the order of rows cannot matter."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.limits import MAX_STATES
from bnstudio.model.preparation import ColumnPlan
from bnstudio.model.prepared_column import ColumnProfile
from bnstudio.preparation.columns.cells import dates_of, decimal_votes_of, gaps_of, numbers_of, sample_of
from bnstudio.preparation.columns.dates import best_period, date_from_number, parse_date
from bnstudio.preparation.columns.numbers import is_padded, unit_of
from bnstudio.preparation.columns.spelling import spelling_key

MOST_UNBINNED = 10
_IDENTIFIER = re.compile(
    r"(?i:(.*[ _.-])?(id|uuid|mrn)|id[ _.-].*|#|nr\.?|no\.|row|unnamed: \d+|"
    r"(record|row|case|patient|subject|sample|serial|participant)[ _.-]?(id|no\.?|nr\.?|num|number|#))"
    r"|.*[a-z](ID|Id)"
)
_WEAK_IDENTIFIER = re.compile(r"(?i)index|no|record|case|patient|subject|(.*[ _.-])?(sur|first|last)?name")
_DATE_NAME = re.compile(r"(?i:(?<![a-z])(date|datum|fecha|dob)(?![a-z]))|[a-z]Date")

Decimal = Literal[".", ","]


def guess_decimal(votes: Counter[str], otherwise: Decimal) -> Decimal:
    return otherwise if votes["."] == votes[","] else "." if votes["."] > votes[","] else ","


def guess_plan(cells: ColumnProfile, markers: Collection[str], table_decimal: Decimal = ".") -> ColumnPlan:
    plan = ColumnPlan(cells.column.name, decimal=guess_decimal(decimal_votes_of(cells), table_decimal))
    present = ~gaps_of(cells, plan, markers)
    if not present.any():
        return replace(plan, left_out="empty")
    if _mostly_dates(cells, present):
        return as_dates(cells, plan, present)
    measured = as_numbers(cells, plan)
    values = numbers_of(cells, measured)
    numeric = present & ~np.isnan(values)
    if not cells.column.ordered and _are_measurements(cells, values, numeric, present & ~numeric):
        if _are_record_numbers(cells, values[numeric], cells.counts[numeric]):
            return replace(measured, left_out="identifier")
        if not _are_codes(cells):
            return measured
    return _as_categories(cells, plan, present, values)


def as_numbers(cells: ColumnProfile, plan: ColumnPlan) -> ColumnPlan:
    unit, texts = Counter(map(unit_of, sample_of(cells))).most_common(1)[0]
    return replace(plan, kind="numbers", unit=unit if 2 * texts > len(sample_of(cells)) else "")


def as_dates(cells: ColumnProfile, plan: ColumnPlan, present: NDArray[np.bool_]) -> ColumnPlan:
    day_first = guess_day_first(cells, True)
    days = [day for day, kept in zip(dates_of(cells, day_first), present, strict=True) if kept and day]
    return replace(plan, kind="dates", day_first=day_first, period=best_period(days))


def guess_day_first(cells: ColumnProfile, otherwise: bool) -> bool:
    unread = dates_of(cells, True).count(None) - dates_of(cells, False).count(None)
    return unread < 0 if unread else otherwise


def _mostly_dates(cells: ColumnProfile, present: NDArray[np.bool_]) -> bool:
    some = sample_of(cells)[:: 1 + len(sample_of(cells)) // 50]
    numbered = _DATE_NAME.search(cells.column.name) and any(map(date_from_number, some))
    if not (numbered or any(parse_date(text, True) or parse_date(text, False) for text in some)):
        return False
    dated = np.array(
        [bool(a or b) for a, b in zip(dates_of(cells, True), dates_of(cells, False), strict=True)]
    )
    return int(dated[present].sum()) >= 0.75 * int(present.sum()) and not cells.column.ordered


def _are_measurements(
    cells: ColumnProfile, values: NDArray[np.float64], numeric: NDArray[np.bool_], strays: NDArray[np.bool_]
) -> bool:
    distinct = len(np.unique(values[numeric]))
    few_words = int(strays.sum()) <= max(3, distinct // 5)
    few_cells = int(cells.counts[strays].sum()) <= 0.1 * int(cells.counts[numeric].sum())
    return distinct > MOST_UNBINNED and (few_words or few_cells)


def _are_record_numbers(cells: ColumnProfile, values: NDArray[np.float64], counts: NDArray[np.int64]) -> bool:
    if (values != np.floor(values)).any():
        return False
    distinct, cases = len(np.unique(values)), int(counts.sum())
    if _IDENTIFIER.fullmatch(cells.column.name):
        return distinct > 0.1 * cases or distinct >= MAX_STATES
    if distinct < 0.98 * cases:
        return False
    # Whole-number measurements over this span would have repeated themselves about this often.
    span = float(values.max() - values.min()) + 1
    repeats_expected = cases * cases / (2 * span)
    same_long_length = (
        cases >= 30 and values.min() >= 1e7 and len(str(int(values.min()))) == len(str(int(values.max())))
    )
    return bool(
        span == distinct
        or repeats_expected >= 8 + 4 * (cases - distinct)
        or same_long_length
        or _WEAK_IDENTIFIER.fullmatch(cells.column.name)
    )


def _are_codes(cells: ColumnProfile) -> bool:
    """Numbers that name things, such as districts 01 to 20 or a `site_id`, have no size to bin by."""
    digits = [text for text in sample_of(cells) if text.isdigit()]
    padded = any(map(is_padded, digits)) and len(set(map(len, digits))) == 1
    whole = len(digits) >= 0.8 * len(sample_of(cells))
    return whole and (padded or _IDENTIFIER.fullmatch(cells.column.name) is not None)


def _as_categories(
    cells: ColumnProfile, plan: ColumnPlan, present: NDArray[np.bool_], values: NDArray[np.float64]
) -> ColumnPlan:
    cases, distinct = int(cells.counts[present].sum()), int(present.sum())
    if distinct <= 20 * MAX_STATES:
        texts = (text for text, kept in zip(cells.texts, present, strict=True) if kept)
        distinct = len({spelling_key(text, plan.spelling, plan.decimal) for text in texts})
    column = cells.column
    named_so = _IDENTIFIER.fullmatch(column.name) or _WEAK_IDENTIFIER.fullmatch(column.name)
    if distinct == int(cells.counts.sum()) and (column.unnamed or (named_so and cases > 1)):
        return replace(plan, left_out="text" if np.isnan(values[present]).any() else "identifier")
    if distinct > MOST_UNBINNED and distinct > 0.6 * cases:
        return replace(plan, left_out="text")
    return replace(plan, left_out="many") if distinct >= MAX_STATES else plan
