"""Bringing in other programs' networks and knowledge."""

from functools import partial
from pathlib import Path

from bnstudio.files.networks import read_network
from bnstudio.gui.exchange.import_dialog import ImportDialog
from bnstudio.gui.exchange.knowledge_import import KnowledgeImport, describe, read_import
from bnstudio.gui.exchange.notices import tell
from bnstudio.gui.file_dialogs import NETWORKS, choose_to_open
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.widgets import ask
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.wording import counted
from bnstudio.workflow.edits import add_rule, with_knowledge
from bnstudio.workflow.score_choice import as_new

KNOWLEDGE = (
    "Knowledge from BN Studio, Tetrad, DAGitty or bnlearn (*.json *.txt *.dag *.dagitty *.csv *.tsv *.gz)"
)
_OPEN, _REQUIRE = "Open the network", "Require its arcs"


class Imports:
    def __init__(self, studio: Studio) -> None:
        self._studio, self._document = studio, studio.document
        self._slot = studio.jobs.slot("Reading")
        self._document.opened.connect(self._slot.cancel)

    def choose_knowledge(self) -> None:
        if path := choose_to_open(self._studio.window, "Import knowledge", KNOWLEDGE):
            self.knowledge(path)

    def choose_arcs(self) -> None:
        if path := choose_to_open(self._studio.window, "Require the arcs of a network", NETWORKS):
            self.knowledge(path)

    def knowledge(self, path: Path) -> None:
        """The arcs of a network file are taken as required."""
        self._slot.start(partial(read_import, path, self._document.project), self._review)

    def network(self, path: Path) -> None:
        notes: list[str] = []
        self._slot.start(partial(read_network, path, notes), partial(self._open, path, notes))

    def require_present_arcs(self) -> None:
        arcs = self._document.project.network.arcs
        if self._document.edit("Require all arcs", lambda project: add_rule(project, "required", *arcs)):
            self._done(f"Required all {counted(len(arcs), 'arc')}. A search can only add to them.")

    def _open(self, path: Path, notes: list[str], network: Network) -> None:
        if self._document.project.data is not None and network.arcs:
            question = (
                f"“{path.name}” is a network of {counted(len(network.names), 'variable')}. You can open it "
                "in place of your project, or keep your project and take the network's arcs as required."
            )
            answer = ask(self._studio.window, "Open a network", question, _OPEN, _REQUIRE, "Cancel")
            if answer == _REQUIRE:
                self.knowledge(path)
            if answer != _OPEN:
                return
        if self._studio.may_discard():
            self._document.open(as_new(Project(network)), Path(path.name.removesuffix(".gz")).stem)
            if notes:
                tell(self._studio, f"Opened “{path.name}”.", notes)

    def _review(self, offer: KnowledgeImport) -> None:
        project = self._document.project
        first, *others = offer.readings.values()
        if isinstance(first, tuple) and not (others or first[1] or offer.suggested or project.knowledge):
            self._apply(offer, first[0], first[0])
            return
        dialog = ImportDialog(offer, project, self._studio.window)
        if dialog.exec():
            self._apply(offer, dialog.imported(), dialog.knowledge())
        dialog.deleteLater()

    def _apply(self, offer: KnowledgeImport, new: Knowledge, whole: Knowledge) -> None:
        if not new.rules:
            self._studio.notify(f"“{offer.source}” holds no rules.", "warning")
        elif self._document.edit("Import knowledge", partial(with_knowledge, knowledge=whole)):
            self._studio.show_step("knowledge")
            self._studio.canvas.view.fit()
            self._done(f"Imported {describe(new)} from “{offer.source}”.")

    def _done(self, words: str) -> None:
        self._studio.notify(words, "good", ("Undo", self._document.undo_stack.undo))
