"""The figures of the network on the canvas, kept up to date in the background."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from PySide6.QtCore import QObject, Signal

from bnstudio.gui.document import Document
from bnstudio.gui.engine import Engine
from bnstudio.gui.jobs import Jobs
from bnstudio.infer.equivalence import open_arcs
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.scores import NetworkScore
from bnstudio.model.variable import Arc
from bnstudio.model.violations import Violation, violations
from bnstudio.scoring.scorer import Scorer

SCORING_SETTINGS = ("score", "bits_per_parameter", "max_parents")


@dataclass(frozen=True)
class Figures:
    """`deltas` are each node's DL minus its DL in the network before.

    `arc_bits` is how much longer the description would be without each arc: negative if it does not pay.
    `stale` says what has changed since the last search, if anything has.
    """

    score: NetworkScore | None = None
    deltas: Mapping[str, float] = field(default_factory=dict)
    arc_bits: Mapping[Arc, float] = field(default_factory=dict)
    open_arcs: frozenset[Arc] = frozenset()
    stale: str = ""


def affects_figures(before: Project, after: Project) -> bool:
    """False for edits such as moving a node."""
    return (
        before.network is not after.network
        or before.dataset is not after.dataset
        or before.knowledge is not after.knowledge
        or before.settings != after.settings
        or before.previous_arcs != after.previous_arcs
        or before.history is not after.history
    )


class Analysis(QObject):
    """`violations` always match the project. `figures` lag a moment behind it, until `current` is true."""

    changed = Signal()

    def __init__(self, document: Document, engine: Engine, jobs: Jobs) -> None:
        super().__init__(document)
        self.figures = Figures()
        self.violations: list[Violation] = []
        self.current = True
        self._engine, self._slot = engine, jobs.slot()
        document.changed.connect(self._update)

    def _update(self, before: Project, project: Project) -> None:
        if not affects_figures(before, project):
            return
        if before.dataset is not project.dataset or before.network.names != project.network.names:
            self.figures = Figures()
        self.violations = violations(project.active_knowledge, project.network.arcs)
        self.current = False
        self._slot.start(lambda monitor: self._compute(project, monitor), self._show)

    def _compute(self, project: Project, monitor: Monitor) -> Figures:
        undecided = open_arcs(project.network, project.active_knowledge)
        if project.dataset is None:
            return Figures(open_arcs=undecided)
        figures = _scored(project, self._engine.scorer(project, monitor), monitor)
        return replace(figures, open_arcs=undecided, stale=_staleness(project, project.dataset.fingerprint))

    def _show(self, figures: Figures) -> None:
        self.figures, self.current = figures, True
        self.changed.emit()


def _meaning(knowledge: Knowledge) -> object:
    """What a search sees of it: tier names and empty tiers change nothing."""
    tiers = [(tier.members, tier.forbid_within) for tier in knowledge.tiers if tier.members]
    return knowledge.required, knowledge.forbidden, knowledge.before, tiers


def _staleness(project: Project, fingerprint: str) -> str:
    run = project.last_search
    if run is None:
        return ""
    if run.data != fingerprint:
        return "The data has changed since the last search."
    if _meaning(run.knowledge) != _meaning(project.active_knowledge):
        return "Your knowledge has changed since the last search."
    if any(getattr(run.settings, name) != getattr(project.settings, name) for name in SCORING_SETTINGS):
        return "The scoring has changed since the last search."
    return ""


def _scored(project: Project, scorer: Scorer, monitor: Monitor) -> Figures:
    score = scorer.network(project.network)
    earlier: dict[str, list[str]] = {name: [] for name in score.nodes}
    for source, target in project.previous_arcs or ():
        earlier.setdefault(target, []).append(source)
    deltas, arc_bits = {}, {}
    for name, node in score.nodes.items():
        monitor.check()
        if project.previous_arcs is not None and scorer.dataset.covers(*earlier[name]):
            same = set(earlier[name]) == set(node.parents)
            deltas[name] = 0.0 if same else node.dl - scorer.node(name, earlier[name]).dl
        for parent in node.parents:
            others = [other for other in node.parents if other != parent]
            arc_bits[parent, name] = scorer.node(name, others).dl - node.dl
    return Figures(score, deltas, arc_bits)
