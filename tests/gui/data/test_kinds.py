import threading
from dataclasses import replace

import pytest

from bnstudio.files.project import save_project
from bnstudio.gui.panels.data.overview import describe
from bnstudio.model import dataset
from bnstudio.model.run import Outcome
from bnstudio.model.settings import Settings

ANSWERS = ["Disagree", "Neutral", "Agree", "Strongly agree", "Don't know"]
ROWS = [f"{20 + n % 50},{ANSWERS[n % 5]},{1 + n % 4},{'abc'[n % 3]}" for n in range(120)]


@pytest.fixture
def poll(data):
    data.open(data.file("poll.csv", ["Age,Opinion,Team,Ward", *ROWS]))
    use_score(data.app, "adaptive")
    return data


def use_score(app, score):
    app.window.document.edit("Score", lambda project: replace(project, settings=Settings(score)))
    app.settle()


def test_a_kind_is_shown_changed_and_undone_in_one_step(poll):
    app, editor = poll.app, poll.column("Team")
    shown = [describe(column) for column in app.project.data.columns.values()]
    assert shown == ["Measurement, 3 bins", "Scale, 4 levels", "Scale, 4 levels", "3 categories"]
    before = app.project
    poll.pick(editor.kind, "Cat")
    assert app.project.dataset.kind_of("Team") == "categories" and "no order" in editor.kind_hint.text()
    assert app.project.dataset.variables == before.dataset.variables
    app.window.document.undo_stack.undo()
    app.settle()
    assert app.project is before and editor.kind.currentText() == "Ordered scale"


def test_a_scale_in_words_shows_its_order_and_can_be_listed_in_it(poll):
    editor = poll.column("Opinion")
    order = "Low to high: Disagree · Neutral · Agree · Strongly agree.\nOff the scale: “Don't know”."
    assert editor.kind_hint.text() == order
    poll.press("List the states in this order")
    assert poll.states("Opinion") == tuple(ANSWERS) and not editor.sort_states.isVisible()


def test_words_are_offered_only_what_suits_them(poll):
    editor = poll.column("Ward")
    assert editor.kind.count() == 2 and not editor.reading.isVisible()
    editor = poll.column("Team")
    assert editor.kind.count() == 3 and editor.reading.isVisible()
    poll.pick(editor.reading, "Num")
    assert editor.kind.currentText() == "Measurement"


def test_the_words_on_bins_follow_the_score(poll):
    editor = poll.column("Age")
    assert "do not decide the arcs between measurements" in editor.kind_hint.text()
    use_score(poll.app, "mdl")
    assert "only under the adaptive score" in editor.kind_hint.text()


def test_the_windows_thread_never_hashes_the_table(poll, monkeypatch):
    app, path = poll.app, poll.folder / "poll.bnstudio"
    searched = app.project.with_run(app.project.make_run("search", Outcome((), 0.0)))
    save_project(replace(searched, settings=Settings()), path)
    threads, real = [], dataset.hashlib

    class Watched:
        @staticmethod
        def sha256(start):
            threads.append(threading.current_thread())
            return real.sha256(start)

    monkeypatch.setattr(dataset, "hashlib", Watched)
    app.window.files.may_discard = lambda: True
    poll.open(path)
    app.workspace.data.studio.show_step("data")
    poll.pick(poll.column("Team").kind, "Cat")
    poll.type(poll.column("Age").name, "Years")
    assert "Years" in app.project.network.names
    assert threads and threading.main_thread() not in threads
