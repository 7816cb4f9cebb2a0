"""Cases in which the command, Python and the report must say what the window says."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from bnstudio import BNStudioError, Knowledge, learn_network, refine
from bnstudio.files.networks import read_network, write_network
from bnstudio.files.project import load_project, save_project
from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.model.variable import Variable
from bnstudio.report import report_html
from tests.command import as_json, bnstudio, python, refusal
from tests.support import COPY, dataset_of, project_of, random_dataset, random_network


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_table_that_lacks_a_variable_is_refused():
    project = project_of(dataset_of(**dict.fromkeys("ABC", (0, 1) * 50)))
    variables = (*project.network.variables, Variable("D", ("0", "1")))
    chain = Network.from_arcs(variables, [("A", "B"), ("B", "C"), ("C", "D")])
    save_project(replace(project, network=chain, knowledge=Knowledge(required=[("C", "D")])), "p.bnstudio")
    assert "covers only some of the network’s variables" in refusal("learn", "p.bnstudio")
    with pytest.raises(BNStudioError, match="covers only some"):
        learn_network("p.bnstudio")


@pytest.mark.parametrize(
    "change", [{"knowledge": Knowledge(before=[("B", "A")])}, {"settings": Settings(bits_per_parameter=1)}]
)
def test_the_report_says_that_a_search_and_its_proof_are_out_of_date(change):
    learned = learn_network(project_of(COPY))._project
    assert "Proved best" in report_html(learned) and "out of date" not in report_html(learned)
    page = report_html(replace(learned, **change))
    assert "changed since the last search. That search and its proof are out of date." in page
    assert "Proved best" not in page and "proved best (out of date)" in page


def test_the_report_does_not_call_an_edited_network_proved():
    learned = learn_network(project_of(COPY))._project
    edited = learned.with_network(learned.network.with_arcs([]))
    assert "Proved best, but the network has been changed since" in report_html(edited)


def test_the_limit_of_a_proof_is_named_and_refinement_may_pass_it():
    coins = pd.DataFrame(np.random.default_rng(0).integers(0, 2, (2000, 24))).add_prefix("coin ")
    result = learn_network(coins.assign(parity=coins.iloc[:, :5].sum(axis=1) % 2), method="exact")
    assert result.optimal and result.max_parents == result.to_json()["max_parents"] == 4
    (warning,) = (text for text in result.warnings if "up to 4 parents" in text)
    assert warning in report_html(result._project)
    refined = refine(result, nodes="parity")
    assert len(refined.added) == 5 and "proved" not in refined.certainty


def test_a_limit_that_the_user_chose_needs_no_warning():
    result = learn_network(project_of(COPY), method="exact", max_parents=1)
    assert (result.max_parents, result.warnings) == (1, ())
    assert learn_network(project_of(COPY), method="exact").max_parents is None


def test_repair_needs_no_data(tmp_path):
    network = random_network(1, nodes=6)
    banned, *others = network.arcs
    write_network(network, "old.bif")
    (tmp_path / "rules.json").write_text(json.dumps({"forbidden": [banned, banned[::-1]]}), encoding="utf-8")
    result = refine("old.bif", knowledge="rules.json", repair=True)
    assert (result.arcs, result.removed, result.rows, result.nodes) == (tuple(others), (banned,), 0, {})
    command = ("refine", "old.bif", "--repair", "--knowledge", "rules.json")
    assert as_json(*command, "--out", "new.bif")["removed"] == [list(banned)]
    assert read_network("new.bif").arcs == result.arcs
    finished = bnstudio(*command, "--out", "new.bnstudio")
    assert "DL" not in finished.out and "nothing is priced" in finished.err
    assert [run.kind for run in load_project("new.bnstudio").history] == ["repair"]
    assert "needs a table" in refusal(*command, "--nodes", banned[0])


@pytest.mark.parametrize("limit", [None, 3])
def test_after_a_proof_there_is_nothing_to_gain(limit):
    project = project_of(random_dataset(1, nodes=30, rows=2000))
    proved = learn_network(project, method="exact", max_parents=limit)
    names = project.network.names[:14]
    assert not refine(proved.arcs, project, nodes=names, max_parents=limit).optimal
    refined = refine(proved, nodes=names)
    assert refined.certainty.startswith("Nothing to gain: proved") and refined.arcs == proved.arcs
    whole = proved.max_parents == limit
    assert (refined.optimal, refined.exact_up_to) == (whole, None if whole else proved.max_parents)
    proved.save("proved.bnstudio")
    command = ("refine", "proved.bnstudio", "--nodes", ",".join(names))
    assert refined.certainty in bnstudio(*command).out
    assert "proved" not in bnstudio(*command, "--bits-per-parameter", "5.4").out


def test_commands_that_score_nothing_do_not_load_the_compiler():
    write_network(random_network(1), "net.bif")
    commands = [
        "query net.bif",
        "sample net.bif --rows 5",
        "compare net.bif net.bif",
        "convert net.bif net.xdsl",
        "report net.bif --out net.html",
    ]
    script = (
        "import sys; from bnstudio.cli.main import main\n"
        f"print([main(command.split()) for command in {commands}], 'numba' in sys.modules)"
    )
    assert python("-c", script).out.splitlines()[-1] == "[0, 0, 0, 0, 0] False"
