"""Refining some nodes of a network on a table."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from bnstudio.api.inputs import DataLike, KnowledgeLike, NetworkLike, assemble
from bnstudio.api.loaded import LoadedProject
from bnstudio.api.result import Result
from bnstudio.model.change import Arcs
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.workflow import probabilities, refinement, repairs
from bnstudio.workflow.explanations import review_network
from bnstudio.workflow.figures import priced_change
from bnstudio.workflow.refinement import PendingChange

NO_DATA = "There is no table, so nothing is priced in bits: the repair loses as few links as it can."


class Refinement(Result):
    """The refined network, and how it differs from the one that was given.

    `optimal` speaks of the chosen nodes: no other parents for them, within the limit, do better.
    """

    def __init__(self, loaded: LoadedProject, given: Network, pending: PendingChange) -> None:
        super().__init__(loaded, pending.outcome, pending.warnings)
        self._pending = pending
        self._change = priced_change(loaded.project, given, loaded.project.network, self._score.nodes)

    @property
    def deltas(self) -> Mapping[str, float]:
        """Each scored node's dl after minus its dl before. A gain is negative."""
        return self._change.deltas

    @property
    def refined(self) -> tuple[str, ...]:
        """The nodes that were free to choose their parents."""
        return self._pending.nodes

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
        return self._pending.exact_up_to

    @property
    def certainty(self) -> str:
        """A sentence that says whether the answer is exact or heuristic."""
        pending = self._pending
        return f"{pending.no_gain}. {pending.certainty}" if pending.proved else pending.certainty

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
    those chosen. `repair` first makes a network that breaks the knowledge obey it; on its own it needs no
    data. A probability table is fitted anew where the parents change, at a chosen node where the data
    contradict it, and with `refit` wherever the data allow.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"Rain": ["no", "yes"] * 50, "Wet grass": ["no", "yes"] * 50})
    >>> refined = refine([], table, nodes=["Wet grass"])
    >>> refined.added, round(refined.deltas["Wet grass"], 2), refined.optimal
    ((('Rain', 'Wet grass'),), -95.68, True)
    """
    names = [nodes] if isinstance(nodes, str) else list(nodes)
    only_repair = repair and not (names or highlighted or refit)
    loaded = assemble(
        network,
        data,
        knowledge=knowledge,
        monitor=monitor,
        needs_data=not only_repair,
        effort=effort,
        seed=seed,
        score=score,
        bits_per_parameter=bits_per_parameter,
        max_parents=max_parents,
    )
    project, given, monitor = loaded.project, loaded.project.network, monitor or Monitor()
    chosen = {given.variable(name).name for name in names}
    if not (chosen or highlighted or repair or refit):
        raise BNStudioError("Name at least one node to refine, or ask for the highlighted ones.")
    started = time.perf_counter()
    if repair and (run := repairs.repair(project, monitor)) is not None:
        project = project.with_run(run)
    if highlighted:
        chosen.update(highlight.node for highlight in review_network(project, monitor).highlights)
    if neighbours:
        chosen = refinement.with_neighbours(project.network, chosen)
    pending = refinement.propose(project, chosen, monitor) if chosen else refinement.no_change(project)
    pending = replace(pending, outcome=replace(pending.outcome, seconds=time.perf_counter() - started))
    if chosen:
        project = refinement.accept(project, pending)
    if refit:
        project = probabilities.refit(project, probabilities.refittable(project))
    warnings = loaded.warnings + (NO_DATA,) * (project.data is None)
    # The deltas span the repair and the refinement together.
    return Refinement(LoadedProject(replace(project, previous_arcs=given.arcs), warnings), given, pending)
