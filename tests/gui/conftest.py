import gc
import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from bnstudio.gui.app import prepare_application
from bnstudio.gui.theme import theme
from bnstudio.gui.window import MainWindow
from bnstudio.workflow.warmup import warm_up
from tests.gui.driver import Driver


@pytest.fixture(scope="session")
def application(qapp, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BNSTUDIO_HOME", str(tmp_path_factory.mktemp("home")))
        warm_up(job="review")
        yield prepare_application()
    # The offscreen clipboard outlives Python, and would crash in freeing what Python put there.
    qapp.clipboard().clear()


@pytest.fixture
def no_dialog_left_open(application):
    """A dialog that nobody answers would hang the whole run, so close it and fail the test."""
    seen, abandoned, timer = [None], [], QTimer(interval=15_000)

    def look():
        dialog = QApplication.activeModalWidget()
        if dialog is not None and dialog is seen[0]:
            abandoned.append(dialog.windowTitle())
            dialog.done(0)
        seen[0] = dialog

    timer.timeout.connect(look)
    timer.start()
    yield
    timer.stop()
    assert not abandoned, f"nobody answered {abandoned}"


@pytest.fixture
def new_window(no_dialog_left_open, qtbot, tmp_path, monkeypatch):
    """Makes main windows, and fails the test if closing them leaves a thread running."""
    monkeypatch.setenv("BNSTUDIO_HOME", str(tmp_path / "home"))
    windows, threads = [], set(threading.enumerate())

    def make():
        windows.append(window := MainWindow())
        window.resize(1366, 740)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return Driver(qtbot, window)

    yield make
    for window in windows:
        window.files.may_discard = lambda: True
        window.close()
        assert window.jobs.shut_down(60_000), "a job outlived its window"
        qtbot.waitUntil(lambda window=window: window.jobs.idle)
        window.deleteLater()
    qtbot.wait(1)
    if theme().choice != "system":
        theme().apply("system")
    gc.collect()
    strays = [thread for thread in set(threading.enumerate()) - threads if not thread.daemon]
    assert not strays, f"threads outlived their window: {strays}"


@pytest.fixture
def app(new_window):
    """The main window on its start page, with the means to drive it."""
    return new_window()
