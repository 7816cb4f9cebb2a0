import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from bnstudio.gui.panels.data.controls import OptionBox
from bnstudio.gui.panels.data.dialog import TableDialog
from bnstudio.gui.widgets import Banner
from bnstudio.workflow import edits
from tests.files.tables.saving import save_xlsx


def notices(app):
    return " ".join(banner.text() for banner in app.window.findChildren(Banner) if banner.isVisible())


def dialog_of(app):
    app.settle()
    (dialog,) = [dialog for dialog in app.window.findChildren(TableDialog) if dialog.isVisible()]
    return dialog


def test_a_table_opens_on_its_preview_with_the_guesses_shown(app, survey):
    preview = survey.view.preview
    assert preview.isVisible() and (preview.separator.currentText(), preview.header.value()) == (
        "Semicolon",
        2,
    )
    assert preview.grid.model().index(1, 4).data() == "107,5"
    assert survey.view.summary.text() == "120 cases · 4 variables · 1 column left out"
    survey.press("Continue")
    assert app.workspace.step.title == "Knowledge"


def test_a_guess_is_corrected_and_the_correction_undone(app, data):
    data.open(data.file("codes.csv", ["1,2", "2,1", "1,1", "2,2"]))
    data.type(data.view.preview.header, "1")
    assert (app.project.network.names, app.project.dataset.rows) == (("1", "2"), 3)
    data.press("Undo")
    assert (app.project.network.names, data.view.preview.header.text()) == (("Column 1", "Column 2"), "None")


def test_another_sheet(app, data):
    save_xlsx({"One": [["A"], ["x"], ["y"]], "Two": [["B"], ["x"], ["z"]]}, data.folder / "book.xlsx")
    data.open(data.folder / "book.xlsx")
    data.pick(data.view.preview.sheet, "Two")
    assert app.project.network.names == ("B",)


def test_a_file_that_cannot_be_read_leaves_the_project_untouched(app, survey):
    before = app.project
    for content, words in (
        (b"", "is empty"),
        (b"A,B\n", "no rows"),
        (b"\x89PNG", "picture"),
        (b"PK\3\4", "damaged"),
    ):
        (survey.folder / "bad.csv").write_bytes(content)
        survey.open(survey.folder / "bad.csv")
        assert words in notices(app) and app.project is before


def test_a_wrong_guess_that_stops_the_reading_can_be_corrected(app, data):
    data.open(data.file("odd.txt", ["A:B,b", "x:1,2,3", "y:4,5", "x:4,5"]))
    assert "line 2 has 3 cells" in notices(app)
    data.press("Read it another way…")
    dialog = dialog_of(app)
    assert not dialog.accept_button.isEnabled()
    data.pick(dialog.preview.separator, "Colon")
    data.press("Open", dialog)
    assert app.project.network.names == ("A", "B,b")


def test_pasting_a_block_on_the_start_page(app, data):
    QApplication.clipboard().setText("A\tB\r\nx\ty\r\nz\ty\r\n")
    app.keys("Ctrl+V")
    assert data.states("A") == ("x", "z") and app.document.modified
    QApplication.clipboard().clear()


@pytest.mark.parametrize("route", ["menu", "open"])
def test_attaching_a_newer_export_through_the_mapping_step(app, survey, route):
    app.document.edit("Require", lambda project: edits.add_rule(project, "required", ("Age", "Ward")))
    before = app.project
    path = survey.file("newer.csv", ["AGE,ward,BP,Pet", "25,a,101,cat", "70,North,170,dog", "45,e,140,cat"])
    if route == "menu":
        with app.answering(app.file_named(path)):
            app.keys("Ctrl+D")
    else:
        with app.answering("Attach it to this network"):
            app.window.files.open_path(path)
    dialog = dialog_of(app)
    assert "lacks, in Ward" in dialog.banner.text()

    def choice(name):
        (found,) = [c for c in dialog.findChildren(OptionBox) if c.accessibleName() == name and c.isVisible()]
        return found

    survey.pick(choice("State for North"), "b")
    survey.pick(choice("State for e"), "Drop")
    table = dialog.mapping.table
    place = [row[0] for row in table.rows.rows].index("Pressure")
    app.click(table.viewport(), table.visualRect(table.rows.index(place, 0)).center())
    survey.pick(choice("Column"), "BP")
    survey.press("Attach", dialog)
    dataset = app.project.dataset
    assert dataset.names == ("Age", "Ward", "Pressure", "Pet") and "Smoker" in app.project.network.names
    assert all(dataset.variable(name) == before.dataset.variable(name) for name in dataset.names[:3])
    assert dataset.codes[:3].tolist() == [[0, 2], [0, 1], [0, 2]]
    assert np.allclose(app.project.network.tables["Age"], 1 / 3)
    app.keys("Ctrl+Z")
    assert app.project.data is before.data
