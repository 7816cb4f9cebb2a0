"""The options that say how DATA is read and prepared, shared by every command that takes it."""

from argparse import ArgumentParser, Namespace

from bnstudio.api.data import load_data
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.preparation import Preparation
from bnstudio.model.prepared import Prepared

_PASSED_ON = (
    *("encoding", "separator", "header_row", "sheet", "decimal", "dates"),
    *("weights", "missing", "drop_missing", "include", "exclude", "unknown_states"),
)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading the table (guessed unless given)").add_argument
    add("--encoding", metavar="NAME", help="such as utf-8, utf-16 or cp1252")
    add("--separator", metavar="S", help="one character, or comma, semicolon, tab, bar or spaces")
    add("--header-row", metavar="N", type=int, help="the row with the columns' names; 0 if there is none")
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, where 1,234 could be either")
    add("--dates", choices=("day-first", "month-first"), help="how to read 01/02/2024")

    add = parser.add_argument_group("preparing the table").add_argument
    add("--preparation", metavar="FILE", help="repeat that of a project, or of a file from “prepare”")
    add("--weights", metavar="COLUMN", help="a column that holds the count of each row")
    add("--missing", metavar="TEXT", action="append", default=[], help="also means “missing”, such as -99")
    add("--drop-missing", action="store_true", help="drop the rows that have a missing cell")
    add("--include", metavar="COLUMN", action="append", default=[], help="put back a column that is left out")
    add("--exclude", metavar="COLUMN", action="append", default=[], help="leave a column out")
    for flag, words, summary in (
        ("--cuts", ("COLUMN", "POINTS"), "your own cut points, such as '120; 140'"),
        ("--kind", ("COLUMN", "KIND"), "categories, scale or measurement, for the adaptive score"),
        ("--rename", ("COLUMN", "NAME"), "the variable that a column stands for"),
        ("--rename-state", ("COLUMN", "OLD", "NEW"), "rename a state, or merge it into another"),
    ):
        add(flag, metavar=words, nargs=len(words), action="append", default=[], help=summary)
    add(
        "--unknown-states",
        choices=("refuse", "drop"),
        default="refuse",
        help="what to do with rows that hold a state which the network lacks (default: refuse)",
    )


def refuse_if_given(args: Namespace) -> None:
    """For when the table is a project's own, which is already prepared."""
    parser = ArgumentParser()
    add_arguments(parser)
    for name, default in vars(parser.parse_args([])).items():
        if getattr(args, name) != default:
            raise BNStudioError(
                f"--{name.replace('_', '-')} applies to a table file. A project's table is already prepared: "
                "change it in the window, or give the table as DATA and the project as --preparation."
            )


def load(
    args: Namespace,
    path: str,
    network: Network | None = None,
    preparation: Preparation | None = None,
    monitor: Monitor | None = None,
) -> Prepared:
    """`preparation` is that of the project which the network came from. The options override it."""
    rename_states: dict[str, dict[str, str]] = {}
    for column, old, new in args.rename_state:
        rename_states.setdefault(column, {})[old] = new
    return load_data(
        path,
        network=network,
        preparation=args.preparation or preparation,
        cuts=dict(args.cuts),
        kinds=dict(args.kind),
        rename=dict(args.rename),
        rename_states=rename_states,
        monitor=monitor,
        **{name: getattr(args, name) for name in _PASSED_ON},
    )
