"""Numbers as people type them: decimal commas, grouped thousands, currency signs, detection limits."""

import math
import re
from collections import Counter
from collections.abc import Iterable

_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "\u00a0": " ", "\u202f": " ", "\u2009": " "})
FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_DECORATED = re.compile(r"([-+]?) ?(?:[$€£¥₹] ?)?([-+]?[\d.,][\d.,' ]*?(?:[eE][-+]?\d+)?) ?[%$€£¥₹]?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])(?:\d{2,3}\1)*\d{3}(?:(?!\1)([.,])\d*)?")
_EITHER_WAY = re.compile(r"\D*[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])\D*")
_LIMIT = re.compile(r"(<=?|>=?|≤|≥) ?(.+)")
_UNIT = re.compile(r"[-+<>]?[\d.,]*\d ?([^\W\d_][^\d\s]{0,9}[23²³]?|°[CF]?)")


def parse_number(text: str, decimal: str = ".") -> float:
    """The value, or NaN. `decimal` settles only what could be read both ways, such as 1,234."""
    if decimal == "." or "." not in text:
        try:
            value = float(text)
        except ValueError:
            pass
        else:
            return value if abs(value) < 1e300 and "_" not in text else math.nan
    if len(text) > 40:
        return math.nan
    text = text.translate(_SIGNS).translate(FULL_WIDTH)
    if text.startswith("(") and text.endswith(")") and text[1:2] != "(":  # How accountants write a minus.
        return -parse_number(text[1:-1], decimal)
    if not (decorated := _DECORATED.fullmatch(text)):
        return math.nan
    digits = decorated[1] + decorated[2]
    grouped = _GROUPED.fullmatch(digits)
    if grouped and not (grouped[1] == decimal and _EITHER_WAY.fullmatch(digits)):
        digits = digits.replace(grouped[1], "")
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        return math.nan
    return value if abs(value) < 1e300 else math.nan


def parse_limit(text: str, decimal: str = ".") -> float:
    """For a reading such as <0.01, a value just on that side of the limit. Otherwise NaN."""
    if not (limit := _LIMIT.fullmatch(text)):
        return math.nan
    value = parse_number(limit[2], decimal)
    return math.nextafter(value, {"<": -math.inf, ">": math.inf}.get(limit[1], value))


def reads_either_way(text: str) -> bool:
    """Whether the mark in it could be a decimal mark or could group thousands."""
    return _EITHER_WAY.fullmatch(text) is not None


def decimal_votes(texts: Iterable[str]) -> Counter[str]:
    """How many of the texts can only be read with a decimal point, and how many only with a comma."""
    votes: Counter[str] = Counter()
    for text in texts:
        place = max(text.rfind("."), text.rfind(","))
        if place >= 0 and not reads_either_way(text) and not math.isnan(parse_number(text)):
            mark = text[place]
            votes[mark if text.count(mark) == 1 else {".": ",", ",": "."}[mark]] += 1
    return votes


def unit_of(text: str) -> str:
    """The "kg" of "72 kg"."""
    found = _UNIT.fullmatch(text)
    return found[1] if found else ""


def is_padded(text: str) -> bool:
    """Whether it is a code such as 01, whose leading zero matters."""
    return len(text) > 1 and text[0] == "0" and text.isdigit()


def format_number(value: float) -> str:
    """The shortest text that reads back as the same value."""
    return str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(float(value))
