"""The one way in which every function of the API gets its data."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal

from bnstudio.files.project import is_project_file, load_project
from bnstudio.files.tables import table_from_frame
from bnstudio.files.tables.recipe import read_like, read_preparation
from bnstudio.files.text import FilePath
from bnstudio.model.data_table import DataTable
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.preparation import Preparation
from bnstudio.model.prepared import Prepared
from bnstudio.model.quantity import VariableKind
from bnstudio.model.reading import ReadOptions
from bnstudio.preparation.matching import Matching, match
from bnstudio.preparation.options import ColumnOptions
from bnstudio.preparation.replay import replay

if TYPE_CHECKING:
    import pandas as pd


def load_data(
    data: "pd.DataFrame | FilePath | Prepared",
    *,
    network: Network | None = None,
    preparation: Preparation | FilePath | None = None,
    weights: str | None = None,
    missing: Iterable[object] = (),
    drop_missing: bool = False,
    include: Iterable[str] = (),
    exclude: Iterable[str] = (),
    cuts: Mapping[str, Sequence[float] | str] | None = None,
    kinds: Mapping[str, VariableKind] | None = None,
    rename: Mapping[str, str] | None = None,
    rename_states: Mapping[str, Mapping[str, str]] | None = None,
    unknown_states: Literal["refuse", "drop"] = "refuse",
    encoding: str | None = None,
    separator: str | None = None,
    header_row: int | None = None,
    sheet: str | None = None,
    decimal: Literal[".", ","] | None = None,
    dates: Literal["day-first", "month-first"] | None = None,
    monitor: Monitor | None = None,
) -> Prepared:
    """Read and prepare a table. Every function that takes data takes the result, too.

    `preparation` repeats that of a project or of a file written by `bnstudio prepare`. With a `network`,
    columns and states are matched to it. The other options are those of the command line, and name
    columns by their headings. `kinds` says which are "categories", a "scale" or a "measurement", where
    the guess is wrong; only the adaptive score looks at that.

    >>> import pandas as pd
    >>> frame = pd.DataFrame({"age": [34, 71, 58], "smoker": ["no", "Yes", "yes"], "n": [5, 2, 3]})
    >>> data = load_data(frame, weights="n", cuts={"age": [50]})
    >>> data.dataset.rows, [variable.states for variable in data.dataset.variables]
    (10, [('<50', '>=50'), ('no', 'yes')])
    """
    for name, value, choices in (
        ("unknown_states", unknown_states, ("refuse", "drop")),
        ("decimal", decimal, (".", ",", None)),
        ("dates", dates, ("day-first", "month-first", None)),
    ):
        if value not in choices:
            raise BNStudioError(f"“{name}” must be “{choices[0]}” or “{choices[1]}”, not {value!r}.")
    monitor = monitor or Monitor()
    earlier = data.preparation if isinstance(data, Prepared) else _as_preparation(preparation, monitor)
    options = ReadOptions(encoding, separator, header_row, None if sheet is None else str(sheet))
    table = _as_table(data, earlier, options, monitor)
    chosen = earlier or Preparation()
    if weights is not None:
        chosen = chosen.with_table_choices(weights=table.column(str(weights)).name)
    if markers := _listed(missing):
        chosen = chosen.with_table_choices(markers=tuple(dict.fromkeys((*chosen.markers, *markers))))
    changes = ColumnOptions(
        include=_listed(include),
        exclude=_listed(exclude),
        cuts=cuts or {},
        kinds=kinds or {},
        rename=rename or {},
        rename_states=rename_states or {},
        decimal=decimal,
        day_first=None if dates is None else dates == "day-first",
        drop_missing=drop_missing,
    )
    if changes != ColumnOptions():
        chosen = changes.applied(table, chosen, monitor)
    if network is None:
        return replay(table, chosen, monitor)
    matching = match(table, network.variables, chosen, monitor)
    for name, column in matching.matched.items():
        if column.plan.column in changes.exclude:
            matching = matching.with_column(name, None)
    return _settled(matching, unknown_states).prepared(monitor=monitor)


def _listed(items: Iterable[object]) -> list[str]:
    return [str(item) for item in ([items] if isinstance(items, str | int | float) else items)]


def _as_preparation(given: Preparation | FilePath | None, monitor: Monitor) -> Preparation | None:
    if given is None or isinstance(given, Preparation):
        return given
    if not is_project_file(given):
        return read_preparation(given)
    if (data := load_project(given, monitor).data) is None:
        raise BNStudioError(f"The project “{given}” holds no table, so it has no preparation to repeat.")
    return data.preparation


def _as_table(data: object, earlier: Preparation | None, options: ReadOptions, monitor: Monitor) -> DataTable:
    if isinstance(data, Prepared):
        return data.table
    if isinstance(data, str | os.PathLike):
        return read_like(data, earlier, options, monitor)
    import pandas as pd

    if not isinstance(data, pd.DataFrame):
        raise BNStudioError(f"Data is a DataFrame or the path of a table, not this {type(data).__name__}.")
    return table_from_frame(data)


def _settled(matching: Matching, unknown_states: str) -> Matching:
    if unknown_states == "drop":
        return matching.without_unknown()
    if not matching.unknown:
        return matching
    names = list(matching.unknown)
    more = f" {len(names) - 5:,} more variables differ too." * (len(names) > 5)
    raise BNStudioError(
        f"The table has states that the network lacks. {' '.join(map(matching.describe_unknown, names[:5]))}"
        f"{more} Say which state each stands for (--rename-state), drop those rows (--unknown-states drop), "
        "or attach the table in the window, where states can be added."
    )
