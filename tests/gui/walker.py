"""A user who clicks, drags and types at random, and answers any dialog at random."""

import random
from collections import Counter
from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QMenu,
    QScrollBar,
    QTabBar,
    QWidget,
)

from bnstudio.gui.canvas.tools import LINK_TOOLS
from tests.gui.driver import LEFT, PLAIN

WORDS = ["", "0", "2", "-99", "1, 2.5", "v1", "<b>x", "R&D", "年齢", "=1+1"]
KEYS = ["Del", "Esc", "Left", "Down", "Shift+Right", "L", "1", "2", "0", "Shift+R", "Shift+V", "Ctrl+A"]
CONTROLS = (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QTabBar,
)
ENDS_THE_WALK = ("&Quit",)


class Walker:
    def __init__(self, app, seed, files, scratch):
        self.app, self.files, self.scratch = app, files, scratch
        self.random, self.done = random.Random(seed), Counter()
        self._answering = QTimer(interval=5)
        self._answering.timeout.connect(self._answer)
        self._answering.start()

    def stop(self):
        self._answering.stop()

    def step(self):
        moves = {self.control: 30, self.command: 14, self.open_file: 2}
        if self.app.window.document is not None and self.app.canvas.scene.nodes:
            moves |= {
                self.drag: 20,
                self.pick: 10,
                self.key: 8,
                self.history: 8,
                self.context: 4,
                self.learn: 4,
                self.switch_score: 4,
            }
        (move,) = self.random.choices(list(moves), list(moves.values()))
        self.done[move.__name__] += 1
        move()
        self.app.qtbot.wait(self.random.choice([1, 1, 1, 5, 25]))
        while QApplication.activePopupWidget() is not None:
            self.app.qtbot.wait(5)

    def open_file(self):
        self.app.window.files.open_path(self.random.choice(self.files))

    def learn(self):
        self._press_key("F5")

    def switch_score(self):
        self._press_key("Ctrl+3")
        choices = [b for b in self.app.workspace.learn.score.buttons.values() if b.isVisible()]
        if others := [choice for choice in choices if not choice.isChecked()]:
            QTest.mouseClick(self.random.choice(others), LEFT, PLAIN, QPoint(8, 8))

    def history(self):
        for _ in range(self.random.randint(1, 3)):
            self._press_key(self.random.choice(["Ctrl+Z", "Ctrl+Z", "Ctrl+Y"]))

    def key(self):
        self.app.canvas.view.setFocus()
        self._press_key(self.random.choice(KEYS))

    def _press_key(self, keys):
        self.app.window.activateWindow()
        QApplication.processEvents()
        QTest.keySequence(self.app.window.windowHandle(), keys)

    def _somewhere(self):
        scene, size = self.app.canvas.scene, self.app.canvas.view.size()
        anywhere = QPoint(self.random.randrange(size.width()), self.random.randrange(size.height()))
        targets = self.random.choice([scene.nodes, scene.nodes, scene.nodes, scene.links, ()])
        if not targets:
            return anywhere
        return self.app.at(self.random.choice(sorted(targets))) + QPoint(1, self.random.choice([0, 0, 9]))

    def pick(self):
        modifier = self.random.choice([PLAIN, PLAIN, Qt.KeyboardModifier.ShiftModifier])
        QTest.mouseClick(self.app.canvas.view.viewport(), LEFT, modifier, self._somewhere())

    def drag(self):
        self.app.canvas.set_tool(self.random.choice([None, None, None, *LINK_TOOLS]))
        viewport, start, end = self.app.canvas.view.viewport(), self._somewhere(), self._somewhere()
        QTest.mousePress(viewport, LEFT, PLAIN, start)
        QTest.mouseMove(viewport, (start + end) / 2)
        if self.random.random() < 0.3:  # Results may arrive, or Undo be pressed, in mid-drag.
            self.random.choice([self.history, lambda: self.app.qtbot.wait(20)])()
        QTest.mouseMove(viewport, end)
        QTest.mouseRelease(viewport, LEFT, PLAIN, end)

    def context(self):
        viewport, point = self.app.canvas.view.viewport(), self._somewhere()
        request = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, viewport.mapToGlobal(point))
        QApplication.sendEvent(viewport, request)

    def command(self):
        self.app.window.menus.refresh()
        menus = self.app.window.findChildren(QMenu)
        entries = [entry for menu in menus for entry in _usable(menu) if entry.text() not in ENDS_THE_WALK]
        self.random.choice(entries).trigger()

    def control(self, within=None):
        found = [
            widget
            for widget in (within or self.app.window).findChildren(QWidget)
            if isinstance(widget, CONTROLS) and not isinstance(widget, QScrollBar)
            if widget.isVisible() and widget.isEnabled() and widget.width() and widget.height()
        ]
        widget = self.random.choice(found)
        point = QPoint(self.random.randrange(widget.width()), self.random.randrange(widget.height()))
        if isinstance(widget, QLineEdit):
            widget.setFocus()
            widget.setText(self.random.choice(WORDS))
            QTest.keyClick(widget, Qt.Key.Key_Return)
        elif isinstance(widget, QComboBox | QAbstractSlider | QAbstractSpinBox):
            QTest.keyClick(widget, self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))
        elif isinstance(widget, QAbstractItemView):
            QTest.mouseClick(widget.viewport(), LEFT, PLAIN, QPoint(point.x(), point.y() % 120))
        elif isinstance(widget, QTabBar):
            QTest.mouseClick(
                widget, LEFT, PLAIN, widget.tabRect(self.random.randrange(widget.count())).center()
            )
        else:
            widget.click()

    def _answer(self):
        popup, dialog = QApplication.activePopupWidget(), QApplication.activeModalWidget()
        if popup is not None:
            entries = _usable(popup) if isinstance(popup, QMenu) else []
            if entries:
                self._later(partial(self._choose, popup, self.random.choice(entries)))
            else:
                popup.close()
        elif isinstance(dialog, QFileDialog):
            saving = dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave
            self.done["file dialogs"] += 1
            path = (
                self.scratch / f"saved {self.done['file dialogs']}"
                if saving
                else self.random.choice(self.files)
            )
            self._later(lambda: dialog is QApplication.activeModalWidget() and self._name_file(dialog, path))
        elif dialog is not None:
            self.done["dialog answers"] += 1
            self._later(lambda: dialog is QApplication.activeModalWidget() and self.control(dialog))

    def _name_file(self, dialog, path):
        self.app.file_named(path)(dialog)
        if dialog.isVisible():
            dialog.reject()

    def _choose(self, menu, entry):
        if menu is QApplication.activePopupWidget():
            QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(entry).center())

    def _later(self, act):
        """A timer does not fire again while its own slot is running, as it would be under a new dialog."""
        QTimer.singleShot(0, self.app.window, act)


def _usable(menu):
    return [entry for entry in menu.actions() if entry.isEnabled() and entry.text() and not entry.menu()]
