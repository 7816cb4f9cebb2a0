"""`bnstudio report NETWORK [DATA]`"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from bnstudio.api.inputs import assemble
from bnstudio.api.saving import REPORT_SUFFIXES
from bnstudio.cli import options
from bnstudio.cli.output import note, warn
from bnstudio.cli.progress import watching
from bnstudio.files.text import suffix, write_text
from bnstudio.model.errors import BNStudioError
from bnstudio.report import report_html, write_node_table


def add_arguments(parser: ArgumentParser) -> None:
    options.add_network(parser)
    options.add_score_options(parser)
    group = parser.add_argument_group("output")
    group.add_argument("--title", default="", help="the report's heading (default: the table's name)")
    group.add_argument(
        "--out",
        metavar="FILE",
        help="the report (.html) or the table of nodes (.csv); without it, the report is printed",
    )
    options.add_data(parser, optional=True)


def run(args: Namespace) -> int:
    if args.out is not None and suffix(args.out) not in (*REPORT_SUFFIXES, ".csv"):
        raise BNStudioError(
            f"A report is written as .html, or its table of nodes as .csv, not as “{args.out}”."
        )
    options.check_out(args)
    with watching() as monitor:
        given, data = options.network_and_data(args, monitor)
        loaded = assemble(given, data, **options.keywords(args), monitor=monitor, needs_data=False)
        if args.out is not None and suffix(args.out) == ".csv":
            write_node_table(loaded.project, args.out, monitor)
        else:
            title = args.title or ("" if loaded.project.data else Path(args.network).name)
            page = report_html(loaded.project, title, monitor=monitor)
            if args.out is not None:
                write_text(args.out, page)
    warn(loaded.warnings)
    if args.out is None:
        sys.stdout.write(page)
    else:
        note(f"Wrote {args.out}")
    return 0
