"""Printing and saving a priced network."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import Any

from bnstudio.api.result import Result
from bnstudio.api.saving import check_format
from bnstudio.cli import options
from bnstudio.cli.output import arcs_text, note, print_json, print_table, say, warn
from bnstudio.workflow.figures import has_codes
from bnstudio.workflow.score_choice import score_hint

OUT_HELP = "also write a network (.bif, .xdsl, .net, .json, …), a project (.bnstudio) or a report (.html)"


def check_destination(args: Namespace) -> None:
    """Refuse a bad `--out` before the work, not after it."""
    if args.out is not None:
        check_format(args.out)
        options.check_out(args)


def show(result: Result, args: Namespace, printer: Callable[[Any], None] | None = None) -> None:
    """The file comes first, and failing to write it does not lose the result."""
    warn(result.warnings)
    if not args.json and (hint := score_hint(result._project)):
        note(f"hint: {hint} Try --score adaptive.")
    try:
        save(result, args)
    finally:
        if args.json:
            print_json(result.to_json())
        else:
            (printer or print_result)(result)


def save(result: Result, args: Namespace) -> None:
    if args.out is not None:
        warn(result.save(args.out))
        note(f"Wrote {args.out}")


def print_nodes(result: Result, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Each row starts with a node's name. Its description is added where the score gives it a choice."""
    if has_codes(result._project):
        nodes = result.nodes
        header, rows = (*header, "Described as"), [(*row, nodes[row[0]].description) for row in rows]
    print_table(header, rows)


def print_result(result: Result) -> None:
    rows = [
        (name, node.model_bits, node.saved_bits, node.dl, ", ".join(node.parents))
        for name, node in result.nodes.items()
    ]
    print_nodes(result, ("Node", "Model bits", "Saved bits", "DL", "Parents"), rows)
    say()
    say(f"Rows: {result.rows:,}. Variables: {len(result.nodes):,}. Arcs: {len(result.arcs):,}.")
    say(f"Relative DL: {result.relative_dl:z.3f} bits (lower is better).")
    say(f"Total DL: {result.total_dl:z.3f} bits.")
    if result.open_arcs:
        say(f"The data cannot tell the direction of: {arcs_text(result.open_arcs)}.")
