import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from bnstudio.gui.document import CanvasLink
from bnstudio.model.knowledge import Knowledge
from tests.gui.driver import project_of
from tests.support import dataset_of, random_dataset

TIERED = Knowledge(tiers=[["v0", "v1"], ["v2"]])


@pytest.fixture
def tiered(app):
    app.open(project_of(random_dataset(0), knowledge=TIERED))
    return app


def zone(app, place):
    return app.canvas.scene.plan.zones[place]


def tiers(app):
    return [list(tier.members) for tier in app.project.knowledge.tiers]


@pytest.mark.parametrize(
    ("tool", "rules", "style"),
    [
        ("Require", {"required": [("v3", "v4")]}, "required"),
        ("Forbid", {"forbidden": [("v3", "v4")]}, "forbidden"),
        ("No link", {"forbidden": [("v3", "v4"), ("v4", "v3")]}, "apart"),
        ("Before", {"before": [("v3", "v4")]}, "before"),
    ],
)
def test_each_tool_draws_its_rule_which_can_be_deleted_and_undone(app, tool, rules, style):
    app.open(project_of(random_dataset(0)))
    app.press(tool)
    app.drag("v3", "v4")
    app.settle()
    ((link, look),) = app.canvas.scene.picture.links.items()
    assert (app.project.knowledge, look.style) == (Knowledge(**rules), style)
    app.pick(link)
    app.keys("Del")
    assert not app.project.knowledge and not app.canvas.scene.links
    app.keys("Ctrl+Z")
    assert app.project.knowledge == Knowledge(**rules)


def test_the_dot_under_a_node_draws_a_required_arc(tiered):
    box = tiered.canvas.scene.boxes["v0"]
    tiered.drag(QPointF(box.x, box.y + box.height / 2), "v2")
    assert tiered.project.knowledge.required == (("v0", "v2"),)


def test_an_illegal_target_is_dimmed_and_says_why_during_the_drag(tiered):
    tiered.press("Require")
    nodes = tiered.canvas.scene.nodes
    with tiered.dragging("v2", "v0"):
        assert "earlier tier" in tiered.canvas.bubble.text()
        assert nodes["v1"].opacity() < nodes["v3"].opacity() == 1
    assert "loop" in tiered.canvas.toast.text()
    assert tiered.project.knowledge == TIERED
    assert nodes["v1"].opacity() == 1


def test_escape_abandons_a_drag(tiered):
    before = tiered.project
    with tiered.dragging("v3", zone(tiered, 1).rect.center()):
        tiered.keys("Esc")
    assert tiered.project is before
    assert tiered.canvas.scene.boxes == tiered.canvas.scene.plan.boxes


def test_a_frame_selects_and_many_nodes_go_in_and_out_of_a_tier_as_one_step(tiered):
    free = zone(tiered, -1).rect
    tiered.drag(free.bottomRight() + QPointF(9, 9), free.topLeft())
    assert tiered.document.selection == {"v3", "v4"}
    tiered.drag("v3", zone(tiered, 1).rect.center())
    assert tiers(tiered) == [["v0", "v1"], ["v2", "v3", "v4"]]
    assert all(zone(tiered, 1).rect.contains(*tiered.canvas.scene.boxes[n][:2]) for n in ("v3", "v4"))
    tiered.drag("v4", zone(tiered, -1).rect.center())
    assert tiered.project.knowledge == TIERED
    assert tiered.document.undo_stack.count() == 2


def test_moving_and_arranging_never_change_membership(tiered):
    tiered.keys("Ctrl+A")
    before = tiered.project.positions
    tiered.drag("v0", zone(tiered, 0).rect.bottomRight() - QPointF(30, 4))
    assert tiered.project.positions != before
    assert tiered.project.hand_placed
    tiered.press("Arrange")
    tiered.settle()
    assert tiered.project.knowledge == TIERED
    for name, box in tiered.canvas.scene.boxes.items():
        assert zone(tiered, TIERED.tier_of.get(name, -1)).rect.contains(box.x, box.y)


def test_nodes_placed_by_hand_stay_after_a_search(app):
    app.open(project_of(random_dataset(3, nodes=6, rows=2000)))
    app.drag("v0", QPointF(-60, -40))
    placed = app.project.positions
    app.learn()
    assert app.project.positions == placed


def test_bands_are_renamed_reordered_and_deleted_on_the_canvas(tiered):
    def rename(dialog):
        tiered.qtbot.keyClicks(dialog.focusWidget(), "R&D <b>")
        tiered.press("OK", dialog)

    with tiered.answering(rename):
        header = tiered.at(zone(tiered, 0).header.center())
        tiered.qtbot.mouseDClick(tiered.canvas.view.viewport(), Qt.MouseButton.LeftButton, pos=header)
    positions = tiered.project.positions
    tiered.drag(zone(tiered, 0).header.center(), zone(tiered, 1).rect.center())
    assert [tier.name for tier in tiered.project.knowledge.tiers] == ["Tier 2", "R&D <b>"]
    assert tiered.project.positions == positions
    tiered.pick(zone(tiered, 0).menu_button.center())
    tiered.choose("Delete this tier")
    assert tiers(tiered) == [["v0", "v1"]]


def test_the_searchable_list_assigns_many_variables(app):
    app.open(project_of(dataset_of(**dict.fromkeys(("lab A", "lab B", "age"), "01"))))
    panel = app.workspace.steps["knowledge"]
    app.click(panel.tiers.add)
    app.qtbot.keyClicks(QApplication.focusWidget(), "Tests")
    app.keys("Return")
    app.qtbot.keyClicks(panel.variables.search, "LAB")
    app.press("Select all")
    app.press("Put in tier…")
    app.choose("Tests")
    assert tiers(app) == [["lab A", "lab B"]]


def test_a_required_arc_displaces_a_learned_one_that_would_close_a_loop(app):
    app.open(project_of(random_dataset(0), [("v0", "v1"), ("v1", "v2")]))
    app.press("Require")
    app.drag("v2", "v0")
    assert app.project.network.arcs == (("v0", "v1"), ("v2", "v0"))
    assert "v1 → v2" in app.canvas.toast.text()


def test_a_reversal_that_would_close_a_loop_is_refused(app):
    arcs = (("v0", "v1"), ("v0", "v2"), ("v1", "v2"))
    app.open(project_of(random_dataset(0), arcs))
    app.pick(("v0", "v2"))
    app.press("Reverse")
    assert app.project.network.arcs == arcs
    assert "v0 → v1" in app.canvas.toast.text()
    app.pick(("v0", "v1"))
    app.press("Reverse")
    assert ("v1", "v0") in app.project.network.arcs


def test_every_edit_has_a_keyboard_route(tiered):
    tiered.keys("Ctrl+F")
    tiered.qtbot.keyClicks(tiered.canvas.toolbar.finder, "v3")
    tiered.qtbot.keyClick(QApplication.activePopupWidget(), Qt.Key.Key_Return)
    assert tiered.document.selection == {"v3"}
    tiered.keys("Shift")
    tiered.canvas.view.setFocus()  # Offscreen, a closing popup hands the focus back; on a screen it does not.
    tiered.keys("2")
    assert tiers(tiered)[1] == ["v2", "v3"]
    x, y = tiered.project.positions["v3"]
    tiered.keys("Shift+Right")
    assert tiered.project.positions["v3"] == (x + 12, y)
    tiered.keys("Left")
    assert tiered.document.selection == {"v2"}

    def add_rule(dialog):
        assert "earlier tier" in dialog.verdict.text()
        tiered.qtbot.keyClicks(dialog.target, "v4")
        tiered.qtbot.keyClick(dialog, Qt.Key.Key_Return)

    with tiered.answering(add_rule):
        tiered.keys("Ctrl+K")
    tiered.keys("L")
    assert tiered.document.selected_link == CanvasLink("arc", "v2", "v4")
    tiered.keys("Shift+V")
    assert tiered.project.knowledge.required == (("v4", "v2"),)


def test_the_wheel_zooms_about_the_pointer_and_fit_returns(tiered):
    view, point, zoom = tiered.canvas.view, tiered.at("v2"), tiered.canvas.view.zoom
    plain = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(view.viewport(), QWheelEvent(point, point, QPoint(), QPoint(0, 240), *plain))
    assert view.zoom > zoom
    assert (tiered.at("v2") - point).manhattanLength() <= 3
    start, end = tiered.at("v2"), tiered.at("v1")
    tiered.drag("v2", "v1", Qt.MouseButton.MiddleButton)
    assert (tiered.at("v2") - end).manhattanLength() <= 3 < (start - end).manhattanLength()
    tiered.keys("Ctrl+0")
    assert (view.zoom, tiered.at("v2")) == (zoom, point)


def test_the_neighbourhood_view_leaves_the_project_alone(app):
    app.open(project_of(random_dataset(0, nodes=8), [("v0", "v1"), ("v1", "v2"), ("v2", "v3")]))
    before, viewport = app.project, app.canvas.view.viewport()
    request = QContextMenuEvent(
        QContextMenuEvent.Reason.Mouse, app.at("v1"), viewport.mapToGlobal(app.at("v1"))
    )
    QApplication.sendEvent(viewport, request)
    app.choose("Show only the neighbourhood")
    app.settle()
    assert set(app.canvas.scene.nodes) == {"v0", "v1", "v2"}
    app.drag("v0", QPointF(200, 0))
    app.press("Show all")
    assert len(app.canvas.scene.nodes) == 8
    assert app.project is before
