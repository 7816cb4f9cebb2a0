"""`bnstudio bootstrap DATA [--replicates R] [--scheduler ADDRESS]`"""

from argparse import ArgumentParser, Namespace
from functools import partial

from bnstudio.api.bootstrap import BootstrapResult, bootstrap
from bnstudio.api.saving import export
from bnstudio.cli import figures, options
from bnstudio.cli.output import print_table, say, warn
from bnstudio.cli.progress import watching
from bnstudio.files.project import SUFFIX
from bnstudio.workflow.trust import REPLICATES

HEADER = ("From", "To", "Present", "Direction", "Open")


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("resampling")
    group.add_argument(
        "--replicates", metavar="R", type=int, default=REPLICATES, help="(default: %(default)s)"
    )
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, not the local cores")
    options.add_score_options(parser)
    parser.set_defaults(effort="quick")
    options.add_search_options(parser)
    options.add_output_options(parser, out=f"{figures.OUT_HELP}, or into a project ({SUFFIX})")
    options.add_data(parser)


def run(args: Namespace) -> int:
    figures.check_destination(args, [SUFFIX])
    with watching() as monitor:
        where = {"replicates": args.replicates, "scheduler": args.scheduler}
        result = bootstrap(options.data(args, monitor), **where, **options.keywords(args), monitor=monitor)
    warn(result.warnings)
    document = result.to_json()
    rows = [tuple(link.values()) for link in document["links"]]
    figures.show(
        args, document, [HEADER, *rows], lambda: _print(result, rows), partial(export, result._project)
    )
    return 0


def _print(result: BootstrapResult, rows: figures.Rows) -> None:
    if not result.links:
        say(f"No link appeared in any of the {result.replicates} replicates.")
        return
    print_table(HEADER, rows)
    say()
    say(f"Present: the share of the {result.replicates} replicates that link the two, either way.")
    say("Direction: 1 if they always point as shown, 0.5 if there is no evidence for either way.")
    say("Open: of the replicates with the link, the share that could not tell its direction.")
