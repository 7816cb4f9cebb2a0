"""A node's best other parents, and what stands in the way of those it cannot have."""

from dataclasses import dataclass

from bnstudio.model.errors import BNStudioError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.scores import TOLERANCE
from bnstudio.model.timeline import Timeline, spell_out
from bnstudio.model.wording import arrow
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints
from bnstudio.search.refine.parent_search import ParentSearch
from bnstudio.search.refine.refiner import scorable

SHOWN = 5
SHOWN_BLOCKED = 2  # For each cause: a rule, and a loop.


@dataclass(frozen=True)
class Alternative:
    """`delta` is the dl with these parents minus the dl now. `blocked` says why the node cannot have them."""

    parents: tuple[str, ...]
    delta: float
    blocked: str = ""


def alternatives(
    scorer: Scorer, network: Network, knowledge: Knowledge, name: str, monitor: Monitor | None = None
) -> tuple[Alternative, ...]:
    """The legal ones, best first, and then the blocked ones that would do better than the present parents."""
    knowledge = knowledge.restricted_to(network.parents)
    if not scorable(scorer, network, knowledge, [network.variable(name).name]):
        raise BNStudioError(f"“{name}” cannot be scored: the table lacks it or one of its parents.")
    search, child, current = (
        ParentSearch(scorer, monitor),
        scorer.index[name],
        scorer.numbers(network.parents[name]),
    )
    timeline, paths = Timeline(knowledge, network.arcs), Timeline(Knowledge(), network.arcs)
    now = scorer.family(child, current)
    # Under the rules and the arcs, under the arcs alone, and under nothing.
    stages = (
        (network, knowledge, SHOWN),
        (network, Knowledge(), SHOWN_BLOCKED),
        (Network(network.variables), Knowledge(), SHOWN_BLOCKED),
    )
    listed: list[Alternative] = []
    for stage, (fixed, rules, count) in enumerate(stages):
        found: list[Alternative] = []
        constraints = Constraints.around(fixed, rules, scorer.names, [name])
        for dl, numbers in search.ranked(child, constraints, current, 3 * SHOWN):
            if len(found) == count or (stage and dl > now - TOLERANCE):
                break
            parents = scorer.named(numbers)
            if numbers != current and all(parents != other.parents for other in listed):
                # A loop is named first, since dropping a rule would not clear it.
                blocked = _obstacle_to_set(Knowledge(), paths, name, parents)
                blocked = blocked or _obstacle_to_set(knowledge, timeline, name, parents)
                if bool(blocked) == bool(stage):
                    found.append(Alternative(parents, dl - now, blocked))
        listed += found
    return tuple(listed)


def _obstacle_to_set(knowledge: Knowledge, timeline: Timeline, name: str, parents: tuple[str, ...]) -> str:
    for arc in knowledge.required:
        if arc[1] == name and arc[0] not in parents:
            return f"{arrow(arc)} is required"
    obstacles = (obstacle(knowledge, timeline, parent, name) for parent in parents)
    return next(filter(None, obstacles), "")


def obstacle(knowledge: Knowledge, timeline: Timeline, source: str, target: str) -> str:
    """Why there can be no arc source → target, as a clause; empty if there can."""
    if (ban := knowledge.ban_on(source, target)) is not None:
        return str(ban)
    if (path := timeline.path(target, source)) is None:
        return ""
    path = Timeline(knowledge).path(target, source) or path
    if any(step.rules for step in path):
        return spell_out(path)
    return f"it would close the loop {' → '.join([*(step.source for step in path), source, target])}"
