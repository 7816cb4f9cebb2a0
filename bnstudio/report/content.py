"""What the sections of a report draw on."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.scores import NetworkScore, NodeScore
from bnstudio.model.variable import Arc
from bnstudio.report.link_styles import ArcKind, arc_kind
from bnstudio.workflow.figures import Figures, faults, gap_cautions, network_figures
from bnstudio.workflow.learning import limit_of_proof

if TYPE_CHECKING:
    from bnstudio.workflow.explanations import RuleCost


@dataclass(frozen=True, eq=False)
class ReportContent:
    """Without data nothing has a price."""

    project: Project
    figures: Figures
    monitor: Monitor

    @property
    def score(self) -> NetworkScore:
        return self.figures.score or NetworkScore({}, {})

    @property
    def nodes(self) -> Mapping[str, NodeScore]:
        return self.score.nodes

    @property
    def arc_bits(self) -> Mapping[Arc, float]:
        return self.figures.arc_bits

    @property
    def open_arcs(self) -> frozenset[Arc]:
        return self.figures.open_arcs

    @cached_property
    def _required(self) -> frozenset[Arc]:
        return frozenset(self.project.active_knowledge.required)

    def kind_of(self, arc: Arc) -> ArcKind:
        return arc_kind(arc, self._required, self.open_arcs)

    @cached_property
    def rule_costs(self) -> "tuple[RuleCost, ...]":
        if self.project.dataset is None or not self.project.active_knowledge.rules:
            return ()
        # Imported here to spare other reports the seconds that numba takes to load.
        from bnstudio.workflow.explanations import price_rules

        return price_rules(self.project, self.monitor)

    @cached_property
    def cautions(self) -> list[str]:
        """What a reader should know before trusting the rest."""
        found, run = [*faults(self.project), self.figures.stale], self.project.last_search
        if run is not None and run.outcome.stopped:
            found.append("The last search was stopped early, with the best network found until then.")
        if run is not None and not self.figures.stale:
            found.append(limit_of_proof(run))
        return [*filter(None, found), *gap_cautions(self.project)]


def gather(project: Project, monitor: Monitor) -> ReportContent:
    if not project.network.names:
        raise BNStudioError("There is no network to report on.")
    return ReportContent(project, network_figures(project, monitor), monitor)
