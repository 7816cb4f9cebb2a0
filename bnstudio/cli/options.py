"""Arguments that several commands share, and turning them into the keywords of the Python functions."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

from bnstudio.api.inputs import as_project, reading_options
from bnstudio.api.loaded import LoadedProject
from bnstudio.cli import table_options
from bnstudio.files.atomic import check_writable
from bnstudio.files.project import is_project_file, load_project
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.prepared import Prepared
from bnstudio.model.project import Project
from bnstudio.model.settings import EFFORTS, METHODS, SCORES, Settings


def add_network(parser: ArgumentParser, name: str = "network") -> None:
    parser.add_argument(name, metavar=name.upper(), help="a network file, a project, or JSON with “arcs”")


def add_data(parser: ArgumentParser, *, optional: bool = False) -> None:
    """DATA and the options for reading it. It may be optional after a NETWORK, which can be a project."""
    if optional:
        parser.add_argument("data", metavar="DATA", nargs="?", help="a table (default: the project's own)")
    else:
        parser.add_argument("data", metavar="DATA", help="a table, or a project that holds one")
    table_options.add_arguments(parser)


def add_score_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("knowledge and score")
    group.add_argument("--knowledge", metavar="FILE", help="rules in JSON, Tetrad's or DAGitty's format")
    group.add_argument(
        "--score",
        choices=SCORES,
        help="mdl is the paper's, with a table for each node; bic does not charge for naming parents; "
        "adaptive gives each node its cheapest description, and suits measurements, scales and few rows "
        "(default: a project's own, or mdl)",
    )
    group.add_argument(
        "--bits-per-parameter",
        metavar="D",
        type=float,
        help="what one probability of a table costs, which also scales adaptive's other prices; lower gives "
        "more arcs (default: log2(rows) / 2, or 1.5 with adaptive)",
    )
    group.add_argument("--max-parents", metavar="K", type=int, help="most parents a node (default: no limit)")


def add_search_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("search")
    group.add_argument(
        "--method", choices=METHODS, help="lam-bacchus needs the score mdl or bic (default: auto)"
    )
    effort = parser.get_default("effort") or Settings.effort
    group.add_argument("--effort", choices=EFFORTS, help=f"how long auto keeps looking (default: {effort})")
    group.add_argument("--seed", metavar="S", type=int, help="same seed, same result (default: 0)")
    group.add_argument("--time-limit", metavar="SECONDS", type=float, help="then keep the best so far")
    group.add_argument(
        "--expansions", metavar="E", type=int, help="lam-bacchus's budget (default: variables squared)"
    )


def add_output_options(parser: ArgumentParser, out: str | None = None) -> None:
    """`--json`, and `--out` if there is a description of what it takes."""
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print the result as JSON")
    if out is not None:
        group.add_argument("--out", metavar="FILE", help=out)


def check_out(args: Namespace) -> None:
    """Refuse an `--out` that cannot be written, or that would destroy the user's table or knowledge."""
    if args.out is None:
        return
    check_writable(args.out)
    out = Path(args.out)
    for source in filter(None, (getattr(args, name, None) for name in ("data", "knowledge"))):
        if out.is_file() and Path(source).is_file() and out.samefile(source) and not is_project_file(source):
            raise BNStudioError(
                f"--out would overwrite “{source}”, which is being read. Choose another name."
            )


def keywords(args: Namespace) -> dict[str, Any]:
    """`knowledge` and the settings, for those of them that the user gave."""
    names = ("knowledge", *(field.name for field in fields(Settings)))
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}


def network_and_data(args: Namespace, monitor: Monitor) -> tuple[LoadedProject, Prepared | Project | None]:
    """The first two arguments of a Python function that takes NETWORK and DATA."""
    network = as_project(args.network, monitor)
    if args.data is None:
        table_options.refuse_if_given(args)
        return network, None
    return network, data(args, monitor, network.project)


def data(args: Namespace, monitor: Monitor, project: Project | None = None) -> Prepared | Project:
    if is_project_file(args.data):
        table_options.refuse_if_given(args)
        return load_project(args.data, monitor)
    return table_options.load(args, args.data, monitor=monitor, **reading_options(project or Project()))
