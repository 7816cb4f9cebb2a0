"""The first thing the user sees: a table, a recent project or an example."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QPushButton, QWidget

from bnstudio.files.examples import EXAMPLES
from bnstudio.gui.preferences import recent_projects
from bnstudio.gui.widgets import Banner, boxed, button, clear, column, label, row, scrolled

WIDTH = 820


def _card(title: str, detail: str, on_click: Callable[[], object], wrap: bool = True) -> QPushButton:
    card = button("", on_click, tip="" if wrap else detail)
    card.setAccessibleName(title)
    card.setAccessibleDescription(detail)
    if not wrap:
        detail = card.fontMetrics().elidedText(detail, Qt.TextElideMode.ElideLeft, WIDTH // 2 - 60)
    card.setLayout(
        column(None, label(title, "heading"), label(detail, "hint", wrap), None, margin=8, spacing=1)
    )
    card.setFixedHeight(card.fontMetrics().height() * (3 if wrap else 2) + 26)
    return card


class StartPage(QWidget):
    table_asked = Signal()
    file_asked = Signal()
    example_chosen = Signal(object)
    recent_chosen = Signal(object)
    """The project's path."""

    def __init__(self) -> None:
        super().__init__()
        self._recent = column(spacing=6)
        self._banner: Banner | None = None
        self.open_table = button("Open a table…", self.table_asked.emit, primary=True)
        self.examples = {
            example.key: _card(example.title, example.description, partial(self.example_chosen.emit, example))
            for example in EXAMPLES
        }
        logo = label(wrap=False)
        logo.setPixmap(QApplication.windowIcon().pixmap(56, 56))
        pitch = label(
            "Open a table, sketch what you know, and let the search fill in the rest.", "hint", False
        )
        hint = label(
            "A table has one column for each variable and one row for each case: CSV, Excel, SPSS, Stata…\n"
            "You can also drop a file on this window.",
            "hint",
        )
        hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        others = button("Open a project or network…", self.file_asked.emit)
        lists = row(
            boxed(column(label("Try an example", "heading"), *self.examples.values(), None, spacing=6)),
            boxed(column(label("Recent projects", "heading"), self._recent, None, spacing=6)),
            spacing=24,
        )
        lists.setStretch(0, 1)
        lists.setStretch(1, 1)
        self._content = column(
            row(logo, column(label("BN Studio", "figure"), pitch, spacing=0), None, spacing=14),
            boxed(column(row(None, self.open_table, others, None), hint, margin=22, spacing=12), "card"),
            lists,
            spacing=20,
        )
        content = boxed(self._content)
        content.setFixedWidth(WIDTH)
        self.setLayout(column(scrolled(boxed(column(None, row(None, content, None), None, None, margin=16)))))

    @property
    def banner(self) -> Banner:
        """Made when first needed: loading the icon of its close button takes as long as all the rest."""
        if self._banner is None:
            self._banner = Banner(closable=True)
            self._content.insertWidget(1, self._banner)
        return self._banner

    def showEvent(self, event: QShowEvent) -> None:
        self.show_recent()

    def show_recent(self) -> None:
        clear(self._recent)
        for path in (recent := recent_projects()):
            self._recent.addWidget(
                _card(path.stem, str(path.parent), partial(self.recent_chosen.emit, path), False)
            )
        if not recent:
            self._recent.addWidget(label("Projects that you save will be listed here.", "hint"))
