"""Which tool is in hand."""

from PySide6.QtCore import QObject, Signal

from bnstudio.gui.canvas.tools import LinkTool


class ToolChoice(QObject):
    """With no `tool`, a drag moves nodes, or the whole picture if `panning`."""

    chosen = Signal()
    """Even if it was in hand already."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tool: LinkTool | None = None
        self.panning = False

    def choose(self, tool: LinkTool | None, panning: bool = False) -> None:
        self.tool, self.panning = tool, panning
        self.chosen.emit()

    def holds(self, tool: LinkTool | None) -> bool:
        return self.tool is tool and not self.panning
