"""Says during a drag what letting go would do."""

from collections.abc import Callable

from PySide6.QtCore import QPoint

from bnstudio.gui.canvas.floating import Bubble
from bnstudio.gui.canvas.floor_plan import Zone
from bnstudio.gui.canvas.scene import NetworkScene
from bnstudio.gui.document import Document
from bnstudio.gui.theme import Tone
from bnstudio.model.errors import BNStudioError
from bnstudio.model.project import Project


class DropHint:
    """For one drag: it tries each place only once."""

    def __init__(self, document: Document, scene: NetworkScene, bubble: Bubble) -> None:
        self._document, self._scene, self._bubble = document, scene, bubble
        self._objections: dict[object, str] = {}

    def announce(self, point: QPoint, key: object, words: str, change: Callable[[Project], Project]) -> Tone:
        """Try the edit without making it, and say by the pointer what it does or why it cannot."""
        if key not in self._objections:
            try:
                change(self._document.project)
                self._objections[key] = ""
            except BNStudioError as error:
                self._objections[key] = str(error)
        tone: Tone = "bad" if self._objections[key] else "accent"
        self._bubble.say_at(point, self._objections[key] or words, tone)
        return tone

    def mark_zone(self, zone: Zone | None, tone: Tone | None = None) -> None:
        for item in self._scene.zones:
            item.set_target(tone if item.zone == zone else None)
        if zone is None:
            self.hide()

    def hide(self) -> None:
        self._bubble.hide()
