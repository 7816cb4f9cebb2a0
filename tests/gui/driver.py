"""Drives the real window with mouse and key events."""

from contextlib import contextmanager

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit

from bnstudio.gui.document import CanvasLink
from tests.support import project_of as project_of

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PATIENCE_MS = 90_000


class Driver:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window

    @property
    def workspace(self):
        self.window.with_workspace(lambda _: None)
        self.qtbot.waitUntil(lambda: self.window.workspace is not None, timeout=PATIENCE_MS)
        return self.window.workspace

    @property
    def document(self):
        return self.workspace.document

    @property
    def project(self):
        return self.document.project

    @property
    def canvas(self):
        return self.workspace.canvas

    @property
    def figures(self):
        self.settle()
        return self.workspace.studio.analysis.figures

    def settle(self):
        """Wait until no job is running or about to."""
        quiet = 0
        while quiet < 3:
            quiet = quiet + 1 if self.window.jobs.idle else 0
            self.qtbot.waitUntil(lambda: self.window.jobs.idle, timeout=PATIENCE_MS)
            self.qtbot.wait(5)

    def open(self, project):
        self.document.open(project, "Test")
        self.settle()

    def step(self, key):
        tabs = self.workspace.tabs
        self.click(tabs, tabs.tabRect(list(self.workspace.steps).index(key)).center())
        return self.workspace.steps[key]

    def click(self, widget, point=None, modifier=PLAIN):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT, modifier, widget.rect().center() if point is None else point)

    def button(self, text, within=None):
        """The one visible button with this text or accessible name."""
        buttons = (within or self.window).findChildren(QAbstractButton)
        (found,) = [b for b in buttons if b.isVisible() and text in (b.text(), b.accessibleName())]
        return found

    def press(self, text, within=None):
        self.click(self.button(text, within))

    def keys(self, sequence):
        """A key or shortcut, such as "Ctrl+Z", sent through the window as the keyboard would."""
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)
        QTest.keySequence(self.window.windowHandle(), sequence)

    def menu(self, text):
        self.window.menus.refresh()
        action = self.window.menus.find(text)
        assert action.isEnabled()
        action.trigger()

    def at(self, target):
        """The point in the view of a node, an arc (from, to), a link or a point of the scene."""
        scene = self.canvas.scene
        if isinstance(target, str):
            target = QPointF(*scene.boxes[target][:2])
        elif isinstance(target, tuple):
            target = scene.links[
                target if len(target) == 3 else CanvasLink("arc", *target)
            ].line.pointAtPercent(0.5)
        return self.canvas.view.mapFromScene(target)

    def pick(self, target, modifier=PLAIN):
        self.click(self.canvas.view.viewport(), self.at(target), modifier)

    @contextmanager
    def dragging(self, source, target, button=LEFT):
        viewport, start, end = self.canvas.view.viewport(), self.at(source), self.at(target)
        QTest.mousePress(viewport, button, PLAIN, start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(viewport, point)
        yield
        QTest.mouseRelease(viewport, button, PLAIN, end)

    def drag(self, source, target, button=LEFT):
        with self.dragging(source, target, button):
            pass

    def choose(self, text):
        """Click an entry of the menu that has popped up."""
        menu = QApplication.activePopupWidget()
        (entry,) = [action for action in menu.actions() if action.text().replace("&", "") == text]
        self.click(menu, menu.actionGeometry(entry).center())

    def style_of(self, source, target):
        self.settle()
        return self.canvas.scene.picture.links[CanvasLink("arc", source, target)].style

    def accept_table(self):
        self.workspace  # noqa: B018
        self.settle()
        self.press("Continue")
        self.settle()

    def choose_score(self, score):
        """By the switch in the Learn panel. A radio button is wider than what can be clicked."""
        self.click(self.step("learn").score.buttons[score], QPoint(8, 8))
        self.settle()

    def learn(self):
        self.click(self.workspace.learn_button)
        self.settle()

    @contextmanager
    def answering(self, *replies):
        """Each reply deals with the next modal dialog: a button's text, or a function of the dialog."""
        waiting, timer = list(replies), QTimer(interval=10)

        def reply():
            if waiting and (dialog := QApplication.activeModalWidget()) is not None:
                answer = waiting.pop(0)
                try:
                    answer(dialog) if callable(answer) else self.press(answer, dialog)
                except BaseException:
                    dialog.reject()
                    raise

        timer.timeout.connect(reply)
        timer.start()
        try:
            yield
            self.qtbot.waitUntil(lambda: not waiting, timeout=PATIENCE_MS)
        finally:
            timer.stop()

    def file_named(self, path):
        """A reply for a file dialog."""

        def reply(dialog):
            field = dialog.findChild(QLineEdit, "fileNameEdit")
            field.setText(str(path))
            QTest.keyClick(field, Qt.Key.Key_Return)

        return reply
