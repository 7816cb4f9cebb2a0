"""`bnstudio sample NETWORK --rows N`"""

import sys
from argparse import ArgumentParser, Namespace

from bnstudio.api.inputs import as_project
from bnstudio.cli import options
from bnstudio.cli.output import note, warn
from bnstudio.cli.progress import watching
from bnstudio.files.tables.writer import separator_for, write_dataset, write_rows
from bnstudio.infer.sampling import sample
from bnstudio.workflow.probabilities import fitted_network


def add_arguments(parser: ArgumentParser) -> None:
    options.add_network(parser)
    parser.add_argument("--rows", metavar="N", type=int, required=True, help="how many rows to draw")
    parser.add_argument("--seed", metavar="S", type=int, default=0, help="same seed, same rows (default: 0)")
    parser.add_argument(
        "--out", metavar="FILE", help="a .csv or .tsv file, or .gz (default: CSV to the screen)"
    )


def run(args: Namespace) -> int:
    if args.out is not None:
        separator_for(args.out)
        options.check_out(args)
    with watching() as monitor:
        loaded = as_project(args.network, monitor)
        cases = sample(fitted_network(loaded.project, monitor), args.rows, args.seed, monitor)
        if args.out is not None:
            write_dataset(cases, args.out, monitor)
    warn(loaded.warnings)
    if args.out is None:
        write_rows(cases, sys.stdout.buffer)
    else:
        note(f"Wrote {args.out}")
    return 0
