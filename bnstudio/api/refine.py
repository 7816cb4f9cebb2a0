"""Refining some nodes of a network on a table."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from bnstudio.api.inputs import DataLike, KnowledgeLike, NetworkLike, pose
from bnstudio.api.problem import Problem
from bnstudio.api.result import Result
from bnstudio.infer.fitting import has_family
from bnstudio.model.change import Arcs, Change
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.run import Outcome
from bnstudio.review.highlights import review
from bnstudio.review.table_checks import outdated_among
from bnstudio.review.wording import describe_certainty, describe_left_alone
from bnstudio.search import repair as repairs
from bnstudio.search.refine import refiner


class Refinement(Result):
    """The refined network, and how it differs from the one that was given.

    `optimal` speaks of the chosen nodes: no other parents for them, within the limit, do better.
    """

    def __init__(
        self, problem: Problem, project: Project, outcome: Outcome, proposal: refiner.Proposal
    ) -> None:
        left_alone = [describe_left_alone(proposal.left_alone)] if proposal.left_alone else []
        super().__init__(problem, project, outcome, left_alone)
        self._proposal = proposal
        self._change = Change.between(problem.scorer, problem.network, project.network, self._score.nodes)

    @property
    def deltas(self) -> Mapping[str, float]:
        """Each scored node's dl after minus its dl before. A gain is negative."""
        return self._change.deltas

    @property
    def refined(self) -> tuple[str, ...]:
        """The nodes that were free to choose their parents."""
        return self._proposal.nodes

    @property
    def refitted(self) -> tuple[str, ...]:
        """The nodes whose probability table, as given, was replaced."""
        return tuple(sorted(self._change.before.tables.keys() - self._change.after.tables.keys()))

    @property
    def added(self) -> Arcs:
        return self._change.added

    @property
    def removed(self) -> Arcs:
        return self._change.removed

    @property
    def reversed(self) -> Arcs:
        """As they point now."""
        return self._change.reversed

    @property
    def exact_up_to(self) -> int | None:
        """Short of `optimal`, the number of parents a node up to which nothing does better, if known."""
        return self._proposal.proved_up_to

    @property
    def certainty(self) -> str:
        """A sentence that says whether the answer is exact or heuristic."""
        return describe_certainty(self._proposal)

    def to_json(self) -> dict[str, Any]:
        document = super().to_json()
        del document["trace"], document["lower_bound"]
        arcs = {"added": self.added, "removed": self.removed, "reversed": self.reversed}
        return document | {
            "deltas": dict(self.deltas),
            "refined": list(self.refined),
            "refitted": list(self.refitted),
            "exact_up_to": self.exact_up_to,
            **{key: [list(arc) for arc in found] for key, found in arcs.items()},
        }


def refine(
    network: NetworkLike,
    data: "DataLike | None" = None,
    *,
    nodes: str | Iterable[str] = (),
    highlighted: bool = False,
    neighbours: bool = False,
    repair: bool = False,
    refit: bool = False,
    knowledge: KnowledgeLike | None = None,
    score: str | None = None,
    bits_per_parameter: float | None = None,
    max_parents: int | None = None,
    effort: str | None = None,
    seed: int | None = None,
    monitor: Monitor | None = None,
) -> Refinement:
    """Find the best parents for `nodes` together, and leave the rest of the network as it is.

    `highlighted` adds the nodes that `explain` points at, and `neighbours` the parents and children of all
    those chosen. `repair` first makes a network that breaks the knowledge obey it. A probability table is
    fitted anew where the parents change, at a chosen node where the data contradict it, and with `refit`
    wherever the data allow.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"Rain": ["no", "yes"] * 50, "Wet grass": ["no", "yes"] * 50})
    >>> refined = refine([], table, nodes=["Wet grass"])
    >>> refined.added, round(refined.deltas["Wet grass"], 2), refined.optimal
    ((('Rain', 'Wet grass'),), -95.68, True)
    """
    settings = {"score": score, "bits_per_parameter": bits_per_parameter, "max_parents": max_parents}
    given = pose(network, data, knowledge=knowledge, monitor=monitor, effort=effort, seed=seed, **settings)
    chosen = {given.network.variable(name).name for name in ([nodes] if isinstance(nodes, str) else nodes)}
    if not (chosen or highlighted or repair or refit):
        raise BNStudioError("Name at least one node to refine, or ask for the highlighted ones.")
    scorer, started = given.scorer, time.perf_counter()
    problem = _repaired(given, monitor) if repair else given
    start, project = problem.network, problem.project
    if highlighted:
        found = review(scorer, start, project.knowledge, stability=project.stability, monitor=monitor)
        chosen.update(highlight.node for highlight in found.highlights)
    if neighbours:
        chosen = refiner.with_neighbours(start, chosen)

    proposal = refiner.Proposal(Change(start, start), ())
    if chosen:
        proposal = refiner.refine(scorer, start, problem.knowledge, chosen, monitor)
    after = proposal.change.after
    outcome = replace(proposal.outcome(scorer), seconds=time.perf_counter() - started)
    if chosen:
        project = problem.after("refinement", outcome, proposal.nodes)
    scorable = [name for name in after.names if has_family(given.dataset, after, name)]
    stale = scorable if refit else outdated_among(scorer, after, proposal.nodes)
    project = replace(project, network=after.without_tables(stale), previous_arcs=given.network.arcs)
    return Refinement(given, project, outcome, proposal)


def _repaired(problem: Problem, monitor: Monitor | None) -> Problem:
    mended = repairs.repair(problem.scorer, problem.network, problem.knowledge, monitor)
    if mended is problem.network:
        return problem
    outcome = Outcome(mended.arcs, problem.scorer.network(mended).relative_dl)
    return replace(problem, project=problem.after("repair", outcome))
