"""The different values in one column, how often each occurs, and what each could mean."""

import math
import re
from collections import Counter
from collections.abc import Collection
from datetime import date
from functools import cached_property
from unicodedata import normalize
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.data_table import Column
from bnstudio.model.preparation import MISSING, ColumnPlan
from bnstudio.preparation.columns.dates import date_from_number, parse_date
from bnstudio.preparation.columns.numbers import decimal_votes, parse_limit, parse_number

_SAMPLE = 2_000
_GUARDED = re.compile(r"""'([=+\-@].*)|="([^"]*)\"""", re.DOTALL)
_INVISIBLE = "\ufeff\u200b\u200e\u200f"


def trimmed(text: str) -> str:
    """Without padding, or the guards that keep a spreadsheet from reading '=1+1 and ="01" as sums."""
    text = text.strip() if text.isascii() else normalize("NFC", text).strip().strip(_INVISIBLE).strip()
    if text[:1] in "'=" and (guarded := _GUARDED.fullmatch(text)):
        return guarded[1] or guarded[2]
    return text


class Cells:
    """Arrays here have one entry for each of `texts`: the values that at least one case has.

    Parsing is kept, so that changing a plan costs little even where every cell is different.
    """

    def __init__(self, column: Column, weights: NDArray[np.int64] | None = None) -> None:
        counts = column.counts
        if weights is not None:
            counts = np.bincount(column.codes, weights, len(column.values)).astype(np.int64)
        self.column = column
        self.places = np.flatnonzero(counts)
        self.counts = counts[self.places]
        self.typed = [column.values[place] for place in self.places.tolist()]
        self.texts = list(map(trimmed, self.typed))
        self._numbers: dict[tuple[str, str], NDArray[np.float64]] = {}
        self._dates: dict[bool, list[date | None]] = {}

    @cached_property
    def sample(self) -> list[str]:
        """Enough different texts to guess from, chosen without regard to the order of the rows."""
        texts, step = self.texts, len(self.texts) // _SAMPLE + 1
        if step > 1:
            texts = [text for text in texts if crc32(text.encode("utf-8", "replace")) % step == 0]
        return sorted(set(texts or [min(self.texts)]))

    @cached_property
    def decimal_votes(self) -> Counter[str]:
        return decimal_votes(self.sample)

    def numbers(self, plan: ColumnPlan) -> NDArray[np.float64]:
        """NaN for whatever is neither a number nor a limit such as <0.01."""
        key = decimal, unit = plan.decimal, plan.unit
        if key not in self._numbers:
            texts = [text.removesuffix(unit).rstrip() for text in self.texts] if unit else self.texts
            values = np.array([parse_number(text, decimal) for text in texts], dtype=np.float64)
            for place in np.flatnonzero(np.isnan(values)).tolist():
                values[place] = parse_limit(texts[place], decimal)
            self._numbers[key] = values
        return self._numbers[key]

    def dates(self, day_first: bool) -> list[date | None]:
        if day_first not in self._dates:
            self._dates[day_first] = [
                parse_date(text, day_first) or date_from_number(text) for text in self.texts
            ]
        return self._dates[day_first]

    def gaps(self, plan: ColumnPlan, table_markers: Collection[str]) -> NDArray[np.bool_]:
        """Which values mean "missing". The marker -99 also matches -99.0."""
        markers = {"", MISSING, *table_markers, *plan.markers}.difference(plan.not_markers)
        gaps = np.fromiter(map(markers.__contains__, self.texts), dtype=np.bool_, count=len(self.texts))
        if codes := [value for value in map(parse_number, markers) if not math.isnan(value)]:
            gaps |= np.isin(self.numbers(plan), codes)
        return gaps

    def tally(self, chosen: NDArray[np.bool_]) -> dict[str, int]:
        """The chosen texts and their cases, commonest first."""
        found: dict[str, int] = {}
        for place in np.flatnonzero(chosen).tolist():
            found[self.texts[place]] = found.get(self.texts[place], 0) + int(self.counts[place])
        return dict(sorted(found.items(), key=lambda item: (-item[1], item[0])))
