"""A preparation as a file of its own, and reading a newer export the way the earlier one was read."""

import json
from contextlib import suppress

from bnstudio.files.tables.reader import read_table
from bnstudio.files.text import FilePath, naming, parse_json, read_text, write_text
from bnstudio.model.data_table import DataTable
from bnstudio.model.errors import BNStudioError, LimitError, Stopped
from bnstudio.model.monitor import Monitor
from bnstudio.model.preparation import Preparation
from bnstudio.model.reading import ReadOptions
from bnstudio.preparation.replay import pair_names


def write_preparation(preparation: Preparation, path: FilePath) -> None:
    """One line for each column, so that people can read it and compare two."""
    saved = preparation.to_json()
    columns = ",\n".join("    " + json.dumps(plan, ensure_ascii=False) for plan in saved.pop("columns", []))
    others = "".join(f'  "{key}": {json.dumps(value, ensure_ascii=False)},\n' for key, value in saved.items())
    write_text(path, f'{{\n{others}  "columns": [\n{columns}\n  ]\n}}\n')


def read_preparation(path: FilePath) -> Preparation:
    text = read_text(path)
    with naming(path):
        return Preparation.from_json(parse_json(text))


def read_like(
    path: FilePath, preparation: Preparation | None, options: ReadOptions, monitor: Monitor | None = None
) -> DataTable:
    """Repeat the corrections made to the earlier file's reading, unless this file is laid out otherwise."""
    if preparation is not None and (repeated := options.over(preparation.reading)) != options:
        with suppress(_OtherLayout):
            return _read_known(path, preparation, repeated, monitor)
    return read_table(path, options, monitor)


class _OtherLayout(Exception):
    pass


def _read_known(
    path: FilePath, preparation: Preparation, options: ReadOptions, monitor: Monitor | None
) -> DataTable:
    try:
        table = read_table(path, options, monitor)
    except (Stopped, LimitError):
        raise
    except BNStudioError:
        raise _OtherLayout from None
    headings = {plan.column: (plan.column,) for plan in preparation.columns}
    if headings and not pair_names(headings, table.names):
        raise _OtherLayout
    return table
