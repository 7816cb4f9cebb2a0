"""Simpler or more detailed: the slider for d, and the button that chooses it by cross-validation."""

from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSlider

from bnstudio.gui.canvas.overlay import ArcMark, Overlay
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.panels.trust.chart import DetailChart
from bnstudio.gui.panels.trust.check import Check, Work
from bnstudio.gui.widgets import boxed, column, label, row
from bnstudio.model.project import Project
from bnstudio.model.wording import counted
from bnstudio.workflow.staleness import validation_out_of_date
from bnstudio.workflow.trust import (
    DetailCurve,
    Level,
    compare_levels_of_d,
    default_d,
    levels_of_d,
    present_d,
    with_d,
)

EXPLANATION = "How much must an arc explain to earn its place? Set it, or have it chosen on unseen cases."


class DetailCheck(Check):
    def __init__(self, studio: Studio) -> None:
        super().__init__(studio, "Choosing the level of detail", "Choose for me", EXPLANATION)
        self.found: tuple[Project, DetailCurve] | None = None
        self._values: list[float] = []
        # Only letting go changes the project. Dragging shows what would happen.
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(1)
        self.slider.setTracking(False)
        self.slider.setTickPosition(QSlider.TickPosition.TicksBelow)
        self.slider.setAccessibleName("Simpler or more detailed")
        self.slider.sliderMoved.connect(self.refresh)
        self.slider.valueChanged.connect(lambda place: self._set(self._values[place]))
        self.level, self.summary, self.chart = label(wrap=False), label(), DetailChart()
        ends = row(
            label("Simpler", "hint", False), None, self.level, None, label("More detailed", "hint", False)
        )
        results = column(self.summary, self.chart)
        results.setStretch(1, 1)
        self.arrange([], results, boxed(column(ends, self.slider, margin=10, spacing=4), "card"))

    def work(self) -> Work:
        return compare_levels_of_d

    def finish(self, project: Project, result: Any) -> None:
        self.found = project, result
        if not validation_out_of_date(project, self.document.project):
            self._set(result.chosen.bits_per_parameter)
        self.refresh()

    def forget(self) -> None:
        super().forget()
        self.found = None

    def _set(self, d: float) -> None:
        self.document.edit("Change the level of detail", lambda project: with_d(project, d), merge="detail")

    def present(self, project: Project) -> Overlay:
        if not self.slider.isSliderDown():
            self._values = levels_of_d(project)
            with QSignalBlocker(self.slider):
                self.slider.setRange(0, len(self._values) - 1)
                self.slider.setValue(self._values.index(present_d(project)))
        d = self._values[self.slider.sliderPosition()]
        self.slider.setEnabled(project.dataset is not None and not self.slot.running)
        self.level.setText(f"d = {d:.3g}" + " (default)" * (d == default_d(project)))
        self.results.setVisible(self.found is not None)
        if self.found is None:
            self.banner.say("")
            return Overlay()
        then, curve = self.found
        stale = validation_out_of_date(then, project, ignoring=["bits_per_parameter"])
        self.banner.say("" if self.slot.running else stale or " ".join(curve.warnings), "warning")
        self.chart.present(curve, d)
        self.summary.setText(_summary(curve))
        level = next((level for level in curve.levels if level.bits_per_parameter == d), None)
        return Overlay() if stale or level is None else _preview(project, level)


def _summary(curve: DetailCurve) -> str:
    chosen = curve.chosen
    which = (
        "the default" if chosen.bits_per_parameter == curve.default else f"d = {chosen.bits_per_parameter:g}"
    )
    return (
        f"Chosen (ringed): {which}, with about {counted(len(chosen.arcs), 'arc')}. No simpler network "
        "fits unseen cases as well, and no fuller one is clearly better."
    )


def _preview(project: Project, level: Level) -> Overlay:
    """Only links count: two searches often point an open arc different ways."""
    now, then = {frozenset(arc) for arc in project.network.arcs}, level.links
    marks = {arc: ArcMark("added") for arc in level.arcs if frozenset(arc) not in now}
    marks |= {arc: ArcMark("removed") for arc in project.network.arcs if frozenset(arc) not in then}
    return Overlay(arcs=marks, rules=False, note="Preview: press Learn to search at this level" * bool(marks))
