"""Whether some labels are the steps of an ordered scale, and in which order."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from bnstudio.preparation.columns.guess import MOST_UNBINNED
from bnstudio.preparation.columns.numbers import is_padded, parse_number
from bnstudio.preparation.columns.scale_amounts import amount_places
from bnstudio.preparation.columns.scale_words import is_off_scale, plain_words, word_places
from bnstudio.preparation.columns.spelling import CYCLES

_LONGEST_LABEL = 100
_HIGH_CODE = re.compile(r"9*[6-9]|([678])\1+")
_NUMBER_FIRST = re.compile(r"[(\[]?([-+]?\d{1,3})(?:$|[ .:=)\]_–-]+(\D.*))")
_NUMBER_LAST = re.compile(r"(\D+?) ?[(\[= ]([-+]?\d{1,3})[)\]]?")
_STAGE = re.compile(r"(?:(?:stage|grade|level|class|phase|tier|nyha|asa) ?)+(\d{1,2}|iv|i{1,3}|v) ?([a-c]?)")
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5}
_PERIOD = re.compile(r"(?:19|20)\d\d(?:[-/]\d\d|[- ]?[QH]\d)")


def are_cyclic(labels: Sequence[str]) -> bool:
    """Weekdays, months and seasons have an order, but no low and high end."""
    starts = {label.casefold()[:3] for label in labels}
    return any(starts.issubset(word[:3] for word in cycle) for cycle in CYCLES)


@lru_cache(maxsize=1024)  # The items of a questionnaire share their answers.
def answers_among(labels: tuple[str, ...], decimal: str) -> tuple[str, ...]:
    """The labels, less those such as "Don't know", and codes such as 99 that lie far outside the rest."""
    numbers = {label: parse_number(label, decimal) for label in labels}
    codes = _far_codes(sorted({value for value in numbers.values() if not math.isnan(value)}))
    return tuple(
        label
        for label, value in numbers.items()
        if not (is_off_scale(label[:_LONGEST_LABEL]) if math.isnan(value) else value in codes)
    )


def _far_codes(values: list[float]) -> list[float]:
    def like_codes(some: list[float]) -> bool:
        return all(value.is_integer() and _HIGH_CODE.fullmatch(str(int(value))) for value in some)

    high: list[float] = []
    for end in range(2, len(values)):
        top, first = values[end - 1], values[end]
        # 8 and 9 may be plain counts, unless the steps below them are unbroken.
        unbroken = first >= top + 3 and 9 in values[end:] and top - values[end - 2] == 1
        if (first > 2 * top if first > 9 else unbroken) and like_codes(values[end:]):
            values, high = values[:end], values[end:]
            break
    for start in range(len(values) - 2, 0, -1):
        low, bottom = values[:start], values[start]
        if low[-1] >= 0 or -low[0] == values[-1]:  # A scale from -3 to 3.
            continue
        small = bottom == 1 and all(value.is_integer() and value > -10 for value in low)
        if small or (low[-1] < 2 * min(bottom, -2) and like_codes([-value for value in low])):
            return low + high
    return high


@lru_cache(maxsize=1024)
def low_to_high(labels: tuple[str, ...], decimal: str, listed: bool) -> tuple[str, ...] | None:
    """None if they show no order. `listed` labels come in the order of their codes in the file."""
    if any(len(label) > _LONGEST_LABEL for label in labels):
        return None
    for places in _readings(labels, decimal, listed):
        if len(set(places)) == len(labels):
            return tuple(label for _, label in sorted(zip(places, labels, strict=True)))
    return None


def _readings(labels: Sequence[str], decimal: str, listed: bool) -> Iterator[Sequence[float]]:
    numbers = [parse_number(label, decimal) for label in labels]
    words = [label for label, value in zip(labels, numbers, strict=True) if math.isnan(value)]
    if not words:
        # More numbers than a scale from 0 to 10 has are binned, unless they are codes.
        if len(labels) <= MOST_UNBINNED + 1 and not any(map(is_padded, labels)):
            yield numbers
        return
    yield from word_places(labels)
    if all(map(_PERIOD.fullmatch, labels)):
        yield [sorted(labels).index(label) for label in labels]
    yield _stage_places(labels)
    yield _numbered_places(labels)
    yield amount_places(labels, decimal) or ()
    if len(labels) - len(words) >= 2:  # Only the ends have words, and perhaps the middle.
        if listed and len(words) <= 3 and labels[0] in words and labels[-1] in words:
            yield range(len(labels))
        for places in word_places(words) if len(words) == 2 else ():
            ends = {
                word: math.inf if places[n] > places[1 - n] else -math.inf for n, word in enumerate(words)
            }
            yield [ends.get(label, value) for label, value in zip(labels, numbers, strict=True)]


def _stage_places(labels: Sequence[str]) -> list[float]:
    places = []
    for label in labels:
        if not (found := _STAGE.fullmatch(plain_words(label))):
            return []
        places.append((_ROMAN.get(found[1]) or int(found[1])) + " abc".index(found[2] or " ") / 4)
    return places


def _numbered_places(labels: Sequence[str]) -> list[float]:
    """From "1 - Never" to "5 - Always" is a scale. From "1 = Red" to "5 = Blue" is not."""
    steps = []
    for label in labels:
        if found := _NUMBER_FIRST.fullmatch(label):
            steps.append((float(found[1]), found[2] or ""))
        elif found := _NUMBER_LAST.fullmatch(label):
            steps.append((float(found[2]), found[1]))
        else:
            return []
    words = [word for _, word in sorted(steps)]
    ends_differ = any(low != high for low, high in word_places([words[0], words[-1]]))
    return [number for number, _ in steps] if "" in words[1:-1] or ends_differ else []
