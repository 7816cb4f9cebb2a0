"""Starting and ending the program. Nothing heavy is imported before the start page shows."""

import gc
import os
import sys
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from bnstudio import __version__
from bnstudio.files.resources import resource_path
from bnstudio.gui.jobs import any_job_running
from bnstudio.gui.preferences import preferences
from bnstudio.gui.theme import theme
from bnstudio.gui.unexpected_errors import catching_errors
from bnstudio.gui.window import MainWindow

SWITCH_SECONDS = 2e-5  # Each of the window's many calls into Python may wait this long for a busy job.
EXIT_PATIENCE_MS = 2000
PASSES_PER_FULL_ONE = 40


class Collector(QObject):
    """Python's cycle collector runs on whichever thread allocates, and Qt objects must die on their own."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        self._timer = QTimer(self, interval=250)
        self._timer.timeout.connect(self._collect)
        self._timer.start()

    def _collect(self) -> None:
        """Young objects often, so that each pass is short. A full pass waits for a quiet time."""
        if gc.get_count()[2] > PASSES_PER_FULL_ONE and not any_job_running():
            gc.collect()
        elif gc.get_count()[0] > gc.get_threshold()[0]:
            gc.collect(1)


def prepare_application() -> QApplication:
    app = QApplication.instance() or QApplication([*sys.argv[:1], "-style", "Fusion"])
    assert isinstance(app, QApplication)
    app.setApplicationName("BN Studio")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("bnstudio")
    app.setWindowIcon(QIcon(str(resource_path("icon.svg"))))
    theme().apply(str(preferences().value("theme", "system")))
    app.styleHints().colorSchemeChanged.connect(lambda: theme().apply(theme().choice))
    sys.setswitchinterval(SWITCH_SECONDS)
    Collector(app)
    return app


def main(path: str | None = None) -> int:
    app = prepare_application()
    window = MainWindow()
    window.show()
    if path is not None:
        window.files.open_path(Path(path))
    with catching_errors(window):
        code = app.exec()
    if not window.jobs.shut_down(EXIT_PATIENCE_MS):
        os._exit(code)  # A job is stuck in a library. Saves have ended by now, so nothing is lost.
    return code
