"""The figures of a report, each worked out when it is first needed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from bnstudio.infer.equivalence import open_arcs
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.scores import NetworkScore, NodeScore
from bnstudio.model.variable import Arc
from bnstudio.model.violations import violations
from bnstudio.model.wording import quoted
from bnstudio.review.gap_arcs import gap_warnings

if TYPE_CHECKING:
    from bnstudio.review.rule_costs import RuleCost
    from bnstudio.scoring.scorer import Scorer

ScorerSource = Callable[[Project, Monitor], "Scorer"]


@dataclass(frozen=True, eq=False)
class ReportContent:
    """Without data there is no scorer, and nothing has a price."""

    project: Project
    scorer: "Scorer | None"
    monitor: Monitor

    @cached_property
    def score(self) -> NetworkScore:
        return NetworkScore({}, {}) if self.scorer is None else self.scorer.network(self.project.network)

    @property
    def nodes(self) -> Mapping[str, NodeScore]:
        return self.score.nodes

    @cached_property
    def arc_bits(self) -> Mapping[Arc, float]:
        """How much longer the description would be without each arc."""
        bits = {}
        for done, (name, node) in enumerate(self.nodes.items()):
            self.monitor.step(done / len(self.nodes), "Pricing the arcs")
            assert self.scorer is not None
            for parent in node.parents:
                bits[parent, name] = (
                    self.scorer.node(name, [p for p in node.parents if p != parent]).dl - node.dl
                )
        return bits

    @cached_property
    def open_arcs(self) -> frozenset[Arc]:
        return open_arcs(self.project.network, self.project.active_knowledge)

    @cached_property
    def _required(self) -> frozenset[Arc]:
        return frozenset(self.project.active_knowledge.required)

    def kind_of(self, arc: Arc) -> str:
        return "required" if arc in self._required else "open" if arc in self.open_arcs else "plain"

    @cached_property
    def rule_costs(self) -> "tuple[RuleCost, ...]":
        if self.scorer is None:
            return ()
        from bnstudio.review.rule_costs import rule_costs

        return rule_costs(
            self.scorer, self.project.network, self.project.active_knowledge, monitor=self.monitor
        )

    @cached_property
    def cautions(self) -> list[str]:
        """What a reader should know before trusting the rest."""
        project, network = self.project, self.project.network
        found = [violation.message for violation in violations(project.active_knowledge, network.arcs)]
        if project.data is None:
            return found
        if (run := project.last_search) is not None:
            if run.data != project.data.dataset.fingerprint:
                found.append("The data have changed since the last search.")
            if run.outcome.stopped:
                found.append("The last search was stopped early, with the best network found until then.")
        if unscored := [name for name in network.names if name not in self.nodes]:
            found.append(
                f"The totals leave out {quoted(unscored)}: the table lacks the node or one of its parents."
            )
        return found + gap_warnings(project.data, network.arcs)


def gather(project: Project, monitor: Monitor, scorer_for: ScorerSource | None) -> ReportContent:
    if not project.network.names:
        raise BNStudioError("There is no network to report on.")
    scorer = None if project.dataset is None else (scorer_for or _new_scorer)(project, monitor)
    return ReportContent(project, scorer, monitor)


def _new_scorer(project: Project, _: Monitor) -> "Scorer":
    # Imported here to spare a report without data the seconds that numba takes to load.
    from bnstudio.scoring.scorer import Scorer

    assert project.dataset is not None
    return Scorer(project.dataset, project.settings, len(project.network.names))
