"""Knowledge read from a file, and what becomes of it once its names are matched to the project's."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path

from bnstudio.files.kinds import file_kind, knowledge_format
from bnstudio.files.knowledge import read_knowledge
from bnstudio.files.knowledge.lists import ListKind, kind_by_name
from bnstudio.files.networks import read_network
from bnstudio.files.text import read_start, suffix
from bnstudio.model.errors import BNStudioError, KnowledgeError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.wording import counted
from bnstudio.preparation.replay import pair_names

ALIKE = 0.8  # How similar a name must be, as difflib measures it, to be suggested.

Reading = tuple[Knowledge, list[str]]


@dataclass(frozen=True)
class KnowledgeImport:
    """A list that does not say what its arcs are has two `readings`; one may be an error instead.

    `suggested` has each unknown name, with the variable that it likely stands for or None.
    """

    source: str
    readings: Mapping[ListKind | None, Reading | BNStudioError]
    suggested: Mapping[str, str | None] = field(default_factory=dict)


def known_names(project: Project) -> list[str]:
    """Rules may also be about columns that are left out at present."""
    return [*project.network.names, *(project.data.left_out if project.data else ())]


def read_import(path: Path, project: Project, monitor: Monitor) -> KnowledgeImport:
    names, titles = known_names(project), {}
    readings: dict[ListKind | None, Reading | BNStudioError] = {}
    if file_kind(path) == "network":
        network = read_network(path, monitor=monitor)
        titles = {variable.name: variable.label for variable in network.variables}
        readings[None] = Knowledge(required=network.arcs), []
    elif kind_by_name(path) is None and (
        suffix(path) == ".csv" or knowledge_format(read_start(path)) == "csv"
    ):
        readings = _both_readings(path, names)
    else:
        readings[None] = read_knowledge(path, names)
    mentioned = {name for found in readings.values() if isinstance(found, tuple) for name in found[0].names}
    unknown = sorted(mentioned.difference(names))
    return KnowledgeImport(
        path.name, readings, _suggestions(unknown, titles, project, set(names) - mentioned, monitor)
    )


def _both_readings(path: Path, names: list[str]) -> dict[ListKind | None, Reading | BNStudioError]:
    """Arcs that form a loop can only be a blacklist. A list with a column for the kind reads one way."""
    forbidden = read_knowledge(path, names, "forbidden")
    try:
        required = read_knowledge(path, names, "required")
    except KnowledgeError as error:
        return {"forbidden": forbidden, "required": error}
    return {None: required} if required == forbidden else {"required": required, "forbidden": forbidden}


def _suggestions(
    unknown: list[str], titles: Mapping[str, str], project: Project, free: set[str], monitor: Monitor
) -> dict[str, str | None]:
    pairs = pair_names({name: (name, titles.get(name, "")) for name in unknown}, sorted(free))
    # A slip in one rule may stand for a name that the file also spells correctly.
    spelled = {variable.label.casefold(): variable.name for variable in project.network.variables}
    spelled |= {name.casefold(): name for name in sorted(known_names(project))}
    for name in unknown:
        monitor.check()
        close = [] if name in pairs else get_close_matches(name.casefold(), spelled, 1, ALIKE)
        if close and _digits(name) == _digits(close[0]):  # X12 is no misspelling of X13.
            pairs[name] = spelled[close[0]]
    return {name: pairs.get(name) for name in unknown}


def _digits(name: str) -> str:
    return "".join(filter(str.isdigit, name))


def matched(knowledge: Knowledge, matches: Mapping[str, str | None]) -> Knowledge:
    """The rules in the project's names, without those about names that are matched to None."""
    kept = [name for name in sorted(knowledge.names) if matches.get(name, name) is not None]
    renames = {name: matches.get(name) or name for name in kept}
    return knowledge.restricted_to(kept).renamed(renames)


def combined(present: Knowledge, new: Knowledge) -> Knowledge:
    """Two sets of tiers have no one order between them, so the new ones take the place of the old."""
    return replace(
        present,
        required=(*present.required, *new.required),
        forbidden=(*present.forbidden, *new.forbidden),
        before=(*present.before, *new.before),
        tiers=new.tiers or present.tiers,
    )


def describe(knowledge: Knowledge) -> str:
    kinds = {
        "tier": knowledge.tiers,
        "required arc": knowledge.required,
        "forbidden arc": knowledge.forbidden,
        "“before” rule": knowledge.before,
    }
    return ", ".join(counted(len(rules), kind) for kind, rules in kinds.items() if rules) or "no rules"
