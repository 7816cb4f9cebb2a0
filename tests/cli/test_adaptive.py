"""The adaptive score in the command, Python and the report. No test here depends on its prices."""

import csv
import html
import re
import shlex
from pathlib import Path

import pytest

import bnstudio as api
from bnstudio.files.project import load_project
from tests.command import as_json, bnstudio, refusal
from tests.support import mixed_frame

ADAPTIVE = ("--score", "adaptive")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mixed_frame().to_csv("cases.csv", index=False)
    Path("arcs.json").write_text('{"arcs": [["Age", "Dose"], ["Dose", "Pain"]]}', encoding="utf-8")


COMMANDS = ["learn cases.csv", "score arcs.json cases.csv", "refine arcs.json cases.csv --nodes Visit"]


@pytest.mark.parametrize("command", COMMANDS)
def test_only_the_adaptive_score_describes_its_nodes(command):
    node, finished = (
        as_json(*command.split(), *ADAPTIVE)["nodes"]["Visit"],
        bnstudio(*command.split(), *ADAPTIVE),
    )
    (line,) = (line for line in finished.out.splitlines() if line.startswith("Visit"))
    assert node["code"] and line.endswith(node["description"]) and "hint" not in finished.err
    assert "Described" not in bnstudio(*command.split()).out


@pytest.mark.parametrize("command", COMMANDS)
def test_the_hint_is_one_line_on_standard_error_and_never_with_json(command):
    text, document = bnstudio(*command.split()), bnstudio(*command.split(), "--json")
    (hint,) = (line for line in text.err.splitlines() if "adaptive" in line)
    assert "measurements" in hint and "--score adaptive" in hint
    assert "adaptive" not in text.out + document.out + document.err


def test_gaps_get_the_hint_and_plain_categories_do_not():
    Path("plain.csv").write_text("A,B\n" + "cat,oak\ndog,elm\n" * 20, encoding="utf-8")
    Path("gaps.csv").write_text("A,B\n" + "cat,oak\ndog,elm\ndog,\n" * 20, encoding="utf-8")
    assert "hint" not in bnstudio("learn", "plain.csv").err
    assert "hint: This table has gaps:" in bnstudio("learn", "gaps.csv", "--score", "bic").err


@pytest.mark.parametrize("command", ["learn", "bootstrap", "validate", "validate --choose-d"])
def test_the_papers_method_is_refused(command):
    message = refusal(*command.split(), "cases.csv", *ADAPTIVE, "--method", "lam-bacchus")
    assert "lam-bacchus works only with the paper’s score" in message


@pytest.mark.parametrize("command", ["learn", "score", "bootstrap --replicates 2"])
def test_a_projects_method_gives_way_to_the_score_that_is_asked_for(command):
    api.learn_network("cases.csv", method="lam-bacchus").save("old.bnstudio")
    assert bnstudio(*command.split(), "old.bnstudio", *ADAPTIVE, "--out", "new.bnstudio").status == 0
    settings = load_project("new.bnstudio").settings
    assert (settings.score, settings.method) == ("adaptive", "auto")


def test_questions_and_exports_get_the_tables_of_the_score():
    result = api.score("arcs.json", "cases.csv", score="adaptive")
    result.save("study.bnstudio")
    asked = as_json("query", "arcs.json", "cases.csv", *ADAPTIVE, "--node", "Pain")["node"]
    assert [row["probabilities"] for row in asked["table"]] == result.network.tables["Pain"].tolist()
    assert asked["description"] == result.nodes["Pain"].description
    assert asked == as_json("query", "study.bnstudio", "--node", "Pain")["node"]
    assert asked == api.query("arcs.json", "cases.csv", score="adaptive", node="Pain").node
    assert f"({asked['description']}):" in bnstudio("query", "study.bnstudio", "--node", "Pain").out
    assert "code" not in api.query(result, score="mdl", node="Pain").node
    bnstudio("convert", "study.bnstudio", "study.json")
    assert api.read_network("study.json").tables["Pain"] == pytest.approx(result.network.tables["Pain"])


def test_a_table_that_came_with_the_network_is_not_described_by_the_score():
    network = api.score("arcs.json", "cases.csv").network
    assert "code" not in api.query(network, "cases.csv", score="adaptive", node="Pain").node
    assert "code" in api.query(network, "cases.csv", score="adaptive", node="Pain", refit=True).node
    with pytest.raises(api.BNStudioError, match="none was given"):
        api.query(network, score="adaptive")


def test_the_report_names_the_score_and_its_command_gives_the_same_figures():
    learned = as_json("learn", "cases.csv", *ADAPTIVE, "--out", "report.html")
    page = html.unescape(Path("report.html").read_text(encoding="utf-8"))
    assert "Adaptive description length" in page and "1.5, the default<" in page and "log2" not in page
    assert ">Measurement<" in page and all(n["description"] in page for n in learned["nodes"].values())
    (command,) = re.findall(r">bnstudio (.*?)</pre>", page)
    assert as_json(*shlex.split(command))["nodes"] == learned["nodes"]


def test_the_table_of_nodes_gains_columns_at_its_end():
    def rows(*flags):
        bnstudio("report", "arcs.json", "cases.csv", *flags, "--out", "nodes.csv")
        return list(csv.reader(Path("nodes.csv").read_text(encoding="utf-8-sig").splitlines()))

    header, age, *_ = rows(*ADAPTIVE)
    node = api.score("arcs.json", "cases.csv", score="adaptive").nodes["Age"]
    assert header == [*rows()[0], "kind", "code", "description"]
    assert age[-3:] == ["measurement", node.code, node.description]
