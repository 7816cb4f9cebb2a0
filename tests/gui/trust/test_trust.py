from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from bnstudio.gui.document import CanvasLink
from bnstudio.model import stability
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.project import Project
from bnstudio.review import bootstrap
from tests.gui.ask.test_ask import CHAIN, cells
from tests.gui.driver import PATIENCE_MS, project_of
from tests.support import dataset_of

DATA = dataset_of(A="xyxy" * 50, B="xyxy" * 50, C="ppqq" * 50)


def open_check(app, project, place):
    app.open(project)
    trust = app.step("trust")
    app.click(trust.tabs.tabBar(), trust.tabs.tabBar().tabRect(place).center())
    return (trust.stability, trust.prediction, trust.detail)[place]


def test_a_bootstrap_shows_shaky_and_lacking_links_and_can_be_undone(app):
    check = open_check(app, project_of(DATA, [("B", "C")]), 0)
    check.replicates.setValue(10)
    app.press("Measure stability")
    app.settle()
    assert [line[:2] for line in cells(check.table)] == [["B → C", "shaky"], ["A → B", "lacking"]]
    links = app.canvas.scene.picture.links
    lacking = links[CanvasLink("arc", "A", "B")]
    assert (lacking.style, lacking.label) == ("suggested", "100% / ?") and links[
        CanvasLink("arc", "B", "C")
    ].dim
    assert check.banner.text() == ""
    app.click(check.table.viewport(), check.table.visualRect(check.table.model().index(0, 0)).center())
    assert app.document.selected_link == CanvasLink("arc", "B", "C")
    app.document.edit("Order", lambda p: replace(p, knowledge=Knowledge(before=[("B", "A")])))
    assert "knowledge has changed" in check.banner.text()
    app.keys("Ctrl+Z")
    app.keys("Ctrl+Z")
    app.settle()
    assert app.project.stability is None and CanvasLink("arc", "A", "B") not in app.canvas.scene.picture.links


def test_the_slider_sets_the_threshold(app):
    links = (stability.LinkFrequency("A", "B", 5, 1, 0, 10), stability.LinkFrequency("A", "C", 4, 0, 0, 10))
    check = open_check(app, project_of(DATA, [("A", "B")], stability=stability.Stability(links, 10)), 0)
    assert cells(check.table) == [["A → B", "shaky", "60%", "83%"]]
    QTest.keyClick(check.threshold, Qt.Key.Key_Home)
    assert cells(check.table) == [["A → C", "lacking", "40%", "100%"], ["A → B", "steady", "60%", "83%"]]


def test_stop_keeps_the_resamples_so_far(app, monkeypatch):
    def stalling(study, number, monitor, replicate=bootstrap.replicate):
        if number >= 3:
            monitor.stop.wait(PATIENCE_MS / 1000)
        return replicate(study, number, monitor)

    monkeypatch.setattr(bootstrap, "replicate", stalling)
    check, reports = open_check(app, project_of(DATA), 0), []
    check.slot.progressed.connect(lambda progress: reports.append(progress.text))
    app.press("Measure stability")
    app.qtbot.waitUntil(lambda: "3 of 100 resamples" in reports, timeout=PATIENCE_MS)
    app.click(check.progress.stop_button)
    app.settle()
    assert app.project.stability.replicates == 3 and "rest on 3 resamples" in check.banner.text()


def test_closing_the_window_midway_is_safe(app):
    check = open_check(app, project_of(DATA), 0)
    check.replicates.setValue(10_000)
    with app.qtbot.waitSignal(check.slot.progressed, timeout=PATIENCE_MS):
        app.press("Measure stability")
    app.window.close()
    assert app.window.jobs.shut_down(60_000) and app.project.stability is None


def test_validation_shows_the_three_fits_and_the_chosen_targets_matrix(app):
    rules = Knowledge(forbidden=[("A", "B"), ("B", "A")])
    check = open_check(app, project_of(DATA, knowledge=rules), 1)
    app.press("Test on unseen cases")
    app.settle()
    assert check.table.rows.rows[0][1:4] == pytest.approx((-3, -2, -3), abs=0.1)
    assert "Your knowledge costs" in check.summary.text()
    app.document.edit("Free", lambda p: replace(p, knowledge=Knowledge()))
    assert "knowledge has changed" in check.banner.text()
    app.press("Test on unseen cases")
    app.settle()
    app.pick("C")
    assert cells(check.matrix)[0][0] == "p"
    app.pick("B")
    assert cells(check.matrix) == [["x", "100", "0"], ["y", "0", "100"]]
    assert "Right in 100.0%" in check.accuracy.text() and check.banner.text() == ""


def test_the_button_picks_d_and_the_slider_moves_it(app):
    pairs = list(product(range(4), repeat=2))
    a, b = np.repeat(pairs, [79 if x == y else 47 for x, y in pairs], axis=0).T
    check = open_check(app, project_of(dataset_of(A=a, B=b)), 2)
    assert "default" in check.level.text()
    app.press("Choose for me")
    app.settle()
    assert app.project.settings.bits_per_parameter == check.chart.curve.chosen.bits_per_parameter < 4
    assert [look.style for look in app.canvas.scene.picture.links.values()] == ["added"]
    assert not check.chart.grab().isNull()
    app.learn()
    assert len(app.project.network.arcs) == 1
    app.step("trust")
    QTest.keyClick(check.slider, Qt.Key.Key_Home)
    app.settle()
    assert app.project.settings.bits_per_parameter == 15
    assert [look.style for look in app.canvas.scene.picture.links.values()] == ["removed"]


def test_without_data_it_says_what_is_needed(app):
    check = open_check(app, Project(CHAIN), 0)
    assert not check.start_button.isEnabled() and "need a table" in app.workspace.steps["trust"].banner.text()
