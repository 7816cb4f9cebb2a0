"""Which differently typed cells are one state, and the order in which states read best."""

import math
import re
import unicodedata
from collections.abc import Iterable

from bnstudio.model.preparation import MISSING, OTHER, Spelling
from bnstudio.preparation.columns.dates import MONTHS, WEEKDAYS
from bnstudio.preparation.columns.numbers import FULL_WIDTH, is_padded, parse_number

YES = frozenset({"yes", "y", "true", "ja", "oui", "si", "sí"})
NO = frozenset({"no", "n", "false", "nein", "non"})
_SHORT_WORDS = (YES | NO | {"low"}) - {"y", "n"}
_LONGEST_CODE = 3

SCALES = [
    scale.split(",")
    for scale in (
        "none,very low,low,lower,normal,medium,mid,middle,moderate,average,upper,high,higher,very high",
        "zero,low,normal,high",
        "none,absent,normal,slight,mild,moderate,marked,severe,very severe,critical",
        "none,weak,moderate,strong",
        "never,rarely,seldom,sometimes,often,usually,always",
        "never,former,current",
        "very poor,poor,fair,average,good,very good,excellent",
        "strongly disagree,disagree,neutral,agree,strongly agree",
        "small,medium,large",
        "i,ii,iii,iv,v,vi,vii,viii,ix,x",
    )
]
CYCLES = [
    ["spring", "summer", "autumn", "fall", "winter"],
    [month.lower() for month in MONTHS],
    [day.lower() for day in WEEKDAYS],
]


def spelling_key(text: str, spelling: Spelling, decimal: str = ".") -> str | float:
    """Texts with the same key are one state.

    Case tells short codes apart (genotypes Aa and aa, or AaBb and Aabb), but not words.
    """
    if spelling == "exact":
        return text
    text = " ".join(unicodedata.normalize("NFC", text).translate(FULL_WIDTH).split())
    if text.endswith(".") and text[-2:-1].isalpha():
        text = text[:-1]
    if text[-1:].isdigit() and len(text) < 16 and not is_padded(text):
        value = parse_number(text, decimal)
        if not math.isnan(value):
            return value
    folded = text.casefold()
    is_code = sum(map(str.isalpha, text)) <= _LONGEST_CODE or _is_genotype(folded)
    return folded if spelling == "any case" or folded in _SHORT_WORDS or not is_code else text


def _is_genotype(folded: str) -> bool:
    letters = [letter for letter in folded if letter.isalpha()]
    return letters[::2] == letters[1::2]


def name_key(name: str) -> str:
    """What is left of a name once case, spaces and punctuation are set aside."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\s_]+|(?<=[^\W\d])[-.](?=\w)|\.$|[()\[\]/:]", "", folded) or folded


def in_reading_order(labels: Iterable[str], decimal: str = ".") -> list[str]:
    """Numbers and ranges by size, known scales from low to high, and other words by alphabet."""
    labels = list(labels)
    words = {label.casefold() for label in labels} - {MISSING, OTHER}
    scale = next((scale for scale in (*SCALES, *CYCLES) if words.issubset(scale)), [])

    def place(label: str) -> tuple[object, ...]:
        folded = label.casefold()
        pieces = re.split(r"(\d{1,18})", folded)
        natural = [int(piece) if odd % 2 else piece for odd, piece in enumerate(pieces)]
        rank = scale.index(folded) if folded in scale else 0
        return label == MISSING, label == OTHER, rank, *_size(label, decimal), natural, label

    return sorted(labels, key=place)


def _size(label: str, decimal: str) -> tuple[float, int]:
    if not math.isnan(value := parse_number(label, decimal)):
        return value, 0
    if found := re.match(r"([<≤>≥(\[]?)=? ?(-?\d+(?:\.\d+)?)", label):
        return float(found[2]), -1 if found[1] in ("<", "≤") else 2 if found[1] == ">" else 1
    return math.inf, 0
