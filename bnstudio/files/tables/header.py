"""Finding the row that holds the columns' names, among titles, comments and data."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from bnstudio.files.tables.errors import NotATable
from bnstudio.model.errors import BNStudioError
from bnstudio.model.preparation import MARKERS
from bnstudio.model.reading import Remark
from bnstudio.preparation.columns.cells import trimmed
from bnstudio.preparation.columns.dates import parse_date
from bnstudio.preparation.columns.numbers import parse_number
from bnstudio.preparation.columns.spelling import NO, YES

HEAD_ROWS = 400
_HEAD_COLUMNS = 60
_MOST_TITLES = 100
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)|//|% |```")

Row = tuple[int, list[str]]  # The line or sheet row that it starts on, and its cells.


@dataclass(frozen=True)
class Header:
    """`names` is None if no row holds them. The data start at `rows[first_data]` of the rows looked at."""

    names: tuple[str, ...] | None
    row: int
    first_data: int
    remarks: tuple[Remark, ...] = ()


def is_comment(cell: str) -> bool:
    return _COMMENT.match(cell) is not None


def is_value(cell: str) -> bool:
    """Whether it is a number or a date, which names seldom are."""
    return not math.isnan(parse_number(cell)) or bool(parse_date(cell, True) or parse_date(cell, False))


def find_header(rows: Sequence[Row], chosen: int | None) -> Header:
    head = _Head(rows)
    if not head.filled:
        raise NotATable("It is empty.")
    if chosen:
        place = next((place for place in head.filled if rows[place][0] == chosen), None)
        if place is None:
            raise BNStudioError(f"Row {chosen} is empty or out of reach, so it cannot hold the names.")
        return head.named_by(place)
    place = head.first_table_row()
    if chosen is None and head.holds_names(place):
        return head.named_by(place)
    above = max((other for other in head.filled if other < place), default=None)
    if chosen is None and above is not None and head.is_heading_of(above, place):
        return head.named_by(above)
    remarks = head.skipped(place)
    if chosen is None:
        text = (
            f"Row {rows[place][0]} looks like data, so the columns were named Column 1, Column 2 and so on. "
            "If it holds their names, choose it as the header row."
        )
        remarks += (Remark(text, doubt=True),)
    return Header(None, 0, place, remarks)


class _Head:
    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        self.cells = [[trimmed(cell) for cell in cells] for _, cells in rows]
        self.filled = {place: count for place, row in enumerate(self.cells) if (count := sum(map(bool, row)))}

    def named_by(self, place: int) -> Header:
        names = [" ".join(cell.split()) if "\n" in cell else cell for cell in self.cells[place]]
        names[0] = re.sub(r"^# (?!of\b)", "", names[0])
        return Header(tuple(names), self.rows[place][0], place + 1, self.skipped(place))

    def skipped(self, place: int) -> tuple[Remark, ...]:
        above = [" ".join(filter(None, self.cells[other])) for other in self.filled if other < place]
        if not above:
            return ()
        lines = "The line" if len(above) == 1 else f"The {len(above)} lines"
        return (Remark(f"{lines} above the table (“{above[0][:60]}”) went unused, as a title or comments."),)

    @cached_property
    def _uncommented(self) -> list[int]:
        places = [place for place in self.filled if not is_comment(next(filter(None, self.cells[place])))]
        return places or list(self.filled)

    def first_table_row(self) -> int:
        """The first row that is about as full as those under it, and is not a title over a better header."""
        places = self._uncommented
        fullness = sorted(self.filled[place] for place in places)
        usual = fullness[len(fullness) // 2]
        if len(places) < 8:
            usual = fullness[-1] if fullness[-1] <= 2 or len(places) > 2 else fullness[0]
        places = [place for place in places if self.filled[place] > usual / 2 or self._has_index(place)]
        for place, following in pairwise(places[: _MOST_TITLES + 1]):
            if not self._is_title(place, following):
                return self._after_preamble(place, usual)
        return places[min(len(places) - 1, _MOST_TITLES)]

    def _has_index(self, place: int) -> bool:
        """As in `,A` over `0,x`."""
        row = self.cells[place]
        return (
            len(row) == 2 and not row[0] and place + 1 in self.filled and self.cells[place + 1][0].isdigit()
        )

    def _is_title(self, place: int, following: int) -> bool:
        row, below = self.cells[place], self.cells[following]
        names = list(filter(None, below))
        if len(set(names)) < len(names) or any(map(is_value, names)):
            return False
        apart = following > place + 1 and following + 1 in self.filled
        fuller = self.filled[following] > self.filled[place] + (not row[0])
        grouped = len(set(filter(None, row))) < self.filled[place]
        wordy = any(" " in cell or is_value(cell) for cell in row)
        if not ((apart and wordy) or fuller or grouped):
            return False
        for_names, for_data = self._votes(following)
        return for_names > 0 and for_data == 0

    def _after_preamble(self, place: int, usual: int) -> int:
        """Skip a block such as "Site, North" and "Date, 1 May" that a blank row parts from the table."""
        end = next((other for other in range(place, place + 20) if other not in self.filled), None)
        start = next((other for other in self.filled if end is not None and other > end), None)
        if start is None or start + 1 not in self.filled or self.filled[start] < usual:
            return place
        if self.cells[start] == self.cells[place] or any(map(is_value, self.cells[start])):
            return place
        for_names, for_data = self._votes(start)
        return start if for_names > 1 and for_data == 0 else place

    def _columns_under(self, place: int) -> list[tuple[str, Counter[str]]]:
        row = self.cells[place]
        below = [self.cells[other] for other in self._uncommented if other > place]
        others = [cells for cells in below if cells != row]
        if len(others) > 0.7 * len(below) and len(set(row)) == len(row):  # The header may be repeated.
            below = others
        return [
            (cell, Counter(cells[column] for cells in below if column < len(cells) and cells[column]))
            for column, cell in enumerate(row[:_HEAD_COLUMNS])
            if cell
        ]

    def _votes(self, place: int) -> tuple[int, int]:
        """How many of the row's cells stand out from their column, and how many blend in."""
        for_names = for_data = 0
        for cell, column in self._columns_under(place):
            values = sum(count for text, count in column.items() if is_value(text))
            mostly_values = values > 0.5 * sum(n for text, n in column.items() if text not in MARKERS)
            if cell in column or (mostly_values and (is_value(cell) or cell in MARKERS)):
                for_data += 1
            elif mostly_values or 0 < len(column) <= column.total() / 2:
                for_names += 1
        return for_names, for_data

    def holds_names(self, place: int) -> bool:
        names = list(filter(None, self.cells[place]))
        for_names, for_data = self._votes(place)
        if for_data == 0 or self._counts_up(place):
            return True
        distinct = len(set(names)) == len(names)
        if distinct and not any(is_value(name) or name.casefold() in YES | NO for name in names):
            # A column named "smoker" may well hold "smoker" and "non-smoker".
            columns = self._columns_under(place)
            denied = any(text != cell and text.endswith(cell) for cell, column in columns for text in column)
            return (
                3 * for_names >= for_data
                or denied
                or all(len(name) == 1 and name.isupper() for name in names)
            )
        words_over_values = any(
            not is_value(cell) and cell not in MARKERS and cell[0].isalpha() and all(map(is_value, column))
            for cell, column in self._columns_under(place)
            if column
        )
        return for_names >= for_data or (distinct and words_over_values)

    def _counts_up(self, place: int) -> bool:
        """Names such as 0, 1, 2 or a run of years, unless the columns hold those very numbers."""
        names = list(filter(None, self.cells[place]))
        if len(names) < 2 or not all(name.isascii() and name.isdigit() and len(name) < 9 for name in names):
            return False
        rising = [int(name) - int(names[0]) for name in names] == list(range(len(names)))
        new = sum(cell not in column for cell, column in self._columns_under(place))
        return rising and (len(names) > 5 or (new > 0 and (len(names) > 2 or names[0] == "0")))

    def is_heading_of(self, above: int, place: int) -> bool:
        """Whether what was passed over as a comment or title is the header after all, as in `# x,y`."""
        names, row = self.cells[above], self.cells[place]
        if is_comment(names[0]):
            return self.filled[above] == len(row) or len(names) == len(row) > 1
        return above == place - 1 and self.filled[above] > 1 and not any(map(is_value, names))
