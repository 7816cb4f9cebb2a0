"""From a path, or from pasted text, to a table. The format is told by content, not by extension."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path

from bnstudio.files.tables.errors import NotATable
from bnstudio.files.tables.isolated import read_isolated
from bnstudio.files.tables.stream import Unpacked, unpacked
from bnstudio.files.text import FilePath, suffix
from bnstudio.model.data_table import DataTable
from bnstudio.model.errors import BNStudioError, Stopped
from bnstudio.model.monitor import Monitor
from bnstudio.model.reading import ReadOptions

SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".tab", ".dat", ".gz", ".zip", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    *(".parquet", ".sav", ".zsav", ".dta"),
)
PASTED = "Pasted cells"

_BINARY = {
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "workbook",
    rb"PAR1[\x00-\x08\x15]": "Parquet",
    rb"\$FL[23]": "SPSS",
    rb"<stata_dta>|[h-s][\x01\x02]\x01": "Stata",
}
_NOT_TABLES = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|BM....\x00\x00\x00\x00": "a picture",
    rb"%PDF-": "a PDF document",
    rb"SQLite format 3\x00": "a database",
}


def read_table(
    path: FilePath, options: ReadOptions | None = None, monitor: Monitor | None = None
) -> DataTable:
    """What `options` leave open is guessed. The table's `reading` says how it was read."""
    path, options, monitor = Path(path), options or ReadOptions(), monitor or Monitor()
    if not path.exists():
        raise NotATable(f"There is no file “{path}”.")
    if path.is_dir():
        raise NotATable(f"“{path}” is a folder, not a table.")
    try:
        with unpacked(path) as source:
            table = _read(source, options, monitor)
    except Stopped:
        raise
    except BNStudioError as error:
        raise _named(error, path) from None
    except OSError as error:
        raise NotATable(f"“{path.name}” cannot be read: {error.strerror or error}.") from None
    return replace(table, path=str(path))


def _named(error: BNStudioError, path: Path) -> BNStudioError:
    """The same error, with whatever it carries, but starting with the file's name."""
    message = str(error)
    if message.startswith("It "):
        error.args = (f"“{path.name}”{message[2:]}",)
    elif message.startswith("Line "):
        error.args = (f"In “{path.name}”, l{message[1:]}",)
    else:
        error.args = (f"“{path.name}”: {message}",)
    return error


def _read(source: Unpacked, options: ReadOptions, monitor: Monitor) -> DataTable:
    name = source.path.name
    if what := _match(_NOT_TABLES, source.start):
        raise NotATable(f"It is {what}, not a table.")
    kind = _match(_BINARY, source.start)
    if kind is None:
        from bnstudio.files.tables.delimited import read_delimited  # pandas takes a while to import.

        return read_delimited(source, name, options, monitor)
    if not source.packed and source.path.is_file():
        return read_isolated(kind, source.path, name, options, monitor)
    with tempfile.TemporaryDirectory(prefix="bnstudio-") as folder:
        copy = Path(folder, "table" + suffix(source.path))
        with copy.open("wb") as file:
            while data := source.read(1 << 22):
                monitor.step(source.fraction, "Unpacking")
                file.write(data)
        return read_isolated(kind, copy, name, options, monitor)


def _match(patterns: dict[bytes, str], start: bytes) -> str | None:
    return next((name for pattern, name in patterns.items() if re.match(pattern, start, re.DOTALL)), None)


def table_from_text(
    text: str, options: ReadOptions | None = None, monitor: Monitor | None = None
) -> DataTable:
    """A block of cells as a spreadsheet puts it on the clipboard, or any other delimited text."""
    from bnstudio.files.tables.delimited import parse_text

    if not text.strip():
        raise NotATable("There are no cells to paste. Copy them in your spreadsheet first.")
    step = (monitor or Monitor()).step
    text = re.sub(r"\r\n?", "\n", text).replace("\ufeff", "").replace("\0", "").removesuffix("\n") + "\n"
    return parse_text(
        iter([text]), PASTED, options or ReadOptions(), lambda *_: step(None, "Reading the cells")
    )
