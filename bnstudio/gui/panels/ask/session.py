"""What the user has observed or set, and the network's answer to it, kept up to date in the background."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from bnstudio.gui.panels.step import Studio
from bnstudio.infer.query import Answer, Question
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor, Progress
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.workflow.probabilities import fitted_network
from bnstudio.workflow.staleness import affects_probabilities


class Finding(NamedTuple):
    state: str
    intervened: bool = False


Findings = Mapping[str, Finding]


@dataclass(frozen=True, eq=False)
class Reply:
    """`findings` are those that `answer` rests on. `trouble` says why others were refused, or why it is None.

    `prior` is the answer to no findings, and `before` the answer to the findings before these.
    """

    project: Project
    network: Network
    findings: Findings = field(default_factory=dict)
    answer: Answer | None = None
    prior: Answer | None = None
    before: Answer | None = None
    trouble: str = ""
    stopped: bool = False

    def change(self, name: str, state: str) -> float:
        if self.answer is None or self.before is None:
            return 0.0
        return self.answer.marginals[name][state] - self.before.marginals[name][state]


class Session(QObject):
    """Findings are a view on the project, like the selection: they are neither saved nor undone."""

    changed = Signal()
    announced = Signal(str)
    """The answer under way will be approximate."""

    def __init__(self, studio: Studio) -> None:
        super().__init__(studio.document)
        self._document, self._engine = studio.document, studio.engine
        self.findings: Findings = {}
        self.reply = Reply(Project(), Network())
        self.intervening = False
        self._active, self._behind = False, True
        self._slot = studio.jobs.slot("Working out probabilities")
        self._slot.progressed.connect(self._announce)
        self._document.opened.connect(self._forget)
        self._document.changed.connect(self._follow)

    def set_active(self, active: bool) -> None:
        self._active = active
        if active and self._behind:
            self.ask(self.findings)

    def toggle(self, name: str, state: str) -> None:
        """Observe or set this state or, if that is so already, take it back."""
        finding = Finding(state, self.intervening)
        if self.findings.get(name) == finding:
            self.take_back(name)
        else:
            self.ask({**self.findings, name: finding})

    def take_back(self, name: str) -> None:
        self.ask({other: finding for other, finding in self.findings.items() if other != name})

    def ask(self, findings: Findings) -> None:
        self.findings, self._behind = findings, not self._active
        if self._active:
            project = self._document.project
            work = partial(_reply, project, findings, self.reply)
            self._slot.start(self._engine.job(project, work), self._take)

    def _take(self, reply: Reply) -> None:
        self.reply, self.findings = reply, reply.findings
        self.changed.emit()

    def _announce(self, progress: Progress) -> None:
        self.announced.emit(progress.text)

    def _forget(self) -> None:
        self._slot.cancel()
        self._take(Reply(Project(), Network()))
        self.ask({})

    def _follow(self, before: Project, after: Project) -> None:
        if affects_probabilities(before, after) or before.knowledge != after.knowledge:
            self._slot.cancel()
            outdated = not self._active or before.network.variables != after.network.variables
            if outdated and self.reply.network.names:
                self.reply = Reply(Project(), Network())
                self.changed.emit()
            self.ask(self.findings)


def _reply(project: Project, findings: Findings, last: Reply, monitor: Monitor) -> Reply:
    """Findings that cannot be answered are refused, so the bars never show an answer to other findings."""
    unchanged = last.prior is not None and not affects_probabilities(last.project, project)
    start = replace(last, project=project, trouble="") if unchanged else _fresh(project, monitor)
    if start.prior is None:
        return replace(start, findings=findings)
    states = {variable.name: variable.states for variable in start.network.variables}
    findings = {name: finding for name, finding in findings.items() if finding.state in states.get(name, ())}
    try:
        answer = _answer(project, start.network, findings, monitor) if findings else start.prior
    except BNStudioError as error:
        outcome = "Your last finding was not applied." if unchanged else "Your findings were cleared."
        return replace(start, trouble=f"{error} {outcome}")
    moved = unchanged and findings != start.findings
    return replace(start, findings=findings, answer=answer, before=start.answer if moved else start.before)


def _fresh(project: Project, monitor: Monitor) -> Reply:
    network = project.network
    if not network.names:
        return Reply(project, network)
    try:
        network = fitted_network(project, monitor.silent())
        prior = _answer(project, network, {}, monitor)
    except BNStudioError as error:
        return Reply(project, network, trouble=str(error), stopped=monitor.stopped)
    return Reply(project, network, {}, prior, prior)


def _answer(project: Project, network: Network, findings: Findings, monitor: Monitor) -> Answer:
    evidence, do = (
        {n: f.state for n, f in findings.items() if f.intervened is kind} for kind in (False, True)
    )
    question = Question(network, evidence, do, knowledge=project.active_knowledge, monitor=monitor.silent())
    if notice := question.notice:
        monitor.report(Progress(None, notice))
        question.monitor = Monitor(lambda done: monitor.report(replace(done, text=notice)), monitor.stop)
    return question.answer(project.settings.seed)
