"""Between reading a knowledge file and using it: what its arcs mean, and whom its names stand for."""

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from bnstudio.gui.exchange.knowledge_import import KnowledgeImport, combined, describe, known_names, matched
from bnstudio.gui.widgets import Part, boxed, column, label, scrolled, set_tone
from bnstudio.model.errors import BNStudioError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.project import Project
from bnstudio.model.wording import counted

SKIP = "(skip its rules)"
TALLEST_LIST = 260
_READINGS = {"required": "Required (a whitelist)", "forbidden": "Forbidden (a blacklist)", None: ""}


class _NameBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling through the list must not change the matches that pass under the pointer."""
        event.ignore()


class ImportDialog(QDialog):
    def __init__(self, offer: KnowledgeImport, project: Project, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import knowledge")
        self.setMinimumWidth(520)
        self._offer, self._project = offer, project
        self.reading, self.mode = QComboBox(), QComboBox()
        self.reading.addItems([_READINGS[kind] for kind in offer.readings])
        self.mode.addItems(["Keep them, and add these", "Replace them with these"])
        form = QFormLayout()
        if len(offer.readings) > 1:
            form.addRow("The listed &arcs are", self.reading)
        if project.knowledge:
            form.addRow("Your present &rules", self.mode)
        self.matches: dict[str, QComboBox] = {}
        self._summary, self._notes, self.verdict = label(role="heading"), label(role="hint"), label()
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._import = self._buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self._import.setDefault(True)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        parts: tuple[Part, ...] = (
            self._summary,
            self._notes,
            form,
            *self._name_list(),
            self.verdict,
            self._buttons,
        )
        self.setLayout(column(*parts, margin=14, spacing=10))
        for box in (self.reading, self.mode, *self.matches.values()):
            box.currentIndexChanged.connect(self._check)
        self._check()

    def _name_list(self) -> list[QWidget]:
        suggested = self._offer.suggested
        if not suggested:
            return []
        names = sorted(known_names(self._project), key=str.casefold)
        places = {name: place for place, name in enumerate(names, 1)}
        choices, form = QStringListModel([SKIP, *names], self), QFormLayout()
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name, match in suggested.items():
            box = self.matches[name] = _NameBox()
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setModel(choices)
            box.setCurrentIndex(0 if match is None else places[match])
            box.setAccessibleName(f"The variable that {name} stands for")
            shown = box.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 220)
            form.addRow(label(shown, wrap=False), box)
        content = boxed(form, "card")
        area = scrolled(content)
        area.setMinimumHeight(min(content.sizeHint().height(), TALLEST_LIST))
        guessed = " Likely matches are filled in: please check them." * any(suggested.values())
        words = f"The file has {counted(len(suggested), 'name')} that your variables do not."
        return [label(f"{words} Say what each stands for.{guessed}"), area]

    def _reading(self) -> tuple[Knowledge, list[str]]:
        found = list(self._offer.readings.values())[self.reading.currentIndex()]
        if isinstance(found, BNStudioError):
            raise found
        return found

    def imported(self) -> Knowledge:
        """The file's rules, in the project's names."""
        chosen = {
            name: box.currentText() if box.currentIndex() else None for name, box in self.matches.items()
        }
        return matched(self._reading()[0], chosen)

    def knowledge(self) -> Knowledge:
        """What the project would then have."""
        new = self.imported()
        return new if self.mode.currentIndex() else combined(self._project.knowledge, new)

    def _check(self) -> None:
        try:
            whole, notes = self._reading()
            self._summary.setText(f"“{self._offer.source}” holds {describe(whole)}")
            self._notes.setText("\n\n".join(notes))
            self._notes.setVisible(bool(notes))
            new = self.imported()
            self.knowledge().bound_to(
                self._project.network.variables, self._project.knowledge.names | new.names
            )
            replaced = new.tiers and self._project.knowledge.tiers and not self.mode.currentIndex()
            words = f"You get {describe(new)}." + " The tiers take the place of your present ones." * bool(
                replaced
            )
            usable = bool(new.rules)
        except BNStudioError as error:
            words, usable = str(error), False
        self.verdict.setText(words)
        set_tone(self.verdict, None if usable else "bad")
        self._import.setEnabled(usable)
