import zipfile
from dataclasses import MISSING, fields, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bnstudio
from bnstudio.files.project import archive, is_project_file, load_project, save_project
from bnstudio.model.data_table import Column, DataTable
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.run import Outcome, Run
from bnstudio.preparation.columns import kinds
from bnstudio.preparation.prepared import prepare
from bnstudio.workflow.staleness import stability_out_of_date
from tests.files.project.sample import ARCS, KNOWLEDGE, SETTINGS, full_project
from tests.support import random_knowledge, random_network

# Saved by version 1.0.0. It stands for users' files, so it is never made again.
VERSION_1 = Path(__file__).with_name("version_1.bnstudio")
VERSION_2 = Path(__file__).with_name("version_2.bnstudio")


@pytest.fixture
def reopened(tmp_path):
    def save_and_load(project):
        save_project(project, tmp_path / "study.bnstudio")
        return load_project(tmp_path / "study.bnstudio")

    return save_and_load


def assert_same_network(ours, theirs):
    assert ours.tables.keys() == theirs.tables.keys()
    assert all(np.array_equal(ours.tables[name], theirs.tables[name]) for name in ours.tables)
    for name in {field.name for field in fields(Network)} - {"tables"}:
        assert getattr(ours, name) == getattr(theirs, name)


def cells(table):
    return {column.name: [column.cell(row) for row in range(table.rows)] for column in table.columns}


def test_the_sample_fills_every_field():
    project = full_project()
    for record in (
        project,
        project.network,
        project.settings,
        project.history[1],
        project.history[1].outcome,
    ):
        for field in fields(record):
            default = field.default if field.default_factory is MISSING else field.default_factory()
            assert getattr(record, field.name) != default, field.name


def test_every_field_comes_back(reopened):
    project = full_project(kinds=True)
    found = reopened(project)
    assert_same_network(found.network, project.network)
    assert cells(found.data.table) == cells(project.data.table)
    assert found.data.preparation == project.data.preparation
    assert found.dataset.fingerprint == project.dataset.fingerprint
    for name in {field.name for field in fields(Project)} - {"network", "data"}:
        assert getattr(found, name) == getattr(project, name)


def test_a_file_of_version_1_still_opens_and_means_the_same():
    project, fresh = load_project(VERSION_1), full_project()
    assert (project.network.arcs, project.knowledge, project.settings) == (ARCS, KNOWLEDGE, SETTINGS)
    assert project.network.tables["hidden"].tolist() == [1 / 3, 2 / 3]
    assert (project.positions, project.hand_placed, project.previous_arcs) == (
        fresh.positions,
        True,
        ARCS[:1],
    )
    assert project.history[1].outcome == fresh.history[1].outcome
    assert cells(project.data.table) == cells(fresh.data.table)
    assert project.dataset.rows == 90 and set(project.data.left_out) == {"id", "count"}
    # Both fingerprints were taken when the file was saved.
    assert project.dataset.fingerprint == project.history[1].data
    assert stability_out_of_date(project) == ""


def test_the_columns_of_version_1_get_their_kinds_and_keep_them(reopened):
    project = load_project(VERSION_1)
    found = [project.dataset.kind_of(name) for name in project.dataset.names]
    assert found == ["measurement", "measurement", "categories", "categories"]
    again = reopened(project)
    assert again.data.preparation == project.data.preparation and stability_out_of_date(again) == ""


def test_a_file_of_version_2_means_the_same_whatever_is_guessed_today(monkeypatch):
    monkeypatch.setattr(kinds, "_order_of", lambda column: None)
    project = load_project(VERSION_2)
    dataset, columns = project.dataset, project.data.columns
    assert project.settings == replace(SETTINGS, score="adaptive")
    assert [dataset.kind_of(name) for name in ("opinion", "size", "ward")] == ["scale", "scale", "categories"]
    assert columns["opinion"].levels == ["Disagree", "Neutral", "Agree", "Strongly agree"]
    assert columns["size"].cells.column.ordinal and columns["ward"].plan.kind_chosen
    assert dataset.fingerprint_under(project.settings) == project.history[1].data != dataset.fingerprint
    assert stability_out_of_date(project) == ""


def test_an_empty_project(reopened):
    found = reopened(Project())
    assert (found.network.names, found.data, found.previous_arcs, found.stability) == ((), None, None, None)


@pytest.mark.parametrize("seed", range(5))
def test_random_networks_and_knowledge_come_back_exactly(reopened, seed):
    network = random_network(seed, nodes=7, max_parents=3)
    network = replace(network, tables={name: np.asfortranarray(t) for name, t in network.tables.items()})
    knowledge = random_knowledge(seed, network.names)
    found = reopened(Project(network, knowledge=knowledge))
    assert_same_network(found.network, network)
    assert found.knowledge == knowledge


def test_saving_again_gives_the_same_bytes(tmp_path):
    first, second = tmp_path / "first.bnstudio", tmp_path / "second.bnstudio"
    save_project(full_project(), first)
    save_project(load_project(first), second)
    assert first.read_bytes() == second.read_bytes()


def test_the_source_table_may_move(tmp_path):
    source = tmp_path / "private folder" / "cases.csv"
    source.parent.mkdir()
    source.write_text("A,B\n" + "x,u\ny,v\n" * 20, encoding="utf-8")
    result = bnstudio.learn_network(source)
    result.save(tmp_path / "study.bnstudio")
    source.unlink()
    assert bnstudio.score(tmp_path / "study.bnstudio").nodes == result.nodes
    with zipfile.ZipFile(tmp_path / "study.bnstudio") as saved:
        assert b"private folder" not in saved.read("project.json")


def test_a_table_that_was_matched_to_a_network_comes_back_as_matched(reopened):
    frame = pd.DataFrame({"V0": ["S1", "s0", "odd"], "second": ["s0", "one", "s0"], "extra": [1, 2, 1]})
    network = random_network(0, nodes=3)
    options = {"rename": {"second": "v1"}, "rename_states": {"second": {"one": "s1"}}}
    data = bnstudio.load_data(frame, network=network, unknown_states="drop", **options)
    found = reopened(Project(network, data)).dataset
    assert (found.names, found.rows, found.fingerprint) == (("v0", "v1"), 2, data.dataset.fingerprint)


def test_numpy_numbers_are_saved_as_plain_ones(reopened):
    outcome = Outcome((), np.float32(1.5), optimal=np.True_, max_parents=np.int64(2))
    assert reopened(Project(history=(Run("search", outcome),))).history[0].outcome == outcome


def test_a_renamed_project_is_recognised(tmp_path):
    save_project(Project(), tmp_path / "study.zip")
    (tmp_path / "table.csv").write_text("PK,B\n1,2\n", encoding="utf-8")
    assert is_project_file(tmp_path / "study.zip") and not is_project_file(tmp_path / "table.csv")


def test_a_table_that_packs_very_well_is_not_taken_for_a_swelling_archive(reopened, monkeypatch):
    monkeypatch.setattr(archive, "FREE_BYTES", 1000)
    data = prepare(DataTable((Column("A", ("x",), np.zeros(2_000_000, dtype=np.uint8)),)))
    assert reopened(Project(Network(data.dataset.variables), data)).dataset.rows == 2_000_000
