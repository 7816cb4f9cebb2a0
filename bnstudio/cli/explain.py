"""`bnstudio explain NETWORK DATA`"""

from argparse import ArgumentParser, Namespace

from bnstudio.api.explain import Explanation, explain
from bnstudio.cli import options
from bnstudio.cli.output import arcs_text, print_json, print_table, say, warn
from bnstudio.cli.progress import watching
from bnstudio.workflow.explanations import REASONS


def add_arguments(parser: ArgumentParser) -> None:
    options.add_network(parser)
    group = parser.add_argument_group("questions")
    group.add_argument("--node", metavar="A", help="list this node's best other parents")
    group.add_argument("--between", metavar=("A", "B"), nargs=2, help="why these two are linked, or not")
    group.add_argument("--full-search", action="store_true", help="price each rule by a search without it")
    options.add_score_options(parser)
    options.add_output_options(parser)
    options.add_data(parser, optional=True)


def run(args: Namespace) -> int:
    questions = {"node": args.node, "between": args.between, "full_search": args.full_search}
    with watching() as monitor:
        loaded, data = options.network_and_data(args, monitor)
        found = explain(loaded, data, **questions, **options.keywords(args), monitor=monitor)
    warn(found.warnings)
    if args.json:
        print_json(found.to_json())
        return 0
    if found.alternatives is None and found.link is None:
        _print_overview(found)
    if found.alternatives is not None:
        say(f"Other parents for {args.node}. A change below zero saves bits.")
        rows = [
            (other.delta, ", ".join(other.parents) or "(none)", other.blocked) for other in found.alternatives
        ]
        print_table(("Change", "Parents", "Not possible, because"), rows)
    if found.link is not None:
        say("\n".join((found.link.question, *found.link.sentences)))
    return 0


def _print_overview(found: Explanation) -> None:
    if found.highlights:
        print_table(
            ("Node", "Reason", "Why"), [(h.node, REASONS[h.reason], h.sentence) for h in found.highlights]
        )
    else:
        say("No node stands out: none has better parents, a costly rule, a close call or thin evidence.")
    if found.rule_costs:
        say()
        rows = [
            (str(cost.rule), "" if cost.bits is None else cost.bits, cost.basis, cost.change)
            for cost in found.rule_costs
        ]
        print_table(("Rule", "Cost in bits", "From", "Without it"), rows)
    if found.open_arcs:
        say()
        say(f"Neither the data nor the knowledge fixes the direction of: {arcs_text(found.open_arcs)}.")
