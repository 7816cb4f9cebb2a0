from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest

from bnstudio.cli.main import main
from bnstudio.files.knowledge import read_knowledge
from bnstudio.files.networks import read_network, write_network
from bnstudio.files.project import save_project
from bnstudio.model.knowledge import Knowledge
from tests.files.networks.support import assert_same
from tests.report.test_report import project_of
from tests.support import COPY, random_network


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_network(random_network(1), "n.bif")
    Path("copy.csv").write_text("A,B\n" + "x,x\ny,y\n" * 50)


def test_a_network_survives_a_trip_through_every_format():
    names = ["n.bif", "n.xdsl.gz", "n.net", "n.bnstudio", "n.dne", "n.json", "n.xmlbif"]
    for source, target in pairwise(names):
        assert main(["convert", source, target]) == 0
    assert_same(read_network("n.xmlbif"), random_network(1))


def test_a_project_gives_fitted_tables_stacked_bands_or_its_knowledge():
    project = project_of(COPY, [("B", "A")], knowledge=Knowledge(tiers=[["B"], ["A"]]))
    save_project(replace(project, positions={"A": (40, 20), "B": (40, 20)}), "p.bnstudio")
    assert main(["convert", "p.bnstudio", "p.xdsl"]) == 0
    network = read_network("p.xdsl")
    assert network.tables["A"][0, 0] == pytest.approx(50.5 / 51)
    assert network.positions["B"][1] + 50 < network.positions["A"][1]
    assert main(["convert", "p.bnstudio", "k.txt", "--to", "tetrad"]) == 0
    assert read_knowledge("k.txt")[0] == project.knowledge


def test_knowledge_stays_knowledge_unless_a_network_is_asked_for(capsys):
    Path("k.txt").write_text("addtemporal\n1 A*\n2 B\nrequiredirect\nA B\n")
    assert main(["convert", "k.txt", "k.json"]) == 2
    assert "wildcard" in capsys.readouterr().err
    assert main(["convert", "k.txt", "k.json", "--data", "copy.csv"]) == 0
    assert read_knowledge("k.json")[0] == Knowledge(required=[("A", "B")], tiers=[["A"], ["B"]])
    assert main(["convert", "k.json", "blacklist.csv"]) == 0
    assert Path("blacklist.csv").read_text() == "from,to\nB,A\n"
    assert main(["convert", "k.json", "k.net", "--data", "copy.csv"]) == 0
    assert read_network("k.net").tables["B"].shape == (2, 2)
    assert "not the tiers" in capsys.readouterr().err


def test_a_network_s_arcs_can_become_required():
    assert main(["convert", "n.bif", "n.dag"]) == 0
    assert read_knowledge("n.dag")[0].required == random_network(1).arcs


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["convert", "n.bif", "n.bif"], "being read"),
        (["convert", "n.bif", "copy.csv", "--data", "copy.csv"], "being read"),
        (["convert", "n.bif", "n.docx"], "cannot be written as “.docx”"),
        (["convert", "gone.bif", "n.net"], "no file"),
        (["report", "n.bif", "--out", "n.pdf"], "written as .html"),
        (["report", "n.bif", "--out", "n.csv"], "needs data"),
    ],
)
def test_bad_requests_exit_2_and_change_nothing(capsys, arguments, words):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(arguments) == 2
    assert words in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_report_prints_or_writes_the_page_or_the_table(capsys):
    Path("n.json").write_text('{"arcs": [["A", "B"]]}')
    assert main(["report", "n.json", "copy.csv", "--title", "Trial 7"]) == 0
    page = capsys.readouterr().out
    assert page.startswith("<!DOCTYPE html>") and "<h1>Trial 7</h1>" in page
    assert main(["report", "n.json", "copy.csv", "--out", "n.csv", "--bits-per-parameter", "2"]) == 0
    assert "B,A,,2,5.0,100.0,-95.0" in Path("n.csv").read_text(encoding="utf-8")


def test_learn_writes_a_report():
    assert main(["learn", "copy.csv", "--out", "r.html"]) == 0
    assert "bnstudio learn copy.csv" in Path("r.html").read_text(encoding="utf-8")
