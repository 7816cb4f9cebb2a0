"""Sending the network, the knowledge, the picture and the figures to other programs."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices, QGuiApplication

from bnstudio.files.atomic import atomic_write
from bnstudio.files.knowledge import KNOWLEDGE_FORMATS, write_knowledge
from bnstudio.files.knowledge.lists import kind_by_name
from bnstudio.files.knowledge.pairs import unheld
from bnstudio.files.networks import NETWORK_FORMATS
from bnstudio.files.text import suffix, write_text
from bnstudio.gui.exchange import pictures
from bnstudio.gui.exchange.notices import tell
from bnstudio.gui.file_dialogs import choose_to_save
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.widgets import Choice, ask
from bnstudio.model.monitor import Monitor
from bnstudio.report import report_html, write_node_table
from bnstudio.workflow.exports import export_network

_LISTS = {"All rules": "csv", "Whitelist": "whitelist", "Blacklist": "blacklist"}


def _filters(formats: Iterable[tuple[str, Sequence[str]]]) -> list[str]:
    return [f"{title} ({' '.join(f'*{ending}' for ending in endings)})" for title, endings in formats]


class Exports:
    def __init__(self, studio: Studio) -> None:
        self._studio, self._document = studio, studio.document
        self.slot = studio.jobs.slot("Exporting")

    def network(self) -> None:
        formats = [(f.title + ", arcs only" * (not f.tables), f.suffixes) for f in NETWORK_FORMATS.values()]
        if path := self._choose("Export the network", "", *_filters(formats)):
            project, centres = self._document.project, self._studio.canvas.node_centres()
            write = partial(export_network, project, path, None, centres)
            self._write(path, self._studio.engine.job(project, write))

    def knowledge(self) -> None:
        formats = [found for key, found in KNOWLEDGE_FORMATS.items() if key not in _LISTS.values()]
        path = self._choose(
            "Export the knowledge", " knowledge", *_filters(formats), "List for bnlearn (*.csv)"
        )
        if path is None:
            return
        knowledge, key = self._document.project.knowledge, None
        if suffix(path) == ".csv" and kind_by_name(path) is None and unheld(knowledge, "required"):
            question = (
                "bnlearn takes a whitelist of required arcs and a blacklist of forbidden ones. One list "
                "can also hold all rules, with a third column for their kind. Which do you want?"
            )
            if (
                answer := ask(self._studio.window, "Export the knowledge", question, *_LISTS, "Cancel")
            ) is None:
                return
            key = _LISTS[answer]
        self._write(path, lambda _: write_knowledge(knowledge, path, key))

    def picture(self) -> None:
        filters = ("PNG image, 300 dpi (*.png)", "SVG drawing (*.svg)", "PDF (*.pdf)")
        if (path := self._choose("Export the picture", "", *filters)) is None:
            return
        figure, title, ending = self._studio.canvas.figure(), self._document.title, path.suffix.lower()
        if ending == ".png":
            content: Callable[[], bytes] = partial(pictures.png, pictures.image(figure))
        elif ending in (".svg", ".pdf"):
            content = partial(bytes, (pictures.svg if ending == ".svg" else pictures.pdf)(figure, title))
        else:
            self._studio.notify(f"A picture is written as .png, .svg or .pdf, not as “{path.name}”.", "bad")
            return

        def write(_: Monitor) -> None:
            with atomic_write(path) as file:
                file.write(content())

        self._write(path, write, self._opening(path))

    def copy_picture(self) -> None:
        content = pictures.for_clipboard(self._studio.canvas.figure(), self._document.title)
        QGuiApplication.clipboard().setMimeData(content)
        self._studio.notify("Copied the picture, with its legend.", "good")

    def report(self) -> None:
        if (path := self._choose("Export the report", " report", "Web page (*.html)")) is None:
            return
        project, title = self._document.project, self._document.title
        picture = pictures.svg(self._studio.canvas.figure(plain=True), title).decode()

        def write(monitor: Monitor) -> None:
            write_text(path, report_html(project, title, picture, monitor))

        self._write(path, self._studio.engine.job(project, write), self._opening(path))

    def node_table(self) -> None:
        if path := self._choose("Export the table of nodes", " nodes", "Spreadsheet (*.csv)"):
            project = self._document.project
            write = self._studio.engine.job(project, partial(write_node_table, project, path))
            self._write(path, write, self._opening(path))

    def _choose(self, title: str, ending: str, *filters: str) -> Path | None:
        name = re.sub(r'[\\/:*?"<>|]', "-", self._document.title or "network")
        path = choose_to_save(self._studio.window, title, name + ending, *filters)
        data = self._document.project.data
        source = Path(data.table.path) if data is not None else Path()
        if path is not None and path.is_file() and source.is_file() and path.samefile(source):
            self._studio.notify(
                f"“{path.name}” is your table, so it was not replaced. Choose another name.", "bad"
            )
            return None
        return path

    def _opening(self, path: Path) -> Choice:
        return "Open", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path))

    def _write(self, path: Path, work: Callable[[Monitor], list[str] | None], *choices: Choice) -> None:
        self.slot.start(
            work, lambda notes: tell(self._studio, f"Wrote “{path.name}”.", notes or [], *choices)
        )
