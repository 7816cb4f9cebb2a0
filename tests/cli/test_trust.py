import json
import math

import pytest

from bnstudio.api.bootstrap import bootstrap
from bnstudio.api.validate import choose_d, validate
from bnstudio.cli.main import main
from bnstudio.files.project import load_project
from bnstudio.workflow.staleness import stability_out_of_date


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "copy.csv").write_text("A,B,C\n" + "x,x,p\ny,y,p\nx,x,q\ny,y,q\n" * 25, encoding="utf-8")
    (tmp_path / "rules.json").write_text('{"tiers": [["B"], ["A"]]}', encoding="utf-8")

    def run(command, *arguments, status=0):
        assert main([command, "copy.csv", *arguments]) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in arguments else out

    return run


def test_bootstrap_gives_the_same_shares_as_the_api(run):
    document = run("bootstrap", "--replicates", "8", "--knowledge", "rules.json", "--json")
    assert document["links"][0] == {"from": "B", "to": "A", "present": 1, "direction": 1, "open": 0}
    assert document == bootstrap("copy.csv", replicates=8, knowledge="rules.json").to_json()
    assert "A     B      1.00       0.50  1.00" in run("bootstrap", "--replicates", "3")


def test_bootstrap_writes_a_project_whose_figures_are_current(run):
    run("bootstrap", "--replicates", "4", "--bits-per-parameter", "5", "--out", "study.bnstudio")
    project = load_project("study.bnstudio")
    assert project.stability.replicates == 4 and project.settings.effort == "normal"
    assert not stability_out_of_date(project)


def test_validate_reports_three_models_and_the_target(run):
    document = run("validate", "--target", "B", "--json")
    assert document == validate("copy.csv", target="B").to_json()
    assert document["learned"]["confusion"] == [[50, 0], [0, 50]]
    assert document["learned"]["log_likelihood"] == pytest.approx(-2, abs=0.1)
    assert document["empty"]["log_likelihood"] == pytest.approx(-3, abs=0.1)
    assert "Accuracy for B: 100.0%" in run("validate", "--target", "B")


def test_choose_d(run, tmp_path):
    assert "Keep the default" in run("validate", "--choose-d", "--out", "levels.json")
    document = json.loads((tmp_path / "levels.json").read_text("utf-8"))
    assert document == choose_d("copy.csv").to_json()
    assert document["bits_per_parameter"] == math.log2(100) / 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["bootstrap", "--replicates", "0"], "number of replicates"),
        (["bootstrap", "--out", "copy.csv"], "would overwrite"),
        (["validate", "--folds", "1"], "number of folds"),
        (["validate", "--target", "b"], "Did you mean “B”"),
        (["validate", "--choose-d", "--bits-per-parameter", "2"], "both given and chosen"),
    ],
)
def test_bad_input_exits_2_with_the_cause(run, arguments, message):
    assert message in run(*arguments, status=2)


def test_a_misspelt_option_is_not_ignored(run):
    with pytest.raises(TypeError, match="max_parent"):
        bootstrap("copy.csv", max_parent=1)
