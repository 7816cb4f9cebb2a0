"""`bnstudio query NETWORK [--evidence X=x]... [--do Y=y]...`"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from bnstudio.api.query import QueryResult, answered, fitted
from bnstudio.cli import figures, options
from bnstudio.cli.output import print_table, say, warn
from bnstudio.cli.progress import watching
from bnstudio.infer.query import Question
from bnstudio.model.errors import BNStudioError, unknown_name
from bnstudio.model.network import Network
from bnstudio.model.settings import SCORES

RELATIVES = {"markov_blanket": "Markov blanket", "ancestors": "Ancestors", "descendants": "Descendants"}


def add_arguments(parser: ArgumentParser) -> None:
    options.add_network(parser)
    group = parser.add_argument_group("question")
    group.add_argument("--evidence", metavar="X=x", action="append", default=[], help="observe a state")
    group.add_argument(
        "--do", metavar="Y=y", action="append", default=[], help="set a state, by intervention"
    )
    group.add_argument("--node", metavar="A", help="also show this node's table and relatives")
    group.add_argument("--knowledge", metavar="FILE", help="rules that settle the direction of arcs")
    group.add_argument("--seed", metavar="S", type=int, help="for an approximate answer (default: 0)")
    group = parser.add_argument_group("probabilities, with DATA or a project")
    group.add_argument(
        "--score",
        choices=SCORES,
        help="adaptive takes each table from its node's cheapest description; the others count it "
        "(default: a project's own, or mdl)",
    )
    group.add_argument("--refit", action="store_true", help="estimate even the tables that the network has")
    group.add_argument(
        "--smoothing",
        metavar="CASES",
        type=float,
        help="imaginary cases, so that nothing is impossible (default: 1)",
    )
    options.add_output_options(parser, out=figures.OUT_HELP)
    options.add_data(parser, optional=True)


def run(args: Namespace) -> int:
    figures.check_destination(args)
    if args.out is not None and Path(args.out).resolve() == Path(args.network).resolve():
        raise BNStudioError(f"--out would overwrite the network “{args.network}”. Choose another name.")
    if args.data is not None and "=" in args.data and not Path(args.data).exists():
        raise BNStudioError(f"Put --evidence or --do before each finding, also before “{args.data}”.")
    with watching() as monitor:
        given = options.network_and_data(args, monitor)
        loaded = fitted(*given, args.knowledge, args.score, args.smoothing, args.refit, args.seed, monitor)
        network, knowledge = loaded.project.network, loaded.project.active_knowledge
        evidence, do = (_findings(network, words) for words in (args.evidence, args.do))
        question = Question(network, evidence, do, knowledge=knowledge, monitor=monitor)
    warn(filter(None, [question.notice]))
    with watching() as monitor:
        question.monitor = monitor
        result = answered(loaded, question, args.node)
    warn(warning for warning in result.warnings if warning != question.notice)
    rows = [(name, *pair) for name, shares in result.marginals.items() for pair in shares.items()]
    roles = dict.fromkeys(evidence, "observed") | dict.fromkeys(do, "set")
    figures.show(
        args, result.to_json(), [("Variable", "State", "Probability"), *rows], lambda: _print(result, roles)
    )
    return 0


def _findings(network: Network, words: Iterable[str]) -> dict[str, str]:
    findings: dict[str, str] = {}
    for word in words:
        name, state = _split(network, word)
        if findings.setdefault(name, state) != state:
            raise BNStudioError(f"“{name}” is given as both “{findings[name]}” and “{state}”.")
    return findings


def _split(network: Network, word: str) -> tuple[str, str]:
    """Names and states may hold “=” themselves, as in CO2=>=7.5, so every split is tried."""
    exact = [(word[:place], word[place + 1 :]) for place, letter in enumerate(word) if letter == "="]
    if not exact:
        raise BNStudioError(f"Write a finding as NAME=STATE, not “{word}”.")
    splits = [*exact, *((name.strip(), state.strip()) for name, state in exact)]
    named = [(name, state) for name, state in splits if name in network.parents]
    if not named:
        raise BNStudioError(unknown_name(exact[0][0], network.names))
    return next((pair for pair in named if pair[1] in network.variable(pair[0]).states), named[0])


def _print(result: QueryResult, roles: dict[str, str]) -> None:
    rows = [
        ("" if place else name, state, f"{share:.4f}", roles.get(name, "") if share else "")
        for name, shares in result.marginals.items()
        for place, (state, share) in enumerate(shares.items())
    ]
    print_table(("Variable", "State", "Probability", ""), rows)
    if not result.exact:
        say()
        say(f"Approximate: each probability may be off by about {result.margin:.3f}.")
    if result.node is not None:
        _print_node(result.node, list(result.marginals[result.node["name"]]))


def _print_node(node: dict[str, Any], states: list[str]) -> None:
    say()
    how = f" ({node['description']})" if "description" in node else ""
    say(f"The table of {node['name']}{how}:")
    rows = [
        (
            *row["given"],
            *(f"{p:.4f}" for p in row["probabilities"]),
            "" if row["cases"] is None else row["cases"],
        )
        for row in node["table"]
    ]
    print_table((*node["parents"], *states, "Cases"), rows)
    say()
    for key, title in RELATIVES.items():
        say(f"{title}: {', '.join(node[key]) or '(none)'}")
