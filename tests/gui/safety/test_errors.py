import sys
import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from bnstudio.files.project import load_project
from bnstudio.gui.unexpected_errors import catching_errors, log_path


def fail(*_):
    raise ZeroDivisionError("<b>on purpose")


SOURCES = {
    "window": lambda window: QTimer.singleShot(0, fail),
    "job": lambda window: window.jobs.slot("Failing").start(fail, print),
    "thread": lambda window: threading.Thread(target=fail).start(),
}


@pytest.mark.parametrize("source", SOURCES)
def test_an_error_is_explained_and_logged_and_the_work_stays(working, source):
    app, texts, hook = working(1), [], sys.excepthook
    project = app.project
    with (
        catching_errors(app.window),
        app.answering(lambda box: (texts.append(box.text()), app.press("Carry on", box))),
    ):
        SOURCES[source](app.window)
    assert "Your work is still open" in texts[0] and str(log_path()) in texts[0]
    assert "ZeroDivisionError" not in texts[0] and "<b>on purpose" in log_path().read_text("utf-8")
    assert app.project is project and sys.excepthook is hook


def test_the_dialog_offers_to_save(working, tmp_path):
    app, rescue = working(4), tmp_path / "rescue.bnstudio"
    with catching_errors(app.window), app.answering("Save as…", app.file_named(rescue)):
        QTimer.singleShot(0, fail)
    app.settle()
    assert load_project(rescue).settings.seed == 4


def test_an_error_that_keeps_coming_is_shown_and_logged_once(app):
    with catching_errors(app.window):
        with app.answering("Carry on"):
            QTimer.singleShot(0, fail)
        QTimer.singleShot(0, fail)
        app.qtbot.waitUntil(lambda: "again" in app.window.statusBar().currentMessage())
    assert QApplication.activeModalWidget() is None
    assert log_path().read_text("utf-8").count("Traceback") == 1
