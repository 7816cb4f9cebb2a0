"""Light and dark colours. The hues are Okabe and Ito's, which colour-blind users can tell apart."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from bnstudio.model.colours import ON_WHITE

Tone = Literal["neutral", "accent", "good", "warning", "bad"]
THEMES = ("system", "light", "dark")


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    canvas: str
    band: str
    border: str
    text: str
    on_tone: str
    neutral: str
    accent: str
    good: str
    warning: str
    bad: str
    order: str

    def tone(self, tone: Tone) -> str:
        return str(getattr(self, tone))

    def tint(self, tone: Tone, share: float = 0.13) -> str:
        """The surface colour with a little of a tone in it, for backgrounds."""
        return blend(self.surface, self.tone(tone), share)


LIGHT = Colours(
    window="#f4f5f7", surface="#ffffff", canvas="#ffffff", border="#d2d7de", on_tone="#ffffff", **ON_WHITE
)
DARK = Colours(
    window="#22262c", surface="#2d323a", canvas="#1a1d22", band="#232932", border="#464e59", text="#e8ebef",
    on_tone="#10141a", neutral="#a3adba", accent="#56b4e9", good="#3cc9a0", warning="#eab040", bad="#ff8a50",
    order="#dc96bf",
)  # fmt: skip


@cache
def blend(base: str, other: str, share: float) -> str:
    start, end = QColor(base), QColor(other)
    channels = ((start.red(), end.red()), (start.green(), end.green()), (start.blue(), end.blue()))
    return "#" + "".join(f"{round(a + (b - a) * share):02x}" for a, b in channels)


class Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choice = "system"
        self.colours = LIGHT

    def apply(self, choice: str) -> None:
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.choice = choice if choice in THEMES else "system"
        self.colours = DARK if choice == "dark" or (choice != "light" and system_is_dark) else LIGHT
        app.setPalette(_palette(self.colours))
        app.setStyleSheet(_style_sheet(self.colours))
        self.changed.emit()


@cache
def theme() -> Theme:
    return Theme()


def colours() -> Colours:
    return theme().colours


def _palette(c: Colours) -> QPalette:
    palette, role = QPalette(QColor(c.surface), QColor(c.window)), QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for roles, colour in (
        (texts, c.text),
        ((role.Base, role.ToolTipBase), c.surface),
        ((role.AlternateBase,), blend(c.surface, c.window, 0.6)),
        ((role.Highlight, role.Link, role.Accent), c.accent),
        ((role.HighlightedText,), c.on_tone),
        ((role.PlaceholderText,), c.neutral),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(blend(c.window, c.text, 0.4)))
    return palette


def _style_sheet(c: Colours) -> str:
    faded = blend(c.window, c.text, 0.4)
    tones: tuple[Tone, ...] = ("neutral", "accent", "good", "warning", "bad")
    toned = "".join(
        f'QLabel[tone="{tone}"] {{ color: {c.tone(tone)}; }}'
        f'#banner[tone="{tone}"] {{ background: {c.tint(tone)}; border-left: 3px solid {c.tone(tone)}; }}'
        for tone in tones
    )
    return f"""
    QLabel[role="hint"] {{ color: {c.neutral}; }}
    QLabel[role="heading"] {{ font-weight: 600; }}
    QLabel[role="title"] {{ font-size: 13pt; font-weight: 600; }}
    QLabel[role="figure"] {{ font-size: 20pt; font-weight: 600; }}
    {toned}
    #card {{ background: {c.surface}; border: 1px solid {c.border}; border-radius: 8px; }}
    #bar {{ background: {c.surface}; border-bottom: 1px solid {c.border}; }}
    QPushButton {{ background: {c.surface}; border: 1px solid {c.border}; border-radius: 5px;
                   padding: 5px 11px; }}
    QPushButton:hover, QToolButton:hover {{ background: {c.tint("accent", 0.08)}; }}
    QPushButton:focus, QToolButton:focus {{ border-color: {c.accent}; outline: none; }}
    QPushButton:pressed, QPushButton:checked, QToolButton:checked {{ background: {c.tint("accent", 0.2)}; }}
    QPushButton[primary="true"] {{ background: {c.accent}; border-color: {c.accent}; color: {c.on_tone};
                                   font-weight: 600; }}
    QPushButton[primary="true"]:hover, QPushButton[primary="true"]:focus {{
        background: {blend(c.accent, c.text, 0.25)}; }}
    QPushButton:disabled {{ background: {c.window}; border-color: {c.border}; color: {faded}; }}
    QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 4px;
                   background: transparent; }}
    QTabWidget::pane {{ border: none; }}
    QTabBar::tab {{ padding: 6px 11px; border-bottom: 2px solid transparent; color: {c.neutral};
                    background: transparent; }}
    QTabBar::tab:hover {{ color: {c.text}; }}
    QTabBar::tab:selected {{ color: {c.accent}; border-bottom-color: {c.accent}; }}
    QTabBar::tab:disabled {{ color: {faded}; }}
    #steps::tab {{ padding: 10px 16px; font-weight: 600; border-bottom-width: 3px; }}
    QTableView, QTreeView, QListView {{ border: 1px solid {c.border}; gridline-color: {c.window};
        selection-background-color: {c.tint("accent", 0.22)}; selection-color: {c.text}; }}
    QHeaderView::section {{ background: {c.surface}; color: {c.neutral}; border: none;
                            border-bottom: 1px solid {c.border}; padding: 4px; }}
    QProgressBar {{ border: none; border-radius: 3px; background: {c.border}; max-height: 6px; }}
    QProgressBar::chunk {{ border-radius: 3px; background: {c.accent}; }}
    QRadioButton::indicator:unchecked, QCheckBox::indicator:unchecked {{ width: 11px; height: 11px;
        border: 1px solid {c.neutral}; background: {c.surface}; }}
    QRadioButton::indicator:unchecked {{ border-radius: 6px; }}
    QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
    QSplitter::handle {{ background: {c.border}; }}
    QStatusBar::item {{ border: none; }}
    QToolTip {{ background: {c.surface}; color: {c.text}; border: 1px solid {c.border}; padding: 4px; }}
    """
