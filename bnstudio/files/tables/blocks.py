"""Turning blocks of delimited lines into columns: quickly where they are regular, carefully where not."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from bnstudio.files.tables.header import Row, is_comment
from bnstudio.files.tables.separator import split
from bnstudio.files.tables.short_cells import Piece, split_short_cells
from bnstudio.model.data_table import Column, code_type
from bnstudio.model.errors import BNStudioError
from bnstudio.model.reading import SPACES, Remark

_CATEGORICAL_ROWS = 10_000
_END = "\x1e"
_SPOKEN_COMMENT = re.compile(r"(?:#+|//) +[^\W\d]")


class ParsedRows:
    """The rows of some lines. `rest` is then what remains of a row whose quoted cell runs on past them."""

    def __init__(self, text: str, first_line: int, separator: str) -> None:
        self._lines = io.StringIO(text, newline="\n").readlines()
        self._first_line, self._separator = first_line, separator
        self.rest = ""

    def __iter__(self) -> Iterator[Row]:
        reader: Any = split([*self._lines, _END], self._separator)
        start = 0
        try:
            for cells in reader:
                if reader.line_num > len(self._lines):
                    self.rest = "".join(self._lines[start:])
                    return
                if reader.line_num > start + 1:
                    self._check_quotes(self._lines[start : reader.line_num], cells)
                yield self._first_line + start, cells
                start = reader.line_num
        except csv.Error:
            raise unclosed_quote(self._first_line + start) from None

    def _check_quotes(self, lines: list[str], cells: list[str]) -> None:
        """A stray quote swallows the rows up to the next one, which must not pass for one long cell."""
        list(split([re.sub(r'" +(?=[,;\t|\n])', '"', line) for line in lines], self._separator, strict=True))
        swallowed = all(line.count(self._separator) == len(cells) - 1 > 0 for line in lines)
        if swallowed and any("\n" in cell and self._separator in cell for cell in cells):
            raise csv.Error


def unclosed_quote(line: int) -> BNStudioError:
    return BNStudioError(
        f'Line {line:,} has a cell that opens with a quote (") but is not closed by one. Remove the quote, '
        "or close it."
    )


class Body:
    """The rows under the header. Of each row's `width` cells, only the first `named` may hold anything."""

    def __init__(self, separator: str, width: int, named: int, needed: int, keep_comments: bool) -> None:
        self._separator, self.width, self._named, self._needed = separator, width, named, needed
        self._keep_comments = keep_comments
        self._pieces: list[list[Piece]] = [[] for _ in range(named)]
        self._varied = [False] * width
        self._short_lines: list[int] = []
        self._short = self._comments = self.rows = 0

    def add(self, text: str, first_line: int) -> str:
        """Take whole lines, and give back those of a last row that is not complete yet."""
        if self._add_regular(text):
            return ""
        records = ParsedRows(text, first_line, self._separator)
        self.add_rows(list(records))
        return records.rest

    def _add_regular(self, text: str) -> bool:
        spaced = self._separator == SPACES
        if not self._separator.isascii() or text.startswith(("#", "//")):
            return False
        if ("#" in text and "\n# " in text) or ("/" in text and "\n//" in text):
            return False
        # Where most cells differ, making their strings is the whole cost, and pandas does that faster.
        repetitive = not (spaced or any(self._varied)) and self._named == self.width
        if repetitive and (pieces := split_short_cells(text, self._separator, self.width)):
            self._keep(pieces, len(pieces[0][0]))
            return True
        # A first line of words fixes the width, and stops pandas from reading categories as numbers.
        lead = self._separator.join(["x"] * self.width) + "\n"
        # A categorical is quicker for each cell, but costs as much to set up as thousands of cells do.
        long = len(text) // (text.find("\n") + 1) >= _CATEGORICAL_ROWS
        kinds = {
            place: "category" if long and not varied else "O" for place, varied in enumerate(self._varied)
        }
        try:
            frame = pd.read_csv(
                io.BytesIO((lead + text).encode("utf-8", "replace")),
                sep=r"\s+" if spaced else self._separator,
                header=None,
                dtype=kinds,
                na_filter=False,
                skipinitialspace=not spaced,
                low_memory=False,
            )
        except ValueError:
            return False
        pieces = [_piece(cells.array) for _, cells in frame.items()]
        rows = len(frame) - 1
        if not self._is_whole(text, rows, pieces):
            return False
        self._keep(pieces, rows)
        return True

    def _is_whole(self, text: str, rows: int, pieces: list[Piece]) -> bool:
        """Whether pandas padded no short row, and no cell runs over a line end."""
        if any("".join(values).strip() for _, values in pieces[self._named :]):
            return False
        quoted = '"' in text
        if quoted and any("\n" in "".join(values) for _, values in pieces):
            return False
        if "" not in pieces[-1][1]:
            return True
        separators = text.count(self._separator)
        for codes, values in pieces if quoted else ():
            if self._separator in "".join(values):
                inside = np.array([value.count(self._separator) for value in values])
                separators -= int(inside[codes].sum())
        return self._separator != SPACES and separators == rows * (self.width - 1)

    def add_rows(self, rows: list[Row]) -> None:
        width, regular = self._named, []
        for line, cells in rows:
            if not cells:
                cells = [""] * width
            elif not self._keep_comments and self._is_comment(cells):
                self._comments += 1
                continue
            regular.append(cells if len(cells) == width else self._fitted(line, cells))
        if regular:
            grid = np.array(regular, dtype=object)
            self._keep([pd.factorize(grid[:, place]) for place in range(width)], len(regular))

    def _is_comment(self, cells: list[str]) -> bool:
        ragged = not self._needed <= len(cells) <= self.width
        return is_comment(cells[0]) and (ragged or _SPOKEN_COMMENT.match(cells[0]) is not None)

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
        while cells and len(cells) > self._named and not cells[-1].strip():
            cells = cells[:-1]
        short = len(cells) < self._needed and any(cell.strip() for cell in cells)
        if len(cells) > self._named or (short and self._separator == SPACES and len(cells) > 1):
            advice = (
                "Where spaces separate cells, write a gap as NA and put a cell that holds a space in quotes."
                if self._separator == SPACES
                else f"Remove the extra cells, or put a cell that holds “{self._separator}” in quotes."
            )
            raise BNStudioError(
                f"Line {line:,} has {len(cells):,} cells, but the table has {self._named:,} columns. "
                + advice.replace("“\t”", "a tab")
            )
        if short:
            self._short += 1
            self._short_lines += [line][: 3 - len(self._short_lines)]
        return [*cells, *[""] * (self._named - len(cells))]

    def _keep(self, pieces: list[Piece], rows: int) -> None:
        self.rows += rows
        for place, (codes, values) in enumerate(pieces[: self._named]):
            self._pieces[place].append((codes.astype(code_type(len(values))), values))
            # Categoricals sort their values, which is slow where most cells differ.
            self._varied[place] = len(values) > max(100, rows // 20)

    def take_columns(self) -> Iterator[Column]:
        for pieces in self._pieces:
            merged, values = pd.factorize(np.concatenate([np.empty(0, object), *(v for _, v in pieces)]))
            merged = merged.astype(code_type(len(values)))
            codes, row, start = np.empty(self.rows, dtype=code_type(len(values))), 0, 0
            for own_codes, own_values in pieces:
                codes[row : row + len(own_codes)] = merged[start : start + len(own_values)].take(own_codes)
                row, start = row + len(own_codes), start + len(own_values)
            pieces.clear()
            yield Column("", tuple(values), codes)

    @property
    def remarks(self) -> list[Remark]:
        remarks = [Remark(f"Skipped comment lines among the rows: {self._comments:,}.")] * bool(
            self._comments
        )
        if self._short:
            lines = ", ".join(map(str, self._short_lines))
            more = self._short - len(self._short_lines)
            where = (
                f"Line {lines} has"
                if self._short == 1
                else f"Lines {lines}{f' and {more:,} more' * bool(more)} have"
            )
            remarks.append(Remark(f"{where} too few cells. The last columns count as missing there.", True))
        return remarks


def _piece(cells: Any) -> Piece:
    """A parsed column, without the lead line."""
    if not isinstance(cells, pd.Categorical):
        return pd.factorize(np.asarray(cells)[1:])
    lead, codes = cells.codes[0], cells.codes[1:]
    values = np.asarray(cells.categories, dtype=object)
    if (codes == lead).any():
        return codes, values
    return codes - (codes > lead), np.delete(values, lead)
