"""`bnstudio convert IN OUT`"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from bnstudio.api.inputs import as_project, assemble
from bnstudio.api.loaded import LoadedProject
from bnstudio.api.saving import check_format, export
from bnstudio.cli import options, table_options
from bnstudio.cli.output import note, warn
from bnstudio.cli.progress import watching
from bnstudio.files.kinds import file_kind
from bnstudio.files.knowledge import KNOWLEDGE_FORMATS, read_knowledge, write_knowledge
from bnstudio.files.knowledge.lists import kind_by_name
from bnstudio.files.knowledge.pairs import unheld
from bnstudio.files.networks import NETWORK_FORMATS
from bnstudio.files.project import is_project_file
from bnstudio.files.text import suffix
from bnstudio.model.errors import BNStudioError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.variable import Variable
from bnstudio.workflow.exports import export_network

# "json" and "csv" alone would name a network's formats.
_KNOWLEDGE_KEYS = {{"json": "knowledge", "csv": "rules"}.get(key, key): key for key in KNOWLEDGE_FORMATS}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="IN", help="a network, a project or a knowledge file")
    parser.add_argument(
        "out",
        metavar="OUT",
        help="a network (.bif .xmlbif .xdsl .net .dne .json), its arcs alone (.dot .graphml .csv, or .txt "
        "for bnlearn), knowledge (.json .csv, .txt for Tetrad, .dag for DAGitty), a project (.bnstudio) or "
        "a report (.html)",
    )
    parser.add_argument(
        "--to",
        choices=[*NETWORK_FORMATS, *_KNOWLEDGE_KEYS],
        metavar="FORMAT",
        help=f"where the extension does not say it: {', '.join(NETWORK_FORMATS)}; or, for knowledge, "
        + ", ".join(_KNOWLEDGE_KEYS),
    )
    parser.add_argument(
        "--data", metavar="DATA", help="a table, to fit missing probabilities or expand wildcards"
    )
    table_options.add_arguments(parser)


def run(args: Namespace) -> int:
    options.check_out(args)
    if Path(args.out).is_file() and Path(args.source).is_file() and Path(args.out).samefile(args.source):
        raise BNStudioError(f"“{args.out}” is the file that is being read. Choose another name.")
    from_knowledge = file_kind(args.source) == "knowledge"
    to_knowledge = _names_knowledge(args, from_knowledge)
    if args.to is None and not to_knowledge:
        check_format(args.out)
    with watching() as monitor:
        loaded = _read_rules(args, to_knowledge, monitor) if from_knowledge else _read_network(args, monitor)
        project, warnings = loaded.project, list(loaded.warnings)
        if to_knowledge:
            rules = project.knowledge
            if not (from_knowledge or is_project_file(args.source)):
                rules = Knowledge(required=project.network.arcs)
                warnings.append("The network's arcs were written as required.")
            warnings += write_knowledge(rules, args.out, _KNOWLEDGE_KEYS.get(args.to))
        elif args.to is None:
            warnings += export(project, args.out, monitor)
        else:
            warnings += export_network(project, args.out, args.to, monitor=monitor)
    warn(warnings)
    note(f"Wrote {args.out}")
    return 0


def _names_knowledge(args: Namespace, from_knowledge: bool) -> bool:
    """An extension that both kinds of file use goes with the kind that was read."""
    if args.to is not None:
        return args.to in _KNOWLEDGE_KEYS
    ending = suffix(args.out)
    of_knowledge = any(ending in suffixes for _, suffixes in KNOWLEDGE_FORMATS.values())
    of_networks = any(ending in found.suffixes for found in NETWORK_FORMATS.values())
    named_list = ending == ".csv" and kind_by_name(args.out) is not None
    return of_knowledge and (from_knowledge or named_list or not of_networks)


def _read_network(args: Namespace, monitor: Monitor) -> LoadedProject:
    loaded = as_project(args.source, monitor)
    if args.data is None:
        return loaded
    return assemble(loaded, options.data(args, monitor, loaded.project), monitor=monitor)


def _read_rules(args: Namespace, to_knowledge: bool, monitor: Monitor) -> LoadedProject:
    """The network is that of the required arcs."""
    if args.data is None:
        rules, warnings = read_knowledge(args.source)
        network = Network(tuple(map(Variable, sorted(rules.names))))
        loaded = LoadedProject(Project(network, knowledge=rules), tuple(warnings))
    else:
        loaded = assemble(None, options.data(args, monitor), knowledge=args.source, monitor=monitor)
    project, warnings = loaded.project, list(loaded.warnings)
    is_network = not to_knowledge and suffix(args.out) not in (".bnstudio", ".html", ".htm")
    if is_network and (lost := unheld(project.knowledge, "required")):
        warnings.append(f"A network holds only the required arcs, not {lost}.")
    network = project.network.with_arcs(project.active_knowledge.required)
    return LoadedProject(replace(project, network=network), tuple(warnings))
