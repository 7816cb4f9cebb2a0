"""How often each link comes back when the search is repeated on resampled cases."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QSlider, QSpinBox

from bnstudio.gui import document
from bnstudio.gui.canvas.overlay import ArcMark, NodeMark, Overlay
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.panels.trust.check import Check, Work
from bnstudio.gui.tables import RowsTable, ViewColumn
from bnstudio.gui.theme import Tone
from bnstudio.gui.widgets import Disclosure, boxed, column, label, row
from bnstudio.gui.wording import tooltip
from bnstudio.model.project import Project
from bnstudio.model.stability import STEADY, LinkFrequency
from bnstudio.model.wording import counted, whole_percent
from bnstudio.workflow.staleness import stability_out_of_date
from bnstudio.workflow.trust import MAX_REPLICATES, REPLICATES, measure_stability, with_stability

EXPLANATION = "Would other cases give the same links? This learns again from many resamples of your table."
NO_DIRECTION = -1.0
TONES: dict[str, Tone] = {"steady": "good", "shaky": "warning", "turned": "warning", "lacking": "accent"}
VERDICTS = (
    "steady: at or above the slider's share\nshaky: below it\nturned: mostly found the other way round\n"
    "lacking: at or above it, but not in your network"
)


def share(value: float) -> str:
    return "?" if value == NO_DIRECTION else whole_percent(value)


COLUMNS = (
    ViewColumn("Link"),
    ViewColumn("Verdict", VERDICTS, 8, tone=lambda verdict: TONES[verdict]),
    ViewColumn("Present", "The share of resamples that link the two, either way", 8, share),
    ViewColumn(
        "This way",
        "100%: always as shown. 50%: no evidence for either way. ?: no resample could tell.",
        9,
        share,
    ),
)


class StabilityCheck(Check):
    def __init__(self, studio: Studio) -> None:
        super().__init__(studio, "Measuring stability", "Measure stability", EXPLANATION)
        self.replicates = QSpinBox(minimum=10, maximum=MAX_REPLICATES, singleStep=50, value=REPLICATES)
        self.replicates.setAccessibleName("Resamples")
        self.cluster = QLineEdit(placeholderText="Empty: this computer")
        self.cluster.setAccessibleName("Address of a Dask cluster")
        self.cluster.setToolTip(tooltip("Such as tcp://host:8786. Your cases are sent to that cluster."))
        self.summary, self._level = label(), label(wrap=False)
        self.threshold = QSlider(Qt.Orientation.Horizontal)
        self.threshold.setRange(5, 100)
        self.threshold.setValue(round(100 * STEADY))
        self.threshold.setAccessibleName("Share of resamples from which a link counts as steady")
        self.threshold.valueChanged.connect(self.refresh)
        self._level.setMinimumWidth(self.fontMetrics().horizontalAdvance("Steady from 100% "))
        self.table = RowsTable("Stability of each link", COLUMNS)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.selectionModel().selectionChanged.connect(self._pick)
        self._where = Disclosure(
            "Run on a cluster", boxed(row(label("Dask address", wrap=False), self.cluster))
        )
        results = column(self.summary, row(self._level, self.threshold), self.table)
        self.arrange([label("Resamples", "hint", False), self.replicates], results, self._where)

    def work(self) -> Work:
        replicates, address = self.replicates.value(), self.cluster.text().strip() or None
        return partial(measure_stability, replicates=replicates, scheduler=address)

    def finish(self, project: Project, result: Any) -> None:
        self.document.edit("Measure stability", lambda now: with_stability(now, result))

    def _pick(self) -> None:
        for *_, arc in self.table.selected_rows():
            drawn = arc in self.document.project.network.arcs
            self.document.select(() if drawn else arc, document.CanvasLink("arc", *arc) if drawn else None)
            self.studio.canvas.reveal(arc)

    def present(self, project: Project) -> Overlay:
        stability, network = project.stability, project.network
        self._where.setVisible(not self.slot.running)
        self.results.setVisible(stability is not None)
        if stability is None:
            self.banner.say("")
            return Overlay()
        caveat = stability_out_of_date(project)
        if stability.stopped and not caveat:
            caveat = f"Stopped early, so these shares rest on {counted(stability.replicates, 'resample')}."
        self.banner.say("" if self.slot.running else caveat, "warning")
        threshold = self.threshold.value() / 100
        self._level.setText(f"Steady from {threshold:.0%}")
        links = (stability.link(*arc) for arc in stability.measured(network.arcs))
        verdicts = {link: _verdict(link, threshold) for link in links}
        for link in stability.lacking(network.arcs, threshold):
            if link.source in network.parents and link.target in network.parents:
                verdicts[link] = "lacking"
        self.summary.setText(_summary(verdicts))
        lines, marks = [], {}
        for link, verdict in sorted(verdicts.items(), key=lambda item: (item[1] == "steady", item[0].found)):
            arc, direction = (
                (link.source, link.target),
                link.direction if link.found > link.open else NO_DIRECTION,
            )
            words = " → ".join(network.variable(name).title for name in arc)
            lines.append((words, verdict, link.present, direction, arc))
            figures = f"{share(link.present)} / {share(direction)}" if link.found else "0%"
            figures = "" if link.forward == link.replicates else figures
            mark = ArcMark(None, figures, verdict == "shaky", 0.6 * link.present**2, _explained(link))
            marks[arc] = replace(mark, style="suggested") if verdict == "lacking" else mark
        self.table.rows.set_rows(lines)
        unstable = stability.unstable_nodes(network.arcs, threshold, threshold)
        nodes = {name: NodeMark(halo="warning", tooltip=reason) for name, reason in unstable.items()}
        return Overlay(nodes, marks, rules=False, note="Labels: present / this way, unless both are 100%")


def _verdict(link: LinkFrequency, threshold: float) -> str:
    return "shaky" if link.present < threshold else "turned" if link.mostly_reversed else "steady"


def _summary(verdicts: dict[LinkFrequency, str]) -> str:
    lacking = sum(verdict == "lacking" for verdict in verdicts.values())
    back = [link for link, verdict in verdicts.items() if verdict in ("steady", "turned")]
    words = "The network has no arcs to check."
    if arcs := len(verdicts) - lacking:
        words = f"{len(back)} of {counted(arcs, 'link')} came back steadily."
    if unsure := sum(link.direction < STEADY for link in back):
        words += f" The direction of {unsure} of those is in doubt."
    return words + (f" It lacks {counted(lacking, 'frequent link')}." if lacking else "")


def _explained(link: LinkFrequency) -> str:
    return (
        f"Found in {link.found} of {counted(link.replicates, 'resample')}: {link.forward} this way, "
        f"{link.backward} the other way, and {link.open} with the direction open."
    )
