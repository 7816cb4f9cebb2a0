"""Where the benchmarks get their networks and samples."""

from importlib import metadata
from pathlib import Path

import pytest

import bnstudio
from benchmarks import data
from benchmarks.against.checkout import searcher
from benchmarks.rivals.synthetic import Shape, random_network

TINY = random_network(Shape(4, (2,), 1, 5.0), seed=0)


@pytest.fixture(autouse=True)
def package(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """A stand-in for pgmpy that holds one network, and fails if it is imported."""
    site = tmp_path / "site"
    (models := site / "pgmpy" / "utils" / "example_models").mkdir(parents=True)
    (site / "pgmpy" / "__init__.py").write_text("raise ImportError", encoding="utf-8")
    (site / "pgmpy-1.0.0.dist-info").mkdir()
    (site / "pgmpy-1.0.0.dist-info" / "METADATA").write_text("Name: pgmpy\nVersion: 1.0.0", encoding="utf-8")
    bnstudio.write_network(TINY, models / "tiny.bif.gz")
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv(data.VARIABLE, "")


def test_without_a_folder_rows_are_drawn_by_seed_from_the_package() -> None:
    assert data.network("tiny").arcs == TINY.arcs
    assert data.dataset("tiny_50").rows == 50
    assert data.table("tiny_50").equals(data.table("tiny_50"))
    assert not data.table("tiny_50").equals(data.table("tiny_50", seed=7))
    assert data.best_known() == {}


def test_a_folder_comes_first_and_its_scores_hold_only_for_its_own_rows(tmp_path: Path) -> None:
    (samples := tmp_path / "samples").mkdir()
    (samples / "tiny_2.csv").write_text("A\nno\nyes\n", encoding="utf-8")
    (samples / "reference.tsv").write_text(
        "sample\tbest_known_dl\ntiny_2\t-1\ntiny_9\t-2\n", encoding="utf-8"
    )
    data.use_folder(tmp_path)
    assert data.table("tiny_2").name == "tiny_2.csv"
    assert len(data.table("tiny_9")) == 9
    assert data.best_known() == {"tiny_2": -1}


def test_a_folder_of_networks_alone(tmp_path: Path) -> None:
    bnstudio.write_network(TINY, tmp_path / "my_own.bif")
    data.use_folder(tmp_path)
    assert data.network_names() == ["my_own"]
    assert len(data.table("my_own_5")) == 5


def test_what_is_missing_is_named(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    with pytest.raises(SystemExit, match="has no other"):
        data.network("other")
    with pytest.raises(SystemExit, match="NETWORK_ROWS"):
        data.table("tiny")
    monkeypatch.setattr(metadata, "distribution", lambda name: metadata.Distribution.from_name("not-there"))
    with pytest.raises(SystemExit, match="--no-deps"):
        data.network("tiny")
    data.use_folder(tmp_path / "nowhere")
    with pytest.raises(SystemExit, match="does not exist"):
        data.network("tiny")


def test_an_installed_copy_does_not_pass_for_another_checkout(tmp_path: Path) -> None:
    with pytest.raises(SystemExit, match=r"not a checkout|failed"), searcher(tmp_path):
        pass
