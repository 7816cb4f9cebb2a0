"""`bnstudio refine NETWORK DATA --nodes A,B`"""

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Iterable, Iterator

from bnstudio.api.refine import Refinement, refine
from bnstudio.cli import options, results
from bnstudio.cli.output import arcs_text, say
from bnstudio.cli.progress import watching
from bnstudio.model.settings import EFFORTS


def add_arguments(parser: ArgumentParser) -> None:
    options.add_network(parser)
    group = parser.add_argument_group("what to change")
    group.add_argument("--nodes", metavar="A,B", action="append", default=[], help="whose parents may change")
    flags = {
        "--highlighted": "add every node that “explain” points at",
        "--neighbours": "add the parents and children of the chosen nodes",
        "--repair": "first make a network that breaks the knowledge obey it",
        "--refit": "fit every probability table to DATA, not only those that must change",
    }
    for flag, description in flags.items():
        group.add_argument(flag, action="store_true", help=description)
    group.add_argument("--effort", choices=EFFORTS, help="thorough waits longer for an exact answer")
    group.add_argument("--seed", metavar="S", type=int, help="for the search over many nodes (default: 0)")
    options.add_score_options(parser)
    options.add_output_options(parser, out=results.OUT_HELP)
    options.add_data(parser, optional=True)


def run(args: Namespace) -> int:
    results.check_destination(args)
    with watching() as monitor:
        loaded, data = options.network_and_data(args, monitor)
        result = refine(
            loaded,
            data,
            nodes=list(_names(args.nodes, loaded.project.network.names)),
            highlighted=args.highlighted,
            neighbours=args.neighbours,
            repair=args.repair,
            refit=args.refit,
            monitor=monitor,
            **options.keywords(args),
        )
    results.show(result, args, _print_refinement)
    return 0


def _names(lists: Iterable[str], known: Collection[str]) -> Iterator[str]:
    """Split at commas, except within the name of a variable."""
    for text in lists:
        parts = text.split(",")
        while parts:
            runs = (size for size in range(len(parts), 1, -1) if ",".join(parts[:size]).strip() in known)
            size = next(runs, 1)
            name, parts = ",".join(parts[:size]), parts[size:]
            if name.strip():
                yield name if name in known else name.strip()


def _print_refinement(result: Refinement) -> None:
    kinds = {"Added": result.added, "Removed": result.removed, "Reversed, now": result.reversed}
    rows = [
        (name, node.dl - delta, node.dl, delta, ", ".join(node.parents))
        for name, node in result.nodes.items()
        if (delta := result.deltas.get(name, 0.0)) or name in result.refined
    ]
    if rows:
        results.print_nodes(result, ("Node", "DL before", "DL after", "Change", "Parents"), rows)
        say()
    for kind, arcs in kinds.items():
        if arcs:
            say(f"{kind}: {arcs_text(arcs)}.")
    changed, priced = any(kinds.values()), result.rows > 0
    if changed and priced:
        say(f"Change: {math.fsum(result.deltas.values()):+z.3f} bits. Lower is better.")
    elif not (changed or result._pending.proved):  # Then the certainty says it.
        say("Nothing to gain: the arcs stay as they are.")
    if result.refitted:
        say(f"Probability tables {'replaced' if priced else 'lost'}: {', '.join(result.refitted)}.")
    if result.refined:
        say(result.certainty)
    if priced:
        say(f"Relative DL: {result.relative_dl:z.3f} bits. Total DL: {result.total_dl:z.3f} bits.")
