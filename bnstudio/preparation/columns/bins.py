"""Cut points: working them out, naming the bins between them, and reading such names back."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.errors import BNStudioError
from bnstudio.model.preparation import Bins, Cut
from bnstudio.preparation.columns.numbers import format_number, parse_number


def find_cuts(bins: Bins, values: NDArray[np.float64], counts: NDArray[np.int64]) -> tuple[Cut, ...]:
    distinct, places = np.unique(values, return_inverse=True)
    if len(distinct) < 2 or bins.method == "own":
        return ()
    if bins.method == "width":
        return _equal_widths(float(distinct[0]), float(distinct[-1]), bins.count)
    return _quantiles(distinct, np.bincount(places, counts), bins.count)


def _equal_widths(low: float, high: float, count: int) -> tuple[Cut, ...]:
    width = (high - low) / count
    digits = 3 - math.floor(math.log10(width)) if width else 0
    return tuple(sorted({Cut(round(low + step * width, digits)) for step in range(1, count)}))


def _quantiles(values: NDArray[np.float64], counts: NDArray[np.number], count: int) -> tuple[Cut, ...]:
    """Equal values cannot be parted, so each cut shares out evenly what the cuts before it left."""
    below, total = np.cumsum(counts)[:-1], counts.sum()
    splits: list[int] = []
    for remaining in range(count, 1, -1):
        start = splits[-1] + 1 if splits else 0
        if start == len(below):
            break
        done = below[start - 1] if splits else 0
        splits.append(start + int(np.abs(below[start:] - done - (total - done) / remaining).argmin()))
    return tuple(
        Cut(0.0, above=True) if values[split] == 0 else Cut(roundest(values[split], values[split + 1]))
        for split in splits
    )


def roundest(low: float, high: float) -> float:
    """The number with the fewest digits that is above `low` and at most `high`."""
    low, high = float(low), float(high)
    if low < 0 <= high:
        return 0.0
    size = math.floor(math.log10(max(abs(low), abs(high))))
    for digits in range(-size, 17 - size):
        for candidate in (round(high, digits), round((low + high) / 2, digits)):
            if low < candidate <= high:
                return candidate
    return high


def bin_of(values: NDArray[np.float64], cuts: Sequence[Cut]) -> NDArray[np.intp]:
    starts = [math.nextafter(cut.value, math.inf) if cut.above else cut.value for cut in cuts]
    return np.searchsorted(starts, values, side="right")


def bin_labels(cuts: Sequence[Cut]) -> list[str]:
    """Plain ASCII, so that a state can be typed on a command line.

    >>> bin_labels([Cut(0, above=True), Cut(2.5), Cut(7)])
    ['<=0', '>0 to <2.5', '2.5 to <7', '>=7']
    """
    if not cuts:
        return ["any value"]
    numbers = [format_number(float(cut.value)) for cut in cuts]
    ends = [("<=" if cut.above else "<") + number for cut, number in zip(cuts, numbers, strict=True)]
    starts = [(">" if cut.above else "") + number for cut, number in zip(cuts, numbers, strict=True)]
    middle = [f"{start} to {end}" for start, end in zip(starts, ends[1:], strict=False)]
    return [ends[0], *middle, starts[-1] if cuts[-1].above else ">=" + starts[-1]]


def format_cuts(cuts: Sequence[Cut]) -> str:
    return "; ".join(">" * cut.above + format_number(float(cut.value)) for cut in cuts)


def parse_cuts(text: str) -> tuple[Cut, ...]:
    """Typed cut points, such as "120; 140" or "0,5; >2". A value on a cut goes to the bin above it."""
    text = re.sub(r"(>=?|≥)\s+", r"\1", text.strip())
    between = r"[;\s]+" if re.search(r"[;\s]", text) else ","
    if between == "," and re.fullmatch(r"\D*\d+,\d+", text):
        raise BNStudioError(
            f"“{text}” could be one cut point or two. Write {text.replace(',', '.')} for one, or "
            f"{text.replace(',', '; ')} for two."
        )
    cuts = set()
    for word in filter(None, (word.strip(",") for word in re.split(between, text))):
        value = parse_number(re.sub(r"^(>=?|≥)", "", word))
        if math.isnan(value):
            raise BNStudioError(f"“{word}” is not a number. Type cut points like this: 120; 140")
        cuts.add(Cut(value, above=word.startswith(">") and not word.startswith(">=")))
    return tuple(sorted(cuts))


_NUMBER = r"(-?(?:\d+(?:\.\d+)?(?:e[-+]?\d+)?|\.\d+|inf))"
_UNIT = r"(?: ?[^\W\d][^\d]*)?"
_BETWEEN = re.compile(rf"(>=?)?{_NUMBER} ?(?:to|-|\.\.) ?(<=?)?{_NUMBER}{_UNIT}")
_INTERVAL = re.compile(rf"([\[(\]]){_NUMBER} ?[,;] ?\+?{_NUMBER}([\])\[])")
_BEYOND = re.compile(rf"([<>]=?){_NUMBER}{_UNIT}")
_UPWARDS = re.compile(rf"{_NUMBER} ?(?:\+|or more|and over|and above){_UNIT}")
_WORDS = {"≤": "<=", "≥": ">=", "–": "-", "−": "-", "∞": "inf", "under": "<", "below": "<", "up to": "<="}

# Low end, whether it is included, high end, whether it is included. None: the label does not say.
_Range = tuple[float, bool | None, float, bool | None]


def _range_of(label: str) -> _Range | None:
    text = re.sub("|".join(_WORDS), lambda found: _WORDS[found[0]], label.strip().lower())
    text = re.sub(r"([<>]=?) +", r"\1", re.sub(r"^(over|above)", ">", text))
    if found := _INTERVAL.fullmatch(text):
        return float(found[2]), found[1] == "[", float(found[3]), found[4] == "]"
    if found := _BETWEEN.fullmatch(text):
        ends = {None: None, ">": False, ">=": True, "<": False, "<=": True}
        return float(found[2]), ends[found[1]], float(found[4]), ends[found[3]]
    if found := _BEYOND.fullmatch(text):
        value, included = float(found[2]), "=" in found[1]
        return (-math.inf, None, value, included) if "<" in found[1] else (value, included, math.inf, None)
    if found := _UPWARDS.fullmatch(text):
        return float(found[1]), True, math.inf, None
    value = parse_number(text)
    return None if math.isnan(value) else (value, True, value, True)


def _leaves_hole(end: float, start: float) -> bool:
    """One step of the last decimal place, as from 3 to 4 or from 24.9 to 25, is how people write no hole."""
    places = max(len(np.format_float_positional(value, trim="-").partition(".")[2]) for value in (end, start))
    return start - end > 1.5 * 10.0**-places


def cuts_from_labels(labels: Sequence[str]) -> tuple[tuple[Cut, ...], list[str | None]] | None:
    """The cuts that range labels stand for, and each bin's label: None where no label covers the bin.

    Returns None unless all labels are ranges, or single values among ranges, and none overlap.
    """
    found = [_range_of(label) for label in labels]
    pairs = [(span, label) for span, label in zip(found, labels, strict=True) if span is not None]
    if len(pairs) < max(len(labels), 2) or all(span[0] == span[2] for span, _ in pairs):
        return None
    pairs.sort(key=lambda pair: (pair[0][0], pair[0][2]))
    first, last = pairs[0][0], pairs[-1][0]
    cuts: list[Cut] = []
    names: list[str | None] = [pairs[0][1]]
    if math.isfinite(first[0]):
        cuts.append(Cut(first[0], above=first[1] is False))
        names.insert(0, None)
    for ((_, _, end, has_end), _), ((start, has_start, _, _), label) in pairwise(pairs):
        if start < end:
            return None
        if _leaves_hole(end, start):
            cuts.append(Cut(end, above=has_end is not False))
            names.append(None)
        cuts.append(Cut(start, above=has_start is False or (start == end and has_end is True)))
        names.append(label)
    if math.isfinite(last[2]):
        cuts.append(Cut(last[2], above=last[3] is not False))
        names.append(None)
    rising = all(a < b for a, b in pairwise(cuts)) and all(math.isfinite(cut.value) for cut in cuts)
    return (tuple(cuts), names) if rising else None
