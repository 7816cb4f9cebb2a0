"""Labels that give an amount, such as "Under $10,000", "1-2 years" or "Twice a week", placed by size."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from bnstudio.preparation.columns.numbers import parse_number

_NUMBER = re.compile(r"((?:(?<![\w.%])(?<![\d%] )-)?(?:\d+(?:[.,]\d+)*(?:e[-+]?\d+)?|inf\b))(k\b)?")
_BELOW = re.compile(r"[<≤]|\b(less|fewer|under|below|up to|pre|before|younger|earlier|at most)\b")
_ABOVE = re.compile(r"[>≥+]|\b(more|over|above|greater|post|after|older|later|at least|plus|and up)\b")
_FILLERS = frozenset(["to", "than", "or", "and", "between", "from", "st", "nd", "rd", "th", "old", "ago"])
_NOTHING = ("none", "never", "no", "nothing", "zero")
_DAYS = {"minute": 1 / 1440, "min": 1 / 1440, "hour": 1 / 24, "day": 1, "week": 7, "month": 30, "year": 360}
_PER = re.compile(r"(.*?) ?\b(?:a|an|per|every|each) (hour|day|week|month|year)")
_SPELT_OUT = {
    **{"hourly": "1 per hour", "daily": "1 per day", "weekly": "1 per week", "monthly": "1 per month"},
    **{"fortnightly": "2 per month", "quarterly": "4 per year", "yearly": "1 per year"},
    **{"annually": "1 per year", "almost every day": "6 per week", "almost daily": "6 per week"},
    **{"once": "1", "twice": "2", "a few": "3", "several": "3", "one": "1", "two": "2", "three": "3"},
    **{"four": "4", "five": "5", "six": "6"},
}
_ANY_SPELT_OUT = re.compile(rf"\b({'|'.join(_SPELT_OUT)})\b")


class _Span(NamedTuple):
    """The label "Under 5" is the point 5 with `side` -1, and "5+" that point with `side` 1."""

    low: float
    high: float
    side: int
    unit: str


def amount_places(labels: Sequence[str], decimal: str) -> list[float] | None:
    """Each label's place, if all are amounts of one thing and none overlap."""
    spans = []
    for label in labels:
        if (span := _span_of(label, decimal)) is None:
            return None
        spans.append(span)
    rising = sorted(spans)
    if len({span.unit for span in spans} - {""}) > 1 or any(a.high > b.low for a, b in pairwise(rising)):
        return None
    return [rising.index(span) for span in spans]


def _span_of(label: str, decimal: str) -> _Span | None:
    text = re.sub(r"[$€£¥₹]", "", label.casefold()).replace("_", " ").replace("–", "-").replace("−", "-")
    if text in _NOTHING:
        return _Span(-math.inf, -math.inf, 0, "")
    text = _ANY_SPELT_OUT.sub(lambda found: _SPELT_OUT[found[0]], text)
    if rate := _PER.match(text):
        span = _plain_span((rate[1] or "1") + text[rate.end() :], decimal)
        if span is None:
            return None
        unit = re.sub(r"\b(time|day)\b", "", span.unit).strip()
        return _Span(span.low / _DAYS[rate[2]], span.high / _DAYS[rate[2]], span.side, unit or "rate")
    return _plain_span(text, decimal)


def _plain_span(text: str, decimal: str) -> _Span | None:
    if text[:1] in "([" and text.count(",") == 1:  # An interval, whose comma is no decimal mark.
        text = text.replace(",", " to ")
    _, *pieces = _NUMBER.split(text)
    values = [
        (float(digits) if "inf" in digits else parse_number(digits, decimal)) * (1000 if thousands else 1)
        for digits, thousands in zip(pieces[::3], pieces[1::3], strict=True)
    ]
    if not 1 <= len(values) <= 2 or any(map(math.isnan, values)):
        return None
    if len(values) == 2 and pieces[4] and values[0] < 1000 and not pieces[1]:  # "10-20k"
        values[0] *= 1000 if values[0] * 1000 < values[1] else 1
    rest = _NUMBER.sub(" ", text)
    words = re.findall(r"[^\W\d]+", _ABOVE.sub(" ", _BELOW.sub(" ", rest)))
    words = [word.removesuffix("s") for word in words if word not in _FILLERS]
    side = 0 if len(values) == 2 else -1 if _BELOW.search(rest) else 1 if _ABOVE.search(rest) else 0
    if len(values) == 1 and not side and text[0].isalpha():
        return None  # A name, such as "Site 2" or "B12".
    if lengths := [_DAYS[word] for word in words if word in _DAYS]:
        values = [values[0] * lengths[0], values[-1] * lengths[-1]][: len(values)]
        words = ["days", *(word for word in words if word not in _DAYS)]
    span = _Span(values[0], values[-1], side, " ".join(dict.fromkeys(words)))
    return span if span.low <= span.high else None
