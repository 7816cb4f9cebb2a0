import pandas as pd
import pytest

import bnstudio as studio
from bnstudio.files.project import load_project
from tests.command import as_json, bnstudio, refusal

NAMES = ["6/4.5", "a b", "R&D", "<b>x", "Größe", "年齢"]


@pytest.fixture
def save(tmp_path):
    def write(name, header, rows):
        (tmp_path / name).write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def ward(save):
    return save(
        "ward.csv", "id,bp,ill", [f"{n},{100 + n % 60},{'yes' if n % 60 > 40 else 'no'}" for n in range(120)]
    )


def test_prepare_shows_the_variables_the_guesses_and_the_notes(ward):
    finished = bnstudio("prepare", ward)
    assert "<120 | 120 to <140 | >=140" in finished.out
    assert "120 rows, 2 variables. Read as UTF-8, separated by commas, names in row 1." in finished.out
    assert "“id” was left out" in finished.err


def test_kinds_are_shown_and_can_be_chosen(save):
    answers = ["Disagree", "Neutral", "Agree", "Refused"]
    poll = save("poll.csv", "view,team", [f"{answers[n % 4]},{n % 3}" for n in range(24)])
    assert (
        "view: Low to high: Disagree · Neutral · Agree. Off the scale: “Refused”."
        in bnstudio("prepare", poll).out
    )
    result = as_json("prepare", poll, "--kind", "team", "categories")
    assert result["kinds"] == {"view": "scale", "team": "categories"}
    assert result["scales"] == {"view": answers[:3]}


def test_the_options_of_preparation(ward):
    result = as_json(
        "prepare", ward, "--cuts", "bp", "141", "--missing", "100", "--drop-missing",
        "--rename", "bp", "Pressure",
        "--rename-state", "bp", ">=141", "high", "--include", "id", "--exclude", "ill",
    )  # fmt: skip
    assert (result["rows"], result["variables"]["Pressure"]) == (117, ["<141", "high"])
    assert (list(result["variables"]), list(result["left_out"])) == (["id", "Pressure"], ["ill"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--exclude", "il"], "Did you mean “ill”"),
        (["--weights", "ill"], "cannot be the count"),
        (["--cuts", "ill", "1"], "holds no numbers"),
        (["--kind", "ill", "ordinal"], "categories, scale or measurement"),
        (["--rename-state", "ill", "yess", "y"], "Did you mean “yes”"),
        (["--rename", "bp", "ill"], "Two variables are named “ill”"),
        (["--separator", "dots"], "must be one character"),
        (["--out", "rows.xlsx"], "written as .csv"),
    ],
)
def test_bad_options(ward, options, words):
    assert words in refusal("prepare", ward, *options)


def test_the_table_is_never_overwritten(ward):
    before = ward.read_bytes()
    assert "ward.csv" in refusal("prepare", ward, "--out", ward)
    assert ward.read_bytes() == before


def test_ambiguous_dates_and_numbers_can_be_settled(save):
    path = save("t.tsv", "day\tsize", [f"1/{n % 2 + 2}/2024\t{n * 317:,}" for n in range(1, 31)])
    assert sum("ambiguous" in warning for warning in as_json("prepare", path)["warnings"]) == 2
    variables = as_json("prepare", path, "--dates", "month-first", "--decimal", ",")["variables"]
    assert variables == {"day": ["2024-01-02", "2024-01-03"], "size": ["<4.4", "4.4 to <7.6", ">=7.6"]}


@pytest.mark.parametrize("kept_as", ["how.json", "how.bnstudio"])
def test_a_preparation_is_replayed_on_a_newer_export(ward, save, tmp_path, kept_as):
    command = "prepare" if kept_as.endswith("json") else "learn"
    assert bnstudio(command, ward, "--rename", "bp", "BP", "--out", tmp_path / kept_as).status == 0
    newer = save("newer.csv", "ill;bp;id", ["no;90;1", "maybe;200;2"])
    result = as_json("prepare", newer, "--preparation", tmp_path / kept_as, "--out", tmp_path / "rows.csv")
    assert (tmp_path / "rows.csv").read_text(encoding="utf-8") == "ill,BP\nno,<120\nmaybe,>=140\n"
    assert any("did not have before: “maybe”" in warning for warning in result["warnings"])


def test_a_saved_network_bins_raw_numbers_and_reports_a_state_that_it_lacks(ward, save, tmp_path):
    learned = as_json("learn", ward, "--out", tmp_path / "net.bif")
    assert as_json("score", tmp_path / "net.bif", ward)["relative_dl"] == pytest.approx(
        learned["relative_dl"]
    )
    newer = save("newer.csv", "BP,ill", ["90,no", "200,maybe", "130,yes"])
    assert "“maybe” (1 row)" in refusal("score", tmp_path / "net.bif", newer)
    assert as_json("score", tmp_path / "net.bif", newer, "--rename-state", "ill", "maybe", "yes")["rows"] == 3
    dropped = as_json("score", tmp_path / "net.bif", newer, "--unknown-states", "drop")
    assert (dropped["rows"], dropped["variables"]) == (2, learned["variables"])
    assert any("“maybe”" in warning for warning in dropped["warnings"])


def test_a_frequency_table_learns_what_its_rows_do(shared_data, tmp_path):
    rows = shared_data / "real" / "college-plans.txt"
    pd.read_csv(rows, sep="\t").value_counts().reset_index().to_csv(tmp_path / "counts.csv", index=False)
    counted, expanded = (
        as_json("learn", tmp_path / "counts.csv", "--weights", "count"),
        as_json("learn", rows),
    )
    assert (counted["rows"], counted["arcs"]) == (10_318, expanded["arcs"])
    assert counted["relative_dl"] == pytest.approx(expanded["relative_dl"], abs=1e-6)
    assert counted["relative_dl"] == pytest.approx(-5476.447, abs=1e-3)


def test_odd_names_keep_their_tiers_and_arcs_through_saving(save, tmp_path):
    path = save("odd.csv", ",".join(NAMES), [",".join("xy"[n % 2] * 6) for n in range(40)])
    knowledge = studio.Knowledge(tiers=[NAMES[:3], NAMES[3:]], required=[("R&D", "年齢")])
    studio.learn_network(path, knowledge=knowledge).save(tmp_path / "odd.bnstudio")
    project = load_project(tmp_path / "odd.bnstudio")
    assert (list(project.dataset.names), project.knowledge) == (NAMES, knowledge)
    assert ("R&D", "年齢") in project.network.arcs
