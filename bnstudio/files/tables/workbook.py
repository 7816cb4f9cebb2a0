"""Excel and OpenDocument workbooks."""

import zipfile
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from bnstudio.files.tables.errors import SheetError
from bnstudio.files.tables.grid import assemble
from bnstudio.files.tables.header import HEAD_ROWS, find_header
from bnstudio.files.tables.stream import check_bytes
from bnstudio.files.tables.values import cell_text
from bnstudio.model.data_table import Column, DataTable, check_size
from bnstudio.model.errors import BNStudioError, LimitError, unknown_name
from bnstudio.model.reading import Reading, ReadOptions, Remark
from bnstudio.model.wording import quoted

MAX_SHEET_CELLS = 30_000_000
MAX_WORKBOOK_BYTES = 1 << 30


def read_workbook(path: Path, name: str, options: ReadOptions) -> DataTable:
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            check_bytes(sum(part.file_size for part in archive.infolist()), MAX_WORKBOOK_BYTES)
    try:
        with path.open("rb") as file:  # By content, since the extension may be wrong.
            book = CalamineWorkbook.from_filelike(file)
    except PasswordError:
        raise BNStudioError("It is locked with a password. Save a copy without one.") from None
    listing = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = tuple(sheet.name for sheet in listing)
    remarks: tuple[Remark, ...] = ()
    if options.sheet is None:
        visible = [sheet.name for sheet in listing if sheet.visible == SheetVisibleEnum.Visible]
        sheet, remarks = _likeliest_sheet(book, visible or list(names))
    else:
        sheet = book.get_sheet_by_name(_sheet_name(options.sheet, names))
    try:
        return _read_sheet(sheet, name, Reading(options, ReadOptions(), names, remarks))
    except LimitError:
        raise
    except BNStudioError as error:
        raise SheetError(f"Sheet “{sheet.name}”: {error}" if len(names) > 1 else str(error), names) from None


def _sheet_name(wanted: str, names: tuple[str, ...]) -> str:
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    if wanted not in names and wanted not in numbered:
        raise SheetError(f"{unknown_name(wanted, names, 'sheet')} It has {quoted(names)}.", names)
    return wanted if wanted in names else numbered[wanted]


def _likeliest_sheet(book: CalamineWorkbook, names: list[str]) -> tuple[Any, tuple[Remark, ...]]:
    """The first, unless a later one is much larger: notes and code books are small."""
    best, most, filled = None, 0, []
    for name in names:
        sheet = book.get_sheet_by_name(name)
        cells = sheet.height * sheet.width
        filled += [name] * bool(cells)
        if cells > 2 * most:
            best, most = sheet, cells
    if best is None:
        raise BNStudioError("It is empty.")
    others = [name for name in filled if name != best.name]
    remark = Remark(f"The sheet “{best.name}” was read. The workbook also has {quoted(others)}.", True)
    return best, (remark,) * bool(others)


def _read_sheet(sheet: Any, name: str, reading: Reading) -> DataTable:
    check_size(sheet.height, sheet.width)
    if sheet.height * sheet.width > MAX_SHEET_CELLS:
        raise LimitError(
            f"The sheet “{sheet.name}” spans more than {MAX_SHEET_CELLS:,} cells, which is the limit for a "
            "workbook. Delete stray cells far from the table, or save it as .csv."
        )
    top, left = sheet.start or (0, 0)
    rows = sheet.to_python()
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        # A cell merged down a column stands for each of those rows.
        if 0 <= first - top < len(rows) and 0 <= column - left < sheet.width:
            for row in rows[first - top : last - top + 1]:
                row[column - left] = rows[first - top][column - left]
    chosen = reading.chosen.header_row
    first_rows = enumerate(rows[: HEAD_ROWS + (chosen or 0)], top + 1)
    header = find_header([(number, list(map(_shown, row))) for number, row in first_rows], chosen)
    body = rows[header.first_data :]
    columns = [Column.of("", (_shown(row[place]) for row in body)) for place in range(sheet.width)]
    used = ReadOptions(header_row=header.row, sheet=sheet.name)
    remarks = (*reading.remarks, *header.remarks)
    return assemble(header.names, columns, name, Reading(reading.chosen, used, reading.sheets, remarks))


def _shown(value: Any) -> str:
    return str(value).upper() if isinstance(value, bool) else cell_text(value)
