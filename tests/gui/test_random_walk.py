"""BNSTUDIO_WALK sets the number of actions, and BNSTUDIO_WALK_SEED the first seed, for longer walks."""

import os

import pandas as pd
import pytest

from bnstudio.files.knowledge import write_knowledge
from bnstudio.files.networks import write_network
from bnstudio.files.project import save_project
from bnstudio.model.knowledge import Knowledge
from tests.gui.driver import project_of
from tests.gui.walker import Walker
from tests.support import obeys, random_dataset, random_knowledge, random_network

ACTIONS = int(os.environ.get("BNSTUDIO_WALK", "150"))
FIRST_SEED = int(os.environ.get("BNSTUDIO_WALK_SEED", "0"))


def write_files(folder):
    dataset = random_dataset(4, nodes=7, rows=400)
    frame = pd.DataFrame({name: [f"s{code}" for code in dataset.column(name)] for name in dataset.names})
    frame.assign(dose=[number % 37 * 0.5 for number in range(400)]).to_csv(folder / "whole.csv", index=False)
    frame.iloc[:150, :4].replace("s1", "?").to_csv(folder / "part.csv", index=False, sep=";")
    (folder / "damaged.bnstudio").write_bytes(b"PK\x03\x04 not really")
    write_network(random_network(4, nodes=7), folder / "network.net")
    write_knowledge(random_knowledge(8, dataset.names), folder / "knowledge.json")
    tiers = Knowledge(tiers=[["v0", "v1"], ["v2", "v3"]])
    save_project(project_of(dataset, knowledge=tiers), folder / "project.bnstudio")
    return sorted(folder.iterdir())


def check(app):
    if app.window.document is None:
        return
    project, scene = app.project, app.canvas.scene
    assert project.positions.keys() == set(project.network.names)
    assert (project.settings.score, project.settings.method) != ("adaptive", "lam-bacchus")
    assert project.dataset is None or app.workspace.learn.score.buttons[project.settings.score].isChecked()
    assert scene.nodes.keys() <= project.positions.keys()
    if not app.canvas.searching and not obeys(project.active_knowledge, project.network.arcs):
        assert app.button("Repair", app.workspace.standing)


@pytest.mark.parametrize("seed", [FIRST_SEED, FIRST_SEED + 1])
def test_no_sequence_of_actions_crashes_leaks_or_hides_a_broken_rule(app, tmp_path_factory, seed):
    files = write_files(tmp_path_factory.mktemp("files"))
    app.window.files.open_path(next(path for path in files if path.name == "project.bnstudio"))
    app.qtbot.waitUntil(lambda: app.window.document is not None, timeout=60_000)
    walker = Walker(app, seed, files, tmp_path_factory.mktemp("saved"))
    try:
        for _ in range(ACTIONS):
            walker.step()
            check(app)
        walker.learn()
        while not app.window.close():
            pass
    finally:
        walker.stop()
    print(dict(walker.done))
    assert walker.done["drag"] and walker.done["control"]
