"""Simpler or more detailed: the slider for d, and the button that chooses it by cross-validation."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSlider

from bnstudio.gui.canvas.overlay import ArcMark, Overlay
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.panels.trust.chart import DetailChart
from bnstudio.gui.panels.trust.check import Check, Work, what_changed
from bnstudio.gui.widgets import boxed, column, label, row
from bnstudio.model.project import Project
from bnstudio.model.wording import counted
from bnstudio.review.detail import DetailCurve, Level, candidates, compare_detail
from bnstudio.review.validation import FOLDS
from bnstudio.scoring.rates import default_parameter_bits, parameter_bits

EXPLANATION = "How much must an arc explain to earn its place? Set it, or have it chosen on unseen cases."
NOMINAL_ROWS = 1000  # Gives the slider a scale while there is no data.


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
        return lambda dataset, knowledge, settings, monitor: compare_detail(
            dataset, knowledge, settings, FOLDS, monitor
        )

    def finish(self, project: Project, result: Any) -> None:
        self.found = project, result
        if not what_changed(project, self.document.project, "bits_per_parameter"):
            self._set(result.chosen.bits_per_parameter)
        self.refresh()

    def forget(self) -> None:
        super().forget()
        self.found = None

    def _set(self, d: float) -> None:
        def change(project: Project) -> Project:
            usual = d == default_parameter_bits(project.settings, _rows(project))
            settings = replace(project.settings, bits_per_parameter=None if usual else d)
            return project if settings == project.settings else replace(project, settings=settings)

        self.document.edit("Change the level of detail", change, merge="detail")

    def present(self, project: Project) -> Overlay:
        rows = _rows(project)
        if not self.slider.isSliderDown():
            current = parameter_bits(project.settings, rows)
            self._values = sorted({current, *candidates(project.settings, rows)}, reverse=True)
            with QSignalBlocker(self.slider):
                self.slider.setRange(0, len(self._values) - 1)
                self.slider.setValue(self._values.index(current))
        d = self._values[self.slider.sliderPosition()]
        self.slider.setEnabled(project.dataset is not None and not self.slot.running)
        self.level.setText(
            f"d = {d:.3g}" + " (default)" * (d == default_parameter_bits(project.settings, rows))
        )
        self.results.setVisible(self.found is not None)
        if self.found is None:
            self.banner.say("")
            return Overlay()
        then, curve = self.found
        stale = what_changed(then, project)
        self.banner.say("" if self.slot.running else stale or " ".join(curve.warnings), "warning")
        self.chart.present(curve, d)
        self.summary.setText(_summary(curve))
        level = next((level for level in curve.levels if level.bits_per_parameter == d), None)
        return Overlay() if stale or level is None else _preview(project, level)


def _rows(project: Project) -> int:
    return NOMINAL_ROWS if project.dataset is None else project.dataset.rows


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
