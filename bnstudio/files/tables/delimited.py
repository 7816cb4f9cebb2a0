"""Delimited text, from its first lines to its last."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice

from bnstudio.files.tables.blocks import Body, ParsedRows, unclosed_quote
from bnstudio.files.tables.errors import NotATable
from bnstudio.files.tables.grid import assemble
from bnstudio.files.tables.header import HEAD_ROWS, Header, Row, find_header, is_comment
from bnstudio.files.tables.separator import guess_separator
from bnstudio.files.tables.stream import MAX_LINE, TextBlocks, Unpacked, unpacked
from bnstudio.model.data_table import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, DataTable, check_size
from bnstudio.model.monitor import Monitor
from bnstudio.model.reading import Reading, ReadOptions

BLOCK = 4 << 20  # Each column makes a pass over a block, so it should stay in the processor's cache.
_BLOCK_PER_COLUMN = 16 << 10  # Each block has a fixed cost for each column.
_SEPARATOR_LINE = re.compile(r'"?sep=(.|\\t)"?[,;\t ]*\n', re.IGNORECASE)
_NOT_TABLES = {
    r"<(?:!doctype html|html|table|\?xml)": "HTML or XML. Open it in a spreadsheet and save it as .xlsx",
    r'\[\s*[\[{]|\{\s*"': "JSON, not a table. Save the data as .csv",
    r"\{\\rtf": "formatted text. Save it as plain text",
}


def read_delimited(source: Unpacked, name: str, options: ReadOptions, monitor: Monitor) -> DataTable:
    blocks = TextBlocks(source, options.encoding)
    checked = False

    def on_block(lines: int, columns: int) -> None:
        nonlocal checked
        blocks.size = max(BLOCK, columns * _BLOCK_PER_COLUMN)
        fraction = source.fraction
        monitor.step(fraction, f"Reading row {lines:,}")
        if fraction and not checked and lines / fraction > min(MAX_ROWS, MAX_CELLS / columns):
            checked = True
            _count_lines(source, options, columns, monitor)

    table = parse_text(iter(blocks), name, options, on_block)
    reading = table.reading
    used = replace(reading.used, encoding=blocks.encoding)
    return replace(table, reading=replace(reading, used=used, remarks=(*blocks.remarks, *reading.remarks)))


def _count_lines(source: Unpacked, options: ReadOptions, columns: int, monitor: Monitor) -> None:
    """A file that promises to be too long is counted first, which is much quicker than reading it."""
    lines = 0
    with unpacked(source.path) as again:
        for text in TextBlocks(again, options.encoding):
            monitor.step(None, "Counting rows")
            if '"' in text and any(line.count('"') % 2 for line in text.split("\n", 200)[:-1]):
                return  # Cells run over line ends, so lines say little about rows.
            lines += text.count("\n")
            check_size(again.at_least(lines) - HEAD_ROWS, columns)


def parse_text(
    blocks: Iterator[str], name: str, options: ReadOptions, on_block: Callable[[int, int], None]
) -> DataTable:
    """`blocks` end with line ends. `on_block` hears how many lines and columns there are so far."""
    text, line = next(blocks, ""), 1
    while text.count("\n") < HEAD_ROWS and len(text) < MAX_LINE and (more := next(blocks, "")):
        text += more
    _refuse_other_formats(text)
    separator = options.separator
    if declared := _SEPARATOR_LINE.match(text):
        text, line = text[declared.end() :], 2
        separator = separator or ReadOptions(separator=declared[1]).separator
    lines = text.split("\n", HEAD_ROWS + (options.header_row or 0))[:-1]
    if max((first.count(mark) for first in lines[:5] for mark in ",;\t"), default=0) > 100 * MAX_COLUMNS:
        check_size(0, MAX_COLUMNS + 1)
    separator = separator or guess_separator([first + "\n" for first in lines])
    # Quotes mean nothing in a comment, so they must not join it to the lines below.
    lines = [
        first.replace('"', "") if is_comment(first) and first.count('"') % 2 else first for first in lines
    ]
    records = ParsedRows("".join(first + "\n" for first in lines), line, separator)
    head = list(islice(records, len(lines)))
    if not head and records.rest:
        raise unclosed_quote(line)
    header = _with_row_names(
        find_header(head, options.header_row), head, lines[head[-1][0] - line] if head else ""
    )
    body = _body(header, head, separator, bool(options.keep_remarks))
    start = (
        head[header.first_data][0]
        if header.first_data < len(head)
        else line + len(lines) - records.rest.count("\n")
    )
    text, line = text.split("\n", start - line)[-1], start
    rest = ""
    for block in chain([text], blocks):
        text = rest + block
        rest = body.add(text, line) if text else ""
        line += text.count("\n") - rest.count("\n")
        columns = body.width
        check_size(max(body.rows, line // 2), columns)
        on_block(line, columns)
    if rest:
        raise unclosed_quote(line)
    used = ReadOptions(separator=separator, header_row=header.row)
    reading = Reading(options, used, remarks=(*header.remarks, *body.remarks))
    columns_read = []
    for column in body.take_columns():
        on_block(line, body.width)
        columns_read.append(column)
    return assemble(header.names, columns_read, name, reading)


def _refuse_other_formats(text: str) -> None:
    start = text[:200].lstrip()
    for pattern, words in _NOT_TABLES.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise NotATable(f"It is {words}.")


def _with_row_names(header: Header, head: list[Row], last_line: str) -> Header:
    """R writes a name at the start of each row, but no heading over them."""
    rows = [cells for _, cells in head[header.first_data :] if cells]
    if header.names is None or len(rows) < 2 or any(len(cells) != len(header.names) + 1 for cells in rows):
        return header
    firsts = [cells[0] for cells in rows]
    numbered = firsts == [str(number) for number in range(1, len(rows) + 1)]
    named = last_line.startswith('"') and len(set(firsts)) == len(firsts)
    if (numbered or named) and any(cells[-1] for cells in rows):
        return replace(header, names=("", *header.names))
    return header


def _body(header: Header, head: list[Row], separator: str, keep_comments: bool) -> Body:
    rows = [cells for _, cells in head[header.first_data :] if cells and not is_comment(cells[0])]
    usual = Counter(map(len, rows)).most_common(1)[0][0] if rows else 1
    if header.names is None:
        named = needed = usual
    else:
        named = len(header.names)
        needed = max(place for place, name in enumerate(header.names, 1) if name)
    check_size(0, needed if named <= 4 * MAX_COLUMNS else named)  # Spreadsheets pad rows with empty cells.
    return Body(separator, max(named, usual if usual == named + 1 else 0), named, needed, keep_comments)
