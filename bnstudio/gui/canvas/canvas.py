"""The canvas: its parts put together and kept in step with the document."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from PySide6.QtCore import QPointF, QTimer, Signal
from PySide6.QtWidgets import QWidget

from bnstudio.gui.analysis import Analysis
from bnstudio.gui.canvas.arranger import Router
from bnstudio.gui.canvas.commands import Commands
from bnstudio.gui.canvas.editors import Editors
from bnstudio.gui.canvas.figure import Figure
from bnstudio.gui.canvas.floating import Bubble, LinkBar, Toast
from bnstudio.gui.canvas.floor_plan import place_nodes, plan
from bnstudio.gui.canvas.legend import Legend
from bnstudio.gui.canvas.link_commands import LinkCommands
from bnstudio.gui.canvas.minimap import Minimap
from bnstudio.gui.canvas.navigator import READABLE_ZOOM, Navigator
from bnstudio.gui.canvas.overlay import Overlay
from bnstudio.gui.canvas.picture import Sources, compose, rules_are_crowded
from bnstudio.gui.canvas.placement import Placement
from bnstudio.gui.canvas.pointer import Pointer
from bnstudio.gui.canvas.scene import NetworkScene
from bnstudio.gui.canvas.text import node_size
from bnstudio.gui.canvas.tier_commands import TierCommands
from bnstudio.gui.canvas.tool_choice import ToolChoice
from bnstudio.gui.canvas.toolbar import Toolbar
from bnstudio.gui.canvas.tools import LinkTool
from bnstudio.gui.canvas.view import MANY_LINKS, CanvasView
from bnstudio.gui.document import Document
from bnstudio.gui.jobs import Jobs
from bnstudio.gui.theme import colours, theme
from bnstudio.gui.widgets import Banner, column
from bnstudio.model.project import Project
from bnstudio.model.variable import Arc, Point
from bnstudio.workflow.staleness import affects_figures

SMALLEST_BARS_ZOOM = 0.45
ZOOM_IN = "Zoom in, or find a variable, to read the names"


class Canvas(QWidget):
    state_clicked = Signal(str, str)
    """A variable and the state whose bar was clicked."""

    def __init__(self, document: Document, analysis: Analysis, jobs: Jobs) -> None:
        super().__init__()
        self.document, self._analysis = document, analysis
        self._overlay = Overlay()
        self._highlights: Mapping[str, str] = {}
        self._live_arcs: Sequence[Arc] | None = None
        self._planned_from: object = None
        self._with_bars = self._left_fit = False
        self._soon = QTimer(self, singleShot=True, interval=2)
        self._soon.timeout.connect(self.refresh)

        self.scene = NetworkScene(colours(), parent=self)
        self.view = CanvasView(self.scene)
        self.router, self.placement = Router(self.scene, jobs), Placement(document, self.scene, jobs)
        self._overview, self.link_bar = Minimap(self.view), LinkBar(self.view, self)
        self.toast, self.bubble = Toast(self.view), Bubble(self.view)
        self.notify = self.toast.say
        self._choice = ToolChoice(self)
        self.toolbar, self._legend, self._partial = Toolbar(self._choice), Legend(), Banner()
        self.setLayout(column(self.toolbar, self._partial, self.view, self._legend, spacing=0))

        self.tiers = TierCommands(document, self)
        self.links = LinkCommands(document, self, self.notify, lambda: self.searching)
        editors = Editors(self.links, self.tiers, self.placement)
        self.navigator = Navigator(document, self.view, self.placement)
        self.commands = Commands(
            document, self.view, self._choice, editors, self.navigator, lambda: self.searching
        )
        self._pointer = Pointer(document, self.view, self._choice, editors, self.bubble)
        self._connect_controls()

        document.place_nodes = place_nodes
        document.opened.connect(self._start_afresh)
        document.changed.connect(self._follow)
        document.selection_changed.connect(self._show_selection)
        analysis.changed.connect(self._soon.start)
        theme().changed.connect(self._soon.start)
        self.scene.detail_changed.connect(self._show_legend)
        self.placement.changed.connect(self.refresh)
        self.placement.arranged.connect(self.view.fit)

    def _connect_controls(self) -> None:
        self.toolbar.tier_asked.connect(self.tiers.add)
        self.toolbar.arrange_asked.connect(self.placement.arrange)
        self.toolbar.fit_asked.connect(self.view.fit)
        self.toolbar.found.connect(self.navigator.go_to)
        self.toolbar.not_found.connect(lambda message: self.notify(message, "neutral"))
        self.commands.find_asked.connect(self.toolbar.start_finding)
        self._pointer.state_clicked.connect(self.state_clicked)
        self._pointer.menu_asked.connect(self.commands.pop_up)
        self._pointer.walk_asked.connect(self.navigator.select_towards)
        self._pointer.missed.connect(lambda message: self.notify(message))

    @property
    def searching(self) -> bool:
        return self._live_arcs is not None

    def set_tool(self, tool: LinkTool | None) -> None:
        self._choice.choose(tool)

    def set_overlay(self, overlay: Overlay) -> None:
        self._overlay = overlay
        self._soon.start()

    def set_highlights(self, reasons: Mapping[str, str]) -> None:
        """The nodes worth a second look, each with a sentence."""
        self._highlights = reasons
        self._soon.start()

    def show_live(self, arcs: Sequence[Arc] | None) -> None:
        """Show a running search's best arcs in place of the network's."""
        self._live_arcs = arcs
        self.view.hurry()
        self._soon.start()

    def reveal(self, names: Collection[str], readable: bool = False) -> None:
        self.navigator.reveal(names, readable)

    def figure(self, plain: bool = False) -> Figure:
        """What the canvas shows, less badges and halos; if `plain`, the whole network and nothing more."""
        self.refresh()
        project = self.document.project
        overlay = Overlay() if plain else replace(self._overlay, deltas=False, highlights=False)
        floor = plan(project, project.positions, {}) if plain else self.scene.plan
        picture = compose(replace(self._sources(), overlay=overlay, live_arcs=None), floor.boxes)
        return Figure(picture, floor, project.knowledge.tiers, self.router.routes_for(floor.boxes))

    def _sources(self) -> Sources:
        document, figures, broken = self.document, self._analysis.figures, self._analysis.violations
        return Sources(
            document.project,
            figures,
            broken,
            self._overlay,
            self._highlights,
            self._live_arcs,
            document.selection,
        )

    def node_centres(self) -> dict[str, Point]:
        """Of every node at its usual size, with the bands stacked, for other programs' files."""
        project = self.document.project
        return {name: (box.x, box.y) for name, box in plan(project, project.positions, {}).boxes.items()}

    def _start_afresh(self) -> None:
        self.view.fitting = True
        self._highlights, self._live_arcs, self._planned_from = {}, None, None
        self.set_tool(None)

    def _follow(self, before: Project, after: Project) -> None:
        if affects_figures(before, after):
            self.toast.hide()
        if before.network.variables != after.network.variables:
            self.toolbar.show_variables(after.network.variables)
            self.placement.neighbourhood = None
        if before.knowledge is not after.knowledge or before.positions is not after.positions:
            self._pointer.cancel()
        if before.knowledge.tiers != after.knowledge.tiers and self.placement.neighbourhood is not None:
            self.placement.show_only(self.placement.neighbourhood)
        if before.positions is after.positions and len(after.network.arcs) > MANY_LINKS:
            self._soon.start()  # Apart from the panels' own reactions, which together would be a stall.
        else:
            self.refresh()

    def refresh(self) -> None:
        self._soon.stop()
        project, positions = self.document.project, self.placement.positions
        picture = compose(self._sources(), positions)
        larger = {
            n: node_size(look.title, len(look.mark.bars))
            for n, look in picture.nodes.items()
            if look.mark.bars
        }
        basis = (positions, project.knowledge.tiers, project.network.variables, larger)
        replanned, self._planned_from = basis != self._planned_from, basis
        self.scene.colours = colours()
        floor = plan(project, positions, larger) if replanned else self.scene.plan
        self.scene.present(picture, floor, project.knowledge.tiers)
        self.scene.show_selection(self.document.selection, self.document.selected_link)
        self._overview.redraw()
        self.router.update(live=self.searching)
        self._show_partial_view()
        self._show_link_bar()
        if replanned:
            self._keep_in_sight(bool(larger))
        self._show_legend()

    def _keep_in_sight(self, with_bars: bool) -> None:
        """Bars are there to be read, so a network too large for that shows only a part while it has them."""
        had_bars, self._with_bars = self._with_bars, with_bars
        if self.view.fitting or (had_bars and not with_bars and self._left_fit):
            self.view.fit()
            self._left_fit = with_bars and self.view.zoom < SMALLEST_BARS_ZOOM
            if self._left_fit:
                self.view.look_at(self._middle_of_interest(), READABLE_ZOOM)
        elif had_bars != with_bars:
            self.view.look_at(self._middle_of_interest())

    def _middle_of_interest(self) -> QPointF:
        """A selected node, or else the one nearest the middle of the picture."""
        boxes, middle = self.scene.boxes, self.scene.plan.rect.center()
        points = [QPointF(*boxes[name][:2]) for name in self.document.selection & boxes.keys() or boxes]
        return min(points, key=lambda point: (point - middle).manhattanLength(), default=middle)

    def _show_legend(self) -> None:
        if self.searching:  # A legend of another height would make the nodes jump.
            return
        picture = self.scene.picture
        self._legend.present(picture if self.scene.detailed else replace(picture, note=ZOOM_IN))

    def _show_partial_view(self) -> None:
        shown, whole = len(self.scene.nodes), len(self.document.project.network.names)
        text = "" if self.placement.neighbourhood is None else f"Showing {shown} of {whole} variables."
        if text != self._partial.text():
            self._partial.say(text, "accent", ("Show all", lambda: self.placement.show_only(None)))

    def _show_selection(self) -> None:
        self.scene.show_selection(self.document.selection, self.document.selected_link)
        self._show_link_bar()
        if rules_are_crowded(self.document.project):
            self._soon.start()

    def _show_link_bar(self) -> None:
        link = self.document.selected_link
        if link is None or link not in self.scene.links:
            self.link_bar.hide()
            return
        words = self.scene.picture.links[link].tooltip.partition("\n")[0]
        self.link_bar.offer(words, self.commands.on_selected_link())
