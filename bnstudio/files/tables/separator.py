"""Splitting lines into cells, and guessing what separates them."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress

from bnstudio.model.reading import SPACES
from bnstudio.preparation.columns.numbers import parse_number

_ORDER = ("\t", ";", "|", ",")  # On a tie: commas are the likeliest to be part of a cell.
_SAMPLE_LINES = 200
_COMMENT = re.compile(r"\s*(?:#|//|% |```)")


def split(lines: Iterable[str], separator: str, strict: bool = False) -> Iterator[list[str]]:
    if separator == SPACES:
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def guess_separator(lines: list[str]) -> str:
    """The one that gives the most lines the same number of cells. A tab if there is only one column."""
    lines = [line for line in lines if line.strip()]
    lines = ([line for line in lines if not _COMMENT.match(line)] or lines)[:_SAMPLE_LINES]
    if len(lines) > 1 and _is_column_of_numbers(lines):
        return "\t"
    shares = {separator: _agreement(lines, separator) for separator in _ORDER}
    best = max(_ORDER, key=lambda separator: shares[separator])
    spaced = _agreement(lines, SPACES)
    if best == "," and spaced >= shares[best] and _only_decimal_commas(lines):
        return SPACES
    if shares[best] >= 0.4:
        return best
    # Words in a single column line up by chance, but then the heading seldom does.
    return SPACES if spaced >= 0.6 and _has_spaced_heading(lines) else "\t"


def _widths(lines: list[str], separator: str) -> list[int]:
    widths: list[int] = []
    with suppress(csv.Error):
        widths.extend(map(len, split(lines, separator)))
    return widths or [1]


def _agreement(lines: list[str], separator: str) -> float:
    widths = _widths(lines, separator)
    several = Counter(width for width in widths if width > 1)
    if not several:
        return 0.0
    share = max(several.values()) / len(widths)
    if widths[0] > 1 and separator != SPACES:
        share = max(share, 0.6 * several.total() / len(widths))  # Rows may leave off empty last cells.
    elif several.total() < len(widths) and len(widths) > 20 and 1 in widths[10:-10]:
        share /= 2  # Neither the heading nor every row has it: more likely it is inside the cells.
    quoted_apart = any(f'"{separator}"' in line for line in lines[:20])
    return share + 0.1 * quoted_apart


def _is_column_of_numbers(lines: list[str]) -> bool:
    """A heading over cells such as 1,5, which must not be taken for a title over two columns."""
    if any(separator in lines[0] for separator in _ORDER):
        return False
    numbers = sum(not math.isnan(parse_number(line.strip())) for line in lines[1:])
    return numbers >= 0.8 * (len(lines) - 1) and not any(" " in line.strip() for line in lines[1:])


def _only_decimal_commas(lines: list[str]) -> bool:
    words = [word for line in lines[len(lines) // 2 :] for word in line.split()]
    spaced = len(words) > len(lines[len(lines) // 2 :])
    return spaced and not any(math.isnan(parse_number(word)) for word in words if "," in word)


def _has_spaced_heading(lines: list[str]) -> bool:
    widths = _widths(lines, SPACES)
    usual = Counter(widths).most_common(1)[0][0]
    numbers = any(not math.isnan(parse_number(word)) for word in lines[-1].split())
    return widths[0] == usual or usual > 2 or (numbers and widths[0] > 1)
