"""The different values in one column, and what each could mean: a number, a date or a gap.

Numbers, dates and gaps have one entry for each of a profile's `texts`.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection
from datetime import date
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar
from unicodedata import normalize
from weakref import WeakKeyDictionary
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.data_table import Column
from bnstudio.model.preparation import MISSING, ColumnPlan
from bnstudio.model.prepared_column import ColumnProfile
from bnstudio.preparation.columns.dates import date_from_number, parse_date
from bnstudio.preparation.columns.numbers import decimal_votes, parse_limit, parse_number

Options = ParamSpec("Options")
Parsed = TypeVar("Parsed")

_SAMPLE = 2_000
_GUARDED = re.compile(r"""'([=+\-@].*)|="([^"]*)\"""", re.DOTALL)
_INVISIBLE = "\ufeff\u200b\u200e\u200f"


def trimmed(text: str) -> str:
    """Without padding, or the guards that keep a spreadsheet from reading '=1+1 and ="01" as sums."""
    text = text.strip() if text.isascii() else normalize("NFC", text).strip().strip(_INVISIBLE).strip()
    if text[:1] in "'=" and (guarded := _GUARDED.fullmatch(text)):
        return guarded[1] or guarded[2]
    return text


def profile_column(column: Column, weights: NDArray[np.int64] | None = None) -> ColumnProfile:
    """`weights` has the count of each row. Values that only rows of count 0 hold are passed over."""
    counts = column.counts
    if weights is not None:
        counts = np.bincount(column.codes, weights, len(column.values)).astype(np.int64)
    places = np.flatnonzero(counts)
    typed = [column.values[place] for place in places.tolist()]
    return ColumnProfile(column, places, counts[places], tuple(typed), tuple(map(trimmed, typed)))


def _remembered(
    parse: Callable[Concatenate[ColumnProfile, Options], Parsed],
) -> Callable[Concatenate[ColumnProfile, Options], Parsed]:
    """Keep results while the profile lives, so that changing a plan costs little even if all cells differ."""
    results: WeakKeyDictionary[ColumnProfile, dict[object, Parsed]] = WeakKeyDictionary()

    @wraps(parse)
    def recall(cells: ColumnProfile, /, *args: Options.args, **kwargs: Options.kwargs) -> Parsed:
        known, key = results.setdefault(cells, {}), (*args, *kwargs.items())
        if key not in known:
            known[key] = parse(cells, *args, **kwargs)
        return known[key]

    return recall


@_remembered
def sample_of(cells: ColumnProfile) -> list[str]:
    """Enough different texts to guess from, chosen without regard to the order of the rows."""
    texts, step = cells.texts, len(cells.texts) // _SAMPLE + 1
    if step > 1:
        texts = [text for text in texts if crc32(text.encode("utf-8", "replace")) % step == 0]
    return sorted(set(texts or [min(cells.texts)]))


@_remembered
def decimal_votes_of(cells: ColumnProfile) -> Counter[str]:
    return decimal_votes(sample_of(cells))


def numbers_of(cells: ColumnProfile, plan: ColumnPlan) -> NDArray[np.float64]:
    """NaN for whatever is neither a number nor a limit such as <0.01."""
    return _numbers(cells, plan.decimal, plan.unit)


@_remembered
def _numbers(cells: ColumnProfile, decimal: str, unit: str) -> NDArray[np.float64]:
    texts = [text.removesuffix(unit).rstrip() for text in cells.texts] if unit else cells.texts
    values = np.array([parse_number(text, decimal) for text in texts], dtype=np.float64)
    for place in np.flatnonzero(np.isnan(values)).tolist():
        values[place] = parse_limit(texts[place], decimal)
    return values


@_remembered
def dates_of(cells: ColumnProfile, day_first: bool) -> list[date | None]:
    return [parse_date(text, day_first) or date_from_number(text) for text in cells.texts]


def gaps_of(cells: ColumnProfile, plan: ColumnPlan, table_markers: Collection[str]) -> NDArray[np.bool_]:
    """Which values mean "missing". The marker -99 also matches -99.0."""
    markers = {"", MISSING, *table_markers, *plan.markers}.difference(plan.not_markers)
    gaps = np.fromiter(map(markers.__contains__, cells.texts), dtype=np.bool_, count=len(cells.texts))
    if codes := [value for value in map(parse_number, markers) if not math.isnan(value)]:
        gaps |= np.isin(numbers_of(cells, plan), codes)
    return gaps
