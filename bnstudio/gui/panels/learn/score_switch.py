"""The choice of score, one click away, with a hint when the table suits the adaptive one."""

from functools import partial

from PySide6.QtWidgets import QButtonGroup, QRadioButton, QWidget

from bnstudio.gui.document import Document
from bnstudio.gui.widgets import Banner, column, label, row
from bnstudio.gui.wording import SCORE_NAMES, SCORES_EXPLAINED, tooltip
from bnstudio.model.project import Project
from bnstudio.workflow.score_choice import ADAPTIVE, score_hint, with_score


class ScoreSwitch(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._hinted = document, ""
        self.buttons = {score: QRadioButton(name) for score, name in SCORE_NAMES.items()}
        group = QButtonGroup(self)
        for score, choice in self.buttons.items():
            group.addButton(choice)
            choice.setToolTip(tooltip(SCORES_EXPLAINED[score]))
            choice.clicked.connect(partial(self._choose, score))
        self.hint = Banner(closable=True)
        choices = row(label("Score", "hint", False), *self.buttons.values(), None, spacing=10)
        self.setLayout(column(choices, self.hint))
        document.opened.connect(self._forget)
        document.changed.connect(lambda _, after: self._show(after))
        self.hide()

    def _choose(self, score: str, _checked: bool = True) -> None:
        self._document.edit("Change the score", partial(with_score, score=score))

    def _forget(self) -> None:
        self._hinted = ""
        self.hint.hide()

    def _show(self, project: Project) -> None:
        self.setVisible(project.dataset is not None)
        self.buttons[project.settings.score].setChecked(True)
        # Few need it, so it is chosen among the options.
        self.buttons["bic"].setVisible(project.settings.score == "bic")
        if (hint := score_hint(project)) != self._hinted:  # So that a dismissed hint stays away.
            self._hinted = hint
            self.hint.say(hint, "accent", ("Use it", partial(self._choose, ADAPTIVE)))
