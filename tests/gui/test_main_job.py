import pytest
from PySide6.QtCore import QPoint, Qt

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.run import Outcome
from bnstudio.model.settings import Settings
from tests.gui.driver import project_of
from tests.support import COPY, INDEP, obeys, random_dataset, random_knowledge, slow_dl


def cells(table):
    model = table.model()
    return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]


def test_college_plans_from_table_to_reopened_project(app, shared_data, tmp_path):
    with app.answering(app.file_named(shared_data / "real" / "college-plans.txt")):
        app.press("Open a table…")
    app.accept_table()
    for _ in range(3):
        app.click(app.canvas.toolbar.add_tier)
    for name, tier in {"sex": 0, "ses": 0, "iq": 1, "pe": 1, "cp": 2}.items():
        app.drag(name, app.canvas.scene.plan.zones[tier].rect.center())
    app.press("Require")
    app.drag("pe", "cp")
    assert app.project.knowledge == Knowledge(
        tiers=[["sex", "ses"], ["iq", "pe"], ["cp"]], required=[("pe", "cp")]
    )
    app.choose_score("mdl")
    app.learn()
    panel, learned = app.workspace.learn, app.project.network.arcs
    assert panel.figure.text() == "−5,368 bits" and "−5,367.855 bits" in panel.figure.toolTip()
    assert ["cp", "iq, pe, ses", "220", "3,197", "−2,977", "−535"] in cells(panel.table)
    app.keys("Ctrl+Z")
    assert app.project.network.arcs == (("pe", "cp"),)
    app.keys("Ctrl+Shift+Z")
    assert app.project.network.arcs == learned
    before = app.project
    with app.answering(app.file_named(tmp_path / "plans")):
        app.keys("Ctrl+S")
    app.keys("Ctrl+W")
    app.press("plans")
    app.settle()
    assert app.project is not before
    assert (app.project.knowledge, app.project.positions) == (before.knowledge, before.positions)
    assert panel.isVisible()
    assert panel.figure.text() == "−5,368 bits" and "−5,367.855 bits" in panel.figure.toolTip()


@pytest.mark.parametrize("order", ["AB", "BA"])
def test_tiers_decide_the_direction_of_a_copy(app, order):
    app.open(project_of(COPY, knowledge=Knowledge(tiers=[[name] for name in order])))
    app.learn()
    assert app.project.network.arcs == (tuple(order),)
    assert app.style_of(*order) == "learned"


def test_an_arc_whose_direction_the_data_cannot_tell_is_marked(app):
    app.open(project_of(COPY))
    app.learn()
    assert app.style_of(*app.project.network.arcs[0]) == "open"


def test_no_arcs_is_said_in_words_and_a_required_arc_shows_its_cost(app):
    app.open(project_of(INDEP))
    app.learn()
    assert "no arc pays for itself" in app.workspace.learn.verdict.text()
    app.press("Require")
    app.drag("A", "B")
    app.settle()
    app.pick(("A", "B"))
    assert app.canvas.link_bar.text() == "A → B costs 4.32 bits"


def test_no_arcs_is_not_said_without_the_limit_of_its_proof(app):
    project = project_of(INDEP)
    app.open(project.with_run(project.make_run("search", Outcome((), 0.0, optimal=True, max_parents=4))))
    panel = app.step("learn")
    app.qtbot.waitUntil(lambda: "only networks with up to 4 parents" in panel.verdict.text())
    assert "no arc pays for itself" in panel.verdict.text()


def test_one_click_edits_an_arc_and_the_figures_follow(app):
    app.open(project_of(random_dataset(3, nodes=6, rows=2000)))
    app.learn()
    arc, bar = max(app.figures.arc_bits, key=app.figures.arc_bits.get), app.canvas.link_bar
    saved, learned_dl = app.figures.arc_bits[arc], app.figures.score.relative_dl
    app.pick(arc)
    app.press("Require", bar)
    app.settle()
    assert app.project.knowledge.required == (arc,)
    assert "knowledge has changed" in app.workspace.standing.text()
    app.press("Forbid", bar)
    network = app.project.network
    assert (app.project.knowledge.forbidden, app.project.knowledge.required) == ((arc,), ())
    assert app.figures.score.relative_dl == pytest.approx(learned_dl + saved)
    assert app.figures.score.relative_dl == pytest.approx(
        sum(slow_dl(app.project.dataset, name, network.parents[name]) for name in network.names)
    )
    assert app.canvas.scene.picture.nodes[arc[1]].mark.badge.startswith("+")
    app.press("Learn again")
    app.settle()
    assert app.workspace.standing.text() == ""
    assert arc not in app.project.network.arcs


def test_the_table_sorts_and_shares_its_selection_with_the_canvas(app):
    app.open(project_of(random_dataset(3, nodes=6, rows=2000)))
    app.learn()
    table = app.workspace.learn.table
    header = table.horizontalHeader()
    app.click(header.viewport(), QPoint(header.sectionPosition(4) + 20, 8))
    dls = [row[4] for row in table.rows.rows]
    assert dls == sorted(dls) != [app.figures.score.nodes[name].dl for name in app.project.network.names]
    app.click(table.viewport(), table.visualRect(table.model().index(2, 0)).center())
    assert app.document.selection == {table.rows.rows[2][-1]}
    app.pick("v0")
    app.pick("v5", Qt.KeyboardModifier.ShiftModifier)
    assert {row[-1] for row in table.selected_rows()} == {"v0", "v5"}


def start_long_search(app):
    settings = Settings(effort="thorough")
    app.open(project_of(random_dataset(1, nodes=150, rows=4000, max_parents=3), settings=settings))
    app.click(app.workspace.learn_button)
    app.qtbot.waitUntil(lambda: len(app.canvas.scene.links) > 0, timeout=60_000)
    assert app.canvas.searching


def test_a_search_shows_its_best_so_far_and_stop_keeps_it(app):
    start_long_search(app)
    boxes, zoom = dict(app.canvas.scene.boxes), app.canvas.view.zoom
    app.keys("Ctrl+=")
    assert app.canvas.view.zoom > zoom
    assert app.workspace.learn.curve.trace
    assert (app.canvas.scene.boxes, app.project.network.arcs) == (boxes, ())
    app.click(app.workspace.learn.progress.stop_button)
    app.settle()
    assert app.project.network.arcs
    assert app.workspace.learn.verdict.text().startswith("Stopped early")


def test_a_rule_made_during_a_search_is_obeyed(app):
    start_long_search(app)
    link = min(app.canvas.scene.links)
    app.pick(link)
    app.press("Forbid", app.canvas.toolbar)
    app.drag(link.source, link.target)
    app.qtbot.waitUntil(lambda: len(app.canvas.scene.links) > 1, timeout=60_000)
    app.keys("Ctrl+.")
    app.settle()
    assert app.project.last_search.knowledge.forbidden == (link[1:],)
    assert link[1:] not in app.project.network.arcs


def test_closing_the_window_ends_a_search(app):
    start_long_search(app)
    assert app.window.close()
    assert app.window.jobs.shut_down(30_000)
    assert app.project.last_search is None


def test_a_network_that_breaks_the_knowledge_says_so_and_can_be_repaired(app):
    app.open(project_of(COPY, [("A", "B")]))
    app.press("Before")
    app.drag("B", "A")
    assert "runs against your order" in app.workspace.standing.text()
    assert app.style_of("A", "B") == "broken"
    app.press("Repair")
    app.settle()
    assert app.project.network.arcs == (("B", "A"),)
    assert app.workspace.standing.text() == ""


@pytest.mark.parametrize("method", ["exact", "lam-bacchus"])
def test_the_options_choose_the_method(app, method):
    dataset = random_dataset(5, nodes=6)
    app.open(project_of(dataset, knowledge=(knowledge := random_knowledge(5, dataset.names))))
    app.step("learn")

    def choose(dialog):
        box = dialog.choices["method"]
        while box.currentData() != method:
            app.qtbot.keyClick(box, Qt.Key.Key_Down)
        app.click(dialog.numbers["max_parents"].default, QPoint(8, 8))
        app.press("OK", dialog)

    with app.answering(choose):
        app.press("Search options")
    app.learn()
    assert app.project.last_search.settings == Settings(method=method, max_parents=4)
    assert obeys(knowledge, app.project.network.arcs)


def test_proving_a_network_made_by_hand_finds_the_better_one(app):
    app.open(project_of(random_dataset(2, nodes=7, rows=1000), [("v0", "v1")]))
    by_hand = app.figures.score.relative_dl
    app.step("learn")
    app.press("Prove this is the best")
    assert app.figures.score.relative_dl < by_hand
    assert "Proved optimal" in app.workspace.learn.verdict.text()
    assert app.project.settings.method == "auto"
