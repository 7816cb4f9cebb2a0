"""The tools above the canvas."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCompleter, QFrame, QLayout, QLineEdit, QToolButton

from bnstudio.gui.canvas.tool_choice import ToolChoice
from bnstudio.gui.canvas.tools import LINK_TOOLS, LinkTool
from bnstudio.gui.icons import set_icon
from bnstudio.gui.widgets import row, tool_button
from bnstudio.gui.wording import tooltip
from bnstudio.model.errors import unknown_name
from bnstudio.model.variable import Variable

MOVE_HELP = "Drag variables about, or into a tier. Drag the dot under a variable to require an arc. (M)"


class Toolbar(QFrame):
    tier_asked = Signal()
    arrange_asked = Signal()
    fit_asked = Signal()
    found = Signal(str)
    """The name of the variable that the user looked for."""
    not_found = Signal(str)
    """A sentence that says so."""

    def __init__(self, choice: ToolChoice) -> None:
        super().__init__()
        self.setObjectName("bar")
        self._choice = choice
        self.tools: dict[LinkTool | None, QToolButton] = {
            None: tool_button("cursor-default-outline", "Move", partial(choice.choose, None), "Move")
        }
        self.tools[None].setToolTip(tooltip(MOVE_HELP))
        for tool in LINK_TOOLS:
            self.tools[tool] = made = tool_button(
                tool.icon, tool.words, partial(choice.choose, tool), tool.words
            )
            made.setToolTip(tooltip(f"{tool.help} ({tool.key})"))
            set_icon(
                made, tool.icon, {"required": "accent", "forbidden": "bad", "before": "order"}[tool.kind]
            )
        self.pan = tool_button(
            "hand-back-right-outline",
            "Pan (or hold Space and drag)",
            lambda: choice.choose(None, panning=True),
        )
        for made in (*self.tools.values(), self.pan):
            made.setCheckable(True)
        self.add_tier = tool_button("table-row-plus-after", "Add a tier", self.tier_asked.emit, "Add tier")
        self.arrange = tool_button(
            "sitemap-outline", "Arrange the variables", self.arrange_asked.emit, "Arrange"
        )
        self.fit = tool_button("fit-to-screen-outline", "Fit to the window", self.fit_asked.emit)
        self.finder = QLineEdit(placeholderText="Find a variable", clearButtonEnabled=True)
        self.finder.setAccessibleName("Find a variable")
        self.finder.setMaximumWidth(140)
        self._titles: dict[str, str] = {}
        self._suggestions = QStringListModel(self)
        completer = QCompleter(self._suggestions, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.finder.setCompleter(completer)
        completer.activated.connect(self._find)
        self.finder.returnPressed.connect(lambda: self._find(self.finder.text()))
        parts = (*self.tools.values(), self.add_tier, None, self.arrange, self.pan, self.fit, self.finder)
        layout = row(*parts, margin=4, spacing=2)
        layout.insertSpacing(len(self.tools), 14)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.setLayout(layout)
        self._full_width = layout.sizeHint().width() + 60
        self.setMinimumWidth(200)
        choice.chosen.connect(self._show_tool)
        self._show_tool()

    def _show_tool(self) -> None:
        self.pan.setChecked(self._choice.panning)
        for tool, made in self.tools.items():
            made.setChecked(self._choice.holds(tool))

    def show_variables(self, variables: Iterable[Variable]) -> None:
        self._titles = {v.name if v.title == v.name else f"{v.title} ({v.name})": v.name for v in variables}
        self._suggestions.setStringList(sorted(self._titles, key=str.casefold))

    def start_finding(self) -> None:
        self.finder.setFocus()
        self.finder.selectAll()

    def _find(self, text: str) -> None:
        wanted = text.strip().casefold()
        matches = [title for title in self._titles if wanted in title.casefold()]
        if wanted and matches:
            self.found.emit(self._titles[text if text in matches else min(matches, key=len)])
        elif wanted:
            self.not_found.emit(unknown_name(text, self._titles))

    def resizeEvent(self, event: QResizeEvent) -> None:
        styles = Qt.ToolButtonStyle
        style = (
            styles.ToolButtonTextBesideIcon if self.width() >= self._full_width else styles.ToolButtonIconOnly
        )
        for made in (*self.tools.values(), self.add_tier, self.arrange):
            made.setToolButtonStyle(style)
