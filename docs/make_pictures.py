"""Walks through the tutorial in the real window, and saves its pictures beside this file.

xvfb-run -a -s "-screen 0 1366x768x24" .venv/bin/python -m docs.make_pictures
"""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton

from bnstudio.gui.app import prepare_application
from bnstudio.gui.document import CanvasLink
from bnstudio.gui.window import MainWindow
from bnstudio.gui.workspace import Workspace

FOLDER = Path(__file__).parent / "pictures"
LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Tour:
    def __init__(self) -> None:
        self.window = MainWindow()
        self.window.resize(1366, 740)
        self.window.show()

    @property
    def workspace(self) -> Workspace:
        assert self.window.workspace is not None
        return self.window.workspace

    def settle(self) -> None:
        quiet = 0
        while quiet < 6:
            loop = QEventLoop()
            QTimer.singleShot(50, loop.quit)
            loop.exec()
            quiet = quiet + 1 if self.window.jobs.idle else 0

    def picture(self, name: str) -> None:
        self.settle()
        if not self.window.grab().save(str(FOLDER / f"{name}.png"), quality=0):
            raise SystemExit(f"Could not write {name}.png")

    def press(self, words: str) -> None:
        self.settle()
        buttons = self.window.findChildren(QAbstractButton)
        button = next(b for b in buttons if b.isVisible() and words in (b.text(), b.accessibleName()))
        QTest.mouseClick(button, LEFT)
        self.settle()

    def step(self, key: str) -> None:
        self.workspace.show_step(key)
        self.settle()

    def _pixel(self, name: str) -> QPoint:
        canvas = self.workspace.canvas
        return canvas.view.mapFromScene(QPointF(*canvas.scene.boxes[name][:2]))

    def drag(self, source: str, target: str) -> None:
        viewport = self.workspace.canvas.view.viewport()
        QTest.mousePress(viewport, LEFT, PLAIN, self._pixel(source))
        QTest.mouseMove(viewport, self._pixel(target))
        QTest.mouseRelease(viewport, LEFT, PLAIN, self._pixel(target))

    def walk(self) -> None:
        self.press("Lake health (synthetic)")
        document, canvas = self.workspace.document, self.workspace.canvas
        self.step("data")
        document.select(["Phosphorus"])
        self.picture("data")
        document.select(())

        self.step("knowledge")
        self.press("Require")
        self.drag("Phosphorus", "Algal bloom")
        self.press("Forbid")
        self.drag("Town nearby", "Boat traffic")
        self.picture("knowledge")

        self.press("Learn")
        self.picture("learn")

        self.step("refine")
        document.select((), CanvasLink("arc", "Oxygen", "Fish kill"))
        self.press("Remove")
        self.picture("highlights")
        document.select(["Fish kill"])
        self.press("Refine")
        self.picture("proposal")
        self.press("Accept")
        canvas.toast.hide()

        document.select(["Algal bloom"])
        canvas.navigator.toggle_neighbourhood()
        self.step("ask")
        canvas.state_clicked.emit("Phosphorus", document.project.network.variable("Phosphorus").states[-1])
        self.picture("ask")
        self.press("Show all")

        document.select(())
        self.step("trust")
        self.press("Measure stability")
        self.picture("trust")


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["BNSTUDIO_HOME"] = home
        prepare_application()
        tour = Tour()
        try:
            tour.walk()
        finally:
            tour.window.jobs.shut_down()


if __name__ == "__main__":
    main()
