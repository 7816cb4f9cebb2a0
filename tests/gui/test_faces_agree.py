"""After random edits in the window, the command, the API and the report say what the window says."""

import html
import random
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

import bnstudio as api
from bnstudio.files.project import save_project
from bnstudio.model.network import Network
from bnstudio.model.variable import Variable
from bnstudio.model.wording import bits_figure, precise_figure
from bnstudio.workflow.data_tables import new_project
from tests.command import as_json, bnstudio, refusal
from tests.support import mixed_frame, project_of, random_dataset


class Faces:
    """Each action is done in the window, and by the other faces on the project as it was saved before."""

    def __init__(self, app, rng, folder):
        self.app, self.rng, self.folder = app, rng, folder
        self.path, self.done = folder / "work.bnstudio", set()
        self.refusals = []
        app.window.jobs.failed.connect(self.refusals.append)

    def wander(self, edits):
        self.rng.shuffle(edits)
        self.save_and_compare_figures()
        self.learn()
        for edit in edits:
            edit()
            self.save_and_compare_figures()
            repairs = 2 * [self.repair] if self.app.workspace.studio.analysis.violations else []
            self.rng.choice([self.learn, self.refine, *repairs])()
        self.save_and_compare_figures()

    def add_rule(self):
        self.app.step("knowledge")
        self.app.press(self.rng.choice(["Require", "Forbid", "Before"]), self.app.canvas.toolbar)
        self.app.drag(*self.rng.sample(self.app.project.network.names, 2))
        self.app.keys("Esc")

    def contradict_an_arc(self):
        if arcs := self.app.project.network.arcs:
            self.app.step("knowledge")
            self.app.press("Before", self.app.canvas.toolbar)
            self.app.drag(*self.rng.choice(arcs)[::-1])
            self.app.keys("Esc")

    def change_d(self):
        def choose(dialog):
            d = dialog.numbers["bits_per_parameter"]
            d.default.setChecked(False)
            for _ in range(self.rng.randint(1, 2)):
                self.app.qtbot.keyClick(d.number, self.rng.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))
            self.app.press("OK", dialog)

        self.app.step("learn")
        with self.app.answering(choose):
            self.app.press("Search options")
        assert self.app.project.settings.bits_per_parameter is not None

    def switch_score(self):
        self.app.choose_score("mdl" if self.app.project.settings.score == "adaptive" else "adaptive")

    def undo(self):
        self.app.keys("Ctrl+Z")

    def learn(self):
        self.app.learn()
        self._agree(["learn"], lambda: api.learn_network(self.path))

    def repair(self):
        self.app.press("Repair")
        self.app.settle()
        self._agree(["refine", "--repair"], lambda: api.refine(self.path, repair=True))
        self.done.add("repaired")

    def refine(self):
        app, step = self.app, self.app.step("refine")
        app.keys("Ctrl+A")
        names = sorted(app.document.selection)
        app.press("Refine", step)
        app.settle()
        headline = step.proposal.headline.text()
        if not self.refusals:
            app.press("Accept" if step.proposal.accept_button.isVisible() else "Back", step)
            app.settle()
        result = self._agree(
            ["refine", "--nodes", ",".join(names)], lambda: api.refine(self.path, nodes=names)
        )
        if result is not None:
            assert ("proved" in headline) == ("proved" in result.certainty)

    def _agree(self, command, function):
        if self.refusals:
            message = self.refusals.pop()
            assert refusal(*command, self.path) == f"bnstudio: {message}\n"
            with pytest.raises(api.BNStudioError) as raised:
                function()
            assert str(raised.value) == message
            self.done.add("refused")
            return None
        result, printed = function(), as_json(*command, self.path)
        assert self.app.project.network.arcs == result.arcs == tuple(map(tuple, printed["arcs"]))
        assert self.app.figures.score.relative_dl == result.relative_dl == printed["relative_dl"]
        return result

    def save_and_compare_figures(self):
        app = self.app
        figures = app.figures
        save_project(app.project, self.path)
        scored, printed = api.score(self.path), as_json("score", self.path)
        assert figures.score.relative_dl == scored.relative_dl == printed["relative_dl"]
        assert tuple(sorted(figures.open_arcs)) == scored.open_arcs
        described = {name: n["description"] for name, n in printed["nodes"].items() if "description" in n}
        assert figures.descriptions == described
        assert bool(described) == (app.project.settings.score == "adaptive")
        api.write_network(self.path, self.folder / "api.html")
        pages = [(self.folder / "api.html").read_text(encoding="utf-8"), bnstudio("report", self.path).out]
        broken = [violation.message for violation in app.workspace.studio.analysis.violations]
        assert set(broken) <= set(scored.warnings) == set(printed["warnings"])
        if not broken:
            assert app.workspace.standing.text() == figures.stale
        for page in map(html.unescape, pages):
            assert f'"{precise_figure(scored.relative_dl)}">{bits_figure(scored.relative_dl)}<' in page
            assert ("since the last search" in page) == bool(figures.stale)
            assert all(sentence in page for sentence in (figures.stale, *broken, *described.values()))
        if figures.stale and "out of date" not in self.done:
            with app.answering(app.file_named(exported := self.folder / "window.html")):
                app.menu("Report…")
            app.settle()
            assert figures.stale in exported.read_text(encoding="utf-8")
            self.done.add("out of date")


@pytest.mark.parametrize(
    ("seed", "covered", "met"),
    [(3, True, {"out of date", "repaired"}), (4, True, {"out of date", "repaired"}), (2, False, {"refused"})],
)
def test_all_faces_agree_after_random_edits(app, tmp_path, seed, covered, met):
    project = project_of(random_dataset(seed, nodes=5, rows=600))
    if not covered:
        variables = (*project.network.variables, Variable("unseen", ("no", "yes")))
        project = replace(project, network=Network.from_arcs(variables, [("v0", "unseen")]))
    app.open(project)
    faces = Faces(app, random.Random(seed), tmp_path)
    faces.wander(2 * [faces.add_rule, faces.contradict_an_arc, faces.change_d, faces.undo])
    assert met <= faces.done, "this seed no longer leads through what it is here for"


@pytest.mark.parametrize("seed", [0, 1])
def test_all_faces_agree_on_measurements_and_scales_as_the_score_changes(app, tmp_path, seed):
    app.open(new_project(api.load_data(mixed_frame(seed))))
    faces = Faces(app, random.Random(seed), tmp_path)
    faces.wander([faces.add_rule, faces.contradict_an_arc, faces.change_d, *2 * [faces.switch_score]])
    assert "out of date" in faces.done
