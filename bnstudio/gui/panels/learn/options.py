"""The settings of the search. Few users need any but the effort, so they live in a dialog."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QWidget,
)

from bnstudio.gui.widgets import column, label, row
from bnstudio.gui.wording import SCORE_NAMES, SCORES_EXPLAINED, tooltip
from bnstudio.model.limits import MAX_PARENTS
from bnstudio.model.project import Project
from bnstudio.model.settings import Settings
from bnstudio.workflow.score_choice import methods_for, with_score
from bnstudio.workflow.trust import default_d

CHOICES = {
    "score": ("&Score", SCORE_NAMES),
    "effort": ("&Effort", {"quick": "Quick", "normal": "Normal", "thorough": "Thorough"}),
    "method": (
        "&Method",
        {
            "auto": "Automatic (recommended)",
            "exact": "Exact, with a proof",
            "lam-bacchus": "Lam and Bacchus (1993)",
        },
    ),
}


class OptionalNumber(QWidget):
    """A number, or a ticked box that leaves it to the default."""

    def __init__(
        self, name: str, default: str, value: float | None, usual: float, most: float, decimals: int
    ) -> None:
        super().__init__()
        self._given, self._decimals = value, decimals
        self.default, self.number = QCheckBox(default), QDoubleSpinBox(decimals=decimals)
        self.number.setMaximum(max(most, value or 0))
        self.number.setValue(usual if value is None else value)
        self._shown = self.number.value()
        self.number.setAccessibleName(name)
        self.default.setAccessibleName(f"{name}: {default}")
        self.default.toggled.connect(self.number.setDisabled)
        self.default.setChecked(value is None)
        self.number.setFixedWidth(110)
        self.setFocusProxy(self.default)
        self.setLayout(row(self.number, self.default, None))

    def value(self) -> float | None:
        if self.default.isChecked():
            return None
        if self._given is not None and self.number.value() == self._shown:
            return self._given  # It may have more decimals than are shown.
        return self.number.value() if self._decimals else round(self.number.value())


class OptionsDialog(QDialog):
    def __init__(self, project: Project, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Search options")
        self._project, settings = project, project.settings
        self._form = form = QFormLayout()
        self.choices: dict[str, QComboBox] = {}
        for name, (words, options) in CHOICES.items():
            self.choices[name] = box = QComboBox()
            for value, text in options.items():
                box.addItem(text, value)
            box.setCurrentIndex(box.findData(getattr(settings, name)))
            form.addRow(words, box)
        usual_d = default_d(project)
        self.numbers: dict[str, OptionalNumber] = {}
        for name, words, default, usual, most, decimals in (
            ("bits_per_parameter", "Price of detail (d)", "Usual for this score and table", usual_d, 1000, 2),
            ("max_parents", "Most parents of a variable", "No limit", 4, MAX_PARENTS, 0),
            ("time_limit", "Time limit in seconds", "No limit", 60, 1e6, 1),
            ("expansions", "Expansions", "Variables squared", len(project.network.names) ** 2, 1e9, 0),
            ("seed", "Seed", "Usual", 0, 2**31 - 1, 0),
        ):
            given = (settings.seed or None) if name == "seed" else getattr(settings, name)
            self.numbers[name] = OptionalNumber(words, default, given, usual, most, decimals)
            form.addRow(words, self.numbers[name])
        self.numbers["bits_per_parameter"].setToolTip(
            tooltip(
                "The bits that one probability in a table costs; any other prices are scaled with it. "
                "Higher gives a simpler network, lower a more detailed one. The Trust step can choose it."
            )
        )
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        hint = label(
            "The same data, knowledge and options always give the same network, unless time runs out.", "hint"
        )
        self.setLayout(column(form, hint, None, buttons, margin=14))
        self.choices["method"].currentIndexChanged.connect(self._show_what_applies)
        self.choices["score"].currentIndexChanged.connect(self._follow_score)
        self._follow_score()

    def _follow_score(self) -> None:
        score, box = self.choices["score"].currentData(), self.choices["method"]
        self.choices["score"].setToolTip(tooltip(SCORES_EXPLAINED[score]))
        method = box.currentData()
        box.clear()
        for value, text in CHOICES["method"][1].items():
            if value in methods_for(score):
                box.addItem(text, value)
        box.setCurrentIndex(max(0, box.findData(method)))
        if (d := self.numbers["bits_per_parameter"]).default.isChecked():
            d.number.setValue(default_d(with_score(self._project, score)))

    def _show_what_applies(self) -> None:
        self._form.setRowVisible(
            self.numbers["expansions"], self.choices["method"].currentData() == "lam-bacchus"
        )

    def settings(self) -> Settings:
        values: dict[str, Any] = {name: box.currentData() for name, box in self.choices.items()}
        values |= {name: number.value() for name, number in self.numbers.items()}
        values["seed"] = values["seed"] or 0
        return replace(self._project.settings, **values)
