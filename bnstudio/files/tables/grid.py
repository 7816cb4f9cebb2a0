"""From columns of cells to a table, whatever the file: naming them, and dropping what is not data."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bnstudio.files.tables.header import is_comment, is_value
from bnstudio.model.data_table import Column, DataTable
from bnstudio.model.errors import BNStudioError
from bnstudio.model.preparation import MARKERS
from bnstudio.model.reading import Reading, Remark
from bnstudio.preparation.columns.cells import trimmed

_MOST_FOOTERS = 20
_TOTAL = re.compile(
    r"(?i)(grand |overall )?(totals?|totale|sum|summe|gesamt|mean|average|median|合計|合计)( ?\(.*\))? ?:?"
)
_FOOTNOTE = re.compile(r"(?i)[*†(].*\w|(source|notes?|n ?=|\d+ (rows?|records?))\b.*|(\S+ ){3}.*|.*: .*")
_RULE = re.compile(r":?[-=_]{3,}:?")
_UNIT = re.compile(r"[(\[].*[)\]]|%|°[CF]|[kmµ]?[gml]|cm|mmHg|years?|days?|[-–]|\w{1,5}/\w{1,3}[²³]?")

Rows = NDArray[np.intp]


def assemble(
    names: Sequence[str] | None, columns: Sequence[Column], source: str, reading: Reading, tidy: bool = True
) -> DataTable:
    """`names` may be fewer than the columns, or blank. Without `tidy`, only blank rows are dropped."""
    headings = [*(names or ()), *[""] * len(columns)]
    pairs = [(name, c) for name, c in zip(headings, columns, strict=False) if name or not _is_blank(c)]
    if not pairs or not len(pairs[0][1].codes):
        raise BNStudioError("It has a header but no rows of data." if any(headings) else "It is empty.")
    taken = set(headings)
    named = []
    for number, (name, column) in enumerate(pairs, 1):
        made_up = f"Column {number}"
        while made_up in taken:
            made_up += "'"
        named.append(replace(column, name=name or made_up, unnamed=not name and names is not None))
    blank = _rows_where(named, lambda _, text: not text)
    unused = {"blank": blank}
    if tidy and not reading.chosen.keep_remarks:
        unused |= _remark_rows(named, blank)
    gone = np.concatenate(list(unused.values()))
    if len(gone):
        remarks = [_describe(kind, rows, named) for kind, rows in unused.items() if len(rows)]
        reading = replace(reading, remarks=(*reading.remarks, *remarks))
        kept = np.ones(len(named[0].codes), dtype=np.bool_)
        kept[gone] = False
        if not kept.any():
            raise BNStudioError("It has a header but no rows of data.")
        named = [replace(column, codes=column.codes[kept]) for column in named]
        named = [column for column in named if not (column.unnamed and _is_blank(column))]
    return DataTable(tuple(named), source, reading)


def _is_blank(column: Column) -> bool:
    return not any(count and trimmed(text) for text, count in zip(column.values, column.counts, strict=True))


def _rows_where(columns: Sequence[Column], test: Callable[[Column, str], bool]) -> Rows:
    """The rows whose every cell passes. Columns with few values go first, and nearly always settle it."""
    rows: Rows | None = None
    for column in sorted(columns, key=lambda column: len(column.values)):
        if rows is None:
            # No test passes a number, and skipping them matters where every cell is a different one.
            words = (
                text if text == column.name or not text[:1].isdigit() else None for text in column.values
            )
            passes = np.array([text is not None and test(column, trimmed(text)) for text in words])
            rows = np.flatnonzero(passes[column.codes] if passes.any() else ())
        else:
            codes, places = np.unique(column.codes[rows], return_inverse=True)
            rows = rows[np.array([test(column, trimmed(column.values[code])) for code in codes])[places]]
        if not len(rows):
            break
    assert rows is not None
    return rows


def _remark_rows(columns: list[Column], blank: Rows) -> dict[str, Rows]:
    first = columns[0]
    comments = _rows_where(columns, lambda column, text: is_comment(text) if column is first else not text)
    return {
        "header": _repeated_headers(columns),
        "comment": comments if len(columns) > 1 else comments[:0],
        "rule": _rows_where(columns, lambda _, text: _RULE.fullmatch(text) is not None),
        "units": np.array([0] if _starts_with_units(columns) else [], dtype=np.intp),
        "footer": _footers(columns, {*blank[-2 * _MOST_FOOTERS :].tolist()}, {*comments.tolist()}),
    }


def _repeated_headers(columns: list[Column]) -> Rows:
    """Unless the names could be states, as where "smoker" holds "smoker" and "non-smoker"."""
    rows = _rows_where(columns, lambda column, text: text == column.name or (column.unnamed and not text))
    named = [column for column in columns if not column.unnamed]
    if not len(rows) or any(column.counts[column.codes[rows[0]]] > len(rows) for column in named):
        return rows[:0]
    among_numbers = any(is_value(trimmed(column.cell(0))) for column in named)
    return rows if among_numbers or len(rows) <= 0.05 * len(columns[0].codes) else rows[:0]


def _starts_with_units(columns: list[Column]) -> bool:
    """A second header row: words over columns of numbers, and nothing that a case would hold."""
    if len(columns[0].codes) < 4:
        return False
    over_numbers = []
    for column in columns:
        text = trimmed(column.cell(0))
        if not text:
            continue
        if is_value(text) or text in MARKERS or column.counts[column.codes[0]] > 1:
            return False
        below = {trimmed(column.values[code]) for code in column.codes[1:50]}.difference(MARKERS, [""])
        if below and all(map(is_value, below)):
            over_numbers.append(text)
    units = [text for text in over_numbers if _UNIT.fullmatch(text)]
    all_dashes = set(over_numbers) <= {"-", "–"}
    if all_dashes and any(trimmed(column.cell(0)) not in ("", "-", "–") for column in columns):
        return False
    return bool(units) or len({text for text in over_numbers if text[0] not in "<>"}) > 1


def _footers(columns: list[Column], blank: set[int], comments: set[int]) -> Rows:
    """Totals and footnotes at the very end."""
    rows = len(columns[0].codes)
    found: list[int] = []
    waiting: list[int] = []  # Lone cells, which are footnotes only if a blank row or a total is above them.
    for row in range(rows - 1, max(0, rows - _MOST_FOOTERS), -1):
        if row in blank or row in comments:
            found, waiting = found + waiting, []
            continue
        cells = [(column, text) for column in columns if (text := trimmed(column.cell(row)))]
        column, text = cells[0]
        if column.counts[column.codes[row]] > 1 or is_value(text) or text in MARKERS or len(columns) == 1:
            break
        is_total = _TOTAL.fullmatch(text) and all(is_value(other) for _, other in cells[1:])
        lone = len(cells) == 1 and column is columns[0]
        if is_total or (lone and _FOOTNOTE.fullmatch(text[:200])):
            found, waiting = [*found, *waiting, row], []
        elif lone:
            waiting.append(row)
        else:
            break
    return np.array(sorted(found), dtype=np.intp)


def _describe(kind: str, rows: Rows, columns: list[Column]) -> Remark:
    count = f"{len(rows):,} {'row' if len(rows) == 1 else 'rows'}"
    example = ", ".join(filter(None, (trimmed(column.cell(rows[0])) for column in columns)))[:60]
    what = {
        "blank": "with nothing in any cell",
        "header": "repeating the header",
        "comment": f"of comments (“{example}”)",
        "rule": "of dashes",
        "units": f"of units or descriptions under the header (“{example}”)",
        "footer": f"of totals or footnotes at the end (“{example}”)",
    }[kind]
    return Remark(f"Skipped {count} {what}.", doubt=kind in ("units", "footer"))
