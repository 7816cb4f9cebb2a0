"""Controls that report only what the user did, never what was put in them."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QLayout, QLineEdit, QSpinBox, QWidget

from bnstudio.gui.widgets import label


class OptionBox(QComboBox):
    def __init__(self, name: str, on_choice: Callable[[Any], object]) -> None:
        super().__init__()
        self._values: list[Any] = []
        self._shown, self._on_choice = -1, on_choice
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.activated.connect(self._report)

    def present(self, choices: Mapping[Any, str], current: Any) -> None:
        if list(choices) != self._values or any(
            self.itemText(n) != t for n, t in enumerate(choices.values())
        ):
            self._values = list(choices)
            self.clear()
            self.addItems(list(choices.values()))
        self._shown = self._values.index(current) if current in self._values else -1
        self.setCurrentIndex(self._shown)

    def _report(self, place: int) -> None:
        if place != self._shown:
            self._shown = place
            self._on_choice(self._values[place])

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling the panel must not change the data.


class Field(QLineEdit):
    def __init__(self, name: str, on_edit: Callable[[str], object], example: str = "") -> None:
        super().__init__()
        self._shown, self._on_edit = "", on_edit
        self.setAccessibleName(name)
        self.setPlaceholderText(example and f"such as {example}")
        self.editingFinished.connect(self._report)

    def present(self, text: str) -> None:
        if text == self._shown and self.hasFocus():
            return  # The user may be typing.
        self._shown = text
        self.setText(text)
        self.setCursorPosition(0)

    def _report(self) -> None:
        if self.text() != self._shown:
            self._shown = self.text()
            self._on_edit(self.text())


class Number(QSpinBox):
    def __init__(self, name: str, lowest: int, highest: int, on_edit: Callable[[int], object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setRange(lowest, highest)
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.valueChanged.connect(on_edit)

    def present(self, value: int) -> None:
        self.blockSignals(True)
        self.setValue(value)
        self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def form(rows: Mapping[str, QWidget | QLayout]) -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for title, control in rows.items():
        layout.addRow(label(title, wrap=False), control)
    return layout


def split_markers(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, (part.strip() for part in text.replace(";", ",").split(",")))))
