from dataclasses import replace
from functools import partial

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from bnstudio.files.examples import open_example
from bnstudio.files.project import load_project, save_project
from bnstudio.gui.document import CanvasLink
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.settings import Settings
from tests.gui.driver import PLAIN, project_of
from tests.support import COPY, INDEP, dataset_of, random_dataset, random_network

CTRL = Qt.KeyboardModifier.ControlModifier


def begin(app, project):
    app.open(project)
    step = app.step("refine")
    app.settle()
    return step


def show_tab(app, step, tab):
    bar = step.tabs.tabBar()
    app.click(bar, bar.tabRect(step.tabs.indexOf(tab)).center())
    app.settle()
    return tab


def click_row(app, cards, row, modifier=PLAIN, tick=False):
    app.qtbot.waitUntil(lambda: cards.visualItemRect(cards.item(row)).isValid())
    rect = cards.visualItemRect(cards.item(row))
    app.click(cards.viewport(), QPoint(10, rect.center().y()) if tick else rect.center(), modifier)
    app.settle()


def press(app, text, within):
    app.press(text, within)
    app.settle()


def number(text):
    return float(text.replace("−", "-").replace(",", "").removesuffix(" bits"))


def marks(app):
    app.canvas.refresh()
    return {name: look.mark for name, look in app.canvas.scene.picture.nodes.items()}


def halos(app):
    return {name for name, mark in marks(app).items() if mark.halo}


def style_of(app, *arc):
    app.canvas.refresh()
    return app.canvas.scene.picture.links[CanvasLink("arc", *arc)].style


def test_highlight_select_refine_accept_undo(app):
    step = begin(app, open_example("pumps"))
    start, total = app.project, app.figures.score.total_dl
    changed = [card.key for card in step.highlights.list.cards]
    assert len(changed) == 2 and halos(app) == set(changed)

    click_row(app, step.highlights.list, 0)
    app.pick(changed[1], Qt.KeyboardModifier.ShiftModifier)
    assert app.document.selection == set(step.highlights.list.selected_keys()) == set(changed)
    press(app, "Refine", step)
    page = step.proposal
    assert page.isVisible() and app.project is start and "Exact" in page.note.text()
    assert {style_of(app, *arc) for arc in page.pending.change.added} == {"added"}
    assert {style_of(app, *arc) for arc in page.pending.change.removed} == {"removed"}
    badges = {name: number(mark.badge) for name, mark in marks(app).items() if mark.badge}
    assert badges == {card.key: number(card.tag) for card in page.nodes.cards}
    before, after = (model + data for _, model, data in page.bars.rows)
    headline = page.headline.text()

    press(app, "Accept", step)
    change = app.figures.score.total_dl - total
    assert sum(badges.values()) == pytest.approx(change, abs=0.5 * len(badges))  # Each is rounded.
    assert after - before == pytest.approx(change)
    assert headline == f"Saves {-change:,.0f} bits"
    assert app.project.history[-1].outcome.relative_dl == pytest.approx(app.figures.score.relative_dl)
    assert halos(app) == set()
    assert set(app.project.network.tables) == set(start.network.names) - set(changed)

    app.keys("Ctrl+Z")
    assert (app.project.network, app.project.history) == (start.network, start.history)
    assert app.figures.score.total_dl == total
    assert halos(app) == set(changed)


def test_the_keyboard_does_it_all_and_nothing_to_gain_is_an_answer(app):
    step = begin(app, open_example("pumps"))
    for keys in ("Ctrl+H", "Ctrl+R", "Ctrl+Return", "Ctrl+Shift+H", "Ctrl+R"):
        app.keys(keys)
        app.settle()
    assert [run.kind for run in app.project.history][-2:] == ["opened", "refinement"]
    assert len(step.proposal.pending.nodes) > 2
    assert step.proposal.headline.text() == "Nothing to gain"
    assert not step.proposal.accept_button.isVisible()
    press(app, "Back", step)
    assert step.tabs.isVisible()


def test_after_a_proof_there_is_nothing_to_gain_and_no_longer_search(app):
    step = begin(app, project_of(random_dataset(1, nodes=30, rows=2000), settings=Settings(max_parents=3)))
    app.learn()
    for action in (lambda: None, partial(app.menu, "Prove this is the best")):
        action()
        app.settle()
        proved = app.project.last_search.outcome.optimal
        app.step("refine")
        app.document.select(app.project.network.names[:14])
        press(app, "Refine", step)
        assert step.proposal.headline.text() == "Nothing to gain" + ": proved" * proved
        offers = {button.text() for button in step.findChildren(QPushButton) if button.isVisible()}
        assert offers == ({"Back"} if proved else {"Back", "Search longer", "Try with neighbours"})
        press(app, "Back", step)
    assert [run.outcome.optimal for run in app.project.history] == [False, True]


def test_half_of_a_reversal_is_refused_where_it_would_make_a_loop(app):
    step = begin(app, project_of(COPY, [("A", "B")], knowledge=Knowledge(forbidden=[("A", "B")])))
    app.pick("A")
    press(app, "Add neighbours", step)
    press(app, "Refine", step)
    page = step.proposal
    assert style_of(app, "B", "A") == "reversed"
    assert [card.key for card in page.nodes.cards] == ["A", "B"]
    click_row(app, page.nodes, 1, tick=True)
    assert "needs the change at B" in page.problem.text() and not page.accept_button.isEnabled()
    click_row(app, page.nodes, 1, tick=True)
    click_row(app, page.nodes, 0, tick=True)
    assert page.headline.text() == "Costs 95.7 bits"
    press(app, "Accept", step)
    assert app.project.network.arcs == ()


def test_a_proposal_goes_when_rejected_or_when_the_network_changes(app):
    step = begin(app, project_of(COPY))
    start = app.project
    app.pick("B")
    press(app, "Refine", step)
    press(app, "Reject", step)
    assert app.project is start and not app.canvas.scene.picture.links
    press(app, "Refine", step)
    app.document.edit("Forbid", lambda project: replace(project, knowledge=Knowledge(forbidden=[("A", "B")])))
    assert step.proposal.pending is None and not step.overlay.arcs


def test_one_click_tries_an_alternative_and_a_blocked_one_says_why(app):
    data = dataset_of(A=[0, 1] * 50, B=[0, 1] * 50, C=[0, 1] * 50)
    step = begin(app, project_of(data, [("B", "C")]))
    app.pick("B")
    app.keys("Ctrl+E")
    app.settle()
    best, *_, blocked = step.explain.list.cards
    assert "loop B → C → B" in blocked.text
    click_row(app, step.explain.list, step.explain.list.count() - 1)
    assert step.proposal.pending is None
    click_row(app, step.explain.list, 0)
    press(app, "Accept", step)
    assert app.project.network.parents["B"] == best.key.parents == ("A",)


def test_an_arc_and_a_pair_are_explained(app):
    step = begin(app, project_of(dataset_of(A=[0, 1] * 50, B=[0, 1] * 50, C=[0, 0, 1, 1] * 25), [("A", "B")]))
    app.pick(("A", "B"))
    press(app, "Why?", app.canvas)
    assert step.explain.heading.text() == "Why A → B?"
    assert "direction is open" in step.explain.answer.text()
    QTest.keyClick(step.explain.second, Qt.Key.Key_Down)
    app.settle()
    assert app.document.selection == {"A", "C"}
    assert step.explain.heading.text() == "Why no arc between A and C?"


def test_a_rule_is_priced_locally_then_by_a_full_search_and_can_be_dropped(app):
    step = begin(app, project_of(INDEP, [("A", "B")], knowledge=Knowledge(required=[("A", "B")])))
    assert halos(app) == {"B"}
    rules = show_tab(app, step, step.rules).list
    assert (rules.cards[0].tag, rules.cards[0].text.split(".")[0]) == ("4.32 bits", "Local estimate")
    press(app, "Full search for all", step)
    assert (rules.cards[0].tag, rules.cards[0].text.split(".")[0]) == ("4.32 bits", "Full search")
    click_row(app, rules, 0)
    press(app, "Drop rule", step)
    assert not app.project.knowledge and not rules.cards


def test_history_is_saved_compared_and_restored(app, tmp_path):
    arcs = random_network(1, nodes=6).arcs
    step = begin(app, project_of(random_dataset(7, nodes=6), arcs))
    first = app.figures.score.relative_dl
    app.keys("Ctrl+A")
    press(app, "Refine", step)
    press(app, "Accept", step)
    refined, change = app.project.network.arcs, app.figures.score.relative_dl - first
    save_project(app.project, tmp_path / "work.bnstudio")

    step = begin(app, load_project(tmp_path / "work.bnstudio"))
    history = show_tab(app, step, step.history)
    click_row(app, history.list, 0)
    click_row(app, history.list, 1, CTRL)
    assert history.verdict.text().startswith("From 1 to 2")
    badges = [number(mark.badge) for mark in marks(app).values() if mark.badge]
    assert sum(badges) == pytest.approx(change, abs=0.5 * len(badges))
    click_row(app, history.list, 1)
    press(app, "Restore", step)
    assert app.project.network.arcs == arcs and not step.overlay.arcs
    app.keys("Ctrl+Z")
    assert app.project.network.arcs == refined


def test_a_table_that_the_data_contradict_is_refitted_on_request(app):
    project = project_of(COPY, [("A", "B")])
    tables = {"A": [0.5, 0.5], "B": [[0.1, 0.9], [0.9, 0.1]]}
    step = begin(app, replace(project, network=replace(project.network, tables=tables)))
    assert [(card.key, card.tag) for card in step.highlights.list.cards] == [("B", "Table out of date")]
    press(app, "Refit", step)
    assert set(app.project.network.tables) == {"A"} and not halos(app)
    app.keys("Ctrl+Z")
    app.keys("Ctrl+A")
    press(app, "Refine", step)
    press(app, "Accept", step)
    assert set(app.project.network.tables) == {"A"}


def test_without_data_or_with_part_of_them_the_step_says_so(app):
    network = random_network(2, nodes=6)
    step = begin(app, Project(network))
    app.pick(network.names[0])
    assert "Attach a table" in step.highlights.status.text() and not step.refine_button.isEnabled()
    for tab in (step.explain, step.rules, step.history, step.highlights):
        show_tab(app, step, tab)
    part = project_of(random_dataset(2, nodes=6).select(network.names[1:]))
    step = begin(app, replace(part, network=Network(network.variables, network.parents)))
    app.pick(network.names[0])
    press(app, "Refine", step)
    assert step.proposal.headline.text() == "Nothing to refine"
