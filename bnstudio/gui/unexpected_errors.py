"""An error that nobody expected is logged and explained, and the window carries on."""

import contextlib
import faulthandler
import platform
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, QUrl, Signal, qVersion
from PySide6.QtGui import QDesktopServices

from bnstudio import __version__
from bnstudio.gui.preferences import home_folder
from bnstudio.gui.widgets import ask
from bnstudio.model.errors import BNStudioError

if TYPE_CHECKING:
    from bnstudio.gui.window import MainWindow

MAX_LOG_BYTES = 1 << 20
QUIET_SECONDS = 60  # An error in painting comes back with every frame.


def log_path() -> Path:
    return home_folder() / "errors.log"


@contextlib.contextmanager
def catching_errors(window: "MainWindow") -> Iterator[None]:
    reporter = _Reporter(window)
    hooks = sys.excepthook, threading.excepthook
    sys.excepthook = reporter.catch
    threading.excepthook = lambda caught: reporter.catch(caught.exc_type, caught.exc_value, None)
    try:
        with _logging_crashes():
            yield
    finally:
        sys.excepthook, threading.excepthook = hooks


@contextlib.contextmanager
def _logging_crashes() -> Iterator[None]:
    """A crash in compiled code leaves no time for a dialog, but it can still say where it happened."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):
            path = log_path()
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and path.stat().st_size > MAX_LOG_BYTES:
                path.replace(path.with_suffix(".old.log"))
            if not faulthandler.is_enabled():
                faulthandler.enable(stack.enter_context(path.open("ab")))
                stack.callback(faulthandler.disable)
        yield


def _log(details: str) -> bool:
    versions = f"BN Studio {__version__}, Python {platform.python_version()}, Qt {qVersion()}"
    entry = f"--- {datetime.now():%Y-%m-%d %H:%M:%S}, {versions}, {platform.platform()}\n{details}\n"
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            sys.stderr.write(entry)
    try:
        with log_path().open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(entry)
    except OSError:
        return False
    return True


class _Reporter(QObject):
    # Queued, since the error may come from another thread or from the middle of painting.
    _caught = Signal(object, bool)
    _repeated = Signal()
    _interrupted = Signal()

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self._seen: dict[object, float] = {}
        self._explaining = False
        queued = Qt.ConnectionType.QueuedConnection
        self._caught.connect(self._handle, queued)
        self._repeated.connect(self._mention_repeat, queued)
        self._interrupted.connect(window.close, queued)

    def catch(self, _kind: type, error: BaseException | None, _trace: TracebackType | None) -> None:
        if error is None:
            return
        frames = traceback.extract_tb(error.__traceback__)
        place = type(error), tuple((frame.filename, frame.lineno) for frame in frames)
        last, self._seen[place] = self._seen.get(place), time.monotonic()
        if isinstance(error, KeyboardInterrupt):
            self._interrupted.emit()
        elif last is not None and time.monotonic() < last + QUIET_SECONDS:
            self._repeated.emit()
        else:
            self._caught.emit(error, _log("".join(traceback.format_exception(error))))

    def _mention_repeat(self) -> None:
        self._window.statusBar().showMessage("The same unexpected error happened again.", 5000)

    def _handle(self, error: BaseException, logged: bool) -> None:
        if self._window.guard.autosave is not None:
            self._window.guard.autosave.copy_now()
        if isinstance(error, BNStudioError):
            self._window.notify(str(error), "bad")
        elif not self._explaining and self._window.isVisible():
            self._explaining = True
            try:
                self._explain(error, logged)
            finally:
                self._explaining = False

    def _explain(self, error: BaseException, logged: bool) -> None:
        has_work = self._window.document is not None
        lines = ["Something went wrong inside BN Studio, and the last step may not have finished."]
        if has_work:
            lines.append("Your work is still open. You can carry on, or first save it under a new name.")
        if logged:
            lines.append(f"If you report this, please send the log, {log_path()}")
        else:
            lines.append(f"The log could not be written. The error was {type(error).__name__}: {error}"[:400])
        answers = ["Carry on", *["Save as…"] * has_work, *["Show the log"] * logged]
        answer = ask(self._window, "Unexpected error", "\n\n".join(lines), *answers)
        if answer == "Save as…":
            self._window.files.save_as()
        elif answer == "Show the log":
            QDesktopServices.openUrl(QUrl.fromLocalFile(str(log_path())))
