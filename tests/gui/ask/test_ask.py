import threading
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from bnstudio.gui.document import CanvasLink
from bnstudio.gui.panels.ask import probabilities, session
from bnstudio.infer.query import Question
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.project import Project
from tests.gui.driver import project_of
from tests.infer.test_query import COIN, NOISY, SAME, binary
from tests.support import dataset_of

CHAIN = binary(cause=([], COIN), sign=(["cause"], NOISY), copy=(["sign"], SAME), other=([], COIN))
SPARSE = dataset_of(A="0001", B="0001", C="xxyy")


@pytest.fixture
def ask(app):
    app.open(Project(CHAIN))
    return app.workspace.steps["ask"]


def click_bar(app, name, state):
    node = app.canvas.scene.nodes[name]
    place = [bar.state for bar in node.shown_bars()].index(state)
    app.pick(node.pos() + node.bar_rect(place).center())
    app.settle()


def bar(app, name, state="yes"):
    return next(bar for bar in app.canvas.scene.nodes[name].look.mark.bars if bar.state == state)


def cells(table):
    model = table.model()
    return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]


def show_table(app, ask, name):
    app.step("ask")
    app.click(ask.tabs.tabBar(), ask.tabs.tabBar().tabRect(1).center())
    app.document.select([name])
    app.settle()
    return ask.probabilities


def test_a_click_observes_and_a_second_takes_it_back(app, ask):
    click_bar(app, "sign", "yes")
    assert bar(app, "sign").chosen
    assert (bar(app, "cause").probability, bar(app, "cause").change) == pytest.approx((0.9, 0.4))
    assert ["cause", "yes", "50.0%", "90.0%", "▲ 40.0"] in cells(ask.answers.table)
    assert "copy = yes, from 50.0% to 100%" in ask.answers.summary.text()
    click_bar(app, "sign", "yes")
    assert (bar(app, "cause").probability, bar(app, "cause").change) == pytest.approx((0.5, -0.4))
    assert not app.document.modified


def test_an_intervention_cuts_arcs_and_warns_until_knowledge_settles_them(app, ask):
    choice = app.button("I intervene")
    app.click(choice, choice.rect().center())
    click_bar(app, "sign", "yes")
    assert (bar(app, "cause").probability, bar(app, "copy").probability) == pytest.approx((0.5, 1))
    links = app.canvas.scene.picture.links
    assert links[CanvasLink("arc", "cause", "sign")].dim and not links[CanvasLink("arc", "sign", "copy")].dim
    assert "cause → sign" in ask.banner.text()
    app.document.edit("Order", lambda p: replace(p, knowledge=Knowledge(before=[("cause", "sign")])))
    app.settle()
    assert ask.banner.text() == "" and bar(app, "sign").chosen
    app.press("Take back sign")
    app.settle()
    assert not app.canvas.scene.picture.links[CanvasLink("arc", "cause", "sign")].dim


def test_impossible_evidence_is_refused_and_the_last_answer_stays(app, ask):
    click_bar(app, "sign", "yes")
    click_bar(app, "copy", "no")
    assert "impossible" in ask.banner.text() and "copy = no" in ask.banner.text()
    assert list(ask.session.findings) == ["sign"] and bar(app, "copy").probability == 1
    app.press("Clear all")
    app.settle()
    assert ask.banner.text() == "" and bar(app, "copy").probability == pytest.approx(0.5)


def test_findings_can_be_entered_from_the_keyboard(app, ask):
    table = ask.answers.table
    app.click(table.viewport(), table.visualRect(table.model().index(0, 0)).center())
    QTest.keyClick(table, Qt.Key.Key_Down)
    QTest.keyClick(table, Qt.Key.Key_Return)
    app.settle()
    assert bar(app, "cause").chosen and table.currentIndex().row() == 1


def test_a_slow_approximate_answer_is_announced_first_and_can_be_stopped(app, ask, monkeypatch):
    threads = []

    class Slow(Question):
        def answer(self, seed):
            threads.append(threading.current_thread())
            self.monitor.stop.wait(60)
            return super().answer(seed)

    monkeypatch.setattr(session, "Question", partial(Slow, memory=0))
    ask.session.toggle("sign", "yes")
    app.qtbot.waitUntil(lambda: "approximate" in ask.banner.text())
    app.qtbot.waitUntil(lambda: any(b.isVisible() for b in app.window.statusBar().findChildren(QPushButton)))
    app.press("Stop")
    app.settle()
    assert (
        threads != [threading.main_thread()] and not ask.session.findings and "Stopped" in ask.banner.text()
    )
    monkeypatch.setattr(session, "Question", partial(Question, memory=0))
    click_bar(app, "sign", "yes")
    assert "Approximate" in app.canvas.scene.picture.note
    assert bar(app, "cause").probability == pytest.approx(0.9, abs=0.02)


@pytest.mark.parametrize(
    ("presses", "expected"), [(1, {"sign"}), (2, {"sign", "cause"})], ids=["blanket", "ancestors"]
)
def test_relatives_get_a_halo_and_the_rest_fade(app, ask, presses, expected):
    app.document.select(["copy"])
    for _ in range(presses):
        QTest.keyClick(ask.relation, Qt.Key.Key_Down)
    app.settle()
    marks = {name: look.mark for name, look in app.canvas.scene.picture.nodes.items()}
    assert {name for name, mark in marks.items() if mark.halo} == expected
    assert marks["other"].dim and not marks["copy"].dim


def test_the_table_shows_cases_marks_empty_rows_and_follows_the_smoothing(app, ask):
    app.open(project_of(SPARSE, [("A", "C"), ("B", "C")]))
    page = show_table(app, ask, "C")
    assert cells(page.table)[:2] == [["0", "0", "62.5%", "37.5%", "3"], ["0", "1", "50.0%", "50.0%", "none"]]
    assert "2 of its 4 rows" in page.about.text()
    page.smoothing.selectAll()
    QTest.keyClicks(page.smoothing, "0\r")
    app.settle()
    assert cells(page.table)[3] == ["1", "1", "0%", "100%", "1"]
    app.document.undo_stack.undo()
    app.settle()
    assert page.smoothing.value() == 1 and cells(page.table)[3][3] == "75.0%"


def test_a_table_that_came_with_the_network_stays_until_refitted(app, ask):
    project = project_of(SPARSE)
    app.open(replace(project, network=replace(project.network, tables={"A": np.array([0.1, 0.9])})))
    page = show_table(app, ask, "A")
    assert cells(page.table) == [["10.0%", "90.0%", "4"]]
    app.press("Refit this table")
    app.settle()
    assert cells(page.table) == [["70.0%", "30.0%", "4"]] and bar(app, "A", "0").probability == pytest.approx(
        0.7
    )


def test_a_large_table_makes_only_the_cells_in_view(app, ask, monkeypatch):
    causes = {f"c{k:02}": ([], COIN) for k in range(18)}
    app.open(Project(binary(**causes, effect=(causes, np.full([2] * 19, 0.5)))))
    made, cell = [], probabilities.Cell
    monkeypatch.setattr(
        probabilities, "Cell", lambda *args, **kwargs: made.append(1) or cell(*args, **kwargs)
    )
    table = show_table(app, ask, "effect").table
    app.click(table.viewport())
    QTest.keyClick(table, Qt.Key.Key_End, Qt.KeyboardModifier.ControlModifier)
    table.viewport().repaint()
    assert table.rowAt(0) > 2**18 - 40 and 0 < len(made) < 10_000


def test_a_network_without_probabilities_says_what_to_do(app, ask):
    click_bar(app, "sign", "yes")
    app.document.edit("Add", lambda p: replace(p, network=p.network.with_parents({"other": ["cause"]})))
    app.settle()
    assert "no probabilities for “other”" in ask.banner.text()
    assert not app.canvas.scene.nodes["cause"].look.mark.bars
    app.document.undo_stack.undo()
    app.settle()
    assert bar(app, "sign").chosen
    app.open(Project(CHAIN))
    assert not bar(app, "sign").chosen
