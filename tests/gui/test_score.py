"""The adaptive score in the window. What it finds, and at what price, is tested with the score."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QToolTip

from bnstudio import load_data, score
from bnstudio.files.networks import write_network
from bnstudio.gui.panels.refine.change_view import node_cards
from bnstudio.model.change import Change
from bnstudio.model.network import Network
from bnstudio.model.scores import NodeScore
from bnstudio.model.settings import Settings
from bnstudio.workflow.data_tables import new_project
from tests.support import COPY, mixed_frame, project_of


def open_mixed(app, **settings):
    project = new_project(load_data(mixed_frame()))
    app.open(replace(project, settings=replace(project.settings, **settings)))
    return app.step("learn")


def open_file(app, path):
    app.workspace  # noqa: B018
    app.window.files.open_path(path)
    app.settle()


@pytest.mark.parametrize("source", ["table", "pasted", "example"])
def test_a_new_project_starts_on_the_adaptive_score(app, tmp_path, source):
    if source == "table":
        mixed_frame().to_csv(tmp_path / "cases.csv", index=False)
        open_file(app, tmp_path / "cases.csv")
    elif source == "pasted":
        QApplication.clipboard().setText(mixed_frame().to_csv(index=False, sep="\t"))
        app.workspace  # noqa: B018
        app.keys("Ctrl+V")
    else:
        app.press("Chest clinic (Asia)")
    app.qtbot.waitUntil(lambda: app.project.dataset is not None, timeout=60_000)
    app.settle()
    assert app.project.settings == Settings(score="adaptive")
    assert app.step("learn").score.buttons["adaptive"].isChecked()
    assert not app.document.undo_stack.canUndo()


@pytest.mark.parametrize(("name", "expected"), [("old.xdsl", "adaptive"), ("old.bnstudio", "mdl")])
def test_with_an_attached_table_a_network_file_is_new_and_a_project_is_not(app, tmp_path, name, expected):
    frame = mixed_frame()[["Pain", "Visit"]]
    frame.to_csv(tmp_path / "cases.csv", index=False)
    result = score([("Pain", "Visit")], frame)
    result.save(tmp_path / "old.bnstudio")
    write_network(result.network, tmp_path / "old.xdsl")
    open_file(app, tmp_path / name)
    with app.answering(app.file_named(tmp_path / "cases.csv")):
        app.menu("Attach a table…")
    app.settle()
    app.click(QApplication.activeModalWidget().accept_button)
    app.settle()
    assert (app.project.data.table.source, app.project.settings.score) == ("cases.csv", expected)


def test_the_papers_score_is_one_click_and_one_undo_away(app):
    panel = open_mixed(app)
    app.learn()
    assert panel.score.hint.text() == ""
    app.choose_score("mdl")
    assert app.project.settings.score == "mdl" and not app.figures.descriptions
    assert "settings have changed" in app.workspace.standing.text()
    app.keys("Ctrl+Z")
    assert app.figures.descriptions and panel.score.buttons["adaptive"].isChecked()
    assert app.workspace.standing.text() == "" and app.project.network.arcs


def test_the_hint_switches_the_score_and_with_it_a_method_that_would_be_refused(app):
    panel = open_mixed(app, score="bic", method="lam-bacchus")
    assert panel.score.buttons["bic"].isVisible() and "measurements" in panel.score.hint.text()
    app.press("Use it")
    assert app.project.settings == Settings(score="adaptive")
    assert panel.score.hint.text() == "" and not panel.score.buttons["bic"].isVisible()
    app.keys("Ctrl+Z")
    assert app.project.settings == Settings(score="bic", method="lam-bacchus")


def test_a_dismissed_hint_stays_away_and_plain_categories_get_none(app):
    panel = open_mixed(app, score="mdl")
    app.press("Dismiss", panel)
    app.learn()
    assert panel.score.hint.text() == ""
    open_mixed(app, score="mdl")
    assert panel.score.hint.text()
    app.open(project_of(COPY))
    assert app.step("learn").score.hint.text() == ""


def test_the_options_offer_only_the_methods_of_the_score(app):
    open_mixed(app, score="mdl", method="lam-bacchus")
    seen = []

    def choose(dialog):
        app.qtbot.keyClick(dialog.choices["score"], Qt.Key.Key_Up)
        seen.append(dialog.choices["method"].findData("lam-bacchus"))
        seen.append(dialog.numbers["bits_per_parameter"].number.value())
        app.press("OK", dialog)

    with app.answering(choose):
        app.press("Search options")
    assert seen == [-1, 1.5] and app.project.settings == Settings(score="adaptive")


def test_a_node_says_how_it_is_described_wherever_it_is_shown(app):
    table = open_mixed(app).table
    app.learn()
    name = app.project.network.arcs[0][1]
    words = f"Described as: {app.figures.score.nodes[name].description}."
    place = [row[-1] for row in table.rows.rows].index(name)
    point = QPoint(20, table.rowViewportPosition(place) + table.line_height + 4)
    hover = QHelpEvent(QEvent.Type.ToolTip, point, table.viewport().mapToGlobal(point))
    QApplication.sendEvent(table.viewport(), hover)
    assert words in QToolTip.text()
    QToolTip.hideText()
    assert words in app.canvas.scene.nodes[name].look.mark.tooltip
    app.click(table.viewport(), point)
    assert app.document.selection == {name}
    app.keys("Ctrl+E")
    app.settle()
    explained = app.workspace.steps["refine"].explain.description
    assert explained.isVisible() and explained.text() == words
    ask = app.step("ask")
    app.click(ask.tabs.tabBar(), ask.tabs.tabBar().tabRect(1).center())
    app.settle()
    assert words in ask.probabilities.about.text()
    app.choose_score("mdl")
    assert table.rowHeight(place) == table.line_height
    assert "Described" not in app.canvas.scene.nodes[name].look.mark.tooltip
    app.step("ask")
    app.settle()
    assert "Counted in your data" in ask.probabilities.about.text()


@pytest.mark.parametrize("way", ["a table", "rises with A"])
def test_a_proposal_names_the_way_only_where_it_changes(way):
    before = Network(COPY.variables)
    scores = {"B": (NodeScore((), 1, 0), NodeScore(("A",), 2, 9, description=way))}
    (card,) = node_cards(Change(before, before.with_arcs([("A", "B")]), scores, {"B": 20}))
    assert (f"Described as: {way} (before: a table)." in card.text) == (way != "a table")


def test_asking_and_exporting_wait_for_the_kernels(app, tmp_path, monkeypatch):
    open_mixed(app)
    ready, path = threading.Event(), tmp_path / "network.xdsl"
    waiting = []

    def prepare(*_arguments, **_options):
        waiting.append(threading.current_thread())
        ready.wait(60)

    monkeypatch.setattr(app.workspace.studio.engine, "prepare", prepare)
    try:
        ask = app.step("ask")
        with app.answering(app.file_named(path)):
            app.menu("Network…")
        app.qtbot.waitUntil(lambda: len(waiting) >= 2)
        assert ask.session.reply.answer is None and not path.exists()
    finally:
        ready.set()
    app.settle()
    assert ask.session.reply.answer is not None and path.exists()
    assert threading.main_thread() not in waiting
