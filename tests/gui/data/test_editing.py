import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from bnstudio.files.project import load_project, save_project
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.variable import Variable
from bnstudio.workflow import edits
from tests.gui.driver import LEFT, PLAIN


def test_cut_points_are_dragged_typed_named_undone_and_saved(app, survey, tmp_path):
    editor = survey.column("Age")
    assert survey.states("Age") == ("<40", "40 to <60", ">=60")
    histogram = editor.histogram
    start, end = (QPoint(round(histogram.x_of(age)), 60) for age in (60, 65))
    QTest.mousePress(histogram, LEFT, PLAIN, start)
    QTest.mouseMove(histogram, end)
    QTest.mouseRelease(histogram, LEFT, PLAIN, end)
    assert survey.states("Age") == ("<40", "40 to <65", ">=65")
    survey.select_states(2)
    survey.press("Rename the state (F2)")
    survey.type(editor.states.list.focusWidget(), "older")
    survey.type(editor.cuts, "30; 70")
    assert survey.states("Age") == ("<30", "30 to <70", "older")
    save_project(app.project, tmp_path / "saved.bnstudio")
    assert load_project(tmp_path / "saved.bnstudio").dataset.fingerprint == app.project.dataset.fingerprint
    QTest.mouseDClick(histogram, LEFT, PLAIN, QPoint(round(histogram.x_of(70)), 60))
    assert survey.states("Age") == ("<30", ">=30")
    survey.pick(editor.method, "Equal w")
    assert survey.states("Age") == ("<49.5", ">=49.5")
    for _ in range(5):
        survey.press("Undo")
    assert (survey.states("Age")[2], editor.cuts.text()) == (">=60", "40; 60")


def test_a_rename_takes_the_knowledge_along_and_a_clash_is_refused(app, survey):
    app.document.edit("Require", lambda project: edits.add_rule(project, "required", ("Age", "Ward")))
    app.settle()
    editor, place = survey.column("Age"), app.project.positions["Age"]
    survey.type(editor.name, "<b>Years")
    assert app.project.knowledge.required == app.project.network.arcs == (("<b>Years", "Ward"),)
    assert app.project.positions["<b>Years"] == place
    before = app.project
    survey.type(editor.name, "Ward")
    assert (app.project, editor.name.text()) == (before, "<b>Years")


def test_states_are_merged_moved_restored_and_pooled(app, survey):
    survey.column("Ward")
    survey.select_states(0, 2)
    survey.press("Merge")
    survey.select_states(0)
    survey.press("Move the state down")
    assert survey.states("Ward") == ("b", "a or c", "d")
    survey.press("Restore")
    with app.answering(lambda dialog: dialog.accept()):
        app.press("Pool rare…")
    assert survey.states("Ward") == ("b", "a", "(other)")


def test_the_rows_that_would_be_lost_are_shown_first(app, survey):
    editor = survey.column("Smoker")
    assert editor.drop_gaps.text() == "Drop those rows (loses 30 of 120)"
    app.click(editor.drop_gaps, QPoint(8, editor.drop_gaps.height() // 2))
    assert (len(survey.states("Smoker")), app.project.dataset.rows) == (2, 90)
    survey.page("Options")
    survey.press("Keep all rows with gaps")
    survey.type(survey.view.options.markers, "d, -99")
    assert (survey.states("Ward"), app.project.dataset.rows) == (("a", "b", "c", "(missing)"), 120)


def test_notes_are_reversed_and_columns_are_ticked(app, survey):
    survey.page("Notes")
    survey.press("Keep them apart")
    survey.press("Put it back")
    assert (len(survey.states("Smoker")), len(survey.states("Record"))) == (4, 3)
    survey.column("Record", tick=True)
    assert "Record" not in app.project.network.names


def test_quick_changes_are_all_made_in_turn(app, survey):
    editor = survey.column("Age")
    for _ in range(3):
        QTest.keyClick(editor.count, Qt.Key.Key_Up)
    assert (len(survey.states("Age")), app.document.undo_stack.count()) == (6, 3)


def test_a_frequency_table_takes_one_click(app, data):
    data.open(data.file("counts.csv", ["A,B,Freq", "x,p,10", "x,q,2", "y,p,3", "y,q,12"]))
    data.press("Show")
    data.press("Use it as the counts")
    assert (app.project.network.names, app.project.dataset.rows) == (("A", "B"), 27)


def test_a_node_opens_its_column_and_delete_leaves_it_out(app, survey):
    app.pick("Pressure")
    assert survey.view.editor.isVisible() and survey.view.editor.name.text() == "Pressure"
    app.keys("Delete")
    app.settle()
    assert "Pressure" in app.project.data.left_out and "Pressure" not in app.project.network.names
    app.open(Project(Network.from_arcs([Variable(name, "xy") for name in "AB"], [("A", "B")])))
    app.pick("A")
    app.keys("Delete")
    assert app.project.network.names == ("B",)


def test_arcs_that_only_link_gaps_are_pointed_out(app, data):
    cells = np.random.default_rng(0).choice(["x", "y"], (200, 2))
    data.open(data.file("gaps.csv", ["A,B", *map(",".join, cells), *["NA,NA"] * 100]))
    app.learn()
    data.press("Show")
    assert "missing together: " in data.view.notes._notes[0].text
    assert list(app.workspace.data.overlay.arcs) == list(app.project.network.arcs)
